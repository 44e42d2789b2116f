"""One thing in which the input and the reference differ."""

from dataclasses import dataclass
from typing import Any, Literal

Change = Literal["changed", "missing", "extra", "not compared"]
Against = Literal["golden file", "decoder", "strings"]

_ONE_SIDED: dict[tuple[Against, Change], str] = {
    ("golden file", "missing"): "missing from the input",
    ("golden file", "extra"): "extra in the input",
    ("decoder", "missing"): "only in the reference",
    ("decoder", "extra"): "only in the broadcast",
    ("strings", "missing"): "only in the broadcast",
    ("strings", "extra"): "only in the receiver's records",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Difference:
    """A record that is "missing" from the input or "extra" in it, or one of its words that has "changed".

    A column or a line of the reference that cannot be held to anything is "not compared". It has no `sat`, and its
    `message` and `epoch` are empty.

    `found` is the input's value and `expected` the reference's, in SI. `against` says what the reference is, and so
    which side to believe: a "golden file"; another "decoder", where `found` is the broadcast; or the raw "strings" of
    a receiver's log, where `found` is the receiver's own value.

    `lsb` is found minus expected in least significant bits, `source` the string and bits of the word, and `hint` a
    known bug that fits. A single string has its `hex`, and no `epoch`.
    """

    change: Change
    kind: str
    sat: str | None
    message: str
    epoch: str
    word: str | None = None
    # Their type is that of the word, which is known only when the program runs.
    found: Any = None
    expected: Any = None
    lsb: float | None = None
    source: str | None = None
    hint: str | None = None
    against: Against = "golden file"
    hex: str | None = None

    def __str__(self) -> str:
        remarks = [remark for remark in (self.source, self.hint) if remark]
        if self.lsb is not None:
            remarks.insert(0, f"{self.lsb:+.10g} LSB")
        if not remarks:
            return self._headline()
        return f"{self._headline()}\n    {'; '.join(remarks)}"

    def _headline(self) -> str:
        if self.change == "not compared":
            return f"{self.word or self.kind}: cannot be compared"
        record = f"{self.sat or '-'} {self.message} {self.hex or self.epoch} {self.kind}"
        if self.change != "changed":
            return f"{record}: {one_sided_text(self)}"
        if self.against == "golden file":
            return f"{record}: {self.word} is {self.found!r}, expected {self.expected!r}"
        if self.against == "decoder":
            return f"{record}: {self.word}: broadcast {_shown(self.found)}, reference {_shown(self.expected)}"
        return f"{record}: {self.word}: broadcast {_shown(self.expected)}, receiver {_shown(self.found)}"


def one_sided_text(difference: Difference) -> str:
    """Says which side has a record that is "missing" or "extra", such as "only in the reference"."""
    return _ONE_SIDED[difference.against, difference.change]


def in_lsbs(gap: float, lsb: float) -> float:
    """Gives a gap in SI as `Difference.lsb`: to three decimals, unless that would make it zero."""
    steps = gap / lsb
    return round(steps, 3) or steps


def _shown(value: object) -> str:
    return "blank" if value is None else repr(value)
