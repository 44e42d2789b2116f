"""A step is where a healthy record disagrees with the next, and both have stood against their neighbours."""

from collections.abc import Iterator

import numpy as np

from glonav.framing.summary import EventKind
from glonav.integrity.agreement import Gaps
from glonav.integrity.causes import reasons_against
from glonav.integrity.findings import Doubt, Finding, Remark, length_text
from glonav.integrity.series import Series, rows_of_run, runs_numbered
from glonav.integrity.sides import outside_votes, won_by_length
from glonav.orbit.elements import NODE_RATE, elements_of, within_half_a_turn
from glonav.records.table import Row, Table
from glonav.types import Bools, Floats, Ints

# No manoeuvre of a GLONASS satellite changes its velocity by more.
_LARGEST_MANOEUVRE = 10.0  # m/s
_ORBITAL_SPEED = 3950.0  # m/s
# A change of velocity dv moves a satellite by up to this many times dv t.
_DRIFT_FACTOR = 3
# The clocks of two satellites are tens of microseconds apart, so within this a clock has run on.
_SAME_CLOCK = 1e-6  # s


def impossible_step(series: Series, almanacs: Table) -> Iterator[Finding]:
    """Doubt one side of a step that no manoeuvre can make, if the clock runs on and so shows the same satellite.

    The almanac, another message or another day says which side. Without them the shorter one is wrong.
    """
    healthy = series.healthy
    while healthy.disagrees_with_next.any():
        findings = list(_against_impossible_steps(healthy, almanacs))
        yield from findings
        rest = healthy.without_doubted(findings)
        if rest is healthy:
            return
        healthy = rest  # the records on the two sides of the wrong ones now meet


def lasting_steps(series: Series) -> Iterator[Remark]:
    """Remark on each step that is left. It is a lasting change if both its records have a neighbour that agrees."""
    healthy = series.healthy
    steps = np.flatnonzero(healthy.disagrees_with_next & (healthy.to_next.time > 0))
    if not steps.size:
        return
    is_no_manoeuvre = _beyond_any_manoeuvre(healthy)
    for row in steps.tolist():
        gap = healthy.to_next.at(row)
        if healthy.agrees_with_a_neighbour[row] and healthy.agrees_with_a_neighbour[row + 1]:
            kind, text = _lasting_change(gap, is_no_manoeuvre[row])
        else:
            what, size = gap.worst()
            kind = "disagreement"
            text = f"its {what} is {size} from that of the record before, and nothing tells which is right"
        yield Remark((Row(healthy.records, row + 1), Row(healthy.records, row)), kind, text)


def _lasting_change(gap: Gaps, is_no_manoeuvre: bool) -> tuple[EventKind, str]:
    what, size = gap.worst()
    if is_no_manoeuvre:
        return "new satellite", f"another satellite takes the slot, {size} away"
    if what == "orbit":
        return "orbit step", f"its orbit steps by {size}, and stays there"
    sign = "+" if gap.clock > 0 else "-"
    return "clock step", f"its clock steps by {sign}{size}, and stays there"


def _beyond_any_manoeuvre(series: Series) -> Bools:
    """Tell for each record whether the next is further away, or its plane further tilted, than a manoeuvre allows."""
    is_beyond = np.zeros(len(series.records), np.bool_)
    steps = np.flatnonzero(series.to_next.orbit_over_limit > 1)
    if steps.size:
        gaps = series.to_next.at(steps)
        longest_drift = _DRIFT_FACTOR * _LARGEST_MANOEUVRE * gaps.time
        tilts = _tilts(series.records.view(steps), series.records.view(steps + 1))
        is_beyond[steps] = (gaps.orbit > longest_drift) | (tilts > _LARGEST_MANOEUVRE / _ORBITAL_SPEED)
    return is_beyond


def _tilts(earlier: Table, later: Table) -> Floats:
    """Return the angle between the planes of pairs of orbits, in radians. Unlike their distance, it does not grow."""
    before = elements_of(earlier)
    after = elements_of(later)
    expected_node = before.node - NODE_RATE * (later["epoch"] - earlier["epoch"])
    by_node = within_half_a_turn(after.node - expected_node) * np.sin(np.radians(before.inclination))
    by_inclination = after.inclination - before.inclination
    return np.radians(np.hypot(by_node, by_inclination))


def _against_impossible_steps(series: Series, almanacs: Table) -> Iterator[Finding]:
    records = series.records
    is_no_manoeuvre = _beyond_any_manoeuvre(series)
    steps = np.flatnonzero(is_no_manoeuvre & (np.abs(series.to_next.clock) < _SAME_CLOCK))
    if not steps.size:
        return
    # A side goes on through the steps that are possible.
    is_in_reach = ~np.isnan(series.to_next.orbit)
    side_numbers = runs_numbered(is_in_reach & ~is_no_manoeuvre)

    before = records.view(steps)
    after = records.view(steps + 1)
    votes_for_before = outside_votes(before, records, almanacs) - outside_votes(after, records, almanacs)
    why = "and no manoeuvre could make that step"
    against_before = reasons_against(before, after, [f"its records after, {why}"] * len(steps), records)
    against_after = reasons_against(after, before, [f"its records before, {why}"] * len(steps), records)

    for pair, row in enumerate(steps.tolist()):
        earlier = rows_of_run(side_numbers, row)
        later = rows_of_run(side_numbers, row + 1)
        conflict = f"its orbit steps by {length_text(series.to_next.orbit[row])}, which no manoeuvre could do"
        if votes_for_before[pair] > 0:
            yield from _doubts(records, later, against_after[pair])
        elif votes_for_before[pair] < 0:
            yield from _doubts(records, earlier, against_before[pair])
        elif len(earlier) > len(later):
            yield from _doubts(records, later, against_after[pair])
            yield from won_by_length(records, earlier, later, row, conflict)
        elif len(later) > len(earlier):
            yield from _doubts(records, earlier, against_before[pair])
            yield from won_by_length(records, later, earlier, row + 1, conflict)
        elif len(earlier) > 1:  # two lone records are left to `lasting_steps`
            yield from _doubts(records, np.append(earlier, later), f"{conflict}, and nothing tells which side is right")


def _doubts(records: Table, side: Ints, reason: str) -> Iterator[Doubt]:
    for row in records.rows(side):
        yield Doubt(row, reason)
