"""A demodulated bit stream, as 0/1 text or packed bytes. A place is a bit number."""

import re
from typing import ClassVar, Literal

import numpy as np

from glonav.framing.batch import Batch, OneString, to_batches
from glonav.framing.counts import Counts
from glonav.framing.reader import Reader
from glonav.framing.synchronise import CONTEXT, Found, find_strings
from glonav.layouts.fdma_timing import STRING_SECONDS
from glonav.records.table import Table
from glonav.types import Bytes

# The stream is searched this many bytes at a time.
_BLOCK = 1 << 16
# So many strings in a row may fail their check and still count as being in step.
_MOST_BAD_STRINGS = 3
_OUT_OF_STEP = "stretch of bits out of step"

_COMMENT = re.compile(rb"#[^\r\n]*")
_SEPARATORS = b" \t\r\n,;\xef\xbb\xbf"  # and the bytes of a byte-order mark
# In bits as text, fewer than this share of the bytes are neither bits nor separators.
_MOST_OTHER_SHARE = 0.2
_BIT_BYTES = b"01\0\1"
_OTHER_BYTES = bytes(set(range(256)) - set(_BIT_BYTES))
_DIGITS_TO_BITS = bytes.maketrans(b"01", b"\0\1")


class BitReader(Reader):
    """Finds the strings in bits that are packed eight to a byte, the first on top."""

    name = "packed-bits"
    title = "packed bit stream"
    unit = "bit"
    advice = "no time mark, preamble or run of sound strings was found in it"
    bit_order: ClassVar[Literal["big", "little"]] = "big"

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, 0)
        # The bits from `position` on. The last ones are kept, since a string and its neighbours may span two blocks.
        self._bits: Bytes = np.empty(0, np.uint8)
        self._last: Found | None = None

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        return not data.isascii()

    @classmethod
    def convincing(cls, trial: Counts) -> bool:
        # A 12-bit preamble and a CRC-16 come up by chance once in some 16 MB.
        return trial.sound > 1

    def unpack(self, data: bytes) -> Bytes:
        """Give the bits in the next bytes of the file, one to an element."""
        return np.unpackbits(np.frombuffer(data, np.uint8), bitorder=self.bit_order)

    def feed(self, data: bytes) -> list[Batch | Table]:
        strings = []
        for start in range(0, len(data), _BLOCK):
            new_bits = self.unpack(data[start : start + _BLOCK])
            self._bits = np.concatenate([self._bits, new_bits])
            strings += self._new_strings()
            dropped = max(len(self._bits) - CONTEXT, 0)
            self._bits = self._bits[dropped:]
            self.position += dropped
        return list(to_batches(strings))

    def close(self) -> list[Batch | Table]:
        if self._last is None:
            return []
        next_start = self._last.start + self._last.period
        bits_left = self.position + len(self._bits) - next_start
        if bits_left >= self._last.period:
            self.counts.lose(_OUT_OF_STEP, [next_start])
        return []

    def _new_strings(self) -> list[OneString]:
        """Give the strings in the bits at hand that start after the last one given."""
        strings = []
        for found in find_strings(self._bits, self.position):
            if self._last is not None and found.start < self._last.end:
                continue
            strings += self._bad_strings_before(found)
            strings.append(self._read(found))
            self._last = found
        return strings

    def _bad_strings_before(self, found: Found) -> list[OneString]:
        """Give the strings between the last sound one and this, which may be repaired, or count the gap as lost."""
        last = self._last
        if last is None:
            if found.start >= found.period:
                self.counts.lose(_OUT_OF_STEP, [0])
            return []

        gap_start = last.start + last.period
        gap = found.start - gap_start
        is_in_step = last.length == found.length and last.period == found.period and gap % found.period == 0
        if is_in_step and 0 <= gap <= _MOST_BAD_STRINGS * found.period:
            starts = range(gap_start, found.start, found.period)
            return [self._read(found._replace(start=start)) for start in starts]
        if gap > found.period // 2:
            self.counts.lose(_OUT_OF_STEP, [gap_start])
        return []

    def _read(self, found: Found) -> OneString:
        value = found.read(self._bits, self.position)
        # The clock is only needed to tell FDMA frames apart.
        seconds = STRING_SECONDS * found.start // found.period
        return OneString(found.length, value, place=found.start, clock=seconds)


class ReversedBitReader(BitReader):
    """Finds the strings in bits that are packed eight to a byte, the first at the bottom."""

    name = "packed-bits-lsb"
    title = "packed bit stream, low bit first"
    bit_order = "little"


class BitTextReader(BitReader):
    """Finds the strings in bits that take a byte each: the digits or the values 0 and 1. Other bytes are skipped."""

    name = "bits"
    title = "bit stream"

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        self._in_comment = False

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        if b"1" not in data and b"\1" not in data:
            return False
        sample = _COMMENT.sub(b"", data[:_BLOCK]).translate(None, _SEPARATORS)
        others = sample.translate(None, _BIT_BYTES)
        return len(others) < _MOST_OTHER_SHARE * len(sample)

    @classmethod
    def convincing(cls, trial: Counts) -> bool:
        return trial.sound > 0

    @classmethod
    def finds_strings(cls, data: bytes) -> bool:
        """Whether there is a string in the first block of these bits."""
        return bool(cls(Counts()).feed(data[:_BLOCK]))

    def unpack(self, data: bytes) -> Bytes:
        if self._in_comment:
            data = b"#" + data
        last_line_end = max(data.rfind(b"\n"), data.rfind(b"\r"))
        self._in_comment = data.rfind(b"#") > last_line_end
        bits = _COMMENT.sub(b"", data).translate(_DIGITS_TO_BITS, _OTHER_BYTES)
        return np.frombuffer(bits, np.uint8)
