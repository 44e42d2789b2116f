"""From all that was heard to the finished tables: assembled, judged, completed and in order."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from glonav.assembly.assemble import assemble
from glonav.assembly.dating import STALE_DAYS
from glonav.assembly.merging import merge
from glonav.framing.summary import Event
from glonav.integrity.rules import judge
from glonav.records.codes import MessageCode, OriginCode
from glonav.records.groups import Groups, match
from glonav.records.kinds import ALMANAC, EPHEMERIS, KINDS, LEAP_SECOND
from glonav.records.selection import is_suspect, trusted
from glonav.records.table import Table, Tables
from glonav.records.words import flagged
from glonav.time.calendar import DAY
from glonav.time.leaps import LeapTable


class Verdicts(NamedTuple):
    """The judged records by kind; the leap table with what they add to it; and what the user should be told."""

    tables: Tables
    leaps: LeapTable
    notes: list[str]
    undated: int
    events: list[Event]


def verdicts(heard: Tables, hours: Mapping[int, int], near: int | None, t_b: int | None) -> Verdicts:
    tables, calendar = assemble(heard, hours, near, t_b)
    notes = _without_odd_minor_words(tables[EPHEMERIS])
    tables = merge(tables)
    leaps, events = judge(tables)
    if notices := tables[LEAP_SECOND]:
        # A denial has cast its vote. An FDMA notice knows only its day.
        tables[LEAP_SECOND] = notices.having(sent=np.nan).take(notices["step"] != 0)
    if tables[EPHEMERIS] and tables[ALMANAC]:
        _fill_from_almanac(tables[EPHEMERIS], trusted(tables[ALMANAC]))
    for table in tables.values():
        worst_last = [is_suspect(table)]
        if "healthy" in table.kind:
            worst_last.insert(0, table["healthy"] == 0)
        table.keep(np.lexsort((table["first"], *worst_last, table["message"], table["slot"], table["epoch"])))
    in_order = Tables({kind: tables[kind] for kind in KINDS if tables[kind]})
    return Verdicts(
        in_order,
        leaps.table,
        list(dict.fromkeys(calendar.notes + notes + leaps.notes)),
        calendar.undated.total(),
        events,
    )


def _without_odd_minor_words(ephemerides: Table) -> list[str]:
    """Makers that copy NovAtel's log fill F_T and t_k in other units, which shows only in some of their records."""
    own = ephemerides["origin"] == OriginCode.RECEIVER
    if not own.any() or not (own & ((ephemerides["f_t"] > 15) | (ephemerides["sent"] % 30 > 0))).any():
        return []
    for name in "f_t", "sent", "last_sent":
        ephemerides[name] = np.where(own, np.nan, ephemerides[name])
    return ["the receiver's own ephemerides hold an F_T or a t_k that no satellite sends, so both words are left out"]


def _fill_from_almanac(ephemerides: Table, almanacs: Table) -> None:
    """The channel where the container gave none, and C_n: from the nearest day's almanacs, if they agree."""
    almanacs = almanacs.view(almanacs["message"] == MessageCode.FDMA)
    days = Groups(almanacs["slot"], almanacs["epoch"] // DAY)
    offered = [almanacs["slot"][days.firsts], almanacs["epoch"][days.firsts] // DAY]
    users = Groups(ephemerides["slot"], ephemerides["epoch"] // DAY)
    offsets = np.array(sorted(range(-STALE_DAYS, 2), key=abs))
    wanted = (
        ephemerides["slot"][users.firsts].repeat(len(offsets)),
        (ephemerides["epoch"][users.firsts, None] // DAY + offsets).ravel(),
    )
    found = match(wanted, offered).reshape(len(users), -1)
    day = found[np.arange(len(users)), (found >= 0).argmax(axis=1)][users.of_row]
    invalid = flagged(almanacs)
    counts = ~invalid | days.reduce(np.minimum, invalid)[days.of_row]
    for word, source in ("channel", "channel"), ("c_n", "healthy"):
        told = np.where(counts, almanacs[source], np.nan)
        low, high = days.reduce(np.fmin, told), days.reduce(np.fmax, told)
        agreed = np.append(np.where(low == high, low, np.nan), np.nan)[day]
        ephemerides[word] = np.where(
            np.isnan(ephemerides[word]) & (ephemerides["message"] == MessageCode.FDMA), agreed, ephemerides[word]
        )
