"""From when each tau_c and tau_gps holds. FDMA dates them only by a day, so the times of sending must tell."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import groupby
from math import inf
from typing import NamedTuple

import numpy as np

from glonav.layouts.fdma_timing import FRAME_SECONDS
from glonav.records.codes import MessageCode
from glonav.records.table import Row, Table
from glonav.time.calendar import HALF_HOUR
from glonav.types import Bools, Floats, Ints


class Spells(NamedTuple):
    """The `rows` of a table of time words, each with the UTC label at which it `starts` to hold.

    `was_seen` is true for a start that is the moment of a change, and false for one that is only a day or half hour.
    """

    rows: Ints
    starts: Floats
    was_seen: Bools


def spells_of(times: Table) -> Spells:
    """Return a spell for each row, and one more each time that its value comes back after another.

    A row starts when it was first sent, or at its epoch if that is not known or it is of CDMA. A satellite's new value
    starts with the half hour in which it was first sent, if an old one is known to have ended before that.
    """
    starts = np.array(times["epoch"])
    was_seen = np.zeros(len(times), np.bool_)
    timed = np.flatnonzero((times["message"] == MessageCode.FDMA) & ~np.isnan(times["sent"]))
    starts[timed] = times["sent"][timed]
    in_order = timed[np.lexsort((starts[timed], times["slot"][timed]))]

    has_one_sender = times["slot"][in_order[:-1]] == times["slot"][in_order[1:]]
    old = in_order[:-1][has_one_sender]
    new = in_order[1:][has_one_sender]
    half_hours = starts - starts % HALF_HOUR
    last_sent = times["last_sent"]
    old_has_ended = last_sent[old] < half_hours[new]  # false for a stored record, which does not tell
    was_seen[new] = ~old_has_ended

    returning_rows, returns = [], []
    if (last_sent[old] > last_sent[new]).any():
        for inner, outer, next_start in _interruptions(times, in_order):
            was_seen[inner.index] = True
            comes_back = inner.last_sent + FRAME_SECONDS
            if next_start > comes_back:
                returning_rows.append(outer.index)
                returns.append(comes_back)
    starts[new] = np.where(was_seen[new], starts[new], half_hours[new])
    return Spells(
        rows=np.append(np.arange(len(times)), np.array(returning_rows, np.int64)),
        starts=np.append(starts, returns),
        was_seen=np.append(was_seen, np.ones(len(returns), np.bool_)),
    )


def _interruptions(times: Table, in_order: Ints) -> Iterator[tuple[Row, Row, float]]:
    """Give each value that was sent wholly within another of its sender, that other, and the next start after it."""
    for _, of_one_sender in groupby(times.rows(in_order), key=lambda row: row.slot):
        rows = list(of_one_sender)
        starts = [row.sent for row in rows] + [inf]
        # The values that have started and will be heard again, the newest last.
        still_sent: list[Row] = []
        for row in rows:
            still_sent = [earlier for earlier in still_sent if earlier.last_sent > row.last_sent]
            if still_sent:
                yield row, still_sent[-1], starts[bisect_right(starts, row.last_sent)]
            still_sent.append(row)
