"""What the header of a RINEX navigation file says about GLONASS time."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime

import numpy as np

from glonav.errors import InputError
from glonav.formats.rinex.numbers import NUMBER, as_broadcast, to_float
from glonav.framing.counts import Counts
from glonav.layouts.catalogue import least_bit
from glonav.records.codes import MessageCode
from glonav.records.kinds import LEAP_SECOND, TIME
from glonav.records.table import Table
from glonav.time.calendar import DAY, GPS_EPOCH, WEEK, day_start, moscow_day, to_label

_ROUNDING = 1e-9
_NUMBER = f"({NUMBER})"
# These write tau_c as it is broadcast, up to the version given. The standard has the opposite sign.
_SIGN_AS_BROADCAST = {"CONVBIN": 3.02, "RTKCONV": 3.02, "RTKLIB": 3.02, "GNSS-SDR": 2.11, "BCEMERGE": 3.03}
_CORRECTION = re.compile(rf"\s*(GLUT|GLGP)\s*{_NUMBER}\s*{_NUMBER}?(?:\s+(\d+)\s+(\d+))?")
_VERSION_2_CORRECTION = re.compile(rf"\s*(\d{{4}})\s+(\d\d?)\s+(\d\d?)\s*{_NUMBER}")
_LEAP = re.compile(r"\s*(\d+)\s+(\d+)\s+(\d{3,4})\s+(\d)\s+(?:GPS\s*)?LEAP")


class Header:
    def __init__(self, line: str) -> None:
        version = re.match(r"\s*(\d(?:[.,]\d+)?)\s+(\S)", line)
        if not version:
            raise InputError("damaged header: its first line has no version")
        self.version, self.file_type = float(version[1].replace(",", ".")), version[2].upper()
        self.ended = self.spent = False
        self._words: dict[str, float] = {}
        self._day: int | None = None
        self._leap: Table | None = None
        self._writer = ""

    def read(self, line: str) -> None:
        line = " ".join(line.upper().split())
        if line.endswith("COMMENT"):
            return
        self.ended = "END OF HEADER" in line
        numbers = re.sub(r"(?<=\d)D(?=[+-])", "E", line)
        if "PGM / RUN" in line:
            self._writer = line
        elif "TIME SYSTEM CORR" in line and (match := _CORRECTION.match(numbers)):
            self._words["tau_c" if match[1] == "GLUT" else "tau_gps"] = to_float(match[2])
            if match[5] and 0 < int(match[5]) < 9999 and int(match[4]) <= WEEK:
                self._day = moscow_day(GPS_EPOCH + int(match[5]) * WEEK + int(match[4]))
        elif "CORR TO SYSTEM TIME" in line and (match := _VERSION_2_CORRECTION.match(numbers)):
            self._words["tau_c"] = to_float(match[4])
            if 1980 <= int(match[1]) < 2200:
                self._day = moscow_day(to_label(datetime(int(match[1]), int(match[2]), int(match[3]), tzinfo=UTC)))
        elif line.startswith(("GLUT", "GLGP")) or "CORR TO SYSTEM TIME" in line:
            if re.search(r"\d", line):
                raise InputError("damaged header: its correction to system time is no number")
        elif (match := _LEAP.match(line)) and abs(step := int(match[2]) - int(match[1])) == 1 and int(match[3]) > 256:
            epoch = GPS_EPOCH + int(match[3]) * WEEK + int(match[4]) * DAY
            self._leap = Table(LEAP_SECOND, 1, message=MessageCode.FDMA, epoch=epoch, step=step)

    def records(self, first_epoch: int, counts: Counts) -> Iterator[Table]:
        """The header often has no date of its own, and takes the first record's."""
        if self.spent:
            return
        words, leap, self.spent = self._words, self._leap, True
        if leap and 0 < leap["epoch"][0] - first_epoch < 184 * DAY:
            yield leap
        if self.version < 2.01:
            counts.note(
                "RINEX 2.00 is said to hold gamma and tau_c with the opposite signs to 2.01; they are read as in 2.01"
            )
        if not (words := {name: value for name, value in words.items() if abs(value) < 1e30}):
            return
        known = next((last for writer, last in _SIGN_AS_BROADCAST.items() if self._writer.startswith(writer)), 0)
        sign = 1 if self.version <= known and (self.version >= 3 or known < 3.03) else -1
        if 3 <= self.version < 3.04 and known in (0, 3.03) and any(words.values()):
            counts.note(f"writers of RINEX 3.00 to 3.03 disagree on the sign of GLUT and GLGP; read as {sign:+} x tau")
        values = {
            name: as_broadcast(np.array([sign * v]), least_bit("FDMA", name), _ROUNDING) for name, v in words.items()
        }
        day = moscow_day(first_epoch + 3600) if self._day is None else self._day
        yield Table(
            TIME,
            1,
            message=MessageCode.FDMA,
            epoch=day_start(day),
            tau_c_dot=0.0 if "tau_c" in words else np.nan,
            **values,
        )
