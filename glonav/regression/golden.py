"""Reading a golden file exactly as it stands: nothing is merged, screened or skipped."""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

import numpy as np

from glonav.errors import InputError
from glonav.files.sources import Source
from glonav.formats.typed_rows import in_quotes, is_blank_or_comment, json_row, json_values, kind_of, record_cells
from glonav.framing.counts import Counts
from glonav.framing.lines import LineReader
from glonav.records.columns import Cell, Kind
from glonav.records.kinds import KIND_BY_NAME, RecordKind
from glonav.records.table import Table, Tables, concatenate
from glonav.regression.reference import reference_kind
from glonav.regression.reference_file import text_of

# The cell of a key that the reference does not give. NaN is a key that it gives as null.
NOT_GIVEN = np.inf
_ROWS_AT_ONCE = 4096


class Golden(NamedTuple):
    """`unknown` has the keys and kinds that no release has written, each with its first line."""

    tables: Tables
    unknown: dict[str, int]


def read_golden(source: Source) -> Golden:
    """Reads a golden file, or raises `InputError` for its first damaged line. An empty one has no records."""
    reader = _GoldenReader(Counts())
    with text_of(source) as chunks:
        for chunk in chunks:
            reader.feed(chunk)
        reader.close()
        if reader.counts.details:  # a line was too long to be read at all
            line, cause = reader.counts.details[0]
            raise InputError(f"line {line}: {cause}")
    tables = {kind: concatenate(parts, consume=True) for kind, parts in reader.parts.items()}
    return Golden(Tables(tables), reader.unknown)


@cache
def _keys_of(kind: RecordKind) -> set[str]:
    return {"schema", "kind", *kind.keys}


@cache
def _nothing_given(kind: RecordKind) -> dict[str, Cell]:
    return {key.columns[0].name: NOT_GIVEN for key in kind.flat_keys.values()}


class _GoldenReader(LineReader):
    has_check_bits = False

    def __init__(self, counts: Counts) -> None:
        super().__init__(counts)
        self.parts: defaultdict[Kind, list[Table]] = defaultdict(list)
        self.unknown: dict[str, int] = {}
        self._rows: defaultdict[RecordKind, list[dict[str, Cell]]] = defaultdict(list)

    def read_line(self, line: str) -> None:
        if is_blank_or_comment(line):
            return
        row = json_row(line)
        kind_name = row.get("kind")
        if isinstance(kind_name, str) and kind_name not in KIND_BY_NAME:
            self._note_unknown("kind", kind_name)
            return
        kind = kind_of(row)
        cells = record_cells(kind, json_values(kind.keys.values(), row))
        self._rows[kind].append(_nothing_given(kind) | cells)
        for name in sorted(row.keys() - _keys_of(kind)):
            self._note_unknown("key", name)
        if len(self._rows[kind]) == _ROWS_AT_ONCE:
            self.finish()

    def lose(self, problem: ValueError, line: int) -> None:
        raise InputError(f"line {line}: {problem}")

    def finish(self) -> None:
        for kind, rows in self._rows.items():
            self.parts[kind].append(Table.from_rows(reference_kind(kind), rows))
        self._rows.clear()

    def _note_unknown(self, what: str, name: str) -> None:
        self.unknown.setdefault(f"{what} {in_quotes(name)}", self.position)
