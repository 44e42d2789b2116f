"""Time words, almanacs and the Earth's rotation change within a day, but not there and back, and not by much."""

from collections.abc import Iterator

import numpy as np

from glonav.integrity.doubt import RIVALS_HEARD, Doubt, is_clean, is_flagged, outvoted, rivals, weight
from glonav.records.codes import OriginCode
from glonav.records.hearing import NO_PLACE, SEVERAL_SENDERS
from glonav.records.kinds import ALMANAC, TIME
from glonav.records.table import Row, Table
from glonav.time.calendar import moscow_day

# tau_c and tau_gps change by a few nanoseconds at an upload.
_PLAUSIBLE_STEP = 20e-9
_IMPOSSIBLE_STEP = 1e-6


def brief_change(records: Table) -> Iterator[Doubt]:
    for same_day in rivals(records, moscow_day(records["epoch"]) if records.kind is ALMANAC else records["epoch"]):
        strong = sorted(same_day, key=weight, reverse=True)[:RIVALS_HEARD]
        yield from (
            outvoted(row, rival) for row in same_day for rival in strong if rival is not row and _beats(rival, row)
        )


def _beats(rival: Row, row: Row) -> bool:
    if (is_flagged(rival) and not is_flagged(row)) or rival.origin == OriginCode.RECEIVER != row.origin:
        return False
    if is_clean(rival) and not is_clean(row):
        return True
    if row.table.kind is ALMANAC and (
        row.sender == SEVERAL_SENDERS or rival.sender not in (row.sender, SEVERAL_SENDERS)
    ):
        return False
    if row.origin == OriginCode.RECEIVER and not row.slot:  # it passes on each sender's words in turn
        return False
    enclosed = bool(rival.first < row.first and NO_PLACE < row.last < rival.last)
    if row.table.kind is not TIME:
        return enclosed and (row.copies == 1 or 10 * row.copies < rival.copies)
    gap = np.nanmax([0, abs(row.tau_c - rival.tau_c), abs(row.tau_gps - rival.tau_gps)])
    if gap > _IMPOSSIBLE_STEP:
        return weight(rival) >= weight(row)
    if gap > _PLAUSIBLE_STEP and row.slot and weight(rival)[1] >= 3 * weight(row)[1]:
        return True
    return bool(gap > 0 and enclosed and row.slot and row.copies == 1)
