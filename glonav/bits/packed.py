"""Arrays of bit strings: one row a string, left-aligned in 64-bit pieces, the first bit sent on top."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from glonav.types import Array, Bytes, Packed

if TYPE_CHECKING:
    from bitstring import Bits

PIECE_BITS = 64
_PIECE_BYTES = 8
# An int64 holds an unsigned number of this many bits. Wider fields are Python integers.
_BITS_IN_AN_INT64 = 63


def piece_count(length: int) -> int:
    """Give the number of 64-bit pieces that hold a string of `length` bits."""
    return (length + PIECE_BITS - 1) // PIECE_BITS


def from_bytes(rows: Bytes) -> Packed:
    """Pack rows of bytes, one string to a row. The last piece is filled with zeros."""
    count, byte_count = rows.shape
    padded = np.zeros((count, _PIECE_BYTES * piece_count(8 * byte_count)), np.uint8)
    padded[:, :byte_count] = rows
    return padded.view(">u8").astype(np.uint64)


def to_bytes(strings: Packed, length: int) -> Bytes:
    """Give strings of `length` bits as rows of the fewest bytes that hold them, left-aligned."""
    rows = strings.astype(">u8", order="C").view(np.uint8)
    return rows[:, : (length + 7) // 8]


def to_bit_rows(strings: Packed, length: int) -> Bytes:
    """Give strings of `length` bits as rows of 0 and 1."""
    return np.unpackbits(to_bytes(strings, length), axis=1, count=length)


def to_bitstring(value: int, length: int) -> "Bits":
    """Give one string of `length` bits, held in an integer, as `bitstring.Bits`."""
    from bitstring import Bits

    return Bits.from_string(f"0b{value:0{length}b}")


def from_ints(values: Iterable[int], length: int) -> Packed:
    """Pack strings of `length` bits, each held in an integer whose lowest bit is the last one sent."""
    pieces = piece_count(length)
    padding = PIECE_BITS * pieces - length
    byte_count = _PIECE_BYTES * pieces
    joined = b"".join((value << padding).to_bytes(byte_count) for value in values)
    return np.frombuffer(joined, ">u8").reshape(-1, pieces).astype(np.uint64)


def to_ints(strings: Packed, length: int) -> list[int]:
    """Give the first `length` bits of each string as an integer."""
    pieces = strings.shape[1]
    padding = PIECE_BITS * pieces - length
    big_endian = strings.astype(">u8", order="C")
    rows_as_bytes = big_endian.view(f"V{_PIECE_BYTES * pieces}").ravel().tolist()
    return [value >> padding for value in map(int.from_bytes, rows_as_bytes)]


def take_bits(strings: Packed, offset: int, width: int) -> Array:
    """Give `width` bits of each string from `offset` (0 is sent first), as int64 or, if too wide, Python integers."""
    if width > _BITS_IN_AN_INT64:
        up_to_the_last_bit = np.array(to_ints(strings, offset + width), object)
        return np.asarray(up_to_the_last_bit & ((1 << width) - 1))
    piece, start = divmod(offset, PIECE_BITS)
    bits = strings[:, piece] << np.uint64(start)
    if start + width > PIECE_BITS:
        bits |= strings[:, piece + 1] >> np.uint64(PIECE_BITS - start)
    bits >>= np.uint64(PIECE_BITS - width)
    return bits.view(np.int64)


def put_bits(strings: Packed, offset: int, width: int, values: Array) -> None:
    """Write `width` bits into each string from `offset`, in place. Those bits must still be zero."""
    if width > _BITS_IN_AN_INT64:
        placed = from_ints(map(int, values), offset + width)
        strings[:, : placed.shape[1]] |= placed
        return
    piece, start = divmod(offset, PIECE_BITS)
    left_aligned = values.astype(np.uint64) << np.uint64(PIECE_BITS - width)
    strings[:, piece] |= left_aligned >> np.uint64(start)
    if start + width > PIECE_BITS:
        strings[:, piece + 1] |= left_aligned << np.uint64(PIECE_BITS - start)
