"""Leap seconds that the broadcast knows of and the table does not. One string alone never changes the table."""

from collections.abc import Iterator

import numpy as np

from glonav.integrity.doubt import Doubt, rows_where
from glonav.records.codes import OriginCode
from glonav.records.selection import clean_copies
from glonav.records.table import Table, values_in
from glonav.records.words import flagged
from glonav.time.calendar import DAY, quarter_bounds, to_datetime
from glonav.time.leaps import TAI_MINUS_GPS, leap_table
from glonav.types import Bools

_LARGEST_STEP = 3


class LeapSeconds:
    """Its two rules add what they believe to `table`, and say in `notes` what they did."""

    def __init__(self) -> None:
        self.table = leap_table()
        self.notes: list[str] = []

    def announced(self, notices: Table) -> Iterator[Doubt]:
        for epoch in values_in(notices["epoch"].astype(np.int64)):
            quarter = notices.view(notices["epoch"] == epoch)
            for step in 1, -1:
                if (backers := quarter["step"] == step).any() and self.table.steps.get(epoch) != step:
                    since = np.nan_to_num(quarter["sent"][backers]).min()
                    others = ~backers & (np.nan_to_num(quarter["last_sent"]) >= since)
                    what = f"a leap second of {step:+} s before {to_datetime(epoch):%Y-%m-%d}"
                    if epoch not in self.table.steps and _believed(quarter, backers, others):
                        self._apply(epoch, step, f"announce {what}", "")
                    else:
                        yield from self._disbelieve(quarter, backers, what)

    def implied(self, pages: Table) -> Iterator[Doubt]:
        """By the broadcast UTC - TAI."""
        pages = pages.view(~np.isnan(pages["utc_tai"]))
        quarters = np.array([quarter_bounds(epoch)[0] for epoch in pages["epoch"].tolist()])
        for quarter in (pages.view(quarters == start) for start in values_in(quarters)):
            epochs = quarter["epoch"].astype(np.int64)
            # A page is sent up to a few days after its own day, and so perhaps after a leap.
            then, later = (
                -quarter["utc_tai"] - TAI_MINUS_GPS - (self.table.to_count(t) - t) for t in (epochs, epochs + 3 * DAY)
            )
            surplus = np.where(np.abs(later) < np.abs(then), later, then).astype(np.int64)
            for step in dict.fromkeys(surplus[surplus != 0].tolist()):
                backers = surplus == step
                start = quarter_bounds(epochs[backers].item(0) + DAY // 2)[0]
                what = f"UTC - TAI = {quarter['utc_tai'][backers][0]:.0f} s"
                if (
                    abs(step) <= _LARGEST_STEP
                    and start not in self.table.steps
                    and _believed(quarter, backers, ~backers)
                ):
                    self._apply(start, step, f"broadcast {what}", f" from {to_datetime(start):%Y-%m-%d}")
                    break
                yield from self._disbelieve(quarter, backers, what)

    def _apply(self, epoch: int, step: int, what: str, when: str) -> None:
        self.notes.append(f"the satellites {what}, which the leap-second table lacks; it is applied{when}")
        self.table = self.table.with_steps({epoch: step})

    def _disbelieve(self, records: Table, backers: Bools, what: str) -> Iterator[Doubt]:
        reason = "neither the leap-second table nor enough other strings confirm it"
        self.notes.append(f"{what} was heard, but {reason}; it is not applied")
        return (Doubt(row, reason) for row in rows_where(records, backers))


def _believed(records: Table, backers: Bools, others: Bools) -> bool:
    """Flagged strings vote only where there are no others."""
    sound = ~flagged(records)
    votes = clean_copies(records) * (sound | ~(sound & (backers | others)).any())
    # A receiver repeats a notice for weeks after the leap second, so its word counts only beyond the table's end.
    votes = votes * ((records["origin"] != OriginCode.RECEIVER) | ~backers | (records["epoch"] >= leap_table().expires))
    return bool(votes[backers].sum() > max(votes[others].sum(), 1))
