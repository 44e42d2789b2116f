"""Arrays of bit strings: one row a string, left-aligned in 64-bit words, the first bit sent on top."""

from collections.abc import Iterable

import numpy as np

from glonav.types import Array, Bytes, Packed


def piece_count(length: int) -> int:
    return (length + 63) // 64


def from_bytes(rows: Bytes) -> Packed:
    padded = np.zeros((len(rows), 8 * piece_count(8 * rows.shape[1])), np.uint8)
    padded[:, : rows.shape[1]] = rows
    return padded.view(">u8").astype(np.uint64)


def to_bytes(words: Packed, length: int) -> Bytes:
    return words.astype(">u8", order="C").view(np.uint8)[:, : (length + 7) // 8]


def from_ints(values: Iterable[int], length: int) -> Packed:
    size = 8 * piece_count(length)
    joined = b"".join((value << (8 * size - length)).to_bytes(size) for value in values)
    return np.frombuffer(joined, ">u8").reshape(-1, size // 8).astype(np.uint64)


def to_ints(words: Packed, length: int) -> list[int]:
    size = 8 * words.shape[1]
    rows, spare = words.astype(">u8", order="C").view(f"V{size}").ravel().tolist(), 8 * size - length
    return [value >> spare for value in map(int.from_bytes, rows)]


def take_bits(words: Packed, offset: int, width: int) -> Array:
    """The bits from `offset` (0 is sent first) as int64, or as Python integers when int64 is too narrow."""
    if width > 63:
        return np.asarray(np.array(to_ints(words, offset + width), object) & (1 << width) - 1)
    index, start = divmod(offset, 64)
    top = words[:, index] << np.uint64(start)
    if start + width > 64:
        top |= words[:, index + 1] >> np.uint64(64 - start)
    top >>= np.uint64(64 - width)
    return top.view(np.int64)


def put_bits(words: Packed, offset: int, width: int, values: Array) -> None:
    """The mirror of `take_bits`, into bits that are still zero."""
    if width > 63:
        placed = from_ints(map(int, values), offset + width)
        words[:, : placed.shape[1]] |= placed
        return
    index, start = divmod(offset, 64)
    top = values.astype(np.uint64) << np.uint64(64 - width)
    words[:, index] |= top >> np.uint64(start)
    if start + width > 64:
        words[:, index + 1] |= top << np.uint64(64 - start)
