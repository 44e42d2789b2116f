"""Rows that agree on some columns, found without a loop over the rows."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from glonav.records.table import Table, is_constant
from glonav.types import Array, Bools, Ints, Packed

# More than the span of all epochs, so that one number orders records by slot and then by epoch.
_SLOT_SPACING = 2.0**34
_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)


class Groups:
    """The groups are in no useful order, but the rows of each keep theirs. NaN equals NaN, and minus zero is zero."""

    def __init__(self, *columns: Array) -> None:
        self._order, fresh = _sorted(_keys(columns), len(columns[0]))
        self._starts = np.flatnonzero(fresh)
        self.firsts: Ints = self._order[self._starts]

    def __len__(self) -> int:
        return len(self._starts)

    @property
    def all_alone(self) -> bool:
        return len(self._starts) == len(self._order)

    @cached_property
    def sizes(self) -> Ints:
        return np.diff(self._starts, append=len(self._order))

    @cached_property
    def of_row(self) -> Ints:
        """The group of each row."""
        groups = np.empty(len(self._order), np.int64)
        groups[self._order] = np.arange(len(self)).repeat(self.sizes)
        return groups

    def reduce(self, how: np.ufunc, column: Array) -> Array:
        if is_constant(column) or not len(self):
            return column[: len(self)] * self.sizes if how is np.add else column[: len(self)]
        return np.asarray(how.reduceat(column.take(self._order), self._starts))

    def best(self, *merits: Array) -> Ints:
        """The row of each group with the highest merits, taken in order; of equals, the first."""
        ranked = np.lexsort([*(-merit.astype(np.float64) for merit in reversed(merits)), self.of_row])
        return ranked[self._starts]

    def crowded(self) -> Iterator[Ints]:
        """The rows of each group that has more than one."""
        return iter(()) if self.all_alone else self.rows_of(self.sizes > 1)

    def rows_of(self, chosen: Bools) -> Iterator[Ints]:
        for group in np.flatnonzero(chosen).tolist():
            yield self._order[self._starts[group] :][: self.sizes[group]]


def match(wanted: Sequence[Array], among: Sequence[Array]) -> Ints:
    """For each row of the columns `wanted`, the first equal row of the columns `among`, or -1."""
    size = len(among[0])
    groups = Groups(*map(np.concatenate, zip(among, wanted, strict=True)))
    firsts = groups.firsts[groups.of_row[size:]]
    return np.where(firsts < size, firsts, -1)


def row_keys(columns: Sequence[Array]) -> list[bytes]:
    """A dictionary key for each row, equal where `Groups` would join the rows."""
    cells = np.array(columns, np.float64).T + 0.0
    return [row.tobytes() for row in np.where(np.isnan(cells), np.nan, cells)]


def slot_and_epoch(records: Table) -> Array:
    return np.asarray(records["slot"] * _SLOT_SPACING + records["epoch"])


def nearest(records: Table, among: Table, reach: float) -> Ints:
    """For each record, the row of `among` that has its slot and the nearest epoch within reach, or -1."""
    if not among:
        return np.full(len(records), -1)
    wanted, offered = slot_and_epoch(records), slot_and_epoch(among)
    order = offered.argsort(kind="stable")
    rows = order[((offered[order[1:]] + offered[order[:-1]]) / 2).searchsorted(wanted, "right")]
    return np.where(np.abs(offered[rows] - wanted) <= reach, rows, -1)


def _keys(columns: Sequence[Array]) -> list[Packed]:
    """The columns as 64-bit words, of which narrow ones share one."""
    keys: list[Packed] = []
    narrow: list[Array] = []
    for column in (part for whole in columns if not is_constant(whole) for part in np.atleast_2d(whole.T)):
        if column.dtype == object:
            codes: dict[object, int] = {}
            keys += (
                [np.array([codes.setdefault(cell, len(codes)) for cell in column], np.uint64)] if column.any() else []
            )
        elif column.dtype.kind == "f":
            keys.append(np.where(np.isnan(column), np.nan, column + np.float64(0)).view(np.uint64))
        elif column.itemsize <= 2:
            narrow.append(column)
        else:
            keys.append(column.view(np.uint64) if column.itemsize == 8 else column.astype(np.uint64))
    for at in range(0, len(narrow), 4):
        shared = np.zeros((len(narrow[at]), 4), np.int16)
        for place, column in enumerate(narrow[at : at + 4]):
            shared[:, place] = column
        keys.append(shared.view(np.uint64)[:, 0])
    return keys


def _sorted(keys: list[Packed], size: int) -> tuple[Ints, Bools]:
    """An order that brings equal rows together, and which rows in it start a group.

    Sorting one hash for each row is many times quicker than sorting by every key.
    """
    hashes = np.zeros(size, np.uint64)
    for key in keys:
        hashes += key
        hashes ^= hashes >> np.uint64(29)
        hashes *= _GOLDEN_RATIO
    # With the row number in its low bits, a plain sort of the hashes is a stable one.
    low_bits = np.uint64((1 << size.bit_length()) - 1)
    hashes &= ~low_bits
    hashes |= np.arange(size, dtype=np.uint64)
    hashes.sort()
    order, fresh = (hashes & low_bits).view(np.int64), np.ones(size, np.bool_)
    np.greater(hashes[1:] ^ hashes[:-1], low_bits, out=fresh[1:])
    if fresh.all() or not (_changes(keys, order) & ~fresh).any():
        return order, fresh
    order = np.lexsort(keys)  # two different rows have one hash
    return order, _changes(keys, order)


def _changes(keys: list[Packed], order: Ints) -> Bools:
    changes = np.zeros(len(order), np.bool_)
    changes[0] = True
    for key in keys:
        ordered = key.take(order)
        changes[1:] |= ordered[1:] != ordered[:-1]
    return changes
