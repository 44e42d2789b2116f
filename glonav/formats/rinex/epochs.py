"""The dates and times in a record."""

import re
from datetime import UTC, datetime

import numpy as np

from glonav.errors import InputError
from glonav.formats.rinex.version import Version
from glonav.time.calendar import DAY, GPS_EPOCH, HOUR, MOSCOW, WEEK, Number, to_datetime, to_label, wrap
from glonav.types import Array, Floats

YEARS = range(1980, 2200)
# Two digits of year stand for one of these.
YEARS_OF_VERSION_2 = range(1980, 2080)
# Some programs round up to second 60.
_LAST_SECOND = 60
_YEAR = r"\s*(\d{4}|\d\d?)"
_TWO_DIGITS = r"\s+(\d\d?)"
_SECOND = r"\s+(\d\d?(?:[.,]\d(?!\d))?)(?=[\s+-]|$)"
_EPOCH = re.compile(_YEAR + 4 * _TWO_DIGITS + _SECOND)
# A frame time is believed only this near to its epoch. The two spans must not meet, as Moscow is 3 h from UTC.
_LONGEST_UTC_LEAD = 2 * HOUR
_LONGEST_MOSCOW_LEAD = HOUR


def split_epoch(line: str, is_version_2: bool = False) -> tuple[int, str]:
    """Return the UTC label of an epoch such as "2024 01 01 12 15 00" and the text after it, or raise `InputError`.

    Only version 2 may have a year of two digits.
    """
    match = _EPOCH.match(line)
    if not match:
        raise InputError("damaged record: it has no epoch")
    year = int(match[1])
    if is_version_2 and len(match[1]) <= 2:
        year = _full_year(year)
    month, day, hour, minute = map(int, match.group(2, 3, 4, 5))
    second = round(float(match[6].replace(",", ".")))
    try:
        start_of_minute = datetime(year, month, day, hour, minute, tzinfo=UTC)
    except ValueError as problem:
        raise InputError(f"damaged record: its epoch is impossible, {problem}") from None
    if year not in YEARS:
        raise InputError(f"damaged record: its year is {year}")
    if second > _LAST_SECOND:
        raise InputError(f"damaged record: its epoch is impossible, second must be in 0..{_LAST_SECOND}")
    return to_label(start_of_minute) + second, line[match.end() :]


def write_epoch(label: float, version: Version) -> str:
    """Return the 19 columns of an epoch: "2024 01 01 12 15 00", or in version 2 "24  1  1 12 15  0.0"."""
    when = to_datetime(label)
    if version.is_2:
        return f"{when:%y}{when.month:3}{when.day:3}{when.hour:3}{when.minute:3}{when.second:5.1f}"
    return f"{when:%Y %m %d %H %M %S}"


def week_seconds(label: Number) -> Number:
    """Return the seconds from Sunday 00:00 UTC to a UTC label."""
    seconds: Number = (label - GPS_EPOCH) % WEEK
    return seconds


def read_frame_times(seconds: Array, epochs: Array) -> Floats:
    """Return the UTC labels of the frame times of ephemerides, or NaN for one that is not near its epoch.

    Programs write seconds of the UTC week, of the UTC day or of the Moscow day.
    """
    whole_seconds = np.rint(seconds)
    utc_lead = wrap(whole_seconds - epochs)
    moscow_lead = wrap(whole_seconds - MOSCOW - epochs)
    lead = np.where(np.abs(moscow_lead) < _LONGEST_MOSCOW_LEAD, moscow_lead, np.nan)
    lead = np.where(np.abs(utc_lead) < _LONGEST_UTC_LEAD, utc_lead, lead)
    return np.asarray(epochs + lead)


def write_frame_times(labels: Array, version: Version) -> Floats:
    """Return UTC labels as seconds of the UTC week, or in version 2 of the UTC day."""
    if version.is_2:
        return labels % DAY
    return week_seconds(labels)


def _full_year(short_year: int) -> int:
    first = YEARS_OF_VERSION_2.start
    return first + (short_year - first) % 100
