"""The mark for one word of one answer, and the result that all marks of a word add up to."""

import json
import math
from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

from glonav.regression.conformance.vectors import Case, Json
from glonav.regression.summary import cause_of

Verdict = Literal["passed", "failed", "not covered", "differs"]
WORST_FIRST: tuple[Verdict, ...] = ("failed", "differs", "passed", "not covered")

# In place of a word, for an answer that is not of the form that its task asks for.
WHOLE_ANSWER = "answer"
NO_VALUE = "it is null, absent or no number here"
_LONGEST_ANSWER = 100


class Mark(NamedTuple):
    """What became of one `word` in the answer to a `case`. A failed one has both values, and perhaps a `hint`."""

    case: Case
    word: str
    verdict: Verdict
    expected: object = None
    answer: object = None
    hint: str | None = None


class Result(NamedTuple):
    """One row of the report, with the keys of `cli/keys.py`. `failed` also counts the answers that only differ."""

    task: str | None
    message: str | None
    table: str | None
    word: str | None
    verdict: Verdict
    inferred: bool = False
    passed: int = 0
    failed: int = 0
    not_covered: int = 0
    source: str | None = None
    hint: str | None = None
    about: str | None = None
    case: Json | None = None
    expected: object = None
    answer: object = None


def failed(case: Case, word: str, expected: object, answer: object, hint: str | None = None) -> Mark:
    """Gives the mark for a wrong answer. Where the layout is only inferred, it "differs" and fails nobody."""
    verdict: Verdict = "differs" if case.inferred else "failed"
    return Mark(case, word, verdict, expected, answer, hint)


def as_number(answer: object) -> float:
    """Gives an answer as a float, or NaN if it is no finite number. True and false count as 1 and 0."""
    if isinstance(answer, int | float) and abs(answer) < math.inf:
        try:
            return float(answer)
        except OverflowError:  # a whole number of hundreds of digits
            pass
    return math.nan


def result_of(
    marks: Sequence[Mark], table: str | None = None, source: str | None = None, hint: str | None = None
) -> Result:
    """Adds up the marks of one word. Without a `hint`, it shows a case of their commonest cause."""
    counts = Counter(mark.verdict for mark in marks)
    wrong = [mark for mark in marks if mark.verdict in ("failed", "differs")]
    verdict: Verdict = "passed" if counts["passed"] else "not covered"
    case = marks[0].case
    is_inferred = all(mark.case.inferred for mark in marks)
    result = Result(case.task, case.message, table, marks[0].word, verdict, is_inferred, source=source)
    result = result._replace(passed=counts["passed"], failed=len(wrong), not_covered=counts["not covered"])
    if not wrong:
        return result

    examples = wrong
    causes = Counter(cause_of(mark.hint) for mark in wrong if mark.hint)
    if hint is None and causes:
        commonest, _ = causes.most_common(1)[0]
        examples = [mark for mark in wrong if cause_of(mark.hint) == commonest]
    smallest = min(examples, key=_rank)
    return result._replace(
        verdict=min((mark.verdict for mark in wrong), key=WORST_FIRST.index),
        hint=hint or smallest.hint,
        about=smallest.case.about,
        case=smallest.case.question,
        expected=smallest.expected,
        answer=_as_plain_json(smallest.answer),
    )


def _rank(mark: Mark) -> tuple[bool, bool, float]:
    """Orders wrong answers: failures first, then the cases that try this very word, then those with a small value.

    Cases of time and orbit all tie, and stay in the order of their file, which starts with the simple ones.
    """
    case = mark.case
    value = abs(case.words[case.word]) if case.word else math.inf
    return mark.verdict != "failed", case.word != mark.word, value


def _as_plain_json(answer: object) -> object:
    """Gives an answer as it can be printed. One that is very long, or that has a NaN, becomes the start of its text."""
    text = json.dumps(answer)
    if len(text) > _LONGEST_ANSWER or "NaN" in text or "Infinity" in text:
        return text[:_LONGEST_ANSWER]
    return answer
