"""All five promises: a verdict for the system, and on the first two for each satellite."""

from collections import Counter
from dataclasses import replace

import numpy as np

from glonav.errors import GlonavError
from glonav.files.dataset import Dataset
from glonav.files.expanding import Input
from glonav.navigation import Navigation, dataset_of, read
from glonav.records.kinds import EPHEMERIS, TIME
from glonav.records.selection import trusted
from glonav.records.table import Table
from glonav.reporting.jumps import all_clocks
from glonav.reporting.precise import Measurement, errors_of_ephemerides, read_precise, span_text
from glonav.reporting.promises.clock import clock_promises
from glonav.reporting.promises.stability import NEEDS_PRECISE_CLOCKS, stability_promises
from glonav.reporting.promises.terms import CLOCK_ACCURACY, STABILITY, Promise, Terms, worst_of
from glonav.reporting.promises.time_words import gps_promise, offset_promise, utc_promise
from glonav.time.calendar import DAY

_CLOCK_NEEDS_PRECISE_CLOCKS = "the broadcast does not show it broken, and only precise clocks could show it kept"
# Stability takes three days, of which the input may be any part.
_PRECISE_REACH = 3 * DAY


def promises(source: Input | Navigation, precise: Input | None = None) -> tuple[Promise, ...]:
    """The verdict on each of the system's five promises. Those on a clock are followed by each satellite's own.

    `precise` is one or more SP3 files. Without them a clock can only be shown broken, and its stability is unknown.
    Suspect records count too, so give the whole input and not only its trusted `ephemerides`.
    """
    nav = source if isinstance(source, Navigation) else read(source)
    dataset = dataset_of(nav)
    states = None if precise is None else read_precise(precise, dataset.leaps)
    return judge_promises(dataset, states)


def judge_promises(dataset: Dataset, precise: Table | None) -> tuple[Promise, ...]:
    """Give the rows of `promises`, from precise states that have been read already."""
    measurement = None if precise is None else _measure(dataset, precise)
    clocks = clock_promises(dataset, measurement)
    stabilities = stability_promises(dataset, measurement)
    clock = _of_the_system(CLOCK_ACCURACY, clocks)
    stability = _of_the_system(STABILITY, stabilities)
    if precise is None and clocks:
        stability = replace(stability, basis=NEEDS_PRECISE_CLOCKS)
        if clock.verdict == "unknown":
            clock = replace(clock, basis=_CLOCK_NEEDS_PRECISE_CLOCKS)
    times = dataset.tables[TIME]
    return clock, *clocks, stability, *stabilities, utc_promise(times), offset_promise(times), gps_promise(times)


def _measure(dataset: Dataset, precise: Table) -> Measurement:
    """Compare the trusted ephemerides with the precise states that may speak for the input."""
    states = _around_the_input(dataset, precise)
    # Clocks that were made from the broadcast would only agree with it.
    states["clock"] = np.where(states["is_broadcast"], np.nan, states["clock"])
    errors = errors_of_ephemerides(dataset, trusted(dataset.tables[EPHEMERIS]), states)
    return Measurement(states, errors)


def _around_the_input(dataset: Dataset, precise: Table) -> Table:
    """Give the precise states that lie near the input's span, so that no other year speaks for it."""
    clocks = all_clocks(dataset.tables)
    epochs = (trusted(clocks) or clocks)["epoch"]
    if not epochs.size:
        raise GlonavError("the input has no satellite's clock to compare with the SP3 file")
    is_near = (precise["time"] > epochs.min() - _PRECISE_REACH) & (precise["time"] < epochs.max() + _PRECISE_REACH)
    if not is_near.any():
        raise GlonavError(f"the input is of {span_text(epochs)}, but the SP3 file of {span_text(precise['time'])}")
    return precise.take(is_near)


def _of_the_system(terms: Terms, rows: list[Promise]) -> Promise:
    """One satellite breaks a promise for the system, and only all keep it."""
    if not rows:
        return terms.row("unknown", None, "the input has no satellite's clock")
    counts = Counter(row.verdict for row in rows)
    basis = f"kept by {counts['kept']} of {len(rows)} satellites, unknown for {counts['unknown']}"
    worst = worst_of(rows)
    if worst.verdict == "unknown":
        return terms.row("unknown", None, basis)
    if worst.verdict == "broken":
        names = [str(row.sat) for row in rows if row.verdict == "broken"]
        basis = f"broken by {', '.join(names)}; {basis}"
    return terms.row(worst.verdict, worst.value, basis)
