"""Calendar readings from ISO text, `datetime` and `datetime64`."""

import math
import re
from datetime import UTC, date, datetime, time, timedelta
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from glonav.errors import GlonavError
from glonav.time.calendar import DAY, MOSCOW, to_label
from glonav.types import Array, Bools, Duration, Floats, Ints, When

_ISO = re.compile(
    r"(\d{4})-?(\d\d)-?(\d\d)(?:[T ](\d\d):?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?)? ?(Z|[+-]\d\d(?::?\d\d)?)?",
    re.IGNORECASE | re.ASCII,
)
_UNITS = {"": 1, "ms": 1e-3, "s": 1, "m": 60, "min": 60, "h": 3600, "d": DAY}
_DURATION = re.compile(rf"([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|inf|nan) ?({'|'.join(_UNITS)})")
_TICKS_PER_SECOND = {"ms": 10**3, "us": 10**6, "ns": 10**9, "ps": 10**12, "fs": 10**15, "as": 10**18}
ZONES = {"satellite": MOSCOW, "glonass": MOSCOW, "utc": 0}


class Readings(NamedTuple):
    """Labels on the scale's own dial. Second 60 has the label of second 59, and `inserted` set.

    The fraction of a missing reading (NaT, None or masked) is NaN.
    """

    labels: Ints
    fractions: Floats
    inserted: Bools | None = None


def parse_readings(value: Any, scale: str) -> Readings:
    """One date and time, or an array of them, as read on `scale`.

    `value` is whatever a caller gave. A pandas column and a masked array are known by their attributes alone.
    """
    if isinstance(value, str | date):
        label, fraction, leap = _parse_one(value, scale)
        # NumPy's scalars serve as arrays of no axes, and are quicker.
        one: Any = np.int64(label), np.float64(fraction), np.True_ if leap else None
        return Readings(*one)
    if getattr(getattr(value, "dtype", None), "tz", None) is not None:  # pandas would make an object of each
        if scale not in ZONES:
            raise GlonavError(f"these times name a time zone, {_no_zone(scale)}")
        labels, fractions, _ = _from_datetime64(np.asarray(getattr(value, "dt", value).tz_convert(None)))
        return Readings(labels + ZONES[scale], fractions)
    items = np.asarray(value)
    if hasattr(value, "filled"):  # a masked array
        missing = np.datetime64("NaT", "s") if items.dtype.kind == "M" else np.array(None)
        items = np.where(value.mask, missing, items)
    if items.dtype.kind == "M":
        return _from_datetime64(items)
    parts = [_parse_one(item, scale) for item in items.ravel().tolist()]
    kinds = enumerate((np.int64, np.float64, np.bool_))
    return Readings(*(np.array([part[at] for part in parts], kind).reshape(items.shape) for at, kind in kinds))


def parse_utc_label(value: When) -> int:
    """One UTC time, to the second."""
    labels, fractions, _ = parse_readings(value, "utc")
    refuse_missing(fractions)
    if labels.ndim:
        raise GlonavError("expected one date and time, not several")
    return int(labels)


def parse_t_b(value: str | time) -> int:
    """An FDMA t_b such as "13:15", in seconds of the Moscow day."""
    match = re.fullmatch(r"(\d\d?):(00|15|30|45)(:00)?", str(value).strip())
    if not match or not 0 < (seconds := 3600 * int(match[1]) + 60 * int(match[2])) < DAY:
        raise GlonavError(f"{value!r} is not a t_b: expected a quarter hour of Moscow time, from 00:15 to 23:45")
    return seconds


def parse_duration(value: Duration) -> float:
    """A number, text such as "30m", a `timedelta` or a `timedelta64`, in seconds."""
    if isinstance(value, str):
        match = _DURATION.fullmatch(value.strip().lower())
        if not match:
            raise GlonavError(f"{value!r} is not a duration such as 150, 0.5s, 30m, 72h or 7d")
        return float(match[1]) * _UNITS[match[2]]
    if isinstance(value, timedelta):
        return value / timedelta(seconds=1)
    if isinstance(value, np.timedelta64):
        return float(value / np.timedelta64(1, "s"))
    return float(value)


def parse_durations(values: ArrayLike | Duration) -> Floats:
    """One duration or an array of them, in seconds."""
    items = np.asarray(values)
    if items.dtype.kind in "OU":
        return np.array(list(map(parse_duration, items.ravel().tolist()))).reshape(items.shape)
    return np.asarray(items / np.timedelta64(1, "s") if items.dtype.kind == "m" else items, np.float64)


def refuse_missing(fractions: Floats) -> None:
    if math.isnan(fractions.sum() if fractions.ndim else fractions):
        raise GlonavError("NaT is not an instant, and nor is a masked value")


def zone_seconds(zone: str) -> int:
    """The offset of "+03", "+0300" or "-03:30" from UTC."""
    digits = zone[1:].replace(":", "").ljust(4, "0")
    return int(zone[0] + "1") * (3600 * int(digits[:2]) + 60 * int(digits[2:]))


def _no_zone(scale: str) -> str:
    return f"which {scale.upper()} time does not have: drop the zone, or use the scale utc"


def _from_datetime64(items: Array) -> Readings:
    if items.size and items.view(np.int64).min() == np.iinfo(np.int64).min:
        missing = np.isnat(items)
        filler = np.zeros((), items.dtype) if missing.all() else items[~missing][0]
        labels, fractions, _ = _from_datetime64(np.where(missing, filler, items))
        return Readings(labels, np.where(missing, np.nan, fractions))
    unit = np.datetime_data(items.dtype)[0]
    if unit not in _TICKS_PER_SECOND:
        return Readings(items.astype("M8[s]").view(np.int64), np.zeros(items.shape))
    ticks, per_second = items.astype(f"M8[{unit}]", copy=False).view(np.int64), _TICKS_PER_SECOND[unit]
    labels = np.asarray(ticks // per_second)
    return Readings(labels, np.asarray((ticks - labels * per_second) / per_second))


def _parse_one(item: object, scale: str) -> tuple[int, float, bool]:
    if type(item) is datetime and (item.tzinfo is None or scale in ZONES):
        label = to_label(item) + ZONES[scale] if item.tzinfo else to_label(item.replace(tzinfo=UTC))
        return label, item.microsecond / 1e6, False
    if isinstance(item, date | np.datetime64):
        item = item.isoformat() if isinstance(item, date) else str(item)
    if item is None or (isinstance(item, str) and item == "NaT"):
        return 0, np.nan, False
    match = _ISO.fullmatch(item.strip()) if isinstance(item, str) else None
    if not match:
        hint = "; GPS week and seconds go through Instant.from_gps" if isinstance(item, int | float) else ""
        raise GlonavError(f"{item!r} is not a date and time such as 2023-09-19T14:44:30.25{hint}")
    year, month, day, hour, minute, second = (int(part or 0) for part in match.groups()[:6])
    try:
        label = to_label(datetime(year, month, day, hour, minute, 59 if second == 60 else second, tzinfo=UTC))
    except ValueError as problem:
        raise GlonavError(f"{item!r} is not a date and time: {problem}") from None
    if zone := match[8]:
        if scale not in ZONES:
            raise GlonavError(f"{item!r} names a time zone, {_no_zone(scale)}")
        label += ZONES[scale] - (0 if zone in "Zz" else zone_seconds(zone))
    return label, float("0." + (match[7] or "0")), second == 60
