"""What a rule gives, and the little that rules share."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from glonav.framing.summary import Event, EventKind
from glonav.records.codes import MessageCode, OriginCode, WitnessCode
from glonav.records.groups import Groups
from glonav.records.kinds import COMPONENTS, record_kind
from glonav.records.names import sat_name
from glonav.records.table import Row, Table
from glonav.time.calendar import to_datetime
from glonav.types import Array, Bools, Ints

# Bounds the work; a rival that matters is a frequent one.
RIVALS_HEARD = 32
_VECTOR_OF = {part: name for name, parts in COMPONENTS.items() for part in parts}


class Confirmed(NamedTuple):
    """These rows have a witness. `by` says which."""

    table: Table
    rows: Ints
    by: WitnessCode


class Doubt(NamedTuple):
    """A record that is not to be trusted, and why."""

    row: Row
    reason: str


class Remark(NamedTuple):
    """An event at the first of these records. It is dropped if a later rule doubts any of them."""

    rows: tuple[Row, ...]
    kind: EventKind
    text: str

    def event(self) -> Event:
        row = self.rows[0]
        sat, message = sat_name(row.slot) if row.slot else None, MessageCode(row.message).text
        return Event(kind=self.kind, sat=sat, message=message, epoch=to_datetime(row.epoch), text=self.text)


Finding = Doubt | Confirmed | Remark


def rows_where(table: Table, which: Bools) -> list[Row]:
    return table.rows(np.flatnonzero(which))


def rivals(table: Table, *columns: Array) -> Iterator[list[Row]]:
    """The records of one satellite and message that also agree on these columns, where there are several."""
    return (table.rows(rows) for rows in Groups(table["slot"], table["message"], *columns).crowded())


def weight(row: Row) -> tuple[int, int, int]:
    """Strength in a vote. One clean copy beats any number that a receiver decoded itself, or that were repaired."""
    clean = row.copies - row.repaired
    return clean * (row.origin != OriginCode.RECEIVER), clean, row.repaired


def is_clean(row: Row) -> bool:
    return bool(row.copies > row.repaired)


def is_flagged(row: Row) -> bool:
    return bool(row.l_n > 0 or row.l_j > 0)


def outvoted(loser: Row, winner: Row) -> Doubt:
    words = (name for name in record_kind(loser.table).words if name != "p3")
    differing = (name for name in words if not np.array_equal(loser[name], winner[name], equal_nan=True))
    listed = ", ".join(list(dict.fromkeys(_VECTOR_OF.get(name, name) for name in differing))[:3]) or "the epoch"
    if loser.origin == OriginCode.RECEIVER != winner.origin:
        return Doubt(loser, f"the receiver's own decoding differs from the broadcast in {listed}")
    if weight(loser) == weight(winner):
        return Doubt(loser, f"as many copies disagree on {listed}")
    return Doubt(
        loser, f"outvoted on {listed}, {winner.copies} to {loser.copies}{'' if is_clean(loser) else ' repaired'}"
    )
