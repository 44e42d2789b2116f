"""The rules, in order. Each is shown the records that are still trusted, and the first reason for doubt stays."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from glonav.framing.summary import Event
from glonav.integrity.almanac import against_almanac, mirror_image
from glonav.integrity.daily_words import brief_change
from glonav.integrity.doubt import Confirmed, Doubt, Finding, Remark
from glonav.integrity.leap_seconds import LeapSeconds
from glonav.integrity.misplaced import misplaced
from glonav.integrity.neighbours import against_neighbours, clocks_against_neighbours
from glonav.integrity.off_orbit import almanac_off_orbit, off_orbit
from glonav.integrity.other_message import against_other_message
from glonav.integrity.out_of_range import far_from_utc, no_t_b, out_of_range
from glonav.integrity.oversized import oversized
from glonav.integrity.time_words import against_other_satellites, flagged_and_contradicted
from glonav.integrity.two_names import one_place_two_names
from glonav.integrity.voting import by_repeats, clock_against_ephemeris, one_winner
from glonav.records.columns import Kind
from glonav.records.kinds import (
    ALMANAC,
    CLOCK,
    EARTH_ROTATION,
    EPHEMERIS,
    IONOSPHERE,
    KINDS,
    LEAP_SECOND,
    LONG_TERM,
    TIME,
    RecordKind,
)
from glonav.records.selection import trusted
from glonav.records.table import Row, Table, Tables, View
from glonav.types import Ints


class Rule(NamedTuple):
    """`find` is called for each of `kinds` with its table, and then the tables of `beside`."""

    find: Callable[..., Iterable[Finding]]
    kinds: Sequence[RecordKind]
    beside: Sequence[RecordKind] = ()


RULES = (
    # What shows in a record alone.
    Rule(off_orbit, [EPHEMERIS]),
    Rule(almanac_off_orbit, [ALMANAC]),
    Rule(no_t_b, [EPHEMERIS, CLOCK]),
    Rule(out_of_range, [EPHEMERIS, CLOCK, TIME, ALMANAC, EARTH_ROTATION, IONOSPHERE]),
    Rule(far_from_utc, [TIME]),
    Rule(oversized, KINDS),
    # What other records show. Names come first, and neighbours before copies: the wrong ones may be the majority.
    Rule(one_place_two_names, [EPHEMERIS]),
    Rule(against_neighbours, [EPHEMERIS]),
    Rule(clocks_against_neighbours, [CLOCK], beside=[EPHEMERIS]),
    Rule(one_winner, [EPHEMERIS, CLOCK, LONG_TERM]),
    Rule(clock_against_ephemeris, [CLOCK], beside=[EPHEMERIS]),
    Rule(misplaced, [EPHEMERIS]),
    Rule(against_other_message, [EPHEMERIS, CLOCK], beside=[EPHEMERIS]),
    Rule(against_other_message, [EPHEMERIS, CLOCK], beside=[CLOCK]),
    Rule(brief_change, [TIME, EARTH_ROTATION, ALMANAC]),
    Rule(flagged_and_contradicted, [TIME]),
    Rule(against_other_satellites, [TIME]),
    Rule(mirror_image, [EPHEMERIS], beside=[ALMANAC]),
    Rule(against_almanac, [EPHEMERIS, CLOCK], beside=[ALMANAC]),
    Rule(by_repeats, KINDS),
)


def judge(tables: Tables) -> tuple[LeapSeconds, list[Event]]:
    """Fill in the columns `suspect` and `confirmed_by`."""
    leaps, remarks = LeapSeconds(), list[Remark]()
    believed = Tables({kind: trusted(table) for kind, table in tables.items()})
    for rule in (*RULES, Rule(leaps.announced, [LEAP_SECOND]), Rule(leaps.implied, [EARTH_ROTATION])):
        for kind in (kind for kind in rule.kinds if believed[kind]):
            found = list(rule.find(believed[kind], *(believed[other] for other in rule.beside)))
            remarks += [finding for finding in found if isinstance(finding, Remark)]
            believed |= {changed: trusted(tables[changed]) for changed in _enter(found, tables)}
    for table in (table for table in tables.values() if table["suspect"].any()):
        table["confirmed_by"] = table["confirmed_by"] * ~table["suspect"].astype(np.bool_)
    events = [remark.event() for remark in remarks if not any(_is_suspect(row, tables) for row in remark.rows)]
    distinct = {(event.epoch, event.sat or "", event.message, event.kind): event for event in reversed(events)}
    return leaps, [distinct[key] for key in sorted(distinct)]


def _enter(found: list[Finding], tables: Tables) -> set[Kind]:
    """Returns the kinds that have changed."""
    changed = set()
    for kind in {finding.row.table.kind for finding in found if isinstance(finding, Doubt)}:
        tables[kind]["suspect"] = tables[kind]["suspect"].copy()
        changed.add(kind)
    for finding in reversed(found):
        if isinstance(finding, Doubt):
            table = finding.row.table
            tables[table.kind]["suspect"][_in_whole(table)[finding.row.index]] = finding.reason
        elif isinstance(finding, Confirmed) and finding.rows.size:
            whole = tables[finding.table.kind]
            whole["confirmed_by"] = whole["confirmed_by"].copy()
            whole["confirmed_by"][_in_whole(finding.table)[finding.rows]] |= int(finding.by)
            changed.add(whole.kind)
    return changed


def _in_whole(table: Table) -> Ints:
    assert isinstance(table, View)
    return table.index


def _is_suspect(row: Row, tables: Tables) -> bool:
    return bool(tables[row.table.kind]["suspect"][_in_whole(row.table)[row.index]])
