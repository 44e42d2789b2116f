"""`Records`, the tuple of records that a user is given."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime
from operator import attrgetter
from typing import Generic, TypeVar

import numpy as np

from glonav.errors import GlonavError
from glonav.records import values
from glonav.records.keys import Key
from glonav.records.kinds import KIND_BY_NAME
from glonav.records.objects import MadeRecords
from glonav.records.schema import Record
from glonav.records.table import Table
from glonav.records.values import Value
from glonav.types import Array

R = TypeVar("R", bound=Record)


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
            found = list(map(attrgetter(key.name), self))
            columns |= _arrays(key, found)
        return columns

    def __repr__(self) -> str:
        if not all(isinstance(item, Record) for item in self):  # `dataclasses.asdict` fills one with dicts
            return super().__repr__()
        counts = [f"{count:,} {kind}" for kind, count in self._counts().items()]
        return f"<Records: {', '.join(counts) or 'none'}>"

    def _counts(self) -> dict[str, int]:
        return Counter(record.kind for record in self)


def records_in(tables: Iterable[Table], made: MadeRecords) -> Records[R]:
    """The records of these tables, one after the other. Their objects are kept in `made`."""
    records: list[R] = []
    for table in tables:
        for block in table.blocks():
            records += made.pick(block, np.arange(len(block)))
    return Records(records)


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
