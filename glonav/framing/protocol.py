"""What a protocol of binary packets must say of itself, and the means to take numbers out of many packets at once."""

from abc import ABC, abstractmethod
from binascii import crc_hqx
from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from glonav.bits.checks import crc
from glonav.framing.batch import NO_TIME, Batch
from glonav.framing.counts import Counts
from glonav.records.table import Table
from glonav.time.calendar import HOUR
from glonav.types import Array, Bools, Bytes, Ints, Packed

# A header that claims more bytes than this is taken for damage.
LONGEST_PACKET = 16384
# To tell a sample's protocol, this many headers are measured, and this many whole packets are checked.
_HEADERS_SAMPLED = 1000
_PACKETS_SAMPLED = 200
# This many sound packets prove a `weak` protocol, even if none of them is wanted.
_WEAK_PACKETS_NEEDED = 3
_LONGEST_LINE_END = len(b"\r\n")
_CRC_CCITT = 0x11021
# From this many packets on, it pays to build the tables that check them all at once.
_MANY_PACKETS = 256
# An FDMA string fills one 64-bit piece, and the top 21 bits of a second.
_TOP_21_BITS = np.uint64(0xFFFFF800_00000000)


def rows_at(data: Bytes, starts: Ints, width: int) -> Bytes:
    """Copy `width` bytes from each of the `starts` into the rows of a new array."""
    # Seen as overlapping items of `width` bytes, each row is copied in one move rather than byte by byte.
    count = max(len(data) - width + 1, 0)
    windows = np.ndarray((count,), f"V{width}", data, strides=(1,))
    chosen = np.asarray(windows[starts])
    return chosen.view(np.uint8).reshape(-1, width)


def column(rows: Bytes, offset: int, dtype: str) -> Array:
    """View the number at byte `offset` of each row. `dtype` is its NumPy type, such as "<u2"."""
    size = np.dtype(dtype).itemsize
    own_bytes = rows[:, offset : offset + size]
    return own_bytes.view(dtype)[:, 0]


def packed_fdma(rows: Bytes, offset: int) -> Packed:
    """Take from each row the FDMA string that is left-aligned in three little-endian 32-bit numbers.

    They start at byte `offset`, which must be 4 or more.
    """
    # Call them A, B and C. In memory the two little-endian 64-bit pieces must be (B, A) and (anything, C).
    # Copied with the four bytes before them, A and C already lie in place, and only B has to move.
    copied = column(rows, offset - 4, "V16").copy()
    halves = copied.view("<u4").reshape(-1, 4)
    halves[:, 0] = halves[:, 2]
    packed = halves.view("<u8")
    packed[:, 1] &= _TOP_21_BITS
    return packed


def crc16_is_sound(covered: Bytes, check: Bytes) -> Bools:
    """Tell for which rows the CRC-CCITT of `covered`, from zero, equals the two `check` bytes, low byte first."""
    if len(covered) < _MANY_PACKETS:
        computed = np.array([crc_hqx(row.tobytes(), 0) for row in covered])
    else:
        # The CRC of some bytes is their syndrome when 16 zero bits follow them.
        code = crc(_CRC_CCITT, 8 * covered.shape[1] + 16)
        computed = code.syndromes_of_bytes(covered)
    return np.asarray(computed == column(check, 0, "<u2"))


