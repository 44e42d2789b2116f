"""The equations of motion in the Earth-fixed frame, and their integration for many records at once."""

from collections.abc import Callable

import numpy as np

from glonav.orbit.constants import EARTH_RADIUS, GM, J2, PRECISE_EARTH_RATE
from glonav.orbit.lunisolar import bodies_at, tidal_acceleration, turn
from glonav.types import Floats

STEP = 30.0
# Takes seconds from t_b and positions (3, n), and gives what acts beside the Earth's gravity.
Perturbation = Callable[[float | Floats, Floats], Floats]


def polynomial_force(terms: Floats) -> Perturbation:
    """`terms` is (order, 3, n): the broadcast acceleration alone, or with the long-term model."""

    def force(dt: float | Floats, position: Floats) -> Floats:
        if len(terms) == 1:
            return np.asarray(terms[0])
        return np.tensordot(dt ** np.arange(len(terms)), terms, 1)

    return force


def lunisolar_force(labels: Floats) -> Perturbation:
    """Moon and Sun stay where they are at t_b, while the Earth turns under them."""
    bodies = bodies_at(labels, PRECISE_EARTH_RATE)

    def force(dt: float | Floats, position: Floats) -> Floats:
        moon, sun = (tidal_acceleration(position, gm, turn(body, PRECISE_EARTH_RATE * dt)) for gm, body in bodies)
        return moon + sun

    return force


def derivative(state: Floats, dt: float | Floats, rate: Floats | float, force: Perturbation) -> Floats:
    """The rate of change of states (6, n), `dt` seconds from t_b, on an Earth that turns at `rate` rad/s.

    Some printings of the ICD have the wrong Coriolis sign in y and a 1 for the 3 in z.
    """
    x, y, z, vx, vy, _ = state
    inverse_square = 1 / (x * x + y * y + z * z)
    central = GM * inverse_square * np.sqrt(inverse_square)
    oblate = (1.5 * J2 * EARTH_RADIUS**2) * central * inverse_square
    pull = central + oblate * (1 - 5 * z * z * inverse_square)
    change = np.empty_like(state)
    change[:3] = state[3:]
    change[3] = (rate * rate - pull) * x + 2 * rate * vy
    change[4] = (rate * rate - pull) * y - 2 * rate * vx
    change[5] = -(pull + 2 * oblate) * z
    change[3:] += force(dt, state[:3])
    return change


def runge_kutta_step(
    state: Floats, dt: float, step: float | Floats, rate: Floats | float, force: Perturbation
) -> Floats:
    """The states after one fourth-order step from `dt`. `step` is one length for all states, or one for each."""
    k1 = derivative(state, dt, rate, force)
    k2 = derivative(state + step / 2 * k1, dt + step / 2, rate, force)
    k3 = derivative(state + step / 2 * k2, dt + step / 2, rate, force)
    k4 = derivative(state + step * k3, dt + step, rate, force)
    return np.asarray(state + step / 6 * (k1 + 2 * (k2 + k3) + k4))


def integrate(
    state: Floats, start: float, step: float, count: int, rate: Floats | float, force: Perturbation
) -> Floats:
    """The states (count + 1, 6, n) at `start` seconds from t_b and after each of `count` steps."""
    states = np.empty((count + 1, *state.shape))
    states[0] = state
    for index in range(count):
        state = states[index + 1] = runge_kutta_step(state, start + index * step, step, rate, force)
    return states
