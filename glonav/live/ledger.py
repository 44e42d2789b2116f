"""Which records a feed has written, and which it holds back and why."""

from glonav.formats.written import Written, leave_out
from glonav.live.forgetting import keep_latest
from glonav.live.updates import LiveRecord
from glonav.live.watch import Cause

# Enough to recognise a record whose verdict changes a day later.
_WRITTEN_REMEMBERED = 20_000
# A record that has waited while so many others were held back is counted as left out.
_MOST_HELD_BACK = 1000


class Ledger:
    """A record that is held back may still go out. Those that never do are counted in `written` as left out."""

    def __init__(self, written: Written) -> None:
        self.written = written
        self._written_keys: dict[bytes, None] = {}
        self._held_back: dict[bytes, Cause] = {}

    def was_written(self, record: LiveRecord) -> bool:
        return record.key in self._written_keys

    def enter(self, record: LiveRecord) -> None:
        """Notes that a record has gone to its writer."""
        self._held_back.pop(record.key, None)
        self._written_keys[record.key] = None
        keep_latest(self._written_keys, _WRITTEN_REMEMBERED)

    def hold_back(self, record: LiveRecord, cause: Cause) -> None:
        """Notes why a record does not go out now. The reason must read well after a count: "suspect records"."""
        if self.was_written(record):
            return
        self._held_back[record.key] = cause._replace(example=cause.example or str(record))
        for oldest in keep_latest(self._held_back, _MOST_HELD_BACK):
            leave_out(self.written, oldest.reason, 1)

    def causes(self) -> list[Cause]:
        """Gives each reason for which records are held back, with the latest of them as its example."""
        by_reason: dict[str, Cause] = {}
        for cause in self._held_back.values():
            earlier = by_reason.get(cause.reason)
            if earlier is None or earlier.is_usual or not cause.is_usual:
                by_reason[cause.reason] = cause
        return list(by_reason.values())

    def close(self) -> None:
        """Counts what is still held back, as the stream has ended."""
        for cause in self._held_back.values():
            leave_out(self.written, cause.reason, 1)
        self._held_back.clear()
