"""The kind of table that holds a reference: records as a golden file or another decoder's table states them."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from glonav.records.columns import Column, optional_number
from glonav.records.kinds import RecordKind
from glonav.records.table import Table
from glonav.types import Array, Bools, Floats

# What makes a row one record. Every reference gives these, so they keep their types.
IDENTITY = ("slot", "message", "epoch")


class ReferenceKind(RecordKind):
    """Records of one kind, of which a reference may lack any word, and may state the derived keys too.

    Beside each word stands a column, named by `printed`, for the size of its last printed digit.
    """

    def _declared(self) -> Iterable[Column]:
        for column in super()._declared():
            if column.name in IDENTITY or column.dtype is object:
                yield column
            elif column.name in self.words:
                yield column.as_optional_number()
            else:
                yield column._replace(dtype=np.float64)
        for key in self.flat_keys.values():
            if key.is_derived:
                yield key.columns[0].as_optional_number()
            yield optional_number(printed(key.name), key.unit, "the size of the last printed digit")


@cache
def reference_kind(kind: RecordKind) -> ReferenceKind:
    """The kind of table for a reference of these records."""
    return ReferenceKind(kind.record_type, main_words=kind.main_words, daily=kind.daily, of_system=kind.of_system)


def identity_of(records: Table) -> list[Array]:
    """The columns that tell one record from another: its satellite, message and epoch."""
    return [records[key] for key in IDENTITY]


def printed(word: str) -> str:
    """The name of the column that holds the size of a word's last printed digit."""
    return f"{word} as printed"


def is_printed(table: Table, word: str) -> Bools:
    """Which rows are from another decoder's table that has a column for the word, though its cell may be blank."""
    return ~np.isnan(last_digits(table, word))


def last_digits(table: Table, word: str) -> Floats:
    """For each row the size of a word's last printed digit. It is NaN unless the word `is_printed`."""
    if not isinstance(table.kind, ReferenceKind):
        return np.full(len(table), np.nan)
    return table[printed(word)]
