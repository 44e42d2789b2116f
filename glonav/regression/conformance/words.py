"""The task `words`: one string to its words, or its rejection."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from glonav.bits.layout import Layout
from glonav.layouts import fdma
from glonav.layouts.catalogue import ORDINARY, layouts_of
from glonav.regression.conformance.marks import NO_VALUE, WHOLE_ANSWER, Mark, Result, as_number, failed, result_of
from glonav.regression.conformance.reading_bugs import reading_bug
from glonav.regression.conformance.vectors import Case, Json
from glonav.regression.origins import Origin
from glonav.regression.word_bugs import FAILED_CHECK_IGNORED, READ_AS_AN_ALMANAC, almanac_words_in, channel_bug

# In place of a word: whether bad strings are rejected, whether sound ones are not, and whether frame 5 is told apart.
_CHECK_BITS = "check bits"
_REJECTION = "rejection"
_FRAME = "frame"


def mark_words(cases: Sequence[Case], answers: Mapping[str, Json]) -> list[Mark]:
    """Marks each word of each case. A word that the program never gives for its table is not covered."""
    claimed: defaultdict[str | None, set[str]] = defaultdict(set)
    for case in cases:
        words = _words_in(answers.get(case.id, {}))
        claimed[case.table].update(word for word, value in words.items() if value is not None)
    marks: list[Mark] = []
    for case in cases:
        marks += _marks(case, answers.get(case.id), claimed[case.table])
    return marks


def word_result(marks: Sequence[Mark]) -> Result:
    """Adds up the marks of one word of one table, and names the bug that fits them all."""
    case, word = marks[0][:2]
    layout = _layout_named(case.table)
    if word == "channel":
        return result_of(marks, case.table, hint=_channel_bug(marks))
    if word not in layout:
        return result_of(marks, case.table, hint=_rejection_bug(marks))
    place = Origin(layout, layout[word])
    return result_of(marks, case.table, str(place), reading_bug(place, marks))


def unknown_words(case: Case, answer: Json) -> list[str]:
    """Names the words of an answer that its string does not have."""
    layout = _layout_named(case.table)
    return [word for word in _words_in(answer) if word not in layout and word not in case.words]


def _marks(case: Case, answer: Json | None, claimed: set[str]) -> Iterator[Mark]:
    if answer is None or answer.get("skipped") is True:
        yield from _not_covered(case)
    elif answer.get("rejected") is True:
        if case.is_bad_string:
            yield Mark(case, _CHECK_BITS, "passed")
        elif case.may_be_rejected:
            yield from _not_covered(case)
        else:
            yield failed(case, _REJECTION, "words", "rejected", "it rejects strings whose check bits are right")
    elif not isinstance(answer.get("words"), dict):
        yield failed(case, WHOLE_ANSWER, "words, rejected or skipped", answer)
    elif case.is_bad_string:
        yield _mark_repair(case, answer["words"], claimed)
    else:
        yield from _mark_each_word(case, answer["words"], claimed)


def _not_covered(case: Case) -> list[Mark]:
    words = [_CHECK_BITS] if case.is_bad_string else list(case.words)
    return [Mark(case, word, "not covered") for word in words]


def _mark_repair(case: Case, words: Json, claimed: set[str]) -> Mark:
    """Marks the words of a bad string. They are right only if one bit was wrong, and has been repaired."""
    verdicts = {mark.verdict for mark in _mark_each_word(case, words, claimed)}
    if case.words and "failed" not in verdicts:
        # The wrong bit may lie in no word that the program gives, so this does not show that it tests the check bits.
        return Mark(case, _CHECK_BITS, "not covered")
    return failed(case, _CHECK_BITS, "rejected", "words", FAILED_CHECK_IGNORED)


def _mark_each_word(case: Case, words: Json, claimed: set[str]) -> Iterator[Mark]:
    layout = _layout_named(case.table)
    for word, expected in case.words.items():
        answer = words.get(word)
        lsb = layout[word].scale if word in layout else 1
        if answer is None and (word not in claimed or case.may_lack(word)):
            yield Mark(case, word, "not covered")
        elif abs(as_number(answer) - expected) < lsb / 2:
            yield Mark(case, word, "passed", expected, answer)
        else:
            hint = NO_VALUE if math.isnan(as_number(answer)) else None
            yield failed(case, word, expected, answer, hint)
    if layout in fdma.IN_FRAME_5.values():
        of_an_almanac = almanac_words_in(layout, [word for word, value in words.items() if value is not None])
        if of_an_almanac:
            yield failed(case, _FRAME, "no word of an almanac", of_an_almanac, READ_AS_AN_ALMANAC)


def _channel_bug(marks: Sequence[Mark]) -> str | None:
    """Names the bug that fits every wrong channel."""
    wrong = [mark for mark in marks if mark.verdict == "failed"]
    bugs = {channel_bug(as_number(mark.expected), as_number(mark.answer)) for mark in wrong}
    return bugs.pop() if len(bugs) == 1 else None


def _rejection_bug(marks: Sequence[Mark]) -> str | None:
    """Names the word for whose values sound strings are rejected, if it is one word alone."""
    rejected = [mark.case for mark in marks if mark.answer == "rejected"]
    tried = {case.word for case in rejected if case.word}
    if len(tried) != 1:
        return None
    (word,) = tried
    values = [case.words[word] for case in rejected]
    return f"it rejects sound strings for their {word}, from {min(values):g} to {max(values):g}"


def _words_in(answer: Json) -> Json:
    words = answer.get("words")
    return words if isinstance(words, dict) else {}


@cache
def _layout_named(table: str | None) -> Layout:
    layouts = {layout.name: layout for message in ORDINARY for layout in layouts_of(message)}
    return layouts[str(table)]
