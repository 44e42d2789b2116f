"""Which records a version of RINEX can hold. Whatever is left out is counted, with its reason."""

from datetime import UTC, datetime

import numpy as np

from glonav.errors import warn
from glonav.formats.rinex.bulk import EARLY_START, Bulk
from glonav.formats.rinex.epochs import YEARS_OF_VERSION_2
from glonav.formats.rinex.fields import ORIGINS, STATUS_FLAGS
from glonav.formats.rinex.version import Version
from glonav.formats.written import Written, kind_name, leave_out
from glonav.records.codes import MessageCode
from glonav.records.kinds import EARTH_ROTATION, EPHEMERIS, IONOSPHERE, LEAP_SECOND, TIME, YAW_TURN
from glonav.records.ranges import outside_their_ranges
from glonav.records.table import Table, Tables
from glonav.records.words import flagged
from glonav.time.calendar import DAY, to_label
from glonav.time.choice import TIME_REACH
from glonav.types import Bools

_END_OF_VERSION_2 = to_label(datetime(YEARS_OF_VERSION_2.stop, 1, 1, tzinfo=UTC))
# The words that share a field with others, into which too large a value would spill.
_FLAGS_IN_FIELDS = (*STATUS_FLAGS, *ORIGINS, "c_n", "l_n")


def held_records(tables: Tables, version: Version, written: Written, *, has_header: bool) -> Tables:
    """Return the records that this version has a place for, in its body or, if one is written, in its header."""
    start = np.nan
    if tables[EPHEMERIS] and not version.has_titles:
        bulk = Bulk()
        bulk.add(tables[EPHEMERIS]["epoch"])
        start = bulk.start + EARLY_START
    held = Tables()
    for kind, table in tables.items():
        if kind in (TIME, IONOSPHERE, EARTH_ROTATION):
            table = _without_flagged(table, written)
        if not version.has_titles:
            is_cdma = table["message"] != MessageCode.FDMA
            table = _without(table, is_cdma, f"CDMA records, which RINEX {version} cannot hold", written)
        has_no_place = ~_has_a_place(table, version)
        table = _without(table, has_no_place, f"{kind_name(kind)} records, which RINEX cannot hold", written)
        if kind is EPHEMERIS:
            table = _within_ranges(table, written)
        if kind is EPHEMERIS and version.is_2:
            is_too_late = table["epoch"] >= _END_OF_VERSION_2
            table = _without(table, is_too_late, f"records after 2079, which RINEX {version} cannot date", written)
        if kind is TIME and table and not version.has_titles:
            table = _time_for_the_header(table, start, version, written, has_header=has_header)
        held[kind] = table
    return held


def _without(table: Table, is_left_out: Bools, reason: str, written: Written) -> Table:
    if not is_left_out.any():
        return table
    leave_out(written, reason, is_left_out.sum())
    return table.view(~is_left_out)


def _without_flagged(table: Table, written: Written) -> Table:
    """These records have no place for their sender's flag, so a flagged one is written only for want of a sound one.

    The records of FDMA and those of CDMA do not stand in for each other.
    """
    is_flagged = flagged(table)
    is_fdma = table["message"] == MessageCode.FDMA
    has_sound_fdma = (is_fdma & ~is_flagged).any()
    has_sound_cdma = (~is_fdma & ~is_flagged).any()
    has_a_stand_in = np.where(is_fdma, has_sound_fdma, has_sound_cdma)
    if (is_flagged & ~has_a_stand_in).any():
        warn(f"the only {kind_name(table.kind)} records are from satellites that flag their own data as invalid")
    return _without(table, is_flagged & has_a_stand_in, "records that their sender flags as invalid", written)


def _has_a_place(table: Table, version: Version) -> Bools:
    """Tell which records this version has a kind of record or a header line for."""
    if table.kind is EARTH_ROTATION:  # only CDMA has an EOP record
        return np.asarray(table["message"] != MessageCode.FDMA)
    if table.kind is LEAP_SECOND and not version.is_2:  # a step that is zero or unknown announces nothing
        return np.asarray(np.abs(table["step"]) > 0)
    return np.full(len(table), table.kind in (EPHEMERIS, TIME, IONOSPHERE, YAW_TURN))


def _within_ranges(ephemerides: Table, written: Written) -> Table:
    """Return the ephemerides without the flags that would spill into other flags. Their health stays."""
    words = tuple(filter(ephemerides.has, _FLAGS_IN_FIELDS))
    for word, is_impossible in zip(words, outside_their_ranges(ephemerides, words), strict=True):
        if is_impossible.any():
            leave_out(written, f"values of {word} that are outside its range", is_impossible.sum())
            ephemerides = ephemerides.having(**{word: np.where(is_impossible, np.nan, ephemerides[word])})
    return ephemerides


def _time_for_the_header(times: Table, start: float, version: Version, written: Written, *, has_header: bool) -> Table:
    """Return at most one time record: of the day nearest to the file's `start`, the one that was heard most often.

    The header of version 3 gives it no date, so a reader takes its words for those of the day on which the
    bulk of the records starts.
    """
    middays = times["epoch"] + DAY // 2
    distances = np.abs(middays - start)
    best = np.lexsort((-times["copies"], distances))[0]
    is_surplus = np.ones(len(times), np.bool_)
    if has_header and not version.is_2 and distances[best] > TIME_REACH:
        return _without(times, is_surplus, "time records of other days, which the header cannot date", written)
    if has_header:
        is_surplus[best] = False
    return _without(times, is_surplus, "time records beyond the one that the header holds", written)
