"""States for many satellites and times: the choice of record, then the model.

One satellite at one time takes the same way as a million. It is quick because every step also works on NumPy's scalars.
"""

import math

import numpy as np

from glonav.errors import GlonavError, warn
from glonav.orbit.almanac import ELEMENTS, almanac_states
from glonav.orbit.arcs import LONGEST_AGE, WITH_LONG_TERM, Arcs
from glonav.orbit.constants import EARTH_RATE, SPEED_OF_LIGHT
from glonav.orbit.states import NO_RANGE, NO_RECORD, SUSPECT, TIME_MISSING, TOO_OLD, UNHEALTHY, States
from glonav.records.clocks import one_per_epoch
from glonav.records.codes import MessageCode
from glonav.records.groups import cells_at, match
from glonav.records.ill_health import almanac_flags, flags_in, not_shown_by
from glonav.records.kinds import ALMANAC, EPHEMERIS, LONG_TERM
from glonav.records.names import LAST_SLOT, sat_name
from glonav.records.objects import MadeRecords
from glonav.records.table import Table, Tables, values_in
from glonav.records.words import CLOCK_WORDS, flagged
from glonav.time.calendar import DAY, HOUR
from glonav.time.choice import DEFAULT_MAX_AGE, Choice, check_max_age
from glonav.time.engine import clock_correction
from glonav.time.grid import MOST_ROWS
from glonav.time.instant import Instant, from_parts, parts
from glonav.time.leaps import LeapTable
from glonav.time.set_aside import Flags
from glonav.types import Array, Duration, Floats, Ints

# How far from its epoch each model is used, in seconds, unless the caller says otherwise.
MODELS = {"simplified": DEFAULT_MAX_AGE, "precise": DEFAULT_MAX_AGE, "long-term": 4.0 * HOUR, "almanac": 30.0 * DAY}
_ALMANAC_ROWS_AT_ONCE = 32768
# The long-term model is fitted from t_b onwards, and no better than the simplified one before it.
_LONG_TERM_LOOK_BACK = DEFAULT_MAX_AGE
# All satellites lie on one time axis, each this far after the one before, so that one search chooses every record.
_SLOT_SPAN = 2.0**33
# A pseudorange that is shorter than this was probably given in another unit.
_SHORTEST_FLIGHT = 100e3 / SPEED_OF_LIGHT


