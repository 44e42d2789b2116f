"""The promise on each clock's stability: its Allan deviation at one day, from precise clocks."""

import math

import numpy as np

from glonav.records.groups import cells_at, match
from glonav.records.names import sat_name
from glonav.records.table import Table
from glonav.reporting.precise import FEWEST_CLOCKS, less_the_median_of_each_epoch
from glonav.reporting.promises.terms import STABILITY, Promise, Verdict
from glonav.reporting.statistics import rms
from glonav.time.calendar import DAY
from glonav.types import Floats

NEEDS_PRECISE_CLOCKS = "needs precise clocks of over two days: broadcast clocks are predictions, and cannot decide it"
_TOO_FEW = f"needs precise clocks of over two days, of this satellite and at least {FEWEST_CLOCKS - 1} others"


def stability_promises(slots: list[int], precise: Table | None) -> list[Promise]:
    """Give a verdict for each of these satellites."""
    if precise is None:
        return [STABILITY.row("unknown", None, NEEDS_PRECISE_CLOCKS, sat_name(slot)) for slot in slots]
    differences = _second_differences(precise)
    rows = []
    for slot in slots:
        is_own = (precise["slot"] == slot) & ~np.isnan(differences)
        rows.append(_verdict(sat_name(slot), differences[is_own], precise["time"][is_own]))
    return rows


def _second_differences(precise: Table) -> Floats:
    """Give x(t + 2 d) - 2 x(t + d) + x(t) for each row, or NaN. The median of t is that of the reference clock."""
    differences = _clock_after(precise, 2 * DAY) - 2 * _clock_after(precise, DAY) + precise["clock"]
    return less_the_median_of_each_epoch(differences, precise["time"])


def _clock_after(precise: Table, seconds: int) -> Floats:
    """Give for each row the clock of its satellite so much later, or NaN."""
    rows = match([precise["slot"], precise["time"] + seconds], [precise["slot"], precise["time"]])
    return cells_at(precise, "clock", rows)


def _verdict(sat: str, differences: Floats, times: Floats) -> Promise:
    """Judge one satellite by its second differences. A single one spans only two days."""
    if len(differences) < 2:
        return STABILITY.row("unknown", None, _TOO_FEW, sat)
    deviation = rms(differences) / (math.sqrt(2) * DAY)
    days = np.ptp(times) / DAY + 2
    verdict: Verdict = "kept" if deviation <= STABILITY.limit else "broken"
    basis = f"Allan deviation at one day, from {len(differences):,} triples of precise clocks over {days:.1f} days"
    return STABILITY.row(verdict, deviation, basis, sat)
