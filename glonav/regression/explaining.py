"""From paired records to differences that say where each word comes from, and which bug would fit."""

from collections.abc import Iterator

import numpy as np

from glonav.records.table import Table
from glonav.records.values import Value
from glonav.regression.differences import Against, Difference, in_lsbs
from glonav.regression.mixed_frames import OtherFrames, with_mixed_frames
from glonav.regression.origins import origin
from glonav.regression.printed import HALF_A_DIGIT
from glonav.regression.reference_kind import last_digits
from glonav.regression.rows import Row, difference_in, rows_of
from glonav.regression.search import Pairs
from glonav.regression.word_bugs import channel_bug, word_bug
from glonav.regression.words import Differing, difference_counts

BLANK = "the reference gives no value"


def changed_words(
    ours: Table, theirs: Table, pairs: Pairs, differing: Differing, against: Against
) -> Iterator[Difference]:
    """Gives a difference for each word in which paired records differ, record by record."""
    pairs = pairs.only(difference_counts(differing, ours, theirs, pairs) > 0)
    if pairs.ours.size == 0:
        return
    one, other = pairs.views(ours, theirs)
    changed = differing(one, other)
    roundings = {word: HALF_A_DIGIT * np.nan_to_num(last_digits(other, word)) for word in changed}
    other_frames = OtherFrames(ours, theirs, pairs)

    for index, (found, expected) in enumerate(zip(rows_of(one), rows_of(other), strict=True)):
        differences = []
        for word, differs in changed.items():
            if differs[index]:
                differences.append(_explained(word, found, expected, float(roundings[word][index]), against))
        yield from with_mixed_frames(differences, other_frames.epochs_of(index))


def _explained(word: str, found: Row, expected: Row, rounding: float, against: Against) -> Difference:
    place = origin(str(expected["kind"]), str(found["message"]), word)
    our_number = _as_number(found[word])
    their_number = _as_number(expected[word])
    lsb = None
    hint = None
    if expected[word] is None and against == "decoder":
        hint = BLANK
    elif our_number is not None and their_number is not None:
        if place:
            lsb = in_lsbs(our_number - their_number, place.field.scale)
        if word == "channel":
            hint = channel_bug(our_number, their_number)
        elif place and place.field.name == word:  # the bits tell nothing of a word that a record holds in another form
            hint = word_bug(place, our_number, their_number, rounding)
    source = str(place) if place else None
    return difference_in(expected, "changed", against, word, found[word], lsb, source, hint)


def _as_number(value: Value) -> float | None:
    """Gives a value that is a number as a float, and None for a truth value, text or null."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return None
