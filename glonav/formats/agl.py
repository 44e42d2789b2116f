"""The almanac files of the Information and Analysis Centre, .agl: three lines of numbers for each satellite.

The first line only says when the almanac was received, and is not used.
"""

import re
from datetime import date
from typing import NamedTuple

import numpy as np

from glonav.errors import InputError
from glonav.framing import decoded
from glonav.framing.batch import Batch
from glonav.framing.counts import Counts
from glonav.framing.lines import LineReader
from glonav.records.names import channel_of_h_n
from glonav.records.table import Table
from glonav.time.calendar import DAY

_FIRST_LINE = ("day", "month", "year", "seconds")
# The date is that of Moscow. tau_c and tau_gps are always zero, and so are not used.
_SECOND_LINE = ("slot", "channel", "health", "day", "month", "year", "t_lambda", "tau_c", "tau_gps", "tau_a")
# The three angles are in semicircles.
_THIRD_LINE = ("node_longitude", "delta_i", "perigee", "eccentricity", "delta_t", "period_rate")
_HEALTHY = 1

# The numbers that no record keeps as they are. The rules judge the others.
_RANGES = {"health": (0, 1), "day": (1, 31), "month": (1, 12), "year": (1996, 2115), "t_lambda": (0, DAY)}
_RANGE_OF_OTHERS = -1e6, 1e6
_WHOLE_NUMBERS = ("slot", "channel", "health", "day", "month", "year")

# The start of a second line: five short numbers, a year, and a number with an exponent.
_START_OF_SECOND_LINE = re.compile(rb"(?m)^\W*\d\d?(?:[^\w.]+\d\d?){4}[^\w.]+(?:19|20)\d\d[^\w.]+\d?\.\d+[EeDd]")
_BYTES_SAMPLED = 2048
# A number such as -0.8812094E+00, or a whole one. In Fortran's columns a minus sign may be all that parts two numbers.
_NUMBER = re.compile(r"[+-]?\d{0,9}\.\d+E[+-]\d\d|[+-]?\d{1,5}(?![.\d])")
_SEPARATORS = ' \t,;"'
_UNIX_EPOCH = date(1970, 1, 1)


class _Almanac(NamedTuple):
    """One satellite's lines: the place of the second, its Moscow day counted from 1970, and their numbers by name."""

    place: int
    day: int
    numbers: dict[str, float]


class AglReader(LineReader):
    """Reads each satellite's lines into a row of the kind `decoded.ALMANAC`."""

    name = "agl"
    title = "IAC almanac"
    advice = "each satellite needs three lines, of 4, 10 and 6 numbers"
    splits = False
    has_check_bits = False

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        # The almanac that waits for its third line, and the whole ones that have not been returned yet.
        self._begun: _Almanac | None = None
        self._whole: list[_Almanac] = []

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        sample = data[:_BYTES_SAMPLED].replace(b"\r", b"\n")
        return _START_OF_SECOND_LINE.search(sample) is not None

    def read_line(self, line: str) -> None:
        if not line.strip():
            return
        numbers = _numbers_in(line)
        if self._begun is not None and len(numbers) == len(_THIRD_LINE):
            almanac = self._begun
            self._begun = None
            almanac.numbers.update(_by_name(_THIRD_LINE, numbers))
            self._whole.append(almanac)
            return
        self._lose_unfinished_almanac()
        if len(numbers) == len(_SECOND_LINE):
            named = _by_name(_SECOND_LINE, numbers)
            self._begun = _Almanac(self.position, _day_in(named), named)
        elif len(numbers) != len(_FIRST_LINE):
            raise InputError("damaged line: it is not 4, 10 or 6 numbers in their turn")

    def finish(self) -> None:
        self._lose_unfinished_almanac()

    def _lose_unfinished_almanac(self) -> None:
        """Count as lost an almanac whose third line did not come."""
        if self._begun is not None:
            self.counts.lose("record cut short", [self._begun.place])
        self._begun = None

    def drain(self) -> list[Batch | Table]:
        almanacs = self._whole
        self._whole = []
        if not almanacs:
            return []
        columns = {}
        for name in (*_SECOND_LINE, *_THIRD_LINE):
            columns[name] = np.array([almanac.numbers[name] for almanac in almanacs])
        places = np.array([almanac.place for almanac in almanacs])
        table = decoded.almanacs(
            decoded.places_of(places),
            self.counts,
            slot=columns["slot"],
            channel=channel_of_h_n(columns["channel"]),
            healthy=columns["health"] == _HEALTHY,
            day=np.array([almanac.day for almanac in almanacs]),
            t_lambda=columns["t_lambda"],
            tau_a=columns["tau_a"],
            node_longitude=columns["node_longitude"] * np.pi,
            delta_i=columns["delta_i"] * np.pi,
            perigee=columns["perigee"] * np.pi,
            eccentricity=columns["eccentricity"],
            delta_t=columns["delta_t"],
            period_rate=columns["period_rate"],
        )
        return [table]


def _numbers_in(line: str) -> list[float]:
    """Return the numbers of a line, or none at all if it holds anything but numbers and separators."""
    plain = line.upper().replace("D", "E").replace("\N{MINUS SIGN}", "-")
    rest = _NUMBER.sub("", plain)
    if rest.strip(_SEPARATORS):
        return []
    return [float(text) for text in _NUMBER.findall(plain)]


def _by_name(names: tuple[str, ...], numbers: list[float]) -> dict[str, float]:
    """Return the numbers of a line by name, or raise an `InputError` for one that its field cannot hold."""
    named = dict(zip(names, numbers, strict=True))
    for name, number in named.items():
        low, high = _RANGES.get(name, _RANGE_OF_OTHERS)
        if not low <= number <= high:
            raise InputError(f"damaged line: {number:g} for {name} is not from {low:g} to {high:g}")
        if name in _WHOLE_NUMBERS and not number.is_integer():
            raise InputError(f"damaged line: {number:g} for {name} is not a whole number")
    return named


def _day_in(numbers: dict[str, float]) -> int:
    """Return the date of a second line in days from 1970, or raise a ValueError if there is no such date."""
    day = date(int(numbers["year"]), int(numbers["month"]), int(numbers["day"]))
    return (day - _UNIX_EPOCH).days
