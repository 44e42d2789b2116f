"""One protocol of binary frames, each with a sync word, a length and a checksum."""

from abc import ABC, abstractmethod
from binascii import crc_hqx
from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from glonav.bits.checks import crc
from glonav.framing.batch import Batch
from glonav.framing.counts import Counts
from glonav.records.table import Table
from glonav.types import Array, Bools, Bytes, Ints, Packed

LONGEST_PACKET = 16384
_SAMPLED_FRAMES = 200
_TOP_21 = np.uint64(0xFFFFF800 << 32)


def rows_at(data: Bytes, starts: Ints, width: int) -> Bytes:
    """`width` bytes from each start, as the rows of a new array."""
    windows = np.ndarray((max(len(data) - width + 1, 0),), f"V{width}", data, strides=(1,))
    return np.asarray(windows[starts]).view(np.uint8).reshape(-1, width)


def column(rows: Bytes, offset: int, kind: str) -> Array:
    """One number from each row, such as "<u2" at byte 4."""
    return rows[:, offset : offset + np.dtype(kind).itemsize].view(kind)[:, 0]


def packed_fdma(rows: Bytes, offset: int) -> Packed:
    """A string that is left-aligned in three little-endian 32-bit words."""
    # With the four bytes before them, the first and the third word already lie where they belong.
    halves = column(rows, offset - 4, "V16").copy().view("<u4").reshape(-1, 4)
    halves[:, 0] = halves[:, 2]
    words = halves.view("<u8")
    words[:, 1] &= _TOP_21
    return words


def crc16_is_sound(covered: Bytes, check: Bytes) -> Bools:
    """CRC-CCITT from zero, with its two check bytes low byte first."""
    if len(covered) < 256:
        return np.asarray(np.array([crc_hqx(row.tobytes(), 0) for row in covered]) == column(check, 0, "<u2"))
    code = crc(0x11021, 8 * covered.shape[1] + 16)
    return np.asarray(code.syndromes_of_bytes(covered) == column(check, 0, "<u2"))


class Protocol(ABC):
    title: ClassVar[str]
    sync: ClassVar[bytes]
    # The bytes that tell a frame's size and whether it is wanted.
    header: ClassVar[int]
    # The sizes of the frames that hold strings.
    usual_sizes: ClassVar[tuple[int, ...]] = ()
    # Whether sync word and checksum are so short that a sound frame of any message may be chance.
    weak: ClassVar[bool] = False
    counts: Counts

    @abstractmethod
    def measure(self, heads: Bytes) -> tuple[Array, Bools]:
        """The size of each frame, 0 if it cannot be one, and which hold what we read."""

    @abstractmethod
    def sound(self, frames: Bytes) -> Bools:
        """Which frames, all of one size, have the right checksum."""

    @abstractmethod
    def unpack(self, frames: Bytes, places: Ints) -> Sequence[Batch | Table]:
        """The strings and records in sound frames of one size."""

    @abstractmethod
    def label(self, frame: bytes) -> str:
        """The name of any frame's message."""

    def tells_time(self, heads: Bytes) -> Bools | None:
        return None

    def read_time(self, data: Bytes, starts: Ints, sizes: Array, position: int) -> None:  # noqa: B027
        """Note the receiver's time, from the frames that `tells_time` picked. `data` starts at `position`."""

    def can_wait(self, size: int) -> bool:
        """Whether frames of this size may be unpacked later than the strings around them."""
        return False

    def find(self, data: Bytes) -> Ints:
        """Where a frame may start."""
        if len(self.sync) == 1:
            return np.flatnonzero(data == self.sync[0])
        # Two bytes at a time, from even and from odd offsets. A frame cannot start in the last two bytes.
        sync, pairs = int.from_bytes(self.sync, "little"), max(len(data) - 1, 0) // 2
        hits = data[: 2 * pairs].view("<u2") == sync
        hits |= data[1 : 2 * pairs + 1].view("<u2") == sync
        starts = 2 * np.flatnonzero(hits)
        return np.asarray(starts + (data[starts + 1] != self.sync[1]))

    def sound_packets(self, sample: bytes) -> list[bytes]:
        """The first few. Of a weak protocol, only those that are wanted or that another frame or a line end follows."""
        data = np.frombuffer(sample, np.uint8)
        starts = self.find(data)
        starts = starts[starts + self.header <= len(data)][: 5 * _SAMPLED_FRAMES]
        sizes, wanted = self.measure(rows_at(data, starts, self.header))
        ends = starts + sizes
        whole = (sizes > 0) & (ends <= len(data))
        if self.weak:
            followed = (
                ends[:, None] + np.arange(3) == starts[starts.searchsorted(ends).clip(max=len(starts) - 1), None]
            ).any(axis=1)
            whole &= wanted | followed
        spans = list(zip(starts[whole].tolist(), ends[whole].tolist(), strict=True))[:_SAMPLED_FRAMES]
        frames = [sample[start:end] for start, end in spans if self.sound(data[None, start:end])[0]]
        return frames if not self.weak or len(frames) >= 3 or (frames and (wanted & whole).any()) else []
