"""Reasons for doubt that show only while a record is put together, from what its strings and container say.

They rest on words that no record keeps, such as N_T or the container's name for the satellite. A value that a record
keeps is judged by a rule of `integrity/`, whatever its source.
"""

from collections.abc import Callable

import numpy as np

from glonav.records.names import NO_SLOT, sat_name
from glonav.records.table import Row, Table
from glonav.time.calendar import DAY, MINUTE
from glonav.types import Array, Bools


def doubt(table: Table, which: Bools, reason: Callable[[Row], str | None]) -> None:
    """Make the rows of the mask `which` suspect, each for its `reason`. A row that is suspect already keeps its own."""
    if not which.any():
        return
    reasons = table["suspect"].copy()
    for row in table.rows(np.flatnonzero(which)):
        if not reasons[row.index]:
            reasons[row.index] = reason(row)
    table["suspect"] = reasons


def add_doubts(table: Table, reasons: Array) -> None:
    """Like `doubt`, from a reason or None for each row."""
    doubt(table, reasons.astype(np.bool_), lambda row: reasons[row.index])


def doubt_wrong_labels(words: Table) -> None:
    """Doubt each set whose container names another satellite than its strings do."""
    both_are_known = (words["label"] != NO_SLOT) & (words["slot"] != NO_SLOT)
    doubt(
        words,
        both_are_known & (words["label"] != words["slot"]),
        lambda row: f"misfiled: the input labels it {sat_name(row.label)}, but the strings say {sat_name(row.slot)}",
    )


def doubt_wrong_t_b(words: Table) -> None:
    """Doubt each FDMA row whose t_b lies outside the day. Its epoch will not show that."""
    is_outside = (words["t_b"] < 0) | (words["t_b"] >= DAY)
    doubt(words, is_outside, lambda row: f"t_b = {row.t_b / MINUTE:.0f} min is outside 15 to 1425 min")
