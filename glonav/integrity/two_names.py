"""Two satellites are not in one place. Opposite ones share a channel, and receivers and merged files mix them up."""

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

import numpy as np

from glonav.integrity.agreement import REACH, leads_there
from glonav.integrity.causes import misfiled, owners_of
from glonav.integrity.findings import Doubt, Remark
from glonav.integrity.series import Series, of_row_before
from glonav.integrity.slot_place import IN_PLACE, OFF_PLACE, place_votes
from glonav.records.groups import NO_ROW, Groups, nearest, slot_and_epoch
from glonav.records.kinds import EPHEMERIS
from glonav.records.names import opposite, sat_name
from glonav.records.table import Row, Table
from glonav.records.words import POSITION
from glonav.time.calendar import HOUR
from glonav.types import Bools, Floats, Ints

# Two messages give one state a few metres apart, and so nearly always within one cube of this size.
_CUBE = 1e4  # m
# These bound the work: the records of one state that are compared, and the witnesses on each side of a record.
_MOST_CLAIMS = 8
_WITNESSES_ON_A_SIDE = 48
# The support of a record whose satellite has no other record to speak for or against it.
_NO_OPINION = 0.5
# A stray is a track of at most so many records, and its owner has a record this near to its first.
_LONGEST_STRAY = 8
_OWNER_REACH = 2 * HOUR


class _Claims(NamedTuple):
    """Pairs of rows that put two names on one satellite. Each pair is there both ways round."""

    rows: Ints
    rivals: Ints
    is_same_state: Bools


def one_place_two_names(ephemerides: Table) -> Iterator[Doubt | Remark]:
    """Of two names for one satellite, doubt the one whose other records do not lead there.

    Where those say the same for both, the slot's place decides. Where nothing does, a state belongs to neither name,
    and two names that take turns on one orbit get a remark.
    """
    claims = _claims(ephemerides)
    if not claims.rows.size:
        return
    is_contested = np.zeros(len(ephemerides), np.bool_)
    is_contested[claims.rows] = True
    others = ephemerides.view(~is_contested)
    support = np.full(len(ephemerides), _NO_OPINION)
    support[is_contested] = _support(ephemerides.view(is_contested), others)
    places = np.zeros(len(ephemerides), np.int64)
    places[is_contested] = place_votes(ephemerides.view(is_contested), others)

    def loses(row: int, rival: int) -> bool:
        if support[row] > _NO_OPINION:  # most of its own records lead there
            return False
        if support[row] == support[rival]:
            return bool(places[row] == OFF_PLACE and places[rival] == IN_PLACE)
        return bool(support[row] < support[rival])

    slots = ephemerides["slot"]
    remarked_slots = set()
    for row, rival, is_same_state in zip(*claims, strict=True):
        if loses(rival, row):
            continue
        rival_name = sat_name(slots[rival])
        if loses(row, rival):
            yield Doubt(Row(ephemerides, row), misfiled(slots[rival]))
        elif is_same_state and support[row] <= support[rival]:
            yield Doubt(Row(ephemerides, row), f"{rival_name} has the same state, and nothing tells whose it is")
        elif not is_same_state and slots[row] not in remarked_slots:
            remarked_slots.add(slots[row])
            text = f"{rival_name} is on the same orbit, and nothing tells whose it is"
            yield Remark((Row(ephemerides, row), Row(ephemerides, rival)), "disagreement", text)


def strays(series: Series) -> Iterator[Doubt]:
    """Doubt a short track with no neighbour of its own name that lies on the orbit of any satellite with a longer one.

    It is that satellite's, although no state has two names, since the owner lacks just these records.
    """
    records = series.records
    sizes = np.bincount(series.track)
    firsts = np.cumsum(sizes) - sizes
    lasts = firsts + sizes - 1
    next_is_in_reach = series.to_next.time <= REACH
    has_a_neighbour = next_is_in_reach[lasts] | of_row_before(next_is_in_reach)[firsts]
    firsts = firsts[(sizes <= _LONGEST_STRAY) & (sizes < sizes.max()) & ~has_a_neighbour]

    owners = owners_of(records.view(firsts), records, _OWNER_REACH)
    for first, owner in zip(firsts.tolist(), owners.tolist(), strict=True):
        if owner != NO_ROW and sizes[series.track[owner]] > sizes[series.track[first]]:
            for row in records.rows(series.rows_of_track(first)):
                yield Doubt(row, misfiled(records["slot"][owner]))


def _claims(ephemerides: Table) -> _Claims:
    """Find one state under two names, and each record to which the nearest one of the opposite slot leads."""
    with_one_state = _with_one_state(ephemerides)
    rows, opposites = _led_to_by_the_opposite(ephemerides)
    claiming = np.concatenate([with_one_state[0], rows, opposites])
    rivals = np.concatenate([with_one_state[1], opposites, rows])
    return _Claims(claiming, rivals, is_same_state=np.arange(len(claiming)) < with_one_state.shape[1])


def _with_one_state(ephemerides: Table) -> Ints:
    """Return the pairs of rows (2, n) that have one epoch and position, and two names."""
    slots = ephemerides["slot"]
    cubes = [ephemerides[axis] // _CUBE for axis in POSITION]
    pairs = []
    for rows in Groups(ephemerides["epoch"], *cubes).crowded():
        by_slot = rows[slots[rows].argsort(kind="stable")]
        for row, rival in permutations(by_slot[:_MOST_CLAIMS].tolist(), 2):
            if slots[row] != slots[rival]:
                pairs.append((row, rival))
    return np.array(pairs, np.int64).reshape(-1, 2).T


def _led_to_by_the_opposite(ephemerides: Table) -> tuple[Ints, Ints]:
    """Return the rows to which the nearest record of the opposite slot leads, and the rows of those records."""
    wanted = Table(EPHEMERIS, len(ephemerides), slot=opposite(ephemerides["slot"]), epoch=ephemerides["epoch"])
    opposites = nearest(wanted, ephemerides, REACH)
    rows = np.flatnonzero(opposites != NO_ROW)
    rows = rows[leads_there(ephemerides.view(opposites[rows]), ephemerides.view(rows))]
    return rows, opposites[rows]


def _support(contested: Table, others: Table) -> Floats:
    """For each contested record, return the share of its satellite's other records within a day that lead to it."""
    others = others.view(slot_and_epoch(others).argsort(kind="stable"))
    offered = slot_and_epoch(others)
    wanted = slot_and_epoch(contested)
    middles = offered.searchsorted(wanted)
    starts = np.maximum(offered.searchsorted(wanted - REACH, "right"), middles - _WITNESSES_ON_A_SIDE)
    stops = np.minimum(offered.searchsorted(wanted + REACH, "left"), middles + _WITNESSES_ON_A_SIDE)
    witness_counts = stops - starts

    leading_counts = np.zeros(len(contested))
    for offset in range(witness_counts.max()):
        rows = np.flatnonzero(witness_counts > offset)
        leading_counts[rows] += leads_there(others.view(starts[rows] + offset), contested.view(rows))
    shares = leading_counts / np.maximum(witness_counts, 1)
    return np.where(witness_counts > 0, shares, _NO_OPINION)
