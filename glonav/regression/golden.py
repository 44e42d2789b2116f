"""Reading a golden file exactly as it stands: nothing is merged, screened or skipped."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache

import numpy as np

from glonav.errors import GlonavError, InputError
from glonav.formats.typed_rows import (
    in_quotes,
    is_blank_or_comment,
    json_row,
    json_values,
    kind_of,
    missing_keys,
    record_cells,
    with_known_schema,
)
from glonav.framing.counts import Counts
from glonav.framing.lines import LineReader
from glonav.records.columns import Cell
from glonav.records.kinds import KIND_BY_NAME, RecordKind
from glonav.records.table import Table, Tables, concatenate
from glonav.regression.reference_kind import reference_kind

# The cell of a key that the reference does not give. NaN is a key that it gives as null.
NOT_GIVEN = np.inf
_ROWS_AT_ONCE = 4096


class Golden:
    """The records of one or more golden files.

    `unknown` has the keys and kinds that no release has written, such as "key 'tua'", each with its first place.
    """

    def __init__(self) -> None:
        self.unknown: dict[str, str] = {}
        self._rows: defaultdict[RecordKind, list[dict[str, Cell]]] = defaultdict(list)
        self._parts: defaultdict[RecordKind, list[Table]] = defaultdict(list)

    def read_lines(self, name: str, chunks: Iterable[bytes]) -> None:
        """Adds a file of JSON Lines, or raises `InputError` for its first damaged line. An empty one has no records."""
        reader = _GoldenLines(name, self)
        for chunk in chunks:
            reader.feed(chunk)
        reader.close()
        if reader.counts.details:  # a line was too long to be read at all
            line, cause = reader.counts.details[0]
            raise InputError(f"line {line}: {cause}")

    def read_objects(self, name: str, objects: Iterable[object]) -> None:
        """Adds the objects of a JSON array, or raises `InputError` for the first that is damaged."""
        for number, row in enumerate(objects, 1):
            try:
                self.add(with_known_schema(row), f"{name}: record {number}")
            except GlonavError as problem:
                raise InputError(f"record {number}: {problem}") from None

    def add(self, row: dict[str, object], place: str) -> None:
        """Adds one record, whose `schema` has been checked."""
        kind_name = row.get("kind")
        if isinstance(kind_name, str) and kind_name not in KIND_BY_NAME:
            self.unknown.setdefault(f"kind {in_quotes(kind_name)}", place)
            return
        kind = kind_of(row)
        cells = record_cells(kind, json_values(kind.keys.values(), row))
        self._rows[kind].append(_nothing_given(kind) | cells)
        for name in sorted(row.keys() - _keys_of(kind)):
            self.unknown.setdefault(f"key {in_quotes(name)}", place)
        if len(self._rows[kind]) == _ROWS_AT_ONCE:
            self._pack_rows()

    def take_tables(self) -> Tables:
        """Gives the records that have been added, and forgets them."""
        self._pack_rows()
        tables = Tables({kind: concatenate(parts, consume=True) for kind, parts in self._parts.items()})
        self._parts.clear()
        return tables

    def _pack_rows(self) -> None:
        for kind, rows in self._rows.items():
            self._parts[kind].append(Table.from_rows(reference_kind(kind), rows))
        self._rows.clear()


def is_whole_record(row: dict[str, object]) -> bool:
    """Whether an object is a record as `glonav decode` prints it, and not just some of its words."""
    kind = KIND_BY_NAME.get(str(row.get("kind")))
    return "schema" in row and kind is not None and not missing_keys(kind, row)


@cache
def _keys_of(kind: RecordKind) -> set[str]:
    return {"schema", "kind", *kind.keys}


@cache
def _nothing_given(kind: RecordKind) -> dict[str, Cell]:
    return {key.columns[0].name: NOT_GIVEN for key in kind.flat_keys.values()}


class _GoldenLines(LineReader):
    has_check_bits = False

    def __init__(self, file_name: str, golden: Golden) -> None:
        super().__init__(Counts())
        self._file_name = file_name
        self._golden = golden

    def read_line(self, line: str) -> None:
        if not is_blank_or_comment(line):
            self._golden.add(json_row(line), f"{self._file_name}: line {self.position}")

    def lose(self, problem: ValueError, line: int) -> None:
        raise InputError(f"line {line}: {problem}")
