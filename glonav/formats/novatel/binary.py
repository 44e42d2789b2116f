"""NovAtel OEM and Unicore, binary."""

import numpy as np

from glonav.bits.packed import from_bytes
from glonav.formats.novatel import logs
from glonav.formats.novatel.logs import ADVICE, CHANNEL_OFFSET, SLOT_OFFSET, crc32, time_columns
from glonav.framing import decoded
from glonav.framing.batch import Batch, known_channel, known_slot, make_batch
from glonav.framing.packets import PacketReader
from glonav.framing.protocol import LONGEST_PACKET, column
from glonav.records.table import Table
from glonav.types import Array, Bools, Bytes, Ints, Packed

_FRAME, _STRING, _EPHEMERIS = 721, 722, 792
_GLOEPHEMERIS, _GLOCLOCK, _GLOALMANAC, _GLOEPH = 723, 719, 718, 107
_DECODED = {
    _GLOEPHEMERIS: logs.GLOEPHEMERIS,
    _GLOEPH: logs.GLOEPHEMERIS,
    _GLOCLOCK: logs.GLOCLOCK,
    _GLOALMANAC: logs.GLOALMANAC,
}
# The third byte tells the header.
_LONG, _SHORT, _UNICORE = 0x12, 0x13, 0xB5
_HEADER, _UNICORE_HEADER = 28, 24
_NAMES = {43: "RANGE", 140: "RANGECMP", 42: "BESTPOS"}


class NovatelReader(PacketReader):
    name, title, advice = "novatel", "NovAtel binary", ADVICE
    sync, header, usual_sizes = b"\xaa\x44", 10, (46, 100, 240)

    def measure(self, heads: Bytes) -> tuple[Array, Bools]:
        kinds, body = column(heads, 4, "<u2"), column(heads, 8, "<u2").astype(np.int32)
        long, unicore = heads[:, 2] == _LONG, heads[:, 2] == _UNICORE
        sizes = np.where(heads[:, 2] == _SHORT, heads[:, 3].astype(np.int32) + 16, (body + heads[:, 3] + 4) * long)
        sizes = np.where(unicore, column(heads, 6, "<u2") + np.int32(_UNICORE_HEADER + 4), sizes)
        wanted = (kinds == _STRING) & (body >= 13) & (body <= 16)
        for kind, before in (_FRAME, 28), (_EPHEMERIS, 20):
            wanted |= (kinds == kind) & (body > before) & (body <= before + 15 * 12) & ((body - before) % 12 == 0)
        wanted |= ((kinds == _GLOEPHEMERIS) & (body == 144)) | ((kinds == _GLOCLOCK) & (body >= 61) & (body <= 68))
        wanted |= (kinds == _GLOALMANAC) & (body % 76 == 4) & (body > 4) & (body < 64 * 76)
        wanted = (wanted & long & (heads[:, 3] == _HEADER)) | (
            unicore & (kinds == _GLOEPH) & (sizes == _UNICORE_HEADER + 148)
        )
        return sizes * (sizes <= LONGEST_PACKET), wanted

    def sound(self, frames: Bytes) -> Bools:
        return np.array([crc32(frame.tobytes()) == 0 for frame in frames], np.bool_)

    def label(self, frame: bytes) -> str:
        kind = int.from_bytes(frame[4:6], "little")
        return _NAMES.get(kind, f"log {kind}")

    def unpack(self, frames: Bytes, places: Ints) -> list[Batch | Table]:
        kinds = column(frames, 4, "<u2")
        parts = ((kind, frames[kinds == kind], places[kinds == kind]) for kind in sorted(set(kinds.tolist())))
        return [self._records(*part) if part[0] in _DECODED else self._log(*part) for part in parts]

    def _records(self, kind: int, frames: Bytes, places: Ints) -> Table:
        table, bodies = _DECODED[kind], frames[:, _UNICORE_HEADER if kind == _GLOEPH else _HEADER : -4]
        bodies = bodies[:, 4:].reshape(-1, table.itemsize) if table is logs.GLOALMANAC else bodies
        heard = decoded.places_of(places.repeat(len(bodies) // len(frames)))
        return logs.records(table, decoded.fields_of(table, bodies), heard, self.counts)

    def _log(self, kind: int, frames: Bytes, places: Ints) -> Batch:
        def number(offset: int, form: str) -> Array:
            return column(frames, offset, form).astype(np.int64)

        body = frames[:, _HEADER:-4]
        if kind == _STRING:
            strings = body[:, 2:13]
            slot, channel = number(_HEADER, "u1"), number(_HEADER + 1, "i1")
            known = time_columns(number(14, "<u2"), number(16, "<u4") // 1000)
        else:
            strings = body[:, 28 if kind == _FRAME else 20 :].reshape(-1, 12)[:, :11]
            at = _HEADER + (4 if kind == _FRAME else 0)
            slot, channel = number(at, "<u2") - SLOT_OFFSET, number(at + 2, "<u2") - CHANNEL_OFFSET
            known = time_columns(number(_HEADER + 8, "<u4") % 0x10000, number(_HEADER + 12, "<u4") // 1000)
            if kind == _FRAME:
                known["frame"] = number(_HEADER, "<u4") * (number(_HEADER, "<u4") <= 5)
        known |= {"place": places, "slot": known_slot(slot), "channel": known_channel(channel)}
        each = len(strings) // len(frames)
        return make_batch(85, _left_aligned(strings), **{name: values.repeat(each) for name, values in known.items()})


def _left_aligned(strings: Bytes) -> Packed:
    """NovAtel puts the three spare bits in front."""
    words = from_bytes(strings)
    words[:, 0] = words[:, 0] << np.uint64(3) | words[:, 1] >> np.uint64(61)
    words[:, 1] <<= np.uint64(3)
    return words
