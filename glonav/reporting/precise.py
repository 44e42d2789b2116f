"""Precise orbits and clocks: those of several SP3 files as one table, and the broadcast's errors against them."""

import numpy as np

from glonav.errors import InputError, warn
from glonav.files.archives import members
from glonav.files.expanding import Input, expand
from glonav.files.text import lines_of
from glonav.formats.sp3 import PRECISE, read_sp3
from glonav.orbit.constants import EARTH_RATE, SPEED_OF_LIGHT
from glonav.orbit.constellation import Constellation
from glonav.records.columns import Column, Kind, optional_number
from glonav.records.groups import Groups
from glonav.records.table import Table, concatenate
from glonav.records.words import POSITION
from glonav.time.calendar import label_text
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
        Column("distance", np.float64, "m", "between the broadcast and the precise position"),
        *(Column(axis, np.float64, "m", "broadcast - precise position, along this axis") for axis in AXES),
        optional_number(
            "raw_clock", "s", "broadcast - precise clock, which holds the difference of their reference clocks"
        ),
        optional_number("clock", "s", "the same less the median of its epoch, which stands for that difference"),
    ),
)


def read_precise(given: Input, leaps: LeapTable) -> Table:
    """Give the states of one or more SP3 files, with one row for each satellite and epoch.

    Each file has its own reference clock, so all clocks of an epoch are taken from one file.
    """
    tables = sorted(_tables_in(given, leaps), key=_preference, reverse=True)
    if not tables:
        raise InputError("no SP3 file was given")
    offered = concatenate(tables)
    serves = _of_the_serving_file(offered, [len(table) for table in tables])
    clocks = np.where(serves, offered["clock"], np.nan)
    states = Groups(offered["slot"], offered["time"])
    rows = states.best(serves)
    _warn_of_unused_clocks(tables, clocks_used=clocks[rows][states.of_row])
    return offered.having(clock=clocks).take(np.sort(rows))


def _of_the_serving_file(offered: Table, file_sizes: list[int]) -> Bools:
    """Tell which rows are of the first file that has a clock at their epoch."""
    file_numbers = np.repeat(np.arange(len(file_sizes)), file_sizes)
    epochs = Groups(offered["time"])
    first_with_a_clock = epochs.best(~np.isnan(offered["clock"]))
    serving_files = file_numbers[first_with_a_clock]
    return np.asarray(file_numbers == serving_files[epochs.of_row])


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
                tables.append(read_sp3(lines_of(chunks), leaps))
            except InputError as problem:
                raise InputError(f"{name}: {problem}") from None
    return tables


def _preference(table: Table) -> tuple[float, int]:
    """Of files that overlap, the one that starts later serves, and then the one with more clocks."""
    return table["time"].min(), int(np.isfinite(table["clock"]).sum())


def errors_of(constellation: Constellation, precise: Table, leaps: LeapTable) -> Table:
    """Give broadcast minus precise, in a row for each precise state at which its satellite is healthy."""
    whole_seconds, fractions = np.divmod(precise["time"], 1)
    times = from_parts(whole_seconds.astype(np.int64), fractions, "gps", leaps)
    states = constellation.states(precise["slot"], times, max_age=None, unhealthy=False)
    is_known = ~np.isnan(states.clock)
    precise = precise.take(is_known)
    position = states.position[is_known]
    velocity = states.velocity[is_known]

    errors = precise.converted(ERRORS, only=("slot", "time"))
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
