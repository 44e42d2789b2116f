"""How far two records of one satellite are apart, and how far right ones can be."""

from typing import NamedTuple

import numpy as np

from glonav.orbit.carrying import carried, on_a_circle
from glonav.records.kinds import CLOCK
from glonav.records.table import Table
from glonav.records.words import ACCELERATION, POSITION, VELOCITY
from glonav.time.calendar import DAY, HOUR
from glonav.time.leaps import leap_table
from glonav.types import Bools, Floats, Ints

# Records further apart than this say nothing about each other.
REACH = DAY
# By the time between two records: at least three times the largest gap among 58,000 real pairs of 2009 to 2026.
_HOURS = (1, 2, 4, 6, 12, 23)
_METRES = (50, 100, 1e3, 3e3, 8e3, 20e3)
_SECONDS = (150e-9, 150e-9, 150e-9, 150e-9, 300e-9, 500e-9)
# The broadcast acceleration is that of t_b, and does harm beyond this.
_ACCELERATION_HOLDS = 2 * HOUR
# Neighbours in a plane are 19,000 km apart, and no fault of an upload has moved a satellite by a tenth of this.
ANOTHER_SATELLITE = 3e6
STATE = (*POSITION, *VELOCITY)
_PAIRS_AT_ONCE = 4096
# Steps of this length cost about a metre in 15 min.
_STEP = 450


class Gaps(NamedTuple):
    """Second minus first for pairs of records: in `time` and `clock` (s), and in `orbit` (m, NaN without one)."""

    time: Floats
    orbit: Floats
    clock: Floats

    @property
    def orbit_share(self) -> Floats:
        """Of the limit."""
        return np.asarray(self.orbit / np.interp(np.abs(self.time) / HOUR, _HOURS, _METRES))

    @property
    def clock_share(self) -> Floats:
        return np.asarray(np.abs(self.clock) / np.interp(np.abs(self.time) / HOUR, _HOURS, _SECONDS))

    @property
    def share(self) -> Floats:
        """Up to 1 where the two agree, and NaN where they are out of each other's reach."""
        return np.fmax(self.orbit_share, self.clock_share)

    def at(self, index: int) -> "Gaps":
        return Gaps(*(column[index] for column in self))

    def __str__(self) -> str:
        """Of one pair, the worse of the two."""
        return length_text(float(self.orbit)) if self.orbit_share > 1 else duration_text(float(self.clock))


def gaps_between(
    records: Table, firsts: Ints, seconds: Ints, others: Table | None = None, *, exactly: bool = False
) -> Gaps:
    """Both are carried to the midpoint. `seconds` are rows of `others`, if that is given.

    `exactly` takes short steps, for gaps that are shown to the centimetre.
    """
    parts = [
        _gaps(
            records.view(firsts[at : at + _PAIRS_AT_ONCE]),
            (others or records).view(seconds[at : at + _PAIRS_AT_ONCE]),
            exactly,
        )
        for at in range(0, len(firsts), _PAIRS_AT_ONCE)
    ]
    return Gaps(*np.concatenate([np.empty((3, 0)), *parts], axis=1))


def leads_there(records: Table, starts: Ints, targets: Ints) -> Bools:
    """Whether each record at `starts` is of the same satellite as that at `targets`, whatever their names."""
    start, target = records.view(starts), records.view(targets)
    misses = on_a_circle(start.stack(STATE), target["epoch"] - start["epoch"]) - target.stack(POSITION)
    return np.asarray((misses**2).sum(axis=0) < ANOTHER_SATELLITE**2)


def length_text(metres: float) -> str:
    return f"{metres:,.0f} m" if metres < 1e4 else f"{metres / 1000:,.0f} km"


def duration_text(seconds: float) -> str:
    return f"{abs(seconds) * 1e9:,.0f} ns"


def _gaps(first: Table, second: Table, exactly: bool) -> Floats:
    labels = [table["epoch"].astype(np.int64) for table in (first, second)]
    time = (leap_table().to_count(labels[1]) - leap_table().to_count(labels[0])).astype(np.float64)
    near = np.abs(time) <= REACH
    clock = np.where(near, first["tau"] - second["tau"] - (first["gamma"] + second["gamma"]) / 2 * time, np.nan)
    if first.kind is CLOCK or second.kind is CLOCK:
        return np.array([time, np.full(len(time), np.nan), clock])
    half = np.where(near, time / 2, 0)
    states, forces = (np.hstack([first.stack(names), second.stack(names)]) for names in (STATE, ACCELERATION))
    held = np.tile(np.abs(time) <= _ACCELERATION_HOLDS, 2)
    before, after = np.hsplit(carried(states, forces * held, np.append(half, -half), 90 if exactly else _STEP), 2)
    miss = after[:3] - before[:3]
    orbit = np.sqrt((miss**2).sum(axis=0))
    # A leap second that the table lacks looks like one second of flight.
    doubtful = np.flatnonzero(orbit > 1000)
    quarters = [label[doubtful].astype("M8[s]").astype("M8[M]").astype(np.int64) // 3 for label in labels]
    for step in (1, -1) if (rows := doubtful[quarters[0] != quarters[1]]).size else ():
        shifted = miss[:, rows] + step * (before[3:, rows] + after[3:, rows]) / 2
        orbit[rows] = np.minimum(orbit[rows], np.sqrt((shifted**2).sum(axis=0)))
    return np.array([time, np.where(near, orbit, np.nan), clock])
