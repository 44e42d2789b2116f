"""The protocol: one question on each line of standard input, and one answer on each line of standard output."""

import codecs
import json
from collections.abc import Sequence
from typing import NamedTuple

from glonav.regression.conformance.program import Program, ProgramError
from glonav.regression.conformance.vectors import Case, Json

_LONGEST_QUOTE = 60


class Answers(NamedTuple):
    """A program's answers by their id.

    `problem` says how it broke off, if it did, and `errors` is the end of its standard error.
    """

    by_id: dict[str, Json]
    problem: str | None
    errors: str


def ask(command: Sequence[str], cases: Sequence[Case], timeout: float) -> Answers:
    """Puts the cases to a program. Raises `GlonavError` only if it cannot be started."""
    questions = "".join(f"{json.dumps(case.question)}\n" for case in cases).encode()
    ids = {case.id for case in cases}
    by_id: dict[str, Json] = {}
    problem = None
    with Program(command, questions, timeout) as program:
        try:
            for number, line in enumerate(program.lines(), 1):
                if line.strip():
                    _add(by_id, ids, line, number)
        except ProgramError as error:
            problem = str(error)
    return Answers(by_id, problem, program.errors)


def _add(by_id: dict[str, Json], ids: set[str], line: bytes, number: int) -> None:
    """Adds the answer on a line, or raises `ProgramError` if it is none."""
    text = line.removeprefix(codecs.BOM_UTF8).decode("utf-8", "replace").strip()
    place = f"line {number} of the command's output"
    try:
        answer = json.loads(text)
    except (ValueError, RecursionError):
        answer = None
    if not isinstance(answer, dict):
        advice = "print one object on each line, and anything else on standard error"
        raise ProgramError(f"{place} is no object of JSON: {text[:_LONGEST_QUOTE]!r}; {advice}")
    case_id = answer.get("id")
    if not isinstance(case_id, str) or case_id not in ids:
        raise ProgramError(f"{place} has the `id` of no case: {text[:_LONGEST_QUOTE]!r}")
    if case_id in by_id:
        raise ProgramError(f"{place} answers the case {case_id} a second time")
    by_id[case_id] = answer
