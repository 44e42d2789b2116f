"""Strings that are written in pieces: as a run of bytes or 32-bit integers, in hex or in decimal."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from glonav.bits.given import HEX
from glonav.formats.text.tokens import Token
from glonav.framing.spelling import Spelling, spellings

_DECIMAL = re.compile(r"-?\d{1,10}[uUlL]{0,3}")
# So many numbers, such as the slot and the channel, may stand before the pieces.
_MOST_LEADING_NUMBERS = 2
# The first 32 bits of a string hold its number or its preamble, far up. Smaller integers pass for them only by chance.
_SMALLEST_FIRST_INTEGER = 1 << 16
# The shortest string has this many bytes.
_FEWEST_BYTES = 11
# Nearly all 32-bit integers have at least this many decimal digits, and none has so many in hex.
_DIGITS_OF_A_LARGE_INTEGER = 9


class _Cutting(NamedTuple):
    """One string as so many `pieces` of `size` bytes each, of which the first `used` hold its bits."""

    pieces: int
    size: int
    used: int


_CUTTINGS = (
    _Cutting(pieces=3, size=4, used=3),  # FDMA
    _Cutting(pieces=4, size=4, used=3),  # FDMA as in RXM-SFRBX, which adds the frame number
    _Cutting(pieces=11, size=1, used=11),  # FDMA
    _Cutting(pieces=12, size=1, used=12),  # FDMA
    _Cutting(pieces=8, size=4, used=8),  # L1OC
    _Cutting(pieces=10, size=4, used=10),  # L3OC
    _Cutting(pieces=32, size=1, used=32),  # L1OC
    _Cutting(pieces=38, size=1, used=38),  # L3OC
)


def strings_in_pieces(tokens: list[Token], digits: list[str]) -> tuple[list[list[Spelling]], list[int]]:
    """Give the ways to read each string in a run of tokens, and the indices of those tokens. Both may be empty.

    `digits` are the tokens without decoration. The first run in which at least half of the strings are sound is taken.
    Failing that, it is the last run that looks like one damaged string.
    """
    damaged: list[list[Spelling]] = []
    damaged_indices: list[int] = []
    for start, stop in _runs_of_numbers(digits):
        run = digits[start:stop]
        indices = list(range(start, stop))
        ways = _joined(run)
        if ways and ways[0].sound:
            return [ways], indices
        for strings in _readings(tokens[start:stop], run):
            sound = sum(string[0].sound for string in strings)
            if 2 * sound >= len(strings):
                return strings, indices
            if not ways and len(strings) == 1 and _looks_like_pieces(run):
                ways = strings[0]
        if ways:
            damaged = [ways]
            damaged_indices = indices
    return damaged, damaged_indices


def _runs_of_numbers(digits: list[str]) -> Iterator[tuple[int, int]]:
    """Give the start and stop of each run of two or more numbers, with and without its leading numbers."""
    start = 0
    for stop, text in enumerate([*digits, ""]):
        if HEX.fullmatch(text):
            continue
        last_start = min(start + _MOST_LEADING_NUMBERS, stop - 2)
        for first in range(start, last_start + 1):
            yield first, stop
        start = stop + 1


def _joined(run: list[str]) -> list[Spelling]:
    """Give the ways to read evenly spaced groups of digits as one string. The first and last group may be shorter."""
    inner_sizes = {len(group) for group in run[1:-1]}
    if len(inner_sizes) > 1:
        return []
    return spellings("".join(run))


def _looks_like_pieces(run: list[str]) -> bool:
    """Whether numbers are all of one length, as many as a string's bytes, or as long as decimal 32-bit integers."""
    sizes = {len(number) for number in run}
    return len(sizes) == 1 or len(run) >= _FEWEST_BYTES or max(sizes) >= _DIGITS_OF_A_LARGE_INTEGER


def _readings(tokens: list[Token], run: list[str]) -> Iterator[list[list[Spelling]]]:
    """Give the strings of a run for each base and cutting that fits it. Hex comes first."""
    numbers = [int(text, 16) for text in run]
    yield from _cut_every_way(numbers)
    if all(_DECIMAL.fullmatch(token.text) for token in tokens):
        numbers = [int(token.text.rstrip("uUlL")) for token in tokens]
        yield from _cut_every_way(numbers)


def _cut_every_way(numbers: list[int]) -> Iterator[list[list[Spelling]]]:
    for cutting in _CUTTINGS:
        strings = _cut(numbers, cutting)
        if strings:
            yield strings


def _cut(numbers: list[int], cutting: _Cutting) -> list[list[Spelling]]:
    """Give the ways to read each string in these signed or unsigned numbers. Give none if any does not fit."""
    if len(numbers) % cutting.pieces:
        return []
    modulus = 256**cutting.size
    if min(numbers) < -modulus // 2 or max(numbers) >= modulus:
        return []
    strings = []
    for start in range(0, len(numbers), cutting.pieces):
        pieces = [number % modulus for number in numbers[start : start + cutting.used]]
        if cutting.size == 4 and pieces[0] < _SMALLEST_FIRST_INTEGER:
            return []
        data = b"".join(piece.to_bytes(cutting.size) for piece in pieces)
        ways = spellings(data.hex())
        if not ways:
            return []
        strings.append(ways)
    return strings
