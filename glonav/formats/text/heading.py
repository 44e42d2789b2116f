"""Which token of a dump's lines is the satellite, the channel or the signal: by its heading, or else by its look."""

import re
from itertools import pairwise
from typing import Literal, NamedTuple

from glonav.bits.codec import extract
from glonav.errors import InputError
from glonav.formats.text.line import Line
from glonav.formats.text.tokens import Token, tokens_in
from glonav.framing.batch import NO_CHANNEL, NO_SLOT, Signal
from glonav.layouts.catalogue import FDMA
from glonav.layouts.fdma import STRING_4
from glonav.records.names import HIGHEST_CHANNEL, LAST_SLOT, LOWEST_CHANNEL

Role = Literal["time", "sat", "channel", "bits"]

_HEADINGS: dict[Role, re.Pattern[str]] = {
    "time": re.compile(r"(utc)?(date|time|datetime|timestamp)(utc)?|utc"),
    "sat": re.compile(r"(glo(nass)?)?(sat(ellite)?|slot|sv|prn|glo|nmea)(id|no|nr|num(ber)?|name)?"),
    "channel": re.compile(r"(glo)?(freq(uency)?|frq|fcn)(ch(an(nel)?)?|no|nr|num(ber)?|slot|k)?|k"),
    "bits": re.compile(
        r"(raw|nav)?(hex|bits|string|str|data|payload|message|msg|words?|dwrd|bytes|raw)(hex|data)?"
        r"|[sw]\d+|(string|word|dwrd)\d+"
    ),
}
_UNIT_OR_PUNCTUATION = re.compile(r"\(.*\)|[^a-z0-9]")
_SEPARATORS = "\t;,|"
_SATELLITE_NAME = re.compile(r"(?:R|GLO(?:NASS)?|SLOT|SAT|SV|PRN)[ _:=-]*0*(\d{1,2}):?", re.IGNORECASE | re.ASCII)
_SMALL_NUMBER = re.compile(r"[+\u2212-]?\d{1,3}(?:\.0)?:?", re.ASCII)
_EMPTY_CELLS = ("nan", "na", "none", "null", "-", "?")
_SIGNALS = {"L1": Signal.L1, "L1OF": Signal.L1, "G1": Signal.L1, "L2": Signal.L2, "L2OF": Signal.L2, "G2": Signal.L2}
# NMEA numbers the slots from 65.
_NMEA_OFFSET = 64
_LAST_NMEA = 96
# What receivers write for a satellite that they have not identified yet.
UNKNOWN_SATELLITES = (0, 255)


class Annotations(NamedTuple):
    """The tokens of a line that tell who sent its strings, how and when. Each is None where the line has none.

    `sat_is_certain` says that a heading or a name such as "R05" marks `sat`, which is otherwise a guess.
    `time` stands under a heading such as "time", but is no part of the line's tag.
    """

    sat: Token | None = None
    channel: Token | None = None
    signal: Token | None = None
    sat_is_certain: bool = False
    time: Token | None = None

    @property
    def slot(self) -> int:
        """The satellite's slot, or NO_SLOT if it is unknown."""
        return slot_of_number(number_in(self.sat)) if self.sat else NO_SLOT

    @property
    def channel_number(self) -> int:
        """The frequency channel k, or NO_CHANNEL if it is unknown."""
        if self.channel is None or not is_small_number(self.channel):
            return NO_CHANNEL
        number = number_in(self.channel)
        return number if LOWEST_CHANNEL <= number <= HIGHEST_CHANNEL else NO_CHANNEL

    @property
    def signal_code(self) -> Signal:
        """The band that the line names, if any."""
        return _SIGNALS[self.signal.text.upper()] if self.signal else Signal.UNKNOWN


def is_small_number(token: Token) -> bool:
    """Whether a token is a whole number of up to three digits, such as "-4" or "5.0"."""
    return bool(_SMALL_NUMBER.fullmatch(token.text))


