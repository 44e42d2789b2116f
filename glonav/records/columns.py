"""What a table may hold: its kind, and the columns that the kind declares."""

from collections.abc import Iterable, Iterator
from enum import Enum
from typing import NamedTuple

import numpy as np

# One entry of a column.
Cell = float | int | bool | str | None
# How many distinct rows of one satellite a live stream remembers. An almanac comes once from each sender, and a wrong
# orbit shows only against the records of hours before, so those kinds need many.
FEW_ROWS = 6
MANY_ROWS = 72


class ColumnError(LookupError):
    """A table was asked for what it cannot hold. That is a fault of the code, so this is not a `GlonavError`."""


class _Required(Enum):
    REQUIRED = "required"


# In place of a column's `not_known`: no value can stand in for it, so reading it from a table that lacks it raises.
REQUIRED = _Required.REQUIRED


class Column(NamedTuple):
    """One column of a kind of table. `not_known` is the value of each cell where a table was not given the column.

    A whole number that may be unknown has the type float64. That has a NaN, and is exact up to 2^53.
    """

    name: str
    dtype: type
    unit: str
    meaning: str
    not_known: Cell | _Required = REQUIRED

    def as_optional_number(self) -> "Column":
        """The same column for a source that may lack it: a float64 that is NaN where it is not known."""
        return self._replace(dtype=np.float64, not_known=np.nan)


def optional_number(name: str, unit: str, meaning: str) -> Column:
    """A column of float64 that is NaN where it is not known."""
    return Column(name, np.float64, unit, meaning, np.nan)


class Kind:
    """A kind of table: a name, and the only columns that such a table may have.

    Of two columns with one name, the later counts. Kinds are compared by identity.

    `of_system` says that each row bears on all satellites, because it holds words of the whole system or dates other
    rows. `rows_kept_live` is how many distinct rows of one satellite a live stream remembers. With `is_judged_by_file`,
    equal rows of two files are no repeats yet, since what they mean depends on the rest of their file.
    """

    def __init__(
        self,
        name: str,
        columns: Iterable[Column],
        *,
        of_system: bool = False,
        rows_kept_live: int = FEW_ROWS,
        is_judged_by_file: bool = False,
    ) -> None:
        self.name = name
        self.of_system = of_system
        self.rows_kept_live = rows_kept_live
        self.is_judged_by_file = is_judged_by_file
        self._columns = {column.name: column for column in columns}
        _KINDS[type(self), name] = self

    def __getitem__(self, name: str) -> Column:
        try:
            return self._columns[name]
        except KeyError:
            raise ColumnError(f"a table of the kind {self.name!r} has no column {name!r}") from None

    def __contains__(self, name: str) -> bool:
        return name in self._columns

    def __iter__(self) -> Iterator[Column]:
        return iter(self._columns.values())

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"<Kind {self.name}>"

    def __reduce__(self) -> tuple[object, tuple[type["Kind"], str]]:
        # A table that comes back from a worker must have this process's kind, and not a copy of it.
        return _kind_named, (type(self), self.name)


# Every kind that has been made, so that unpickling can find it again.
_KINDS: dict[tuple[type[Kind], str], Kind] = {}


def _kind_named(family: type[Kind], name: str) -> Kind:
    return _KINDS[family, name]
