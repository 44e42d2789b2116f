"""The types that a key of a record can have. Each knows both ways between a record's value and a table's cell."""

import math
from abc import ABC, abstractmethod
from datetime import datetime
from functools import cache

import numpy as np

from glonav.records.codes import Code, WitnessCode
from glonav.records.columns import Cell
from glonav.records.names import NO_SLOT, sat_name, slot_of
from glonav.time.calendar import to_datetime, to_label
from glonav.types import Array

Vector = tuple[float, float, float]
# What a key of a record can be.
Value = float | int | bool | str | datetime | Vector | tuple[str, ...] | None

_MICROSECONDS_IN_A_SECOND = 1e6
_BIT_OF_WITNESS: dict[Value, int] = {witness.text: int(witness) for witness in WitnessCode}


class ValueType(ABC):
    """A type of key. `dtype` is that of its column."""

    dtype: type

    @abstractmethod
    def cell(self, value: Value) -> Cell:
        """The cell that holds a value."""

    @abstractmethod
    def values(self, cells: Array) -> list[Value]:
        """The value in each cell of a column."""

    def _refusal(self, value: Value) -> TypeError:
        return TypeError(f"{value!r} is no {type(self).__name__.lower()}")


class Number(ValueType):
    """A `float`, an `int` or a `bool`. None is NaN, so only a column of float64 can hold that."""

    def __init__(self, python_type: type[float] | type[int] | type[bool], dtype: type) -> None:
        self.python_type = python_type
        self.dtype = dtype

    def cell(self, value: Value) -> Cell:
        if value is None:
            return math.nan
        if not isinstance(value, float | int):
            raise self._refusal(value)
        return value

    def values(self, cells: Array) -> list[Value]:
        make = self.python_type
        return [None if math.isnan(cell) else make(cell) for cell in cells.tolist()]


class Time(ValueType):
    """A UTC `datetime`, held as its label. None is NaN."""

    dtype = np.float64

    def cell(self, value: Value) -> Cell:
        if value is None:
            return math.nan
        if not isinstance(value, datetime):
            raise self._refusal(value)
        return to_label(value) + value.microsecond / _MICROSECONDS_IN_A_SECOND

    def values(self, cells: Array) -> list[Value]:
        return [None if math.isnan(label) else to_datetime(label) for label in cells.tolist()]


class Satellite(ValueType):
    """A name such as "R05", held as its slot. None is `NO_SLOT`."""

    dtype = np.int16

    def cell(self, value: Value) -> Cell:
        if value is None:
            return NO_SLOT
        if not isinstance(value, str):
            raise self._refusal(value)
        return slot_of(value)

    def values(self, cells: Array) -> list[Value]:
        return [None if slot == NO_SLOT else sat_name(slot) for slot in cells.tolist()]


class Text(ValueType):
    """Free text or None, held as it is."""

    dtype = object

    def cell(self, value: Value) -> Cell:
        if not isinstance(value, str | None):
            raise self._refusal(value)
        return value

    def values(self, cells: Array) -> list[Value]:
        return list(cells.tolist())


class Coded(ValueType):
    """The text of a code, held as its number. The code `null`, if there is one, is the value None."""

    dtype = np.int64

    def __init__(self, codes: type[Code], null: Code | None = None) -> None:
        self._texts: dict[int, str | None] = {code: None if code is null else code.text for code in codes}
        self._numbers: dict[Value, int] = {text: int(code) for code, text in self._texts.items()}

    def __contains__(self, text: str) -> bool:
        return text in self._numbers

    def cell(self, value: Value) -> Cell:
        if value not in self._numbers:
            raise self._refusal(value)
        return self._numbers[value]

    def values(self, cells: Array) -> list[Value]:
        # A table that `check` compares with has NaN where it lacks the key, and that gives None.
        return [self._texts.get(number) for number in cells.tolist()]


class Witnesses(ValueType):
    """A tuple of the texts of `WitnessCode`, held as the sum of their bits.

    A witness that this release does not know is left out, and so confirms nothing.
    """

    dtype = np.int8

    def cell(self, value: Value) -> Cell:
        if not isinstance(value, tuple):
            raise self._refusal(value)
        return _bits_of_witnesses(value)

    def values(self, cells: Array) -> list[Value]:
        return [_witnesses_in(bits) for bits in cells.tolist()]


@cache
def _witnesses_in(bits: int) -> tuple[str, ...]:
    return tuple(witness.text for witness in WitnessCode if int(bits) & witness)


def _bits_of_witnesses(texts: tuple[Value, ...]) -> int:
    return sum(_BIT_OF_WITNESS.get(text, 0) for text in set(texts))


REAL = Number(float, np.float64)
# A whole number that may be unknown needs the NaN of a float64. A count is always known.
WHOLE = Number(int, np.float64)
COUNT = Number(int, np.int64)
TRUTH = Number(bool, np.bool_)
OPTIONAL_TRUTH = Number(bool, np.float64)
TIME = Time()
SATELLITE = Satellite()
TEXT = Text()
WITNESSES = Witnesses()
