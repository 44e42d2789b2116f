"""The result of `check`, and the findings that it is gathered from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from glonav.errors import warn
from glonav.regression.differences import Against, Difference
from glonav.regression.scope import Scope
from glonav.regression.summary import counted, summary_lines


@dataclass(frozen=True, slots=True, kw_only=True)
class Comparison:
    """The result of `check`. It is true when nothing differs, and as text it sums the differences up.

    `compared` counts the records that both sides hold, and the two `only_in` counts the rest. Against another decoder
    they count one kind: ephemerides, if both have some. Against a table of other rows they count what `unit` says.

    `not_compared` names what passed unseen, and would be a difference with `complete=True`. `notes` tell of the other
    kinds, and of the words that only one side has.
    """

    differences: tuple[Difference, ...]
    compared: int
    only_in_input: int
    only_in_reference: int
    notes: tuple[str, ...] = ()
    not_compared: tuple[str, ...] = ()
    unit: str = "records"

    def __repr__(self) -> str:
        return f"<Comparison: {verdict(self)}>"

    def __bool__(self) -> bool:
        return not self.differences

    def __str__(self) -> str:
        return "\n".join([*summary_lines(self.differences), *self.notes, verdict(self)])


def verdict(comparison: Comparison) -> str:
    """Gives the last line of a comparison: the counts, and what was not compared."""
    outcome = "no differences"
    if comparison.differences:
        outcome = counted(len(comparison.differences), "difference")
    line = (
        f"{outcome}: {comparison.compared:,} {comparison.unit} compared, "
        f"{comparison.only_in_input:,} only in the input, {comparison.only_in_reference:,} only in the reference"
    )
    if comparison.not_compared:
        line += f"; not compared, which --complete makes a failure: {'; '.join(comparison.not_compared)}"
    return line


class Findings:
    """What a comparison has found so far."""

    def __init__(self, scope: Scope, against: Against) -> None:
        self.scope = scope
        self.against = against
        self.differences: list[Difference] = []
        self.notes: list[str] = []
        self._not_compared: list[str] = []

    def leave_out(self, what: str, as_differences: Iterable[Difference]) -> None:
        """Names `what` could not be compared, for the last line. A complete comparison fails with the differences."""
        if self.scope.complete:
            self.differences += as_differences
        else:
            self._not_compared.append(what)

    def leave_out_columns(self, names: Iterable[str]) -> None:
        """Leaves out columns of the reference that glonav has nothing to compare with, unless they are ignored."""
        hint = "glonav has no such word in these rows: see docs/keys.md for the names, or give --ignore"
        for name in names:
            if name.lower() not in self.scope.ignored:
                if not self.scope.complete:
                    warn(f"the column {name!r} of the reference is not compared, since glonav has no such word there")
                self.leave_out(f"the unknown column {name!r}", [self.uncomparable("column", hint, name)])

    def pass_over(self, rows: str, names: Sequence[str]) -> None:
        """Notes columns that our own output has, and that are never compared in a table of such `rows`."""
        if names:
            self.notes.append(f"not compared in {rows}: {', '.join(names)}")

    def leave_out_file(self, failure: str) -> None:
        """Leaves out a file of the reference, or its end. `failure` names it and says why."""
        self.leave_out(failure, [self.uncomparable("file", f"it cannot be read: {failure}")])

    def uncomparable(self, kind: str, hint: str, word: str | None = None) -> Difference:
        """Gives the difference for a "column", "line" or "file" of the reference that cannot be held to anything."""
        return Difference(
            change="not compared", kind=kind, sat=None, message="", epoch="", word=word, hint=hint, against=self.against
        )

    def comparison(
        self, compared: int, only_in_input: int, only_in_reference: int, unit: str = "records"
    ) -> Comparison:
        """Gives the result, with these counts."""
        return Comparison(
            differences=tuple(self.differences),
            compared=compared,
            only_in_input=only_in_input,
            only_in_reference=only_in_reference,
            notes=tuple(dict.fromkeys(self.notes)),
            not_compared=tuple(dict.fromkeys(self._not_compared)),
            unit=unit,
        )
