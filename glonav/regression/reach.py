"""Between which epochs one of our records may lie, and still be a given record of the reference."""

from typing import NamedTuple

import numpy as np

from glonav.records.codes import MessageCode
from glonav.records.columns import Kind
from glonav.records.groups import NO_ROW, match
from glonav.records.kinds import ALMANAC, EARTH_ROTATION, IONOSPHERE, TIME, YAW_TURN
from glonav.records.names import NO_SLOT
from glonav.records.table import Table
from glonav.time.calendar import DAY, HOUR, MINUTE, day_start, moscow_day
from glonav.types import Bools, Floats

# The epoch of these is a word itself, or the time at which each tool first heard them.
_REACH: dict[Kind, float] = {ALMANAC: HOUR, IONOSPHERE: HOUR, YAW_TURN: MINUTE}
_SAME_SECOND = 0.5


class Reach(NamedTuple):
    """The earliest and the latest epoch, for each record of the reference."""

    earliest: Floats
    latest: Floats


def reach_of(ours: Table, theirs: Table, our_t_b: Floats) -> Reach:
    """Gives the reach of each of their records. `our_t_b` has the t_b of all our clocks, which show when we listened.

    The words of a day, such as FDMA's tau_c, have the start of day N^A for their epoch in our records. Other programs
    date them by when they were sent, and N^A is then often the day before.
    """
    epochs = theirs["epoch"]
    is_daily = _is_daily(theirs)
    # A file's header names no satellite, and its date is only about right.
    is_of_a_header = (theirs["slot"] == NO_SLOT) | (ours["slot"] == NO_SLOT).any()
    either_way = np.full(len(theirs), _REACH.get(ours.kind, _SAME_SECOND))
    either_way[is_of_a_header] = HOUR
    either_way[is_of_a_header & (theirs["message"] == MessageCode.FDMA)] = DAY
    earliest = epochs - either_way
    if is_daily.any():
        first_day = moscow_day(epochs) - _may_be_of_the_day_before(ours, theirs, our_t_b)
        earliest = np.where(is_daily, np.minimum(earliest, day_start(first_day)), earliest)
    return Reach(earliest, epochs + either_way)


def is_loosely_dated(theirs: Table) -> Bools:
    """Tells which records are words that stand in a header, or beside an ephemeris. Such a file has room for few."""
    is_at_midnight = theirs["epoch"] == day_start(moscow_day(theirs["epoch"]))
    return np.asarray((theirs["slot"] == NO_SLOT) | (_is_daily(theirs) & ~is_at_midnight))


def _is_daily(records: Table) -> Bools:
    """Tells which records are dated by the start of a Moscow day."""
    if records.kind.name == TIME.name:
        return np.asarray(records["message"] == MessageCode.FDMA)
    return np.full(len(records), records.kind.name == EARTH_ROTATION.name)


def _may_be_of_the_day_before(ours: Table, theirs: Table, our_t_b: Floats) -> Bools:
    """Tells for which of their daily records our record of the day before may be the same.

    The input must show that this value was still sent then. For any other time a new upload may have changed it.
    """
    epochs = theirs["epoch"]
    rising = np.sort(our_t_b)
    is_heard_then = rising.searchsorted(epochs + HOUR, "right") > rising.searchsorted(epochs - HOUR)
    is_heard_that_day = np.isin(moscow_day(epochs), moscow_day(our_t_b))

    # A record that is dated by a midnight keeps to that day, if either side shows that the two days are told apart.
    their_keys = [theirs["slot"], epochs]
    we_have_that_day = match(their_keys, [ours["slot"], ours["epoch"]]) != NO_ROW
    they_have_the_day_before = match([theirs["slot"], epochs - DAY], their_keys) != NO_ROW
    by_midnight = is_heard_that_day & ~we_have_that_day & ~they_have_the_day_before

    by_sending = np.where(theirs["slot"] == NO_SLOT, is_heard_that_day, is_heard_then)
    return np.where(is_loosely_dated(theirs), by_sending, by_midnight)
