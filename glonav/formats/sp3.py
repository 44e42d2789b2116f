"""SP3-c and SP3-d: precise orbits and clocks."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime

import numpy as np

from glonav.errors import InputError
from glonav.records.columns import Column, Kind, optional_number
from glonav.records.table import Table
from glonav.records.words import POSITION
from glonav.time.calendar import DAY, GPS_EPOCH, WEEK, to_label
from glonav.time.leaps import TAI_MINUS_GPS, LeapTable
from glonav.types import Floats

NO_CLOCK = 999999.999999
# What takes each time system's reading to GPS time. A file that names none is in GPS time.
_TO_GPS = {"GPS": 0, "GAL": 0, "QZS": 0, "IRN": 0, "ccc": 0, "BDT": 14, "TAI": -TAI_MINUS_GPS}
# In SP3 and RINEX, GLO is UTC(SU) without Moscow's three hours.
_IN_UTC = ("UTC", "GLO")
_FIRST_LINE = re.compile(r"#[a-d][PV]\d{4} ")
_SATELLITES_IN_A_LINE, _SATELLITE_LINES, _MJD_OF_1970 = 17, 5, 40587
_FIELDS = [slice(start, start + 14) for start in range(4, 60, 14)]

PRECISE = Kind(
    "precise states",
    (
        Column("slot", np.int64, "", "the satellite"),
        Column("time", np.float64, "s", "GPS time, counted from 1970"),
        *(Column(axis, np.float64, "m", "the position of the centre of mass") for axis in POSITION),
        optional_number("clock", "s", "the satellite's clock - the time of the product"),
    ),
)


def read_sp3(lines: Iterable[str], leaps: LeapTable) -> Table:
    """The GLONASS rows, as a table of the kind `PRECISE`."""
    rows, system, time, begun = [], None, None, False
    for number, line in enumerate(lines, 1):
        if line.strip() and not (begun := begun or bool(_FIRST_LINE.match(line))):
            raise InputError(f"line {number}: this is no SP3 file, which starts with #cP or #dP and a date")
        try:
            if line.startswith("%c") and system is None:
                system = line[9:12]
            elif line.startswith("* "):
                *whole, seconds = line[1:].split()
                year, month, day, hour, minute = map(int, whole)
                time = to_label(datetime(year, month, day, hour, minute, tzinfo=UTC)) + float(seconds)
            elif line.startswith("PR"):
                if time is None or len(line.rstrip()) < _FIELDS[2].stop or 46 < len(line.rstrip()) < _FIELDS[3].stop:
                    raise ValueError("it is cut short, or has no epoch before it")
                rows.append((int(line[2:4]), time, *(float(line[field].strip() or NO_CLOCK) for field in _FIELDS)))
        except ValueError as problem:
            raise InputError(f"line {number}: damaged SP3 line: {problem}") from None
    if not rows:
        raise InputError("it holds no GLONASS satellite" if begun else "the file is empty")
    slots, times, x, y, z, clock = np.array(rows).T
    if system in _IN_UTC:
        times = leaps.to_count(times.astype(np.int64)) + times % 1
    elif system in _TO_GPS:
        times = times + _TO_GPS[system]
    else:
        raise InputError(
            f"its time system, {system!r}, is none of {', '.join([*_TO_GPS, *_IN_UTC]).replace('ccc, ', '')}"
        )
    table = Table(PRECISE, len(rows), slot=slots.astype(np.int64), time=times, x=x * 1000, y=y * 1000, z=z * 1000)
    table["clock"] = np.where(np.abs(clock) < 9e5, clock * 1e-6, np.nan)
    return table.take(((x != 0) | (y != 0) | (z != 0)) & (slots >= 1) & (slots < 64) & np.isfinite(x + y + z + times))


def write_header(sats: Sequence[str], first: str, step: float, epochs: int, comments: Sequence[str]) -> Iterator[str]:
    """The 22 lines of SP3-c, with four comments. `first` is ISO text.

    All times are GPS time: the format allows UTC, but some builds of RTKLIB take that for GPS time.
    """
    seconds = to_label(datetime.fromisoformat(first[:16]).replace(tzinfo=UTC)) + float(first[17:])
    (week, of_week), (day, of_day) = divmod(seconds - GPS_EPOCH, WEEK), divmod(seconds, DAY)
    yield f"#cP{_calendar(first)} {epochs:7} ORBIT PZ-90 BCT GLNV"
    yield f"## {week:4.0f} {of_week:15.8f} {step:14.8f} {day + _MJD_OF_1970:5.0f} {of_day / DAY:15.13f}"
    names = "".join(sats) + "  0" * (_SATELLITES_IN_A_LINE * _SATELLITE_LINES - len(sats))
    width = 3 * _SATELLITES_IN_A_LINE
    for line in range(_SATELLITE_LINES):
        yield f"+  {'' if line else len(sats):3}   {names[line * width :][:width]}"
    yield from ["++       " + "  0" * _SATELLITES_IN_A_LINE] * _SATELLITE_LINES
    for kind, scale in ("R", "GPS"), ("cc", "ccc"):
        yield f"%c {kind:2} cc {scale} ccc" + " cccc" * 4 + " ccccc" * 4
    yield from [f"%f {0:10.7f} {0:12.9f} {0:14.11f} {0:18.15f}"] * 2
    yield from ["%i" + f" {0:4}" * 4 + f" {0:6}" * 4 + f" {0:9}"] * 2
    yield from (f"/* {comment}" for comment in comments)


def write_epoch(time: str, sats: Sequence[str], positions: Floats, clocks: Floats) -> Iterator[str]:
    """In metres and seconds. NaN becomes the format's mark for a missing value."""
    yield f"*  {_calendar(time)}"
    rows = zip(sats, np.nan_to_num(positions / 1000).tolist(), np.nan_to_num(clocks * 1e6, nan=NO_CLOCK), strict=True)
    yield from (f"P{sat}{x:14.6f}{y:14.6f}{z:14.6f}{clock:14.6f}" for sat, (x, y, z), clock in rows)


def _calendar(time: str) -> str:
    return "{:4} {:2} {:2} {:2} {:2} {:11.8f}".format(*map(int, re.split("[-T:]", time[:16])), float(time[17:]))
