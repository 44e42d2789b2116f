"""Reads u-blox UBX: the strings of RXM-SFRBX, and the AssistNow records of MGA-GLO."""

import numpy as np

from glonav.formats.fields import offset_of, raw_fields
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
from glonav.time.calendar import HOUR
from glonav.types import Array, Bools, Bytes, Ints

_MESSAGE_NAMES: dict[int, str] = {
    MessageId.RXM_SFRBX: "RXM-SFRBX of other systems",
    MessageId.RXM_RAWX: "RXM-RAWX",
    MessageId.NAV_PVT: "NAV-PVT",
    MessageId.NAV_SAT: "NAV-SAT",
}
_CLASS_NAMES = {0x01: "NAV", 0x02: "RXM", 0x03: "TRK", 0x04: "INF", 0x05: "ACK", 0x06: "CFG", 0x0A: "MON", 0x0D: "TIM"}
# No packet of MGA-GLO has more bytes than this.
_LONGEST_MGA_GLO = 64
_UNKNOWN_FREQ_ID = (255,)
# Where a packet of RXM-SFRBX names its system.
_GNSS_ID_AT = HEADER.itemsize + offset_of(SFRBX, "gnssId")


class UbxReader(PacketReader):
    """Finds the packets of a UBX log, and unpacks those of GLONASS."""

    name = "ubx"
    title = "u-blox UBX"
    advice = "switch on RXM-SFRBX, with GLONASS tracked"
    sync = SYNC
    # The shortest packet has this many bytes, and they include the gnssId of an RXM-SFRBX.
    header = OVERHEAD
    usual_sizes = (SFRBX_SIZE,)

    def measure(self, heads: Bytes) -> tuple[Array, Bools]:
        header = raw_fields(HEADER, heads)
        messages = header["message"].astype(np.uint16)
        sizes = header["length"].astype(np.int32) + OVERHEAD
        has_string_size = sizes == SFRBX_SIZE

        is_string = (messages == MessageId.RXM_SFRBX.value) & has_string_size
        is_string &= heads[:, _GNSS_ID_AT] == GLONASS_ID
        # `unpack` tells strings from records by their size alone.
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
        if packets.shape[1] == SFRBX_SIZE:
            return [_strings(payloads_of(packets), places)]
        return list(assist_now(payloads_of(packets), places, self.counts))

    def tells_time(self, heads: Bytes) -> Bools:
        header = raw_fields(HEADER, heads)
        lengths = header["length"].copy()
        has_possible_length = (lengths >= TIME_SIZE) & (lengths <= LONGEST_PACKET - OVERHEAD)
        return np.asarray(gives_time(header["message"].astype(np.uint16)) & has_possible_length)

    def read_time(self, data: Bytes, starts: Ints, sizes: Array, position: int) -> None:
        heads = rows_at(data, starts, HEADER.itemsize + TIME_SIZE)
        messages = raw_fields(HEADER, heads)["message"].astype(np.uint16)
        times = receiver_times(messages, heads[:, HEADER.itemsize :])
        known = times != NO_TIME
        starts = starts[known]
        sizes = sizes[known]
        hours = times[known] // HOUR

        # Only a new hour is worth a checksum.
        changes = np.diff(hours, prepend=0) != 0
        new_hours = set(hours[changes].tolist()) - self.counts.hours.keys()
        for hour in sorted(new_hours):
            in_hour = hours == hour
            if self.any_is_sound(data, starts[in_hour], sizes[in_hour]):
                self.counts.hours[hour] = position + int(starts[in_hour][0])


def _strings(payloads: Bytes, places: Ints) -> Batch:
    """Return the strings in payloads of RXM-SFRBX.

    Their clock is no time of day. It only tells which strings are of one frame, and how far apart two frames are.
    """
    fields = raw_fields(SFRBX, payloads)
    frame = fields["frame"].astype(np.int16)
    superframe = fields["superframe"].astype(np.int64)
    clock = superframe * SUPERFRAME_SECONDS + frame * FRAME_SECONDS
    unplaced = (frame < 1) | (frame > LAST_FRAME) | (superframe == 0)
    clock[unplaced] = NO_TIME
    frame[unplaced] = NO_FRAME

    signal = np.full(len(payloads), L1, np.int8)
    signal[fields["sigId"] != L1OF_ID] = L2
    return make_batch(
        FDMA.length,
        packed_fdma(payloads, offset_of(SFRBX, "string")),
        place=places,
        slot=known_slot(fields["svId"].astype(np.int16)),
        channel=channels_of(fields["freqId"], CHANNEL_OFFSET, _UNKNOWN_FREQ_ID),
        signal=signal,
        frame=frame,
        clock=clock,
    )
