"""Which records and words are compared, and how strictly."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np

from glonav.errors import GlonavError
from glonav.records.kinds import COMPONENTS, KIND_BY_NAME, KINDS, RecordKind
from glonav.records.names import slots_of
from glonav.records.table import Table
from glonav.types import Array, Bools, Satellites


class Scope(NamedTuple):
    """What the options of `check` ask for. No `slots` means every satellite.

    `tolerance` counts least significant bits. With `complete`, what could not be compared is a difference.
    """

    kinds: tuple[RecordKind, ...] = KINDS
    slots: tuple[int, ...] = ()
    ignored: frozenset[str] = frozenset()
    tolerance: float = 0.0
    complete: bool = False

    @classmethod
    def parse(
        cls,
        kinds: str | Iterable[str],
        sats: Satellites | None,
        ignore: str | Iterable[str],
        tolerance: float,
        complete: bool,
    ) -> "Scope":
        """Gives the scope for the arguments of `check`, or raises `GlonavError` for one that makes no sense."""
        if not 0 <= tolerance < np.inf:
            raise GlonavError(f"the tolerance counts least significant bits, and cannot be {tolerance}")
        slots: list[int] = []
        if sats is not None:
            slots = slots_of(sats).ravel().tolist()
        ignored: set[str] = set()
        for name in _names(ignore):
            ignored.update(COMPONENTS.get(name, [name]))
        return cls(_kinds_named(_names(kinds)), tuple(slots), frozenset(ignored), tolerance, complete)

    @property
    def is_narrowed(self) -> bool:
        """Whether some kinds or satellites are left out."""
        return bool(self.slots) or len(self.kinds) < len(KINDS)

    def covers(self, slots: Array) -> Bools:
        """Tells which of these slots are to be compared."""
        if not self.slots:
            return np.ones(len(slots), np.bool_)
        return np.isin(slots, self.slots)

    def rows(self, table: Table) -> Table:
        """Gives the records of the satellites that are to be compared."""
        if not self.slots:
            return table
        return table.view(self.covers(table["slot"]))

    def refuse_misspelt_words(self, columns: Collection[str] = ()) -> None:
        """Raises `GlonavError` for an ignored name that is neither a key of a record nor a column of the reference."""
        for name in sorted(self.ignored):
            is_a_key = any(name in kind.flat_keys for kind in KINDS)
            if not is_a_key and name not in columns:
                raise GlonavError(f"{name!r} cannot be ignored: no record has such a word, and nor has the reference")

    def refuse_kinds(self, rows: str) -> None:
        """Raises `GlonavError` if kinds of record were chosen, though the reference has other `rows`."""
        if len(self.kinds) < len(KINDS):
            raise GlonavError(f"--kind chooses among records, and the reference is a table of {rows}")


def _kinds_named(names: list[str]) -> tuple[RecordKind, ...]:
    """Gives these kinds in the order of the output, or all of them for no name."""
    for name in names:
        if name not in KIND_BY_NAME:
            raise GlonavError(f"{name!r} is no kind of record: expected one of {', '.join(KIND_BY_NAME)}")
    if not names:
        return KINDS
    return tuple(kind for kind in KINDS if kind.name in names)


def _names(given: str | Iterable[str]) -> list[str]:
    """Gives the names in "tau,gamma", or in a list of such texts. They are in lower case, as columns are read."""
    texts = [given] if isinstance(given, str) else given
    names = []
    for text in texts:
        names += [name.strip().lower() for name in text.split(",")]
    return names
