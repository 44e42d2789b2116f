"""JSON Lines: the output of `glonav decode`, and the form of golden files."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime

from glonav.formats.typed_rows import (
    SCHEMA,
    NewerSchemaError,
    is_blank_or_comment,
    json_row,
    json_values,
    kind_of,
    record_cells,
)
from glonav.framing.batch import Batch
from glonav.framing.counts import Counts
from glonav.framing.lines import LineReader
from glonav.records import values
from glonav.records.columns import Cell
from glonav.records.kinds import TIME, RecordKind, as_records, record_kind
from glonav.records.objects import key_named, values_of
from glonav.records.table import Table
from glonav.records.values import Value
from glonav.records.words import FAULTY_FROM
from glonav.time.calendar import utc_text

# A line with an object that has the key `schema`.
_RECORD_LINE = re.compile(rb'(?m)^[^\n{]*\{[^\n]*"schema" *:')
_SAMPLED_BYTES = 1 << 16


def output_rows(tables: Iterable[Table]) -> Iterator[dict[str, Value]]:
    """Gives each record as the keys and values of the output."""
    for table in tables:
        for block in table.blocks():
            kind = record_kind(block)
            opening: dict[str, Value] = {"schema": SCHEMA, "kind": kind.name}
            columns = [output_values(block, name) for name in kind.keys]
            for row in zip(*columns, strict=True):
                yield opening | dict(zip(kind.keys, row, strict=True))


def output_values(table: Table, name: str) -> list[Value]:
    """Gives for each row the value of a key as the output has it: a time is ISO text."""
    found = values_of(table, name)
    if key_named(record_kind(table), name).type is not values.TIME:
        return found
    return [utc_text(when) if isinstance(when, datetime) else None for when in found]


def write_jsonl(tables: Iterable[Table]) -> Iterator[bytes]:
    """Gives a line for each record."""
    for row in output_rows(tables):
        yield f"{json.dumps(row)}\n".encode()


class JsonLinesReader(LineReader):
    """Reads one record from each line. Keys that this release does not know are ignored."""

    name = "jsonl"
    title = "glonav JSON Lines"
    advice = "only the output of `glonav decode --format jsonl` is read"
    splits = False
    has_check_bits = False

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        self._rows: defaultdict[RecordKind, list[dict[str, Cell]]] = defaultdict(list)

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        return bool(_RECORD_LINE.search(data[:_SAMPLED_BYTES]))

    @classmethod
    def convincing(cls, trial: Counts) -> bool:
        return trial.sound > 0 or bool(trial.refusal)

    def read_line(self, line: str) -> None:
        if is_blank_or_comment(line):
            return
        try:
            self.read_row(line)
        except NewerSchemaError as problem:
            if not self.counts.refusal:
                self.counts.refusal = f"line {self.position}: {problem}"

    def read_row(self, line: str) -> None:
        """Reads a line that is neither blank nor a comment."""
        row = json_row(line)
        kind = kind_of(row)
        self.add_record(kind, json_values(kind.stored_keys, row))

    def add_record(self, kind: RecordKind, given: dict[str, Value]) -> None:
        """Keeps the record of the present line, or raises `InputError` unless it is whole."""
        cells = record_cells(kind, given)
        # A line's place does not tell when the record was heard, so it has no `last`.
        cells["first"] = self.position
        if kind.has_clock:
            cells["healthy"] = self._is_healthy(given)
        self._rows[kind].append(cells)

    def _is_healthy(self, given: dict[str, Value]) -> bool:
        """A flag that says "do not use" outweighs the key `healthy`, which a line may also lack."""
        stated = given.get("healthy")
        for flag, lowest_faulty in FAULTY_FROM.items():
            value = given.get(flag)
            if isinstance(value, int) and value >= lowest_faulty:
                if stated:
                    self.counts.note(f"records that are `healthy` against their own {flag} were read as unhealthy")
                return False
        if stated is None and all(given.get(flag) is None for flag in FAULTY_FROM):
            self.counts.note("records with no `healthy` and no health flag were taken as healthy")
        return stated is not False

    def drain(self) -> list[Batch | Table]:
        found: list[Batch | Table] = []
        for kind, rows in self._rows.items():
            table = Table.from_rows(kind, rows)
            if kind is not TIME:  # those hold for hours, and a record does not say until when
                table["last_sent"] = table["sent"]
            found.append(as_records(kind, table))
        self._rows.clear()
        return found
