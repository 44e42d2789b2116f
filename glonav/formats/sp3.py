"""SP3-c and SP3-d: precise orbits and clocks, in kilometres and microseconds."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from string import whitespace
from typing import NamedTuple

import numpy as np

from glonav.errors import InputError
from glonav.formats.fields import integer_within, number_within
from glonav.framing.lines import PADDING
from glonav.records.columns import Column, Kind, optional_number
from glonav.records.names import LAST_SLOT, sat_name
from glonav.records.table import Table
from glonav.records.words import POSITION
from glonav.time.calendar import DAY, GPS_EPOCH, WEEK, to_label
from glonav.time.leaps import TAI_MINUS_GPS, LeapTable
from glonav.types import Floats

PRECISE = Kind(
    "precise states",
    (
        Column("slot", np.int64, "", "the satellite"),
        Column("time", np.float64, "s", "GPS time, counted from 1970"),
        *(Column(axis, np.float64, "m", "the position of the centre of mass") for axis in POSITION),
        optional_number("clock", "s", "the satellite's clock - the time of the product"),
        Column("is_predicted", np.bool_, "", "whether the file flags the clock as a prediction", not_known=False),
        Column(
            "is_broadcast", np.bool_, "", "whether the file says that it was made from the broadcast", not_known=False
        ),
        Column("file", np.int64, "", "the number of its file, where several are read", not_known=0),
    ),
)

_KILOMETRE = 1000
_MICROSECOND = 1e-6
_MICROSECONDS_IN_A_SECOND = 1e6
# The format's marks for a value that is bad or absent. Writers differ in the nines, so any clock near them counts.
_NO_COORDINATE = 0.0
_NO_CLOCK = 999999.999999
_SMALLEST_NO_CLOCK = 900_000

# The seconds that take a reading of each time system to GPS time.
_TO_GPS = {"GPS": 0, "GAL": 0, "QZS": 0, "IRN": 0, "BDT": 14, "TAI": -TAI_MINUS_GPS}
# In SP3 and RINEX, GLO is UTC(SU) without Moscow's three hours.
_IN_UTC = ("UTC", "GLO")
# A file with this filler for its time system is in GPS time.
_NO_TIME_SYSTEM = "ccc"

_FIRST_LINE = re.compile(r"#[a-d][PV]\d{4} ")
_OTHER_POSITIONS = ("PG", "PE", "PC", "PJ", "PI", "PS", "PL", "P ")  # old files give GPS no letter
# How the lines start that hold no epoch and no GLONASS position: the header, comments, other systems and other data.
_LINES_PASSED_OVER = ("#", "+", "%", "/*", *_OTHER_POSITIONS, "V", "EP", "EV")
# The columns of the first line, and what they hold in a file that was made from the broadcast.
_ORBIT_TYPE = slice(52, 55)
_BROADCAST = "BCT"
# The columns of the first line that starts with %c.
_TIME_SYSTEM = slice(9, 12)
# The columns of a line that starts with P.
_SLOT = slice(2, 4)
_COORDINATES = {"x": slice(4, 18), "y": slice(18, 32), "z": slice(32, 46)}
_CLOCK = slice(46, 60)
_CLOCK_FLAG = slice(75, 76)
# Fourteen columns with six decimals hold no larger number.
_LARGEST_NUMBER = 9999999.999999
# From the start of GPS time to the end of the GLONASS calendar.
_YEARS = 1980, 2119
# In km from the Earth's centre. GLONASS flies at 25,500 km, and a geosynchronous satellite at 42,200 km.
_RADII = 20_000, 50_000

_SATELLITES_IN_A_LINE = 17
_SATELLITE_LINES = 5
_MJD_OF_1970 = 40587
# The lines of the header that follow the satellites. We state no accuracy, and all but "R" and "GPS" is filler.
_FIXED_LINES = (
    *["++         0  0  0  0  0  0  0  0  0  0  0  0  0  0  0  0  0"] * _SATELLITE_LINES,
    "%c R  cc GPS ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc",
    "%c cc cc ccc ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc",
    "%f  0.0000000  0.000000000  0.00000000000  0.000000000000000",
    "%f  0.0000000  0.000000000  0.00000000000  0.000000000000000",
    "%i    0    0    0    0      0      0      0      0         0",
    "%i    0    0    0    0      0      0      0      0         0",
)


class _State(NamedTuple):
    """One satellite at one epoch, in the file's own units. `reading` counts seconds from 1970 in its time system."""

    slot: int
    reading: float
    x: float
    y: float
    z: float
    clock: float
    is_predicted: bool


