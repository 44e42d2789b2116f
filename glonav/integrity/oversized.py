"""Words that are far larger than their bits allow. Only a file of decoded records can hold one.

The other rules judge the words that have a limit of their own. This one is the net under all the rest.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from glonav.integrity.doubt import Doubt, rows_where
from glonav.layouts.catalogue import find_word
from glonav.records.kinds import RecordKind, record_kind
from glonav.records.names import MESSAGES
from glonav.records.table import Table
from glonav.records.values import REAL, WHOLE
from glonav.records.words import FLAGS

# Programs keep a count or a code in a byte, and write more than the ICD's bits hold, such as an age of 40 days.
_LARGEST_WHOLE = 255
# An angle may be counted from 0 to 2 pi, where its bits reach from -pi to pi.
_TIMES_ITS_FIELD = 2


def oversized(records: Table) -> Iterator[Doubt]:
    """Doubt each record with a whole word that fits neither a byte nor its bits, or another beyond twice its bits."""
    limits = {word: limit for word, limit in _limits(record_kind(records)).items() if records.has(word)}
    # A block at a time, so that no column of a long table is copied whole.
    for block in records.blocks():
        sizes = np.abs(block.stack(limits))
        for (word, limit), own_sizes in zip(limits.items(), sizes, strict=True):
            for row in rows_where(block, own_sizes > limit):
                yield Doubt(row, f"{word} = {row[word]:.3g} is far more than the message can hold")


@cache
def _limits(kind: RecordKind) -> dict[str, float]:
    """Give the largest size of each numeric word of a kind, in SI. A measured word that no string holds has none."""
    limits: dict[str, float] = {}
    for word in (*FLAGS, *kind.words):
        key = kind.flat_keys[word]
        if key.type is WHOLE:
            limits[word] = max([_LARGEST_WHOLE, *(reach - 1 for reach in _reaches(word))])
        elif key.type is REAL and (reaches := _reaches(word)):
            limits[word] = _TIMES_ITS_FIELD * max(reaches)
    return limits


def _reaches(word: str) -> list[float]:
    """Give, for each message that has this word, the size in SI at which its field overflows."""
    reaches = []
    for message in MESSAGES:
        found = find_word(message, word)
        if found is not None:
            _, field = found
            reaches.append((field.largest + 1) * field.scale)
    return reaches
