"""The promise on each clock's stability: its Allan deviation at one day, from precise clocks."""

import math
from dataclasses import replace

import numpy as np

from glonav.files.dataset import Dataset
from glonav.records.columns import Column, Kind
from glonav.records.groups import cells_at, match
from glonav.records.names import sat_name
from glonav.records.table import Table, values_in
from glonav.reporting.jumps import all_clocks
from glonav.reporting.precise import ERRORS, FEWEST_CLOCKS, less_the_median_of_each_epoch, span_text
from glonav.reporting.promises.evidence import takeovers
from glonav.reporting.promises.terms import STABILITY, Promise, Verdict, not_kept
from glonav.reporting.statistics import rms
from glonav.time.calendar import DAY
from glonav.types import Floats

NEEDS_PRECISE_CLOCKS = "needs precise clocks of over two days: broadcast clocks are predictions, and cannot decide it"
_TOO_FEW = f"needs precise clocks of over two days, of this satellite and at least {FEWEST_CLOCKS - 1} others"
# Triples that start at every epoch of a day see all of three days. A promise is not kept on less than half of that.
_LEAST_COVERED = DAY / 2

_TRIPLES = Kind(
    "triples",
    (
        ERRORS["slot"],
        ERRORS["time"],
        Column("difference", np.float64, "s", "x(t + 2 d) - 2 x(t + d) + x(t), less the median of all satellites"),
    ),
)


def stability_promises(dataset: Dataset, precise: Table | None) -> list[Promise]:
    """Give a verdict for each satellite that has a clock in the input. `precise` must be of the input's days."""
    clocks = all_clocks(dataset.tables)
    slots = values_in(clocks["slot"])
    if precise is None:
        return [STABILITY.row("unknown", None, NEEDS_PRECISE_CLOCKS, sat_name(slot)) for slot in slots]
    triples = _triples(precise)
    taken_slots = {slot for slot, _ in takeovers(dataset.summary)}
    rows = []
    for slot in slots:
        row = _verdict(sat_name(slot), triples.view(triples["slot"] == slot))
        if slot in taken_slots:
            row = replace(row, verdict="unknown", basis=f"{row.basis}; another satellite took its slot")
        if not clocks["healthy"][clocks["slot"] == slot].any():
            row = replace(row, basis=f"{row.basis}; it calls itself unhealthy throughout")
        rows.append(row)
    return rows


def _triples(precise: Table) -> Table:
    """Give the second difference of each clock at one day. What all satellites share is the reference clock's."""
    differences = _clock_after(precise, 2 * DAY) - 2 * _clock_after(precise, DAY) + precise["clock"]
    differences = less_the_median_of_each_epoch(differences, precise["time"])
    triples = precise.converted(_TRIPLES).having(difference=differences)
    return triples.take(~np.isnan(differences))


def _clock_after(precise: Table, seconds: int) -> Floats:
    """Give for each row the clock of its satellite so much later, or NaN."""
    rows = match([precise["slot"], precise["time"] + seconds], [precise["slot"], precise["time"]])
    return cells_at(precise, "clock", rows)


def _verdict(sat: str, triples: Table) -> Promise:
    """Judge one satellite. A single triple spans only two days."""
    if len(triples) < 2:
        return STABILITY.row("unknown", None, _TOO_FEW, sat)
    deviation = rms(triples["difference"]) / (math.sqrt(2) * DAY)
    verdict: Verdict = "kept" if deviation <= STABILITY.limit else "broken"
    starts = np.sort(triples["time"])
    span = span_text(np.append(starts, starts[-1] + 2 * DAY))
    row = STABILITY.row(verdict, deviation, f"Allan deviation at one day of its precise clock, {span}", sat)
    spacing = np.diff(starts).min()
    if len(starts) * spacing < _LEAST_COVERED:
        return not_kept(row, "that has too few epochs, and it takes two and a half days to keep it")
    return row
