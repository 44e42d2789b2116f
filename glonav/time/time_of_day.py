"""The corrections in their published form: times of day, modulo 86400 s."""

from math import nan
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from glonav.time.calendar import DAY, MOSCOW, wrap
from glonav.time.engine import clock_correction
from glonav.time.parsing import parse_duration, parse_durations
from glonav.types import Duration, Floats


class TimeOfDay(NamedTuple):
    """Seconds of each scale's day, which a float resolves to 15 ps, and the offsets in full precision."""

    glonass: Any
    utc: Any
    gps: Any
    satellite_to_glonass: Any
    glonass_to_utc: Any
    glonass_to_gps: Any


def correct_time_of_day(
    t: ArrayLike,
    *,
    t_b: Duration,
    tau: float,
    gamma: float,
    beta: float = 0.0,
    tau_c: float | None = None,
    tau_c_dot: float = 0.0,
    tau_gps: float | None = None,
    gps_utc: int | None = None,
) -> TimeOfDay:
    """Correct a satellite clock's reading `t` with no date. `t` and `t_b` are seconds of the Moscow day.

    The words are in SI, signed as broadcast. With no date there is no leap table, so GPS time needs `gps_utc`,
    the whole seconds of GPS - UTC. A result whose words were not given is NaN.
    """
    reading = parse_durations(t)
    dt = wrap(reading - parse_duration(t_b))
    to_glonass = clock_correction(tau, gamma, beta, dt)
    to_utc = (nan if tau_c is None else tau_c) + tau_c_dot * dt
    to_gps = np.full(reading.shape, nan if tau_gps is None else tau_gps)[()]

    def shifted(whole: float, small: Floats) -> Floats:
        """The time of day after both shifts. The small one comes last, so that it keeps its digits."""
        return (((reading + whole) % DAY + small) % DAY)[()]

    gps = shifted((nan if gps_utc is None else gps_utc) - MOSCOW, to_glonass + to_gps)
    return TimeOfDay(shifted(0, to_glonass), shifted(-MOSCOW, to_glonass + to_utc), gps, to_glonass, to_utc, to_gps)
