"""The feed of message 1020 for a positioning engine. It repeats what each satellite is sending now."""

import time
from collections import defaultdict
from dataclasses import dataclass
from math import isnan
from statistics import median_low

from glonav.formats.rtcm.writer import DOES_NOT_FIT, LACKS_A_CHANNEL, fit_message_1020, write_rtcm
from glonav.formats.written import Written, kind_name
from glonav.live.feed import Feed, by_kind
from glonav.live.last_written import LONGEST_T_B_STEP, LastWritten, marker_for, t_b_of
from glonav.live.ledger import Ledger
from glonav.live.present import Present
from glonav.live.screen import Screened
from glonav.live.updates import LiveRecord
from glonav.live.watch import PATIENCE_AT_THE_START, Cause
from glonav.records.codes import MessageCode
from glonav.records.hearing import NO_PLACE
from glonav.records.ill_health import LONGEST_USE
from glonav.records.kinds import EPHEMERIS, TIME
from glonav.records.table import concatenate
from glonav.time.calendar import HALF_HOUR, HOUR

# An ephemeris is repeated for so many seconds at most.
_LONGEST_REPEAT = HOUR
# An ephemeris waits for so many further records to bear out its date. In the end, time would catch up with a wrong one.
_LONGEST_WAIT = 24

_BEFORE_A_FLAG = "healthy ephemerides that were overtaken by a flag while they waited"


@dataclass
class _Satellite:
    """What the feed knows of one satellite."""

    # The ephemeris that is repeated, and since when by `time.monotonic`. Unlike the last written, it can be withdrawn.
    latest: LiveRecord | None = None
    since: float = 0.0
    # An ephemeris whose date later ones may yet bear out, and how many records the feed had taken when it came.
    waiting: LiveRecord | None = None
    waiting_from: int = 0
    time_words: LiveRecord | None = None
    # The place of its last flag in the stream.
    flagged_at: int = NO_PLACE


