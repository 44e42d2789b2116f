"""From prompts to symbols, and from symbols to strings."""

from typing import Literal, NamedTuple

import numpy as np

from glonav.bits.packed import from_bytes
from glonav.formats.bitstream import BitTextReader
from glonav.formats.symbols import viterbi
from glonav.framing.batch import Batch, make_batch
from glonav.framing.counts import Counts
from glonav.framing.synchronise import TIME_MARK
from glonav.layouts.catalogue import BY_LENGTH, FDMA, L1OC
from glonav.layouts.fdma_timing import STRING_SECONDS
from glonav.types import Array, Bools, Floats, Ints

# An FDMA string has two symbols for each of its 85 bits before its time mark.
_DATA_SYMBOLS = 170
_MARK_SYMBOLS = 30
STRING_SYMBOLS = _DATA_SYMBOLS + _MARK_SYMBOLS
_MARK_SIGNS = np.array([1 - 2 * int(bit) for bit in f"{TIME_MARK:0{_MARK_SYMBOLS}b}"])
# The correlation with two marks is at most 60. Data give at most 32, and noise this much once in a hundred million.
_TWO_MARKS = 44
# A wrong bit of the relative code spoils two data bits. Two such errors pass the Hamming check in this share of cases.
_PASSING_SHARE = 0.25
# A string is dropped if it is more likely than this to hold errors that passed.
_LARGEST_RISK = 0.01


class Modulation(NamedTuple):
    """Which message a stream of values carries, and how the values make a symbol.

    A symbol is the sum of as many values as there are `weights`, whose signs take off the overlay code. Where the
    values are symbols already, there is one weight.
    """

    message: Literal["FDMA", "CDMA"]
    weights: tuple[int, ...]

    @property
    def values_in_a_string(self) -> int:
        """How many values a string takes. For CDMA, that is a string of L1OC, which is shorter than one of L3OC."""
        symbols = STRING_SYMBOLS if self.message == "FDMA" else 2 * L1OC.length
        return symbols * len(self.weights)


MODULATIONS = (
    Modulation("FDMA", (1,)),
    Modulation("CDMA", (1,)),
    Modulation("FDMA", (1,) * 10),
    Modulation("CDMA", (1, -1)),  # L1OC
    Modulation("CDMA", (1, 1, 1, -1, 1)),  # L3OC
)


class Symbols(NamedTuple):
    """Soft symbols, with the place of the first one's first value and the number of values in each."""

    soft: Floats
    start: int
    step: int

    def place(self, index: Ints) -> Ints:
        """Give the places of the symbols with these indices."""
        return self.start + self.step * index


def strings_in(values: Array, modulation: Modulation, counts: Counts, start: int) -> list[Batch]:
    """Give the strings in real or complex values. Places count the values, of which the first is number `start`."""
    if len(values) < len(modulation.weights) * STRING_SYMBOLS:
        return []
    symbols = to_symbols(in_phase(values), modulation.weights, start)
    if modulation.message == "FDMA":
        return [_fdma_strings(symbols, counts)]
    return _cdma_strings(symbols, counts)


def count_sound(batches: list[Batch]) -> int:
    """Count the strings that pass their check."""
    count = 0
    for batch in batches:
        syndromes = BY_LENGTH[batch.length].code.syndromes(batch.packed)
        count += int((syndromes == 0).sum())
    return count


def in_phase(values: Array) -> Floats:
    """Give real values that swing about zero, from complex ones at a steady phase or hard ones such as 0 and 1."""
    if values.dtype.kind == "c":
        values = values.astype(np.complex128)
        # Squaring takes off the data, and doubles the phase of the carrier.
        phase = np.angle(np.square(values).sum()) / 2
        return np.asarray((values * np.exp(-1j * phase)).real)
    values = values.astype(np.float64)
    if values.min() >= 0:
        values -= values.max() / 2
    return values


def to_symbols(values: Floats, weights: tuple[int, ...], start: int) -> Symbols:
    """Sum the values of each symbol. The symbols begin at the offset that gives the sums the most energy."""
    step = len(weights)
    sums = np.correlate(values, weights, "valid")
    energies = [np.square(sums[offset::step]).sum() for offset in range(step)]
    offset = int(np.argmax(energies))
    return Symbols(sums[offset::step], start + offset, step)


