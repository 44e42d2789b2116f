"""A series is the records of one satellite and message in order of time. Most rules compare each with the next.

A track is the records of a series that follow each other on the orbit of one satellite, give or take 3,000 km.
"""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from glonav.integrity.agreement import ANOTHER_SATELLITE, Gaps, gaps_between, leads_there
from glonav.integrity.findings import Doubt, Finding
from glonav.records.table import Table, View
from glonav.time.calendar import DAY
from glonav.types import Bools, Ints

# A track ends at a longer gap than this.
LONGEST_GAP_IN_A_TRACK = 2 * DAY


class Series:
    """The series of all satellites and messages, one after another. `Series.of` makes them from a table.

    `records` has the rows. For each, `has_next` says whether its series goes on, and `to_next` gives the gaps to the
    next record, or NaN.
    """

    def __init__(self, records: View, known_gaps: Gaps | None = None) -> None:
        self.records = records
        slots = records["slot"]
        messages = records["message"]
        self.has_next = np.zeros(len(records), np.bool_)
        self.has_next[:-1] = (slots[1:] == slots[:-1]) & (messages[1:] == messages[:-1])

        columns = np.full((len(Gaps._fields), len(records)), np.nan)
        if known_gaps is not None:
            columns[:] = known_gaps
        self.to_next = Gaps(*columns)
        unknown = np.flatnonzero(self.has_next & np.isnan(self.to_next.time))
        columns[:, unknown] = gaps_between(records.view(unknown), records.view(unknown + 1))

    @classmethod
    def of(cls, records: Table) -> "Series":
        """Return the series of a table of ephemerides or clocks."""
        order = np.lexsort((records["epoch"], records["message"], records["slot"]))
        return cls(records.view(order))

    def only(self, is_kept: Bools) -> "Series":
        """Return the series of some of the records. Gaps are worked out anew only where a record was left out."""
        if is_kept.all():
            return self
        keeps_its_next = np.append(is_kept[1:], False)
        known_gaps = np.where(keeps_its_next, self.to_next, np.nan)
        return Series(self.records.view(is_kept), Gaps(*known_gaps[:, is_kept]))

    def without_doubted(self, findings: Iterable[Finding]) -> "Series":
        """Return the series without the records that these findings doubt."""
        doubted = []
        for finding in findings:
            if isinstance(finding, Doubt):
                doubted.append(finding.row.index_in_whole)
        return self.only(~np.isin(self.records.index, doubted))

    @cached_property
    def healthy(self) -> "Series":
        """The series of the healthy records alone."""
        return self.only(self.records["healthy"])

    @cached_property
    def number(self) -> Ints:
        """For each record, the number of its series."""
        return runs_numbered(self.has_next)

    @cached_property
    def agrees_with_next(self) -> Bools:
        """Which records agree with the next one, which is of a later t_b."""
        return self.to_next.agree & (self.to_next.time > 0)

    @cached_property
    def agrees_with_a_neighbour(self) -> Bools:
        """Which records agree with one of the t_b before or after, themselves or through another of their own t_b."""
        directly = self.agrees_with_next | of_row_before(self.agrees_with_next)
        is_like_next = self.to_next.agree & (self.to_next.time == 0)
        alike = runs_numbered(is_like_next)
        return np.bincount(alike, weights=directly)[alike] > 0

    @cached_property
    def disagrees_with_next(self) -> Bools:
        """Which records disagree with the next one."""
        return self.to_next.disagree

    @cached_property
    def track(self) -> Ints:
        """For each ephemeris, the number of its track."""
        goes_on = self.to_next.orbit < ANOTHER_SATELLITE
        is_out_of_reach = np.isnan(self.to_next.orbit)
        across_a_gap = np.flatnonzero(is_out_of_reach & (self.to_next.time <= LONGEST_GAP_IN_A_TRACK))
        goes_on[across_a_gap] = leads_there(self.records.view(across_a_gap), self.records.view(across_a_gap + 1))
        return runs_numbered(goes_on)

    def jumps(self, longest_gap: float) -> Ints:
        """Return the ephemerides whose next one is of another track, although it follows within so many seconds."""
        is_followed = np.flatnonzero(self.to_next.time <= longest_gap)
        changes_track: Bools = self.track[is_followed] != self.track[is_followed + 1]
        return is_followed[changes_track]

    def rows_of_track(self, row: int) -> Ints:
        """Return all rows of the track that has this row."""
        return rows_of_run(self.track, row)


def of_row_before(flags: Bools) -> Bools:
    """Return for each row the flag of the row before it. That of the first row is false."""
    return np.append(False, flags)[:-1]


def runs_numbered(goes_on: Bools) -> Ints:
    """Number the runs of rows from 0, given for each row whether its run goes on with the next."""
    numbers = np.zeros(len(goes_on), np.int64)
    numbers[1:] = np.cumsum(~goes_on[:-1])
    return numbers


def rows_of_run(run_numbers: Ints, row: int) -> Ints:
    """Return all rows that have the same number from `runs_numbered` as this row."""
    first = run_numbers.searchsorted(run_numbers[row], "left")
    stop = run_numbers.searchsorted(run_numbers[row], "right")
    return np.arange(first, stop)
