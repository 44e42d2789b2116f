"""One instant or an array of them, on a named time scale, in two parts so that picoseconds survive."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta, timezone
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from glonav.errors import GlonavError, warn
from glonav.time.calendar import GPS_EPOCH, WEEK
from glonav.time.leaps import LeapTable, leap_table
from glonav.time.parsing import ZONES, parse_durations, parse_readings, refuse_missing
from glonav.types import Array, Bools, Duration, Floats, Ints, Scale, When

SCALES = get_args(Scale)
# The seconds either side of 1970 that fit into 64 bits as nanoseconds.
_DATETIME64_REACH = 2**63 // 10**9


class Instant:
    """A reading, or an array of readings, of one time scale.

    `value` is ISO text, a `datetime`, a `datetime64`, or a sequence of them. `scale` is "satellite" or "glonass"
    (both in Moscow time), "utc", "gps" or "ut1". A value that names a time zone is moved to the scale's zone;
    GPS time and UT1 have none, and refuse it.
    Subtracting two instants of one scale gives elapsed seconds, leap seconds included. Comparisons go element by
    element, as NumPy's do, and an unknown instant equals none. Instants of two scales are unequal, and have no order.
    """

    __slots__ = ("_count", "_fraction", "_leaps", "scale")
    __array_ufunc__ = None  # so that NumPy leaves `seconds + instant` to `__radd__`
    scale: str
    _count: Ints
    _fraction: Floats  # NaN where the instant is unknown; not kept below 1, so that a correction is one addition
    _leaps: LeapTable

    def __init__(self, value: "Times", scale: Scale) -> None:
        parsed = as_instant(value, scale, leap_table())
        refuse_missing(parsed._fraction)
        self._count, self._fraction, self._leaps, self.scale = *parts(parsed), parsed._leaps, parsed.scale

    @classmethod
    def from_gps(cls, week: ArrayLike, seconds: ArrayLike, fraction: ArrayLike = 0.0) -> "Instant":
        """GPS time from the full week number and seconds of the week. `fraction` adds digits that a float loses."""
        weeks, within, extra = np.broadcast_arrays(
            np.asarray(week, np.float64), parse_durations(seconds), parse_durations(fraction)
        )
        if not (np.abs(weeks * WEEK + within + extra) < 1e11).all() or (weeks % 1).any():
            raise GlonavError("a GPS time needs a whole week number and finite seconds")
        whole = np.floor(within)
        count = (GPS_EPOCH + weeks * WEEK + whole).astype(np.int64)
        return from_parts(count, within - whole + extra, "gps", leap_table())

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the array; () for one instant."""
        return self._count.shape

    def iso(self, decimals: int = 12) -> Any:
        """Calendar text, a `str` or an array of them, with no zone letter. Second 60 can occur; unknown is "NaT"."""
        if not 0 <= decimals <= 15:
            raise GlonavError("decimals must be from 0 to 15")
        labels, ticks, inserted, known = self._dial(10**decimals)
        stamps = np.datetime_as_string(labels.astype("M8[s]")).tolist()
        texts = []
        for text, tick, leap, sure in zip(stamps, ticks.tolist(), inserted.tolist(), known.tolist(), strict=True):
            if leap:
                text = text.removesuffix("59") + "60"
            if decimals:
                text = f"{text}.{tick:0{decimals}}"
            texts.append(text if sure else "NaT")
        return np.array(texts, str).reshape(self.shape) if self.shape else texts[0]

    def to_datetime64(self) -> Any:
        """The scale's reading as `datetime64[ns]`. Unknown instants are NaT.

        So, with a warning, are second 60 and times beyond the years 1677 to 2262, which that type cannot hold.
        """
        labels, ticks, inserted, known = self._dial(10**9)
        if inserted.any():
            warn("datetime64 cannot hold second 60, so it is given as NaT; iso() can")
        too_far = np.abs(labels) >= _DATETIME64_REACH
        if (too_far & known).any():
            warn("datetime64[ns] ends in 1677 and 2262, so a time beyond that is given as NaT; iso() can hold it")
        stamps = (labels * 10**9 + ticks).astype("M8[ns]")
        stamps[inserted | too_far | ~known] = np.datetime64("NaT", "ns")
        return stamps.reshape(self.shape)[()]

    def to_datetime(self) -> Any:
        """A `datetime` to the microsecond, or an array of them: aware for UTC and Moscow time, else naive."""
        labels, ticks, inserted, known = self._dial(10**6)
        if inserted.any() or not known.all():
            raise GlonavError("a datetime cannot hold second 60 or an unknown instant; use iso()")
        zone = None
        if self.scale in ZONES:
            zone = timezone(timedelta(seconds=ZONES[self.scale]))
        origin = datetime(1970, 1, 1, tzinfo=zone)
        moments = [origin + timedelta(0, *pair) for pair in zip(labels.tolist(), ticks.tolist(), strict=True)]
        return np.array(moments, object).reshape(self.shape)[()]

    def to_gps(self) -> tuple[Any, Any]:
        """(week, seconds of the week) of a GPS time. The float resolves 0.12 ns; iso() keeps picoseconds."""
        if self.scale != "gps":
            raise GlonavError(f"this is a {self.scale} time; take `.gps` of a correction first")
        whole = np.floor(np.nan_to_num(self._fraction))
        week, seconds = np.divmod(self._count + whole.astype(np.int64) - GPS_EPOCH, WEEK)
        return week[()], (seconds + (self._fraction - whole))[()]

    def __add__(self, seconds: ArrayLike | Duration) -> "Instant":
        shift = parse_durations(seconds)
        if not (np.abs(shift) < 1e11).all():
            raise GlonavError("only finite seconds, under 1e11, can be added to an instant")
        whole = np.floor(shift)
        count = self._count + whole.astype(np.int64)
        return from_parts(count, self._fraction + (shift - whole), self.scale, self._leaps)

    __radd__ = __add__

    def __sub__(self, other: "Instant | ArrayLike | Duration") -> Any:
        if not isinstance(other, Instant):
            return self + -parse_durations(other)
        if other.scale != self.scale:
            raise GlonavError(f"cannot subtract a {other.scale} time from a {self.scale} time, or compare them")
        count, fraction = parts(as_instant(other, None, self._leaps))
        return ((self._count - count) + (self._fraction - fraction))[()]

    def __eq__(self, other: object) -> Any:
        if not isinstance(other, Instant) or other.scale != self.scale:
            return NotImplemented
        return self - other == 0

    def __ne__(self, other: object) -> Any:
        if not isinstance(other, Instant) or other.scale != self.scale:
            return NotImplemented
        return self - other != 0

    # Python turns `a > b` into `b < a`, and `a >= b` into `b <= a`.
    def __lt__(self, other: "Instant") -> Any:
        if not isinstance(other, Instant):
            return NotImplemented
        return self - other < 0

    def __le__(self, other: "Instant") -> Any:
        if not isinstance(other, Instant):
            return NotImplemented
        return self - other <= 0

    def __hash__(self) -> int:
        if self.shape:
            raise TypeError("an array of instants is not hashable")
        return hash((self.scale, self.iso(6)))

    def __len__(self) -> int:
        return len(self._count)

    def __iter__(self) -> Iterator["Instant"]:
        return (self[index] for index in range(len(self)))

    def __bool__(self) -> bool:
        return self._count.size > 0

    def __getitem__(self, index: Any) -> "Instant":
        return from_parts(self._count[index], self._fraction[index], self.scale, self._leaps)

    def __str__(self) -> str:
        return str(self.iso())

    def __repr__(self) -> str:
        return (
            f"<Instant {self.scale}, shape {self.shape}>" if self.shape else f"Instant({self.iso()!r}, {self.scale!r})"
        )

    def _dial(self, per_second: int) -> tuple[Ints, Ints, Bools, Bools]:
        """Flat arrays: labels, rounded parts of a second, whether in second 60, whether known."""
        known = ~np.isnan(self._fraction).ravel()
        fraction = np.where(known, self._fraction.ravel(), 0.0)
        whole = np.floor(fraction)
        carry, ticks = np.divmod(np.rint((fraction - whole) * per_second).astype(np.int64), per_second)
        counts = self._count.ravel() + whole.astype(np.int64) + carry
        if self.scale not in ZONES:
            return counts, ticks, np.zeros(len(counts), np.bool_), known
        labels, inserted = self._leaps.to_label(counts)
        return labels + ZONES[self.scale], ticks, inserted & known, known


