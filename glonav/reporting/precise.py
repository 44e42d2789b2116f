"""Precise orbits and clocks: those of several SP3 files as one table, and the broadcast's errors against them."""

from typing import NamedTuple

import numpy as np

from glonav.errors import InputError, warn
from glonav.files.archives import members
from glonav.files.dataset import Dataset
from glonav.files.expanding import Input, expand
from glonav.files.text import lines_of
from glonav.formats.sp3 import PRECISE, read_sp3
from glonav.orbit.constants import EARTH_RATE, SPEED_OF_LIGHT
from glonav.orbit.constellation import Constellation
from glonav.records.columns import Column, Kind, optional_number
from glonav.records.groups import Groups
from glonav.records.kinds import EPHEMERIS
from glonav.records.objects import MadeRecords
from glonav.records.table import Table, Tables, concatenate
from glonav.records.words import POSITION
from glonav.time.calendar import DAY, label_text
from glonav.time.instant import from_parts
from glonav.time.leaps import LeapTable
from glonav.types import Array, Bools, Floats

AXES = ("radial", "along", "across")
# With fewer satellites, the median that stands in for the reference clock would hide their own errors.
FEWEST_CLOCKS = 3
_TO_THE_MINUTE = len("2024-01-01T12:00")

ERRORS = Kind(
    "errors",
    (
        PRECISE["slot"],
        PRECISE["time"],
        PRECISE["file"],
        Column("distance", np.float64, "m", "between the broadcast and the precise position"),
        *(Column(axis, np.float64, "m", "broadcast - precise position, along this axis") for axis in AXES),
        optional_number(
            "raw_clock", "s", "broadcast - precise clock, which holds the difference of their reference clocks"
        ),
        optional_number("clock", "s", "the same less an estimate of that difference: at first the median of its epoch"),
    ),
)


class Measurement(NamedTuple):
    """Precise `states`, and the `ERRORS` of an input's trusted ephemerides against them."""

    states: Table
    errors: Table


def read_precise(given: Input, leaps: LeapTable) -> Table:
    """Give the states of one or more SP3 files, with one row for each satellite and epoch.

    Each file has its own reference clock, so all clocks of an epoch are taken from one file.
    """
    tables = sorted(_tables_in(given, leaps), key=_preference, reverse=True)
    if not tables:
        raise InputError("no SP3 file was given")
    offered = concatenate([table.having(file=number) for number, table in enumerate(tables)])
    serves = _of_the_serving_file(offered)
    clocks = np.where(serves, offered["clock"], np.nan)
    same_state = Groups(offered["slot"], offered["time"])
    row_of_each_state = same_state.best(serves)
    row_in_its_place = row_of_each_state[same_state.of_row]
    _warn_of_unused_clocks(tables, clocks_used=clocks[row_in_its_place])
    return offered.having(clock=clocks).take(np.sort(row_of_each_state))


def _of_the_serving_file(offered: Table) -> Bools:
    """Tell which rows are of the first file that has a clock at their epoch."""
    epochs = Groups(offered["time"])
    first_with_a_clock = epochs.best(~np.isnan(offered["clock"]))
    serving_files = offered["file"][first_with_a_clock]
    return np.asarray(offered["file"] == serving_files[epochs.of_row])


def _warn_of_unused_clocks(tables: list[Table], clocks_used: Floats) -> None:
    """`clocks_used` has a value for each row of the tables. Daily files share their midnight, which is no matter."""
    offered = np.concatenate([table["clock"] for table in tables])
    is_last_epoch = np.concatenate([table["time"] == table["time"].max() for table in tables])
    is_unused = ~np.isnan(offered) & (offered != clocks_used) & ~is_last_epoch
    if is_unused.any():
        warn(f"the SP3 files overlap, and only one serves each epoch: {is_unused.sum():,} other clocks are not used")


def _tables_in(given: Input, leaps: LeapTable) -> list[Table]:
    tables = []
    for source in expand(given):
        for name, chunks in members(source):
            try:
                table = read_sp3(lines_of(chunks), leaps)
            except InputError as problem:
                raise InputError(f"{name}: {problem}") from None
            tables.append(_without_predictions(name, table))
    return tables


