"""Two sides of a series that cannot both be right, and what decides between them. A side is some rows of the series."""

from collections.abc import Iterator

import numpy as np

from glonav.integrity.almanac import almanac_votes
from glonav.integrity.findings import Finding, Remark, Unconfirmed
from glonav.integrity.other_message import other_message_votes
from glonav.records.table import Row, Table
from glonav.time.calendar import DAY
from glonav.types import Ints


def outside_votes(asked: Table, ephemerides: Table, almanacs: Table) -> Ints:
    """For each orbit of `asked`, return how many of the almanac and another message are for it, less those against."""
    return almanac_votes(asked, almanacs) + other_message_votes(asked, ephemerides)


def won_by_length(records: Table, winner: Ints, loser: Ints, row: int, conflict: str) -> Iterator[Finding]:
    """Warn, at a row of the winner, that only its length has decided, and keep all witnesses from confirming it.

    That is not needed against a lone record, or where the winner goes on for another day.
    `conflict` says how the two sides differ, such as "its orbit steps by 210 km".
    """
    if len(loser) == 1 or duration_of(records, winner) > duration_of(records, loser) + DAY:
        return
    yield Unconfirmed(records, winner)
    text = f"{conflict}; {len(winner)} records are trusted against {len(loser)}, only because they are more"
    yield Remark((Row(records, row),), "disagreement", text)


def duration_of(records: Table, side: Ints) -> float:
    """Return the seconds from the first t_b of a side to its last."""
    return float(np.ptp(records["epoch"][side]))
