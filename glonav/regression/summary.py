"""Differences as text for people. Many of one kind are summed up by word and likely cause."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from glonav.regression.differences import Difference, one_sided_text

_MOST_LISTED = 10
_CAUSES_OF_A_WORD = 3
_EXAMPLES_OF_A_CAUSE = 2
_NO_KNOWN_CAUSE = ""


def summary_lines(differences: Sequence[Difference]) -> Iterator[str]:
    """Gives each of a few differences, or else a count and some examples for each word and cause."""
    if len(differences) <= _MOST_LISTED:
        for difference in differences:
            yield from str(difference).split("\n")
        return
    by_subject: defaultdict[str, list[Difference]] = defaultdict(list)
    for difference in differences:
        by_subject[_subject(difference)].append(difference)
    for subject, alike in by_subject.items():
        yield from _by_cause(subject, alike)


def counted(count: int, noun: str) -> str:
    """Gives a count with its noun, such as "1 string" or "1,200 strings"."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"


def _subject(difference: Difference) -> str:
    """Says what a difference is about, in words that it shares with all of its sort."""
    if difference.change == "changed":
        return f"{difference.kind} {difference.word}"
    if difference.change == "not compared":
        return f"{difference.word or difference.kind}, not compared"
    return f"{difference.kind}, {one_sided_text(difference)}"


def _by_cause(subject: str, differences: list[Difference]) -> Iterator[str]:
    by_cause: defaultdict[str, list[Difference]] = defaultdict(list)
    for difference in differences:
        by_cause[cause_of(difference.hint)].append(difference)
    commonest_first = sorted(by_cause, key=lambda cause: -len(by_cause[cause]))

    for cause in commonest_first[:_CAUSES_OF_A_WORD]:
        heading = f"{subject}: {counted(len(by_cause[cause]), 'difference')}"
        yield f"{heading}; {cause}" if cause else heading
        for example in by_cause[cause][:_EXAMPLES_OF_A_CAUSE]:
            yield from (f"  {line}" for line in str(example).split("\n"))
    rest = sum(len(by_cause[cause]) for cause in commonest_first[_CAUSES_OF_A_WORD:])
    if rest:
        yield f"{subject}: {rest:,} more, of other causes"


def cause_of(hint: str | None) -> str:
    """Gives the part of a hint before its colon. What follows that belongs to the one difference."""
    if hint is None:
        return _NO_KNOWN_CAUSE
    return hint.partition(": ")[0]
