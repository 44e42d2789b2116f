"""Runs the rules, and enters what they find in the columns `suspect` and `confirmed_by`."""

import numpy as np

from glonav.framing.summary import Event
from glonav.integrity.findings import Confirmed, Doubt, Finding, Remark, Unconfirmed
from glonav.integrity.leap_seconds import LeapSeconds
from glonav.integrity.rules import RULES, Rule, leap_second_rules
from glonav.integrity.series import Series
from glonav.records.columns import Kind
from glonav.records.kinds import EPHEMERIS
from glonav.records.selection import is_suspect, trusted
from glonav.records.table import Row, Table, Tables, View
from glonav.types import Ints


def judge(tables: Tables) -> tuple[LeapSeconds, list[Event]]:
    """Fill in the verdict of each record. Return what was learnt of leap seconds, and the events in order of time."""
    leaps = LeapSeconds()
    judging = _Judging(tables)
    for rule in (*RULES, *leap_second_rules(leaps)):
        judging.apply(rule)
    judging.clear_witnesses_that_do_not_count()
    return leaps, judging.events()


class _Judging:
    """The state between two rules: which records are still trusted, and what has been said about them."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._trusted = Tables({kind: trusted(table) for kind, table in tables.items()})
        self._series: Series | None = None
        self._remarks: list[Remark] = []
        self._unconfirmed: list[Unconfirmed] = []

    def apply(self, rule: Rule) -> None:
        """Show a rule the trusted records of each of its kinds, and enter what it finds."""
        for kind in rule.kinds:
            if not self._trusted.get(kind):
                continue
            records = self._trusted_series() if rule.in_series else self._trusted[kind]
            others = [self._trusted[other] for other in rule.beside]
            self._enter(list(rule.find(records, *others)))

    def clear_witnesses_that_do_not_count(self) -> None:
        """Leave `confirmed_by` empty for each suspect record, and for each that a rule has called unconfirmed."""
        for kind, table in self._tables.items():
            is_cleared = is_suspect(table)
            for finding in self._unconfirmed:
                if finding.table.kind is kind:
                    is_cleared[_in_whole(finding.table, finding.rows)] = True
            if is_cleared.any():
                table["confirmed_by"] = np.where(is_cleared, 0, table["confirmed_by"])

    def events(self) -> list[Event]:
        """Return the remarks on records that are still trusted. Of two that say the same, the first counts."""
        events: dict[tuple[object, ...], Event] = {}
        for remark in self._remarks:
            if not any(map(self._is_suspect, remark.rows)):
                event = remark.event()
                events.setdefault((event.epoch, event.sat or "", event.message, event.kind), event)
        return [events[key] for key in sorted(events)]

    def _trusted_series(self) -> Series:
        """Return the trusted ephemerides in series. Their gaps are costly, so they are kept from rule to rule."""
        if self._series is None:
            self._series = Series.of(self._trusted[EPHEMERIS])
        elif len(self._series.records) > len(self._trusted[EPHEMERIS]):
            is_doubted = is_suspect(self._tables[EPHEMERIS])
            self._series = self._series.only(~is_doubted[self._series.records.index])
        return self._series

    def _enter(self, findings: list[Finding]) -> None:
        reasons: dict[Kind, dict[int, str]] = {}
        for finding in findings:
            if isinstance(finding, Doubt):
                of_its_kind = reasons.setdefault(finding.row.table.kind, {})
                of_its_kind.setdefault(finding.row.index_in_whole, finding.reason)
            elif isinstance(finding, Confirmed):
                self._confirm(finding)
            elif isinstance(finding, Unconfirmed):
                self._unconfirmed.append(finding)
            else:
                self._remarks.append(finding)
        for kind, reason_by_row in reasons.items():
            column = self._tables[kind]["suspect"].copy()
            column[list(reason_by_row)] = list(reason_by_row.values())
            self._tables[kind]["suspect"] = column
            self._trusted[kind] = trusted(self._tables[kind])

    def _confirm(self, finding: Confirmed) -> None:
        if not finding.rows.size:
            return
        table = self._tables[finding.table.kind]
        column = table["confirmed_by"].copy()
        column[_in_whole(finding.table, finding.rows)] |= int(finding.by)
        table["confirmed_by"] = column
        self._trusted[table.kind] = trusted(table)  # a view keeps the columns that it has read

    def _is_suspect(self, row: Row) -> bool:
        return bool(self._tables[row.table.kind]["suspect"][row.index_in_whole])


def _in_whole(table: Table, rows: Ints) -> Ints:
    assert isinstance(table, View)  # rules are shown views, and their own are views of those
    return table.index[rows]
