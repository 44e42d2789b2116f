"""How far two records of one satellite are apart, and how far right ones can be."""

from typing import NamedTuple

import numpy as np

from glonav.integrity.findings import duration_text, length_text
from glonav.orbit.carrying import carried, carried_far, on_a_circle
from glonav.records.kinds import CLOCK
from glonav.records.table import Table, View
from glonav.records.words import ACCELERATION, CLOCK_AND_ORBIT, POSITION, VELOCITY
from glonav.time.calendar import DAY, HOUR
from glonav.time.leaps import leap_table
from glonav.types import Array, Bools, Floats, Ints

# Records further apart than this neither confirm nor contradict each other.
REACH = DAY
# Neighbours in a plane are 19,000 km apart, and no fault of an upload has moved a satellite by a tenth of this.
ANOTHER_SATELLITE = 3e6  # m

# The limits by the time between two records: at least three times the largest gap in 58,000 real pairs of 2009 to 2026.
_HOURS = (1, 2, 4, 6, 12, 23)
_ORBIT_LIMITS = (50, 100, 1e3, 3e3, 8e3, 20e3)  # m
_CLOCK_LIMITS = (150e-9, 150e-9, 150e-9, 150e-9, 300e-9, 500e-9)  # s
# Two records that meet this closely, up to three days apart, are of one satellite and rightly dated against each other.
_ONE_ORBIT = 50e3  # m
_ONE_ORBIT_REACH = 3 * DAY

# The broadcast acceleration is that of t_b, and does harm where two records are further apart than this.
_ACCELERATION_HOLDS = 2 * HOUR
# Steps of the usual length cost about a metre in 15 min, and the short ones under a centimetre.
_USUAL_STEP = 450  # s
_SHORT_STEP = 90  # s
# A satellite flies 3 to 4 km in a second, so a smaller gap is no lost leap second.
_LEAST_LEAP_GAP = 1000  # m
_PAIRS_AT_ONCE = 8192
_STATE = (*POSITION, *VELOCITY)


class Gaps(NamedTuple):
    """How far pairs of records are apart, with one cell for each pair.

    `time` is from the first t_b to the second, in seconds. Both records are propagated to the time halfway between.
    There `orbit` is their distance in metres, and `clock` the second's clock minus the first's in seconds. Both are
    NaN for records out of each other's reach, and `orbit` also where a record has none.
    """

    time: Floats
    orbit: Floats
    clock: Floats

    @property
    def orbit_over_limit(self) -> Floats:
        """The orbit gap divided by its limit. Above 1, the two records disagree."""
        limits = np.interp(np.abs(self.time) / HOUR, _HOURS, _ORBIT_LIMITS)
        return np.asarray(self.orbit / limits)

    @property
    def clock_over_limit(self) -> Floats:
        """The clock gap divided by its limit. Above 1, the two records disagree."""
        limits = np.interp(np.abs(self.time) / HOUR, _HOURS, _CLOCK_LIMITS)
        return np.asarray(np.abs(self.clock) / limits)

    @property
    def over_limit(self) -> Floats:
        """The larger of those two. It is NaN for records out of each other's reach."""
        return np.fmax(self.orbit_over_limit, self.clock_over_limit)

    @property
    def agree(self) -> Bools:
        """Which pairs are within reach, and within both limits."""
        return self.over_limit <= 1

    @property
    def disagree(self) -> Bools:
        """Which pairs are within reach, and beyond a limit."""
        return self.over_limit > 1

    def at(self, index: int | Ints | Bools) -> "Gaps":
        """Return the gaps of one pair, or of some."""
        return Gaps(self.time[index], self.orbit[index], self.clock[index])

    def worst(self) -> tuple[str, str]:
        """Return in what a single pair disagrees and by how much, such as ("orbit", "55 m") or ("clock", "300 ns")."""
        if self.orbit_over_limit > 1:
            return "orbit", length_text(float(self.orbit))
        return "clock", duration_text(float(self.clock))


def gaps_between(first: Table, second: Table, *, exactly: bool = False, reach: float = REACH) -> Gaps:
    """Return the gaps from each row of one table of ephemerides or clocks to the same row of another.

    `exactly` takes short steps, for gaps that are shown to the centimetre.
    """
    step = _SHORT_STEP if exactly else _USUAL_STEP
    columns = np.full((len(Gaps._fields), len(first)), np.nan)
    start = 0
    for firsts, seconds in zip(first.blocks(_PAIRS_AT_ONCE), second.blocks(_PAIRS_AT_ONCE), strict=True):
        columns[:, start : start + len(firsts)] = _gaps(firsts, seconds, step, reach)
        start += len(firsts)
    return Gaps(*columns)