def read_sp3(lines: Iterable[str], leaps: LeapTable) -> Table:
    """Return the GLONASS states of an SP3 file as a table of the kind `PRECISE`, or raise an `InputError`.

    A state whose position is marked as absent is left out.
    """
    numbered_lines = enumerate(lines, 1)
    first_line = _take_first_line(numbered_lines)
    states, time_system = _read_lines(numbered_lines)
    if not states:
        raise InputError("it holds no GLONASS satellite with a position")
    slots, readings, x, y, z, clocks, is_predicted = np.array(states).T
    return Table(
        PRECISE,
        len(states),
        slot=slots.astype(np.int64),
        time=_gps_times(readings, time_system, leaps),
        x=x * _KILOMETRE,
        y=y * _KILOMETRE,
        z=z * _KILOMETRE,
        clock=np.where(np.abs(clocks) < _SMALLEST_NO_CLOCK, clocks * _MICROSECOND, np.nan),
        is_predicted=is_predicted,
        is_broadcast=first_line[_ORBIT_TYPE] == _BROADCAST,
    )


def _read_lines(numbered_lines: Iterator[tuple[int, str]]) -> tuple[list[_State], str | None]:
    """Return the GLONASS states that have a position, and the name of the time system if a line gives it."""
    states = []
    time_system = None
    epoch = None
    slots_of_epoch: set[int] = set()
    for number, line in numbered_lines:
        try:
            if line.startswith("%c") and time_system is None:
                time_system = line[_TIME_SYSTEM]
            elif line.startswith("* "):
                epoch = _read_epoch(line)
                slots_of_epoch.clear()
            elif line.startswith("PR"):
                state = _read_state(line, epoch)
                if state is not None:
                    _require_first_of_its_epoch(state.slot, slots_of_epoch)
                    states.append(state)
                    slots_of_epoch.add(state.slot)
            elif line.startswith("EOF"):
                epoch = None
            elif epoch is not None:
                _require_known_start(line)
        except ValueError as problem:
            cause = str(problem).removeprefix("damaged line: ")
            raise InputError(f"line {number}: damaged SP3 line: {cause}") from None
    return states, time_system


def _require_first_of_its_epoch(slot: int, earlier_slots: set[int]) -> None:
    """Where the line of an epoch has been lost, its states would pass for those of the epoch before."""
    if slot in earlier_slots:
        raise ValueError(f"{sat_name(slot)} stands twice in one epoch")


def _require_known_start(line: str) -> None:
    """A line among the epochs that starts in no known way may be a damaged epoch or position."""
    is_blank = not line.strip(PADDING + whitespace)
    if not is_blank and not line.startswith(_LINES_PASSED_OVER):
        raise ValueError(f"no line of SP3 starts with {line[:2]!r}")


def _take_first_line(numbered_lines: Iterator[tuple[int, str]]) -> str:
    """Take and return the first line that is not blank, or raise an `InputError` unless it starts an SP3 file."""
    for number, line in numbered_lines:
        if _FIRST_LINE.match(line):
            return line
        if line.strip():
            raise InputError(f"line {number}: this is no SP3 file, which starts with #cP or #dP and a date")
    raise InputError("the file is empty")


def _read_epoch(line: str) -> float:
    """Return the time of a line such as "*  2024  1  1 12 20  0.00000000", in seconds from 1970."""
    match line.split():
        case [_, year, month, day, hour, minute, seconds]:
            start_of_minute = datetime(
                integer_within(year, "the year", *_YEARS),
                integer_within(month, "the month", 1, 12),
                integer_within(day, "the day", 1, 31),
                integer_within(hour, "the hour", 0, 23),
                integer_within(minute, "the minute", 0, 59),
                tzinfo=UTC,
            )
            return to_label(start_of_minute) + number_within(seconds, "the seconds", 0, 61)
    raise ValueError("an epoch has six numbers, from the year to the seconds")


