"""A satellite's orbit and clock run on from one t_b to the next. A record that breaks with its neighbours is wrong."""

from collections.abc import Iterator

import numpy as np

from glonav.integrity.causes import reasons_against
from glonav.integrity.faults import Fault, faults_among
from glonav.integrity.findings import Confirmed, Doubt, Finding, Remark
from glonav.integrity.series import Series
from glonav.integrity.steps import lasting_steps
from glonav.integrity.stretches import troubled_stretches
from glonav.records.codes import WitnessCode
from glonav.records.kinds import CLOCK
from glonav.records.table import Row, Table, concatenate
from glonav.records.words import CLOCK_WORDS

_CLOCK_COLUMNS = ("slot", "message", "epoch", "healthy", "copies", "repaired", *CLOCK_WORDS)


def against_neighbours(series: Series) -> Iterator[Doubt]:
    """Doubt what lies between two records that agree and disagrees with both, and a lone record against a chain.

    Unhealthy records prove nothing about healthy ones, and are themselves doubted only between two that agree.
    """
    healthy = series.healthy
    doubts = list(_doubts(healthy, _faults(healthy)))
    yield from doubts
    if healthy is series:
        return

    rest = series.without_doubted(doubts)
    rest = rest.only(np.isin(rest.number, rest.number[~rest.records["healthy"]]))
    enclosed = [fault for fault in _faults(rest) if fault.before and fault.after]
    for doubt in _doubts(rest, enclosed):
        if not doubt.row.healthy:
            yield doubt


def by_neighbours(series: Series) -> Iterator[Confirmed]:
    """Confirm each record that agrees with the one before or after it. Only a healthy one confirms a healthy one."""
    healthy = series.healthy
    yield Confirmed(healthy.records, np.flatnonzero(healthy.agrees_with_a_neighbour), WitnessCode.NEIGHBOURS)
    is_unhealthy = ~series.records["healthy"]
    yield Confirmed(
        series.records, np.flatnonzero(series.agrees_with_a_neighbour & is_unhealthy), WitnessCode.NEIGHBOURS
    )


def clocks_against_neighbours(clocks: Table, ephemerides: Table) -> Iterator[Finding]:
    """Apply the rules of neighbours to healthy clocks. For that, an ephemeris counts as a clock."""
    both = concatenate([clocks.converted(CLOCK, _CLOCK_COLUMNS), ephemerides.converted(CLOCK, _CLOCK_COLUMNS)])
    series = Series.of(both.view(both["healthy"] & np.isin(both["slot"], clocks["slot"])))

    def original(row: Row) -> Row:
        if row.index_in_whole < len(clocks):
            return Row(clocks, row.index_in_whole)
        return Row(ephemerides, row.index_in_whole - len(clocks))

    doubts = list(against_neighbours(series))
    for doubt in doubts:
        yield Doubt(original(doubt.row), doubt.reason)
    series = series.without_doubted(doubts)
    for remark in lasting_steps(series):
        yield Remark(tuple(map(original, remark.rows)), remark.kind, remark.text)
    confirmed = series.records.index[series.agrees_with_a_neighbour]
    yield Confirmed(clocks, confirmed[confirmed < len(clocks)], WitnessCode.NEIGHBOURS)


def _faults(series: Series) -> list[Fault]:
    faults = []
    for stretches in troubled_stretches(series):
        faults += faults_among(stretches)
    return faults


def _doubts(series: Series, faults: list[Fault]) -> Iterator[Doubt]:
    """Doubt all records of each fault. The reason comes from the pair of records where it meets a standing stretch."""
    if not faults:
        return
    records = series.records
    wrong_rows, right_rows = np.array([_where_they_meet(fault) for fault in faults]).T
    names = [_name_of_the_standing(fault) for fault in faults]
    reasons = reasons_against(records.view(wrong_rows), records.view(right_rows), names, records)
    for fault, reason in zip(faults, reasons, strict=True):
        for row in records.rows(range(fault.stretch.first, fault.stretch.last + 1)):
            yield Doubt(row, reason)


def _where_they_meet(fault: Fault) -> tuple[int, int]:
    """Return a row of the wrong stretch, and the row of a standing one that disagrees with it."""
    if fault.before:
        return fault.stretch.first, fault.before.last
    assert fault.after is not None  # a fault disagrees with one side at least
    return fault.stretch.last, fault.after.first


def _name_of_the_standing(fault: Fault) -> str:
    sides = []
    if fault.before and fault.before.end < fault.stretch.start:
        sides.append("before")
    if fault.after and fault.after.start > fault.stretch.end:
        sides.append("after")
    if not sides:
        return "the record that its neighbours confirm"
    return f"its records {' and '.join(sides)}"