def number_in(token: Token) -> int:
    """Give the number in a satellite's name, such as "R05", or the value of a small number."""
    name = _SATELLITE_NAME.fullmatch(token.text)
    if name:
        return int(name[1])
    return int(token.text.replace("\N{MINUS SIGN}", "-").rstrip(":").removesuffix(".0"))


def slot_of_number(number: int) -> int:
    """Give the slot of a satellite with this number, in GLONASS's or in NMEA's count. Else give NO_SLOT."""
    if 1 <= number <= LAST_SLOT:
        return number
    if _NMEA_OFFSET < number <= _LAST_NMEA:
        return number - _NMEA_OFFSET
    return NO_SLOT


class Columns:
    """What is known of the columns of one dump."""

    def __init__(self) -> None:
        # From a heading: the role of each column, and what parts the columns. Blanks do where there is no separator.
        self._roles: list[Role | None] = []
        self._separator = ""
        # Without a heading: which of the small numbers on a line is the satellite, if any.
        self._sat_index: int | None = 0

    def read_heading(self, text: str) -> bool:
        """Take the roles of the columns from a line if it is a heading, and say whether it is."""
        text = text.strip().lstrip("#/ ")
        separator = _separator_in(text)
        cells = text.split(separator) if separator else text.split()
        roles = [_role_of(cell) for cell in cells]
        known = sum(role not in (None, "time") for role in roles)  # any kind of table may have a time
        if len(cells) < 2 or known == 0:
            return False
        a_third_is_known = 3 * known >= len(cells)
        if not separator and not ("bits" in roles and a_third_is_known):
            return False  # a title that happens to mention a satellite or data
        self._roles = roles
        self._separator = separator
        return True

    def needs_more(self, lines: list[Line]) -> bool:
        """Whether it takes more than these lines to tell which number is the satellite."""
        if self._roles:
            return False
        return any(len(_small_numbers(line)) > 1 and not _satellite_name(line) for line in lines)

    def learn(self, lines: list[Line]) -> str:
        """Find the satellite's column in the first lines of a dump. Give a warning if that fails, and else ""."""
        # CDMA strings name their satellite themselves.
        unnamed = [line for line in lines if line.first_string.length == FDMA.length and not _satellite_name(line)]
        if self._roles:
            senders = {_sender(line) for line in unnamed if _string_number(line) == 4}
            if "sat" not in self._roles and len(senders) > 1:
                return "no heading names the satellite's column: call it sat, slot, sv or prn"
            return ""

        numbers_on_a_line = {len(_small_numbers(line)) for line in unnamed}
        if numbers_on_a_line == {1} and len(unnamed) > 1:
            self._sat_index = None if _counts_the_strings(unnamed) else 0
        elif max(numbers_on_a_line, default=0) > 1:
            self._sat_index = _column_that_agrees_with_string_4(unnamed)
            if self._sat_index is None:
                return "it cannot be told which number on each line is the satellite: add a header such as sat,cn0,hex"
        return ""

    def annotations(self, line: Line) -> Annotations:
        """Pick out a line's satellite, channel and signal. Other text in the satellite's column is an error."""
        signal = _signal_name(line)
        name = _satellite_name(line)
        if not self._roles:
            sat = name or self._satellite_number(line)
            return Annotations(sat, None, signal, sat_is_certain=name is not None)

        cells = self._cells(line)
        sat = cells.get("sat")
        if sat and not is_small_number(sat) and not _SATELLITE_NAME.fullmatch(sat.text):
            raise InputError(f"damaged line: {sat.text[:20]!r} is no GLONASS satellite")
        channel = cells.get("channel")
        if channel and _is_in_brackets(channel, line):
            # A spreadsheet may show -4 as (4). With its brackets the token is no number, and is not used.
            channel = Token(f"({channel.text})", channel.start - 1)
        return Annotations(sat or name, channel, signal, sat_is_certain=True, time=cells.get("time"))

    def _satellite_number(self, line: Line) -> Token | None:
        """Give the small number that is the satellite, on a line of a dump without a heading."""
        if self._sat_index is None:
            return None
        numbers = _small_numbers(line)
        if len(numbers) == 1:
            return numbers[0]
        if self._sat_index < len(numbers):
            return numbers[self._sat_index]
        return None

    def _cells(self, line: Line) -> dict[Role, Token]:
        """Give the first token in each column that has a role, unless it marks an empty cell."""
        separator = self._separator if self._separator in line.text else _separator_in(line.text)
        cells: dict[Role, Token] = {}
        for token in line.others:
            if token.start < line.bits[0].start:
                column = _cells_in(line.text[: token.start], separator)
            else:
                # A string may hold separators itself, so the columns after it are counted from the right.
                column = len(self._roles) - 1 - _cells_in(line.text[token.end :], separator)
            role = self._roles[column] if 0 <= column < len(self._roles) else None
            if role:
                cells.setdefault(role, token)
        return {role: token for role, token in cells.items() if token.text.lower() not in _EMPTY_CELLS}