class Constellation:
    """All satellites under one model, from the `used` records. Those of `tables` that flag ill health count too."""

    def __init__(
        self, model: str, message: str | None, tables: Tables, used: Tables, leaps: LeapTable, made: MadeRecords
    ) -> None:
        if model not in MODELS:
            raise GlonavError(f"{model!r} is not an orbit model: expected one of {', '.join(MODELS)}")
        self._model, self._leaps, self._made = model, leaps, made
        self.records = records = one_per_epoch(_usable(model, message, used))
        self._arcs = Arcs(_with_long_term(records, used[LONG_TERM]) if model == "long-term" else records, model)
        labels = np.floor(records["epoch"]).astype(np.int64)
        counts = leaps.to_count(labels)
        self._origin = int(counts[0]) if records else 0
        epochs = counts - self._origin + (records["epoch"] - labels)
        self._edges, self._rows = self._time_axis(epochs)
        flags = _hidden_flags(model, message, tables, records)
        flag_counts = leaps.to_count(np.floor(flags["epoch"]).astype(np.int64))
        self._flags = Flags(flags["slot"], (flag_counts - self._origin).astype(np.float64))
        # In the order of the axis, where row -1 stands for a satellite with no record.
        self._epochs = np.append(epochs, 0)[self._rows]
        self._codes = np.append(
            np.where(records["healthy"] == 0, UNHEALTHY, SUSPECT * records["suspect"].astype(np.bool_)), NO_RECORD
        ).astype(np.uint8)[self._rows]
        clock = (records["tau_a"], 0 * counts, 0 * counts) if model == "almanac" else records.stack(CLOCK_WORDS)
        self._clock = [np.append(word, 0)[self._rows] if word.any() else None for word in clock]

    def states(
        self, slots: Ints, time: Instant, max_age: Duration | None, unhealthy: bool, lack: int | Array = TIME_MISSING
    ) -> States:
        """`slots` and `time` are broadcast against each other. `lack` is the status where the time is unknown."""
        limit = self._checked(slots, time, max_age)
        count, fraction = parts(time)
        choice, dt, codes = self._choose(slots, count - self._origin + fraction, limit)
        if math.isnan(fraction.sum() if fraction.ndim else fraction):
            codes = np.where(np.isnan(fraction), lack, codes)[()]
        rows, (tau, gamma, beta) = choice.spread(self._rows), self._clock_words(choice)
        clock, drift = 0.0 - clock_correction(tau, gamma, beta, dt), gamma + 2 * beta * dt
        usable = codes <= (UNHEALTHY if unhealthy else SUSPECT)
        if usable.all() if usable.ndim else usable:
            state = self._evaluate(rows, dt)
        else:
            state = np.full((*dt.shape, 6), np.nan)
            state[usable] = self._evaluate(rows[usable], dt[usable])
            clock, drift, rows = (
                np.where(usable, clock, np.nan)[()],
                np.where(usable, drift, np.nan)[()],
                np.where(codes < TOO_OLD, rows, -1),
            )
        return States(slots, time, (state, clock, drift), codes, rows, self.records, self._made)

    def at_transmission(
        self,
        slots: Ints,
        reception: Instant,
        pseudorange: Floats,
        rotate: bool,
        max_age: Duration | None,
        unhealthy: bool,
    ) -> States:
        flight, (count, fraction) = pseudorange / SPEED_OF_LIGHT, parts(reception)
        lack: int | Array = TIME_MISSING
        if not ((flight > _SHORTEST_FLIGHT) & (flight < 1)).all():
            measured = (flight > 0) & (flight < 1)
            if (measured & (flight <= _SHORTEST_FLIGHT)).any():
                warn("some pseudoranges are under 100 km: they must be in metres, and whole")
            if (np.isfinite(flight) & (flight >= 1)).any():
                raise GlonavError("a pseudorange must be a number of metres, under one light second")
            flight, lack = np.where(measured, flight, np.nan)[()], np.where(np.isnan(fraction), lack, NO_RANGE)[()]
        choice, dt, codes = self._choose(
            slots, count - self._origin + fraction - flight, self._checked(slots, reception, max_age)
        )
        offset = -clock_correction(*self._clock_words(choice), dt)
        flight = flight + np.where(codes <= (UNHEALTHY if unhealthy else SUSPECT), offset, 0)
        sent = from_parts(count + np.zeros(flight.shape, np.int64), fraction - flight, reception.scale, self._leaps)
        states = self.states(slots, sent, max_age, unhealthy, lack)
        if rotate:
            cos, sin = np.cos(EARTH_RATE * flight), np.sin(EARTH_RATE * flight)
            for vectors in states.position, states.velocity:
                x, y = vectors[..., 0], vectors[..., 1]
                vectors[..., 0], vectors[..., 1] = cos * x + sin * y, cos * y - sin * x
        return states

    def _checked(self, slots: Ints, time: Instant, max_age: Duration | None) -> float:
        """Refuses what cannot be done, and gives the greatest age of a record."""
        count, _ = parts(time)
        if slots.size * count.size > MOST_ROWS and (size := np.broadcast(slots, count).size) > MOST_ROWS:
            raise GlonavError(f"{size:,} states are more than the limit of {MOST_ROWS:,} in one call: ask in parts")
        if time.scale == "gps" and count.size:
            self._leaps.warn_if_expired(count.max() if count.ndim else count.item())
        if max_age is None:
            return MODELS[self._model]
        return check_max_age(max_age, np.inf if self._model == "almanac" else LONGEST_AGE)

    def _time_axis(self, epochs: Floats) -> tuple[Floats, Ints]:
        """From where on each row is the chosen one."""
        slots = self.records["slot"].astype(np.int64)
        starts = (epochs + np.roll(epochs, 1)) / 2
        if self._model == "long-term":
            starts = np.maximum(starts, epochs - _LONG_TERM_LOOK_BACK)
        starts[np.diff(slots, prepend=-1) > 0] = -_SLOT_SPAN / 2
        absent = np.flatnonzero(np.bincount(slots, minlength=LAST_SLOT + 1) == 0)
        starts = np.append(slots * _SLOT_SPAN + starts, (absent - 0.5) * _SLOT_SPAN)
        order = starts.argsort(kind="stable")
        return starts[order[1:]], np.where(order < len(slots), order, -1)

    def _choose(self, slots: Ints, seconds: Floats, limit: float) -> tuple[Choice, Floats, Array]:
        """The record, the time from its epoch, and the status."""
        # In steps that the axis holds exactly, and never so far out as to reach another satellite's stretch of it.
        on_axis = np.floor(seconds * 64) / 64 * (abs(seconds) < _SLOT_SPAN / 2)
        choice = Choice(self._edges, slots * _SLOT_SPAN + on_axis)
        dt = seconds - choice.spread(self._epochs)
        too_old = (dt > limit) | (dt < -(min(limit, _LONG_TERM_LOOK_BACK) if self._model == "long-term" else limit))
        codes = np.maximum(choice.spread(self._codes), too_old * np.uint8(TOO_OLD))
        if self._flags:
            codes = np.maximum(codes, self._flags.outweigh(slots, seconds, dt) * np.uint8(UNHEALTHY))
        return choice, dt, codes

    def _clock_words(self, choice: Choice) -> tuple[Floats | float, Floats | float, Floats | float]:
        tau, gamma, beta = (0.0 if word is None else choice.spread(word) for word in self._clock)
        return tau, gamma, beta

    def _evaluate(self, rows: Array, dt: Array) -> Floats:
        if self._model != "almanac":
            return self._arcs.states(rows, dt)
        states = np.empty((dt.size, 6))
        for at in range(0, dt.size, _ALMANAC_ROWS_AT_ONCE):
            part = slice(at, at + _ALMANAC_ROWS_AT_ONCE)
            elements = {name: self.records[name][rows.ravel()[part]] for name in ELEMENTS}
            states[part] = almanac_states(elements, dt.ravel()[part]).T
        return states.reshape(*dt.shape, 6)


