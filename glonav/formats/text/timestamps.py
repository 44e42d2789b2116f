"""The time tag of a line of a text dump, in the usual spellings."""

import re
from datetime import date
from functools import cache
from typing import NamedTuple

from glonav.errors import InputError
from glonav.framing.batch import NO_TIME
from glonav.time.calendar import DAY, HOUR, MOSCOW
from glonav.time.leaps import MONTHS
from glonav.time.parsing import zone_seconds

# A logger that has no time yet starts in 1970, and the GLONASS calendar ends with 2119.
FIRST_YEAR = 1970
LAST_YEAR = 2119
# What stands in a line where its tag was.
TAG_MARK = "@"

_MONTH_NAME = rf"(?:{'|'.join(MONTHS)})[a-z]{{0,6}}\.?"
_DATE = "|".join(
    [
        rf"\d{{4}}[-/.](?:\d\d?|{_MONTH_NAME})[-/.]\d\d?",  # 2023-09-19
        r"\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)",  # 19.09.2023 or 9/19/23
        rf"\d\d?[-/. ]{_MONTH_NAME}[-/, ]+(?:\d{{4}}|\d\d)",  # 19 Sep 2023
        rf"{_MONTH_NAME} \d\d?,? \d{{4}}",  # Sep 19, 2023
    ]
)
_ZONE = r"(?: ?(?P<zone>Z|UTC|GMT|MSK|[+-]\d\d:?\d\d|\+\d\d)(?![0-9a-z]))?"
# The first spelling that is found anywhere in a line is its tag.
_SPELLINGS = (
    # 2023-09-19T14:44:30Z, 9/19/23 2:44 PM or 14:44:30.250
    rf"(?<![\w:.-])(?:(?P<date>{_DATE})(?:T|_|[\s,;\"']{{1,6}}))?"
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.\d+|,\d{3,9}(?!\w))?)?"
    rf"(?: ?(?P<half>[AP]M)\b)?{_ZONE}(?![\w:])",
    # 20230919T144430
    r"(?<![\w.])(?P<date>(?:19|20)\d{6})[T_ -]?"
    rf"(?P<hour>[012]\d)(?P<minute>\d\d)(?P<second>\d\d)(?:\.\d+)?{_ZONE}(?!\w)",
    # 2023 09 19 14 44 30
    r"(?<![\w.])(?P<date>(?:19|20)\d\d \d\d? \d\d?) +"
    rf"(?P<hour>\d\d?) +(?P<minute>\d\d?) +(?P<second>\d\d?)(?:\.\d+)?{_ZONE}(?!\w)",
    # A date alone.
    rf"(?<![\w:.-])(?P<date>{_DATE})(?![\w:-])",
    # Unix time, in seconds or milliseconds.
    r"(?<![\w.])(?P<unix>[12]\d{9})(?:\d{3}|\.\d+)?(?=[\s,;\"'|])",
)
# The shape of a date or a time of day, whatever the size of its numbers.
_LIKE_A_TAG = re.compile(r"\d{4}-[^-]*-+[^-]|-\d\d-\d\dT|(?:^|T)[^:]+:[^:]+:[^:]+$")
_UNIX_EPOCH = date(1970, 1, 1)
_LARGEST_ZONE = 14 * HOUR


class Tag(NamedTuple):
    """A line's time tag, and where it stands in the line.

    `clock` tells frames apart, so it needs seconds, but no date. `utc` dates the string, so it needs a date that reads
    only one way. `doubt` is a warning that says why a date was not used.
    """

    clock: int = NO_TIME
    utc: int = NO_TIME
    doubt: str = ""
    span: tuple[int, int] = (0, 0)

    @property
    def is_present(self) -> bool:
        return self.span != (0, 0)


def split_tag(line: str) -> tuple[Tag, str]:
    """Give the line's time tag, and the line with a mark and blanks in its place. An impossible tag is an error."""
    for pattern in _patterns():
        match = pattern.search(line)
        if match:
            blanks = TAG_MARK.ljust(len(match[0]))
            return _tag_of(match), line[: match.start()] + blanks + line[match.end() :]
    return Tag(), line


