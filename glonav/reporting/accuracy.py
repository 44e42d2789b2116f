"""Broadcast orbits and clocks against precise ones."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from glonav.errors import GlonavError, InputError
from glonav.files.archives import members
from glonav.files.dataset import Dataset
from glonav.files.expanding import Input, expand
from glonav.files.text import lines_of
from glonav.formats.sp3 import PRECISE, read_sp3
from glonav.navigation import Navigation, dataset_of, read
from glonav.orbit.constants import EARTH_RATE, SPEED_OF_LIGHT
from glonav.records.columns import Column, Kind, optional_number
from glonav.records.groups import Groups
from glonav.records.names import sat_name
from glonav.records.table import Table, concatenate, values_in
from glonav.records.words import POSITION
from glonav.time.calendar import label_text
from glonav.time.engine import GLONASS_ACCURACY
from glonav.time.instant import from_parts
from glonav.types import Floats, Message, Model

AXES = ("radial", "along", "across")
# With fewer satellites, the median that stands in for the reference clock would hide their own errors.
_FEWEST_CLOCKS = 3

ERRORS = Kind(
    "errors",
    (
        PRECISE["slot"],
        PRECISE["time"],
        Column("distance", np.float64, "m", "between the broadcast and the precise position"),
        *(Column(axis, np.float64, "m", "broadcast - precise position, along this axis") for axis in AXES),
        optional_number("clock", "s", "broadcast - precise clock, less the median of its epoch"),
        optional_number("scatter", "s", "the same, less the mean of its satellite"),
    ),
)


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
    return figures_of(errors_against(dataset_of(nav), against, model, message))


def errors_against(
    dataset: Dataset, against: Input, model: Model = "simplified", message: Message | None = None
) -> Table:
    """A row for each satellite and epoch that both have."""
    precise = _read_precise(dataset, against)
    whole = np.floor(precise["time"])
    times = from_parts(whole.astype(np.int64), precise["time"] - whole, "gps", dataset.leaps)
    states = dataset.constellation(model, message).states(precise["slot"], times, None, False)
    if not (known := ~np.isnan(states.clock)).any():
        span = " to ".join(label_text(time)[:16] for time in (whole.min().item(), whole.max().item()))
        raise GlonavError(f"the input has no state of a healthy satellite at the epochs of the SP3 file, {span}")
    position, velocity, precise = states.position[known], states.velocity[known], precise.take(known)
    radial = position / np.linalg.norm(position, axis=1, keepdims=True)
    across = np.cross(position, velocity + np.cross([0, 0, EARTH_RATE], position))
    across /= np.linalg.norm(across, axis=1, keepdims=True)
    miss = position - precise.stack(POSITION).T
    # Precise clocks leave out the relativistic term that tau holds.
    clock = states.clock[known] - precise["clock"] + 2 * (position * velocity).sum(axis=1) / SPEED_OF_LIGHT**2
    errors = Table(
        ERRORS, len(precise), slot=precise["slot"], time=precise["time"], distance=np.linalg.norm(miss, axis=1)
    )
    for name, axis in zip(AXES, (radial, np.cross(across, radial), across), strict=True):
        errors[name] = (miss * axis).sum(axis=1)
    errors["clock"] = errors["scatter"] = np.full(len(errors), np.nan)
    epochs = Groups(errors["time"], np.isnan(clock))
    for rows in epochs.rows_of(epochs.sizes >= _FEWEST_CLOCKS):
        errors["clock"][rows] = clock[rows] - np.median(clock[rows])
    satellites = Groups(errors["slot"], np.isnan(errors["clock"]))
    errors["scatter"] = (
        errors["clock"] - (satellites.reduce(np.add, errors["clock"]) / satellites.sizes)[satellites.of_row]
    )
    return errors


def figures_of(errors: Table) -> tuple[Accuracy, ...]:
    each = (_figures(sat_name(slot), errors.view(errors["slot"] == slot)) for slot in values_in(errors["slot"]))
    return *each, _figures(None, errors)


def _read_precise(dataset: Dataset, against: Input) -> Table:
    tables = []
    for name, chunks in (member for source in expand(against) for member in members(source)):
        try:
            tables.append(read_sp3(lines_of(chunks), dataset.leaps))
        except InputError as problem:
            raise InputError(f"{name}: {problem}") from None
    if not tables:
        raise InputError("no SP3 file was given")
    precise = concatenate(tables)
    # Daily files share their midnight.
    return precise.take(np.sort(Groups(precise["slot"], precise["time"]).best(~np.isnan(precise["clock"]))))


def _figures(sat: str | None, errors: Table) -> Accuracy:
    def rms(values: Floats) -> float:
        return float(np.sqrt(np.mean(values**2)))

    clocks = errors.view(~np.isnan(errors["clock"]))
    return Accuracy(
        sat=sat,
        states=len(errors),
        orbit_median=float(np.median(errors["distance"])),
        orbit_95=float(np.percentile(errors["distance"], 95)),
        **{f"{axis}_mean": float(errors[axis].mean()) for axis in AXES},
        **{f"{axis}_rms": rms(errors[axis]) for axis in AXES},
        clock_rms=rms(clocks["clock"]) if clocks else None,
        clock_scatter=rms(clocks["scatter"]) if clocks else None,
    )
