"""Which known bug of an orbit's integration would put a satellite where another program has it."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from glonav.orbit.constants import EARTH_RADIUS, EARTH_RATE, GM, J2
from glonav.orbit.dynamics import Perturbation, derivative, lunisolar_force, polynomial_force
from glonav.regression.word_bugs import KILOMETRES
from glonav.time.calendar import MOSCOW
from glonav.types import Floats

# How far another program's simplified model may be from ours, in m and m/s. Its constants and steps are its own.
POSITION_LIMIT = 0.05
VELOCITY_LIMIT = 1e-3

# Only the effect of a bug is wanted, and the error of so few steps is nearly the same with it and without.
_STEPS = 16
# A bug fits if it explains all but this share of the miss.
_UNEXPLAINED_SHARE = 0.05
_METRES_IN_A_KILOMETRE = 1000

# Takes states (6, n) and seconds from t_b, and gives their rate of change.
Motion = Callable[[Floats, Floats], Floats]


class Orbits(NamedTuple):
    """Ephemerides as `state` (6, n) and `acceleration` (3, n) at the UTC label `t_b`, each to be carried `dt` seconds.

    `gps_utc` is GPS time minus UTC then.
    """

    state: Floats
    acceleration: Floats
    t_b: Floats
    dt: Floats
    gps_utc: Floats


def orbit_bugs(orbits: Orbits, misses: Floats) -> list[str | None]:
    """Names a bug for each orbit, or gives None. `misses` (3, n) are the other program's positions minus ours."""
    names: list[str | None] = [None] * len(orbits.dt)
    least_unexplained = _UNEXPLAINED_SHARE * np.linalg.norm(misses, axis=0)
    right = positions_under(orbits, orbits.dt, _simplified(orbits.acceleration))
    for name, wrong in _wrong_positions(orbits):
        unexplained = np.linalg.norm(misses - (wrong - right), axis=0)
        for row in np.flatnonzero(unexplained < least_unexplained).tolist():
            names[row] = name
            least_unexplained[row] = unexplained[row]

    # Kilometres are nearly as far off as zeros would be, so they are held to a share of the position itself.
    in_metres = (right + misses) * _METRES_IN_A_KILOMETRE
    is_in_kilometres = np.linalg.norm(in_metres - right, axis=0) < _UNEXPLAINED_SHARE * np.linalg.norm(right, axis=0)
    for row in np.flatnonzero(is_in_kilometres).tolist():
        names[row] = KILOMETRES
    return names


def _wrong_positions(orbits: Orbits) -> Iterator[tuple[str, Floats]]:
    """Gives each known bug with the positions that it leads to."""
    simplified = _simplified(orbits.acceleration)
    wrong_times = {
        "fits GPS time taken for UTC, or the leap seconds left out": orbits.gps_utc,
        "fits one leap second too many or too few": np.ones_like(orbits.dt),
        "fits Moscow time taken for UTC, 3 h apart": np.full_like(orbits.dt, MOSCOW),
    }
    for name, shift in wrong_times.items():
        yield name, positions_under(orbits, orbits.dt + shift, simplified)
        yield name, positions_under(orbits, orbits.dt - shift, simplified)

    def without_j2(state: Floats, dt: Floats) -> Floats:
        change = simplified(state, dt)
        position = state[:3]
        latitude_term = 5 * position[2] ** 2 / (position**2).sum(axis=0)
        change[3:] += _oblateness(state) * position * (np.array([[1], [1], [3]]) - latitude_term)
        return change

    def with_1_for_3(state: Floats, dt: Floats) -> Floats:
        change = simplified(state, dt)
        change[5] += 2 * _oblateness(state) * state[2]
        return change

    def with_wrong_coriolis(state: Floats, dt: Floats) -> Floats:
        change = simplified(state, dt)
        change[4] += 4 * EARTH_RATE * state[3]
        return change

    wrong_motions = {
        "fits the lunisolar acceleration left out": _simplified(np.zeros_like(orbits.acceleration)),
        "fits a flipped sign of the lunisolar acceleration": _simplified(-orbits.acceleration),
        "fits the precise model, where the simplified one is meant": _under(lunisolar_force(orbits.t_b)),
        "fits the J2 term left out": without_j2,
        "fits the ICD's misprint in dVz/dt, which has 1 for 3": with_1_for_3,
        "fits the ICD's misprint in dVy/dt, the sign of the Coriolis term": with_wrong_coriolis,
    }
    for name, motion in wrong_motions.items():
        yield name, positions_under(orbits, orbits.dt, motion)


def _oblateness(state: Floats) -> Floats:
    """Gives 1.5 J2 GM a^2 / r^5, the factor of the J2 term."""
    radius = np.linalg.norm(state[:3], axis=0)
    return np.asarray(1.5 * J2 * GM * EARTH_RADIUS**2 / radius**5)


def _simplified(acceleration: Floats) -> Motion:
    return _under(polynomial_force(acceleration[np.newaxis]))


def _under(force: Perturbation) -> Motion:
    return lambda state, dt: derivative(state, dt, EARTH_RATE, force)


def positions_under(orbits: Orbits, dt: Floats, motion: Motion) -> Floats:
    """Integrates by Runge-Kutta. Unlike `orbit.dynamics`, it takes any equations of motion, and so wrong ones."""
    state = orbits.state
    step = dt / _STEPS
    for done in range(_STEPS):
        start = done * step
        k1 = motion(state, start)
        k2 = motion(state + step / 2 * k1, start + step / 2)
        k3 = motion(state + step / 2 * k2, start + step / 2)
        k4 = motion(state + step * k3, start + step)
        state = state + step / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
    return state[:3]
