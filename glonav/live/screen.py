"""Which records may go into a feed of any format, by their verdict and their satellite's health."""

from collections import defaultdict
from typing import NamedTuple

from glonav.errors import warn
from glonav.formats.written import SUSPECT, UNCONFIRMED
from glonav.live.ledger import Ledger
from glonav.live.recovery import Recovery
from glonav.live.updates import LiveRecord
from glonav.live.watch import Cause
from glonav.records.kinds import EPHEMERIS
from glonav.records.selection import Selection, is_in_use
from glonav.types import Use

_DENIED = Cause("healthy records of a t_b at which the satellite also calls itself unhealthy")
_NOT_RECOVERED = Cause("healthy ephemerides of a single frame after unhealthy ones")


class Screened(NamedTuple):
    """A record, and what the screen made of it.

    It `is_chosen` if it is among those that the user selected. A flag is so for its satellite alone, since its epoch
    may be nonsense.
    """

    record: LiveRecord
    is_chosen: bool
    may_pass: bool


class Screen:
    """A record may pass if it is selected and in `use`. A healthy one must also not be in doubt for a flag."""

    def __init__(self, use: Use, selection: Selection, ledger: Ledger) -> None:
        self._use = use
        self._selection = selection
        self._ledger = ledger
        # Both are by slot and message. An ephemeris waits if only its satellite's recovery is still missing.
        self._recoveries: defaultdict[tuple[int, int], Recovery] = defaultdict(Recovery)
        self._waiting: dict[tuple[int, int], LiveRecord] = {}

    def screen(self, updates: list[LiveRecord]) -> list[Screened]:
        """Takes the updates of one chunk. Each gets the verdict that its record has by the end of that chunk."""
        final = {record.key: record for record in updates}
        screened = []
        for record in updates:
            is_selected = bool(self._selection.rows(record.table)[0])
            may_pass = is_selected and self._is_sound(record, final[record.key])
            if record.is_flag:
                self._recoveries[_sender_of(record)].hear(record)
                slots = self._selection.slots
                screened.append(Screened(record, slots is None or record.slot in slots, may_pass))
            elif record.kind is EPHEMERIS and is_selected:
                screened += self._after_any_flags(record, may_pass)
            else:
                screened.append(Screened(record, is_selected, may_pass))
        return screened

    def _is_sound(self, record: LiveRecord, final: LiveRecord) -> bool:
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
            return Cause(SUSPECT, f"{record}: {record.row.suspect}", is_usual)
        if not is_in_use(record.table, self._use)[0]:
            return Cause(UNCONFIRMED, is_usual=is_usual)
        if record.is_denied:
            return _DENIED
        return None

    def _after_any_flags(self, ephemeris: LiveRecord, is_sound: bool) -> list[Screened]:
        """Screens a healthy ephemeris. If it completes a recovery, the one that has waited for that goes first."""
        sender = _sender_of(ephemeris)
        if sender in self._waiting and self._waiting[sender].key == ephemeris.key:
            del self._waiting[sender]
        if not is_sound:
            return [Screened(ephemeris, is_chosen=True, may_pass=False)]

        recovery = self._recoveries[sender]
        recovery.hear(ephemeris)
        if recovery.doubts(ephemeris):
            self._ledger.hold_back(ephemeris, _NOT_RECOVERED)
            self._waiting[sender] = ephemeris
            return [Screened(ephemeris, is_chosen=True, may_pass=False)]

        passing = [ephemeris]
        if sender in self._waiting and not recovery.doubts(self._waiting[sender]):
            passing.insert(0, self._waiting.pop(sender))
        return [Screened(record, is_chosen=True, may_pass=True) for record in passing]


def _sender_of(record: LiveRecord) -> tuple[int, int]:
    return record.slot, record.row.message
