"""By how much GLONASS time and the reference clock of a precise product differ, epoch by epoch.

Nothing tells that but the satellites themselves, so an error that most of them share is taken for part of it.
"""

import numpy as np

from glonav.records.columns import Column, Kind
from glonav.records.table import Table, concatenate
from glonav.reporting.precise import ERRORS, arcs_of
from glonav.types import Floats

REFERENCE = Kind(
    "reference clock",
    (
        ERRORS["time"],
        Column("offset", np.float64, "s", "what all satellites share of broadcast - precise clock"),
        Column("count", np.int64, "", "how many satellites that rests on"),
    ),
)
# After so many, the offsets of one station's day are within 0.1 ns of their final values.
_ROUNDS = 20


def reference_of(errors: Table) -> Table:
    """Give the offset at each epoch that has enough clocks in a table of `ERRORS`."""
    has_a_median = ~np.isnan(errors["clock"])
    errors = errors.view(has_a_median)
    arcs = arcs_of(errors)
    parts = [_of_one_arc(errors.view(rows)) for rows in arcs.rows_of(arcs.sizes > 0)]
    return concatenate([Table(REFERENCE), *parts])


def _of_one_arc(errors: Table) -> Table:
    times, rows = np.unique(errors["time"], return_inverse=True)
    slots, columns = np.unique(errors["slot"], return_inverse=True)
    clocks = np.full((len(times), len(slots)), np.nan)
    clocks[rows, columns] = errors["raw_clock"]
    return Table(REFERENCE, len(times), time=times, offset=_median_polish(clocks), count=np.bincount(rows))


def _median_polish(clocks: Floats) -> Floats:
    """Fit an offset to each row (an epoch) and a bias to each column (a satellite), and give the offsets.

    The plain median of an epoch would move by nanoseconds whenever a satellite with a bias rises or sets.
    """
    biases = np.zeros(clocks.shape[1])
    for _ in range(_ROUNDS):
        offsets = np.nanmedian(clocks - biases, axis=1)
        biases = np.nanmedian(clocks - offsets[:, None], axis=0)
    return np.asarray(offsets + np.median(biases))
