"""Which records may go into a feed of any format, by their verdict and their satellite's health."""

from typing import NamedTuple

from glonav.errors import warn
from glonav.live.ledger import Ledger
from glonav.live.updates import LiveRecord
from glonav.live.watch import Cause
from glonav.records.selection import Selection, is_in_use
from glonav.types import Use


class Screened(NamedTuple):
    """A record that the user's selection has or has not `chosen`, and that may or may not pass."""

    record: LiveRecord
    is_chosen: bool
    may_pass: bool


class Screen:
    """A record may pass if it is chosen and in `use`, unless it is healthy and another record flags its t_b."""

    def __init__(self, use: Use, selection: Selection, ledger: Ledger) -> None:
        self._use = use
        self._selection = selection
        self._ledger = ledger

    def screen(self, updates: list[LiveRecord]) -> list[Screened]:
        """Takes the updates of one chunk. Each gets the verdict that its record has by the end of that chunk."""
        final = {record.key: record for record in updates}
        screened = []
        for record in updates:
            is_chosen = bool(self._selection.rows(record.table)[0])
            may_pass = is_chosen and self._may_pass(record, final[record.key])
            screened.append(Screened(record, is_chosen, may_pass))
        return screened

    def _may_pass(self, record: LiveRecord, final: LiveRecord) -> bool:
        if final.row.suspect and self._ledger.was_written(record):
            warn(f"{record} was passed on, and has since turned suspect: {final.row.suspect}")
        # A record that was suspect at first goes out with the update that clears it.
        cause = self._cause_against(final) or self._cause_against(record)
        if cause:
            self._ledger.hold_back(record, cause)
        return cause is None

    def _cause_against(self, record: LiveRecord) -> Cause | None:
        is_usual = not record.kind.has_clock
        if record.row.suspect:
            return Cause("suspect records", f"{record}: {record.row.suspect}", is_usual)
        if not is_in_use(record.table, self._use)[0]:
            return Cause("records that nothing confirms", is_usual=True)
        if record.is_denied:
            return Cause("healthy records of a t_b at which the satellite also calls itself unhealthy")
        return None
