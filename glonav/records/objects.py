"""The two ways between a table of records and the values and objects that a user sees."""

import math
from collections.abc import Mapping, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np

from glonav.records.columns import Cell
from glonav.records.groups import Groups
from glonav.records.keys import Key
from glonav.records.kinds import COMPONENTS, KIND_BY_NAME, RecordKind, record_kind
from glonav.records.schema import Record
from glonav.records.table import Table, View, is_constant
from glonav.records.values import Value
from glonav.types import Array, Ints


def key_named(kind: RecordKind, name: str) -> Key:
    """A key of the output, or a component of a vector. Any other name raises `KeyError`."""
    if name in kind.keys:
        return kind.keys[name]
    return kind.flat_keys[name]


def column_of(table: Table, name: str) -> Array:
    """The cells of a key that is no vector. Those of a derived key are worked out, unless the table was given them."""
    key = key_named(record_kind(table), name)
    (column,) = key.columns
    if not key.is_derived or (column.name in table.kind and table.has(column.name)):
        return table[column.name]
    return _derived_cells(table, key)


def values_of(table: Table, name: str) -> list[Value]:
    """For each row, the value of a key as a record has it."""
    key = key_named(record_kind(table), name)
    if key.is_vector:
        return _vectors(table, key)
    cells = column_of(table, name)
    if is_constant(cells):
        return key.type.values(cells[:1]) * len(cells)
    return key.type.values(cells)


def make_records(table: Table) -> list[Record]:
    """A record object for each row."""
    kind = record_kind(table)
    names = [key.name for key in kind.stored_keys]
    columns = [values_of(table, name) for name in names]
    records = []
    for row in zip(*columns, strict=True):
        # The `__init__` of a frozen dataclass would only set the attributes, and double the time for a record.
        record = object.__new__(kind.record_type)
        vars(record).update(zip(names, row, strict=True))
        records.append(record)
    return records


def cells_of(kind: RecordKind, values: Mapping[str, Value]) -> dict[str, Cell]:
    """The cells that hold these keys of one record, by column."""
    cells: dict[str, Cell] = {}
    for name, value in values.items():
        cells |= key_named(kind, name).cells(value)
    return cells


def table_of(records: Sequence[Record]) -> Table:
    """The table of one or more records of one kind. It is the mirror of `make_records`."""
    kind = KIND_BY_NAME[records[0].kind]
    rows = []
    for record in records:
        values = {key.name: getattr(record, key.name) for key in kind.stored_keys}
        rows.append(cells_of(kind, values))
    return Table.from_rows(kind, rows)


def flattened(values: Mapping[str, Value]) -> dict[str, Value]:
    """The keys of one record, with each vector split into its components."""
    flat: dict[str, Value] = {}
    for name, value in values.items():
        if name not in COMPONENTS:
            flat[name] = value
        elif isinstance(value, tuple):
            flat.update(zip(COMPONENTS[name], value, strict=True))
        else:
            flat.update(dict.fromkeys(COMPONENTS[name]))
    return flat


class MadeRecords:
    """The objects that have been made for the rows of some tables, at most one table of each kind.

    They are kept, so that a second look is quick and finds the same object.
    """

    def __init__(self) -> None:
        self._by_kind: dict[str, dict[int, Any]] = {}

    def __len__(self) -> int:
        return sum(map(len, self._by_kind.values()))

    def pick(self, view: View, rows: Ints) -> list[Any]:
        """The objects for some rows of a view. Their class is that of the view's kind."""
        made = self._by_kind.setdefault(view.kind.name, {})
        wanted = view.index[rows].tolist()
        missing = [row for row in dict.fromkeys(wanted) if row not in made]
        if missing:
            records = make_records(view.whole.view(np.array(missing)))
            made.update(zip(missing, records, strict=True))
        return [made[row] for row in wanted]


def _vectors(table: Table, key: Key) -> list[Value]:
    components = [table[column.name].tolist() for column in key.columns]
    return [None if math.isnan(x) else (x, y, z) for x, y, z in zip(*components, strict=True)]


def _derived_cells(table: Table, key: Key) -> Array:
    """Calls the record's own property, once for all the rows that share what it follows from."""
    getter = getattr(record_kind(table).record_type, key.name).fget
    groups = Groups(*(column_of(table, source) for source in key.follows_from))
    samples = table.view(groups.firsts)
    sources = [values_of(samples, source) for source in key.follows_from]
    cells = []
    for row in zip(*sources, strict=True):
        stand_in = SimpleNamespace(**dict(zip(key.follows_from, row, strict=True)))
        cells.append(key.type.cell(getter(stand_in)))
    return np.array(cells, key.type.dtype)[groups.of_row]
