"""Strings as a text dump or as UBX."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from glonav.arrays import Array, Bytes
from glonav.bits.words import to_bytes
from glonav.layouts.catalogue import FDMA
from glonav.readers.batch import Batch
from glonav.readers.ubx import SFRBX_HEADER, SFRBX_SIZE, SUPERFRAME, checksums
from glonav.time.calendar import DAY, GPS_EPOCH, MOSCOW, WEEK
from glonav.time.leaps import LeapTable

_DIGITS = np.frombuffer(b"0123456789ABCDEF", np.uint8)
_TIMEGPS_HEADER = b"\xb5\x62\x01\x20\x10\x00"


def as_text(batches: Sequence[Batch]) -> bytes:
    blocks = [_lines(batch) for batch in batches if batch.size]
    if len(blocks) == 1:
        return blocks[0].tobytes()
    return b"".join(sorted(line for block in blocks for line in block.view(f"S{block.shape[1]}").ravel().tolist()))


def _lines(batch: Batch) -> Bytes:
    words, digits = batch.words, -(-batch.length // 4)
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


def as_ubx(batch: Batch, leaps: LeapTable) -> bytes:
    """RXM-SFRBX, with a NAV-TIMEGPS before each frame: other decoders need it for the date."""
    if not batch.size:
        return b""
    in_week = (batch.utc + MOSCOW - 3 * DAY) % WEEK
    frames = _blank(SFRBX_HEADER, batch.size, SFRBX_SIZE)
    frames[:, 7], frames[:, 9], frames[:, 10], frames[:, 12] = batch.slot, batch.channel + 7, 4, 2
    frames[:, 14:26] = batch.words.astype(">u8").view(">u4")[:, :3].astype("<u4").view(np.uint8)
    frames[:, 26] = in_week // 30 % 5 + 1
    _put(frames, 28, "<u2", in_week // SUPERFRAME + 1)
    begins = np.flatnonzero(np.diff(batch.utc // 30, prepend=-1))
    counts = leaps.to_count(batch.utc[begins])
    times = _blank(_TIMEGPS_HEADER, len(begins), 24)
    _put(times, 6, "<u4", (counts - GPS_EPOCH) % WEEK * 1000)
    _put(times, 14, "<u2", (counts - GPS_EPOCH) // WEEK)
    times[:, 16], times[:, 17] = counts - batch.utc[begins], 7
    for rows in frames, times:
        rows[:, -2:] = checksums(rows)
    spans = pairwise([*begins.tolist(), batch.size])
    return b"".join(
        time.tobytes() + frames[start:stop].tobytes() for time, (start, stop) in zip(times, spans, strict=True)
    )


def _blank(header: bytes, count: int, size: int) -> Bytes:
    return np.tile(np.frombuffer(header.ljust(size, b"\0"), np.uint8), (count, 1))


def _put(rows: Bytes, offset: int, kind: str, values: Array) -> None:
    rows[:, offset : offset + np.dtype(kind).itemsize] = values.astype(kind)[:, None].view(np.uint8)
