"""Reads u-blox UBX: the strings of RXM-SFRBX and TRK-SFRBX, and the AssistNow records of MGA-GLO."""

import numpy as np

from glonav.formats.fields import MessageTable, offset_of, raw_fields
from glonav.formats.ubx.assist_now import assist_now
from glonav.formats.ubx.clock import TIME_SIZE, gives_time, receiver_times
from glonav.formats.ubx.packet import (
    CHANNEL_OFFSET,
    CHECKSUM_SIZE,
    GLONASS_ID,
    HEADER,
    L1OF_ID,
    OVERHEAD,
    SFRBX,
    SFRBX_SIZE,
    SYNC,
    TRK_SFRBX,
    MessageId,
    checksums,
    payloads_of,
)
from glonav.framing.batch import L1, L2, NO_FRAME, NO_TIME, Batch, channels_of, known_slot, make_batch
from glonav.framing.packets import PacketReader
from glonav.framing.protocol import LONGEST_PACKET, packed_fdma, rows_at
from glonav.layouts.catalogue import FDMA
from glonav.layouts.fdma_timing import FRAME_SECONDS, LAST_FRAME, SUPERFRAME_SECONDS
from glonav.records.table import Table
from glonav.types import Array, Bools, Bytes, Ints

_MESSAGE_NAMES: dict[int, str] = {
    MessageId.RXM_SFRBX: "RXM-SFRBX of other systems",
    MessageId.TRK_SFRBX: "TRK-SFRBX of other systems or sizes",
    MessageId.RXM_RAWX: "RXM-RAWX",
    MessageId.NAV_SOL: "NAV-SOL",
    MessageId.NAV_PVT: "NAV-PVT",
    MessageId.NAV_SAT: "NAV-SAT",
}
_CLASS_NAMES = {0x01: "NAV", 0x02: "RXM", 0x03: "TRK", 0x04: "INF", 0x05: "ACK", 0x06: "CFG", 0x0A: "MON", 0x0D: "TIM"}
# No packet of MGA-GLO has more bytes than this.
_LONGEST_MGA_GLO = 64
# TRK-SFRBX may be padded to the ten words of GPS.
_SHORTEST_TRK_SFRBX = TRK_SFRBX.itemsize + OVERHEAD
_LONGEST_TRK_SFRBX = offset_of(TRK_SFRBX, "string") + 10 * 4 + OVERHEAD
_UNKNOWN_FREQ_ID = (255,)
# Where a packet names its system.
_GNSS_ID_AT = HEADER.itemsize + offset_of(SFRBX, "gnssId")
_TRK_GNSS_ID_AT = HEADER.itemsize + offset_of(TRK_SFRBX, "gnssId")


class UbxReader(PacketReader):
    """Finds the packets of a UBX log, and unpacks those of GLONASS."""

    name = "ubx"
    title = "u-blox UBX"
    advice = "switch on RXM-SFRBX, with GLONASS tracked"
    sync = SYNC
    # The shortest packet has this many bytes, and they include the gnssId of either message of strings.
    header = OVERHEAD
    usual_sizes = (SFRBX_SIZE, _SHORTEST_TRK_SFRBX)

    def measure(self, heads: Bytes) -> tuple[Array, Bools]:
        header = raw_fields(HEADER, heads)
        messages = header["message"].astype(np.uint16)
        sizes = header["length"].astype(np.int32) + OVERHEAD
        has_string_size = sizes == SFRBX_SIZE

        is_string = (messages == MessageId.RXM_SFRBX.value) & has_string_size
        is_string &= heads[:, _GNSS_ID_AT] == GLONASS_ID
        is_trk = messages == MessageId.TRK_SFRBX.value
        if is_trk.any():
            is_trk &= (sizes >= _SHORTEST_TRK_SFRBX) & (sizes <= _LONGEST_TRK_SFRBX)
            is_string |= is_trk & (heads[:, _TRK_GNSS_ID_AT] == GLONASS_ID)
        # `unpack` knows RXM-SFRBX by its size alone.
        is_record = (messages == MessageId.MGA_GLO.value) & ~has_string_size
        is_record &= sizes <= _LONGEST_MGA_GLO

        sizes[sizes > LONGEST_PACKET] = 0
        return sizes, is_string | is_record

    def sound(self, packets: Bytes) -> Bools:
        expected = checksums(packets)
        found = packets[:, -CHECKSUM_SIZE:]
        return np.asarray((expected[:, 0] == found[:, 0]) & (expected[:, 1] == found[:, 1]))

    def label(self, packet: bytes) -> str:
        message = int(np.frombuffer(packet, HEADER, count=1)["message"][0])
        if message in _MESSAGE_NAMES:
            return _MESSAGE_NAMES[message]
        message_class, message_id = message.to_bytes(2)
        class_name = _CLASS_NAMES.get(message_class, f"0x{message_class:02X}")
        return f"{class_name}-0x{message_id:02X}"

    def unpack(self, packets: Bytes, places: Ints) -> list[Batch | Table]:
        payloads = payloads_of(packets)
        if packets.shape[1] == SFRBX_SIZE:
            is_l1 = raw_fields(SFRBX, payloads)["sigId"] == L1OF_ID
            signals = np.full(len(payloads), L2, np.int8)
            signals[is_l1] = L1
            return [_strings(SFRBX, payloads, places, signals)]

        found: list[Batch | Table] = []
        is_trk = raw_fields(HEADER, packets)["message"] == MessageId.TRK_SFRBX.value
        if is_trk.any():
            found.append(_strings(TRK_SFRBX, payloads[is_trk], places[is_trk], L1))  # the M8N has no other band
        if not is_trk.all():
            found += assist_now(payloads[~is_trk], places[~is_trk], self.counts)
        return found

    def tells_time(self, heads: Bytes) -> Bools:
        header = raw_fields(HEADER, heads)
        lengths = header["length"].copy()
        has_possible_length = (lengths >= TIME_SIZE) & (lengths <= LONGEST_PACKET - OVERHEAD)
        return np.asarray(gives_time(header["message"].astype(np.uint16)) & has_possible_length)

    def read_time(self, data: Bytes, starts: Ints, sizes: Array, position: int) -> None:
        heads = rows_at(data, starts, HEADER.itemsize + TIME_SIZE)
        messages = raw_fields(HEADER, heads)["message"].astype(np.uint16)
        times = receiver_times(messages, heads[:, HEADER.itemsize :])
        self.note_new_hours(times, data, starts, sizes, position)


def _strings(message: MessageTable, payloads: Bytes, places: Ints, signals: Array | int) -> Batch:
    """Return the strings in payloads of RXM-SFRBX or TRK-SFRBX, as `message` says.

    Their clock is no time of day. It only tells which strings are of one frame, and how far apart two frames are.
    """
    fields = raw_fields(message, payloads)
    frame = fields["frame"].astype(np.int16)
    superframe = fields["superframe"].astype(np.int64)
    clock = superframe * SUPERFRAME_SECONDS + frame * FRAME_SECONDS
    unplaced = (frame < 1) | (frame > LAST_FRAME) | (superframe == 0)
    clock[unplaced] = NO_TIME
    frame[unplaced] = NO_FRAME

    return make_batch(
        FDMA.length,
        packed_fdma(payloads, offset_of(message, "string")),
        place=places,
        slot=known_slot(fields["svId"].astype(np.int16)),
        channel=channels_of(fields["freqId"], CHANNEL_OFFSET, _UNKNOWN_FREQ_ID),
        signal=signals,
        frame=frame,
        clock=clock,
    )