def clock_gaps_between(first: Table, second: Table, reach: float = REACH) -> Gaps:
    """Like `gaps_between`, as if the records had no orbit."""
    leaps = leap_table()
    elapsed = leaps.to_count(second["epoch"].astype(np.int64)) - leaps.to_count(first["epoch"].astype(np.int64))
    time = elapsed.astype(np.float64)
    # A satellite's clock is -tau, and runs on at the rate gamma.
    mean_gamma = (first["gamma"] + second["gamma"]) / 2
    clock = first["tau"] - second["tau"] - mean_gamma * time
    clock[np.abs(time) > reach] = np.nan
    return Gaps(time, np.full(len(time), np.nan), clock)


def leads_there(first: Table, second: Table) -> Bools:
    """Tell for pairs of ephemerides whether the first leads to within 3,000 km of the second, whatever their names."""
    verdicts = [np.zeros(0, np.bool_)]
    for firsts, seconds in zip(first.blocks(_PAIRS_AT_ONCE), second.blocks(_PAIRS_AT_ONCE), strict=True):
        expected = on_a_circle(firsts.stack(_STATE), seconds["epoch"] - firsts["epoch"])
        verdicts.append(_lengths(expected - seconds.stack(POSITION)) < ANOTHER_SATELLITE)
    return np.concatenate(verdicts)


def on_one_orbit(first: Table, second: Table) -> Bools:
    """Tell for pairs of ephemerides, up to three days apart, whether they meet within 50 km, whatever their names."""
    is_on_one_orbit = leads_there(first, second)
    likely = np.flatnonzero(is_on_one_orbit)
    gaps = gaps_between(first.view(likely), second.view(likely), reach=_ONE_ORBIT_REACH)
    is_on_one_orbit[likely] = gaps.orbit < _ONE_ORBIT
    return is_on_one_orbit


def redated(ephemerides: Table, seconds: float | Array) -> Table:
    """Return the slots, clocks and orbits of some ephemerides with epochs that are so many seconds later."""
    words = ephemerides.converted(ephemerides.kind, only=("slot", *CLOCK_AND_ORBIT))
    return words.having(epoch=ephemerides["epoch"] + seconds)


def _gaps(first: View, second: View, step: float, reach: float) -> Gaps:
    time, orbit, clock = clock_gaps_between(first, second, reach)
    if CLOCK in (first.kind, second.kind):
        return Gaps(time, orbit, clock)
    is_in_reach = np.abs(time) <= reach
    is_close = np.abs(time) <= _ACCELERATION_HOLDS
    for pairs, is_accelerated in (is_close, True), (is_in_reach & ~is_close, False):
        if pairs.any():
            orbit[pairs] = _orbit_gaps(first.view(pairs), second.view(pairs), time[pairs], step, is_accelerated)
    return Gaps(time, orbit, clock)


def _orbit_gaps(first: View, second: View, time: Floats, step: float, is_accelerated: bool) -> Floats:
    """Return the distance of each pair at its midpoint. Both sides are integrated in one array, which is quicker."""
    states = np.hstack([first.stack(_STATE), second.stack(_STATE)])
    to_midpoint = np.append(time / 2, -time / 2)
    if is_accelerated:
        accelerations = np.hstack([first.stack(ACCELERATION), second.stack(ACCELERATION)])
        at_midpoint = carried(states, accelerations, to_midpoint, step)
    else:
        starts = np.append(first.index, len(first.whole) + second.index)
        at_midpoint = carried_far(states, starts, to_midpoint, step)
    from_first, from_second = np.hsplit(at_midpoint, 2)
    misses = from_second[:3] - from_first[:3]
    distances = _lengths(misses)

    # A leap second that the table lacks looks like one second of flight. It can only come at the end of a quarter.
    far = np.flatnonzero(distances > _LEAST_LEAP_GAP)
    far = far[_quarter_of(first["epoch"][far]) != _quarter_of(second["epoch"][far])]
    if far.size:
        one_second = (from_first[3:, far] + from_second[3:, far]) / 2
        with_a_leap = np.minimum(_lengths(misses[:, far] + one_second), _lengths(misses[:, far] - one_second))
        distances[far] = np.minimum(distances[far], with_a_leap)
    return distances


def _lengths(vectors: Floats) -> Floats:
    return np.asarray(np.sqrt((vectors**2).sum(axis=0)))


def _quarter_of(labels: Floats) -> Ints:
    months = labels.astype(np.int64).astype("datetime64[s]").astype("datetime64[M]")
    return months.astype(np.int64) // 3
