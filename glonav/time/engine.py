"""The correction engine: a satellite's clock to GLONASS time, UTC(SU), GPS time and UT1, and back."""

from collections.abc import Sequence
from functools import cached_property
from math import isfinite, nan
from typing import Any, NamedTuple

import numpy as np

from glonav.arrays import Array, Floats
from glonav.errors import GlonavError, warn
from glonav.time.calendar import MOSCOW, to_datetime, utc_text
from glonav.time.choice import DEFAULT_MAX_AGE, Choice, check_max_age
from glonav.time.instant import Instant, as_instant, from_parts, parts
from glonav.time.leaps import LeapTable, leap_table
from glonav.time.parsing import parse_readings

# What the system promises after correction, in seconds.
GLONASS_ACCURACY = 5.6e-9
UTC_ACCURACY = 1e-6
GPS_ACCURACY = 30e-9


class OutOfReachError(GlonavError):
    """No t_b is near enough to the instant."""


class Segment(NamedTuple):
    """The words in force around one t_b, a UTC label. NaN stands for a word not received."""

    t_b: int
    tau: float
    gamma: float
    beta: float = 0.0
    tau_c: float = nan
    tau_c_dot: float = 0.0
    tau_gps: float = nan
    ut1_utc: float = nan
    ut1_utc_dot: float = 0.0
    message: str | None = None
    healthy: bool | None = None
    tau_c_source: str | None = None
    tau_gps_source: str | None = None
    leap_step: int = 0
    leap_epoch: int = 0


def clock_correction(tau: Any, gamma: Any, beta: Any, dt: Any) -> Any:
    """GLONASS time minus the satellite's clock. tau holds the relativistic term, so none is added."""
    return tau - dt * (gamma + beta * dt)


class Clock:
    """One satellite's clock. Get it from `Navigation.clock`, or from bare words with `Clock.from_words`."""

    def __init__(
        self, name: str, segments: Sequence[Segment], leaps: LeapTable, max_age: float, gps_utc: int | None
    ) -> None:
        if gps_utc is not None and not (abs(gps_utc) < 1000 and gps_utc % 1 == 0):
            raise GlonavError(f"GPS - UTC must be a small whole number of seconds, not {gps_utc}")
        self._name, self._leaps, self._max_age = name, leaps, check_max_age(max_age)
        self._gps_utc = None if gps_utc is None else int(gps_utc)
        self._words = dict(zip(Segment._fields, map(np.array, zip(*segments, strict=True)), strict=True))
        counts = leaps.to_count(self._words["t_b"])
        self._origin = counts[0]
        self._epochs = (counts - self._origin).astype(np.float64)

    @classmethod
    def from_words(
        cls,
        *,
        t_b: Any,
        tau: float,
        gamma: float,
        beta: float = 0.0,
        tau_c: float | None = None,
        tau_c_dot: float = 0.0,
        tau_gps: float | None = None,
        gps_utc: int | None = None,
        max_age: float = DEFAULT_MAX_AGE,
    ) -> "Clock":
        """A clock from bare words in SI, signed as broadcast. `t_b` is a Moscow date and time."""
        if not all(map(isfinite, (tau, gamma, beta, tau_c or 0, tau_c_dot, tau_gps or 0))):
            raise GlonavError("the clock words must be finite numbers")
        label, fraction, _ = parse_readings(t_b, "glonass")
        if label.ndim or fraction:
            raise GlonavError("t_b must be one Moscow date and time, in whole seconds")
        tau_c, tau_gps = (nan if word is None else word for word in (tau_c, tau_gps))
        segment = Segment(int(label) - MOSCOW, tau, gamma, beta, tau_c, tau_c_dot, tau_gps)
        return cls("the satellite", [segment], leap_table(), max_age, gps_utc)

    def correct(self, readings: Any, scale: str | None = None) -> "Correction":
        """The same instants on every scale.

        `readings` is an `Instant`, ISO text, a `datetime`, a `datetime64` or an array of them. `scale` says whose
        they are: "satellite" (the default, a Moscow date and time), "glonass", "utc" or "gps".
        An instant further than `max_age` from every t_b is an error.
        """
        given = as_instant(readings, scale, self._leaps, default="satellite")
        if given.scale == "ut1":
            raise GlonavError("readings must be on the satellite, glonass, utc or gps scale")
        if np.isnan(parts(given)[1].sum()):
            raise GlonavError("NaT is not an instant")
        result = Correction(self, given) if given.scale == "satellite" else self._invert(given)
        dt = result._dt
        if dt.size and max(-dt.min(), dt.max()) > self._max_age:
            worst = np.unravel_index(np.abs(dt).argmax(), dt.shape)
            t_b = utc_text(to_datetime(int(np.broadcast_to(result._word("t_b"), dt.shape)[worst])))
            raise OutOfReachError(
                f"{self._name} has no ephemeris within {self._max_age:g} s of {given[worst].iso(3)} "
                f"({given.scale} time): the nearest t_b, {t_b}, is {abs(dt[worst]):.0f} s away"
            )
        if dt.size and self._gps_utc is None:
            latest = int(parts(result.satellite)[0].max())
            self._leaps.warn_if_expired(latest - self._leaps.gps_utc(latest))
        return result

    def _invert(self, given: Instant) -> "Correction":
        count, fraction = parts(given)
        if given.scale == "gps" and self._gps_utc is not None:
            count = self._leaps.to_count(np.asarray(count - self._gps_utc))
        result = Correction(self, from_parts(count, fraction, "satellite", self._leaps))
        # Each pass shrinks the error by gamma, 1e-9 at most; the first may also change the record.
        for _ in range(3):
            offset = result.satellite_to_glonass
            if given.scale != "glonass":
                offset = offset + (result.glonass_to_utc if given.scale == "utc" else result.glonass_to_gps)
            if np.isnan(offset).any():
                word = "tau_c" if given.scale == "utc" else "tau_gps"
                raise GlonavError(f"{word} was not received, so a {given.scale} time cannot be taken back")
            result = Correction(self, from_parts(count, fraction - offset, "satellite", self._leaps))
        return result


