"""Writes the header of a RINEX navigation file."""

from datetime import UTC, datetime

import numpy as np

from glonav.formats.rinex.fields import CORRECTIONS
from glonav.formats.rinex.numbers import writable
from glonav.formats.rinex.version import Version
from glonav.formats.written import Written, leave_out
from glonav.records.table import Row
from glonav.time.calendar import DAY, GPS_EPOCH, MOSCOW, WEEK, to_datetime
from glonav.time.leaps import LeapTable
from glonav.version import __version__


def opening_lines(version: Version) -> list[str]:
    """Return the lines that name the version, the type of file, the program and the time of writing."""
    file_type = "G: GLONASS NAV DATA" if version.is_2 else "N: GNSS NAV DATA    R: GLONASS"
    program = f"glonav {__version__}"
    return [
        _line(f"{version.number:9.2f}{'':11}{file_type}", "RINEX VERSION / TYPE"),
        _line(f"{program:<40}{datetime.now(UTC):%Y%m%d %H%M%S} UTC", "PGM / RUN BY / DATE"),
    ]


def correction_lines(time: Row, version: Version, written: Written) -> list[str]:
    """Return the lines that hold one record of time parameters in version 2 or 3."""
    if version.is_2:
        return _version_2_correction_lines(time, written)
    lines = []
    for name, word in CORRECTIONS.items():
        if not np.isnan(time[word]):
            offset = float(writable(-time[word]))
            # The rate, and the seconds and the week that it would count from, are zero.
            lines.append(_line(f"{name} {offset:17.10E}{0:16.9E} {0:6} {0:4}", "TIME SYSTEM CORR"))
    return lines


def leap_seconds_line(leaps: LeapTable, first: int, horizon: float, version: Version) -> str:
    """Return the line with GPS - UTC at the UTC label `first`.

    From version 3 it also names a leap second: the next, if that comes by `horizon`, or else the last.
    """
    text = f"{leaps.gps_utc(first):6}"
    coming = [epoch for epoch in leaps.steps if first < epoch <= horizon]
    past = [epoch for epoch in leaps.steps if epoch <= first]
    leap = coming[0] if coming else past[-1]
    if not version.is_2 and leap > GPS_EPOCH:
        # It is named by the day that it ends, where Sunday is day 1.
        week, seconds = divmod(leap - DAY - GPS_EPOCH, WEEK)
        day = seconds // DAY + 1
        text += f"{leaps.gps_utc(leap):6}{week:6}{day:6}"
    return _line(text, "LEAP SECONDS")


def closing_line() -> str:
    """Return the last line of a header."""
    return _line("", "END OF HEADER")


def _version_2_correction_lines(time: Row, written: Written) -> list[str]:
    if not np.isnan(time.tau_gps):
        leave_out(written, "values of tau_gps, which RINEX 2.11 cannot hold", 1)
    if np.isnan(time.tau_c):
        return []
    date = to_datetime(time.epoch + MOSCOW)
    offset = f"{float(writable(-time.tau_c)):19.12E}".replace("E", "D")
    return [_line(f"{date.year:6}{date.month:6}{date.day:6}   {offset}", "CORR TO SYSTEM TIME")]


def _line(text: str, label: str) -> str:
    return f"{text:<60}{label}\n"
