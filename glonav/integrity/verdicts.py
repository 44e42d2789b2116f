"""From all that was heard to the finished tables: assembled, judged, completed and in order."""

from collections import Counter
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from glonav.assembly.assemble import assemble
from glonav.assembly.dating import Subject, Uptime
from glonav.assembly.from_almanac import fill_from_almanac
from glonav.assembly.merging import merge
from glonav.framing.counts import Week
from glonav.framing.summary import Event
from glonav.integrity.judging import judge
from glonav.integrity.last_bit import align_last_bits
from glonav.integrity.oversized import forget_impossible_minor_words, forget_words_in_other_units
from glonav.records.kinds import ALMANAC, CLOCK, EPHEMERIS, KINDS, LEAP_SECOND
from glonav.records.selection import is_suspect, trusted
from glonav.records.table import Table, Tables
from glonav.time.leaps import LeapTable


class Verdicts(NamedTuple):
    """The judged records by kind, and the leap table with what they add to it.

    `notes` are warnings for the user, and `undated` counts the rows that could not be dated.
    """

    tables: Tables
    leaps: LeapTable
    notes: list[str]
    undated: Counter[Subject]
    events: list[Event]


def verdicts(
    heard: Tables,
    hours: Mapping[int, int],
    near: int | None,
    t_b: int | None,
    weeks: Collection[Week] = (),
    uptime: Uptime | None = None,
) -> Verdicts:
    """Return the finished records. The arguments are those of `assemble`."""
    tables, calendar = assemble(heard, hours, near, t_b, weeks, uptime)
    notes = calendar.notes

    notes += forget_words_in_other_units(tables[EPHEMERIS])
    for table in filter(None, tables.values()):
        notes += forget_impossible_minor_words(table)
    tables = merge(tables)
    aligned = sum(align_last_bits(table) for table in (tables[EPHEMERIS], tables[CLOCK]) if table)
    if aligned:
        notes.append("copies of one t_b that differ by a last bit were counted as one record")
        tables = merge(tables)

    leaps, events = judge(tables)
    notes += leaps.notes

    if tables[LEAP_SECOND]:
        tables[LEAP_SECOND] = _notices_alone(tables[LEAP_SECOND])
    if tables[EPHEMERIS] and tables[ALMANAC]:
        fill_from_almanac(tables[EPHEMERIS], trusted(tables[ALMANAC]))
    finished = Tables()
    for kind in KINDS:
        if tables[kind]:
            _put_in_order(tables[kind])
            finished[kind] = tables[kind]
    return Verdicts(finished, leaps.table, list(dict.fromkeys(notes)), calendar.undated, events)


def _notices_alone(records: Table) -> Table:
    """Drop the denials of a leap second, which have cast their vote, and the times, since FDMA knows only the day."""
    return records.having(sent=np.nan).take(records["step"] != 0)


def _put_in_order(records: Table) -> None:
    """Sort by epoch, satellite and message. Within those, trusted records come first, and then healthy ones."""
    keys = [records["epoch"], records["slot"], records["message"], is_suspect(records)]
    if "healthy" in records.kind:
        keys.append(records["healthy"] == 0)
    keys.append(records["first"])
    records.keep(np.lexsort(keys[::-1]))  # it sorts by its last key first