class RtcmFeed(Feed):
    """Sends each ephemeris at once, and each satellite's latest again every `interval` seconds while it is current.

    The latest is the one that was heard last, and not that of the highest t_b, so that a misdated one does not stick.
    """

    def __init__(self, ledger: Ledger, present: Present, interval: float) -> None:
        super().__init__(ledger)
        self._present = present
        self._interval = interval
        self._satellites: defaultdict[int, _Satellite] = defaultdict(_Satellite)
        self._last_written = LastWritten()
        self._last_round = time.monotonic()
        self._due: list[LiveRecord] = []
        self._records_taken = 0
        if interval:
            self.longest_pause = interval + PATIENCE_AT_THE_START

    def add(self, screened: list[Screened]) -> bytes:
        # A receiver starts with what it has stored. Until time moves on, the whole chunk is heard before any is sent.
        heard = []
        for item in screened:
            if item.record.kind is EPHEMERIS:
                self._present.hear(item.record)
            heard.append(item)
            if self._present.is_moving:
                self._take(heard)
                heard = []
        self._take(heard)

        if self._interval and time.monotonic() - self._last_round >= self._interval:
            self._last_round = time.monotonic()
            just_sent = {record.key for record in self._due}
            self._due += [record for record in self._current() if record.key not in just_sent]
        return self._packets_due()

    def _take(self, heard: list[Screened]) -> None:
        for record, is_chosen, may_pass in heard:
            if is_chosen:
                self._take_one(record, may_pass)
        if heard:
            self._offer_those_that_wait()
        self._records_taken += len(heard)

    def _offer_those_that_wait(self) -> None:
        for satellite in self._satellites.values():
            if self._records_taken - satellite.waiting_from > _LONGEST_WAIT:
                satellite.waiting = None
            if satellite.waiting and not self._present.objection(satellite.waiting):
                self._offer(satellite, satellite.waiting)

    def _take_one(self, record: LiveRecord, may_pass: bool) -> None:
        is_fdma = record.row.message == MessageCode.FDMA
        if may_pass and (not is_fdma or record.kind not in (EPHEMERIS, TIME)):
            what = kind_name(record.kind) if is_fdma else "CDMA"
            self.ledger.hold_back(record, Cause(f"{what} records, which RTCM cannot hold", is_usual=True))
        if not is_fdma:
            return
        satellite = self._satellites[record.slot]
        if record.is_flag:
            self._take_flag(satellite, record, may_pass)
        elif not may_pass:
            _withdraw(satellite, record)
        elif record.kind is EPHEMERIS:
            self._offer(satellite, record)
        elif record.kind is TIME:
            self.ledger.enter(record)
            if _is_heard_later(record, satellite.time_words):
                satellite.time_words = record

    def _offer(self, satellite: _Satellite, ephemeris: LiveRecord) -> bool:
        """Sends an ephemeris that the screen has let pass, and tells whether nothing spoke against that."""
        if satellite.waiting and satellite.waiting.key == ephemeris.key:
            satellite.waiting = None
        reason = self._present.objection(ephemeris)
        if reason:
            satellite.waiting = ephemeris
            satellite.waiting_from = self._records_taken
        elif isnan(ephemeris.row.channel):  # it is offered again when the almanac brings that
            reason = LACKS_A_CHANNEL
        elif not ephemeris.is_flag and ephemeris.place < satellite.flagged_at:
            reason = _BEFORE_A_FLAG
        elif not fit_message_1020(ephemeris.table)[0]:
            reason = DOES_NOT_FIT
        if reason:
            self.ledger.hold_back(ephemeris, Cause(reason))
            return False
        self._send(satellite, ephemeris)
        return True

    def _send(self, satellite: _Satellite, ephemeris: LiveRecord) -> None:
        """Makes an ephemeris due if it is new or replaces the satellite's latest, and keeps it if it is the latest."""
        is_new = not self.ledger.was_written(ephemeris)
        if is_new:
            self.ledger.enter(ephemeris)
            self.ledger.written.records[EPHEMERIS.name] += 1
        latest = satellite.latest
        is_latest = _is_heard_later(ephemeris, latest) and not self._lags_behind(ephemeris, latest)
        replaces_the_latest = is_latest and (latest is None or latest.key != ephemeris.key)
        if is_new or replaces_the_latest:
            self._due.append(ephemeris)
        if replaces_the_latest:
            satellite.since = time.monotonic()
        if is_latest:
            satellite.latest = self._last_written[ephemeris.slot] = ephemeris

    def _lags_behind(self, ephemeris: LiveRecord, latest: LiveRecord | None) -> bool:
        """Whether a healthy ephemeris is hours older than the latest, whose t_b is surely the present one."""
        if latest is None or ephemeris.is_flag or latest.epoch - ephemeris.epoch <= LONGEST_T_B_STEP:
            return False
        witnesses = [time.time()] + [record.epoch for record in self._current() if record.slot != latest.slot]
        return any(abs(witness - latest.epoch) <= HALF_HOUR for witness in witnesses)

    def _take_flag(self, satellite: _Satellite, flag: LiveRecord, may_pass: bool) -> None:
        """Sends an unhealthy ephemeris as it is if that can be, and sees to it that no healthy one stands."""
        satellite.flagged_at = max(satellite.flagged_at, flag.place)
        before = self._last_written.get(flag.slot)  # the flag itself may be the next
        was_sent = may_pass and flag.kind is EPHEMERIS and self._offer(satellite, flag)
        if not was_sent:
            _withdraw(satellite, flag)
        if before is None or _has_overtaken(before, flag):
            return
        if satellite.latest and not satellite.latest.is_flag:
            satellite.latest = None
        epoch = self._epoch_to_flag(flag, before)
        if epoch is not None and not _is_flagged_at(satellite, epoch):
            self._send(satellite, marker_for(flag, epoch, before))

    def _epoch_to_flag(self, flag: LiveRecord, before: LiveRecord) -> float | None:
        """Gives the t_b at which an engine needs the flag, so that it stops using the ephemeris `before`; or None."""
        own_t_b = t_b_of(flag)
        step = own_t_b - before.epoch
        follows_on = 0 <= step <= LONGEST_T_B_STEP
        is_healthy_and_in_force = not before.is_flag and self._last_written.is_in_force(before)
        if is_healthy_and_in_force and not follows_on:
            return before.epoch  # the flag's own may be part of the nonsense, and would not replace that
        could_stand_in = 0 <= step <= LONGEST_USE
        return own_t_b if could_stand_in else None

    def _current(self) -> list[LiveRecord]:
        """Gives the ephemerides that are to be repeated. That of a satellite that has set falls behind the others."""
        now = time.monotonic()
        candidates = []
        for satellite in self._satellites.values():
            is_recent = now - satellite.since < _LONGEST_REPEAT
            if satellite.latest and is_recent and not self._present.objection(satellite.latest):
                candidates.append(satellite.latest)
        if not candidates:
            return []
        usual_epoch = median_low(record.epoch for record in candidates)
        return [record for record in candidates if record.epoch >= usual_epoch - HALF_HOUR]

    def _packets_due(self) -> bytes:
        """Gives the due ephemerides in their order, which tells an engine which of a satellite's is the latest."""
        if not self._due:
            return b""
        tables = by_kind(satellite.time_words for satellite in self._satellites.values() if satellite.time_words)
        tables[EPHEMERIS] = concatenate([record.table for record in self._due])
        self._due = []
        return b"".join(write_rtcm(tables, Written()))


def _withdraw(satellite: _Satellite, record: LiveRecord) -> None:
    """Forgets a record that may no longer pass, wherever it is kept for sending."""
    if satellite.latest and satellite.latest.key == record.key:
        satellite.latest = None
    if satellite.waiting and satellite.waiting.key == record.key:
        satellite.waiting = None
    if satellite.time_words and satellite.time_words.key == record.key:
        satellite.time_words = None


def _is_heard_later(record: LiveRecord, other: LiveRecord | None) -> bool:
    return other is None or record.place >= other.place


def _has_overtaken(ephemeris: LiveRecord, flag: LiveRecord) -> bool:
    """Whether an ephemeris was heard after a flag, and is of another t_b."""
    return ephemeris.place > flag.place and ephemeris.epoch != flag.epoch


def _is_flagged_at(satellite: _Satellite, epoch: float) -> bool:
    """Whether the ephemeris that is being repeated is unhealthy, and of this epoch."""
    return satellite.latest is not None and satellite.latest.is_flag and satellite.latest.epoch == epoch
