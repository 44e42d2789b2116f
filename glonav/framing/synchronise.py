"""Where the strings lie in a stream of bits, at any offset and in either polarity.

A CDMA string shows itself by preamble and CRC. The Hamming check passes at one offset in 256, so an FDMA string also
needs two clues. A clue is a time mark beside it, or a neighbour that is in step and has the right number.
"""

from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from glonav.bits.checks import HAMMING
from glonav.framing.reader import FDMA_HEAD_BITS, STRINGS_IN_FRAME
from glonav.layouts.catalogue import BY_LENGTH, FDMA, L1OC, L3OC, LEAP_FORMS, Form
from glonav.types import Array, Bytes, Ints

if TYPE_CHECKING:
    from bitstring import Bits

TIME_MARK = 0b111110001101110101000010010110
_MARK_LENGTH = 30
# How many bits a reader must keep from one search to the next: five of the longest strings.
CONTEXT = 5 * max(BY_LENGTH)
# Neighbours count as clues up to this many strings before and after.
_FURTHEST_NEIGHBOUR = 3
_CLUES_NEEDED = 2
# For each number of symbols to a bit, the distances in symbols from one FDMA string to the next that are tried.
_PERIODS = {
    1: (
        FDMA.length,  # with nothing between
        100,  # two seconds at 50 bit/s, with anything in place of the time mark
        FDMA.length + _MARK_LENGTH,  # with the time mark
    ),
    2: (2 * FDMA.length + _MARK_LENGTH,),  # as broadcast, with the meander and the time mark
}

# In the differential coding, which the ICD calls the relative code, a bit is 1 where a symbol differs from the last.
Coding = Literal["plain", "inverted", "differential"]


class Found(NamedTuple):
    """Where a string lies in a stream of symbols, and how to read it."""

    # The place of its first symbol.
    start: int
    # Its length in bits.
    length: int
    # The symbols from its start to that of the next string.
    period: int
    # The symbols to a bit: 2 with the meander, else 1.
    stride: int
    coding: Coding

    @property
    def end(self) -> int:
        """The place after the last symbol that is read."""
        last = self.start + self.stride * (self.length - 1)
        return last + 1

    def read(self, bits: Bytes, position: int) -> int:
        """Return the string as an integer, from `bits` that start at the place `position` of the stream."""
        symbols = bits[self.start - position : self.end - position : self.stride]
        padding = -self.length % 8
        value = int.from_bytes(np.packbits(symbols).tobytes()) >> padding
        if self.coding == "inverted":
            return value ^ _ones(self.length)
        if self.coding == "differential":
            changes = value ^ (value >> 1)
            return changes & _ones(self.length - 1)  # the first bit is the idle bit, which is zero
        return value


def find_strings(bits: Bytes, position: int) -> list[Found]:
    """Return, in order, the sound strings in `bits`, which start at the place `position` of the stream."""
    from bitstring import Bits  # it is slow to load, and few inputs need it

    stream = Bits.from_bytes(np.packbits(bits).tobytes(), length=len(bits))
    found = _find_cdma(L1OC, bits, stream)
    found += _find_cdma(L3OC, bits, stream)
    found += _find_fdma(bits, stream)
    return sorted(string._replace(start=string.start + position) for string in found)


def _ones(count: int) -> int:
    return (1 << count) - 1


def _offsets_of(pattern: int, width: int, stream: "Bits") -> Ints:
    """Return every offset in the stream at which a pattern of `width` bits starts."""
    return np.fromiter(stream.findall(f"0b{pattern:0{width}b}"), np.int64)


def _find_cdma(ordinary: Form, bits: Bytes, stream: "Bits") -> list[Found]:
    """Find the strings of one CDMA message, by trying the CRC of each length after each preamble."""
    # The short and the long string of a leap second each exist as one type only. An ordinary one may have any.
    forms: list[tuple[Form, int | None]] = [(ordinary, None)]
    for (message, string_type), form in LEAP_FORMS.items():
        if message == ordinary.message:
            forms.append((form, string_type))

    width = ordinary.lead.width
    preamble = ordinary.lead.fixed or 0
    patterns: dict[Coding, int] = {"plain": preamble, "inverted": preamble ^ _ones(width)}
    found = []
    for coding, pattern in patterns.items():
        for start in _offsets_of(pattern, width, stream).tolist():
            for form, needed_type in forms:
                string = Found(start, form.length, period=form.length, stride=1, coding=coding)
                if string.end <= len(bits) and _is_sound_cdma(string.read(bits, 0), form, needed_type):
                    found.append(string)
    return found


