"""One state to another time, quickly and only as exactly as it takes to tell a wrong record from a right one.

States are arrays of the shape (6, n), with position and velocity in PZ-90.
"""

import numpy as np

from glonav.orbit.constants import EARTH_RATE, GM
from glonav.orbit.dynamics import polynomial_force, runge_kutta_step
from glonav.orbit.lunisolar import turn
from glonav.records.groups import Groups
from glonav.types import Floats, Ints

# A leap second may lengthen a step by up to this share, and needs no step of its own.
_STEP_SLACK = 0.01


def carried(states: Floats, accelerations: Floats, dt: Floats, longest_step: float) -> Floats:
    """Return each state after its `dt` seconds, by the simplified model with these accelerations (3, n)."""
    step_counts = np.maximum(np.ceil(np.abs(dt) / longest_step - _STEP_SLACK), 1)
    steps = dt / step_counts
    result = _stepped(states, steps, accelerations)
    for done in range(1, int(step_counts.max(initial=0))):
        is_under_way = step_counts > done
        if is_under_way.all():
            result = _stepped(result, steps, accelerations)
        else:
            rows = np.flatnonzero(is_under_way)
            result[:, rows] = _stepped(result[:, rows], steps[rows], accelerations[:, rows])
    return result


def carried_far(states: Floats, starts: Ints, dt: Floats, step: float) -> Floats:
    """Return each state after its `dt` seconds, without Moon and Sun.

    States with the same number in `starts` must be equal. Each is integrated only once in each direction, however many
    times are asked of it, as they are where most of a satellite's records disagree.
    """
    is_forwards = dt > 0
    paths = Groups(starts, is_forwards)
    steps = np.where(is_forwards, step, -step)
    whole_steps = (dt // steps).astype(np.int64)
    no_acceleration = np.zeros((3, 1))

    result = states.copy()
    on_the_way = states[:, paths.firsts]
    for done in range(1, int(whole_steps.max(initial=0)) + 1):
        on_the_way = _stepped(on_the_way, steps[paths.firsts], no_acceleration)
        arrived = np.flatnonzero(whole_steps == done)
        result[:, arrived] = on_the_way[:, paths.of_row[arrived]]

    remainders = dt - whole_steps * steps
    short = np.flatnonzero(remainders)
    result[:, short] = _stepped(result[:, short], remainders[short], no_acceleration)
    return result


def on_a_circle(states: Floats, dt: Floats) -> Floats:
    """Return positions (3, n) after `dt` seconds, to some hundred kilometres in a day: enough to tell the satellite."""
    position = states[:3]
    inertial_velocity = states[3:].copy()
    inertial_velocity[0] -= EARTH_RATE * position[1]
    inertial_velocity[1] += EARTH_RATE * position[0]

    radius = np.sqrt((position**2).sum(axis=0))
    speed_squared = (inertial_velocity**2).sum(axis=0)
    axis = 1 / (2 / radius - speed_squared / GM)
    mean_motion = np.sqrt(GM / axis**3)
    angle = mean_motion * dt
    inertial_position = position * np.cos(angle) + inertial_velocity * (np.sin(angle) / mean_motion)
    return turn(inertial_position, EARTH_RATE * dt)


def _stepped(states: Floats, steps: Floats, accelerations: Floats) -> Floats:
    return runge_kutta_step(states, 0.0, steps, EARTH_RATE, polynomial_force(accelerations[np.newaxis]))
