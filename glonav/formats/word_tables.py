"""The rows of another decoder's table, as cells of text by name. It is CSV, JSON or in memory, and has our names."""

import json
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from enum import Enum
from itertools import islice
from typing import NamedTuple

import numpy as np

from glonav.errors import InputError
from glonav.formats.csv_rows import Header, by_name, is_empty_row
from glonav.formats.typed_rows import in_quotes, is_blank_or_comment
from glonav.layouts.catalogue import ORDINARY, layouts_of
from glonav.records.kinds import COMPONENTS, KINDS
from glonav.records.words import POSITION

# The names that a table of records may use.
KNOWN_NAMES = frozenset(("schema", "kind", "slot", *(name for kind in KINDS for name in kind.flat_keys)))
# The names of all fields of all strings.
FIELD_NAMES = frozenset(field.name for message in ORDINARY for layout in layouts_of(message) for field in layout.fields)
# The columns in which a table of times gives a reading of the satellite's clock, corrected.
CORRECTED_SCALES = ("glonass", "utc", "gps")

_TIME_NAMES = frozenset(("epoch", "t_b"))
# A dump of raw strings may have a channel too, so that does not make a table of words.
_WORD_NAMES = frozenset(word for kind in KINDS for word in kind.words) - {"channel"}
# Nor do these fields, whose names a dump may use for its labels. `glonav strings` gives every word within `fields`.
_STRING_WORD_NAMES = (FIELD_NAMES | {"fields"}) - {"type", "slot", "ts", "check", "payload"}
# The header may follow a title, but must be among so many lines.
_LINES_SEARCHED = 10
_LONGEST_HEADER = 4096
_JSON_START = re.compile(r'\s*[\[{]\s*["{\[]')
_JSON_KEY = re.compile(r'"(\w{1,40})"\s*:')
_NEXT_DOCUMENT = re.compile(r"[^\s,]")


class Subject(Enum):
    """What the rows of a table are."""

    RECORDS = "records"
    STRINGS = "strings"
    STATES = "states"
    TIMES = "times"


class TextRow(NamedTuple):
    """The `cells` of one row, and its `place` for a message, such as "line 5"."""

    place: str
    cells: dict[str, str]


def subject_of(names: Collection[str]) -> Subject | None:
    """Tells what a table with these columns is of, or gives None if they do not make a table of decoded values."""
    if "hex" in names and "epoch" not in names and _STRING_WORD_NAMES.intersection(names):
        return Subject.STRINGS
    if "satellite" in names and any(scale in names for scale in CORRECTED_SCALES):
        return Subject.TIMES
    is_dated_as_records = bool(_TIME_NAMES.intersection(names))
    # `glonav orbit` also gives the epoch of the record that it used.
    is_from_orbit = "clock" in names and "reference_point" in names
    if "time" in names and all(axis in names for axis in POSITION) and (is_from_orbit or not is_dated_as_records):
        return Subject.STATES
    if is_dated_as_records and _WORD_NAMES.intersection(names):
        return Subject.RECORDS
    return None


def starts_as_json(text: str) -> bool:
    """Whether a text starts with an object, or with an array of them."""
    return bool(_JSON_START.match(text))


def is_json_table(text: str) -> bool:
    """Whether a text starts as JSON does, and has a key that dates a record, or the keys of another subject."""
    if not starts_as_json(text):
        return False
    names = {key.lower() for key in _JSON_KEY.findall(text)}
    if "position" in names:
        names.update(POSITION)
    return bool(_TIME_NAMES.intersection(names)) or subject_of(names) is not None


def header_index(lines: Sequence[str]) -> int | None:
    """Gives the index of the line that names the columns, or None if this is no table of decoded values."""
    for index, line in enumerate(lines[:_LINES_SEARCHED]):
        is_text = line.replace("\t", "").isprintable()
        if is_text and subject_of(Header(line[:_LONGEST_HEADER]).names):
            return index
    return None


def rows_of_csv(text: str) -> Iterator[TextRow]:
    """Gives the rows below the header. Comments, empty rows and repeats of the header are passed over."""
    lines = text.splitlines()
    index = header_index(lines)
    if index is None:  # no line has the names of a subject, so the first is tried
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
    """Gives the objects of a text as rows. Numbers stay text, which keeps their digits."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=by_name)
    return rows_of_objects(json_objects(text, decoder))


def rows_of_objects(objects: Iterable[Mapping[str, object]]) -> Iterator[TextRow]:
    """Gives a row for each object of JSON, or each dict."""
    for number, values in enumerate(objects, 1):
        try:
            cells = _as_cells(values)
        except InputError as problem:
            raise InputError(f"record {number}: {problem}") from None
        yield TextRow(f"record {number}", cells)


def json_objects(text: str, decoder: json.JSONDecoder) -> list[dict[str, object]]:
    """Gives the objects of a text, whether they follow one another or lie in arrays."""
    documents = []
    end = 0
    try:
        while start := _NEXT_DOCUMENT.search(text, end):
            document, end = decoder.raw_decode(text, start.start())
            documents.append(document)
        return _rows_within(documents)
    except InputError:
        raise
    except (ValueError, RecursionError) as problem:
        raise InputError(f"it is not JSON: {problem}") from None


def _rows_within(document: object) -> list[dict[str, object]]:
    """Gives the objects that are rows. One that has none of our names but holds others only wraps those."""
    if isinstance(document, list):
        of_each = [_rows_within(item) for item in document]
        others = [item for item, rows in zip(document, of_each, strict=True) if not rows and item != []]
        if others and any(of_each):
            raise InputError(f"{in_quotes(json.dumps(others[0]))} stands among the rows, and is no object")
        return [row for rows in of_each for row in rows]
    if not isinstance(document, dict):
        return []
    our_names = KNOWN_NAMES.intersection(document) - {"schema"}
    if our_names or "hex" in document:
        return [document]
    inner_rows = [row for value in document.values() for row in _rows_within(value)]
    return inner_rows or [document]


def _as_cells(values: Mapping[str, object]) -> dict[str, str]:
    """Gives an object as a row of CSV would have it: a vector is split, and an object within it is JSON."""
    cells: list[tuple[str, str]] = []
    for key, value in values.items():
        name = str(key).lower()
        components = COMPONENTS.get(name, ())
        if components and _text_of(value) in ("None", "nan"):
            cells += [(component, "None") for component in components]
        elif components and isinstance(value, list | tuple | np.ndarray) and len(value) == len(components):
            cells += zip(components, map(_text_of, value), strict=True)
        else:
            cells.append((name, _text_of(value)))
    return by_name(cells)


def _text_of(value: object) -> str:
    """Gives a value as a cell. Python spells a float with the digits that it needs, and a date as ISO text."""
    if isinstance(value, Mapping):
        return json.dumps({str(name): str(inner) for name, inner in value.items()})
    return str(value)
