"""From when each tau_c and tau_gps holds. FDMA dates them only by a day, so the times of sending must tell."""

from typing import NamedTuple

import numpy as np

from glonav.layouts.fdma_timing import FRAME_SECONDS
from glonav.records.codes import MessageCode
from glonav.records.table import Table
from glonav.time.calendar import HALF_HOUR
from glonav.types import Bools, Floats, Ints


class Spells(NamedTuple):
    """The `rows` of a table of time words, each with the UTC label at which it `starts` to hold.

    `was_seen` says where the log shows the change itself, since it has the value before it in the same half hour.
    """

    rows: Ints
    starts: Floats
    was_seen: Bools


def spells_of(times: Table) -> Spells:
    """Return a spell for each row, and a second one for a value that comes back after another.

    A row starts when it was first sent, or at its epoch if that is not known or it is of CDMA. A satellite's new value
    starts with the half hour in which it was first sent, unless the old one was still heard there.
    """
    starts = np.array(times["epoch"])
    was_seen = np.zeros(len(times), np.bool_)
    timed = np.flatnonzero((times["message"] == MessageCode.FDMA) & ~np.isnan(times["sent"]))
    starts[timed] = times["sent"][timed]
    last_sent = np.fmax(times["sent"], times["last_sent"])

    in_order = timed[np.lexsort((starts[timed], times["slot"][timed]))]
    has_one_sender = times["slot"][in_order[:-1]] == times["slot"][in_order[1:]]
    old = in_order[:-1][has_one_sender]
    new = in_order[1:][has_one_sender]
    half_hours = starts[new] - starts[new] % HALF_HOUR
    was_seen[new] = last_sent[old] >= half_hours
    starts[new] = np.where(was_seen[new], starts[new], half_hours)

    comes_back = last_sent[old] > last_sent[new]
    return Spells(
        rows=np.append(np.arange(len(times)), old[comes_back]),
        starts=np.append(starts, last_sent[new][comes_back] + FRAME_SECONDS),
        was_seen=np.append(was_seen, np.ones(comes_back.sum(), np.bool_)),
    )
