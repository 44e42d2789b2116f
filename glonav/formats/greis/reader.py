"""Reads Javad GREIS: the strings of lD and ud, and the receiver's own NE, NA and NU.

A packet is two characters that name its message, the length of its body in three hex digits, and the body. The last
byte of the body is the checksum.
"""

import numpy as np

from glonav.formats.fields import raw_fields
from glonav.formats.greis import records, strings
from glonav.framing import decoded
from glonav.framing.batch import Batch
from glonav.framing.packets import PacketReader
from glonav.records.table import Table
from glonav.types import Array, Bools, Bytes, Ints

HEADER = decoded.message(
    5,
    ("id", 0, "S2"),
    ("length", 2, "3u1"),
)
# The lengths of each body in all known firmware, with the checksum. lD comes with and without a count of corrections.
_LENGTHS = {
    b"lD": (25, 26),
    b"ud": tuple(range(24, 73)),
    b"NE": (80, 88, 103),
    b"NA": (46, 47, 52),
    b"NU": (25, 27),
    b"RD": (6,),
}
# The value of each character that is a hex digit.
_DIGIT_VALUES = np.zeros(256, np.int32)
_DIGIT_VALUES[list(b"0123456789ABCDEF")] = range(16)
# The checksum is rotated left by this many bits after each byte.
_ROTATION = 2


class GreisReader(PacketReader):
    """Finds the packets of a GREIS log, and unpacks those of GLONASS."""

    name = "greis"
    title = "Javad GREIS"
    advice = "switch on the lD message (FDMA) or ud (CDMA), or NE"
    sync = b"0"  # GREIS has no sync mark, but the length of every wanted body starts with this digit
    header = HEADER.itemsize
    usual_sizes = tuple(HEADER.itemsize + length for length in _LENGTHS[b"lD"])
    weak = True

    def find(self, data: Bytes) -> Ints:
        """Return every place where two characters of an id are followed by three hex digits."""
        is_id = _is_between(data, "0", "~")
        is_digit = _is_between(data, "0", "9") | _is_between(data, "A", "F")
        has_id = is_id[:-4] & is_id[1:-3]
        has_length = is_digit[2:-2] & is_digit[3:-1] & is_digit[4:]
        return np.flatnonzero(has_id & has_length)

    def measure(self, heads: Bytes) -> tuple[Array, Bools]:
        header = raw_fields(HEADER, heads)
        high, middle, low = _DIGIT_VALUES[header["length"].T]
        lengths = 16 * (16 * high + middle) + low
        wanted = np.zeros(len(heads), np.bool_)
        for message, known_lengths in _LENGTHS.items():
            rows = np.flatnonzero(_has_id(heads, message))
            wanted[rows] = np.isin(lengths[rows], known_lengths, kind="table")
        return HEADER.itemsize + lengths, wanted

    def sound(self, packets: Bytes) -> Bools:
        """Return which packets have the right checksum.

        The sum takes in each byte by XOR and is then rotated left by two bits. So it is the XOR of all the bytes,
        each rotated as often as there are bytes after it in the packet.
        """
        covered = packets[:, :-1]
        bytes_after = np.arange(covered.shape[1], 0, -1)
        shifts = (_ROTATION * bytes_after % 8).astype(np.uint8)
        rotated = (covered << shifts) | (covered >> (8 - shifts))
        return np.asarray(np.bitwise_xor.reduce(rotated, axis=1) == packets[:, -1])

    def label(self, packet: bytes) -> str:
        return bytes(np.frombuffer(packet, HEADER, count=1)["id"][0]).decode()

    def unpack(self, packets: Bytes, places: Ints) -> list[Batch | Table]:
        found: list[Batch | Table] = []
        for message in _LENGTHS:
            chosen = _has_id(packets, message)
            if chosen.any():
                found += self._unpack_bodies(message, packets[chosen, HEADER.itemsize : -1], places[chosen])
        return found

    def _unpack_bodies(self, message: bytes, bodies: Bytes, places: Ints) -> list[Batch | Table]:
        if message == b"lD":
            return [strings.fdma_strings(bodies, places, self.counts)]
        if message == b"ud":
            return list(strings.cdma_strings(bodies, places, self.counts))
        if message == b"NE":
            return [records.ephemerides(bodies, places, self.counts)]
        if message == b"NA":
            return [records.almanacs(bodies, places, self.counts)]
        if message == b"NU":
            return [records.times(bodies, places)]
        records.note_dates(bodies, places, self.counts)
        return []


def _is_between(data: Bytes, first: str, last: str) -> Bools:
    return (data >= ord(first)) & (data <= ord(last))


def _has_id(packets: Bytes, message: bytes) -> Bools:
    """Return which packets are of this message. NumPy compares numbers much faster than text."""
    ids = raw_fields(HEADER, packets)["id"].view(">u2")
    return np.asarray(ids == int.from_bytes(message))