def fdma_starts(soft: Floats) -> Ints:
    """Give the indices at which whole FDMA strings start: between two time marks, or next to a string that does."""
    if len(soft) <= STRING_SYMBOLS + _MARK_SYMBOLS:
        return np.zeros(0, np.int64)
    correlations = np.abs(np.correlate(np.sign(soft), _MARK_SIGNS, "valid"))
    with_next_mark = correlations[:-STRING_SYMBOLS] + correlations[STRING_SYMBOLS:]
    between_marks = np.flatnonzero(with_next_mark >= _TWO_MARKS) + _MARK_SYMBOLS
    found: set[int] = set()
    for start in between_marks.tolist():
        found.update((start - STRING_SYMBOLS, start, start + STRING_SYMBOLS))
    whole = [start for start in sorted(found) if 0 <= start <= len(soft) - _DATA_SYMBOLS]
    return np.array(whole, np.int64)


def fdma_bits(strings: Floats) -> Bools:
    """Give the 85 bits of each row of 170 symbols: sum the meander, and undo the relative code."""
    soft_bits = strings[:, ::2] - strings[:, 1::2]
    relative = soft_bits < 0
    bits = np.zeros_like(relative)  # the first is the idle bit
    bits[:, 1:] = relative[:, 1:] ^ relative[:, :-1]
    return bits


def fdma_risk(strings: Floats) -> Floats:
    """Give, for each row of 170 symbols, the chance that it has two wrong bits which pass the Hamming check."""
    # The two symbols of a bit are opposite, so their difference holds the signal and their sum only noise.
    sizes = np.abs(strings[:, ::2] - strings[:, 1::2])
    noise = strings[:, ::2] + strings[:, 1::2]
    amplitude = sizes.mean(axis=1, keepdims=True)
    variance = np.square(noise).mean(axis=1, keepdims=True) + 1e-100  # never zero
    odds_of_error = np.exp(-2 * sizes * amplitude / variance)
    # This is the sum of the products of all pairs.
    odds_of_two = (np.square(odds_of_error.sum(axis=1)) - np.square(odds_of_error).sum(axis=1)) / 2
    return np.asarray(odds_of_two * _PASSING_SHARE)


def _fdma_strings(symbols: Symbols, counts: Counts) -> Batch:
    """Give the FDMA strings, sound or not, but for those that pass their check and are too weak to believe."""
    starts = fdma_starts(symbols.soft)
    strings = symbols.soft[starts[:, None] + np.arange(_DATA_SYMBOLS)]
    packed = from_bytes(np.packbits(fdma_bits(strings), axis=1))
    places = symbols.place(starts)
    seconds = places * STRING_SECONDS // (symbols.step * STRING_SYMBOLS)

    passes_check = FDMA.code.syndromes(packed) == 0
    is_too_weak = passes_check & (fdma_risk(strings) > _LARGEST_RISK)
    counts.lose("string too weak to believe", places[is_too_weak])
    return make_batch(FDMA.length, packed, place=places, clock=seconds).take(~is_too_weak)


def _cdma_strings(symbols: Symbols, counts: Counts) -> list[Batch]:
    """Give the CDMA strings. A bit has two symbols, and the pairing that gives more sound strings is the right one."""
    first_symbol = 0
    batches, lost = _decode_pairs(symbols.soft)
    other_batches, other_lost = _decode_pairs(symbols.soft[1:])
    if count_sound(other_batches) > count_sound(batches):
        first_symbol = 1
        batches = other_batches
        lost = other_lost

    for bit, cause in lost.details:
        counts.lose(cause, symbols.place(np.array([first_symbol + 2 * bit])))
    return [batch._replace(place=symbols.place(first_symbol + 2 * batch.place)) for batch in batches]


def _decode_pairs(soft: Floats) -> tuple[list[Batch], Counts]:
    """Give the CDMA strings and the losses in symbols that start with the first of a pair. Places count bits."""
    reader = BitTextReader(Counts())
    found = reader.feed(viterbi.decode(soft).tobytes())
    batches = [batch for batch in found if isinstance(batch, Batch) and batch.length != FDMA.length]
    return batches, reader.counts
