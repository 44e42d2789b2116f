"""What a rule can say about records."""

from typing import NamedTuple

import numpy as np

from glonav.framing.summary import Event, EventKind
from glonav.records.codes import MessageCode, WitnessCode
from glonav.records.names import NO_SLOT, sat_name
from glonav.records.table import Row, Table
from glonav.time.calendar import to_datetime
from glonav.types import Bools, Ints


class Doubt(NamedTuple):
    """A record that is not to be trusted, and why."""

    row: Row
    reason: str


class Confirmed(NamedTuple):
    """These rows of a table have a witness, and `by` says which."""

    table: Table
    rows: Ints
    by: WitnessCode


class Unconfirmed(NamedTuple):
    """These rows of a table stay trusted, but no witness counts for them, since their rivals had the same ones."""

    table: Table
    rows: Ints


class Remark(NamedTuple):
    """An event at the first of these records. It is dropped if a later rule doubts any of them.

    `when` is its UTC label, where that is not the epoch of the record.
    """

    rows: tuple[Row, ...]
    kind: EventKind
    text: str
    when: float | None = None

    def event(self) -> Event:
        """Return the remark as the summary gives it."""
        row = self.rows[0]
        return Event(
            kind=self.kind,
            sat=None if row.slot == NO_SLOT else sat_name(row.slot),
            message=MessageCode(row.message).text,
            epoch=to_datetime(row.epoch if self.when is None else self.when),
            text=self.text,
        )


Finding = Doubt | Confirmed | Unconfirmed | Remark


def rows_where(table: Table, which: Bools) -> list[Row]:
    """Return the rows of a table that the mask chooses, one by one."""
    return table.rows(np.flatnonzero(which))


def rows_within(in_order: Table, epoch: float, reach: float) -> Table:
    """Return the records within so many seconds of an epoch, from a table that is in order of epoch."""
    first = in_order["epoch"].searchsorted(epoch - reach, "left")
    stop = in_order["epoch"].searchsorted(epoch + reach, "right")
    return in_order.view(np.arange(first, stop))


def length_text(metres: float) -> str:
    """Return a length for a reason, such as "55 m" or "129 km"."""
    if metres < 10_000:
        return f"{metres:,.0f} m"
    return f"{metres / 1000:,.0f} km"


def duration_text(seconds: float) -> str:
    """Return the size of a clock's error for a reason, such as "80,000 ns"."""
    return f"{abs(seconds) * 1e9:,.0f} ns"
