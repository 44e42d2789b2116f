"""The rows of another decoder's table, as cells of text by name. It is CSV or JSON, with words under our names."""

import json
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from glonav.errors import InputError
from glonav.formats.csv_rows import Header, is_empty_row
from glonav.formats.typed_rows import is_blank_or_comment
from glonav.records.kinds import COMPONENTS, KINDS

# The names that a table may use.
KNOWN_NAMES = frozenset(("schema", "kind", "slot", *(name for kind in KINDS for name in kind.flat_keys)))

_TIME_NAMES = frozenset(("epoch", "t_b"))
# A dump of raw strings may have a channel too, so that does not make a table of words.
_WORD_NAMES = frozenset(word for kind in KINDS for word in kind.words) - {"channel"}
# The header may follow a title, but must be among so many lines.
_LINES_SEARCHED = 10
_LONGEST_HEADER = 4096
_JSON_START = re.compile(r'\s*[\[{]\s*["{\[]')
_NEXT_DOCUMENT = re.compile(r"[^\s,]")


class TextRow(NamedTuple):
    """The `cells` of one row, and its `place` for a message, such as "line 5"."""

    place: str
    cells: dict[str, str]


def is_json_table(text: str) -> bool:
    """Whether a text starts as JSON does, and has a key that dates a record."""
    return bool(_JSON_START.match(text)) and any(f'"{name}"' in text for name in _TIME_NAMES)


def header_index(lines: Sequence[str]) -> int | None:
    """Gives the index of the line that names a time and a word, or None if this is no table of words."""
    for index, line in enumerate(lines[:_LINES_SEARCHED]):
        if not line.replace("\t", "").isprintable():
            continue
        names = Header(line[:_LONGEST_HEADER]).names
        if _TIME_NAMES.intersection(names) and _WORD_NAMES.intersection(names):
            return index
    return None


def rows_of_csv(text: str) -> Iterator[TextRow]:
    """Gives the rows below the header. Comments, empty rows and repeats of the header are passed over."""
    lines = text.splitlines()
    index = header_index(lines)
    if index is None:  # no line names both a time and a word, so the first is tried
        index = 0
    header_line = lines[index]
    header = Header(header_line)
    below_the_header = islice(enumerate(lines, 1), index + 1, None)
    for number, line in below_the_header:
        if line == header_line or is_empty_row(line) or is_blank_or_comment(line):
            continue
        try:
            cells = header.cells(line)
        except InputError as problem:
            raise InputError(f"line {number}: {problem}") from None
        yield TextRow(f"line {number}", cells)


def rows_of_json(text: str) -> Iterator[TextRow]:
    """Gives the objects of a text, whether they follow one another or lie in arrays."""
    try:
        rows = list(_rows_within(_documents(text)))
    except (ValueError, RecursionError) as problem:
        raise InputError(f"it is not JSON: {problem}") from None
    for number, row in enumerate(rows, 1):
        yield TextRow(f"record {number}", _as_cells(row))


def _documents(text: str) -> list[object]:
    """Gives each JSON document of a text. Numbers stay text, which keeps their digits."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
    documents = []
    end = 0
    while start := _NEXT_DOCUMENT.search(text, end):
        document, end = decoder.raw_decode(text, start.start())
        documents.append(document)
    return documents


def _rows_within(document: object) -> Iterator[dict[str, object]]:
    """Gives the objects that are rows. One that has none of our names but holds others only wraps those."""
    if isinstance(document, list):
        for item in document:
            yield from _rows_within(item)
    elif isinstance(document, dict):
        inner_rows = []
        our_names = KNOWN_NAMES.intersection(document) - {"schema"}
        if not our_names:
            inner_rows = list(_rows_within(list(document.values())))
        if inner_rows:
            yield from inner_rows
        else:
            yield document


def _as_cells(row: dict[str, object]) -> dict[str, str]:
    """Gives an object as a row of CSV would have it, with each vector split into its components."""
    cells: dict[str, str] = {}
    for name, value in row.items():
        components = COMPONENTS.get(name)
        if components and value is None:
            continue
        if components and isinstance(value, list) and len(value) == len(components):
            cells.update(zip(components, map(str, value), strict=True))
        else:
            cells[name.lower()] = str(value)
    return cells
