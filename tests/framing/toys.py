"""A toy protocol and a toy line format, which stand in for those of real receivers.

A toy packet is two sync bytes, a letter for its message, its whole size in two bytes with the low one first, a
payload, and the sum of all those bytes. A toy line is an FDMA string in hex.
"""

import numpy as np

from glonav.bits.packed import from_bytes
from glonav.errors import InputError
from glonav.framing.batch import Batch, OneString, make_batch
from glonav.framing.decoded import places_of
from glonav.framing.lines import LineReader
from glonav.framing.packets import PacketReader
from tests.framing.bit_strings import fdma

SYNC = b"\xa5\x5a"
GUEST_SYNC = b"\xc3\x3c"
HEADER = 5
STRING_SIZE = 17
RECORD_SIZE = 8
STRING, RECORD, TIME, OTHER = b"SRTO"


def header(message, size, sync=SYNC):
    return sync + bytes([message]) + size.to_bytes(2, "little")


def packet(message, payload=b"", sync=SYNC):
    body = header(message, HEADER + len(payload) + 1, sync) + payload
    return body + bytes([sum(body) % 256])


def string_packet(number=1, sync=SYNC):
    return packet(STRING, (fdma(number) << 3).to_bytes(11), sync)


def record_packet():
    return packet(RECORD, b"rr")


def other_packet(size):
    """Return a packet of this size that holds nothing for us."""
    return packet(OTHER, bytes(size - HEADER - 1))


def damaged(sound_packet):
    """Return the packet with a wrong checksum."""
    return sound_packet[:-1] + bytes([sound_packet[-1] ^ 1])


def as_array(data):
    return np.frombuffer(data, np.uint8)


def records_at(*places):
    return places_of(np.array(places, np.int64))


def string_places(found):
    """Return the places of all strings in what a reader gave."""
    places = []
    for item in found:
        if isinstance(item, Batch):
            places += item.place.tolist()
    return places


def record_places(found):
    """Return the places of all records in what a reader gave."""
    places = []
    for item in found:
        if not isinstance(item, Batch):
            places += item["first"].tolist()
    return places


class ToyReader(PacketReader):
    """It wants the messages S, a string, and R, a record. The payload of T is one byte with the hour."""

    name = "toy"
    title = "toy packets"
    sync = SYNC
    header = HEADER
    usual_sizes = (STRING_SIZE,)

    def measure(self, heads):
        sizes = heads[:, 3] + 256 * heads[:, 4].astype(np.int64)
        sizes[sizes <= HEADER] = 0
        is_string = (heads[:, 2] == STRING) & (sizes == STRING_SIZE)
        is_record = (heads[:, 2] == RECORD) & (sizes > STRING_SIZE)
        is_short_record = (heads[:, 2] == RECORD) & (sizes == RECORD_SIZE)
        return sizes, is_string | is_record | is_short_record

    def sound(self, packets):
        return packets[:, :-1].sum(axis=1) % 256 == packets[:, -1]

    def unpack(self, packets, places):
        if packets.shape[1] == STRING_SIZE:
            return [make_batch(85, from_bytes(packets[:, HEADER:-1]), place=places)]
        return [records_at(*places)]

    def label(self, packet):
        return chr(packet[2])

    def tells_time(self, heads):
        return heads[:, 2] == TIME

    def read_time(self, data, starts, sizes, position):
        hours = data[starts + HEADER].astype(np.int64)
        self.counts.note_time(3600 * hours, starts + position)

    def can_wait(self, size):
        return size == RECORD_SIZE


class GuestReader(ToyReader):
    """The same protocol under another sync word."""

    title = "guest packets"
    sync = GUEST_SYNC


class ToyLines(LineReader):
    """It reads each line that is not blank as a string, and keeps all that it was given in `lines`."""

    name = "toy-lines"
    title = "toy lines"

    def __init__(self, counts, start=None):
        super().__init__(counts, start)
        self.lines = []

    def read_line(self, line):
        self.lines.append(line)
        if line == "refused":
            raise InputError("a cause of its own: and a detail")
        if line:
            self.strings.append(OneString(85, int(line, 16), self.position))
