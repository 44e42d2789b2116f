"""Reads Hemisphere binary: strings 1 to 5 of block 65. It has not been tested on real data.

A packet is a header, a payload, the sum of the payload's bytes, and a line end. The offsets of a block count from the
start of its payload.
"""

import numpy as np

from glonav.formats.fields import offset_of, raw_fields
from glonav.framing import decoded
from glonav.framing.batch import OK, UNCHECKED, Batch, channels_of, known_slot, make_batch
from glonav.framing.packets import PacketReader
from glonav.framing.protocol import LONGEST_PACKET, packed_fdma
from glonav.framing.reader import seal_stripped_strings
from glonav.layouts.catalogue import FDMA
from glonav.records.table import Table
from glonav.types import Array, Bools, Bytes, Ints

HEADER = decoded.message(
    8,
    ("mark", 0, "S4"),
    ("block", 4, "<u2"),
    ("length", 6, "<u2"),  # of the payload
)
TRAILER = decoded.message(
    4,
    ("checksum", 0, "<u2"),
    ("line end", 2, "S2"),
)
BIN65 = decoded.message(
    68,
    ("SV", 0, "u1"),  # the slot
    ("Ktag", 1, "u1"),  # the channel + 8
    ("strings", 8, "(5,3)<u4"),  # each is left-aligned, as in UBX
)
_MARK = b"$BIN"
_BLOCK_OF_STRINGS = 65
_STRINGS_IN_A_BLOCK = 5
_STRING_SIZE = 12
_CHANNEL_OFFSET = 8
_UNKNOWN_KTAG = (0,)
_OVERHEAD = HEADER.itemsize + TRAILER.itemsize
_BIN65_PACKET_SIZE = BIN65.itemsize + _OVERHEAD


class HemisphereReader(PacketReader):
    """Finds the packets of a Hemisphere log, and unpacks those of GLONASS."""

    name = "hemisphere"
    title = "Hemisphere binary"
    advice = "switch on Bin65"
    sync = _MARK[:2]
    header = HEADER.itemsize
    usual_sizes = (_BIN65_PACKET_SIZE,)

    def measure(self, heads: Bytes) -> tuple[Array, Bools]:
        header = raw_fields(HEADER, heads)
        sizes = header["length"].astype(np.int32) + _OVERHEAD
        sizes[(header["mark"] != _MARK) | (sizes > LONGEST_PACKET)] = 0
        return sizes, (header["block"] == _BLOCK_OF_STRINGS) & (sizes == _BIN65_PACKET_SIZE)

    def sound(self, packets: Bytes) -> Bools:
        trailer = raw_fields(TRAILER, packets[:, -TRAILER.itemsize :])
        checksums = _payloads_of(packets).sum(axis=1, dtype=np.uint16)
        return np.asarray((checksums == trailer["checksum"]) & (trailer["line end"] == b"\r\n"))

    def label(self, packet: bytes) -> str:
        block = np.frombuffer(packet, HEADER, count=1)["block"][0]
        return f"Bin{block}"

    def unpack(self, packets: Bytes, places: Ints) -> list[Batch | Table]:
        payloads = _payloads_of(packets)
        offsets = [offset_of(BIN65, "strings") + index * _STRING_SIZE for index in range(_STRINGS_IN_A_BLOCK)]
        by_packet = np.stack([packed_fdma(payloads, offset) for offset in offsets], axis=1)
        packed = np.concatenate(by_packet)
        # The maker's description has no check bits, so they may all be zero.
        was_stripped = seal_stripped_strings(packed)

        fields = raw_fields(BIN65, payloads).repeat(_STRINGS_IN_A_BLOCK)
        strings = make_batch(
            FDMA.length,
            packed,
            place=places.repeat(_STRINGS_IN_A_BLOCK),
            slot=known_slot(fields["SV"].astype(np.int16)),
            channel=channels_of(fields["Ktag"], _CHANNEL_OFFSET, _UNKNOWN_KTAG),
            status=np.where(was_stripped, UNCHECKED, OK),
        )
        return [strings]


def _payloads_of(packets: Bytes) -> Bytes:
    return packets[:, HEADER.itemsize : -TRAILER.itemsize]