def _usable(model: str, message: str | None, used: Tables) -> Table:
    records = used[ALMANAC if model == "almanac" else EPHEMERIS]
    if message:
        records = records.view(records["message"] == MessageCode.of(message))
    if model == "long-term":
        return records.view(_long_term_rows(records, used[LONG_TERM]) >= 0)
    if model == "almanac" and (invalid := flagged(records)).any():
        vouched_for = np.isin(records["slot"], records["slot"][~invalid])
        if names := ", ".join(map(sat_name, values_in(records["slot"][~vouched_for]))):
            warn(f"the only almanac of {names} is flagged as invalid by its sender")
        return records.view(~(invalid & vouched_for))
    return records


def _hidden_flags(model: str, message: str | None, tables: Tables, chosen: Table) -> Table:
    """The records that call a satellite unhealthy at a time for which the chosen ones would not."""
    if model == "almanac":
        return almanac_flags(tables, chosen)
    flags = flags_in(tables, message)
    if model == "long-term":  # only CDMA has such a model
        flags = flags.view(flags["message"] != MessageCode.FDMA)
    return not_shown_by(chosen, flags)


def _long_term_rows(ephemerides: Table, models: Table) -> Ints:
    keys = "slot", "message", "epoch"
    return match([ephemerides[key] for key in keys], [models[key] for key in keys])


def _with_long_term(ephemerides: Table, models: Table) -> Table:
    rows = _long_term_rows(ephemerides, models)
    return ephemerides.converted(WITH_LONG_TERM).having(
        **{name: cells_at(models, name, rows) for name in LONG_TERM.words}
    )
