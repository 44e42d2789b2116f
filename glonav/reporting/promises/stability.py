"""The promise on each clock's stability: its Allan deviation at one day, from precise clocks."""

import math
from dataclasses import replace

import numpy as np

from glonav.files.dataset import Dataset
from glonav.integrity.agreement import ANOTHER_SATELLITE
from glonav.records.columns import Column, Kind
from glonav.records.groups import cells_at, match
from glonav.records.names import sat_name
from glonav.records.table import Table, values_in
from glonav.reporting.jumps import all_clocks
from glonav.reporting.precise import (
    ERRORS,
    FEWEST_CLOCKS,
    Measurement,
    less_the_median_of_each_epoch,
    span_text,
)
from glonav.reporting.promises.evidence import takeovers, unless_most_are_broken
from glonav.reporting.promises.terms import STABILITY, Promise, Verdict, not_kept
from glonav.reporting.statistics import rms
from glonav.time.calendar import DAY
from glonav.types import Floats

NEEDS_PRECISE_CLOCKS = "needs precise clocks of over two days: broadcast clocks are predictions, and cannot decide it"
_TOO_FEW = f"needs precise clocks of over two days, of this satellite and at least {FEWEST_CLOCKS - 1} others"
# Triples that start at every epoch of a day see all of three days. A promise is not kept on less than half of that.
_LEAST_SECONDS_COVERED = DAY / 2

_TRIPLES = Kind(
    "triples",
    (
        ERRORS["slot"],
        ERRORS["time"],
        Column("difference", np.float64, "s", "x(t + 2 d) - 2 x(t + d) + x(t), less the median of all satellites"),
    ),
)


def stability_promises(dataset: Dataset, measurement: Measurement | None) -> list[Promise]:
    """Give a verdict for each satellite that has a clock in the input. The measurement must be of its days."""
    clocks = all_clocks(dataset.tables)
    slots = values_in(clocks["slot"])
    if measurement is None:
        return [STABILITY.row("unknown", None, NEEDS_PRECISE_CLOCKS, sat_name(slot)) for slot in slots]
    measured = {row.sat: row for row in _of_all_precise_clocks(measurement.states)}
    taken_slots = _slots_with_another_satellite(dataset, measurement.errors)
    rows = []
    for slot in slots:
        sat = sat_name(slot)
        row = measured.get(sat, STABILITY.row("unknown", None, _TOO_FEW, sat))
        if slot in taken_slots:
            row = replace(row, verdict="unknown", basis=f"{row.basis}; another satellite took its slot")
        if not clocks["healthy"][clocks["slot"] == slot].any():
            row = replace(row, basis=f"{row.basis}; it calls itself unhealthy throughout")
        rows.append(row)
    return rows


def _slots_with_another_satellite(dataset: Dataset, errors: Table) -> set[int]:
    """Give the slots that change hands in the broadcast, or whose precise orbit is not the broadcast one."""
    elsewhere = errors["slot"][errors["distance"] > ANOTHER_SATELLITE]
    return {slot for slot, _ in takeovers(dataset.summary)} | set(elsewhere.tolist())


def _of_all_precise_clocks(precise: Table) -> list[Promise]:
    """Judge each satellite that has two triples or more. A single one spans only two days."""
    triples = _triples(precise)
    if not triples:
        return []
    spacing = np.median(np.diff(np.unique(precise["time"])))
    rows = []
    for slot in values_in(triples["slot"]):
        own = triples.view(triples["slot"] == slot)
        if len(own) > 1:
            rows.append(_verdict(sat_name(slot), own, seconds_covered=len(own) * spacing))
    return unless_most_are_broken(rows)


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


def _verdict(sat: str, triples: Table, seconds_covered: float) -> Promise:
    deviation = rms(triples["difference"]) / (math.sqrt(2) * DAY)
    verdict: Verdict = "kept" if deviation <= STABILITY.limit else "broken"
    span = span_text(np.append(triples["time"], triples["time"] + 2 * DAY))
    row = STABILITY.row(verdict, deviation, f"Allan deviation at one day of its precise clock, {span}", sat)
    if seconds_covered < _LEAST_SECONDS_COVERED:
        return not_kept(row, "it rests on fewer epochs than two and a half days without a gap would give")
    return row
