"""What the system promises, and the row that gives a verdict on it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from glonav.time.engine import GLONASS_ACCURACY, GPS_ACCURACY, TAU_C_LIMIT, UTC_ACCURACY

PromiseName = Literal["clock", "stability", "utc", "offset", "gps"]
Verdict = Literal["kept", "broken", "unknown"]
_SEVERITY: dict[Verdict, int] = {"kept": 0, "unknown": 1, "broken": 2}


@dataclass(frozen=True, slots=True, kw_only=True)
class Promise:
    """The verdict on one promise, for one satellite or, where `sat` is None, for the system.

    `promise` is "clock", "stability", "utc", "offset" or "gps". `limit` is what is promised, and `value` what the input
    shows, or None; both are seconds, but for the Allan deviation of "stability". `basis` says how the value was found.
    `verdict` is "kept", "broken" or "unknown". A value within its limit is not kept unless it can prove that.
    """

    promise: PromiseName
    sat: str | None
    limit: float
    value: float | None
    basis: str
    verdict: Verdict


class Terms(NamedTuple):
    """One promise: its name in the output, its limit, and both in words."""

    name: PromiseName
    limit: float
    quantity: str
    limit_text: str

    def row(self, verdict: Verdict, value: float | None, basis: str, sat: str | None = None) -> Promise:
        """Give a verdict on this promise."""
        number = None if value is None else float(value)  # not NumPy's
        return Promise(promise=self.name, sat=sat, limit=self.limit, value=number, basis=basis, verdict=verdict)


CLOCK_ACCURACY = Terms("clock", GLONASS_ACCURACY, "Satellite clock to GLONASS time", "5.6 ns rms")
STABILITY = Terms("stability", 1e-13, "Satellite clock stability over a day", "1e-13")
UTC = Terms("utc", UTC_ACCURACY, "GLONASS time to UTC(SU)", "1 µs")
OFFSET = Terms("offset", TAU_C_LIMIT, "Offset of GLONASS time from UTC(SU)", "1 ms")
GPS = Terms("gps", GPS_ACCURACY, "GLONASS time to GPS time", "30 ns rms")
TERMS = {terms.name: terms for terms in (CLOCK_ACCURACY, STABILITY, UTC, OFFSET, GPS)}


def not_kept(row: Promise, doubt: str) -> Promise:
    """Turn a kept promise into an unknown one, for this reason. Any other verdict stays as it is."""
    if row.verdict != "kept":
        return row
    return replace(row, verdict="unknown", basis=f"{row.basis}; {doubt}")


def worst_of(rows: Iterable[Promise]) -> Promise:
    """Give the row with the worst verdict, and of those the one with the largest value."""
    return max(rows, key=severity_of)


def severity_of(row: Promise) -> tuple[int, float]:
    """Give a key by which a worse row is the greater."""
    return _SEVERITY[row.verdict], row.value or 0
