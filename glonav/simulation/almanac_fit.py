"""Almanac elements that pass through a given state."""

import numpy as np

from glonav.layouts.cdma import NOMINAL_PERIOD
from glonav.orbit.almanac import almanac_states
from glonav.orbit.constants import EARTH_RATE
from glonav.types import Floats

# A guess has t_lambda, the node's longitude, the inclination, e sin(perigee), e cos(perigee) and the period.
# These are the trial steps in each.
_NUDGES = np.array([1e-2, 1e-7, 1e-7, 1e-7, 1e-7, 1e-2])
_ROUNDS = 5
# In seconds. The first guess stays clear of midnight, so that the fit cannot push t_lambda below zero.
_MARGIN = 300
# A circle has no perigee, so the first guess is not quite one.
_FIRST_ECCENTRICITY = 1e-4


def fit_almanac(state: Floats, seconds_of_day: float) -> dict[str, Floats]:
    """Gives the elements of states (n, 6) at that time of the Moscow day, by Newton's method."""
    guess = _circular_guess(state, seconds_of_day)
    for _ in range(_ROUNDS):
        predicted = _states_of(guess, seconds_of_day)
        nudged = [_states_of(guess + nudge[:, np.newaxis], seconds_of_day) for nudge in np.diag(_NUDGES)]
        slopes = np.dstack([states - predicted for states in nudged])
        misses = (state - predicted)[..., np.newaxis]
        in_nudges = np.linalg.solve(slopes, misses)[..., 0]
        guess = guess + (in_nudges * _NUDGES).T
    return _elements(guess)


def _elements(guess: Floats) -> dict[str, Floats]:
    t_lambda, node, inclination, e_sin, e_cos, period = guess
    return {
        "t_lambda": t_lambda,
        "node_longitude": (node + np.pi) % (2 * np.pi) - np.pi,
        "inclination": inclination,
        "eccentricity": np.hypot(e_sin, e_cos),
        "perigee": np.arctan2(e_sin, e_cos),
        "period": period,
        "period_rate": np.zeros(len(period)),
    }


def _states_of(guess: Floats, seconds_of_day: float) -> Floats:
    elements = _elements(guess)
    return almanac_states(elements, seconds_of_day - elements["t_lambda"]).T


def _circular_guess(state: Floats, seconds_of_day: float) -> Floats:
    position = state[:, :3]
    inertial_velocity = state[:, 3:] + np.cross([0, 0, EARTH_RATE], position)
    momentum = np.cross(position, inertial_velocity)
    inclination = np.arccos(momentum[:, 2] / np.linalg.norm(momentum, axis=1))
    node_now = np.arctan2(momentum[:, 0], -momentum[:, 1])

    x, y, z = position.T
    along_the_node = x * np.cos(node_now) + y * np.sin(node_now)
    argument_of_latitude = np.arctan2(z / np.sin(inclination), along_the_node)
    since_node = argument_of_latitude / (2 * np.pi) * NOMINAL_PERIOD
    t_lambda = (seconds_of_day - since_node - _MARGIN) % NOMINAL_PERIOD + _MARGIN
    node = node_now + EARTH_RATE * (seconds_of_day - t_lambda)

    eccentricity = np.full(len(state), _FIRST_ECCENTRICITY)
    period = np.full(len(state), NOMINAL_PERIOD)
    return np.array([t_lambda, node, inclination, eccentricity, eccentricity, period])
