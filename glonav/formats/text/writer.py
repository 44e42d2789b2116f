"""Strings as a text dump."""

from collections.abc import Sequence

import numpy as np

from glonav.bits.packed import to_bytes
from glonav.framing.batch import Batch
from glonav.layouts.catalogue import FDMA
from glonav.types import Bytes

_DIGITS = np.frombuffer(b"0123456789ABCDEF", np.uint8)


def write_text(batches: Sequence[Batch]) -> bytes:
    blocks = [_lines(batch) for batch in batches if batch.size]
    if len(blocks) == 1:
        return blocks[0].tobytes()
    return b"".join(sorted(line for block in blocks for line in block.view(f"S{block.shape[1]}").ravel().tolist()))


def _lines(batch: Batch) -> Bytes:
    words, digits = batch.packed, -(-batch.length // 4)
    if batch.length == FDMA.length:  # right-aligned, so that the string number shows
        words = np.stack([words[:, 0] >> np.uint64(3), words[:, 0] << np.uint64(61) | words[:, 1] >> np.uint64(3)], 1)
    octets = to_bytes(words, 4 * digits)
    times, index = np.unique(batch.utc, return_inverse=True)
    stamps = np.datetime_as_string(times.astype("M8[s]")).astype("S19").view(np.uint8).reshape(-1, 19)
    lines = np.empty((batch.size, 26 + digits), np.uint8)
    lines[:, :19], lines[:, 19:25], lines[:, -1] = stamps[index], np.frombuffer(b"Z R00 ", np.uint8), ord("\n")
    lines[:, 22], lines[:, 23] = _DIGITS[batch.slot // 10], _DIGITS[batch.slot % 10]
    lines[:, 25:-1] = _DIGITS[np.dstack([octets >> 4, octets & 15]).reshape(batch.size, -1)[:, :digits]]
    return lines
