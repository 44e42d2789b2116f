"""Two opposite satellites share a channel, and receivers and merged files mix up their names."""

from collections.abc import Iterator

import numpy as np

from glonav.integrity.agreement import REACH, gaps_between, leads_there, length_text
from glonav.integrity.doubt import Doubt
from glonav.records.groups import Groups, nearest
from glonav.records.kinds import EPHEMERIS
from glonav.records.names import opposite, sat_name
from glonav.records.table import Row, Table
from glonav.records.words import POSITION
from glonav.types import Bools, Ints

# Two messages give one state a few metres apart, and so nearly always within one cube of this size.
_CUBE = 1e4
_WITNESSES = 96


def one_place_two_names(ephemerides: Table) -> Iterator[Doubt]:
    """Two satellites are not in one place. The state belongs to the one whose other records lead there."""
    claims, rivals, same_epoch = _claims(ephemerides)
    if not claims.size:
        return
    contested = np.zeros(len(ephemerides), np.bool_)
    contested[claims] = True
    slots, support, misses = ephemerides["slot"], np.full(len(ephemerides), 0.5), {}
    for row in np.flatnonzero(contested).tolist():
        apart = np.abs(ephemerides["epoch"] - ephemerides["epoch"][row])
        own = np.flatnonzero((slots == slots[row]) & ~contested & (apart < REACH))
        if (own := own[apart[own].argsort(kind="stable")[:_WITNESSES]]).size:
            leading = leads_there(ephemerides, own, np.full(len(own), row))
            support[row], misses[row] = leading.mean(), own[~leading]
    lost = (support[claims] < support[rivals]) & (support[claims] <= 0.5)
    measured = [row for row in claims[lost].tolist() if len(misses.get(row, ()))]
    gaps = gaps_between(
        ephemerides, np.array(measured, np.int64), np.array([misses[row][0] for row in measured], np.int64)
    )
    distances = dict(zip(measured, gaps.orbit.tolist(), strict=True))
    for claim, rival in zip(ephemerides.rows(claims[lost]), ephemerides.rows(rivals[lost]), strict=True):
        yield Doubt(
            claim, f"{_distance(claim, distances.get(claim.index), misses)}this is the state of {sat_name(rival.slot)}"
        )
    tied = ~lost & same_epoch & (support[claims] <= support[rivals])
    for claim, rival in zip(ephemerides.rows(claims[tied]), ephemerides.rows(rivals[tied]), strict=True):
        yield Doubt(claim, f"{sat_name(rival.slot)} has the same state, and its other records say no less for it")


def whose_state(row: Row) -> str | None:
    """The other satellite whose nearest record leads to this state."""
    slots = np.arange(1, 64)
    others = nearest(Table(EPHEMERIS, len(slots), slot=slots, epoch=row.epoch), row.table, REACH)
    others = others[(others >= 0) & (slots != row.slot)]
    owners = others[leads_there(row.table, others, np.full(len(others), row.index))]
    return sat_name(row.table["slot"][owners[0]]) if len(owners) == 1 else None


def _claims(ephemerides: Table) -> tuple[Ints, Ints, Bools]:
    """Pairs of rows with two names and one satellite: at one epoch, or as the nearest record of the opposite slot."""
    slots = ephemerides["slot"]
    groups = Groups(ephemerides["epoch"], *(ephemerides[axis] // _CUBE for axis in POSITION))
    shared = (
        () if groups.all_alone else groups.rows_of(groups.reduce(np.minimum, slots) < groups.reduce(np.maximum, slots))
    )
    pairs = np.array([(a, b) for rows in shared for a in rows[:8] for b in rows[:8] if slots[a] != slots[b]], np.int64)
    found = nearest(Table(EPHEMERIS, len(slots), slot=opposite(slots), epoch=ephemerides["epoch"]), ephemerides, REACH)
    rows = np.flatnonzero(found >= 0)
    blocks = np.array_split(rows, len(rows) // 8192 + 1)
    rows = rows[np.concatenate([leads_there(ephemerides, found[block], block) for block in blocks])]
    claims, rivals = np.concatenate([pairs.reshape(-1, 2).T, [rows, found[rows]], [found[rows], rows]], axis=1)
    return claims, rivals, np.arange(len(claims)) < len(pairs)


def _distance(row: Row, metres: float | None, misses: dict[int, Ints]) -> str:
    if metres is None:
        return ""
    epochs = row.table["epoch"][misses[row.index]]
    sides = [side for side, found in (("before", epochs <= row.epoch), ("after", epochs > row.epoch)) if found.any()]
    return f"{length_text(metres)} from its orbit {' and '.join(sides)}; "