def _without_predictions(name: str, table: Table) -> Table:
    """Give the states of the file with this name, and warn of clocks that were not measured."""
    if table["is_broadcast"].any():
        warn(f"{name}: its header says that it was made from the broadcast, so to agree with it proves nothing")
    is_predicted = table["is_predicted"] & ~np.isnan(table["clock"])
    if is_predicted.any():
        warn(f"{name}: {is_predicted.sum():,} clocks are flagged as predicted, and are not used")
    return table.having(clock=np.where(is_predicted, np.nan, table["clock"]))


def _preference(table: Table) -> tuple[float, int]:
    """Of files that overlap, the one that starts later serves, and then the one with more clocks."""
    return table["time"].min(), int(np.isfinite(table["clock"]).sum())


def errors_of_ephemerides(dataset: Dataset, ephemerides: Table, precise: Table) -> Table:
    """Give the `errors_of` states from some of a dataset's ephemerides, whatever their verdict."""
    used = Tables({EPHEMERIS: ephemerides})
    constellation = Constellation(
        model="simplified", message=None, tables=dataset.tables, used=used, leaps=dataset.leaps, made=MadeRecords()
    )
    return errors_of(constellation, precise, dataset.leaps)


def arcs_of(errors: Table) -> Groups:
    """Group a table of `ERRORS` by file and day. Within such an arc, a precise clock keeps its bias."""
    return Groups(errors["file"], errors["time"] // DAY)


def errors_of(constellation: Constellation, precise: Table, leaps: LeapTable) -> Table:
    """Give broadcast minus precise, in a row for each precise state at which its satellite is healthy."""
    whole_seconds, fractions = np.divmod(precise["time"], 1)
    times = from_parts(whole_seconds.astype(np.int64), fractions, "gps", leaps)
    states = constellation.states(precise["slot"], times, max_age=None, unhealthy=False)
    is_known = ~np.isnan(states.clock)
    precise = precise.take(is_known)
    position = states.position[is_known]
    velocity = states.velocity[is_known]

    errors = precise.converted(ERRORS, only=("slot", "time", "file"))
    miss = position - precise.stack(POSITION).T
    errors["distance"] = np.linalg.norm(miss, axis=1)
    for name, direction in zip(AXES, _orbit_axes(position, velocity), strict=True):
        errors[name] = np.vecdot(miss, direction)

    # Precise clocks leave out the relativistic term that tau holds.
    relativistic_term = -2 * np.vecdot(position, velocity) / SPEED_OF_LIGHT**2
    errors["raw_clock"] = states.clock[is_known] - (precise["clock"] + relativistic_term)
    errors["clock"] = less_the_median_of_each_epoch(errors["raw_clock"], errors["time"])
    return errors


def _orbit_axes(position: Floats, velocity: Floats) -> tuple[Floats, Floats, Floats]:
    """Give the unit vectors of `AXES` for each Earth-fixed state."""
    inertial_velocity = velocity + np.cross([0, 0, EARTH_RATE], position)
    radial = _unit(position)
    across = _unit(np.cross(position, inertial_velocity))
    return radial, np.cross(across, radial), across


def _unit(vectors: Array) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))


def less_the_median_of_each_epoch(values: Floats, times: Floats) -> Floats:
    """Take out what the satellites of each epoch share. An epoch with under `FEWEST_CLOCKS` values gives NaN."""
    rest = np.full(len(values), np.nan)
    epochs = Groups(times, np.isnan(values))
    for rows in epochs.rows_of(epochs.sizes >= FEWEST_CLOCKS):
        rest[rows] = values[rows] - np.median(values[rows])
    return rest


def span_text(times: Floats) -> str:
    """Give the first and the last of some times, to the minute."""
    first = label_text(times.min().item())[:_TO_THE_MINUTE]
    last = label_text(times.max().item())[:_TO_THE_MINUTE]
    return f"{first} to {last}"
