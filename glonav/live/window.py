"""The recent past of a stream. Each new thing heard is judged against it by the same rules as a whole file."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from glonav.assembly.merging import identity
from glonav.assembly.repeats import content, distinct
from glonav.bits.codec import extract_field
from glonav.formats.rtcm import reader as rtcm
from glonav.framing import decoded
from glonav.framing.summary import Event
from glonav.integrity.verdicts import verdicts
from glonav.layouts import fdma
from glonav.layouts.catalogue import ORDINARY
from glonav.layouts.rtcm import MESSAGE_1020
from glonav.records.columns import FDMA, trusted
from glonav.records.groups import row_keys
from glonav.records.kinds import KINDS, SYSTEM_KINDS
from glonav.records.names import opposite
from glonav.records.table import Table, Tables, concatenate
from glonav.time.calendar import HOUR
from glonav.types import Array, Bools

# Distinct rows kept for each kind and satellite. An almanac comes once from each sender, and a wrong
# orbit shows only against the records of hours before.
_KEPT, _KEPT_LONG, _NOTES_KEPT = 6, 72, 100
# The window holds 36 h of ephemerides. A verdict on an older one than this might rest on what has left it.
_OPEN_TO_REVIEW = 18 * HOUR
# These are judged across satellites, or date the others.
_SHARED = (
    *SYSTEM_KINDS,
    rtcm.KIND,
    decoded.TIME,
    "FDMA time",
    "FDMA earth",
    *(f"{m} {k}" for m in ("L1OC", "L3OC") for k in ("clock", "time", "type 25")),
)


class Window:
    def __init__(self, near: int | None, t_b: int | None) -> None:
        self.notes: dict[str, None] = {}
        self.events: dict[Event, None] = {}
        self._near, self._t_b = near, t_b
        self._recent = Tables()
        # How often each row has been heard, and the verdict and copies with which each record was given out.
        self._heard: dict[tuple[str, int], dict[bytes, int]] = {}
        self._given: dict[tuple[str, int], dict[bytes, tuple[bool, int]]] = {}
        self._contested: set[int] = set()
        self._undated: set[int] = set()

    def add(self, tables: list[Table], hours: Mapping[int, int]) -> Iterator[Table]:
        """The records that these rows make, or whose verdict they change.

        Rows are judged one at a time in order of place, so that it makes no difference where the stream was cut.
        """
        tables = [
            table.having(subject=_subjects(table)) for table in sorted(tables, key=lambda table: table.kind) if table
        ]
        rows = [
            (place, at, row) for at, table in enumerate(tables) for row, place in enumerate(table["first"].tolist())
        ]
        keys, slots = [_keys(table) for table in tables], [table["subject"].tolist() for table in tables]
        waiting: list[list[int]] = [[] for _ in tables]
        for _, at, row in sorted(rows):
            waiting[at].append(row)
            kind, slot = tables[at].kind, slots[at][row]
            copies = _remember(self._heard.setdefault((kind, slot), {}), keys[at][row])
            # A repeat matters only to a vote, and ever less often. A second type 10 shows that no type 12 will come.
            is_open = slot in self._contested or slot in self._undated
            if (
                copies == 1
                or (copies == 2 and kind.endswith("OC clock"))
                or (is_open and (copies < 8 or copies.bit_count() == 1))
            ):
                self._store(tables, waiting)
                yield from self._judge({slot, *(self._undated if copies == 1 else ())}, hours, closing=False)
        self._store(tables, waiting)

    def close(self, hours: Mapping[int, int]) -> Iterator[Table]:
        yield from self._judge({slot for _, slot in self._heard}, hours, closing=True)

    def _store(self, tables: list[Table], waiting: list[list[int]]) -> None:
        for table, rows in zip(tables, waiting, strict=True):
            if rows:
                recent = distinct(concatenate([self._recent[table.kind], table.take(np.array(rows))]))
                order = np.lexsort((-np.fmax(recent["first"], recent["last"]), recent["subject"]))
                rank = np.arange(len(order)) - recent["subject"][order].searchsorted(recent["subject"][order])
                is_long = table.kind.endswith(("almanac", "type 20", "ephemeris", "clock", rtcm.KIND))
                kept = order[rank < (_KEPT_LONG if is_long else _KEPT)]
                self._recent[table.kind] = recent.take(kept[recent["first"][kept].argsort(kind="stable")])
                rows.clear()

    def _judge(self, slots: set[int], hours: Mapping[int, int], closing: bool) -> Iterator[Table]:
        chosen = np.zeros(64, np.bool_)
        chosen[[*slots, *map(opposite, slots)]] = True
        heard = Tables({k: t.take(chosen[t["subject"]] | (k in _SHARED)) for k, t in self._recent.items()})
        tables, _, notes, undated, events = verdicts(heard, hours, self._near, self._t_b)
        suspects = {slot for t in tables.values() for slot in t["slot"][t["suspect"].astype(np.bool_)].tolist()}
        self._contested = self._contested - slots | suspects
        self._undated = self._undated | slots if undated else self._undated - slots
        # What is undated or unconfirmed now may not be so a few strings later.
        self.notes |= dict.fromkeys(notes if closing or not (undated or suspects) else ())
        self.events |= dict.fromkeys(event for event in events if closing or event.kind != "disagreement")
        _trim(self.events, _NOTES_KEPT)
        _trim(self.notes, _NOTES_KEPT)
        for table in tables.values():
            ours = (chosen[table["slot"]] | (table.kind in SYSTEM_KINDS)) & (closing | ~_awaits_type_12(table))
            if news := table.take(self._changed(table, ours)):
                yield news
        if self._near is not None and rtcm.KIND in self._recent and (latest := trusted(tables["ephemeris"])):
            self._near = int(latest["epoch"][-1])  # so that a stream with no date words can run for days

    def _changed(self, table: Table, ours: Bools) -> Bools:
        changed = np.zeros(len(table), np.bool_)
        keys = row_keys(identity(table))
        newest = np.zeros(64)
        np.maximum.at(newest, table["slot"], table["epoch"])
        has_t_b = table.kind in ("ephemeris", "clock")
        columns = (
            table["slot"],
            table["suspect"].astype(np.bool_),
            table["copies"],
            newest[table["slot"]] - table["epoch"],
        )
        for row, (slot, suspect, copies, age) in enumerate(zip(*(column.tolist() for column in columns), strict=True)):
            if ours[row]:
                given = self._given.setdefault((table.kind, slot), {})
                before = given.pop(keys[row], None)
                # A record whose rival has merely left the window is not cleared by that.
                reviewed = age <= _OPEN_TO_REVIEW if has_t_b else suspect
                changed[row] = before is None or (suspect != before[0] and (reviewed or copies > before[1]))
                given[keys[row]] = before if before and not changed[row] else (suspect, copies)
                _trim(given, 2 * _KEPT_LONG)
        return changed


def _subjects(table: Table) -> Array:
    """The satellite that each row is about."""
    if "strings" not in table:
        return table["slot"].astype(np.int64)
    message, strings = table.kind.split()[0], table["strings"]
    if message in ("L1OC", "L3OC"):
        return extract_field(ORDINARY[message].other, strings, "slot")
    if table.kind in (rtcm.KIND, "FDMA almanac"):
        return extract_field(MESSAGE_1020 if table.kind == rtcm.KIND else fdma.ALMANAC_EVEN, strings, "slot")
    told = table["sender"] if "sender" in table else extract_field(fdma.STRING_4, strings[:, -2:], "slot")
    return np.where(told, told, table["label"]).astype(np.int64)


def _keys(table: Table) -> list[bytes]:
    """Another sender of a known almanac is no news."""
    if "strings" not in table:
        return row_keys(
            identity(table)
            if table.kind in KINDS
            else [table[name] for name in sorted(content(table)) if name != "suspect"]
        )
    names = (name for name in content(table) if table.kind != "FDMA almanac" or name not in ("label", "sender"))
    known = row_keys([table[name] for name in sorted(names) if name != "strings"])
    return [cells + strings.tobytes() for cells, strings in zip(known, table["strings"], strict=True)]


def _awaits_type_12(table: Table) -> Bools:
    """It brings tau_gps, and makes the clock an ephemeris."""
    partial = (table.kind == "clock") | ((table.kind == "time") & np.isnan(table["tau_gps"]))
    return np.asarray(partial & (table["message"] != FDMA) & (table["copies"] == 1))


def _remember(heard: dict[bytes, int], key: bytes) -> int:
    heard[key] = copies = heard.pop(key, 0) + 1
    _trim(heard, _KEPT)
    return copies


def _trim(recent: dict[Any, Any], size: int) -> None:
    while len(recent) > size:
        del recent[next(iter(recent))]
