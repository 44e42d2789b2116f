"""An ephemeris that was joined from the strings of two t_b: whole strings of it differ, while others agree."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from glonav.records.groups import cells_at, match
from glonav.records.kinds import EPHEMERIS
from glonav.records.table import Table
from glonav.records.words import POSITION, in_lsb
from glonav.regression.differences import Difference
from glonav.regression.search import Pairs
from glonav.time.calendar import DAY, label_text
from glonav.types import Array, Floats

# In metres. No rounding or small bug moves a coordinate so far, but the next t_b does.
FAR_APART = 1000.0
# In FDMA each of these lies in a string of its own, and is long enough not to come again by chance.
_TELLING_WORDS = (*POSITION, "tau")


class OtherFrames:
    """Finds, for paired ephemerides, another epoch at which one side has the very value that the other has here."""

    def __init__(self, ours: Table, theirs: Table, pairs: Pairs) -> None:
        self._epochs: dict[str, Floats] = {}
        if ours.kind is not EPHEMERIS:
            return
        one, other = pairs.views(ours, theirs)
        for word in _TELLING_WORDS:
            in_ours = _other_epochs(other, ours, word)
            in_theirs = _other_epochs(one, theirs, word)
            self._epochs[word] = np.where(np.isnan(in_ours), in_theirs, in_ours)

    def epochs_of(self, index: int) -> dict[str, float]:
        """Gives that epoch, or NaN, for each telling word of one pair. It is empty for other kinds of record."""
        return {word: float(epochs[index]) for word, epochs in self._epochs.items()}


def _other_epochs(records: Table, among: Table, word: str) -> Floats:
    epochs = cells_at(among, "epoch", match(_keys(records, word), _keys(among, word)))
    apart = np.abs(epochs - records["epoch"])
    return np.where((apart > 0) & (apart < DAY), epochs, np.nan)


def _keys(records: Table, word: str) -> list[Array]:
    return [records["slot"], records["message"], in_lsb(records, word)]


def with_mixed_frames(differences: list[Difference], other_epochs: dict[str, float]) -> list[Difference]:
    """Gives the differences of one record, with a hint for each string that seems to be of another t_b."""
    changed_words = {difference.word for difference in differences}
    if not other_epochs or changed_words.issuperset(_TELLING_WORDS):
        return differences
    by_string: defaultdict[str, list[Difference]] = defaultdict(list)
    for difference in differences:
        by_string[_string_of(difference)].append(difference)
    hints = {string: _hint(own, other_epochs) for string, own in by_string.items()}

    hinted = []
    for difference in differences:
        hint = hints[_string_of(difference)]
        hinted.append(replace(difference, hint=hint) if hint else difference)
    return hinted


def _string_of(difference: Difference) -> str:
    """Gives the name of the string that holds a word: "FDMA string 4" of "FDMA string 4, bits 80-59"."""
    return (difference.source or "").partition(",")[0]


def _hint(of_one_string: list[Difference], other_epochs: dict[str, float]) -> str | None:
    for difference in of_one_string:
        if difference.word not in _TELLING_WORDS or difference.lsb is None:
            continue
        epoch = other_epochs[difference.word]
        if abs(difference.lsb) > 1 and not math.isnan(epoch):
            return f"fits mixed frames: the string of {label_text(epoch)}"
        is_far = abs(difference.found - difference.expected) > FAR_APART
        if is_far and len(of_one_string) > 1 and difference.hint is None:
            return "fits mixed frames: a string of another t_b"
    return None
