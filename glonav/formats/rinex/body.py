"""Where the GLONASS records lie in the body of a RINEX navigation file, among those of other systems.

A place is the index of a byte in the text, and every stretch that is searched holds whole lines.
"""

import re
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from glonav.formats.rinex.version import Version

# In bytes. More lines than this are not held back in the hope that they are one record.
_LONGEST_RECORD = 1 << 14
# A line that starts with a GLONASS name. Where it starts no record, one has been damaged.
_GLONASS_LINE = re.compile(rb" *[Rr] ?-?\d")
# The name and the epoch that start an ephemeris: "R05 2024 01 01 12 15 00", or in version 2 " 5 24  1  1 12 15  0.0".
_EPHEMERIS_START = re.compile(rb"(?m)^ *+(?:[Rr] ?\d\d? +\d{4}|\d\d? +\d\d?)(?: +\d\d?){5}")


class Records(NamedTuple):
    """The text of some records with their line ends, and the place at which each starts."""

    texts: list[bytes]
    places: list[int]


class Body:
    """Finds records. `any_start` matches the start of every record, and `glonass_start` of those that are wanted.

    Blanks may stand before either. A record is its first line and all that follow it, up to the next `any_start`.
    Where a file may mix systems, each record starts with one of the `first_characters`.
    """

    def __init__(self, any_start: bytes, glonass_start: bytes, first_characters: bytes = b"") -> None:
        self._starts_a_record = np.zeros(256, np.bool_)
        self._starts_a_record[list(first_characters)] = True
        # Here `*+` is a `*` that gives nothing back, which keeps a search quick.
        start = rb" *+" + any_start
        at_any_start = rb"(?=%b)" % start
        at_glonass_start = rb"(?= *+%b)" % glonass_start
        line = rb".*\n"
        lines_that_start_nothing = rb"(?:(?!%b)%b)*+" % (start, line)
        glonass_record = at_glonass_start + at_any_start + rb"(%b%b)" % (line, lines_that_start_nothing)
        all_the_rest = rb"(?s:.+)"
        self._start = re.compile(start)
        self._lines_that_start_nothing = re.compile(lines_that_start_nothing)
        # Where no GLONASS record starts, the second branch ends the search in one step.
        self._record_or_rest = re.compile(glonass_record + b"|" + all_the_rest)

    def first_start(self, text: bytes, start: int, end: int) -> int:
        """Return the place of the first record of any system, or `end` if there is none."""
        lines = self._lines_that_start_nothing.match(text, start, end)
        assert lines, "the pattern also matches no lines at all"
        return lines.end()

    def last_start(self, text: bytes, start: int, end: int) -> int:
        """Return the place of the last record, which may go on after `end`. It is `end` if none starts near there."""
        earliest = max(start, end - _LONGEST_RECORD)
        line = end
        while line > earliest:
            line = start_of_line(text, line - 1, start)
            if self._start.match(text, line, end):
                return line
        return end

    def count_records(self, text: bytes, start: int, end: int) -> int:
        """Return the number of records of all systems that are indented as the one at `start` is.

        It looks only at the first character of each line. Matching each would add half to the time of a merged file.
        """
        first_line = text[start : text.index(b"\n", start)]
        indent = len(first_line) - len(first_line.lstrip())
        characters = np.frombuffer(text, np.uint8)[start:end]
        line_starts = np.append(0, np.flatnonzero(characters == ord("\n")) + 1)
        first_characters = characters.take(line_starts + indent, mode="clip")
        return int(self._starts_a_record[first_characters].sum())

    def glonass_records(self, text: bytes, start: int, end: int) -> tuple[Records, list[int]]:
        """Return the GLONASS records, and the places of GLONASS lines that lie among the records of other systems."""
        records = Records([], [])
        strays = []
        letters = _LetterFinder(text, start, end)
        place = start
        while place < end:
            run = self._run_of_records(text, place, end)
            if run:
                *places, place = accumulate(map(len, run), initial=place)
                records.texts.extend(run)
                records.places.extend(places)
                continue
            if _GLONASS_LINE.match(text, place, end):
                strays.append(place)
            next_line = text.index(b"\n", place) + 1
            place = start_of_line(text, letters.next_r(next_line), next_line)
        return records, strays

    def _run_of_records(self, text: bytes, start: int, end: int) -> list[bytes]:
        """Return the GLONASS records that follow one another from `start`."""
        found: list[bytes] = self._record_or_rest.findall(text, start, end)
        # Only a record is captured, so a match of all the rest is empty.
        ends_with_the_rest = found[-1] == b""
        if ends_with_the_rest:
            found.pop()
        return found


class _LetterFinder:
    """Finds the next R or r. The lines of other systems have none, and it is far quicker to look for than a record."""

    def __init__(self, text: bytes, start: int, end: int) -> None:
        self._text = text
        self._end = end
        # Each letter's next place is kept, so that one that is rare is not searched for again and again.
        self._places = {letter: self._find(letter, start) for letter in (b"R", b"r")}

    def next_r(self, start: int) -> int:
        """Return the place of the first R or r from `start`, or else the end."""
        for letter, place in self._places.items():
            if place < start:
                self._places[letter] = self._find(letter, start)
        return min(self._places.values())

    def _find(self, letter: bytes, start: int) -> int:
        place = self._text.find(letter, start, self._end)
        if place < 0:
            return self._end
        return place


@cache
def body_of(version: Version) -> Body:
    """Return the finder of the records of this version."""
    if version.has_titles:
        return Body(any_start=rb">", glonass_start=rb"> *\w+ +[Rr]", first_characters=b">")
    if version.is_2:
        slot_and_epoch = rb"\d\d?(?: +\d+){5} +\d"
        return Body(any_start=slot_and_epoch, glonass_start=slot_and_epoch)  # such a file holds one system
    name_and_year = rb"[A-Za-z] ?\d\d? +\d{4} "
    return Body(any_start=name_and_year, glonass_start=rb"[Rr]", first_characters=b"GRECJISgrecjis")


def ephemeris_starts(text: bytes, start: int, end: int) -> list[int]:
    """Return the place of each line that starts a GLONASS ephemeris of any version, for text that has no header."""
    return [match.start() for match in _EPHEMERIS_START.finditer(text, start, end)]


def start_of_line(text: bytes, place: int, earliest: int) -> int:
    """Return where the line that holds `place` starts, but no place before `earliest`."""
    line_end_before = text.rfind(b"\n", earliest, place)
    if line_end_before < 0:
        return earliest
    return line_end_before + 1
