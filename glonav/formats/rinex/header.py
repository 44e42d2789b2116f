"""Reads the header of a RINEX navigation file, for what it says about GLONASS time."""

import re
from datetime import UTC, datetime

import numpy as np

from glonav.errors import InputError
from glonav.formats.rinex.bulk import EARLY_START, Bulk
from glonav.formats.rinex.epochs import YEARS
from glonav.formats.rinex.fields import CORRECTIONS
from glonav.formats.rinex.numbers import NUMBER, TOO_LARGE, as_broadcast, to_float
from glonav.formats.rinex.version import Version
from glonav.framing.counts import Counts
from glonav.layouts.catalogue import least_bit
from glonav.records.codes import MessageCode
from glonav.records.kinds import LEAP_SECOND, TIME
from glonav.records.table import Table
from glonav.time.calendar import DAY, GPS_EPOCH, WEEK, day_start, moscow_day, to_label, wrap

_FIRST_LINE = re.compile(r"\s*(?P<version>\d(?:[.,]\d+)?)\s+(?P<type>\S)")
# The type of a file whose first line has nothing between the version and the label.
NO_TYPE = ""
# The other patterns take a line in capitals, with single blanks.
_FORTRAN_EXPONENT = re.compile(r"(?<=\d)D(?=[+-])")
# The rate follows the offset, or is left out. Further digits in its place are those of a damaged number.
_RATE_OR_NO_DIGIT = rf"(?: ?{NUMBER}|(?![\d.]))"
_CORRECTION = re.compile(rf"(?P<name>GLUT|GLGP) ?(?P<offset>{NUMBER}){_RATE_OR_NO_DIGIT}(?P<rest>.*)TIME SYS")
# The week must end where its digits do: "2295.5" and "2E+03" are no weeks.
_SECONDS_AND_WEEK = re.compile(r" (?P<seconds>\d{1,6}) (?P<week>\d{1,4})(?![\d.E])")
# In version 2 the offset is the last number of its line.
_NO_FURTHER_NUMBER = r"(?! ?[\d.+-])"
_VERSION_2_CORRECTION = re.compile(
    rf"(?P<year>\d{{4}}) (?P<month>\d\d?) (?P<day>\d\d?)(?: |(?=[+-]))(?P<offset>{NUMBER}){_NO_FURTHER_NUMBER}"
)
# Three letters such as "GPS" or "BDS", but not those that a program prints for a number that it lacks.
_TIME_SYSTEM = "(?!NAN|INF)[A-Z]{3}"
_LEAP_NUMBERS = re.compile(rf"(?:\d{{1,4}}(?!\d) ?)*(?:{_TIME_SYSTEM})? ?LEAP")
_LEAP_NOTICE = re.compile(r"(?P<before>\d+) (?P<after>\d+) (?P<week>\d+) (?P<day>\d) ?(?:GPS ?)?LEAP")

# A header has 11 digits.
_ROUNDING = 1e-9
_UNKNOWN_WEEK = 9999
# GPS broadcasts its week in 10 bits, so a week of 0 may be written as any multiple of this.
_WEEKS_IN_AN_ERA = 1024
# The broadcast of GPS counts the week of a leap second in 8 bits. A week up to this may be such a count.
_LAST_AMBIGUOUS_WEEK = 256
# A leap second is announced half a year ahead at most.
_LONGEST_NOTICE = 184 * DAY

# The standard has +tau_gps up to this version, and -tau_gps since.
_LAST_WITH_PLUS_TAU_GPS = 3.03
# The standard writes -tau_c. These programs write +tau_c, in the versions from the first to the second given.
_SIGN_AS_BROADCAST = {
    "CONVBIN": (0, 3.02),
    "RTKCONV": (0, 3.02),
    "RTKLIB": (0, 3.02),
    "GNSS-SDR": (0, 2.11),
    "BCEMERGE": (3, 3.03),
}
# The sign of these has been seen in their code or output, and needs no warning.
_SURE_OF_THE_SIGN = ("CONVBIN", "RTKCONV", "RTKLIB", "GNSS-SDR")


