"""The GLONASS calendar: Moscow days (numbered from 1970-01-01) in four-year blocks."""

from bisect import bisect_right
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from typing import TypeVar, overload

import numpy as np

from glonav.types import Array, Bools

MINUTE = 60
HOUR = 3600
HALF_HOUR = 1800
DAY = 86400
WEEK = 7 * DAY
MOSCOW = 10800
GPS_EPOCH = 315964800
BLOCK_DAYS = 1461
LAST_BLOCK = 31
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_BLOCK_STARTS = [(date(1996 + 4 * block, 1, 1) - _EPOCH.date()).days for block in range(LAST_BLOCK)]

Whole = TypeVar("Whole", int, Array)
Number = TypeVar("Number", int, float, Array)


@overload
def valid_date(n4: float, n_t: float) -> bool: ...
@overload
def valid_date(n4: float | Array, n_t: Array) -> Bools: ...
def valid_date(n4: float | Array, n_t: float | Array) -> bool | Bools:
    """Whether N4 is from 1 to 31 and N_T from 1 to 1461."""
    return (n4 >= 1) & (n4 <= LAST_BLOCK) & (n_t >= 1) & (n_t <= BLOCK_DAYS)


def day_of(n4: Whole, n_t: Whole) -> Whole:
    """The Moscow day of (N4, N_T). In arrays, an N4 that does not exist counts as the nearest that does."""
    if isinstance(n4, int):
        return _BLOCK_STARTS[n4 - 1] + n_t - 1
    days: Array = np.take(_BLOCK_STARTS, n4 - 1, mode="clip") + n_t - 1
    return days


def block_and_day(day: int) -> tuple[int, int]:
    """(N4, N_T) of a Moscow day. Days before 1996 have N4 = 0."""
    n4 = bisect_right(_BLOCK_STARTS, day)
    if n4 == 0:
        return n4, (day - _BLOCK_STARTS[0]) % BLOCK_DAYS + 1
    return n4, day - _BLOCK_STARTS[n4 - 1] + 1


def nearest_day(n_t: Whole, reference_day: Whole) -> Whole:
    """Day `n_t` of the block that puts it nearest to the reference."""
    latest_start = reference_day - n_t + 1 + BLOCK_DAYS // 2
    if isinstance(latest_start, int):
        n4 = max(bisect_right(_BLOCK_STARTS, latest_start), 1)
        day: Whole = _BLOCK_STARTS[n4 - 1] + n_t - 1
        return day
    return day_of(np.searchsorted(_BLOCK_STARTS, latest_start, "right"), n_t)


def moscow_day(label: Number) -> Number:
    """The Moscow day in which a UTC label lies."""
    day: Number = (label + MOSCOW) // DAY
    return day


def day_start(day: Number) -> Number:
    """The UTC label at which a Moscow day starts."""
    label: Number = day * DAY - MOSCOW
    return label


def noon(day: Number) -> Number:
    """The UTC label of the middle of a Moscow day."""
    return day_start(day) + DAY // 2


def wrap(seconds: Number, period: int = DAY) -> Number:
    """A difference of times of day, brought within half a period of zero."""
    wrapped: Number = (seconds + period // 2) % period - period // 2
    return wrapped


def nearest_label(moscow_seconds: Number, reference: Number) -> Number:
    """The UTC label within 12 h of the reference at which Moscow clocks show this time of day."""
    label: Number = reference + wrap(moscow_seconds - MOSCOW - reference)
    return label


@lru_cache(maxsize=256)
def quarter_bounds(label: int) -> tuple[int, int]:
    """The labels at which the UTC quarter starts and ends."""
    when = to_datetime(label)
    first = 12 * when.year + (when.month - 1) // 3 * 3
    start, end = (to_label(datetime(month // 12, month % 12 + 1, 1, tzinfo=UTC)) for month in (first, first + 3))
    return start, end


@lru_cache(maxsize=256)
def to_datetime(label: float) -> datetime:
    return _EPOCH + timedelta(0, label)


def to_label(when: datetime) -> int:
    """The whole seconds of an aware datetime."""
    since = when - _EPOCH
    return since.days * DAY + since.seconds


def utc_text(when: datetime) -> str:
    """An aware UTC datetime as text such as "2024-01-01T12:15:00Z"."""
    return when.isoformat()[: -len("+00:00")] + "Z"


def label_text(label: float) -> str:
    return utc_text(to_datetime(label))


def middle_of_half_hour(seconds: Array) -> Array:
    """The middle of the half hour that each time of day lies in. That is the usual t_b of what is sent then."""
    return np.asarray(seconds - seconds % HALF_HOUR + HALF_HOUR // 2)
