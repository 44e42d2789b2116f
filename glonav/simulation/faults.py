"""Faults that have really happened, and the lasting changes that look like them, planted in a simulation."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from glonav.errors import GlonavError
from glonav.orbit.lunisolar import turn
from glonav.records.names import NO_SLOT, opposite, sat_name, slot_of
from glonav.simulation.truth import SEGMENT, TAU, Truth, fill_gaps, lunisolar_accelerations
from glonav.time.leaps import LeapTable
from glonav.time.parsing import parse_duration, parse_utc_label
from glonav.types import Ints

_TURN = math.radians(0.5)
_TO_THE_SECOND_SATELLITE = 1.0  # rad
_WRONG_CLOCK = 80e-6  # s
_CLOCK_STEP = 3e-6  # s
_WRONG_BIT = 2000.0  # m
_BURN = 0.5  # m/s
_PARTS_OF_A_FAULT = 4


class Fault(NamedTuple):
    """`slot` is None for every satellite, and `start`, a UTC label, for the middle of the stream."""

    kind: str
    slot: int | None
    start: int | None
    duration: float


class _Strike(NamedTuple):
    """A fault as it strikes one satellite: at these `rows` and this `column` of the arrays of `sent`.

    Those are changed in place. `true` is the constellation without the faults that are only sent.
    """

    sent: Truth
    true: Truth
    rows: Ints
    column: int


def _opposite_satellite(strike: _Strike) -> None:
    slot = strike.true.slots[strike.column]
    _take_over(strike, _column_of(strike.true, opposite(slot), "opposite-satellite"))


def _second_satellite(strike: _Strike) -> None:
    _take_over(strike, strike.column)
    strike.sent.clock[strike.rows, strike.column] *= -1
    _turn(strike, _TO_THE_SECOND_SATELLITE)


def _turned_orbit(strike: _Strike) -> None:
    _turn(strike, -_TURN)


def _wrong_clock(strike: _Strike) -> None:
    strike.sent.clock[strike.rows, strike.column, TAU] += _WRONG_CLOCK


def _wrong_bit(strike: _Strike) -> None:
    strike.sent.state[strike.rows, strike.column, 0] += _WRONG_BIT


def _clock_step(strike: _Strike) -> None:
    strike.sent.clock[strike.rows, strike.column, TAU] += _CLOCK_STEP


def _manoeuvre(strike: _Strike) -> None:
    """Speeds the satellite up at the first t_b. The later states become NaN, to be integrated anew."""
    velocity = strike.sent.state[strike.rows[0], strike.column, 3:]
    velocity *= 1 + _BURN / np.linalg.norm(velocity)
    strike.sent.state[strike.rows[1:], strike.column] = np.nan


_EFFECTS: dict[str, Callable[[_Strike], None]] = {
    "opposite-satellite": _opposite_satellite,
    "second-satellite": _second_satellite,
    "turned-orbit": _turned_orbit,
    "wrong-clock": _wrong_clock,
    "wrong-bit": _wrong_bit,
    "clock-step": _clock_step,
    "manoeuvre": _manoeuvre,
}
KINDS = tuple(_EFFECTS)
# These last to the end of the stream, and their records are right.
_LASTING = ("clock-step", "manoeuvre")


def parse_fault(text: str) -> Fault:
    """Reads KIND[,SATELLITE[,START[,DURATION]]], such as "wrong-clock,R05,2024-01-01T13:00,2h"."""
    parts = [part.strip() for part in text.split(",")]
    parts += [""] * (_PARTS_OF_A_FAULT - len(parts))
    kind, sat, start, duration, *beyond = parts
    if kind.lower() not in KINDS or any(beyond):
        raise GlonavError(f"{text!r} is not a fault: expected KIND,SAT,START,DURATION with one of {', '.join(KINDS)}")
    slot = None if sat.lower() in ("", "all") else slot_of(sat)
    label = parse_utc_label(start) if start else None
    return Fault(kind.lower(), slot, label, parse_duration(duration or SEGMENT))


def planted(truth: Truth, faults: Sequence[Fault], leaps: LeapTable) -> tuple[Truth, Truth]:
    """Gives what is true after the lasting changes, which the almanac follows; and what the ephemerides say."""
    for fault in faults:
        if fault.kind in _LASTING:
            truth = _with_fault(truth, truth, fault, leaps)
    sent = truth
    for fault in faults:
        if fault.kind not in _LASTING:
            sent = _with_fault(sent, truth, fault, leaps)
    return truth, sent


def _with_fault(before: Truth, true: Truth, fault: Fault, leaps: LeapTable) -> Truth:
    rows = _rows_struck(true.epochs, fault)
    slots = true.slots if fault.slot is None else [fault.slot]
    sent = replace(
        before, state=before.state.copy(), acceleration=before.acceleration.copy(), clock=before.clock.copy()
    )
    for slot in slots:
        _EFFECTS[fault.kind](_Strike(sent, true, rows, _column_of(true, slot, fault.kind)))
    if fault.kind == "manoeuvre":
        fill_gaps(sent.state, sent.clock, sent.epochs, leaps.to_count(sent.epochs))
        sent.acceleration = lunisolar_accelerations(sent.state, sent.epochs)

    struck = {(t_b, slot): fault.kind for t_b in true.epochs[rows].tolist() for slot in slots}
    sent.given = {key: records for key, records in before.given.items() if key not in struck}
    if fault.kind not in _LASTING:
        sent.wrong = before.wrong | struck
    return sent


def _rows_struck(epochs: Ints, fault: Fault) -> Ints:
    """Gives the rows of the t_b whose half hour a fault meets."""
    segment_starts = epochs - SEGMENT // 2
    start = int(segment_starts[len(epochs) // 2]) if fault.start is None else fault.start
    end = math.inf if fault.kind in _LASTING else start + fault.duration
    rows = np.flatnonzero((segment_starts + SEGMENT > start) & (segment_starts < end))
    if rows.size == 0:
        raise GlonavError(f"the {fault.kind} fault lies outside the span of the simulation")
    return rows


def _column_of(truth: Truth, slot: int, kind: str) -> int:
    if slot not in truth.slots:
        needed = "an opposite slot" if slot == NO_SLOT else sat_name(slot)
        raise GlonavError(f"the {kind} fault needs {needed}, which the constellation lacks")
    return truth.slots.index(slot)


def _take_over(strike: _Strike, column: int) -> None:
    """Gives the satellite that is struck the true orbit and clock of the one in this column."""
    sent, true, rows, own = strike
    sent.state[rows, own] = true.state[rows, column]
    sent.acceleration[rows, own] = true.acceleration[rows, column]
    sent.clock[rows, own] = true.clock[rows, column]


def _turn(strike: _Strike, angle: float) -> None:
    """Turns the orbit about the Earth's axis."""
    sent, _, rows, own = strike
    for vectors in sent.state[..., :3], sent.state[..., 3:], sent.acceleration:
        vectors[rows, own] = turn(vectors[rows, own].T, angle).T
