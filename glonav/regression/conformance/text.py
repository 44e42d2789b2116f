"""The report of a run, as text for people."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from textwrap import wrap

from glonav.records.names import MESSAGES
from glonav.regression.conformance.marks import WORST_FIRST, Result
from glonav.regression.conformance.suite import Report
from glonav.regression.summary import counted

_WIDTH = 100
_NAME_WIDTH = 26
_ERROR_LINES_SHOWN = 5


def report_lines(report: Report) -> Iterator[str]:
    """Gives the verdict on each word, message by message, and then each wrong word with its smallest case."""
    if not report.problems or any(result.verdict != "not covered" for result in report.results):
        for message in MESSAGES:
            yield from _of_message(message, [result for result in report.results if result.message == message])
    for result in report.results:
        if result.verdict in ("failed", "differs"):
            yield ""
            yield from _wrong_word(result)


def closing_lines(report: Report) -> Iterator[str]:
    """Gives what went wrong with the run as a whole, and last the counts of cases."""
    if report.unknown_names:
        yield f"not compared, since their cases have no such name: {', '.join(report.unknown_names)}"
    for problem in report.problems:
        yield f"FAILED: {problem.hint}"
    error_lines = report.errors.strip().splitlines()
    if report.problems and error_lines:
        yield "the command's standard error ends with:"
        yield from (f"  {line}" for line in error_lines[-_ERROR_LINES_SHOWN:])

    cases = report.cases
    line = f"{cases.total():,} cases: {cases['passed']:,} passed, {cases['failed']:,} failed"
    line += f", {cases['not covered']:,} not covered"
    if cases["differs"]:
        line += f"; {cases['differs']:,} differ from an inferred layout, which is no failure"
    yield line


def _of_message(message: str, results: Sequence[Result]) -> Iterator[str]:
    by_part: defaultdict[str, list[Result]] = defaultdict(list)
    for result in results:
        by_part[_part(result)].append(result)
    uncovered = [part for part, own in by_part.items() if all(result.verdict == "not covered" for result in own)]
    if len(uncovered) == len(by_part):
        yield f"{message}: not covered"
        return

    yield message
    for part, own in by_part.items():
        if part not in uncovered:
            yield from _of_part(part, own)
    if uncovered:
        yield from _beside("not covered at all", "; ".join(uncovered))


def _part(result: Result) -> str:
    """Names the string, or else the task, that a result is of, such as "string 4" or "time"."""
    if result.table is None:
        return str(result.task)
    name = result.table.removeprefix(f"{result.message} ")
    return f"{name} (inferred)" if result.inferred else name


def _of_part(part: str, results: Sequence[Result]) -> Iterator[str]:
    for verdict in WORST_FIRST:
        words = [_word_with_gaps(result) for result in results if result.verdict == verdict]
        if words:
            label = verdict.upper() if verdict == "failed" else verdict
            yield from _beside(part, f"{label}: {', '.join(words)}")
            part = ""


def _word_with_gaps(result: Result) -> str:
    """Names a word, and says so if it has passed in some cases, and was not covered in the rest."""
    if result.verdict == "passed" and result.not_covered:
        return f"{result.word} ({result.passed} of {result.passed + result.not_covered} cases)"
    return str(result.word)


def _beside(name: str, text: str) -> list[str]:
    start = f"  {name} ".ljust(_NAME_WIDTH)
    return wrap(text, _WIDTH, initial_indent=start, subsequent_indent=" " * (_NAME_WIDTH + 2))


def _wrong_word(result: Result) -> Iterator[str]:
    label = "FAILED" if result.verdict == "failed" else "differs"
    place = result.source or result.table or f"{result.message} {result.task}"
    yield f"{label} {result.word} ({place}) in {counted(result.failed, 'case')}"
    if result.hint:
        yield f"  {result.hint}"
    yield f"  smallest case ({result.about}): expected {json.dumps(result.expected)}, got {json.dumps(result.answer)}"
    yield f"  {json.dumps(result.case)}"