def read_first_line(line: str) -> tuple[Version, str]:
    """Return a file's version and the letter of its type, such as "N", or raise `InputError`."""
    match = _FIRST_LINE.match(line)
    if not match:
        raise InputError("damaged header: its first line has no version")
    number = float(match["version"].replace(",", "."))
    if line[match.start("type") :].upper().startswith("RINEX"):
        return Version(number), NO_TYPE
    return Version(number), match["type"].upper()


class Header:
    """The header of one file. It is made from the first line, and `read` takes the others until it has `ended`.

    The epochs of the file's ephemerides go into `bulk`, which dates its `records`.
    """

    def __init__(self, first_line: str, counts: Counts) -> None:
        self.version, self.file_type = read_first_line(first_line)
        self.ended = False
        self.bulk = Bulk()
        self._counts = counts
        self._program = ""
        # tau_c and tau_gps with the signs of the file. Version 2 may give their Moscow day, and 3 a week and seconds.
        self._corrections: dict[str, float] = {}
        self._day: int | None = None
        self._week_and_seconds: tuple[int, int] | None = None
        self._leap_second: Table | None = None

    def read(self, line: str) -> None:
        """Take the next line. It need not be in its columns. One that is damaged raises `InputError`."""
        line = " ".join(line.upper().split())
        if line.endswith("COMMENT"):
            return
        line = _FORTRAN_EXPONENT.sub("E", line)
        if "END OF HEADER" in line:
            self.ended = True
        elif "PGM / RUN" in line:
            self._program = line
        elif line.startswith(tuple(CORRECTIONS)):
            self._read_correction(line)
        elif "CORR TO SYSTEM TIME" in line:
            self._read_version_2_correction(line)
        elif "LEAP SEC" in line:
            self._read_leap_seconds(line)

    def records(self) -> list[Table]:
        """Return the header's leap second and time parameters. A file without GLONASS ephemerides gives none."""
        if not self.bulk:
            return []
        if self.version.number < 2.01:
            self._counts.note(
                "RINEX 2.00 is said to hold gamma and tau_c with the opposite signs to 2.01; they are read as in 2.01"
            )
        records = []
        if self._leap_second:
            time_to_go = self._leap_second["epoch"][0] - self.bulk.start
            if 0 < time_to_go < _LONGEST_NOTICE:
                records.append(self._leap_second)
        self._drop_fillers()
        if self._corrections:
            records.append(self._time_parameters())
        return records

    def _read_correction(self, line: str) -> None:
        """Read a line such as "GLUT -9.7788870335E-09 0.000000000E+00 86400 2295 TIME SYSTEM CORR"."""
        match = _CORRECTION.match(line)
        if not match:
            _require_no_value(line.removeprefix("GLUT").removeprefix("GLGP"))
            return
        self._keep_correction(CORRECTIONS[match["name"]], match["offset"])
        date = _SECONDS_AND_WEEK.match(match["rest"])
        if not date:
            if match["rest"].strip(" 0."):
                self._note_impossible_date()
            return
        week = int(date["week"])
        seconds = int(date["seconds"])
        if week == _UNKNOWN_WEEK or week % _WEEKS_IN_AN_ERA == 0:
            return
        if seconds > WEEK:
            self._note_impossible_date()
            return
        self._week_and_seconds = week, seconds

    def _read_version_2_correction(self, line: str) -> None:
        """Read a line such as "2024 1 1 -9.778887033463E-09 CORR TO SYSTEM TIME"."""
        match = _VERSION_2_CORRECTION.match(line)
        if not match:
            _require_no_value(line)
            return
        self._keep_correction("tau_c", match["offset"])
        try:
            date = datetime(int(match["year"]), int(match["month"]), int(match["day"]), tzinfo=UTC)
        except ValueError:
            date = None
        if date is None or date.year not in YEARS:
            self._note_impossible_date()
            return
        self._day = moscow_day(to_label(date))

    def _keep_correction(self, word: str, number: str) -> None:
        value = to_float(number)
        if abs(value) >= TOO_LARGE:
            raise InputError(f"damaged header: its correction to system time, {number}, is too large for any word")
        if self._corrections.get(word) and value and self._corrections[word] != value:
            self._counts.note(f"a header has several values of {word}, and the last is used")
        if value or word not in self._corrections:
            self._corrections[word] = value

    def _note_impossible_date(self) -> None:
        self._counts.note("the date of a header's correction to system time is impossible, and was passed over")

    def _read_leap_seconds(self, line: str) -> None:
        """Read a line such as "17 18 1929 7 LEAP SECONDS": GPS - UTC before and after the end of a week's day."""
        if not _LEAP_NUMBERS.match(line):
            raise InputError("damaged header: its leap seconds are not whole numbers of up to four digits")
        match = _LEAP_NOTICE.match(line)
        if not match:
            return
        step = int(match["after"]) - int(match["before"])
        week = int(match["week"])
        if abs(step) == 1 and week > _LAST_AMBIGUOUS_WEEK:
            epoch = GPS_EPOCH + week * WEEK + int(match["day"]) * DAY
            self._leap_second = Table(LEAP_SECOND, 1, message=MessageCode.FDMA, epoch=epoch, step=step)

    def _drop_fillers(self) -> None:
        """Drop each zero, since other programs write it for a value that they lack. One that glonav wrote is real."""
        if self._program.startswith("GLONAV"):
            return
        for word, value in list(self._corrections.items()):
            if value == 0:
                del self._corrections[word]
                self._counts.note(f"a {word} of zero in a header is taken for a filler, and is not used")

    def _time_parameters(self) -> Table:
        record = Table(TIME, 1, message=MessageCode.FDMA, epoch=day_start(self._day_of_the_corrections()))
        record["tau_c_dot"] = 0.0 if "tau_c" in self._corrections else np.nan
        for word, value in self._corrections.items():
            sign = self._sign_of_glut() if word == "tau_c" else self._sign_of_glgp()
            record[word] = as_broadcast(np.array([sign * value]), least_bit("FDMA", word), _ROUNDING)
        return record

    def _day_of_the_corrections(self) -> int:
        """Return the Moscow day that the header names, or else that on which the bulk of the records starts."""
        if self._day is not None:
            return self._day
        start = self.bulk.start + EARLY_START
        if self._week_and_seconds is None:
            return moscow_day(start)
        week, seconds = self._week_and_seconds
        named = GPS_EPOCH + week * WEEK + seconds
        if week < _WEEKS_IN_AN_ERA:  # it may be counted in 10 bits
            named = start + wrap(named - start, _WEEKS_IN_AN_ERA * WEEK)
        names_only_the_week = seconds == 0 and named <= start < named + WEEK
        return moscow_day(start if names_only_the_week else named)

    def _sign_of_glut(self) -> int:
        """Return the factor that makes tau_c of the header's number, and warn where writers disagree on it."""
        sign = -1
        for program, (first, last) in _SIGN_AS_BROADCAST.items():
            if self._program.startswith(program) and first <= self.version.number <= last:
                sign = 1
        if 3 <= self.version.number < 3.04 and not self._program.startswith(_SURE_OF_THE_SIGN):
            self._counts.note(f"writers of RINEX 3.00 to 3.03 disagree on the sign of GLUT; read as {sign:+} x tau_c")
        return sign

    def _sign_of_glgp(self) -> int:
        return 1 if self.version.number <= _LAST_WITH_PLUS_TAU_GPS else -1


def _require_no_value(line: str) -> None:
    """A correction that cannot be read may be left blank. Anything else in it raises `InputError`."""
    if re.search(r"\d|NAN|INF", line):
        raise InputError("damaged header: its correction to system time is no number")
