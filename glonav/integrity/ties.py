"""Copies of one t_b that tie, and differ too little to break the limits of agreement. Their neighbours decide."""

import numpy as np

from glonav.integrity.agreement import gaps_between
from glonav.integrity.votes import MOST_RIVALS
from glonav.records.groups import slot_and_epoch
from glonav.records.table import Row, Table
from glonav.time.calendar import HOUR
from glonav.types import Floats, Ints

# 99 % of right records agree this well with one an hour away: in the orbit (m), in the clock (s), and in gamma.
_USUAL_MISSES = np.array([[5.0], [7e-9], [2**-40]])
# Beyond the usual, the winner must be this many times as close as the next.
_MUCH_CLOSER = 3
_NEIGHBOURS_WITHIN = HOUR


def closest_to_neighbours(records: Table, ties: list[list[Row]]) -> list[Row | None]:
    """For each tie among rows of `records`, return the one that its neighbours choose, or None."""
    if not ties:
        return []
    healthy = np.flatnonzero(records["healthy"])
    healthy = healthy[slot_and_epoch(records)[healthy].argsort(kind="stable")]
    own_places = slot_and_epoch(records)[[tied[0].index for tied in ties]]
    offered_places = slot_and_epoch(records)[healthy]
    starts = offered_places.searchsorted(own_places - _NEIGHBOURS_WITHIN, "left")
    stops = offered_places.searchsorted(own_places + _NEIGHBOURS_WITHIN, "right")

    # Each copy is paired with each neighbour, and all pairs of all ties are propagated at once.
    copies = []
    neighbours = []
    for tied, start, stop in zip(ties, starts, stops, strict=True):
        near = _neighbours_among(healthy[start:stop], tied)
        copies.append(np.repeat([row.index for row in tied], len(near)))
        neighbours.append(np.tile(near, len(tied)))
    misses = _misses(records.view(np.concatenate(copies)), records.view(np.concatenate(neighbours)))
    ends = np.cumsum([len(rows) for rows in copies])
    misses_by_tie = np.split(misses, ends[:-1], axis=1)
    return [_closest(tied, own_misses) for tied, own_misses in zip(ties, misses_by_tie, strict=True)]


def _neighbours_among(rows: Ints, tied: list[Row]) -> Ints:
    """Return those of the rows that have the message of a tie and another epoch. Too large a tie gets none."""
    if len(tied) > MOST_RIVALS:
        return rows[:0]
    records = tied[0].table
    is_neighbour = (records["message"][rows] == tied[0].message) & (records["epoch"][rows] != tied[0].epoch)
    return np.asarray(rows[is_neighbour][:MOST_RIVALS])


def _misses(copies: Table, neighbours: Table) -> Floats:
    """Return how far pairs of records are apart (3, n) in orbit, clock and gamma, as multiples of the usual."""
    gaps = gaps_between(copies, neighbours)
    orbit = np.nan_to_num(gaps.orbit)  # a clock has none
    sizes = np.abs([orbit, gaps.clock, copies["gamma"] - neighbours["gamma"]])
    return np.asarray(sizes / _USUAL_MISSES)


def _closest(tied: list[Row], misses: Floats) -> Row | None:
    """Return the copy that is the closest, if it is as close as right records usually are, or else much closer."""
    if not misses.size:
        return None
    by_aspect_and_copy = np.median(misses.reshape(len(_USUAL_MISSES), len(tied), -1), axis=2)
    # What all copies miss by alike says nothing about any of them.
    differs = np.ptp(by_aspect_and_copy, axis=1) > 0
    if not differs.any():
        return None
    scores = by_aspect_and_copy[differs].max(axis=0)
    best, second = scores.argsort()[:2]
    if scores[best] == scores[second]:
        return None
    if scores[best] <= 1 or scores[second] > _MUCH_CLOSER * scores[best]:
        return tied[int(best)]
    return None
