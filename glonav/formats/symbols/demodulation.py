"""From prompts to symbols, and from symbols to strings."""

from typing import NamedTuple

import numpy as np

from glonav.bits.packed import from_bytes
from glonav.formats.bitstream import BitTextReader
from glonav.formats.symbols import viterbi
from glonav.framing.batch import Batch, make_batch
from glonav.framing.counts import Counts
from glonav.framing.synchronise import TIME_MARK
from glonav.layouts.catalogue import BY_LENGTH, FDMA
from glonav.types import Array, Floats, Ints

_MARK = np.array([1 - 2 * int(bit) for bit in f"{TIME_MARK:030b}"])
_DATA, _STRING = 170, 200
# Of the 60 symbols of two marks. Data give at most 32, and noise this many once in a hundred million.
_TWO_MARKS = 44
# A quarter of double errors pass the Hamming check, so a string is dropped if one is more likely than this.
_RISK = 0.01


class Signal(NamedTuple):
    """`weights` sum the values of one symbol and take off the overlay; symbols have just one."""

    message: str
    weights: tuple[int, ...]


SIGNALS = (
    *(Signal(message, (1,)) for message in ("FDMA", "CDMA")),
    Signal("FDMA", (1,) * 10),
    Signal("CDMA", (1, -1)),  # L1OC
    Signal("CDMA", (1, 1, 1, -1, 1)),  # L3OC
)


def strings_in(values: Array, signal: Signal, counts: Counts, start: int) -> list[Batch]:
    """The places of strings and losses count the values, of which the first is number `start`."""
    length, values = len(signal.weights), _in_phase(values)
    sums = np.correlate(values, signal.weights, "valid") if len(values) >= length * _STRING else values[:0]
    offset = int(np.argmax([np.square(sums[at::length]).sum() for at in range(length)]))
    symbols = sums[offset::length]

    def place(symbol: Array) -> Array:
        return np.asarray(start + offset + length * symbol)

    if signal.message == "FDMA":
        starts = _after_marks(symbols)
        bits, risk = _fdma_bits(symbols[starts[:, None] + np.arange(_DATA)])
        words = from_bytes(np.packbits(bits, axis=1))
        weak = (risk > _RISK) & (FDMA.code.syndromes(words) == 0)
        counts.lose("string too weak to believe", place(starts[weak]))
        seconds = place(starts) * 2 // (length * _STRING)
        return [make_batch(FDMA.length, words, place=place(starts), clock=seconds).take(~weak)]
    pairing, (batches, lost) = max(
        ((at, _cdma(symbols[at:])) for at in (0, 1)), key=lambda tried: sound_in(tried[1][0])
    )
    for bit, cause in lost.details:
        counts.lose(cause, place(np.array([pairing + 2 * bit])))
    return [batch._replace(place=place(pairing + 2 * batch.place)) for batch in batches]


def sound_in(batches: list[Batch]) -> int:
    return sum(int((BY_LENGTH[batch.length].code.syndromes(batch.packed) == 0).sum()) for batch in batches)


def _in_phase(values: Array) -> Floats:
    """A steady carrier phase is half that of the squares. Hard symbols may come as 0 and 1."""
    values = np.where(np.abs(values) < 1e30, values, 0)
    if values.dtype.kind == "c":
        return np.asarray((values * np.exp(-0.5j * np.angle(np.square(values.astype(np.complex128)).sum()))).real)
    values = values.astype(np.float64)
    return values - values.max() / 2 if values.size and values.min() >= 0 else values


def _after_marks(symbols: Floats) -> Ints:
    """Where FDMA strings start: between two time marks, or next to a string that is."""
    scores = (
        np.abs(np.correlate(np.sign(symbols), _MARK, "valid")) if len(symbols) > _STRING + len(_MARK) else symbols[:0]
    )
    starts = np.flatnonzero(scores[:-_STRING] + scores[_STRING:] >= _TWO_MARKS) + len(_MARK)
    starts = np.array(sorted({start + step for start in starts.tolist() for step in (-_STRING, 0, _STRING)}), np.int64)
    return starts[(starts >= 0) & (starts + _DATA <= len(symbols))]


def _fdma_bits(symbols: Floats) -> tuple[Array, Floats]:
    """Sums the meander and undoes the relative code. Also gives the chance of a double error that the check passes."""
    sums, noise = symbols[:, ::2] - symbols[:, 1::2], symbols[:, ::2] + symbols[:, 1::2]
    relative = sums < 0
    sizes = np.abs(sums)
    odds = np.exp(
        -2 * sizes * sizes.mean(axis=1, keepdims=True) / (np.square(noise).mean(axis=1, keepdims=True) + 1e-100)
    )
    pairs = (np.square(odds.sum(axis=1)) - np.square(odds).sum(axis=1)) / 2
    return relative ^ np.hstack([relative[:, :1], relative[:, :-1]]), pairs / 4


def _cdma(symbols: Floats) -> tuple[list[Batch], Counts]:
    reader = BitTextReader(Counts())
    found = reader.feed(viterbi.decode(symbols).tobytes())
    return [batch for batch in found if isinstance(batch, Batch) and batch.length != FDMA.length], reader.counts
