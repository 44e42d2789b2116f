"""The recent past of a stream. Each new thing heard is judged against it by the same rules as a whole file."""

import time
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from glonav.assembly.dating import Subject, Uptime
from glonav.assembly.merging import identity
from glonav.assembly.repeats import content, distinct
from glonav.assembly.rtcm_health import SIGN_FOR_L_N
from glonav.assembly.set_kinds import CDMA_SET_KINDS, FDMA_ALMANAC, FDMA_LOOSE
from glonav.bits.codec import extract_field
from glonav.formats.rtcm import reader as rtcm
from glonav.framing.counts import Counts
from glonav.framing.summary import Event
from glonav.framing.words import strings_by_layout
from glonav.integrity.verdicts import Verdicts, verdicts
from glonav.live.forgetting import keep_latest
from glonav.live.updates import Updates
from glonav.records.codes import MessageCode
from glonav.records.columns import FEW_ROWS, MANY_ROWS, Kind
from glonav.records.groups import row_keys
from glonav.records.kinds import CLOCK, EPHEMERIS, TIME, RecordKind, record_kind
from glonav.records.names import LAST_SLOT, NO_SLOT, opposite
from glonav.records.selection import is_suspect, trusted
from glonav.records.stages import SetKind
from glonav.records.table import Table, Tables, concatenate
from glonav.time.calendar import HOUR
from glonav.types import Array, Bools

_NOTES_KEPT = 100
_COPIES_ALWAYS_VOTING = 8
# The window holds 36 h of ephemerides. A verdict on an older one than this might rest on what has left it.
_OPEN_TO_REVIEW = 18 * HOUR
_CDMA_CLOCKS = [set_kinds.clock for set_kinds in CDMA_SET_KINDS.values()]


class _Given(NamedTuple):
    """The `suspect` and `copies` with which a record was last given out."""

    suspect: str | None
    copies: int


