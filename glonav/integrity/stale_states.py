"""One state under two epochs, or two states at one: a date is corrupt, or a new clock was joined to an old orbit."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, permutations

import numpy as np

from glonav.integrity.findings import Doubt
from glonav.integrity.votes import MOST_RIVALS, Weight, has_neighbours, weight
from glonav.records.codes import MessageCode
from glonav.records.groups import Groups
from glonav.records.table import Row, Table
from glonav.records.words import POSITION
from glonav.time.calendar import HOUR, label_text

# Two messages give one state a few metres apart, and a satellite moves 300 km between the two closest t_b.
_SAME_PLACE = 1000.0  # m
# A receiver may hold on to an old orbit for this long.
_LONGEST_STALE = HOUR

# For each slot and message, the epochs of its records whose position is that of another epoch.
_StaleEpochs = dict[tuple[int, int], list[float]]


def stale_states(ephemerides: Table) -> Iterator[Doubt]:
    """Doubt a position that its satellite has at another epoch too, and then two messages far apart at one epoch."""
    stale_epochs: _StaleEpochs = defaultdict(list)
    is_left = np.ones(len(ephemerides), np.bool_)
    for earlier, later in (*_equal_positions(ephemerides), *_close_positions(ephemerides)):
        for row, other in _wrong_ones(earlier, later):
            yield Doubt(row, f"misdated: its position is that of {label_text(other.epoch)}")
            stale_epochs[row.slot, row.message].append(row.epoch)
            is_left[row.index] = False
    yield from _messages_far_apart(ephemerides.view(is_left), stale_epochs)


def _equal_positions(ephemerides: Table) -> Iterator[tuple[Row, Row]]:
    """Give each two records of a satellite that have the very same position, the earlier first."""
    for rows in Groups(ephemerides["slot"], *(ephemerides[axis] for axis in POSITION)).crowded():
        in_order = rows[ephemerides["epoch"][rows].argsort(kind="stable")]
        yield from combinations(ephemerides.rows(in_order[:MOST_RIVALS]), 2)


def _close_positions(ephemerides: Table) -> Iterator[tuple[Row, Row]]:
    """Where there are several messages, give each two records of a satellite within an hour and a kilometre."""
    if ephemerides["message"].min() == ephemerides["message"].max():
        return
    slots = ephemerides["slot"]
    epochs = ephemerides["epoch"]
    positions = ephemerides.stack(POSITION)
    order = np.lexsort((epochs, slots))
    for rows_apart in range(1, MOST_RIVALS):
        earlier, later = order[:-rows_apart], order[rows_apart:]
        is_soon = (slots[earlier] == slots[later]) & (epochs[later] - epochs[earlier] <= _LONGEST_STALE)
        if not is_soon.any():
            return
        earlier, later = earlier[is_soon], later[is_soon]
        is_close = np.linalg.norm(positions[:, later] - positions[:, earlier], axis=0) < _SAME_PLACE
        yield from zip(ephemerides.rows(earlier[is_close]), ephemerides.rows(later[is_close]), strict=True)


def _wrong_ones(earlier: Row, later: Row) -> Iterator[tuple[Row, Row]]:
    """Of two records with one position, give each wrong one together with the other."""
    if earlier.epoch == later.epoch:
        return
    has_new_clock_words = earlier.message != later.message or earlier.tau != later.tau
    orbit_is_stale = has_new_clock_words and later.epoch - earlier.epoch <= _LONGEST_STALE
    later_is_sounder = later.healthy and has_neighbours(later) and not earlier.healthy and not has_neighbours(earlier)
    if orbit_is_stale and not later_is_sounder:
        yield later, earlier
        return
    if _merit(later) <= _merit(earlier):
        yield later, earlier
    if _merit(earlier) <= _merit(later):
        yield earlier, later


def _merit(row: Row) -> tuple[bool, Weight]:
    """Return what speaks for the epoch of a record: its neighbours first, and then its copies."""
    return has_neighbours(row), weight(row)


def _messages_far_apart(ephemerides: Table, stale_epochs: _StaleEpochs) -> Iterator[Doubt]:
    groups = Groups(ephemerides["slot"], ephemerides["epoch"])
    if groups.all_alone:
        return
    extents = np.zeros(len(groups))
    for axis in POSITION:
        extents += groups.reduce(np.maximum, ephemerides[axis]) - groups.reduce(np.minimum, ephemerides[axis])
    for rows in groups.rows_of(extents > _SAME_PLACE):
        by_message = sorted(ephemerides.rows(rows), key=lambda row: row.message)
        for row, other in permutations(by_message, 2):
            gap = math.dist((row.x, row.y, row.z), (other.x, other.y, other.z))
            if row.message != other.message and gap > _SAME_PLACE and not _is_spared(row, other, stale_epochs):
                message = MessageCode(other.message).text
                yield Doubt(row, f"its position is {gap / 1000:.0f} km from that of the {message} message")


def _is_spared(row: Row, other: Row, stale_epochs: _StaleEpochs) -> bool:
    """Tell whether only the other message has had a stale state, or else this record has the better witnesses."""
    own_stale_epochs = stale_epochs.get((row.slot, row.message), [])
    if not own_stale_epochs and (other.slot, other.message) in stale_epochs:
        return True
    # States that are all filed one t_b late agree with each other, so such neighbours confirm nothing.
    if any(abs(epoch - row.epoch) <= _LONGEST_STALE for epoch in own_stale_epochs):
        return False
    if not has_neighbours(row):
        return False
    return not has_neighbours(other) or (row.healthy and not other.healthy)
