"""What a comparison finds."""

from dataclasses import dataclass
from typing import Any, Literal

_SHOWN = 50


@dataclass(frozen=True, slots=True, kw_only=True)
class Difference:
    """A record that is "missing" from the input or "extra" in it, or one of its words that has "changed".

    `found` is the input's value and `expected` the reference's, in SI. `lsb` is found minus expected in least
    significant bits, `source` the string and bits of the word, and `hint` a known kind of fault that fits.
    """

    change: Literal["changed", "missing", "extra"]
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

    def __str__(self) -> str:
        record = f"{self.sat or '-'} {self.message} {self.epoch} {self.kind}"
        if self.change != "changed":
            head = f"{record}: {'missing from the input' if self.change == 'missing' else 'extra in the input'}"
            return f"{head}\n    {self.hint}" if self.hint else head
        remarks = [f"{self.lsb:+.10g} LSB"] if self.lsb is not None else []
        remarks += [remark for remark in (self.source, self.hint) if remark]
        head = f"{record}: {self.word} is {self.found!r}, expected {self.expected!r}"
        return f"{head}\n    {'; '.join(remarks)}" if remarks else head


@dataclass(frozen=True, slots=True, kw_only=True)
class Comparison:
    """The result of `check`. It is true when nothing differs, and as text it is the list of differences.

    `compared` counts the records that both sides hold, and the two `only_in` counts the rest. Against other input
    than a golden file they count one kind: ephemerides, if both have some. `notes` tell of the other kinds, and of what
    was not compared.
    """

    differences: tuple[Difference, ...]
    compared: int
    only_in_input: int
    only_in_reference: int
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Comparison: {verdict(self)}>"

    def __bool__(self) -> bool:
        return not self.differences

    def __str__(self) -> str:
        more = len(self.differences) - _SHOWN
        return "\n".join(
            [
                *map(str, self.differences[:_SHOWN]),
                *([f"and {more:,} more"] if more > 0 else []),
                verdict(self),
                *self.notes,
            ]
        )


def verdict(comparison: Comparison) -> str:
    count = len(comparison.differences)
    return (
        f"{count or 'no'} difference{'s' * (count != 1)}: {comparison.compared:,} records compared, "
        f"{comparison.only_in_input:,} only in the input, {comparison.only_in_reference:,} only in the reference"
    )
