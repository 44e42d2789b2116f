"""The accuracy of broadcast orbits and clocks, by satellite."""

from dataclasses import dataclass

import numpy as np

from glonav.errors import GlonavError
from glonav.files.expanding import Input
from glonav.navigation import Navigation, dataset_of, read
from glonav.records.names import sat_name
from glonav.records.table import Table, values_in
from glonav.reporting.precise import AXES, errors_of, read_precise, span_text
from glonav.reporting.statistics import group_means, rms
from glonav.time.engine import GLONASS_ACCURACY
from glonav.types import Message, Model


@dataclass(frozen=True, slots=True, kw_only=True)
class Accuracy:
    """Broadcast minus precise, for one satellite or, where `sat` is None, for all. Orbits in m, clocks in s.

    `orbit_median` and `orbit_95` are of the distance. `clock_rms` is what is left when each epoch's median is removed,
    and `clock_scatter` when each satellite's mean is too; both are None without three satellites at an epoch.
    `clock_promise` is the system's own, as an rms.
    """

    sat: str | None
    states: int
    orbit_median: float
    orbit_95: float
    radial_mean: float
    radial_rms: float
    along_mean: float
    along_rms: float
    across_mean: float
    across_rms: float
    clock_rms: float | None
    clock_scatter: float | None
    clock_promise: float = GLONASS_ACCURACY


def accuracy(
    source: Input | Navigation, against: Input, *, model: Model = "simplified", message: Message | None = None
) -> tuple[Accuracy, ...]:
    """The errors of each healthy satellite at the epochs of one or more SP3 files, and last those of all together.

    No antenna offset and no change of frame is applied. `model` and `message` are those of `Navigation.states`.
    """
    nav = source if isinstance(source, Navigation) else read(source)
    dataset = dataset_of(nav)
    precise = read_precise(against, dataset.leaps)
    errors = errors_of(dataset.constellation(model, message), precise, dataset.leaps)
    if not errors:
        span = span_text(precise["time"])
        raise GlonavError(f"the input has no state of a healthy satellite at the epochs of the SP3 file, {span}")
    return accuracy_of(errors)


def accuracy_of(errors: Table) -> tuple[Accuracy, ...]:
    """Sum up a table of `ERRORS`: for each satellite, and last for all."""
    rows = []
    for slot in values_in(errors["slot"]):
        own = errors.view(errors["slot"] == slot)
        rows.append(_summed_up(sat_name(slot), own))
    rows.append(_summed_up(None, errors))
    return tuple(rows)


def _summed_up(sat: str | None, errors: Table) -> Accuracy:
    by_axis = {}
    for axis in AXES:
        by_axis[f"{axis}_mean"] = float(errors[axis].mean())
        by_axis[f"{axis}_rms"] = rms(errors[axis])

    clock_rms = clock_scatter = None
    clocks = errors.view(~np.isnan(errors["clock"]))
    if clocks:
        biases = group_means(clocks["clock"], clocks["slot"])
        clock_rms = rms(clocks["clock"])
        clock_scatter = rms(clocks["clock"] - biases)

    return Accuracy(
        sat=sat,
        states=len(errors),
        orbit_median=float(np.median(errors["distance"])),
        orbit_95=float(np.percentile(errors["distance"], 95)),
        clock_rms=clock_rms,
        clock_scatter=clock_scatter,
        **by_axis,
    )