class Correction:
    """What `Clock.correct` gives. Each attribute is one value, or an array shaped like the readings.

    Offsets and accuracies are in seconds. What rests on a word not received is NaN, or NaT for an instant.
    """

    satellite: Instant
    """The satellite clock's reading, in Moscow time."""
    glonass_accuracy = GLONASS_ACCURACY
    """The promised rms error of `satellite_to_glonass`."""
    utc_accuracy = UTC_ACCURACY
    """The promised bound on the error of `glonass_to_utc`."""
    gps_accuracy = GPS_ACCURACY
    """The promised rms error of `glonass_to_gps`."""

    def __init__(self, clock: Clock, satellite: Instant) -> None:
        self.satellite, self._clock = satellite, clock
        self._count, self._fraction = parts(satellite)
        elapsed = np.asarray(self._count - clock._origin + self._fraction)
        self._choice = Choice(clock._epochs, elapsed)
        self._dt: Floats = np.asarray(elapsed - self._choice.spread(clock._epochs))

    @cached_property
    def satellite_to_glonass(self) -> Any:
        """tau - gamma dt - beta dt^2."""
        return clock_correction(self._word("tau"), self._word("gamma"), self._word("beta"), self._dt)[()]

    @cached_property
    def glonass_to_utc(self) -> Any:
        """tau_c + tau_c_dot dt: UTC(SU) + 3 h - GLONASS time."""
        rate = self._word("tau_c_dot")
        return self._shaped(self._word("tau_c") + rate * self._dt if rate.any() else self._word("tau_c"))

    @cached_property
    def glonass_to_gps(self) -> Any:
        """tau_gps: GPS time - GLONASS time, without its whole seconds."""
        return self._shaped(self._word("tau_gps"))

    @cached_property
    def glonass(self) -> Instant:
        """GLONASS time, which is Moscow time."""
        return from_parts(self._count, self._fraction + self.satellite_to_glonass, "glonass", self._clock._leaps)

    @cached_property
    def utc(self) -> Instant:
        """UTC(SU)."""
        self._warn_if_missing("tau_c", "UTC(SU)")
        return from_parts(self._count, parts(self.glonass)[1] + self.glonass_to_utc, "utc", self._clock._leaps)

    @cached_property
    def gps(self) -> Instant:
        """GPS time."""
        self._warn_if_missing("tau_gps", "GPS time")
        count = self._count if self._clock._gps_utc is None else self._count + self.gps_utc - self._table_gps_utc()
        return from_parts(count, parts(self.glonass)[1] + self.glonass_to_gps, "gps", self._clock._leaps)

    @cached_property
    def gps_utc(self) -> Any:
        """The whole seconds of GPS - UTC that were used."""
        return self._shaped(self._table_gps_utc() if self._clock._gps_utc is None else np.array(self._clock._gps_utc))

    @cached_property
    def ut1_utc(self) -> Any:
        """UT1 - UTC(SU), good to about a millisecond. It steps at a leap second."""
        stepped = self._table_gps_utc() - (self._clock._leaps.to_count(self._word("t_b")) - self._word("t_b"))
        return self._shaped(self._word("ut1_utc") + self._word("ut1_utc_dot") * self._dt + stepped)

    @cached_property
    def ut1(self) -> Instant:
        """UT1."""
        fraction = parts(self.glonass)[1] + self.glonass_to_utc + self.ut1_utc
        return from_parts(self._count - self._table_gps_utc(), fraction, "ut1", self._clock._leaps)

    @property
    def t_b(self) -> Instant:
        """The epoch of the ephemeris that was used, in UTC."""
        counts = np.broadcast_to(self._clock._leaps.to_count(self._word("t_b")), self._dt.shape)
        return from_parts(counts, np.zeros(()), "utc", self._clock._leaps)

    @property
    def message(self) -> Any:
        """The message of that ephemeris."""
        return self._shaped(self._word("message"))

    @property
    def healthy(self) -> Any:
        """The satellite's own health flag in that ephemeris."""
        return self._shaped(self._word("healthy"))

    @property
    def tau_c_source(self) -> Any:
        """The satellite whose tau_c was used; "unnamed" if the file does not say, None without a tau_c."""
        return self._shaped(self._word("tau_c_source"))

    @property
    def tau_gps_source(self) -> Any:
        """The same for tau_gps."""
        return self._shaped(self._word("tau_gps_source"))

    @property
    def leap_step(self) -> Any:
        """The leap second announced for the end of this quarter: +1, -1, or 0 if none was heard."""
        return self._shaped(self._word("leap_step"))

    @property
    def leap_epoch(self) -> Instant:
        """The UTC midnight that follows the announced leap second; NaT if none was heard."""
        counts = np.broadcast_to(self._clock._leaps.to_count(self._word("leap_epoch")), self._dt.shape)
        return from_parts(counts, np.where(self._word("leap_step"), 0.0, nan), "utc", self._clock._leaps)

    def __repr__(self) -> str:
        return f"<Correction of {self.satellite!r}>"

    def _word(self, name: str) -> Array:
        values = self._clock._words[name]
        if values.dtype.kind == "f" and (values == values[0]).all():
            return np.asarray(values[0])
        return self._choice.spread(values)

    def _shaped(self, values: Array) -> Any:
        return np.broadcast_to(values, self._dt.shape) if self._dt.ndim else np.asarray(values).item()

    def _table_gps_utc(self) -> Array:
        seconds = self._count + np.floor(parts(self.glonass)[1]).astype(np.int64)
        return self._clock._leaps.gps_utc_at_count(np.asarray(seconds))

    def _warn_if_missing(self, word: str, scale: str) -> None:
        if np.isnan(self._clock._words[word]).any() and np.isnan(self._word(word)).any():
            warn(f"the input has no {word} for this time, so {scale} is unknown")