def _read_state(line: str, epoch: float | None) -> _State | None:
    """Return the state in a line that starts with PR, or None if its position is marked as absent."""
    if epoch is None:
        raise ValueError("it has no epoch before it")
    length = len(line.rstrip())
    has_clock = length >= _CLOCK.stop
    if not has_clock and length != _CLOCK.start:
        raise ValueError("it is cut short")

    slot = integer_within(line[_SLOT], "the satellite", 1, LAST_SLOT)
    x, y, z = (_read_number(line[columns], axis) for axis, columns in _COORDINATES.items())
    clock = _NO_CLOCK
    if line[_CLOCK].strip():
        clock = _read_number(line[_CLOCK], "the clock")

    if x == y == z == _NO_COORDINATE:
        return None
    radius = math.hypot(x, y, z)
    lowest, highest = _RADII
    if not lowest <= radius <= highest:
        raise ValueError(f"no GLONASS satellite is {radius:.0f} km from the Earth's centre")
    return _State(slot, epoch, x, y, z, clock, is_predicted=line[_CLOCK_FLAG] == "P")


def _read_number(field: str, name: str) -> float:
    return number_within(field.strip(), name, -_LARGEST_NUMBER, _LARGEST_NUMBER)


def _gps_times(readings: Floats, time_system: str | None, leaps: LeapTable) -> Floats:
    """Return readings of the file's time system as GPS time. Both count seconds from 1970."""
    if time_system == _NO_TIME_SYSTEM:
        return readings
    if time_system in _TO_GPS:
        return readings + _TO_GPS[time_system]
    if time_system in _IN_UTC:
        whole_seconds, fractions = np.divmod(readings, 1)
        return np.asarray(leaps.to_count(whole_seconds.astype(np.int64)) + fractions)
    known = ", ".join([*_TO_GPS, *_IN_UTC])
    raise InputError(f"its time system, {time_system!r}, is none of {known}")


def write_header(sats: Sequence[str], first: str, step: float, epochs: int, comments: Sequence[str]) -> Iterator[str]:
    """Yield the 22 lines that start an SP3-c file, given four comments. `first` is the first epoch as ISO text.

    All times are GPS time: the format allows UTC, but some builds of RTKLIB take that for GPS time.
    """
    start_of_minute, seconds = _minute_and_seconds(first)
    since_1970 = to_label(start_of_minute) + seconds
    week, seconds_of_week = divmod(since_1970 - GPS_EPOCH, WEEK)
    day, seconds_of_day = divmod(since_1970, DAY)
    mjd = day + _MJD_OF_1970
    yield f"#cP{_calendar_text(first)} {epochs:7} ORBIT PZ-90 BCT GLNV"
    yield f"## {week:4.0f} {seconds_of_week:15.8f} {step:14.8f} {mjd:5.0f} {seconds_of_day / DAY:15.13f}"
    yield from _satellite_lines(sats)
    yield from _FIXED_LINES
    for comment in comments:
        yield f"/* {comment}"


def write_epoch(time: str, sats: Sequence[str], positions: Floats, clocks: Floats) -> Iterator[str]:
    """Yield the lines of one epoch, from its ISO text, positions in metres and clocks in seconds.

    NaN becomes the format's mark for an absent value.
    """
    yield f"*  {_calendar_text(time)}"
    kilometres = np.nan_to_num(positions / _KILOMETRE, nan=_NO_COORDINATE)
    microseconds = np.nan_to_num(clocks * _MICROSECONDS_IN_A_SECOND, nan=_NO_CLOCK)
    for sat, (x, y, z), clock in zip(sats, kilometres.tolist(), microseconds.tolist(), strict=True):
        yield f"P{sat}{x:14.6f}{y:14.6f}{z:14.6f}{clock:14.6f}"


def _satellite_lines(sats: Sequence[str]) -> Iterator[str]:
    """Yield the lines of the header that list the satellites. The first has their number, and zeros fill the rest."""
    for line in range(_SATELLITE_LINES):
        start = line * _SATELLITES_IN_A_LINE
        names = sats[start : start + _SATELLITES_IN_A_LINE]
        filler = "  0" * (_SATELLITES_IN_A_LINE - len(names))
        count = len(sats) if line == 0 else ""
        yield f"+  {count:3}   {''.join(names)}{filler}"


def _minute_and_seconds(time: str) -> tuple[datetime, float]:
    """Split ISO text such as "2024-01-01T12:20:18.5" into the start of its minute and its seconds."""
    minute, _, seconds = time.rpartition(":")
    return datetime.fromisoformat(minute).replace(tzinfo=UTC), float(seconds)


def _calendar_text(time: str) -> str:
    """Return ISO text as SP3 writes a time, such as "2024  1  1 12 20 18.50000000"."""
    start, seconds = _minute_and_seconds(time)
    return f"{start.year:4} {start.month:2} {start.day:2} {start.hour:2} {start.minute:2} {seconds:11.8f}"
