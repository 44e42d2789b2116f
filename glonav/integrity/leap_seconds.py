"""Leap seconds that the broadcast knows of and the table does not. One string alone never changes the table."""

from collections.abc import Iterator

import numpy as np

from glonav.integrity.findings import Doubt, rows_where
from glonav.records.codes import OriginCode
from glonav.records.selection import clean_copies
from glonav.records.table import Table, values_in
from glonav.records.words import flagged
from glonav.time.calendar import DAY, quarter_bounds, to_datetime
from glonav.time.leaps import TAI_MINUS_GPS, leap_table
from glonav.types import Bools, Ints

# A table is not believed to lack more leap seconds than this.
_MOST_MISSING = 3
# A page of the Earth's rotation is sent up to this long after its own day, and so perhaps after a leap second.
_LATEST_SENDING = 3 * DAY
_NOT_CONFIRMED = "neither the leap-second table nor enough other strings confirm it"


class LeapSeconds:
    """Its two rules add what they believe to `table`, and say in `notes` what they did."""

    def __init__(self) -> None:
        self.table = leap_table()
        self.notes: list[str] = []

    def announced(self, notices: Table) -> Iterator[Doubt]:
        """Apply a leap second that enough notices announce and the table lacks, or else doubt those notices."""
        for epoch in values_in(notices["epoch"].astype(np.int64)):
            quarter = notices.view(notices["epoch"] == epoch)
            for step in (1, -1):
                backers = quarter["step"] == step
                if not backers.any() or self.table.steps.get(epoch) == step:
                    continue
                # A denial from before the first notice is only older news.
                first_notice = np.nan_to_num(quarter["sent"][backers]).min()
                opponents = ~backers & (np.nan_to_num(quarter["last_sent"]) >= first_notice)
                claim = f"a leap second of {step:+} s before {to_datetime(epoch):%Y-%m-%d}"
                if epoch not in self.table.steps and _wins_the_vote(quarter, backers, opponents):
                    self._apply(epoch, step, f"the satellites announce {claim}", "")
                else:
                    yield from self._refuse(quarter, backers, claim)

    def implied(self, pages: Table) -> Iterator[Doubt]:
        """Apply a UTC - TAI that enough pages of the Earth's rotation give against the table, or else doubt them."""
        pages = pages.view(~np.isnan(pages["utc_tai"]))
        quarter_starts = np.array([quarter_bounds(epoch)[0] for epoch in pages["epoch"].tolist()])
        for quarter_start in values_in(quarter_starts):
            yield from self._implied_in_one_quarter(pages.view(quarter_starts == quarter_start))

    def _implied_in_one_quarter(self, pages: Table) -> Iterator[Doubt]:
        missing = self._missing_leap_seconds(pages)
        for step in values_in(missing[missing != 0]):
            backers = missing == step
            # The epoch of a page is 3 h before its UTC day, so the middle of its day tells the quarter.
            start, _ = quarter_bounds(int(pages["epoch"][backers].min()) + DAY // 2)
            claim = f"UTC - TAI = {pages['utc_tai'][backers][0]:.0f} s"
            is_possible = abs(step) <= _MOST_MISSING and start not in self.table.steps
            if is_possible and _wins_the_vote(pages, backers, ~backers):
                self._apply(start, step, f"the satellites broadcast {claim}", f" from {to_datetime(start):%Y-%m-%d}")
            else:
                yield from self._refuse(pages, backers, claim)

    def _missing_leap_seconds(self, pages: Table) -> Ints:
        """For each page, return how many leap seconds it counts beyond the table's, on its day or when it was sent."""
        gps_utc = -pages["utc_tai"] - TAI_MINUS_GPS
        own_day = pages["epoch"].astype(np.int64)
        latest_day = own_day + _LATEST_SENDING
        on_own_day = gps_utc - (self.table.to_count(own_day) - own_day)
        on_latest_day = gps_utc - (self.table.to_count(latest_day) - latest_day)
        fewest = np.where(np.abs(on_latest_day) < np.abs(on_own_day), on_latest_day, on_own_day)
        return np.asarray(fewest, np.int64)

    def _apply(self, epoch: int, step: int, news: str, since: str) -> None:
        self.notes.append(f"{news}, which the leap-second table lacks; it is applied{since}")
        self.table = self.table.with_steps({epoch: step})

    def _refuse(self, records: Table, backers: Bools, claim: str) -> Iterator[Doubt]:
        self.notes.append(f"{claim} was heard, but {_NOT_CONFIRMED}; it is not applied")
        for row in rows_where(records, backers):
            yield Doubt(row, _NOT_CONFIRMED)


def _wins_the_vote(records: Table, backers: Bools, opponents: Bools) -> bool:
    """Tell whether a claim has two clean copies at least, and more than its opponents have."""
    votes = clean_copies(records)
    # Flagged strings vote only where there are no others.
    is_flagged = flagged(records)
    if (~is_flagged & (backers | opponents)).any():
        votes[is_flagged] = 0
    # A receiver repeats a notice for weeks after the leap second, so its word counts only beyond the table's end.
    is_within_the_table = records["epoch"] < leap_table().expires
    votes[backers & (records["origin"] == OriginCode.RECEIVER) & is_within_the_table] = 0
    return bool(votes[backers].sum() > max(votes[opponents].sum(), 1))
