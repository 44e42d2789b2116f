"""Strings as a text dump, with lines such as `2024-01-01T12:27:30Z R05 0117B70257071207D6F52D`."""

import math
from collections.abc import Sequence

import numpy as np

from glonav.bits.packed import to_bytes
from glonav.framing.batch import Batch
from glonav.layouts.catalogue import FDMA
from glonav.types import Bytes, Ints, Packed

_DIGITS = np.frombuffer(b"0123456789ABCDEF", np.uint8)
# What comes before the string on each line, and the columns that are filled in.
_LINE_START = np.frombuffer(b"yyyy-mm-ddThh:mm:ssZ Rnn ", np.uint8)
_TIME_WIDTH = 19
_SLOT_TENS = 22
_SLOT_UNITS = 23
# The 85 bits of an FDMA string fill 22 hex digits but for these.
_FDMA_PADDING = 3


def write_text(batches: Sequence[Batch]) -> bytes:
    """Give a line for each string. The lines of several batches are sorted by time and satellite."""
    blocks = [_lines(batch) for batch in batches if batch.size]
    if len(blocks) == 1:
        return blocks[0].tobytes()
    lines: list[bytes] = []
    for block in blocks:
        lines += block.tobytes().splitlines(keepends=True)
    return b"".join(sorted(lines))


def _lines(batch: Batch) -> Bytes:
    """Give the characters of each string's line, as a row."""
    digits = _hex_digits(batch)
    start_width = len(_LINE_START)
    lines = np.empty((batch.size, start_width + digits.shape[1] + 1), np.uint8)
    lines[:, :start_width] = _LINE_START
    lines[:, :_TIME_WIDTH] = _iso_times(batch.utc)
    lines[:, _SLOT_TENS] = _DIGITS[batch.slot // 10]
    lines[:, _SLOT_UNITS] = _DIGITS[batch.slot % 10]
    lines[:, start_width:-1] = digits
    lines[:, -1] = ord("\n")
    return lines


def _iso_times(labels: Ints) -> Bytes:
    """Give each UTC label as a row of characters. Satellites send at the same times, so each is spelt only once."""
    distinct, index = np.unique(labels, return_inverse=True)
    texts = np.datetime_as_string(distinct.astype("M8[s]")).astype(f"S{_TIME_WIDTH}")
    characters = texts.view(np.uint8).reshape(-1, _TIME_WIDTH)
    return characters[index]


def _hex_digits(batch: Batch) -> Bytes:
    """Give each string as a row of hex digits. FDMA is right-aligned, so that the string number shows."""
    packed = batch.packed
    if batch.length == FDMA.length:
        packed = _right_aligned_fdma(packed)
    count = math.ceil(batch.length / 4)
    octets = to_bytes(packed, 4 * count)
    nibbles = np.dstack([octets >> 4, octets & 15]).reshape(batch.size, -1)
    return _DIGITS[nibbles[:, :count]]


def _right_aligned_fdma(packed: Packed) -> Packed:
    shifted = packed >> np.uint64(_FDMA_PADDING)
    shifted[:, 1] |= packed[:, 0] << np.uint64(64 - _FDMA_PADDING)
    return shifted