def _is_sound_cdma(value: int, form: Form, needed_type: int | None) -> bool:
    """Tell whether a string passes its CRC and, if a type is needed, has that type."""
    if not form.code.passes(value):
        return False
    if needed_type is None:
        return True
    field = form.other["type"]
    string_type = (value >> (form.length - field.last)) & _ones(field.width)
    return string_type == needed_type


def _find_fdma(bits: Bytes, stream: "Bits") -> list[Found]:
    """Find the FDMA strings that pass the Hamming check and have enough clues, in every coding and spacing."""
    plain_marks = _offsets_of(TIME_MARK, _MARK_LENGTH, stream)
    inverted_marks = _offsets_of(TIME_MARK ^ _ones(_MARK_LENGTH), _MARK_LENGTH, stream)
    marks = np.concatenate([plain_marks, inverted_marks])
    found = []
    for stride, periods in _PERIODS.items():
        span = stride * FDMA.length
        for coding, numbers in _string_numbers(bits, stride).items():
            starts = np.flatnonzero(numbers)
            for period in periods:
                clues = _neighbours_in_step(numbers, starts, period)
                if period == span + _MARK_LENGTH:
                    clues += np.isin(starts - _MARK_LENGTH, marks)
                    clues += np.isin(starts + span, marks)
                for start in starts[clues >= _CLUES_NEEDED].tolist():
                    found.append(Found(start, FDMA.length, period, stride, coding))
    return found


def _neighbours_in_step(numbers: Array, starts: Ints, period: int) -> Ints:
    """Count, for the string at each start, the neighbours that lie whole periods away and have the right number."""
    margin = _FURTHEST_NEIGHBOUR * period
    padded = np.pad(numbers, margin)
    own_numbers = numbers[starts].astype(np.int64)
    neighbours = np.zeros(len(starts), np.int64)
    for step in range(-_FURTHEST_NEIGHBOUR, _FURTHEST_NEIGHBOUR + 1):
        if step == 0:
            continue
        expected = (own_numbers - 1 + step) % STRINGS_IN_FRAME + 1
        neighbours += padded[starts + margin + step * period] == expected
    return neighbours


def _string_numbers(bits: Bytes, stride: int) -> dict[Coding, Array]:
    """Return for each coding, and for each offset, the number of the sound FDMA string that starts there, or 0."""
    offset_count = len(bits) - stride * (FDMA.length - 1)
    if offset_count <= 0:
        return {}
    syndromes, heads = _check_every_offset(bits, stride, offset_count, first_bit=0)
    plain = _sound_numbers(syndromes, heads)

    # The code is linear, so to invert all bits changes every syndrome by that of a string of ones.
    syndrome_of_ones = np.bitwise_xor.reduce(HAMMING.columns)
    inverted = _sound_numbers(syndromes ^ syndrome_of_ones, heads ^ np.uint8(_ones(FDMA_HEAD_BITS)))

    # The idle bit has no symbol before it to differ from, and is taken as zero.
    changes = bits ^ np.roll(bits, stride)
    syndromes, heads = _check_every_offset(changes, stride, offset_count, first_bit=1)
    differential = _sound_numbers(syndromes, heads)
    return {"plain": plain, "inverted": inverted, "differential": differential}


def _check_every_offset(bits: Bytes, stride: int, offset_count: int, first_bit: int) -> tuple[Array, Array]:
    """Return the Hamming syndrome and the first five bits of the string that would start at each offset.

    The bits of a string before `first_bit` count as zero.
    """
    syndromes = np.zeros(offset_count, np.uint8)
    heads = np.zeros(offset_count, np.uint8)
    for index in range(first_bit, FDMA.length):
        this_bit = bits[stride * index : stride * index + offset_count]
        syndromes ^= this_bit * HAMMING.columns[index]
        if index < FDMA_HEAD_BITS:
            heads = 2 * heads + this_bit
    return syndromes, heads


def _sound_numbers(syndromes: Array, heads: Array) -> Array:
    """Return the string number where the check passes and the idle bit is zero, and 0 elsewhere."""
    is_sound = (syndromes == 0) & (heads <= STRINGS_IN_FRAME)
    return np.where(is_sound, heads, 0)