def looks_like_a_tag(text: str) -> bool:
    """Whether a token that is in none of the known spellings was still meant as a date or a time."""
    return bool(_LIKE_A_TAG.search(text)) and any(map(str.isdigit, text))


@cache
def _patterns() -> list[re.Pattern[str]]:
    """Compile the spellings when they are first needed, which keeps start-up short."""
    return [re.compile(spelling, re.IGNORECASE | re.ASCII) for spelling in _SPELLINGS]


def _tag_of(match: re.Match[str]) -> Tag:
    parts = match.groupdict()
    if parts.get("unix"):
        unix_time = int(parts["unix"])
        return Tag(unix_time, unix_time, span=match.span())

    has_time = bool(parts.get("hour"))
    seconds = _seconds_since_midnight(match) if has_time else 0
    utc = NO_TIME
    doubt = ""
    if parts["date"]:
        day = _date(parts["date"])
        if day is None:
            doubt = f"the date {parts['date']} reads two ways, so only the time of day of the tags is used"
        else:
            seconds += (day - _UNIX_EPOCH).days * DAY
            if not FIRST_YEAR <= day.year <= LAST_YEAR:
                doubt = f"the date {parts['date']} is not from {FIRST_YEAR} to {LAST_YEAR}, so it dates nothing"
            elif has_time:
                utc = seconds
    clock = seconds if parts.get("second") else NO_TIME
    return Tag(clock, utc, doubt, match.span())


def _seconds_since_midnight(match: re.Match[str]) -> int:
    """Give a tag's time of day, less the offset of its zone. That can be negative, or more than a day."""
    parts = match.groupdict()
    hour = int(parts["hour"])
    minute = int(parts["minute"])
    second = int(parts["second"] or 0)
    half = (parts.get("half") or "").upper()  # "AM", "PM" or nothing
    zone_offset = _zone_offset(parts["zone"] or "Z")

    # Some clocks call the first hour of the day 24. Second 60 is a leap second.
    last_hour = 12 if half == "AM" else 24
    if hour > last_hour or minute > 59 or second > 60 or zone_offset is None:
        raise InputError(f"impossible time tag: {match[0][:80]}")
    if half == "AM":
        hour = hour % 12
    elif half == "PM":
        hour = hour % 12 + 12
    return hour * HOUR + minute * 60 + second - zone_offset


def _zone_offset(zone: str) -> int | None:
    """Give the seconds by which a zone such as "MSK" or "+03:00" is ahead of UTC, or None if there is no such zone."""
    if zone.upper() == "MSK":
        return MOSCOW
    if zone.isalpha():
        return 0
    minute_digits = zone.replace(":", "")[len("+hh") :]
    minutes = int(minute_digits or 0)
    if minutes > 59:
        return None
    offset = zone_seconds(zone)
    return offset if abs(offset) <= _LARGEST_ZONE else None


def _date(text: str) -> date | None:
    """Read a date in any of the spellings. Give None if it reads two ways, as 03/02/2024 does."""
    ordered = _year_month_day(text)
    if ordered is None:
        return None
    year_text, month_text, day_text = ordered
    year = int(year_text)
    if len(year_text) == 2:
        year += 1900 if year >= 80 else 2000
    month = MONTHS.index(month_text[:3]) + 1 if month_text.isalpha() else int(month_text)
    try:
        return date(year, month, int(day_text))
    except ValueError:
        raise InputError(f"impossible time tag: {text}") from None


def _year_month_day(text: str) -> tuple[str, str, str] | None:
    """Give the three parts of a date in that order, or None if their order cannot be told."""
    if text.isdigit():
        return text[:4], text[4:6], text[6:]
    first, second, third = re.findall(r"\d+|[a-z]+", text.lower())
    if first.isalpha():  # Sep 19, 2023
        return third, first, second
    if len(first) == 4:  # 2023-09-19
        return first, second, third
    if second.isalpha():  # 19 Sep 2023
        return third, second, first
    if len(third) == 2 and "-" in text:  # 23-09-19 may also start with the year
        return None
    if int(second) > 12:  # 9/19/2023
        return third, first, second
    if int(first) > 12 or int(first) == int(second) or "." in text:  # with dots the day always comes first
        return third, second, first
    return None
