"""The tasks `time` and `orbit`: the strings of one ephemeris to a corrected time, or to a position."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from glonav.errors import GlonavError
from glonav.records.words import ACCELERATION, POSITION, VELOCITY
from glonav.regression.conformance.marks import NO_VALUE, WHOLE_ANSWER, Mark, as_number, failed
from glonav.regression.conformance.vectors import Case, Json
from glonav.regression.orbit_bugs import POSITION_LIMIT, VELOCITY_LIMIT, Orbits, orbit_bugs
from glonav.regression.printed import last_digit_of_times
from glonav.regression.time_bugs import TIME_LIMIT, time_bug
from glonav.strings.decoding import decode_string
from glonav.time.calendar import day_of, day_start
from glonav.time.instant import Instant, as_instant, parts
from glonav.time.leaps import leap_table
from glonav.types import Floats

_LIMITS = {"position": POSITION_LIMIT, "velocity": VELOCITY_LIMIT}
# In seconds. A time with fewer decimals than this may be uncorrected, and not just cut short.
_MOST_ROUNDING = 1e-6
# In metres. No known bug puts a satellite farther from its place.
_FARTHEST_EXPLAINED = 1e8


class _Ephemeris(NamedTuple):
    """The `words` of a case's strings, their `t_b` as a UTC label, and the seconds `dt` from that to `at`."""

    words: dict[str, float]
    t_b: int
    dt: float


def mark_times_and_orbits(cases: Sequence[Case], answers: Mapping[str, Json]) -> list[Mark]:
    """Marks each scale or vector of each case. One that the program never gives for its message is not covered."""
    claimed: defaultdict[str, set[str]] = defaultdict(set)
    for case in cases:
        answer = answers.get(case.id, {})
        claimed[case.message].update(name for name in case.right[0] if answer.get(name) is not None)
    marks: list[Mark] = []
    for case in cases:
        marks += _marks(case, answers.get(case.id), claimed[case.message])
    return marks


def _marks(case: Case, answer: Json | None, claimed: set[str]) -> Iterator[Mark]:
    (right,) = case.right
    if answer is None or answer.get("skipped") is True:
        yield from (Mark(case, name, "not covered") for name in right)
        return
    needed = ["position"] if case.task == "orbit" else list(right)
    if all(answer.get(name) is None for name in needed):
        yield failed(case, WHOLE_ANSWER, f"{', '.join(needed)} or skipped", answer)
        return
    for name, expected in right.items():
        if name not in claimed:
            yield Mark(case, name, "not covered")
        elif answer.get(name) is None:
            yield failed(case, name, expected, None, NO_VALUE)
        elif case.task == "time":
            yield _mark_time(case, name, expected, answer[name])
        else:
            yield _mark_vector(case, name, expected, answer[name])


def _mark_time(case: Case, scale: str, expected: str, answer: object) -> Mark:
    if not isinstance(answer, str):
        return failed(case, scale, expected, answer, "a time must be ISO text")
    try:
        miss = float(_instant(answer, scale) - _instant(expected, scale))
    except GlonavError as problem:
        return failed(case, scale, expected, answer, str(problem).replace(repr(answer), "it"))
    if abs(miss) <= TIME_LIMIT:
        return Mark(case, scale, "passed")
    if np.isnan(miss):
        return failed(case, scale, expected, answer, NO_VALUE)
    digit = last_digit_of_times([answer])
    if digit > TIME_LIMIT and abs(miss) < min(digit, _MOST_ROUNDING):
        return failed(case, scale, expected, answer, "it is right as far as its digits go: print 12 decimals")
    ephemeris = _ephemeris_of(case, "satellite")
    return failed(case, scale, expected, answer, time_bug(scale, ephemeris.words, ephemeris.dt, miss, TIME_LIMIT))


def _mark_vector(case: Case, name: str, expected: list[float], answer: object) -> Mark:
    if not isinstance(answer, list) or len(answer) != len(expected):
        return failed(case, name, expected, answer, "it must be a list of x, y and z")
    miss = np.array([as_number(component) for component in answer]) - expected
    if math.hypot(*miss) <= _LIMITS[name]:
        return Mark(case, name, "passed")
    hint = None
    if name == "position" and math.hypot(*miss) < _FARTHEST_EXPLAINED:
        hint = _orbit_bug(case, miss) or f"no known bug fits: it is {math.hypot(*miss):.3g} m off"
    return failed(case, name, expected, answer, hint)


def _orbit_bug(case: Case, miss: Floats) -> str | None:
    ephemeris = _ephemeris_of(case, "utc")
    state = np.array([[ephemeris.words[word]] for word in (*POSITION, *VELOCITY)])
    acceleration = np.array([[ephemeris.words[word]] for word in ACCELERATION])
    gps_utc = leap_table().gps_utc(ephemeris.t_b)
    orbits = Orbits(state, acceleration, *np.array([[ephemeris.t_b], [ephemeris.dt], [gps_utc]]))
    (bug,) = orbit_bugs(orbits, miss[:, np.newaxis])
    return bug


def _instant(text: str, scale: str) -> Instant:
    return as_instant(text, scale, leap_table())


def _ephemeris_of(case: Case, scale: str) -> _Ephemeris:
    """Decodes the strings of a case, whose instant is on this scale."""
    words = {"beta": 0.0, "tau_c_dot": 0.0}  # FDMA sends neither
    for text in case.question["strings"]:
        words |= decode_string(text).fields
    t_b = day_start(day_of(int(words["n4"]), int(words["n_t"]))) + int(words["t_b"])
    count, fraction = parts(_instant(case.question["at"], scale))
    dt = count - (t_b + leap_table().gps_utc(t_b)) + fraction
    return _Ephemeris(words, t_b, float(dt))
