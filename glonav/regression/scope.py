"""Which records and words are compared, and how closely."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from glonav.errors import GlonavError
from glonav.records.kinds import COMPONENTS, KIND_BY_NAME, KINDS, RecordKind
from glonav.records.names import slots_of
from glonav.records.table import Table
from glonav.types import Satellites


class Scope(NamedTuple):
    """`tolerance` counts least significant bits."""

    kinds: tuple[RecordKind, ...] = KINDS
    slots: tuple[int, ...] = ()
    ignored: frozenset[str] = frozenset()
    tolerance: float = 0.0

    @classmethod
    def parse(
        cls, kinds: str | Iterable[str], sats: Satellites | None, ignore: str | Iterable[str], tolerance: float
    ) -> "Scope":
        kinds, words = _names(kinds), [part for word in _names(ignore) for part in COMPONENTS.get(word, (word,))]
        for kind in (kind for kind in kinds if kind not in KIND_BY_NAME):
            raise GlonavError(f"{kind!r} is no kind of record: expected one of {', '.join(KIND_BY_NAME)}")
        for word in (word for word in words if not any(word in kind.flat_keys for kind in KINDS)):
            raise GlonavError(f"{word!r} cannot be ignored: no record has such a word")
        if not 0 <= tolerance < np.inf:
            raise GlonavError(f"the tolerance counts least significant bits, and cannot be {tolerance}")
        slots = () if sats is None else tuple(slots_of(sats).ravel().tolist())
        return cls(
            tuple(kind for kind in KINDS if kind.name in (kinds or KIND_BY_NAME)), slots, frozenset(words), tolerance
        )

    @property
    def is_narrowed(self) -> bool:
        return bool(self.slots) or len(self.kinds) < len(KINDS)

    def rows(self, table: Table) -> Table:
        return table.view(np.isin(table["slot"], self.slots)) if self.slots else table


def _names(given: str | Iterable[str]) -> list[str]:
    return [name.strip() for names in ([given] if isinstance(given, str) else given) for name in names.split(",")]