class Protocol(ABC):
    """A protocol whose packets each have a sync word, a length and a checksum.

    A packet is called wanted if it holds strings or records that we read. The methods take many headers or packets
    at once, as the rows of an array of bytes.
    """

    # What warnings and errors call the protocol.
    title: ClassVar[str]
    # The one byte, or the two different bytes, with which every packet starts.
    sync: ClassVar[bytes]
    # How many bytes from a packet's start tell its size and whether it is wanted.
    header: ClassVar[int]
    # The sizes of the packets that hold strings.
    usual_sizes: ClassVar[tuple[int, ...]] = ()
    # Whether sync word and checksum are so short that a sound packet may be chance.
    weak: ClassVar[bool] = False
    counts: Counts

    @abstractmethod
    def measure(self, heads: Bytes, /) -> tuple[Array, Bools]:
        """Return the size in bytes that each header claims, or 0 if it can be no packet, and which are wanted."""

    @abstractmethod
    def sound(self, packets: Bytes, /) -> Bools:
        """Tell which packets, all of one size, have the right checksum."""

    @abstractmethod
    def unpack(self, packets: Bytes, places: Ints, /) -> Sequence[Batch | Table]:
        """Return the strings and records in sound, wanted packets of one size, which start at `places`."""

    @abstractmethod
    def label(self, packet: bytes, /) -> str:
        """Name the message in any sound packet, wanted or not."""

    def tells_time(self, heads: Bytes, /) -> Bools | None:
        """Tell which headers start a packet with the receiver's time, or return None if the protocol has none."""
        return None

    def read_time(self, data: Bytes, starts: Ints, sizes: Array, position: int, /) -> None:  # noqa: B027
        """Note in `counts` the receiver's time, from the packets that `tells_time` picked.

        `starts` are their offsets in `data`, which starts at the place `position`. Their checksums are not yet tested.
        """

    def note_new_hours(self, times: Ints, data: Bytes, starts: Ints, sizes: Array, position: int, /) -> None:
        """For `read_time`: note each hour that a sound packet shows for the first time.

        `times` are those of the packets, in seconds from 1970, or `NO_TIME`.
        """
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

    def any_is_sound(self, data: Bytes, starts: Ints, sizes: Array, /) -> bool:
        """Tell whether one of the packets at these offsets in `data`, of these sizes, has the right checksum."""
        for start, size in zip(starts.tolist(), sizes.tolist(), strict=True):
            packet = data[np.newaxis, start : start + size]
            if self.sound(packet)[0]:
                return True
        return False

    def can_wait(self, size: int, /) -> bool:
        """Tell whether packets of this size may be unpacked later than the strings around them."""
        return False

    def find(self, data: Bytes, /) -> Ints:
        """Return the offsets at which a packet may start, in order.

        A sync word in the last two bytes may be missed, but no header fits there.
        """
        if len(self.sync) == 1:
            return np.flatnonzero(data == self.sync[0])
        return _find_two_bytes(data, self.sync)

    def sound_packets(self, sample: bytes) -> list[bytes]:
        """Return the first sound packets in a sample of a file, wanted or not, or none if they may be chance."""
        data = np.frombuffer(sample, np.uint8)
        starts = self.find(data)
        starts = starts[starts + self.header <= len(data)]
        starts = starts[:_HEADERS_SAMPLED]
        sizes, wanted = self.measure(rows_at(data, starts, self.header))
        ends = starts + sizes
        likely = (sizes > 0) & (ends <= len(data))
        if self.weak:
            likely &= wanted | _followed_by_a_packet(starts, ends)

        packets = []
        for row in np.flatnonzero(likely)[:_PACKETS_SAMPLED].tolist():
            span = slice(starts[row], ends[row])
            if self.sound(data[np.newaxis, span])[0]:
                packets.append(sample[span])

        any_is_wanted = (wanted & likely).any()
        if self.weak and len(packets) < _WEAK_PACKETS_NEEDED and not any_is_wanted:
            return []
        return packets


def _find_two_bytes(data: Bytes, sync: bytes) -> Ints:
    """Return the offsets of a sync word of two different bytes.

    The bytes are compared in pairs, which halves the length of every array that has to be made and searched.
    """
    pattern = int.from_bytes(sync, "little")
    pair_count = max(len(data) - 1, 0) // 2
    from_even_offsets = data[: 2 * pair_count].view("<u2")
    from_odd_offsets = data[1 : 2 * pair_count + 1].view("<u2")
    hits = from_even_offsets == pattern
    hits |= from_odd_offsets == pattern
    even_offsets = 2 * np.flatnonzero(hits)
    is_one_later = data[even_offsets + 1] != sync[1]
    return np.asarray(even_offsets + is_one_later)


def _followed_by_a_packet(starts: Ints, ends: Ints) -> Bools:
    """Tell which packets have another right after them, with at most a line end between."""
    following = starts.searchsorted(ends).clip(max=len(starts) - 1)
    distances = starts[following] - ends
    return np.asarray((distances >= 0) & (distances <= _LONGEST_LINE_END))