class Window:
    """`counts` are those of the stream, which tell its time. `near` and `t_b` are those of `Options`."""

    def __init__(self, counts: Counts, near: int | None, t_b: int | None) -> None:
        self._counts = counts
        self.notes: dict[str, None] = {}
        self.events: dict[Event, None] = {}
        # What in the window cannot be dated.
        self.undated: Counter[Subject] = Counter()
        # A feed sets this, and is then told more than `add` gives.
        self.updates: Updates | None = None
        self._near, self._t_b = near, t_b
        self._opened = time.time()
        self._recent = Tables()
        # How often each row has been heard, and how each record was given out.
        self._heard: dict[tuple[Kind, int], dict[bytes, int]] = {}
        self._given: dict[tuple[Kind, int], dict[bytes, _Given]] = {}
        self._contested: set[int] = set()
        self._undated_slots: set[int] = set()
        self._has_sign_for_l_n = False

    def add(self, tables: list[Table]) -> Iterator[Table]:
        """The records that these rows make, or whose verdict they change.

        Rows are judged one at a time in order of place, so that it makes no difference where the stream was cut.
        """
        tables = sorted(filter(None, tables), key=lambda table: table.kind.name)
        rows = [
            (place, at, row) for at, table in enumerate(tables) for row, place in enumerate(table["first"].tolist())
        ]
        keys, slots = [_keys(table) for table in tables], [_subjects(table).tolist() for table in tables]
        waiting: list[list[int]] = [[] for _ in tables]
        for _, at, row in sorted(rows):
            waiting[at].append(row)
            kind, slot = tables[at].kind, slots[at][row]
            copies = _remember(self._heard.setdefault((kind, slot), {}), keys[at][row])
            matters_to_a_feed = self.updates is not None and self.updates.is_worth_judging(kind, slot, keys[at][row])
            if matters_to_a_feed or self._may_change_a_verdict(kind, slot, copies):
                self._store(tables, waiting)
                slots_to_judge = {slot}
                if copies == 1:  # anything new may bring a date
                    slots_to_judge |= self._undated_slots
                yield from self._judge(slots_to_judge, closing=False)
        self._store(tables, waiting)

    def close(self) -> Iterator[Table]:
        yield from self._judge({slot for _, slot in self._heard}, closing=True)

    def judged_now(self) -> Verdicts:
        """All the records in the window, judged together. The window itself is left as it is."""
        # Judging sets columns, so it gets tables of its own.
        heard = Tables({kind: recent.having() for kind, recent in self._recent.items()})
        judged = self._verdicts(heard)
        for table in judged.tables.values():
            self._keep_earlier_doubts(table)
        return judged

    def _may_change_a_verdict(self, kind: Kind, slot: int, copies: int) -> bool:
        """Whether a row that has now been heard so often is worth judging."""
        if copies == 1:
            return True
        if copies == 2 and kind in _CDMA_CLOCKS:  # a second type 10 shows that no type 12 will come
            return True
        # Otherwise a repeat matters only to a vote, and ever less often.
        is_open = slot in self._contested or slot in self._undated_slots
        is_a_power_of_two = copies.bit_count() == 1
        return is_open and (copies < _COPIES_ALWAYS_VOTING or is_a_power_of_two)

    def _verdicts(self, heard: Tables) -> Verdicts:
        uptime = Uptime(self._opened, time.time())
        return verdicts(heard, self._counts.hours, self._near, self._t_b, self._counts.weeks, uptime)

    def _as_given(self, judged: Table) -> Table:
        """A copy of some records, in which those that were last given out as suspect are still so."""
        records = judged.having()
        self._keep_earlier_doubts(records)
        return records

    def _keep_earlier_doubts(self, records: Table) -> None:
        """A record that was last given out as suspect stays so, and unconfirmed, though its rivals have left."""
        reasons = records["suspect"].copy()
        keys = row_keys(identity(records))
        for row, slot in enumerate(records["slot"].tolist()):
            given = self._given.get((records.kind, slot), {})
            if not reasons[row] and keys[row] in given:
                reasons[row] = given[keys[row]].suspect
        records["suspect"] = reasons
        records["confirmed_by"] = np.where(is_suspect(records), 0, records["confirmed_by"])

    def _store(self, tables: list[Table], waiting: list[list[int]]) -> None:
        for table, rows in zip(tables, waiting, strict=True):
            if rows:
                recent = distinct(concatenate([self._recent[table.kind], table.take(np.array(rows))]))
                subjects = _subjects(recent)
                order = np.lexsort((-np.maximum(recent["first"], recent["last"]), subjects))
                rank = np.arange(len(order)) - subjects[order].searchsorted(subjects[order])
                kept = order[rank < table.kind.rows_kept_live]
                self._recent[table.kind] = recent.take(kept[recent["first"][kept].argsort(kind="stable")])
                rows.clear()

    def _judge(self, slots: set[int], closing: bool) -> Iterator[Table]:
        """Judges these satellites with their opposites, and gives the records that are new or have a new verdict."""
        is_chosen = np.zeros(LAST_SLOT + 1, np.bool_)
        is_chosen[[*slots, *map(opposite, slots)]] = True
        heard = Tables()
        for kind, recent in self._recent.items():
            heard[kind] = recent.having() if kind.of_system else recent.take(is_chosen[_subjects(recent)])
        judged = self._verdicts(heard)
        if SIGN_FOR_L_N in judged.notes and not self._has_sign_for_l_n:  # it clears satellites that were heard before
            self._has_sign_for_l_n = True
            yield from self._judge({slot for _, slot in self._heard}, closing)
            return
        self._keep_account(judged, slots, closing)

        settled = Tables()
        for kind, records in judged.tables.items():
            is_ours = is_chosen[records["slot"]] | kind.of_system
            if not closing:
                is_ours &= ~_awaits_type_12(records)
            settled[kind] = records.view(is_ours)
            if news := records.take(self._changed(records, is_ours)):
                yield news
        if self.updates is not None:
            self.updates.collect(Tables({kind: self._as_given(records) for kind, records in settled.items()}))
        if self._near is not None and rtcm.SETS in self._recent and (latest := trusted(judged.tables[EPHEMERIS])):
            self._near = int(latest["epoch"][-1])  # so that a stream with no date words can run for days

    def _keep_account(self, judged: Verdicts, slots: set[int], closing: bool) -> None:
        """Notes which of these satellites are still in doubt, and keeps the warnings and events that will hold."""
        suspects = set()
        for records in judged.tables.values():
            suspects.update(records["slot"][is_suspect(records)].tolist())
        self._contested = (self._contested - slots) | suspects

        if judged.undated:
            self._undated_slots |= slots
        else:
            self._undated_slots -= slots
        if judged.undated or not self._undated_slots:
            self.undated = judged.undated

        # What is undated or in dispute now may not be so a few strings later.
        if closing or not (judged.undated or suspects):
            self.notes |= dict.fromkeys(judged.notes)
        self.events |= dict.fromkeys(event for event in judged.events if closing or event.kind != "disagreement")
        keep_latest(self.events, _NOTES_KEPT)
        keep_latest(self.notes, _NOTES_KEPT)

    def _changed(self, records: Table, is_ours: Bools) -> Bools:
        """Tells which of our records are new or have a new verdict, and remembers them as given."""
        changed = np.zeros(len(records), np.bool_)
        keys = row_keys(identity(records))
        newest = np.zeros(LAST_SLOT + 1)
        np.maximum.at(newest, records["slot"], records["epoch"])
        has_t_b = record_kind(records).has_clock
        slots = records["slot"].tolist()
        ages = (newest[records["slot"]] - records["epoch"]).tolist()
        for row in np.flatnonzero(is_ours).tolist():
            now = _Given(records["suspect"].item(row), records["copies"].item(row))
            given = self._given.setdefault((records.kind, slots[row]), {})
            before = given.pop(keys[row], None)
            # A record whose rival has merely left the window is not cleared by that.
            is_open_to_review = ages[row] <= _OPEN_TO_REVIEW if has_t_b else bool(now.suspect)
            if before is None or _is_overturned(before, now, is_open_to_review):
                changed[row] = True
                given[keys[row]] = now
            else:
                given[keys[row]] = before
            keep_latest(given, 2 * MANY_ROWS)
        return changed


