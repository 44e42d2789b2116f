"""`Records`, the tuple of records that a user is given. Its objects are made only when someone asks for them."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from itertools import accumulate
from typing import Generic, SupportsIndex, TypeVar, overload

import numpy as np

from glonav.errors import GlonavError
from glonav.records import values
from glonav.records.keys import Key
from glonav.records.kinds import KIND_BY_NAME
from glonav.records.objects import MadeRecords, values_of
from glonav.records.schema import Record
from glonav.records.table import Table, View
from glonav.records.values import Value
from glonav.types import Array

R = TypeVar("R", bound=Record)
_MADE_AT_ONCE = 256


class Records(tuple[R, ...], Generic[R]):
    """A tuple of records, by kind, epoch and satellite."""

    __slots__ = ()

    def columns(self) -> dict[str, Array]:
        """Flat arrays that `pandas.DataFrame` takes as they are, for records of one kind.

        Vectors are split (x, y, z, vx...), times are `datetime64` in UTC, and a missing number is NaN.
        """
        kinds = list(self._counts())
        if not kinds:
            return {}
        if len(kinds) > 1:
            raise GlonavError("columns need records of one kind: take nav.ephemerides, nav.almanacs and so on")
        columns: dict[str, Array] = {}
        for key in KIND_BY_NAME[kinds[0]].keys.values():
            columns |= _arrays(key, self._values(key.name))
        return columns

    def __repr__(self) -> str:
        counts = [f"{count:,} {kind}" for kind, count in self._counts().items()]
        return f"<Records: {', '.join(counts) or 'none'}>"

    def _counts(self) -> dict[str, int]:
        return Counter(record.kind for record in self)

    def _values(self, name: str) -> list[Value]:
        return [getattr(record, name) for record in self]


class RecordsOnDemand(Records[R]):
    """`Records` that answer from tables.

    Programs rely on `Records` being a tuple, so this is one. But the tuple beneath is empty, and so each of its methods
    is replaced, here or by `_on_plain_tuples`.
    """

    _views: list[View]
    # The index of each view's first record among all the records, and at the end the number of records.
    _starts: list[int]
    _made: MadeRecords

    @classmethod
    def of(cls, tables: Iterable[Table], made: MadeRecords) -> "RecordsOnDemand[R]":
        """The records of these tables, one after the other. Their objects are kept in `made`."""
        records = cls()
        records._views = [table.view(np.arange(len(table))) for table in tables if table]
        records._starts = list(accumulate(map(len, records._views), initial=0))
        records._made = made
        return records

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[R]:
        for view in self._views:
            for block in view.blocks(_MADE_AT_ONCE):
                yield from self._made.pick(block, np.arange(len(block)))

    @overload
    def __getitem__(self, index: SupportsIndex) -> R: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[R, ...]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> R | tuple[R, ...]:
        if isinstance(index, slice):
            return self._slice(range(len(self))[index])
        position = range(len(self))[index]
        view_number = bisect_right(self._starts, position) - 1
        row = position - self._starts[view_number]
        record: R = self._made.pick(self._views[view_number], np.array([row]))[0]
        return record

    def __reduce__(self) -> tuple[type[Records[R]], tuple[tuple[R, ...]]]:
        return Records, (tuple(self),)

    def __radd__(self, other: tuple[object, ...]) -> tuple[object, ...]:
        return other + tuple(self)

    def _slice(self, positions: range) -> tuple[R, ...]:
        if positions.step < 0:
            return self._slice(positions[::-1])[::-1]
        wanted = np.arange(positions.start, positions.stop, positions.step)
        records: list[R] = []
        for view, start in zip(self._views, self._starts, strict=False):
            rows = wanted - start
            is_inside = (rows >= 0) & (rows < len(view))
            records += self._made.pick(view, rows[is_inside])
        return tuple(records)

    def _counts(self) -> dict[str, int]:
        return {view.kind.name: len(view) for view in self._views}

    def _values(self, name: str) -> list[Value]:
        return values_of(self._views[0], name)


def _on_plain_tuples(name: str) -> Callable[..., object]:
    """A method of `tuple` that first makes the records, since it would otherwise see no items."""

    def method(*arguments: object) -> object:
        plain = [tuple(argument) if isinstance(argument, Records) else argument for argument in arguments]
        return getattr(tuple, name)(*plain)

    return method


_COMPARISONS = ("__eq__", "__ne__", "__lt__", "__le__", "__gt__", "__ge__", "__hash__")
for _name in (*_COMPARISONS, "__contains__", "__add__", "__mul__", "__rmul__", "count", "index"):
    setattr(RecordsOnDemand, _name, _on_plain_tuples(_name))


def _arrays(key: Key, found: list[Value]) -> dict[str, Array]:
    """The values of one key as the arrays of `Records.columns`."""
    if not key.is_vector:
        return {key.name: _array(key, found)}
    missing = (np.nan, np.nan, np.nan)
    components = np.array([vector or missing for vector in found]).T.copy()
    return {column.name: cells for column, cells in zip(key.columns, components, strict=True)}


def _array(key: Key, found: list[Value]) -> Array:
    if key.type is values.TIME:
        # NumPy has no time zones.
        return np.array([when.replace(tzinfo=None) if isinstance(when, datetime) else None for when in found], "M8[us]")
    if key.type is values.WITNESSES:
        return np.array([", ".join(map(str, names)) for names in found if isinstance(names, tuple)], object)
    if key.type in (values.SATELLITE, values.TEXT):
        return np.array(found, object)
    if isinstance(key.type, values.Coded):
        return np.array(found, object if key.may_be_null else str)
    if key.type is values.OPTIONAL_TRUTH and None in found:
        return np.array(found, object)
    return np.array([np.nan if number is None else number for number in found])
