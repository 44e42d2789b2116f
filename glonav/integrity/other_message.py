"""FDMA, L1OC and L3OC give one orbit to a few metres, and one clock to tens of nanoseconds."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from glonav.integrity.agreement import gaps_between
from glonav.integrity.doubt import Confirmed, Doubt, Finding, Remark
from glonav.records.codes import MessageCode, WitnessCode
from glonav.records.groups import nearest
from glonav.records.kinds import CLOCK, EPHEMERIS
from glonav.records.table import Row, Table, values_in
from glonav.time.calendar import HOUR


def against_other_message(records: Table, others: Table) -> Iterator[Finding]:
    """Of two that disagree, the one that its own neighbours do not confirm is wrong."""
    messages = sorted({*values_in(records["message"]), *values_in(others["message"])})
    for message, other in permutations(messages, 2):
        mine, theirs = records.view(records["message"] == message), others.view(others["message"] == other)
        twins = nearest(mine, theirs, HOUR)
        rows = np.flatnonzero(twins >= 0)
        gaps = gaps_between(mine, rows, twins[rows], theirs)
        if others.kind is EPHEMERIS or records.kind is CLOCK:  # a clock cannot confirm an orbit
            yield Confirmed(mine, rows[gaps.share <= 1], WitnessCode.ANOTHER_MESSAGE)
        told = set()
        for at in np.flatnonzero(gaps.share > 1).tolist():
            row, twin, gap = Row(mine, rows[at]), Row(theirs, twins[rows[at]]), gaps.at(at)
            what = "orbit" if gap.orbit_share > 1 else "clock"
            size = f"its {what} is {gap} from that of the {MessageCode(other).text} message"
            if twin.healthy == 0 or (_is_confirmed(row) and not _is_confirmed(twin)):
                continue
            if _is_confirmed(twin) and not _is_confirmed(row):
                yield Doubt(row, size)
            elif row.healthy != 0 and message > other and row.slot not in told:
                told.add(row.slot)
                yield Remark((row, twin), "disagreement", f"{size}, and nothing tells which is right")


def _is_confirmed(row: Row) -> bool:
    return bool(row.confirmed_by & WitnessCode.NEIGHBOURS)
