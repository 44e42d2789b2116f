"""The lines of many ephemerides to one grid of numbers.

A line is "usual" if everything in it stands in the standard's columns, and is spelt as most programs spell it:

    R05 2024 01 01 12 15 00-2.441406250000E-04 1.818989403546E-12 1.296000000000E+05
         1.600050000000E+04 2.500000000000E-01 1.862645149231E-09 0.000000000000E+00
    |   |                  |                  |                  |
    the indent, and then four fields. In a first line, the indent holds the name and one blank.
"""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from glonav.errors import InputError
from glonav.formats.rinex.digits import read_usual_fields
from glonav.formats.rinex.epochs import split_epoch
from glonav.formats.rinex.fields import FIELDS_IN_A_LINE
from glonav.formats.rinex.numbers import WIDTH, read_numbers
from glonav.formats.rinex.version import Version
from glonav.types import Bools, Bytes, Floats

# Why some records are rejected, by the number of each among those that are read together.
Problems = dict[int, InputError]

# The satellite's name has been checked before. This only takes it off.
_ANY_NAME = re.compile(r"\s*(?:[A-Z]\s?)?\d\d?", re.IGNORECASE)
_BLANK = ord(" ")


def read_grid(lines: Sequence[bytes], lines_in_a_record: int, version: Version) -> tuple[Floats, Problems]:
    """Return the numbers in the shape (record, line, field), and the first problem of each damaged record.

    The first number of a record is its epoch, as a UTC label.
    Lines with everything in its usual columns are read all at once, and the others one by one.
    """
    indent = version.indent
    is_version_2 = version.is_2
    first_lines = slice(None, None, lines_in_a_record)
    line_width = indent + FIELDS_IN_A_LINE * WIDTH
    text = _padded(lines, line_width)
    numbers, is_usual_field = read_usual_fields(text[:, indent:].reshape(-1, WIDTH))
    numbers = numbers.reshape(-1, FIELDS_IN_A_LINE)
    is_usual_field = is_usual_field.reshape(-1, FIELDS_IN_A_LINE)

    blank_and_epoch = slice(indent - 1, indent + WIDTH)
    numbers[first_lines, 0] = [_usual_epoch(line[blank_and_epoch], is_version_2) for line in lines[first_lines]]
    is_usual_field[first_lines, 0] = ~np.isnan(numbers[first_lines, 0])

    lengths = np.fromiter(map(len, lines), np.int64, len(lines))
    is_usual = is_usual_field.all(axis=1) & _starts_as_usual(text, first_lines, indent) & (lengths <= line_width)
    problems: Problems = {}
    for index in np.flatnonzero(~is_usual).tolist():
        record, line_in_record = divmod(index, lines_in_a_record)
        line = lines[index].decode()
        try:
            if line_in_record == 0:
                numbers[index] = _read_first_line(line, is_version_2)
            else:
                numbers[index] = read_numbers(line, FIELDS_IN_A_LINE, indent)
        except InputError as problem:
            problems.setdefault(record, problem)
    return numbers.reshape(-1, lines_in_a_record, FIELDS_IN_A_LINE), problems


def _padded(lines: Sequence[bytes], width: int) -> Bytes:
    """Return the lines as rows of characters, cut or filled with blanks to one width."""
    text = np.array(lines, f"S{width}").view(np.uint8).reshape(-1, width)
    text |= (text == 0) * np.uint8(_BLANK)  # NumPy has filled them with zeros
    return text


def _starts_as_usual(text: Bytes, first_lines: slice, indent: int) -> Bools:
    """Tell which lines have a blank indent or, for the first of a record, a name that ends in its usual column."""
    is_usual: Bools = text[:, :indent].max(axis=1) == _BLANK  # every visible character has a higher code
    blank_after_name = indent - 1
    end_of_name = blank_after_name - 1
    is_usual[first_lines] = text[first_lines, end_of_name] != _BLANK
    return is_usual


# Satellites share their epochs, so few are different.
@lru_cache(maxsize=1024)
def _usual_epoch(text: bytes, is_version_2: bool) -> float:
    """Return the UTC label of a text that is a blank and an epoch, or else NaN."""
    if not text.startswith(b" "):
        return np.nan
    try:
        epoch, rest = split_epoch(text.decode(), is_version_2)
    except InputError:
        return np.nan
    if rest:
        return np.nan
    return epoch


def _read_first_line(line: str, is_version_2: bool) -> list[float]:
    without_name = _ANY_NAME.sub("", line, count=1)
    epoch, rest = split_epoch(without_name, is_version_2)
    return [epoch, *read_numbers(rest, FIELDS_IN_A_LINE - 1, indent=0)]
