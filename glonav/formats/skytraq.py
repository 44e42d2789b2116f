"""Reads SkyTraq binary: the strings of message E1, dated by the time in DC. It has not been tested on real data.

A packet is a header, a payload, the XOR of the payload's bytes, and a line end. Numbers are big-endian. The offsets of
a message count from the start of its payload, whose first byte is the message's id.
"""

from enum import IntEnum

import numpy as np

from glonav.bits.checks import HAMMING
from glonav.bits.packed import from_bytes
from glonav.formats.fields import offset_of, raw_fields
from glonav.framing import decoded
from glonav.framing.batch import NO_TIME, UNCHECKED, Batch, known_slot, make_batch
from glonav.framing.counts import Counts
from glonav.framing.packets import PacketReader
from glonav.framing.protocol import LONGEST_PACKET, rows_at
from glonav.framing.reader import FDMA_HEAD_BITS, gps_to_utc, plausible_gps_seconds
from glonav.layouts.catalogue import FDMA
from glonav.layouts.fdma_timing import STRING_SECONDS
from glonav.records.table import Table, values_in
from glonav.types import Array, Bools, Bytes, Ints


class MessageId(IntEnum):
    MEAS_TIME = 0xDC
    GLONASS_STRING = 0xE1


HEADER = decoded.message(
    5,
    ("sync", 0, ">u2"),
    ("length", 2, ">u2"),  # of the payload
    ("id", 4, "u1"),  # the first byte of the payload
)
GLONASS_STRING = decoded.message(
    12,
    ("svid", 1, "u1"),  # the slot + 64
    ("number", 2, "u1"),  # the string number
    ("data", 3, "9u1"),  # bits 80 to 9 of the string
)
# The start of the message.
MEAS_TIME = decoded.message(
    8,
    ("week", 2, ">u2"),
    ("tow", 4, ">u4"),  # ms of the GPS week
)
_SLOT_OFFSET = 64
_BEFORE_THE_LOG = -1
_AFTER_THE_LOG = 1 << 62
_PAYLOAD_AT = offset_of(HEADER, "id")
_LINE_END = np.frombuffer(b"\r\n", np.uint8)
# The checksum and the line end.
_TRAILER_SIZE = 1 + len(_LINE_END)
# The bytes of a packet that are not its payload.
_OVERHEAD = _PAYLOAD_AT + _TRAILER_SIZE
_STRING_PACKET_SIZE = GLONASS_STRING.itemsize + _OVERHEAD


class SkytraqReader(PacketReader):
    """Finds the packets of a SkyTraq log, and unpacks those of GLONASS."""

    name = "skytraq"
    title = "SkyTraq binary"
    advice = "switch on the subframe output, which gives message E1, with GLONASS tracked"
    sync = b"\xa0\xa1"
    header = HEADER.itemsize
    usual_sizes = (_STRING_PACKET_SIZE,)

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        # The places of the latest messages of time, and their GPS seconds. The first stands for all before them.
        self._places_of_times = np.array([_BEFORE_THE_LOG])
        self._times = np.array([NO_TIME])
        # The place from which they come often enough to tell the strings of one frame from those of the next.
        self._steady_from = _AFTER_THE_LOG

    def measure(self, heads: Bytes) -> tuple[Array, Bools]:
        header = raw_fields(HEADER, heads)
        sizes = header["length"].astype(np.int32) + _OVERHEAD
        sizes[(header["length"] == 0) | (sizes > LONGEST_PACKET)] = 0
        return sizes, (header["id"] == MessageId.GLONASS_STRING.value) & (sizes == _STRING_PACKET_SIZE)

    def sound(self, packets: Bytes) -> Bools:
        checksums = np.bitwise_xor.reduce(packets[:, _PAYLOAD_AT:-_TRAILER_SIZE], axis=1)
        has_line_end = (packets[:, -len(_LINE_END) :] == _LINE_END).all(axis=1)
        return np.asarray((checksums == packets[:, -_TRAILER_SIZE]) & has_line_end)

    def label(self, packet: bytes) -> str:
        return f"message {packet[_PAYLOAD_AT]:02X}"

    def tells_time(self, heads: Bytes) -> Bools:
        header = raw_fields(HEADER, heads)
        lengths = header["length"]
        has_possible_length = (lengths >= MEAS_TIME.itemsize) & (lengths <= LONGEST_PACKET - _OVERHEAD)
        return np.asarray((header["id"] == MessageId.MEAS_TIME.value) & has_possible_length)

    def read_time(self, data: Bytes, starts: Ints, sizes: Array, position: int) -> None:
        fields = raw_fields(MEAS_TIME, rows_at(data, starts + _PAYLOAD_AT, MEAS_TIME.itemsize))
        times = plausible_gps_seconds(fields["week"], fields["tow"] / 1000)
        self.note_new_hours(times, data, starts, sizes, position)

        is_usable = times != NO_TIME
        for size in values_in(sizes):
            is_usable[sizes == size] &= self.sound(rows_at(data, starts[sizes == size], size))
        self._places_of_times = np.append(_BEFORE_THE_LOG, position + starts[is_usable])
        self._times = np.append(self._times[-1], times[is_usable])
        is_steady = np.abs(np.diff(self._times)) <= STRING_SECONDS
        if is_steady.any():
            self._steady_from = min(self._steady_from, self._places_of_times[1:][is_steady][0])

    def unpack(self, packets: Bytes, places: Ints) -> list[Batch | Table]:
        fields = raw_fields(GLONASS_STRING, packets[:, _PAYLOAD_AT:])
        fits_its_bits = fields["number"] < 2**FDMA_HEAD_BITS
        self.counts.lose("string 0 or a wrong idle bit", places[~fits_its_bits])
        fields = fields[fits_its_bits]

        # The byte of the number ends in the string's first five bits. The check bits are not sent, so they are made.
        number_and_data = np.column_stack([fields["number"], fields["data"], np.zeros(len(fields), np.uint8)])
        bits = np.unpackbits(number_and_data, axis=1)[:, -FDMA.length :]
        places = places[fits_its_bits]
        clock, utc = self._clock_and_utc(places)
        strings = make_batch(
            FDMA.length,
            HAMMING.seal(from_bytes(np.packbits(bits, axis=1))),
            place=places,
            slot=known_slot(fields["svid"].astype(np.int16) - _SLOT_OFFSET),
            clock=clock,
            utc=utc,
            status=UNCHECKED,
        )
        return [strings]

    def _clock_and_utc(self, places: Ints) -> tuple[Array, Array]:
        """Return the last time that came before each string, which has none of its own.

        Without a time, strings from before and after a gap would be joined.
        """
        times = self._times[self._places_of_times.searchsorted(places) - 1]
        clock = np.where(places > self._steady_from, times, NO_TIME)
        utc = np.where(times == NO_TIME, NO_TIME, gps_to_utc(times))
        return clock, utc