def _role_of(cell: str) -> Role | None:
    """Give the role of the column with a heading such as "Sat ID" or "hex (85 bits)"."""
    name = _UNIT_OR_PUNCTUATION.sub("", cell.lower())
    for role, pattern in _HEADINGS.items():
        if pattern.fullmatch(name):
            return role
    return None


def _separator_in(text: str) -> str:
    for separator in _SEPARATORS:
        if separator in text:
            return separator
    return ""


def _cells_in(text: str, separator: str) -> int:
    """Count the cells in the text on one side of a token."""
    return text.count(separator) if separator else len(tokens_in(text))


def _is_in_brackets(token: Token, line: Line) -> bool:
    return line.text[token.start - 1 : token.end + 1] == f"({token.text})"


def _signal_name(line: Line) -> Token | None:
    for token in line.others:
        if token.text.upper() in _SIGNALS:
            return token
    return None


def _satellite_name(line: Line) -> Token | None:
    """Give the last token such as "R05" on a line."""
    for token in reversed(line.others):
        if _SATELLITE_NAME.fullmatch(token.text):
            return token
    return None


def _small_numbers(line: Line) -> list[Token]:
    return [token for token in line.others if is_small_number(token)]


def _numbers_in_column(lines: list[Line], index: int) -> list[int]:
    """Give the value of one of the small numbers on each line."""
    return [number_in(_small_numbers(line)[index]) for line in lines]


def _counts_the_strings(lines: list[Line]) -> bool:
    """Whether the lines' only number goes up by one with each next string, as that of a row or a string does."""
    string_numbers = [_string_number(line) for line in lines]
    return _goes_up_by_one(_numbers_in_column(lines, 0)) and _goes_up_by_one(string_numbers)


def _goes_up_by_one(numbers: list[int]) -> bool:
    return all(later == earlier + 1 for earlier, later in pairwise(numbers))


def _column_that_agrees_with_string_4(lines: list[Line]) -> int | None:
    """Give the index of the small number that is the slot in each sound string 4, or None unless just one is."""
    string_numbers = [_string_number(line) for line in lines]
    senders = {}
    for row, line in enumerate(lines):
        if string_numbers[row] == 4 and FDMA.code.passes(line.first_string.value):
            senders[row] = _sender(line)
    if not senders:
        return None

    # Columns that are equal throughout count as one.
    index_of_column = {}
    for index in range(min(len(_small_numbers(line)) for line in lines)):
        column = _numbers_in_column(lines, index)
        agrees = all(slot_of_number(column[row]) == slot for row, slot in senders.items())
        counts_lines = len(set(column)) == len(column)
        counts_strings = column == string_numbers
        if agrees and not counts_lines and not counts_strings:
            index_of_column[tuple(column)] = index
    indices = list(index_of_column.values())
    return indices[0] if len(indices) == 1 else None


def _string_number(line: Line) -> int:
    """Give the number, 1 to 15, of a line's first string, which is FDMA."""
    return int(extract(FDMA.other, line.first_string.value, ("type",))["type"])


def _sender(line: Line) -> int:
    """Give the slot in a line's first string, which is FDMA string 4."""
    return int(extract(STRING_4, line.first_string.value, ("slot",))["slot"])
