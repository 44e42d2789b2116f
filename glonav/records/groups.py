"""Rows that agree on some columns, found without a loop over the rows."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from glonav.records.table import Table, is_constant
from glonav.types import Array, Bools, Floats, Ints, Packed

# In place of a row number, where there is no such row.
NO_ROW = -1

# More than the span of all epochs, so that one number orders records by slot and then by epoch.
_SLOT_SPACING = 2.0**34
# The constants of the hash. Others would give the same groups, but in another order: see `Groups`.
_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)
_FOLD = np.uint64(29)
# So many columns of 16 bits fit into one key of 64.
_NARROW_COLUMNS_IN_A_KEY = 4


class Groups:
    """The groups of rows that are equal in all the given columns. NaN equals NaN, and minus zero equals zero.

    The rows of each group keep their order, and `firsts` has the first row of each group. The groups themselves are in
    the order of a hash of the columns. Some ties between rival records follow that order, so to change the hash, or the
    order or types of the columns, can change the output.
    """

    def __init__(self, *columns: Array) -> None:
        # The rows, group after group, and where among them each group starts.
        self._order, starts_a_group = _grouped(_sort_keys(columns), len(columns[0]))
        self._starts = np.flatnonzero(starts_a_group)
        self.firsts: Ints = self._order[self._starts]

    def __len__(self) -> int:
        return len(self._starts)

    @property
    def all_alone(self) -> bool:
        """Whether no two rows are equal."""
        return len(self._starts) == len(self._order)

    @cached_property
    def sizes(self) -> Ints:
        """How many rows each group has."""
        return np.diff(self._starts, append=len(self._order))

    @cached_property
    def of_row(self) -> Ints:
        """The group of each row."""
        groups = np.empty(len(self._order), np.int64)
        groups[self._order] = np.arange(len(self)).repeat(self.sizes)
        return groups

    def reduce(self, how: np.ufunc, column: Array) -> Array:
        """For each group, its cells of a column combined by `np.add`, a minimum, a maximum or `np.bitwise_or`."""
        if len(self) and not is_constant(column):
            return np.asarray(how.reduceat(column.take(self._order), self._starts))
        one_for_each_group = column[: len(self)]
        if how is np.add:
            return one_for_each_group * self.sizes
        return one_for_each_group

    def best(self, *merits: Array) -> Ints:
        """The row of each group with the highest merit. Later merits break ties, and then the first row wins."""
        # `lexsort` sorts upwards, and by its last key first.
        keys = [-merit.astype(np.float64) for merit in reversed(merits)]
        ranked = np.lexsort([*keys, self.of_row])
        return ranked[self._starts]

    def crowded(self) -> Iterator[Ints]:
        """The rows of each group that has more than one."""
        if not self.all_alone:
            yield from self.rows_of(self.sizes > 1)

    def rows_of(self, chosen: Bools) -> Iterator[Ints]:
        """The rows of each group that the mask chooses."""
        for group in np.flatnonzero(chosen).tolist():
            start = self._starts[group]
            yield self._order[start : start + self.sizes[group]]


def match(wanted: Sequence[Array], among: Sequence[Array]) -> Ints:
    """For each row of the columns `wanted`, the first equal row of the columns `among`, or `NO_ROW`."""
    offered_count = len(among[0])
    both = [np.concatenate(pair) for pair in zip(among, wanted, strict=True)]
    groups = Groups(*both)
    first_equal = groups.firsts[groups.of_row[offered_count:]]
    return np.where(first_equal < offered_count, first_equal, NO_ROW)


def cells_at(table: Table, name: str, rows: Ints, absent: float = np.nan) -> Array:
    """The cells of a column at these rows, with `absent` for each `NO_ROW`."""
    # NO_ROW is -1, and so picks the cell that is appended.
    return np.append(table[name], absent)[rows]


def row_keys(columns: Sequence[Array]) -> list[bytes]:
    """A dictionary key for each row of these columns of numbers. Two are equal where `Groups` would join the rows."""
    rows = _with_one_nan_and_one_zero(np.array(columns, np.float64).T)
    return [row.tobytes() for row in rows]


def slot_and_epoch(records: Table) -> Floats:
    """One number for each record, which rises with the slot and then with the epoch, by 1 for a second."""
    return np.asarray(records["slot"] * _SLOT_SPACING + records["epoch"])


def nearest(records: Table, among: Table, reach: float) -> Ints:
    """For each record, the row of `among` with its slot and the nearest epoch within `reach` seconds, or `NO_ROW`.

    Of two that are equally near, it is the later.
    """
    if not among:
        return np.full(len(records), NO_ROW)
    wanted = slot_and_epoch(records)
    offered = slot_and_epoch(among)
    order = offered.argsort(kind="stable")
    midpoints = (offered[order[1:]] + offered[order[:-1]]) / 2
    rows = order[midpoints.searchsorted(wanted, "right")]
    is_in_reach = np.abs(offered[rows] - wanted) <= reach
    return np.where(is_in_reach, rows, NO_ROW)


def _with_one_nan_and_one_zero(numbers: Array) -> Floats:
    """The numbers as float64 whose bits are equal wherever their values count as equal."""
    without_minus_zero = numbers + np.float64(0)
    return np.where(np.isnan(numbers), np.nan, without_minus_zero)


def _sort_keys(columns: Sequence[Array]) -> list[Packed]:
    """The columns as arrays of 64-bit numbers, which are equal where the cells are."""
    keys: list[Packed] = []
    narrow: list[Array] = []
    for column in _varying(columns):
        if column.dtype == object:
            if column.any():  # most columns of text are all None
                keys.append(_numbered(column))
        elif column.dtype.kind == "f":
            keys.append(_with_one_nan_and_one_zero(column).view(np.uint64))
        elif column.itemsize <= np.dtype(np.int16).itemsize:
            narrow.append(column)
        else:
            keys.append(column.astype(np.uint64, copy=False))
    for start in range(0, len(narrow), _NARROW_COLUMNS_IN_A_KEY):
        keys.append(_side_by_side(narrow[start : start + _NARROW_COLUMNS_IN_A_KEY]))
    return keys


def _varying(columns: Sequence[Array]) -> Iterator[Array]:
    """The columns that may tell rows apart. One with several numbers in a cell counts as several."""
    for column in columns:
        if column.ndim > 1:
            yield from column.T
        elif not is_constant(column):
            yield column


def _numbered(texts: Array) -> Packed:
    """A number for each cell of a column of text. Equal texts get equal numbers."""
    numbers: dict[object, int] = {}
    return np.array([numbers.setdefault(text, len(numbers)) for text in texts], np.uint64)


def _side_by_side(narrow: list[Array]) -> Packed:
    """Up to four columns of 16 bits or fewer as one key, which is then hashed and compared only once."""
    shared = np.zeros((len(narrow[0]), _NARROW_COLUMNS_IN_A_KEY), np.int16)
    for index, column in enumerate(narrow):
        shared[:, index] = column
    return shared.view(np.uint64)[:, 0]


def _grouped(keys: list[Packed], size: int) -> tuple[Ints, Bools]:
    """An order that brings equal rows together, and which rows in that order start a group."""
    order, has_new_hash = _in_order_of_hash(keys, size)
    if has_new_hash.all():
        return order, has_new_hash
    shares_a_hash_by_chance = _differs_from_row_before(keys, order) & ~has_new_hash
    if not shares_a_hash_by_chance.any():
        return order, has_new_hash
    order = np.lexsort(keys)
    return order, _differs_from_row_before(keys, order)


def _in_order_of_hash(keys: list[Packed], size: int) -> tuple[Ints, Bools]:
    """The rows sorted by a hash of their keys, and which of them have another hash than the row before.

    Sorting one number for each row is many times as quick as sorting by every key.
    """
    hashes = np.zeros(size, np.uint64)
    for key in keys:
        hashes += key
        hashes ^= hashes >> _FOLD
        hashes *= _GOLDEN_RATIO
    # With the row number in its low bits, a plain sort of the hashes is a stable one.
    row_bits = np.uint64((1 << size.bit_length()) - 1)
    hashes &= ~row_bits
    hashes |= np.arange(size, dtype=np.uint64)
    hashes.sort()
    order = (hashes & row_bits).view(np.int64)
    has_new_hash = np.ones(size, np.bool_)
    has_new_hash[1:] = (hashes[1:] ^ hashes[:-1]) > row_bits
    return order, has_new_hash


def _differs_from_row_before(keys: list[Packed], order: Ints) -> Bools:
    differs = np.zeros(len(order), np.bool_)
    differs[0] = True
    for key in keys:
        ordered = key.take(order)
        differs[1:] |= ordered[1:] != ordered[:-1]
    return differs