def _is_overturned(before: _Given, now: _Given, is_open_to_review: bool) -> bool:
    """Whether a record has turned suspect or been cleared, while open to review or by further copies."""
    has_another_verdict = bool(now.suspect) != bool(before.suspect)
    return has_another_verdict and (is_open_to_review or now.copies > before.copies)


def _subjects(table: Table) -> Array:
    """The satellite that each row is about."""
    if not isinstance(table.kind, SetKind):
        return table["slot"]
    slots = _named_in_strings(table)
    if table.kind.may_be_named_by_label:
        return np.where(slots != NO_SLOT, slots, table["label"])
    return slots


def _named_in_strings(sets: Table) -> Array:
    """The slot in each set's own strings or, where those have none, in string 4 of its frame."""
    for layout, strings in strings_by_layout(sets).items():
        if "slot" in layout:
            return extract_field(layout, strings, "slot")
    return sets["sender"]


def _keys(table: Table) -> list[bytes]:
    """For each row a key that its repeats share."""
    if isinstance(table.kind, RecordKind):
        return row_keys(identity(table))
    left_out = {"suspect", "strings"}
    if table.kind is FDMA_ALMANAC:  # another sender of a known almanac is no news
        left_out |= {"label", "sender"}
    if table.kind is FDMA_LOOSE:  # nor is a known string in another frame
        left_out |= {"p3_of_frame"}
    keys = row_keys([_subjects(table), *(table[name] for name in sorted(set(content(table)) - left_out))])
    if not isinstance(table.kind, SetKind):
        return keys
    return [key + strings.tobytes() for key, strings in zip(keys, table["strings"], strict=True)]


def _awaits_type_12(records: Table) -> Bools:
    """Which records come from one type 10 alone. Type 12 will bring tau_gps, and make the clock an ephemeris."""
    is_first_of_cdma: Bools = (records["message"] != MessageCode.FDMA) & (records["copies"] == 1)
    if records.kind is CLOCK:
        return is_first_of_cdma
    if records.kind is TIME:
        return is_first_of_cdma & np.isnan(records["tau_gps"])
    return np.zeros(len(records), np.bool_)


def _remember(heard: dict[bytes, int], key: bytes) -> int:
    heard[key] = copies = heard.pop(key, 0) + 1
    keep_latest(heard, FEW_ROWS)
    return copies
