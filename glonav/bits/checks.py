"""The Hamming code and the CRCs. Each is linear, so one table-driven class checks, seals and repairs them all."""

from collections.abc import Callable
from functools import cache, cached_property

import numpy as np

from glonav.bits.packed import PIECE_BITS, put_bits
from glonav.types import Array, Bools, Bytes, Packed

CRC16 = 0x16F63
CRC24 = 0x1864CFB
# From this many rows on, it is quicker to look up a column of bytes at a time. The result is the same.
_MANY_ROWS = 256
_HAMMING_LENGTH = 85
_HAMMING_WIDTH = 8
# In a Hamming syndrome the top bit is the sum of all 85 bits, and the rest are C7 to C1.
_OVERALL_SUM = 0x80
_C1_TO_C7 = 0x7F


class CheckCode:
    """A code whose last `width` bits make the syndrome of the whole string zero.

    `columns` gives the syndrome of each bit alone, in order of transmission. A string whose syndrome is `unrepairable`
    is never repaired.
    """

    def __init__(self, length: int, width: int, columns: Callable[[], list[int]], unrepairable: int = 0) -> None:
        self.length = length
        self.width = width
        self._make_columns = columns
        self._unrepairable = unrepairable

    @cached_property
    def columns(self) -> Array:
        """The syndrome of each bit alone, in order of transmission."""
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
        """The syndrome of each value of each pair of bytes, which halves the look-ups."""
        high = self._byte_tables[::2]
        low = self._byte_tables[1::2]
        return np.asarray(high[:, :, None] ^ low[:, None, :]).reshape(len(high), -1)

    @cached_property
    def _masks(self) -> list[int]:
        """For each bit of the syndrome, the bits of the string that it sums."""
        masks = []
        for syndrome_bit in range(self.width):
            mask = 0
            for column in self.columns.tolist():
                mask = (mask << 1) | ((column >> syndrome_bit) & 1)
            masks.append(mask)
        return masks

    def passes(self, value: int) -> bool:
        """Whether one string, held in an integer, is sound."""
        for mask in self._masks:  # noqa: SIM110, as a generator would take twice as long
            if (value & mask).bit_count() & 1:
                return False
        return True

    def syndromes_of_bytes(self, rows: Bytes) -> Array:
        """Give the syndrome of each row of bytes. Bytes that the rows lack at their end count as zero."""
        count = min((self.length + 7) // 8, rows.shape[1])
        if len(rows) < _MANY_ROWS:
            of_each_byte = self._byte_tables[np.arange(count), rows[:, :count]]
            return np.asarray(np.bitwise_xor.reduce(of_each_byte, axis=1))
        total: Array = self._byte_tables[0].take(rows[:, 0])
        for index in range(1, count):
            total ^= self._byte_tables[index].take(rows[:, index])
        return total

    def syndromes(self, strings: Packed) -> Array:
        """Give the syndrome of each string. That of a sound string is zero."""
        if len(strings) < _MANY_ROWS or self.width > _HAMMING_WIDTH:
            return self.syndromes_of_bytes(strings.astype(">u8", order="C").view(np.uint8))
        pairs = np.ascontiguousarray(strings, "<u8").view("<u2")
        total = np.zeros(len(strings), np.uint8)
        for index, table in enumerate(self._pair_tables):
            total ^= table.take(pairs[:, index ^ 3])  # the first 16 bits of a piece lie last in memory
        return total

    def seal(self, strings: Packed) -> Packed:
        """Fill in the check bits of strings in which they are zero."""
        check = self.syndromes(strings)
        if self.width == _HAMMING_WIDTH:
            # Hamming's overall parity covers the other check bits too.
            parity = np.bitwise_count(check & _C1_TO_C7) & 1
            check ^= parity * _OVERALL_SUM
        put_bits(strings, self.length - self.width, self.width, check)
        return strings

    def repair(self, strings: Packed) -> Bools:
        """Flip, in place, the single bit that explains each failed check. Returns the rows changed."""
        syndromes = self.syndromes(strings)
        order = np.argsort(self.columns)
        ranks = np.searchsorted(self.columns, syndromes, sorter=order)
        offsets = order[ranks.clip(max=self.length - 1)]
        mended: Bools = (self.columns[offsets] == syndromes) & (syndromes != self._unrepairable)
        pieces, starts = np.divmod(offsets[mended], PIECE_BITS)
        shifts = (PIECE_BITS - 1 - starts).astype(np.uint64)
        strings[np.flatnonzero(mended), pieces] ^= np.uint64(1) << shifts
        return mended


def _hamming_columns() -> list[int]:
    """Give the syndrome of each bit of an FDMA string alone, from bit 85 down to bit 1."""
    # Data bits 9, 10, 11... take the numbers that are not powers of two. Bit 8 is the parity of all 85.
    data = [number for number in range(3, _HAMMING_LENGTH) if number & (number - 1)]
    return [_OVERALL_SUM | number for number in reversed([1, 2, 4, 8, 16, 32, 64, 0, *data])]


# The ICD discards a string whose only fault seems to be bit 8.
HAMMING = CheckCode(_HAMMING_LENGTH, _HAMMING_WIDTH, _hamming_columns, unrepairable=_OVERALL_SUM)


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


def code_for(length: int, width: int) -> CheckCode | None:
    """Give the code that GLONASS uses for `width` check bits in a string of `length` bits, or None if it has none."""
    if (length, width) == (HAMMING.length, HAMMING.width):
        return HAMMING
    for generator in CRC16, CRC24:
        if width == generator.bit_length() - 1:
            return crc(generator, length)
    return None
