"""A satellite's orbit and clock run on from one t_b to the next. A record that breaks with its neighbours is wrong."""

from collections.abc import Callable, Iterator

import numpy as np

from glonav.framing.summary import EventKind
from glonav.integrity.agreement import ANOTHER_SATELLITE, REACH, Gaps, gaps_between
from glonav.integrity.chains import Chains, Fault, Links, Stretch
from glonav.integrity.doubt import Confirmed, Doubt, Finding, Remark
from glonav.integrity.two_names import whose_state
from glonav.records.codes import WitnessCode
from glonav.records.kinds import CLOCK
from glonav.records.selection import clean_copies
from glonav.records.table import Row, Table, concatenate
from glonav.records.words import CLOCK_WORDS
from glonav.time.calendar import HOUR
from glonav.types import Bools, Ints

# Across a longer gap the limits are too wide to make one stretch of two.
_LONGEST_STEP = HOUR
# Bounds the work where nearly every record is wrong.
_STRETCHES_COMPARED = 64
_SERIES_COLUMNS = ("slot", "message", "epoch", "healthy", "copies", "repaired", *CLOCK_WORDS)


def against_neighbours(ephemerides: Table) -> Iterator[Finding]:
    """Unhealthy records prove nothing about healthy ones, and are themselves caught only between two that agree."""
    healthy = ephemerides["healthy"] != 0
    doubted = np.zeros(len(ephemerides), np.bool_)
    for finding in _findings(ephemerides, healthy, healthy, lambda row: row):
        yield finding
        if isinstance(finding, Doubt):
            doubted[finding.row.index] = True
    if not healthy.all():
        with_unhealthy = np.bincount(ephemerides["slot"][~healthy], minlength=64)[ephemerides["slot"]] > 0
        yield from _findings(ephemerides, with_unhealthy & ~doubted, ~healthy, lambda row: row, only_enclosed=True)


def clocks_against_neighbours(clocks: Table, ephemerides: Table) -> Iterator[Finding]:
    """Clocks and ephemerides are each other's neighbours, as far as the clock words go."""
    sides = clocks, ephemerides
    both = concatenate([side.converted(CLOCK, _SERIES_COLUMNS) for side in sides])
    healthy = (both["healthy"] != 0) & np.isin(both["slot"], clocks["slot"])

    def original(row: Row) -> Row:
        return Row(clocks, row.index) if row.index < len(clocks) else Row(ephemerides, row.index - len(clocks))

    for finding in _findings(both, healthy, healthy, original):
        if isinstance(finding, Confirmed):
            yield Confirmed(clocks, finding.rows[finding.rows < len(clocks)], finding.by)
        else:
            yield finding


def _findings(
    records: Table, witnesses: Bools, judged: Bools, original: Callable[[Row], Row], only_enclosed: bool = False
) -> Iterator[Finding]:
    rows = np.flatnonzero(witnesses)
    series = records["slot"][rows].astype(np.int64) * 4 + records["message"][rows]
    order = np.lexsort((records["epoch"][rows], series))
    rows, series = rows[order], series[order]
    pairs = np.flatnonzero(series[1:] == series[:-1])
    gaps = gaps_between(records, rows[pairs], rows[pairs + 1])
    share = gaps.share
    troubled = np.isin(series, series[pairs[share > 1]])
    # A record with a rival for its t_b is a stretch by itself.
    has_rival = np.zeros(len(rows), np.bool_)
    has_rival[pairs[gaps.time == 0]] = has_rival[pairs[gaps.time == 0] + 1] = True
    agree = (share <= 1) & (gaps.time > 0)
    close = agree & (gaps.time <= _LONGEST_STEP) & ~has_rival[pairs] & ~has_rival[pairs + 1]
    confirmed = [pairs[close | (agree & ~troubled[pairs])] + side for side in (0, 1)]
    begins = np.ones(len(rows), np.bool_)
    begins[pairs[close] + 1] = False
    for links in _links(records, rows, series, np.flatnonzero(begins), troubled) if troubled.any() else ():
        chains = Chains(links)
        confirmed += [np.arange(stretch.first, stretch.last + 1) for stretch in set(chains.agreeing())]
        for fault in (fault for fault in chains.faults if not only_enclosed or (fault.before and fault.after)):
            wrong = rows[fault.stretch.first : fault.stretch.last + 1]
            yield from (Doubt(original(row), _reason(fault, row)) for row in records.rows(wrong[judged[wrong]]))
        for earlier, later, step, witnessed in () if only_enclosed else chains.steps():
            yield Remark(tuple(map(original, records.rows(rows[[later.first, earlier.last]]))), *_step(step, witnessed))
    sure = rows[np.concatenate(confirmed)]
    yield Confirmed(records, sure[judged[sure]], WitnessCode.NEIGHBOURS)


def _links(records: Table, rows: Ints, series: Ints, begins: Ints, troubled: Bools) -> list[Links]:
    """For each series in which some records disagree, its stretches and how they lie to each other."""
    epochs, copies = records["epoch"][rows], np.add.reduceat(clean_copies(records)[rows], begins)
    firsts, lasts, copies = (
        column[troubled[begins]] for column in (begins, np.append(begins[1:], len(rows)) - 1, copies)
    )
    stretches = list(
        map(Stretch, *(column.tolist() for column in (epochs[firsts], epochs[lasts], firsts, lasts, copies)))
    )
    later = np.arange(len(stretches)).repeat(_STRETCHES_COMPARED)
    earlier = later - np.tile(np.arange(1, _STRETCHES_COMPARED + 1), len(stretches))
    later, earlier = later[earlier >= 0], earlier[earlier >= 0]
    near = (series[firsts[earlier]] == series[firsts[later]]) & (epochs[firsts[later]] - epochs[lasts[earlier]] < REACH)
    later, earlier = later[near], earlier[near]
    gaps = gaps_between(records, rows[lasts[earlier]], rows[firsts[later]])
    by_series: dict[int, Links] = {}
    links = [
        by_series.setdefault(key, {}).setdefault(s, {})
        for key, s in zip(series[firsts].tolist(), stretches, strict=True)
    ]
    for one, other, agree, *gap in zip(
        earlier.tolist(), later.tolist(), (gaps.share <= 1).tolist(), *gaps, strict=True
    ):
        links[other][stretches[one]] = Gaps(*gap), agree
    return list(by_series.values())


def _reason(fault: Fault, row: Row) -> str:
    gaps = fault.before or fault.after
    assert gaps is not None
    sides = " and ".join(side for side, gap in (("before", fault.before), ("after", fault.after)) if gap and gap.time)
    owner = whose_state(row) if gaps.orbit > ANOTHER_SATELLITE else None
    where = f"its {'orbit' if gaps.orbit_share > 1 else 'clock'} {sides or 'in the record that its neighbours confirm'}"
    return f"{gaps} from {where}" + (f"; this is the state of {owner}" if owner else "")


def _step(gaps: Gaps, witnessed: bool) -> tuple[EventKind, str]:
    what = "orbit" if gaps.orbit_share > 1 else "clock"
    if not witnessed:
        return "disagreement", f"its {what} is {gaps} from that of the record before, and nothing tells which is right"
    if gaps.orbit > ANOTHER_SATELLITE:
        return "new satellite", f"another satellite takes the slot, {gaps} away"
    if what == "orbit":
        return "orbit step", f"its orbit steps by {gaps}, and stays there"
    sign = "+" if gaps.clock > 0 else "-"
    return "clock step", f"its clock steps by {sign}{gaps}, and stays there"
