"""Strings as UBX."""

from itertools import pairwise

import numpy as np

from glonav.formats.ubx.reader import SFRBX_HEADER, SFRBX_SIZE, SUPERFRAME, checksums
from glonav.framing.batch import Batch
from glonav.time.calendar import DAY, GPS_EPOCH, MOSCOW, WEEK
from glonav.time.leaps import LeapTable
from glonav.types import Array, Bytes

_TIMEGPS_HEADER = b"\xb5\x62\x01\x20\x10\x00"


def write_ubx(batch: Batch, leaps: LeapTable) -> bytes:
    """RXM-SFRBX, with a NAV-TIMEGPS before each frame: other decoders need it for the date."""
    if not batch.size:
        return b""
    in_week = (batch.utc + MOSCOW - 3 * DAY) % WEEK
    frames = _blank(SFRBX_HEADER, batch.size, SFRBX_SIZE)
    frames[:, 7], frames[:, 9], frames[:, 10], frames[:, 12] = batch.slot, batch.channel + 7, 4, 2
    frames[:, 14:26] = batch.packed.astype(">u8").view(">u4")[:, :3].astype("<u4").view(np.uint8)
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
