"""The reader of a second transcription of the bit tables, which the tests compare with those of the package.

The tables are in the transcription_*.py files beside this one. They keep the names, units and columns of their sources.
These files import nothing of glonav. When a table changes, type the change from its source, never from glonav/layouts.
"""

import math
from typing import NamedTuple

from bitstring import Bits

SECONDS_A_DAY = 24 * 3600
RADIANS_AN_ARCSECOND = math.radians(1 / 3600)
# For each unit of the sources: the unit that glonav gives, and how many of those make one. Counts of time stay counts.
IN_SI = {
    "": ("", 1),
    "s": ("s", 1),
    "min": ("min", 1),
    "h": ("h", 1),
    "6_h": ("6 h", 1),
    "day": ("day", 1),
    "s/orbit^2": ("s/rev^2", 1),
    "sfu": ("sfu", 1),
    "nT": ("nT", 1),
    "1/s": ("1/s", 1),
    "s/s": ("s/s", 1),
    "m": ("m", 1),
    "km": ("m", 1e3),
    "km/s": ("m/s", 1e3),
    "km/s^2": ("m/s^2", 1e3),
    "km/s^3": ("m/s^3", 1e3),
    "km/s^4": ("m/s^4", 1e3),
    "km/s^5": ("m/s^5", 1e3),
    "km/s^6": ("m/s^6", 1e3),
    "semicircle": ("rad", math.pi),
    "semicircle/s": ("rad/s", math.pi),
    "semicircle/s^2": ("rad/s^2", math.pi),
    "arcsec": ("rad", RADIANS_AN_ARCSECOND),
    "arcsec/day": ("rad/s", RADIANS_AN_ARCSECOND / SECONDS_A_DAY),
    "arcsec/day^2": ("rad/s^2", RADIANS_AN_ARCSECOND / SECONDS_A_DAY / SECONDS_A_DAY),
    "s/day": ("s/s", 1 / SECONDS_A_DAY),
    "s/day^2": ("s/s^2", 1 / SECONDS_A_DAY / SECONDS_A_DAY),
}


class Row(NamedTuple):
    """One word. `coding` is "U", "S" (sign-magnitude), "reserved" or "check"; `limits` are in the row's `unit`."""

    name: str
    first: int
    last: int
    width: int
    coding: str
    lsb: float
    unit: str
    limits: tuple[float, float] | None
    fixed: int | None


class Table(NamedTuple):
    """The rows of one kind of string, in any order. `counts_down` says that the first bit sent is numbered `length`."""

    length: int
    rows: list[Row]
    counts_down: bool = False

    def start(self, row: Row) -> int:
        """Give the number of bits that are sent before a row."""
        if self.counts_down:
            return self.length - row.first
        return row.first - 1

    def cut(self, string: Bits, row: Row) -> Bits:
        """Give the bits of a row, out of a whole string."""
        start = self.start(row)
        return string[start : start + row.width]

    def value(self, string: Bits, row: Row) -> float:
        """Give the value of a row, in the row's own unit, out of a whole string."""
        bits = self.cut(string, row)
        if row.coding != "S":
            return bits.uint * row.lsb
        magnitude = float(bits[1:].uint) * row.lsb
        if bits[0]:
            return -magnitude
        return magnitude


def read_rows(text: str, signal: int = 0) -> list[Row]:
    """Give the rows of a table's text. Where it has several columns of bits, `signal` says which to take."""
    rows = []
    for line in text.strip().splitlines():
        name, *bits_by_signal, width, coding, lsb, unit, limits = line.split()
        bits = bits_by_signal[signal]
        if bits == "-":
            continue
        ends = [int(end) for end in bits.split("-")]
        row = Row(
            name=name,
            first=ends[0],
            last=ends[-1],
            width=int(width),
            coding=coding,
            lsb=1 if lsb == "-" else _number(lsb),
            unit="" if unit == "-" else unit,
            limits=_limits(limits),
            fixed=int(limits[1:], 2) if limits.startswith("=") else None,
        )
        rows.append(row)
    return rows


def _number(text: str) -> float:
    if text.startswith("2^"):
        return math.ldexp(1, int(text[2:]))
    if text.isdigit():
        return int(text)
    return float(text)


def _limits(text: str) -> tuple[float, float] | None:
    if text.startswith("±"):
        return -_number(text[1:]), _number(text[1:])
    if ".." in text:
        low, high = text.split("..")
        return _number(low), _number(high)
    return None
