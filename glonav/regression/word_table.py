"""Another decoder's CSV or JSON: some of the words, under our names, to the digits that it printed."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from typing import Any

import numpy as np

from glonav.errors import InputError
from glonav.files.sources import Source
from glonav.formats.jsonl import typed
from glonav.formats.records_csv import SEPARATORS, Header, last_digit, number_in, value_in
from glonav.records.codes import MessageCode
from glonav.records.kinds import (
    ALMANAC,
    CLOCK,
    COMPONENTS,
    EARTH_ROTATION,
    EPHEMERIS,
    KIND_BY_NAME,
    KINDS,
    TIME,
    RecordKind,
)
from glonav.records.objects import cells_of
from glonav.records.table import Table, Tables, values_in
from glonav.records.values import REAL
from glonav.regression.golden import text_of
from glonav.regression.reference import printed, reference_kind
from glonav.regression.words import comparable
from glonav.time.calendar import day_start, moscow_day, nearest_label
from glonav.types import Floats

Cells = dict[str, str]
_KNOWN = {"schema", "kind", "slot", *(key for kind in KINDS for key in kind.flat_keys)}
_MARK = re.compile(r'\s*[\[{]\s*["{\[]')
_SPACE = re.compile(r"[\s,]*")
_TITLE_LINES = 10


def read_word_table(source: Source, found: Tables) -> tuple[Tables, list[str]] | None:
    """The table, and the names in it that are none of ours. None for another kind of file.

    The input, `found`, tells the day and the message where the table does not.
    """
    with text_of(source) as chunks:
        head = next(chunks).decode("utf-8-sig", "replace")
        is_json = bool(_MARK.match(head)) and any(f'"{word}"' in head for word in ("epoch", "t_b"))
        if not is_json and _header_of(head[:65536].splitlines()) is None:
            return None
        text = head + b"".join(chunks).decode("utf-8", "replace")
        rows: defaultdict[RecordKind, list[tuple[dict[str, Any], Cells]]] = defaultdict(list)
        names: dict[str, None] = {}
        for place, cells in _json_rows(text) if is_json else _csv_rows(text.splitlines()):
            names |= dict.fromkeys(cells)
            try:
                for kind in _kinds_of(cells):
                    rows[kind].append((_values(kind, cells, found), cells))
            except ValueError as problem:
                raise InputError(f"{place}: {problem}") from None
        if not rows:
            raise InputError("the table has no rows")
    return Tables({kind: _table(kind, own) for kind, own in rows.items()}), [n for n in names if n not in _KNOWN]


def _header_of(lines: list[str]) -> int | None:
    for number, line in enumerate(lines[:_TITLE_LINES]):
        names = set(Header(line[:4096]).names) if line.replace("\t", "").isprintable() else set()
        if names & {"epoch", "t_b"} and any(names.intersection(kind.words) - {"channel"} for kind in KINDS):
            return number
    return None


def _csv_rows(lines: list[str]) -> Iterator[tuple[str, Cells]]:
    at = _header_of(lines) or 0
    header = Header(lines[at])
    for number, line in enumerate(lines[at + 1 :], at + 2):
        if line.strip(SEPARATORS + ' "\x1a') and not line.lstrip().startswith("#") and line != lines[at]:
            try:
                yield f"line {number}", header.cells(line)
            except InputError as problem:
                raise InputError(f"line {number}: {problem}") from None


def _json_rows(text: str) -> Iterator[tuple[str, Cells]]:
    """Objects one after the other, or in arrays. Numbers stay text, which keeps their digits."""
    decoder, at, documents = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str), 0, []
    try:
        while (space := _SPACE.match(text, at)) and space.end() < len(text):
            document, at = decoder.raw_decode(text, space.end())
            documents.append(document)
        rows = list(_objects(documents))
    except (ValueError, RecursionError) as problem:
        raise InputError(f"it is not JSON: {problem}") from None
    for number, row in enumerate(rows, 1):
        cells: Cells = {}
        for key, value in row.items():
            is_vector = isinstance(value, list) and len(value) == 3 and key in COMPONENTS
            parts = zip(COMPONENTS[key], value, strict=True) if is_vector else [(key.lower(), value)]
            cells |= {name: str(part) for name, part in parts if not (name in COMPONENTS and part is None)}
        yield f"record {number}", cells


def _objects(document: Any) -> Iterator[dict[str, Any]]:
    if isinstance(document, list):
        yield from (row for item in document for row in _objects(item))
    elif isinstance(document, dict):
        inner = [] if _KNOWN.intersection(document) - {"schema"} else list(_objects(list(document.values())))
        yield from inner or [document]


@cache
def _telling_words(kind: RecordKind) -> set[str]:
    others = (word for other in KINDS if other not in (kind, CLOCK) for word in other.words)
    return set(kind.words).difference(others)


def _kinds_of(cells: Cells) -> list[RecordKind]:
    """Without a `kind` the words tell, and one row may hold both an ephemeris and tau_c."""
    if (kind := cells.get("kind")) and kind not in KIND_BY_NAME:
        raise InputError(f"{kind[:40]!r} is no kind of record: expected one of {', '.join(KIND_BY_NAME)}")
    given = {name for name, text in cells.items() if text not in ("", "None")}
    told = [KIND_BY_NAME[kind]] if kind else [k for k in KINDS if k is not CLOCK and given & _telling_words(k)]
    return told or [EPHEMERIS]


def _values(kind: RecordKind, cells: Cells, found: Tables) -> dict[str, Any]:
    cells = {"sat": cells.get("slot", "")} | cells
    keys = (key for key in ("sat", "message", "epoch", "suspect", *comparable(kind)) if key in cells)
    values = {}
    for key in (kind.flat_keys[name] for name in keys):
        if (value := value_in(key, cells[key.name])) is not None:
            values[key.name] = typed(key, value)
    row: dict[str, Any] = cells_of(kind, values)
    ours = found[kind] or found[CLOCK]
    if "message" not in row:
        row["message"] = values_in(ours["message"])[0] if ours else MessageCode.FDMA
    if "epoch" not in row:
        if (t_b := value_in(EPHEMERIS.keys["t_b"], cells.get("t_b", ""))) is None or not ours:
            raise InputError("it has no `epoch` (UTC) or `t_b` (seconds of the Moscow day)")
        row["epoch"] = float(nearest_label(t_b, ours["epoch"][len(ours) // 2]))
    if "slot" not in row and kind in (EPHEMERIS, CLOCK, ALMANAC):
        raise InputError("it has no `sat`")
    if kind in (TIME, EARTH_ROTATION) and row["message"] == MessageCode.FDMA and "kind" not in cells:
        row["epoch"] = float(day_start(moscow_day(row["epoch"])))
    return row


def _table(kind: RecordKind, rows: list[tuple[dict[str, Any], Cells]]) -> Table:
    table = Table.from_rows(reference_kind(kind), [values for values, _ in rows])
    for word in (word for word in comparable(kind) if any(word in values for values, _ in rows)):
        is_float = kind.flat_keys[word].type is REAL
        numbers = [
            number_in(cells[word]) if is_float and not np.isnan(v.get(word, np.nan)) else Decimal(0)
            for v, cells in rows
        ]
        table[printed(word)] = _last_digits(numbers)
    return table


def _last_digits(numbers: list[Decimal]) -> Floats:
    """Printing drops trailing zeros, so each number is held to the most digits that its column shows."""
    finest, most = min(map(last_digit, numbers)), max(len(number.as_tuple().digits) for number in numbers)
    if not any(numbers) and finest >= 0.1:
        return np.zeros(len(numbers))
    return np.array([max(finest, 10.0 ** (number.adjusted() - most + 1)) if number else finest for number in numbers])
