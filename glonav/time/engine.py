"""The correction engine: a satellite's clock to GLONASS time, UTC(SU), GPS time and UT1, and back."""

from collections.abc import Mapping
from enum import IntEnum
from functools import cached_property
from math import isfinite, nan
from typing import Any

import numpy as np

from glonav.errors import GlonavError, OutOfReachError, SetAsideError, warn
from glonav.time.calendar import MOSCOW, to_datetime, utc_text
from glonav.time.choice import DEFAULT_MAX_AGE, TIME_REACH, Choice, check_max_age, midpoints
from glonav.time.instant import SCALES, Instant, Times, as_instant, from_parts, parts
from glonav.time.leaps import LeapTable, leap_table
from glonav.time.parsing import parse_readings, refuse_missing
from glonav.time.set_aside import NONE_UNUSED, Flags, UnusedRecords
from glonav.types import Array, Bools, Duration, Floats, Scale, When

# What the system promises after correction, in seconds.
GLONASS_ACCURACY = 5.6e-9
UTC_ACCURACY = 1e-6
GPS_ACCURACY = 30e-9
# GLONASS time is kept this close to UTC(SU), whole seconds apart.
TAU_C_LIMIT = 1e-3


# What a clock of bare words does not know.
_NOT_RECEIVED = {
    "starts": nan,
    "ut1_utc": nan,
    "ut1_utc_dot": 0.0,
    "leap_step": 0,
    "leap_epoch": 0,
    "t_b_source": "given",
    **dict.fromkeys(("message", "healthy", "tau_c_source", "tau_gps_source")),
    **dict.fromkeys(("tau_c_invalid", "tau_gps_invalid", "ut1_invalid"), False),
}
_COLUMNS = (
    *("satellite_to_glonass", "glonass_to_utc", "glonass_to_gps", "ut1_utc", "gps_utc"),
    *("status", "message", "healthy", "t_b_source", "tau_c_source", "tau_gps_source"),
)


class _Status(IntEnum):
    """Whether a reading could be corrected, and if not, why. The value is its place in `_STATUS_NAMES`."""

    OK = 0
    NO_READING = 1
    TOO_OLD = 2
    NO_WORD = 3


_STATUS_NAMES = ("ok", "no time", "too old", "not received")


def clock_correction(tau: float | Floats, gamma: float | Floats, beta: float | Floats, dt: Floats) -> Floats:
    """GLONASS time minus the satellite's clock. tau holds the relativistic term, so none is added."""
    return tau - dt * (gamma + beta * dt)


