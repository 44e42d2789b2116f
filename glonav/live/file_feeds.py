"""The feeds of RINEX and JSON Lines, which have each record once."""

from collections.abc import Iterable, Iterator

from glonav.formats.jsonl import write_jsonl
from glonav.formats.rinex.swallowing import harmless_length
from glonav.formats.rinex.version import Version
from glonav.formats.rinex.writer import SYSTEM_KINDS, RinexWriter
from glonav.formats.written import OTHER_SYSTEMS, Written, leave_out
from glonav.live.decoder import TableDecoder
from glonav.live.feed import Feed, by_kind
from glonav.live.last_written import LastWritten, marker_for, t_b_of
from glonav.live.ledger import Ledger
from glonav.live.screen import Screened
from glonav.live.updates import LiveRecord
from glonav.live.watch import Cause
from glonav.records.codes import MessageCode
from glonav.records.columns import Kind
from glonav.records.ill_health import LONGEST_USE
from glonav.records.kinds import CLOCK, EPHEMERIS
from glonav.records.table import Table
from glonav.time.leaps import leap_table


class _FileFeed(Feed):
    """`kinds_with_a_flag` are those kinds of record whose health flag the format can hold."""

    def __init__(self, ledger: Ledger, kinds_with_a_flag: tuple[Kind, ...]) -> None:
        super().__init__(ledger)
        self._kinds_with_a_flag = kinds_with_a_flag
        self._last_written = LastWritten()

    def _new_records(self, screened: list[Screened]) -> list[LiveRecord]:
        """Gives those that may pass and have not yet, and a record of zeros for each flag that would else be lost."""
        new = []
        for record, is_chosen, may_pass in screened:
            if may_pass and not self.ledger.was_written(record):
                self.ledger.enter(record)
                new.append(record)
                if record.kind is EPHEMERIS:
                    self._last_written[record.slot] = record
            is_shown = record.kind in self._kinds_with_a_flag and self.ledger.was_written(record)
            if record.is_flag and is_chosen and not is_shown:
                new += self._marker_for(record)
        return new

    def _marker_for(self, flag: LiveRecord) -> list[LiveRecord]:
        """Gives the record of zeros for a flag, unless it has been written, or no ephemeris could stand in for it.

        A file is read later and for any time. So unlike RTCM, it gets a flag at its own t_b if that is near.
        """
        before = self._last_written.get(flag.slot)
        if before is None:
            return []
        epoch = t_b_of(flag)
        if abs(epoch - before.epoch) > LONGEST_USE:
            # Either the satellite has risen again, or the flag's date is part of the nonsense.
            if before.is_flag or before.place > flag.place or not self._last_written.is_in_force(before):
                return []
            epoch = before.epoch
        marker = marker_for(flag, epoch, before)
        if self.ledger.was_written(marker):
            return []
        self.ledger.enter(marker)
        return [marker]


class RinexFeed(_FileFeed):
    """The header waits for the first ephemeris, and has what is known by then."""

    def __init__(self, ledger: Ledger, version: str) -> None:
        super().__init__(ledger, kinds_with_a_flag=(EPHEMERIS,))
        self._version = version
        self._has_titles = Version(float(version)).has_titles
        self._has_header = False
        # The records that wait for the header, and the STO, EOP and ION records that wait for more of their like.
        self._waiting: list[LiveRecord] = []
        self._system_text = b""

    def add(self, screened: list[Screened]) -> bytes:
        self._waiting += self._new_records([item for item in screened if self._has_a_place_for(item)])
        can_start = any(record.kind is EPHEMERIS for record in self._waiting)
        if not self._has_header and not can_start:
            return b""
        records = self._waiting
        self._waiting = []
        if not self._has_titles:
            return self._text_of(records)

        text = self._text_of([record for record in records if record.kind not in SYSTEM_KINDS])
        self._system_text += self._text_of([record for record in records if record.kind in SYSTEM_KINDS])
        length = harmless_length(self._system_text)
        text += self._system_text[:length]
        self._system_text = self._system_text[length:]
        return text

    def close(self) -> bytes:
        leave_out(self.ledger.written, "other records, with no ephemeris to start the file", len(self._waiting))
        return self._system_text

    def _has_a_place_for(self, item: Screened) -> bool:
        if self._has_titles or item.record.row.message == MessageCode.FDMA:
            return True
        if item.may_pass:
            cause = Cause(f"CDMA records, which RINEX {self._version} cannot hold", is_usual=True)
            self.ledger.hold_back(item.record, cause)
        return False

    def _text_of(self, records: list[LiveRecord]) -> bytes:
        if not records:
            return b""
        tables = by_kind(records)
        writer = RinexWriter(tables, self._version, leap_table(), self.ledger.written, continues=self._has_header)
        self._has_header = True
        return b"".join(writer.chunks())


class JsonLinesFeed(_FileFeed):
    """Gives the records in use. Without a choice of those, `every_verdict` does the work."""

    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger, kinds_with_a_flag=(EPHEMERIS, CLOCK))

    def add(self, screened: list[Screened]) -> bytes:
        tables = [record.table for record in self._new_records(screened)]
        return _as_json_lines(tables, self.ledger.written)


def every_verdict(decoder: TableDecoder, batches: Iterable[list[Table]], written: Written) -> Iterator[bytes]:
    """Gives each record in the `batches` of a decoder as JSON Lines, and so again whenever its verdict changes."""
    for tables in batches:
        yield _as_json_lines(tables, written)
    leave_out(written, OTHER_SYSTEMS, decoder.stream.counts.other_systems)


def _as_json_lines(tables: list[Table], written: Written) -> bytes:
    for table in tables:
        written.records[table.kind.name] += len(table)
    return b"".join(write_jsonl(tables))
