"""u-blox UBX: the strings of RXM-SFRBX, and the AssistNow records of MGA-GLO."""

import numpy as np

from glonav.formats.ubx.assist_now import assist_now, initial_time
from glonav.framing.batch import NO_TIME, Batch, known_channel, known_slot, make_batch
from glonav.framing.packets import PacketReader
from glonav.framing.protocol import LONGEST_PACKET, column, packed_fdma, rows_at
from glonav.framing.reader import gps_seconds
from glonav.records.table import Table
from glonav.time.calendar import WEEK
from glonav.types import Array, Bools, Bytes, Ints

SFRBX_HEADER = b"\xb5\x62\x02\x13\x18\x00\x06"
SFRBX_SIZE = 32
SUPERFRAME = 150
_RAWX, _TIMEGPS, _TIMEGAL, _MGA_GLO, _MGA_INI = 0x1502, 0x2001, 0x2501, 0x0613, 0x4013
_NAMES = {0x1302: "RXM-SFRBX of other systems", _RAWX: "RXM-RAWX", 0x0701: "NAV-PVT", 0x3501: "NAV-SAT"}
_CLASSES = {1: "NAV", 2: "RXM", 3: "TRK", 4: "INF", 5: "ACK", 6: "CFG", 10: "MON", 13: "TIM"}
_GALILEO_WEEK_0 = 1024
_CACHED_ROWS = 4096


def checksums(frames: Bytes) -> Bytes:
    """The two checksum bytes that each frame should end in.

    Both are weighted sums, and a matrix product is NumPy's fastest way to those. The floats hold them exactly.
    """
    size = frames.shape[1]
    weights = np.zeros((2, size), np.float32 if size <= 256 else np.float64)
    weights[0, 2:-2], weights[1, 2:-2] = 1, np.arange(size - 4, 0, -1)
    sums = np.empty((2, len(frames)), weights.dtype)
    for at in range(0, len(frames), _CACHED_ROWS):
        block = frames[at : at + _CACHED_ROWS].astype(weights.dtype)
        np.matmul(block, weights[:, :, None], out=sums[:, at : at + _CACHED_ROWS, None])
    return sums.astype(np.int32 if size <= 256 else np.int64).astype(np.uint8).T


class UbxReader(PacketReader):
    name, title = "ubx", "u-blox UBX"
    advice = "switch on RXM-SFRBX, with GLONASS tracked"
    sync, header, usual_sizes = b"\xb5\x62", 8, (SFRBX_SIZE,)

    def measure(self, heads: Bytes) -> tuple[Array, Bools]:
        sizes = column(heads, 4, "<u2") + np.int32(8)
        wanted = column(heads, 0, "<u8") & np.uint64((1 << 56) - 1) == int.from_bytes(SFRBX_HEADER, "little")
        wanted |= (column(heads, 2, "<u2") == _MGA_GLO) & (sizes <= 64) & (sizes != SFRBX_SIZE)
        return sizes * (sizes <= LONGEST_PACKET), wanted

    def sound(self, frames: Bytes) -> Bools:
        sums = checksums(frames)
        return np.asarray((sums[:, 0] == frames[:, -2]) & (sums[:, 1] == frames[:, -1]))

    def label(self, frame: bytes) -> str:
        return _NAMES.get(frame[2] | frame[3] << 8) or f"{_CLASSES.get(frame[2], f'0x{frame[2]:02X}')}-0x{frame[3]:02X}"

    def unpack(self, frames: Bytes, places: Ints) -> list[Batch | Table]:
        if frames.shape[1] != SFRBX_SIZE:
            return list(assist_now(frames[:, 6:-2], places, self.counts))
        # The fourth word places the frame in the Moscow week.
        frame, superframe = frames[:, 26].copy(), column(frames, 28, "<u2").astype(np.int64)
        placed = (frame - np.uint8(1) < 5) & (superframe > 0)
        clock = superframe * SUPERFRAME + frame * np.uint8(30)
        if not placed.all():
            clock[~placed], frame[~placed] = NO_TIME, 0
        batch = make_batch(
            85,
            packed_fdma(frames, 14),
            place=places,
            slot=known_slot(frames[:, 7].copy()),
            channel=known_channel(frames[:, 9].astype(np.int16) - 7),
            signal=(frames[:, 8] != 0) + np.int8(1),
            frame=frame,
            clock=clock,
        )
        return [batch]

    def tells_time(self, heads: Bytes) -> Bools:
        kinds, lengths = column(heads, 2, "<u2").copy(), column(heads, 4, "<u2").copy()
        timed = (kinds == _RAWX) | (kinds == _TIMEGPS) | (kinds == _TIMEGAL) | (kinds == _MGA_INI)
        return np.asarray(timed & (lengths >= 16) & (lengths <= LONGEST_PACKET - 8))

    def read_time(self, data: Bytes, starts: Ints, sizes: Array, position: int) -> None:
        heads = rows_at(data, starts, 22)
        kinds = column(heads, 2, "<u2")
        rawx, galileo = kinds == _RAWX, kinds == _TIMEGAL
        week = column(heads, 14, "<u2").astype(np.int64)
        week = np.where(galileo, column(heads, 18, "<u2") + np.int64(_GALILEO_WEEK_0), week)
        with np.errstate(invalid="ignore"):
            seconds = np.where(rawx, column(heads, 6, "<f8"), column(heads, 6, "<u4") / 1000)
        valid = rawx | (np.where(galileo, heads[:, 21], heads[:, 17]) & 3 == 3)
        if (assisted := np.flatnonzero(kinds == _MGA_INI)).size:
            week[assisted], seconds[assisted] = np.divmod(list(map(initial_time, heads[assisted, 6:])), WEEK)
            valid[assisted] = True
        valid &= (seconds >= 0) & (seconds < 604800) & (week > 800) & (week < 7000)
        hours = gps_seconds(week[valid], seconds[valid].astype(np.int64)) // 3600
        starts, sizes = starts[valid], sizes[valid]
        # Only a new hour is worth a checksum.
        for hour in set(hours[np.diff(hours, prepend=0) != 0].tolist()) - self.counts.hours.keys():
            spans = zip(starts[hours == hour].tolist(), sizes[hours == hour].tolist(), strict=True)
            if any(self.sound(data[None, start : start + size])[0] for start, size in spans):
                self.counts.hours[hour] = position + int(starts[hours == hour][0])
