"""The Hamming code and the CRCs. Each is linear, so one table-driven class checks, seals and repairs them all."""

from collections.abc import Callable
from functools import cache, cached_property

import numpy as np

from glonav.bits.packed import put_bits
from glonav.types import Array, Bools, Bytes, Packed

CRC16 = 0x16F63
CRC24 = 0x1864CFB
_MANY_ROWS = 256


class CheckCode:
    """A code whose last `width` bits make the syndrome of the whole string zero.

    `columns` gives the syndrome of each bit alone, in order of transmission.
    """

    def __init__(self, length: int, width: int, columns: Callable[[], list[int]], unrepairable: int = 0) -> None:
        self.length, self.width = length, width
        self._make_columns = columns
        self._unrepairable = unrepairable

    @cached_property
    def columns(self) -> Array:
        return np.array(self._make_columns(), np.min_scalar_type((1 << self.width) - 1))

    @cached_property
    def _byte_tables(self) -> Array:
        """The syndrome of each value of each byte."""
        columns = np.pad(self.columns, (0, -self.length % 16)).reshape(-1, 8)
        tables = np.zeros((len(columns), 1), columns.dtype)
        for bit in reversed(range(8)):
            tables = np.hstack([tables, tables ^ columns[:, bit : bit + 1]])
        return tables

    @cached_property
    def _pair_tables(self) -> Array:
        """The same for 16 bits at once, which halves the look-ups."""
        high, low = self._byte_tables[::2], self._byte_tables[1::2]
        return np.asarray(high[:, :, None] ^ low[:, None, :]).reshape(len(high), -1)

    @cached_property
    def _masks(self) -> list[int]:
        columns = self.columns.tolist()[::-1]
        return [sum((column >> row & 1) << bit for bit, column in enumerate(columns)) for row in range(self.width)]

    def passes(self, value: int) -> bool:
        """Whether one string, held in an integer, is sound."""
        for mask in self._masks:  # noqa: SIM110, as a generator would take twice as long
            if (value & mask).bit_count() & 1:
                return False
        return True

    def syndromes_of_bytes(self, rows: Bytes) -> Array:
        """Bytes that the rows lack at their end count as zero."""
        count = min((self.length + 7) // 8, rows.shape[1])
        if len(rows) < _MANY_ROWS:
            return np.asarray(np.bitwise_xor.reduce(self._byte_tables[np.arange(count), rows[:, :count]], axis=1))
        total: Array = self._byte_tables[0].take(rows[:, 0])
        for index in range(1, count):
            total ^= self._byte_tables[index].take(rows[:, index])
        return total

    def syndromes(self, words: Packed) -> Array:
        if len(words) < _MANY_ROWS or self.width > 8:
            return self.syndromes_of_bytes(words.astype(">u8", order="C").view(np.uint8))
        pairs = np.ascontiguousarray(words, "<u8").view("<u2")
        total = np.zeros(len(words), np.uint8)
        for index, table in enumerate(self._pair_tables):
            total ^= table.take(pairs[:, index ^ 3])  # the first 16 bits of a word lie last in memory
        return total

    def seal(self, words: Packed) -> Packed:
        """Fill in the check bits of strings in which they are zero."""
        check = self.syndromes(words)
        if self.width == 8:
            # Hamming's overall parity covers the other check bits too.
            check ^= (np.bitwise_count(check & 0x7F) & 1) << 7
        put_bits(words, self.length - self.width, self.width, check)
        return words

    def repair(self, words: Packed) -> Bools:
        """Flip, in place, the single bit that explains each failed check. Returns the rows changed."""
        syndromes = self.syndromes(words)
        order = np.argsort(self.columns)
        offsets = order[np.searchsorted(self.columns, syndromes, sorter=order).clip(max=self.length - 1)]
        mended: Bools = (self.columns[offsets] == syndromes) & (syndromes != self._unrepairable)
        rows, offsets = np.flatnonzero(mended), offsets[mended]
        words[rows, offsets // 64] ^= np.uint64(1) << (63 - offsets % 64).astype(np.uint64)
        return mended


def _hamming_columns() -> list[int]:
    # Data bits 9, 10, 11... take the numbers that are not powers of two. Bit 8 is the parity of all 85.
    data = [number for number in range(3, 85) if number & (number - 1)]
    return [0x80 | number for number in reversed([1, 2, 4, 8, 16, 32, 64, 0, *data])]


# The ICD discards a string whose only fault seems to be bit 8.
HAMMING = CheckCode(85, 8, _hamming_columns, unrepairable=0x80)


@cache
def crc(generator: int, length: int) -> CheckCode:
    """A CRC that starts from zero, with no reflection and no final inversion, on strings of `length` bits."""
    width = generator.bit_length() - 1

    def columns() -> list[int]:
        powers = [1]
        while len(powers) < length:
            shifted = powers[-1] << 1
            powers.append(shifted ^ generator if shifted >> width else shifted)
        return powers[::-1]

    return CheckCode(length, width, columns)
