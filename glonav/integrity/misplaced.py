"""One state under two epochs, or two states at one: a date is corrupt, or a new clock was joined to an old orbit."""

import math
from collections.abc import Iterator
from itertools import combinations, permutations

import numpy as np

from glonav.integrity.doubt import RIVALS_HEARD, Doubt, weight
from glonav.records.codes import MessageCode, WitnessCode
from glonav.records.groups import Groups
from glonav.records.table import Row, Table
from glonav.records.words import POSITION
from glonav.time.calendar import HOUR, label_text

# A satellite moves 300 km between the two closest t_b.
_SAME_PLACE = 1000.0


def misplaced(ephemerides: Table) -> Iterator[Doubt]:
    doubts = [doubt for pair in _in_one_place(ephemerides) for doubt in _one_of_two(*pair)]
    yield from doubts
    yield from _disagreeing_messages(ephemerides, [doubt.row for doubt in doubts])


def _in_one_place(ephemerides: Table) -> Iterator[tuple[Row, ...]]:
    slots, epochs, messages = ephemerides["slot"], ephemerides["epoch"], ephemerides["message"]
    for rows in Groups(slots, *(ephemerides[axis] for axis in POSITION)).crowded():
        yield from combinations(ephemerides.rows(rows[epochs[rows].argsort(kind="stable")][:RIVALS_HEARD]), 2)
    # Two messages give one state a few metres apart.
    order = np.lexsort((epochs, slots)) if messages.min() < messages.max() else np.arange(0)
    for apart in range(1, min(RIVALS_HEARD, len(order))):
        earlier, later = order[:-apart], order[apart:]
        if not (near := (slots[earlier] == slots[later]) & (epochs[later] - epochs[earlier] <= HOUR)).any():
            break
        near &= sum((ephemerides[axis][earlier] - ephemerides[axis][later]) ** 2 for axis in POSITION) < _SAME_PLACE**2
        near &= epochs[later] > epochs[earlier]
        yield from zip(ephemerides.rows(earlier[near]), ephemerides.rows(later[near]), strict=True)


def _one_of_two(earlier: Row, later: Row) -> Iterator[Doubt]:
    stale = later.epoch - earlier.epoch <= HOUR and (earlier.message != later.message or later.tau != earlier.tau)
    for row, other in ((later, earlier), (earlier, later)) if earlier.epoch != later.epoch else ():
        if row is later if stale else weight(row) <= weight(other):
            yield Doubt(row, f"its position is that of {label_text(other.epoch)}")


def _disagreeing_messages(ephemerides: Table, doubted: list[Row]) -> Iterator[Doubt]:
    """A message that has already been caught out takes the blame."""
    caught, gone = {(row.slot, row.message) for row in doubted}, {row.index for row in doubted}
    groups = Groups(ephemerides["slot"], ephemerides["epoch"])
    if groups.all_alone:
        return
    extents = (groups.reduce(np.maximum, ephemerides[a]) - groups.reduce(np.minimum, ephemerides[a]) for a in POSITION)
    for rows in groups.rows_of(sum(extents, np.zeros(len(groups))) > _SAME_PLACE):
        for row, other in permutations(ephemerides.rows(row for row in rows if row not in gone), 2):
            gap = math.dist(*([side[axis] for axis in POSITION] for side in (row, other)))
            to_blame = (row.slot, row.message) in caught or (other.slot, other.message) not in caught
            to_blame &= not row.confirmed_by & ~other.confirmed_by & WitnessCode.NEIGHBOURS or _beside_one_of(
                doubted, row
            )
            if row.message != other.message and gap > _SAME_PLACE and to_blame:
                message = MessageCode(other.message).text
                yield Doubt(row, f"its position is {gap / 1000:.0f} km from that of the {message} message")


def _beside_one_of(doubted: list[Row], row: Row) -> bool:
    """States that are all filed one t_b late agree with each other, so such a neighbour confirms nothing."""
    return any((d.slot, d.message) == (row.slot, row.message) and abs(d.epoch - row.epoch) <= HOUR for d in doubted)
