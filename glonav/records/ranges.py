"""Which values the bits of each word can hold. A file of decoded records, or a receiver, may give any other."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from glonav.bits.field import SM
from glonav.layouts.catalogue import find_word
from glonav.records.codes import MessageCode
from glonav.records.table import Table
from glonav.records.words import PHASE_CENTRE
from glonav.types import Array, Bools, Floats

# The words that only describe a record: its age, its accuracy, the satellite's type and the like.
MINOR_WORDS = (
    *("e_n", "e_e", "e_t", "e_a", "f_t", "f_e", "r_e", "r_t", "model", "sr_a"),
    *("c_n", "p", "p1", "p2", "p3", "p4"),
    *PHASE_CENTRE,
)


class Range(NamedTuple):
    """The values from `low` to `high`, and those that are less than half a `step` beyond and so round to them."""

    low: float
    high: float
    step: float = 1

    @property
    def bounds(self) -> tuple[float, float]:
        """The nearest values below and above that are outside."""
        return self.low - self.step / 2, self.high + self.step / 2

    def excludes(self, values: Array | float) -> Bools:
        """Tell which values lie outside. NaN is a value that is not known, and does not."""
        below, above = self.bounds
        return np.asarray((values <= below) | (values >= above))


BYTE = Range(0, 255)
_ANY = Range(-math.inf, math.inf)
_WIDER_THAN_THEIR_BITS = {
    # Programs keep these in a byte, and write such values as an age of 40 or a health of 12.
    "e_n": BYTE,
    "b_n": BYTE,
    # These angles may be counted from 0 to 2 pi, where their bits reach from -pi to pi.
    "node_longitude": Range(-math.pi, 2 * math.pi, 1e-6),
    "perigee": Range(-math.pi, 2 * math.pi, 1e-6),
}


@cache
def range_of(word: str, message: MessageCode) -> Range:
    """Return the range of a word of this message, in SI. A key that is no word of any string may have any value."""
    if word in _WIDER_THAN_THEIR_BITS:
        return _WIDER_THAN_THEIR_BITS[word]
    # A record may hold a word that its own message lacks, as an STO record of FDMA has room for a rate.
    for source in (message, MessageCode.L3OC, MessageCode.FDMA):
        found = find_word(source.text, word)
        if found:
            _, field = found
            high = field.largest * field.scale
            low = -high if field.coding == SM else 0
            return Range(low, high, field.scale)
    return _ANY


def outside_their_ranges(records: Table, words: tuple[str, ...]) -> Bools:
    """Tell for each word and record, in an array of that shape, whether the value is outside `range_of`."""
    below, above = _bounds(words)
    verdicts = [np.zeros((len(words), 0), np.bool_)]
    for block in records.blocks():  # so that no column of a long table is copied whole
        values = block.stack(words).reshape(len(words), len(block))
        messages = block["message"]
        verdicts.append((values <= below[:, messages]) | (values >= above[:, messages]))
    return np.concatenate(verdicts, axis=1)


@cache
def _bounds(words: tuple[str, ...]) -> tuple[Floats, Floats]:
    """Return the two `Range.bounds`, each as an array by word and message."""
    below = np.empty((len(words), len(MessageCode)))
    above = np.empty_like(below)
    for index, word in enumerate(words):
        for message in MessageCode:
            below[index, message], above[index, message] = range_of(word, message).bounds
    return below, above