# One instant or several. A pandas column or index is an array here.
Times = When | Instant | Sequence[When | Instant | None] | Array


def from_parts(count: Array, fraction: Array, scale: str, leaps: LeapTable) -> Instant:
    instant = object.__new__(Instant)
    instant._count, instant._fraction = (
        (count, fraction) if count.shape == fraction.shape else np.broadcast_arrays(count, fraction)
    )
    instant.scale, instant._leaps = scale, leaps
    return instant


def parts(instant: Instant) -> tuple[Ints, Floats]:
    """The counts of an instant, and the seconds to add to them. Those are NaN where it is unknown."""
    return instant._count, instant._fraction


def counts_of(instant: Instant) -> Ints:
    """The counts of an instant, as an array of its shape."""
    return instant._count


def as_gps(instant: Instant) -> Instant:
    """A UTC or GLONASS time as GPS time, by whole seconds alone: neither tau_c nor tau_gps is applied."""
    return from_parts(instant._count, instant._fraction, "gps", instant._leaps)


def names_its_scale(value: object) -> bool:
    """Whether a time is an `Instant`, or a list or tuple of them."""
    if isinstance(value, list | tuple):
        return bool(value) and all(isinstance(item, Instant) for item in value)
    return isinstance(value, Instant)


def as_instant(value: object, scale: str | None, leaps: LeapTable, default: str = "utc") -> Instant:
    """Any accepted form of time, counted with the given table. An `Instant` keeps its own scale."""
    if isinstance(value, list | tuple) and names_its_scale(value):
        scale = scale or value[0].scale
        wholes, rests = zip(*(parts(as_instant(item, scale, leaps)) for item in value), strict=True)
        return from_parts(np.array(wholes), np.array(rests), scale, leaps)
    if isinstance(value, Instant):
        if scale not in (None, value.scale):
            raise GlonavError(f"this is a {value.scale} time, not a {scale} time")
        if value._leaps is leaps or value._leaps.steps == leaps.steps or value.scale not in ZONES:
            return value
        value, scale = value.iso(15), value.scale
    scale = (scale or default).lower()
    if scale not in SCALES:
        raise GlonavError(f"{scale!r} is not a time scale: expected one of {', '.join(SCALES)}")
    labels, fractions, inserted = parse_readings(value, scale)
    counts = leaps.to_count(labels - ZONES[scale]) if scale in ZONES else labels
    if inserted is not None:
        counts = np.asarray(counts + inserted)
        if (inserted & ~(leaps.to_label(counts)[1] & (scale in ZONES))).any():
            raise GlonavError(
                "second 60 exists only in a leap second: 23:59:60 UTC, 02:59:60 in Moscow, and never in GPS time"
            )
    return from_parts(counts, fractions, scale, leaps)
