"""The cases of fixtures/conformance. A wheel has a copy of that folder within this package."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from glonav.errors import GlonavError

_IN_A_WHEEL = Path(__file__).with_name("cases")
_IN_A_CHECKOUT = Path(__file__).parents[3] / "fixtures" / "conformance"
# In the order in which they are put. The folder also has the examples of other orbit models, which are not.
_FILES = (
    "words-fdma.jsonl",
    "words-l1oc.jsonl",
    "words-l1oc-inferred.jsonl",
    "words-l3oc.jsonl",
    "check-bits.jsonl",
    "time.jsonl",
    "orbit.jsonl",
)
# All that the program is told of a case.
_QUESTION_KEYS = ("id", "task", "message", "hex", "length", "frame", "strings", "at")
_REJECTED = {"rejected": True}

# An object of JSON. What it holds is known only when the program runs.
Json = dict[str, Any]


class Case(NamedTuple):
    """A `question`, and the answers that are `right`, the usual one first.

    `table` names the bit table of a single string, and `word` the word that the case is there to try.
    """

    question: Json
    right: list[Json]
    about: str
    table: str | None
    word: str | None
    inferred: bool

    @property
    def is_bad_string(self) -> bool:
        """Whether its check bits fail."""
        return self.right[0] == _REJECTED

    @property
    def may_be_rejected(self) -> bool:
        """Whether it is a bad string, or has a word outside the range of the ICD, which does not say what to do."""
        return _REJECTED in self.right

    @property
    def words(self) -> Json:
        """The words of its string, as repaired if one bit is wrong. With more wrong bits it has none."""
        for answer in self.right:
            if "words" in answer:
                return dict(answer["words"])
        return {}

    def may_lack(self, word: str) -> bool:
        """Whether one of the right answers does without a word."""
        return any(word not in answer.get("words", {}) for answer in self.right)

    @property
    def id(self) -> str:
        return str(self.question["id"])

    @property
    def task(self) -> str:
        return str(self.question["task"])

    @property
    def message(self) -> str:
        return str(self.question["message"])


def read_cases() -> list[Case]:
    """Gives every case that `glonav conform` puts."""
    folder = _IN_A_WHEEL if _IN_A_WHEEL.is_dir() else _IN_A_CHECKOUT
    cases = []
    for name in _FILES:
        try:
            lines = (folder / name).read_text(encoding="ascii").splitlines()
        except OSError as problem:
            raise GlonavError(f"{folder / name}: {problem.strerror}; install glonav anew") from None
        cases += [_case(json.loads(line)) for line in lines]
    return cases


def _case(line: Json) -> Case:
    question = {key: line[key] for key in _QUESTION_KEYS if key in line}
    return Case(
        question, line["right"], line["about"], line.get("table"), line.get("word"), line.get("inferred", False)
    )
