"""Some of the records: by their verdict, or by satellite, time and message."""

from typing import NamedTuple, get_args

import numpy as np

from glonav.errors import GlonavError
from glonav.records.codes import MessageCode
from glonav.records.kinds import LEAP_SECOND, TIME, record_kind
from glonav.records.names import message_name, slots_of
from glonav.records.table import Table, Tables, View
from glonav.time.calendar import moscow_day
from glonav.time.parsing import parse_utc_label
from glonav.types import Bools, Ints, Satellites, Use, When

# UTC labels before and after every epoch.
_EARLIEST = 0
_LATEST = 1 << 40


def is_suspect(records: Table) -> Bools:
    """Which rows have a reason not to be trusted."""
    return records["suspect"].astype(np.bool_)


def trusted(records: Table) -> View:
    """The rows that are not suspect."""
    return records.view(~is_suspect(records))


def clean_copies(records: Table) -> Ints:
    """For each row, how many of its copies rest on no repaired string."""
    return np.asarray(records["copies"] - records["repaired"])


def in_use(tables: Tables, use: str) -> Tables:
    """The records that clocks, orbits and files are made from: the "trusted" or "confirmed" ones, or "all"."""
    if use not in get_args(Use):
        raise GlonavError(f"{use!r} is no choice of records to use: expected one of {', '.join(get_args(Use))}")
    return Tables({kind: table.view(is_in_use(table, use)) for kind, table in tables.items()})


def is_in_use(records: Table, use: str) -> Bools:
    """Which rows `in_use` gives."""
    if use == "all":
        return np.ones(len(records), np.bool_)
    if use == "confirmed":
        return np.asarray(records["confirmed_by"] != 0)
    return ~is_suspect(records)


class Selection(NamedTuple):
    """A choice of satellites, epochs and a message. None chooses all.

    `start` and `stop` are UTC labels, and the span includes both.
    """

    slots: tuple[int, ...] | None
    start: int
    stop: int
    message: MessageCode | None

    @classmethod
    def parse(cls, sats: Satellites | None, start: When | None, stop: When | None, message: str | None) -> "Selection":
        """The selection that a user's arguments mean. Raises `GlonavError` for arguments that are wrong."""
        first = _EARLIEST if start is None else parse_utc_label(start)
        last = _LATEST if stop is None else parse_utc_label(stop)
        if last < first:
            raise GlonavError(f"the stop, {stop}, is before the start, {start}")
        slots = None if sats is None else tuple(slots_of(sats).ravel().tolist())
        code = MessageCode.of(message_name(message)) if message else None
        return cls(slots, first, last, code)

    def rows(self, records: Table) -> Bools:
        """Which rows of a table of records are chosen."""
        chosen = self._in_span(records)
        if self.message is not None:
            chosen &= self._of_message(records)
        if self.slots is not None:
            chosen &= np.isin(records["slot"], self.slots)
        return chosen

    def of(self, tables: Tables) -> Tables:
        """The chosen records. Where the chosen satellites sent no word of the system, those of other senders stay."""
        chosen = Tables()
        for kind, records in tables.items():
            rows = self.rows(records)
            if kind.of_system and not rows.any():
                rows = self._replace(slots=None).rows(records)
            chosen[kind] = records.take(rows)
        return chosen

    def _in_span(self, records: Table) -> Bools:
        epochs = records["epoch"]
        if records.kind is LEAP_SECOND:
            return epochs >= self.start  # a notice is of use long before its epoch
        days = moscow_day(epochs)
        day_touches_span = (days >= moscow_day(self.start)) & (days <= moscow_day(self.stop))
        if record_kind(records).daily:
            return day_touches_span
        epoch_in_span = (epochs >= self.start) & (epochs <= self.stop)
        if records.kind is TIME:  # FDMA's words hold for a day, and CDMA's for a t_b
            return np.where(records["message"] == MessageCode.FDMA, day_touches_span, epoch_in_span)
        return epoch_in_span

    def _of_message(self, records: Table) -> Bools:
        chosen: Bools = records["message"] == self.message
        if self.message is not MessageCode.FDMA:  # an LXOC record could be of either CDMA message
            chosen |= records["message"] == MessageCode.LXOC
        return chosen
