"""One run of all cases against a program, and its results."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from glonav.regression.conformance.answers import Answers, ask
from glonav.regression.conformance.marks import WORST_FIRST, Mark, Result, Verdict, result_of
from glonav.regression.conformance.times_and_orbits import mark_times_and_orbits
from glonav.regression.conformance.vectors import Case, Json, read_cases
from glonav.regression.conformance.words import mark_words, unknown_words, word_result

# In seconds, for the whole run.
DEFAULT_TIMEOUT = 30.0

_KEYS_OF_EVERY_ANSWER = ("id", "skipped", "rejected", "words")
_MOST_UNKNOWN_NAMES = 20
_LONGEST_NAME = 40


class Report(NamedTuple):
    """The `results` of each word, and the `problems` of the run as a whole. `cases` counts the cases by verdict.

    `unknown_names` are those in the answers that no case has a value for. `errors` is the end of standard error.
    """

    results: list[Result]
    problems: list[Result]
    unknown_names: list[str]
    cases: Counter[Verdict]
    errors: str

    @property
    def has_failed(self) -> bool:
        return bool(self.problems or self.cases["failed"])


def conform(command: Sequence[str], timeout: float = DEFAULT_TIMEOUT) -> Report:
    """Runs the conformance vectors against a program."""
    cases = read_cases()
    return judge(cases, ask(command, cases, timeout))


def judge(cases: Sequence[Case], answers: Answers) -> Report:
    """Marks a program's answers to some cases."""
    marks = mark_words([case for case in cases if case.task == "words"], answers.by_id)
    marks += mark_times_and_orbits([case for case in cases if case.task != "words"], answers.by_id)
    unanswered = [case for case in cases if case.id not in answers.by_id]

    problems = []
    if answers.problem:
        problems.append(_problem(answers.problem))
    if unanswered:
        first = unanswered[0]
        until = " before that" if answers.problem else ""
        problem = _problem(f"{len(unanswered):,} of {len(cases):,} cases got no answer{until}; the first is {first.id}")
        problems.append(problem._replace(failed=len(unanswered), about=first.about, case=first.question))
    is_any_compared = any(mark.verdict != "not covered" and not mark.case.inferred for mark in marks)
    if not problems and not is_any_compared:
        problems.append(_problem("nothing was compared: the command gave no value under a name that the cases have"))

    counts = _case_counts(marks, unanswered)
    return Report(_results(marks), problems, _unknown_names(cases, answers.by_id), counts, answers.errors)


def _problem(text: str) -> Result:
    return Result(task=None, message=None, table=None, word=None, verdict="failed", hint=text)


def _results(marks: Sequence[Mark]) -> list[Result]:
    by_word: defaultdict[tuple[str | None, ...], list[Mark]] = defaultdict(list)
    for mark in marks:
        by_word[mark.case.task, mark.case.message, mark.case.table, mark.word].append(mark)
    results = []
    for own in by_word.values():
        results.append(word_result(own) if own[0].case.task == "words" else result_of(own))
    return results


def _case_counts(marks: Sequence[Mark], unanswered: Sequence[Case]) -> Counter[Verdict]:
    """Counts each case under the worst verdict of its words."""
    verdicts: defaultdict[str, set[Verdict]] = defaultdict(set)
    for mark in marks:
        verdicts[mark.case.id].add(mark.verdict)
    for case in unanswered:
        verdicts[case.id].add("failed")
    return Counter(min(own, key=WORST_FIRST.index) for own in verdicts.values())


def _unknown_names(cases: Sequence[Case], answers: Mapping[str, Json]) -> list[str]:
    names: dict[str, None] = {}
    for case in cases:
        answer = answers.get(case.id, {})
        # A program may well print the question again with its answer.
        known = {*_KEYS_OF_EVERY_ANSWER, *case.question, *case.right[0]}
        unknown = [name for name in answer if name not in known]
        if case.task == "words":
            unknown += unknown_words(case, answer)
        names |= dict.fromkeys(name[:_LONGEST_NAME] for name in unknown)
    return list(names)[:_MOST_UNKNOWN_NAMES]
