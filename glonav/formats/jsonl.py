"""JSON Lines: the output of `glonav decode`, and the form of golden files."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime
from functools import cache
from typing import Any

from glonav.errors import GlonavError, InputError
from glonav.framing.batch import Batch
from glonav.framing.counts import Counts
from glonav.framing.lines import LineReader
from glonav.records import values
from glonav.records.columns import Cell
from glonav.records.keys import Key
from glonav.records.kinds import KIND_BY_NAME, RecordKind, as_records, record_kind
from glonav.records.names import sat_name, slot_of
from glonav.records.objects import key_named, values_of
from glonav.records.table import Table
from glonav.records.values import Value
from glonav.time.calendar import utc_text

SCHEMA = 1
_OPENING = re.compile(rb'\{[^\n]*"schema" *:')
_YEARS = range(1980, 2200)


class NewerSchemaError(GlonavError):
    pass


def output_rows(tables: Iterable[Table]) -> Iterator[dict[str, Any]]:
    """Each record as the keys and values of the output."""
    for block in (block for table in tables for block in table.blocks()):
        columns = {name: output_values(block, name) for name in record_kind(block).keys}
        start = {"schema": SCHEMA, "kind": block.kind.name}
        yield from (start | dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))


def output_values(table: Table, name: str) -> list[Value]:
    """For each row, the value of a key as the output has it: a time is ISO text."""
    found = values_of(table, name)
    if key_named(record_kind(table), name).type is not values.TIME:
        return found
    return [utc_text(when) if isinstance(when, datetime) else None for when in found]


def write_jsonl(tables: Iterable[Table]) -> Iterator[bytes]:
    return (f"{json.dumps(row)}\n".encode() for row in output_rows(tables))


def parse_line(line: str) -> dict[str, Any]:
    """One row, checked as far as its schema."""
    try:
        row = json.loads(line)
    except (ValueError, RecursionError) as problem:
        raise InputError(f"damaged record: it is not JSON ({problem})") from None
    return checked_row(row)


def checked_row(row: Any) -> dict[str, Any]:
    if not isinstance(row, dict) or type(row.get("schema")) not in (int, float) or not row["schema"] >= 1:
        raise InputError("damaged record: it has no `schema`, so it is not the output of `glonav decode`")
    if row["schema"] > SCHEMA:
        raise NewerSchemaError(f"schema {row['schema']} is newer than this release reads ({SCHEMA}); upgrade glonav")
    return row


def kind_of(row: Mapping[str, Any]) -> RecordKind:
    name = str(row.get("kind"))
    if name not in KIND_BY_NAME:
        raise InputError(f"record of an unknown kind: {name[:40]!r}")
    return KIND_BY_NAME[name]


def stored_cells(row: Mapping[str, Any], *, derived: bool = False) -> dict[str, Cell]:
    """A row's keys, checked, as the cells of a table. Keys that this release does not know are ignored."""
    kind = kind_of(row)
    if missing := [name for name in required_keys(kind) if name not in row]:
        raise InputError(f"damaged record: it lacks {', '.join(missing)}")
    cells: dict[str, Cell] = {}
    for key in kind.keys.values() if derived else kind.stored_keys:
        if key.name in row:
            cells |= key.cells(typed(key, row[key.name]))
    return cells


@cache
def required_keys(kind: RecordKind) -> list[str]:
    return [key.name for key in kind.stored_keys if key.is_required]


def typed(key: Key, value: Any) -> Value:
    """A value from JSON as the record has it."""
    wanted, given = key.type, type(value)
    if value is None and (key.may_be_null or key.is_derived):
        return None
    if key.is_vector:
        if given is list and len(value) == 3 and all(map(_is_number, value)):
            return float(value[0]), float(value[1]), float(value[2])
    elif wanted is values.REAL and _is_number(value):
        return float(value)
    if wanted in (values.WHOLE, values.COUNT) and _is_number(value) and value % 1 == 0 and abs(value) < 1 << 48:
        return int(value)  # pandas makes floats of a column with a null
    if wanted is values.WITNESSES and given is list and all(isinstance(name, str) for name in value):
        return tuple(value)
    if isinstance(wanted, values.Coded) and given is str and (value in wanted or key.name == "origin"):
        return str(value) if value in wanted else None  # an origin that a later release adds
    if wanted in (values.TRUTH, values.OPTIONAL_TRUTH) and given is bool:
        return bool(value)
    if wanted is values.TEXT and given is str:
        return str(value)
    try:
        if wanted is values.TIME and (when := datetime.fromisoformat(value)).year in _YEARS and when.tzinfo:
            return when.astimezone(UTC)
        if wanted is values.SATELLITE and given is str:
            return sat_name(slot_of(value[:40]))
    except (TypeError, ValueError):
        pass
    raise InputError(f"damaged record: {key.name} cannot be {json.dumps(value)[:60]}")


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e30 and math.isfinite(value)


class JsonLinesReader(LineReader):
    name, title, splits = "jsonl", "glonav JSON Lines", False
    has_check_bits = False
    advice = "only the output of `glonav decode --format jsonl` is read"

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        self._rows: defaultdict[RecordKind, list[dict[str, Cell]]] = defaultdict(list)

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        return b'"schema"' in data and bool(_OPENING.search(data[:65536]))

    @classmethod
    def convincing(cls, trial: Counts) -> bool:
        return trial.sound > 0 or bool(trial.refusal)

    def row_in(self, line: str) -> dict[str, Any] | None:
        return parse_line(line)

    def read_line(self, line: str) -> None:
        if line.strip() and not line.lstrip().startswith("#"):
            try:
                if (row := self.row_in(line)) is None:
                    return
                cells = stored_cells(row)
            except NewerSchemaError as problem:
                self.counts.refusal = self.counts.refusal or f"line {self.position}: {problem}"
                return
            # A line's place does not tell when the record was heard, so it has no `last`.
            cells["first"] = self.position
            kind = kind_of(row)
            if kind.has_clock:
                cells.setdefault("healthy", True)
            self._rows[kind].append(cells)

    def drain(self) -> list[Batch | Table]:
        tables = [Table.from_rows(kind, self._rows.pop(kind)) for kind in list(self._rows)]
        return [as_records(record_kind(table), table, last_sent=table["sent"]) for table in tables]
