"""Dates for the records that a receiver decoded itself."""

from collections.abc import Iterator

import numpy as np

from glonav.assembly.dating import Calendar, Subject
from glonav.assembly.doubts import add_doubts, doubt_wrong_t_b
from glonav.assembly.shared import at_epochs, notices
from glonav.framing import decoded
from glonav.layouts.codes import LEAP_STEP
from glonav.records.kinds import ALMANAC, EARTH_ROTATION, EPHEMERIS, TIME, as_records
from glonav.records.names import NO_SLOT
from glonav.records.selection import trusted
from glonav.records.table import Table, Tables
from glonav.time.calendar import WEEK, day_start, nearest_label, noon, wrap
from glonav.types import Bools, Floats

# A week number of ten bits repeats after this long.
_ERA = 1024 * WEEK


def records(heard: Tables, calendar: Calendar) -> Iterator[Table]:
    """The dated records that the receivers' rows make."""
    if rows := heard[decoded.EPHEMERIS]:
        yield _ephemerides(rows, calendar)
    if rows := heard[decoded.ALMANAC]:
        days = _days_or_note(rows, "almanacs", calendar)
        yield as_records(ALMANAC, rows, epoch=day_start(days) + rows["t_lambda"])
    if rows := heard[decoded.TIME]:
        yield from _of_the_system(rows, calendar)


def _ephemerides(rows: Table, calendar: Calendar) -> Table:
    days = _days(rows, "ephemerides", calendar)
    epochs = day_start(days) + rows["t_b"]
    dayless = rows.view(_has_no_day(rows))
    moments = calendar.moments(dayless, _subject("ephemerides"))
    # Where the receiver gives a time whose week wraps, the rest of the input need only tell the era.
    unwrapped = moments + wrap(dayless["wrapped"] - moments, _ERA)
    moments = np.where(np.isnan(unwrapped), moments, unwrapped)
    epochs[dayless.index] = nearest_label(dayless["t_b"], moments)
    doubt_wrong_t_b(rows)
    return as_records(EPHEMERIS, at_epochs(rows, epochs))


def _of_the_system(rows: Table, calendar: Calendar) -> Iterator[Table]:
    """The time parameters, the Earth's rotation and the notices of a leap second."""
    days = _days_or_note(rows, "time parameters", calendar)
    rows = rows.having(day=days, epoch=day_start(days)).take(~np.isnan(days))
    yield as_records(TIME, rows, tau_c_dot=0.0)

    # A receiver gives zeros until it has heard frame 5.
    has_frame_5 = np.abs(rows["ut1_utc"]) + np.abs(rows["ut1_utc_dot"]) > 0
    rows = rows.take(has_frame_5)
    yield as_records(EARTH_ROTATION, rows)

    with_kp = trusted(rows.view(np.isin(rows["kp"], list(LEAP_STEP))))
    yield notices(with_kp, noon(with_kp["day"]))


def _subject(what: str) -> Subject:
    return Subject(f"{what} of the receiver", is_of_strings=False)


def _has_no_day(rows: Table) -> Bools:
    has_a_day_number: Bools = rows["day_number"] > 0  # false for NaN too
    return np.isnan(rows["day"]) & ~has_a_day_number


def _days(rows: Table, what: str, calendar: Calendar) -> Floats:
    """Each row's own `day`, or else that of its day number, or NaN. Doubts about them are entered in the table."""
    days = np.array(rows["day"])
    reasons = np.full(len(rows), None)
    numbered = rows.view(np.isnan(days) & (rows["day_number"] > 0))
    no_senders = np.full(len(numbered), NO_SLOT)
    t_b = numbered["t_b"] if rows.kind is decoded.EPHEMERIS else None
    dated = calendar.days(numbered, "day_number", _subject(what), no_senders, t_b)
    days[numbered.index], reasons[numbered.index] = dated
    add_doubts(rows, reasons)
    return days


def _days_or_note(rows: Table, what: str, calendar: Calendar) -> Floats:
    """Like `_days`, for records that only a day can date. A note counts those that have none."""
    days = _days(rows, what, calendar)
    dayless = np.count_nonzero(_has_no_day(rows))
    if dayless:
        calendar.note(f"{dayless} {what} of the receiver have no day, and are left out")
    return days