class Clock:
    """One satellite's clock. Get it from `Navigation.clock`, or from bare words with `Clock.from_words`."""

    def __init__(
        self,
        name: str,
        words: Mapping[str, Array],
        leaps: LeapTable,
        max_age: Duration,
        gps_utc: int | None,
        unused: UnusedRecords = NONE_UNUSED,
    ) -> None:
        if gps_utc is not None and not (abs(gps_utc) < 1000 and gps_utc % 1 == 0):
            raise GlonavError(f"GPS - UTC must be a small whole number of seconds, not {gps_utc}")
        self._name, self._leaps, self._max_age = name, leaps, check_max_age(max_age)
        self._gps_utc = None if gps_utc is None else int(gps_utc)
        self._words = {name: np.array([value]) for name, value in _NOT_RECEIVED.items()} | dict(words)
        counts = leaps.to_count(self._words["t_b"])
        self._origin = counts[0]
        self._epochs = (counts - self._origin).astype(np.float64)
        # Where the next row takes over: midway between two t_b, or where the time words change within one.
        after_t_b = self._words["starts"] - self._words["t_b"]
        self._edges = np.where(np.isnan(after_t_b[1:]), midpoints(self._epochs), (self._epochs + after_t_b)[1:])
        self._unused = unused
        flag_counts = leaps.to_count(unused.flags.astype(np.int64))
        self._flags = Flags(np.zeros(len(flag_counts), np.int64), (flag_counts - self._origin).astype(np.float64))

    @classmethod
    def from_words(
        cls,
        *,
        t_b: When,
        tau: float,
        gamma: float,
        beta: float = 0.0,
        tau_c: float | None = None,
        tau_c_dot: float = 0.0,
        tau_gps: float | None = None,
        gps_utc: int | None = None,
        max_age: Duration = DEFAULT_MAX_AGE,
    ) -> "Clock":
        """A clock from bare words in SI, signed as broadcast. `t_b` is a Moscow date and time."""
        if not all(map(isfinite, (tau, gamma, beta, tau_c or 0, tau_c_dot, tau_gps or 0))):
            raise GlonavError("the clock words must be finite numbers")
        label, fraction, _ = parse_readings(t_b, "glonass")
        if label.ndim or fraction:
            raise GlonavError("t_b must be one Moscow date and time, in whole seconds")
        tau_c, tau_gps = (nan if word is None else word for word in (tau_c, tau_gps))
        words = {"tau": tau, "gamma": gamma, "beta": beta, "tau_c": tau_c, "tau_c_dot": tau_c_dot, "tau_gps": tau_gps}
        columns = {name: np.array([value], np.float64) for name, value in words.items()}
        return cls("the satellite", columns | {"t_b": np.array([label - MOSCOW])}, leap_table(), max_age, gps_utc)

    def correct(self, readings: Times, scale: Scale | None = None, *, strict: bool = True) -> "Correction":
        """The same instants on every scale.

        `readings` is an `Instant`, ISO text, a `datetime`, a `datetime64` or an array of them. `scale` says whose
        they are: "satellite" (the default, a Moscow date and time), "glonass", "utc" or "gps".
        A NaT, a masked instant or one further than `max_age` from every t_b is an error. With `strict=False` such a
        row is NaN instead, and its `status` says why.
        """
        given = as_instant(readings, scale, self._leaps, default="satellite")
        if given.scale == "ut1":
            raise GlonavError("readings must be on the satellite, glonass, utc or gps scale")
        if strict:
            refuse_missing(parts(given)[1])
        result = Correction(self, given) if given.scale == "satellite" else self._invert(given)
        dt = result._dt
        if dt.size and not (-dt.min() <= self._max_age and dt.max() <= self._max_age):
            result = self._with_status(given, result, strict)
        if dt.size:
            self._warn_of_doubts(result)
        return result

    def __repr__(self) -> str:
        return f"<Clock of {self._name}: {len(set(self._epochs))} t_b>"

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
            result = Correction(self, from_parts(count, fraction - offset, "satellite", self._leaps))
        return result

    def _with_status(self, given: Instant, result: "Correction", strict: bool) -> "Correction":
        """Say why each row that cannot be corrected cannot, or refuse the worst."""
        dt = result._dt
        reasons = np.isnan(parts(given)[1]), np.isnan(dt), np.abs(dt) > self._max_age
        codes = np.select(reasons, (_Status.NO_READING, _Status.NO_WORD, _Status.TOO_OLD), _Status.OK)
        if not strict:
            return Correction(self, result.satellite, codes)
        if (codes == _Status.NO_WORD).any():
            word = "tau_c" if given.scale == "utc" else "tau_gps"
            cause = self._why_no_time_word(given[np.unravel_index((codes == _Status.NO_WORD).argmax(), dt.shape)])
            lack = f"no trusted {word} was received" if cause else f"{word} was not received"
            raise GlonavError(f"{lack}, so a {given.scale} time cannot be taken back{cause}")
        worst = np.unravel_index(np.abs(dt).argmax(), dt.shape)
        label = self._label_of(given[worst])
        cause = self._unused.clocks.cause(label - self._max_age, label + self._max_age)
        if cause:
            when = f"{given[worst].iso(3)} ({given.scale} time)"
            raise SetAsideError(f"{self._name} has no trusted ephemeris within {self._max_age:g} s of {when}{cause}")
        t_b = utc_text(to_datetime(int(np.broadcast_to(result._word("t_b"), dt.shape)[worst])))
        raise OutOfReachError(
            f"{self._name} has no ephemeris within {self._max_age:g} s of {given[worst].iso(3)} "
            f"({given.scale} time): the nearest t_b, {t_b}, is {abs(dt[worst]):.0f} s away"
            + self._scale_hint(result.satellite[worst], in_moscow=given.scale in ("satellite", "glonass"))
        )

    def _label_of(self, instant: Instant) -> int:
        """The UTC label of one instant, to the second."""
        count = int(parts(instant)[0])
        return count - self._leaps.gps_utc(count)

    def _why_no_time_word(self, instant: Instant) -> str:
        label = self._label_of(instant)
        return self._unused.times.cause(label - TIME_REACH, label + TIME_REACH)

    def _scale_hint(self, reading: Instant, in_moscow: bool) -> str:
        if abs(Correction(self, reading + (MOSCOW if in_moscow else -MOSCOW))._dt) > self._max_age:
            return ""
        if in_moscow:
            return '; that is Moscow time, 3 h ahead of UTC: if you meant UTC, give --scale utc (scale="utc")'
        return '; if you meant Moscow time, 3 h ahead of UTC, give --scale satellite (scale="satellite")'

    def _warn_of_doubts(self, result: "Correction") -> None:
        counts = result._count if result._codes is None else result._count[result._codes == _Status.OK]
        if not counts.size:
            return
        latest = int(counts.max())
        label = latest - self._leaps.gps_utc(latest)
        if self._gps_utc is None:
            self._leaps.warn_if_expired(label)
        elif label < self._leaps.expires:
            tabled = self._leaps.gps_utc_at_count(np.array([counts.min(), latest]))
            if (tabled != self._gps_utc).any():
                other = tabled[tabled != self._gps_utc].flat[0]
                warn(f"GPS - UTC is given as {self._gps_utc} s, but the leap-second table has {other} s for this time")
        if result._rests_on(self._words["t_b_source"] == "assumed"):
            warn(f"the t_b of {self._name} is assumed: it is the middle of the half hour of the time tag (see --t-b)")
        if self._flags and result._is_flagged_elsewhere().any():
            warn(f"{self._name} calls itself unhealthy in a record that is not used; the words are those of another")
        for word, name in ("tau_c", "tau_c"), ("tau_gps", "tau_gps"), ("ut1", "UT1 - UTC"):
            if result._rests_on(self._words[f"{word}_invalid"]):
                warn(f"the only {name} for this time is from a satellite that flags its own data as invalid")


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

    def __init__(self, clock: Clock, satellite: Instant, codes: Array | None = None) -> None:
        self.satellite, self._clock, self._codes = satellite, clock, codes
        self._count, self._fraction = parts(satellite)
        if codes is not None:
            self._fraction = np.where(codes == _Status.OK, self._fraction, nan)
        elapsed = np.asarray(self._count - clock._origin + self._fraction)
        self._choice = Choice(clock._edges, elapsed)
        self._dt: Floats = np.asarray(elapsed - self._choice.spread(clock._epochs))

    @property
    def status(self) -> Any:
        """ "ok"; "no time" (NaT or masked); "too old" (no t_b within `max_age`); or "not received", where a UTC or
        GPS time cannot be taken back without its word.
        """
        names = np.array(_STATUS_NAMES)[np.zeros(self._dt.shape, int) if self._codes is None else self._codes]
        return names if self._dt.ndim else str(names)

    @property
    def ok(self) -> Any:
        """Whether the status is "ok"."""
        return (~np.isnan(self._dt))[()]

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
        count = self._count
        if self._clock._gps_utc is not None:
            count = count + self._clock._gps_utc - self._table_gps_utc()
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
        return from_parts(counts, 0 * self._dt, "utc", self._clock._leaps)

    @property
    def t_b_source(self) -> Any:
        """ "broadcast"; "given" by the caller; or "assumed" from the time tag of strings that came without string 2."""
        return self._shaped(self._word("t_b_source"))

    @property
    def message(self) -> Any:
        """The message of that ephemeris."""
        return self._shaped(self._word("message"))

    @property
    def healthy(self) -> Any:
        """The satellite's own health flag: in that ephemeris, or in a nearer one that is suspect."""
        healthy = self._word("healthy")
        if self._clock._flags:
            healthy = np.asarray(healthy & ~self._is_flagged_elsewhere())
        return self._shaped(healthy)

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
        return from_parts(counts, np.where(self._word("leap_step"), 0 * self._dt, nan), "utc", self._clock._leaps)

    def columns(self) -> dict[str, Array]:
        """Flat arrays that `pandas.DataFrame` takes as they are.

        Instants are `datetime64[ns]`, each on its own scale, and `t_b` is UTC. The offsets keep their picoseconds.
        """
        columns = {name: getattr(self, name).to_datetime64() for name in (*SCALES, "t_b")}
        columns |= {name: getattr(self, name) for name in _COLUMNS}
        return {name: np.ravel(values) for name, values in columns.items()}

    def __repr__(self) -> str:
        return f"<Correction of {self.satellite!r}>"

    def _word(self, name: str) -> Array:
        """A word of the t_b chosen for each reading. A number that all t_b share is given only once."""
        values = self._clock._words[name]
        if values.dtype.kind == "f" and (values == values[0]).all():
            return np.asarray(values[0])
        return np.asarray(self._choice.spread(values))

    def _shaped(self, values: Array) -> Any:
        """An array shaped like the readings, or for one reading a plain number, text, flag or None."""
        if self._codes is not None:
            values = np.where(self._codes == _Status.OK, values, np.array(nan if values.dtype.kind in "fi" else None))
        return np.broadcast_to(values, self._dt.shape) if self._dt.ndim else np.asarray(values).item()

    def _table_gps_utc(self) -> Array:
        seconds = self._count + np.floor(np.nan_to_num(parts(self.glonass)[1])).astype(np.int64)
        return self._clock._leaps.gps_utc_at_count(np.asarray(seconds))

    def _is_flagged_elsewhere(self) -> Bools:
        """Which readings are nearer to an unhealthy record that is not in use than to their own t_b."""
        elapsed = np.asarray(self._count - self._clock._origin + self._fraction)
        return self._clock._flags.outweigh(0, elapsed, self._dt)

    def _rests_on(self, which: Bools) -> bool:
        """Whether any corrected row takes its words from one of these t_b."""
        return bool(which.any() and (self._choice.spread(which) & self.ok).any())

    def _warn_if_missing(self, word: str, scale: str) -> None:
        is_missing = np.isnan(self._clock._words[word])
        if self._rests_on(is_missing):
            rows = np.asarray(self._choice.spread(is_missing) & self.ok)
            cause = self._clock._why_no_time_word(self.satellite[np.unravel_index(rows.argmax(), rows.shape)])
            warn(f"the input has no {'trusted ' if cause else ''}{word} for this time, so {scale} is unknown{cause}")
