"""The osculating elements of the state in an ephemeris."""

from typing import NamedTuple

import numpy as np

from glonav.orbit.constants import EARTH_RATE, GM
from glonav.records.table import Table
from glonav.records.words import POSITION, VELOCITY
from glonav.time.calendar import DAY
from glonav.types import Floats

# How fast the ascending node of a GLONASS orbit moves west over the Earth, in degrees a second. It is the Earth's
# rotation, and 0.033 degrees a day from its oblateness.
NODE_RATE = float(np.degrees(EARTH_RATE)) + 0.033 / DAY


class Elements(NamedTuple):
    """One value for each ephemeris. `axis` is the semi-major axis in metres, and the angles are in degrees.

    `node` is the Earth-fixed longitude of the ascending node at t_b. `latitude_argument` is the angle from that node to
    the satellite. A state that is no closed orbit gives NaN, or an `axis` that is not above zero.
    """

    axis: Floats
    eccentricity: Floats
    inclination: Floats
    node: Floats
    latitude_argument: Floats


def elements_of(ephemerides: Table) -> Elements:
    """Return the elements of each ephemeris at its own t_b."""
    x, y, z = (ephemerides[name] for name in POSITION)
    vx, vy, vz = (ephemerides[name] for name in VELOCITY)
    # The broadcast velocity is relative to the turning Earth.
    vx = vx - EARTH_RATE * y
    vy = vy + EARTH_RATE * x

    with np.errstate(all="ignore"):
        radius = np.sqrt(x * x + y * y + z * z)
        speed_squared = vx * vx + vy * vy + vz * vz
        axis = 1 / (2 / radius - speed_squared / GM)

        # h is the angular momentum.
        hx = y * vz - z * vy
        hy = z * vx - x * vz
        hz = x * vy - y * vx
        h = np.sqrt(hx * hx + hy * hy + hz * hz)
        eccentricity = np.sqrt(np.maximum(1 - h * h / (GM * axis), 0))
        inclination = np.arccos(hz / h)
        node = np.arctan2(hx, -hy)
        latitude_argument = np.arctan2(z * h, y * hx - x * hy)
    return Elements(axis, eccentricity, np.degrees(inclination), np.degrees(node), np.degrees(latitude_argument))


def within_half_a_turn(degrees: Floats) -> Floats:
    """Return the same angles, from -180 to 180 degrees."""
    return (degrees + 180) % 360 - 180
