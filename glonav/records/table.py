"""The table: rows of one kind as named columns. A name that the kind does not declare raises `ColumnError`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from glonav.records.columns import REQUIRED, Cell, Column, ColumnError, Kind
from glonav.types import Array, Bools, Ints

# What a column may be set to: a cell for each row, or one value for them all.
Cells = Array | np.generic | Cell
# Some rows of a table, by their numbers or as a mask.
RowChoice = Ints | Bools

_ROWS_IN_A_BLOCK = 4096


class Table:
    """Rows of one kind. `table["tau"]` is a column, with the type that the kind declares for it.

    A column that was not given reads as its "not known". Tables share their columns, so never write into one: change a
    copy of it, and set that.
    """

    def __init__(self, kind: Kind, size: int = 0, /, **columns: Cells) -> None:
        self.kind = kind
        self.size = size
        self._columns: dict[str, Array] = {}
        for name, cells in columns.items():
            self[name] = cells

    @classmethod
    def from_rows(cls, kind: Kind, rows: Sequence[Mapping[str, Cell]]) -> "Table":
        """A table from the cells of each row by name. A cell that a row lacks is "not known"."""
        table = cls(kind, len(rows))
        for name in dict.fromkeys(name for row in rows for name in row):
            column = kind[name]
            cells = [row.get(name, column.not_known) for row in rows]
            if column.not_known is REQUIRED and REQUIRED in cells:
                raise _not_given(kind, name)
            table[name] = np.array(cells, object) if column.dtype is object else np.array(cells)
        return table

    @property
    def names(self) -> list[str]:
        """The columns that were given."""
        return list(self._columns)

    def has(self, name: str) -> bool:
        """Whether this column was given. `name in table.kind` tells whether the kind declares it."""
        column = self.kind[name]  # a misspelt name raises here
        return column.name in self._columns

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, name: str) -> Array:
        cells = self._columns.get(name)
        if cells is not None:
            return cells
        column = self.kind[name]
        if column.not_known is not REQUIRED:
            return _repeated(np.array([column.not_known], column.dtype), self.size)
        if self.size:
            raise _not_given(self.kind, name)
        return np.empty(0, column.dtype)

    def __setitem__(self, name: str, cells: Cells) -> None:
        column = self.kind[name]
        if not isinstance(cells, np.ndarray) or cells.ndim == 0:
            cells = _repeated(_exactly_as(column, np.array([cells])), self.size)
        elif len(cells) != self.size:
            raise ColumnError(f"{name} has {len(cells)} cells, and the {self.kind} table {self.size} rows")
        elif is_constant(cells):
            cells = _repeated(_exactly_as(column, cells[:1]), self.size)
        self._columns[name] = _exactly_as(column, cells)

    def __repr__(self) -> str:
        return f"<Table {self.kind}: {self.size} rows>"

    def having(self, **columns: Cells) -> "Table":
        """A table of the same rows, with further columns or with other values in some."""
        table = Table(self.kind, self.size)
        table._columns = {name: self[name] for name in self.names}
        for name, cells in columns.items():
            table[name] = cells
        return table

    def converted(self, kind: Kind, only: Sequence[str] | None = None) -> "Table":
        """The same rows as another kind, with the columns that both kinds have, or with `only` those named."""
        wanted = kind if only is None else [kind[name] for name in only]
        given = set(self.names)
        table = Table(kind, self.size)
        for column in wanted:
            if column.name in given:
                table._columns[column.name] = _exactly_as(column, self[column.name])
        return table

    def require_whole(self) -> None:
        """Raise `ColumnError` unless the rows were given every column that has no "not known"."""
        for column in self.kind:
            if column.not_known is REQUIRED and self.size and not self.has(column.name):
                raise _not_given(self.kind, column.name)

    def take(self, rows: RowChoice) -> "Table":
        """A table of these rows, with columns of its own."""
        return self.view(rows).having()

    def view(self, rows: RowChoice) -> "View":
        """These rows for reading. It is quicker than `take` where few of the columns are needed."""
        return View(self, _row_numbers(rows))

    def keep(self, rows: RowChoice) -> None:
        """Drop all other rows. It works a column at a time, so that a long table is not held twice."""
        numbers = _row_numbers(rows)
        self.size = len(numbers)
        for name, cells in self._columns.items():
            self._columns[name] = _take(cells, numbers)

    def rows(self, numbers: Iterable[int] | None = None) -> list["Row"]:
        """The rows with these numbers, or all, one by one."""
        if numbers is None:
            numbers = range(self.size)
        return [Row(self, int(number)) for number in numbers]

    def blocks(self, size: int = _ROWS_IN_A_BLOCK) -> Iterator["View"]:
        """All rows in order, at most `size` at a time."""
        for start in range(0, self.size, size):
            stop = min(start + size, self.size)
            yield self.view(np.arange(start, stop))

    def stack(self, names: Iterable[str]) -> Array:
        """Several columns as one array of float64, of the shape (columns, rows)."""
        return np.array([self[name] for name in names], np.float64)


class View(Table):
    """Some rows of a table, for reading. `index` gives their numbers in the table `whole`.

    A column is picked out when it is first asked for.
    """

    def __init__(self, table: Table, index: Ints) -> None:
        super().__init__(table.kind, len(index))
        self.whole: Table = table
        self.index: Ints = index
        if isinstance(table, View):
            self.whole = table.whole
            self.index = table.index[index]
        # A view of all rows in order shares the columns of its table.
        self._is_all = len(index) == len(self.whole) and bool((self.index[1:] > self.index[:-1]).all())

    @property
    def names(self) -> list[str]:
        return self.whole.names

    def has(self, name: str) -> bool:
        return self.whole.has(name)

    def __getitem__(self, name: str) -> Array:
        if name not in self._columns:
            cells = self.whole[name]
            self._columns[name] = cells if self._is_all else _take(cells, self.index)
        return self._columns[name]

    def __setitem__(self, name: str, cells: Cells) -> None:
        raise ColumnError(f"{name} cannot be set in a view: use `having`")

    def keep(self, rows: RowChoice) -> None:
        raise ColumnError("rows cannot be dropped from a view: use `take`")


class Row:
    """One row of a table, for the rare work that goes row by row. `row.tau` and `row["tau"]` are its cell."""

    def __init__(self, table: Table, index: int) -> None:
        self.table = table
        self.index = index

    @property
    def index_in_whole(self) -> int:
        """Its number in the table that its own is a view of, or else in its own."""
        if isinstance(self.table, View):
            return int(self.table.index[self.index])
        return self.index

    def __getattr__(self, name: str) -> Any:
        return self[name]

    def __getitem__(self, name: str) -> Any:
        return self.table[name].item(self.index)


class Tables(dict[Kind, Table]):
    """Tables by their kind. A kind that is not there gives an empty table, which is not stored."""

    def __missing__(self, kind: Kind) -> Table:
        if not isinstance(kind, Kind):
            raise ColumnError(f"{kind!r} is no kind of table")
        return Table(kind)


def concatenate(tables: Sequence[Table], *, consume: bool = False) -> Table:
    """The rows of one or more tables of one kind, in order.

    With `consume`, each column of the parts is freed once it has been copied, and the parts are of no further use.
    """
    kind = tables[0].kind
    for table in tables:
        if table.kind is not kind:
            raise ColumnError(f"rows of the kind {table.kind.name!r} cannot follow rows of the kind {kind.name!r}")
    parts = [table for table in tables if table]
    if not parts:
        return tables[0].having()
    if len(parts) == 1:
        return parts[0].having()
    whole = Table(kind, sum(map(len, parts)))
    for name in dict.fromkeys(name for part in parts for name in part.names):
        whole._columns[name] = _joined([part[name] for part in parts], len(whole))
        if consume:
            for part in parts:
                part._columns.pop(name, None)
    return whole


def is_constant(cells: Array) -> bool:
    """Whether one stored value stands for the whole column, which then takes no memory."""
    return cells.strides == (0,)


def values_in(cells: Array) -> list[int]:
    """The distinct values of a column of whole numbers, rising.

    `np.unique` would import `numpy.ma`, which takes longer than decoding a small log.
    """
    ordered = np.sort(cells)
    is_new = np.ones(len(ordered), np.bool_)
    is_new[1:] = ordered[1:] != ordered[:-1]
    return list(ordered[is_new].tolist())


def _not_given(kind: Kind, name: str) -> ColumnError:
    return ColumnError(f"this {kind} table was not given its column {name!r}, and nothing can stand in for it")


def _exactly_as(column: Column, cells: Array) -> Array:
    """The cells in the column's own type. A value that this would change raises `ColumnError`."""
    if cells.dtype == column.dtype:
        return cells
    if is_constant(cells) and len(cells) > 1:
        return _repeated(_exactly_as(column, cells[:1].copy()), len(cells))
    with np.errstate(invalid="ignore"):
        converted: Array = cells.astype(column.dtype)
        # There and back, since NumPy would compare a whole number and a float as two floats.
        is_changed = converted.astype(cells.dtype) != cells
    if cells.dtype.kind == converted.dtype.kind == "f":
        is_changed &= ~np.isnan(cells)
    if is_changed.any():
        raise ColumnError(f"{column.name} is of the type {converted.dtype}, and cannot hold {cells[is_changed][0]}")
    return converted


def _repeated(one_cell: Array, size: int) -> Array:
    """A constant column from an array of one cell."""
    if size == 0:
        return one_cell[:0]
    if one_cell.dtype == object:
        return np.broadcast_to(one_cell, size)
    # Four times as quick as `broadcast_to`, and most columns of a small log are constant.
    return np.ndarray(size, one_cell.dtype, one_cell.tobytes(), strides=(0,))


def _row_numbers(rows: RowChoice) -> Ints:
    if rows.dtype == np.bool_:
        return np.flatnonzero(rows)
    return np.asarray(rows, np.int64)


def _take(cells: Array, numbers: Ints) -> Array:
    if is_constant(cells) and len(cells):
        return _repeated(cells[:1], len(numbers))
    if cells.ndim == 1:
        return cells.take(numbers)
    return cells[numbers]


def _joined(parts: list[Array], size: int) -> Array:
    """The parts of one column end to end. Constant parts with one value give a constant column."""
    if all(map(is_constant, parts)):
        values = {repr(part.item(0)) for part in parts}  # as text, so that NaN equals NaN
        if len(values) == 1:
            return _repeated(parts[0][:1], size)
    return np.concatenate(parts)
