"""The almanac algorithm: the worked example of the CDMA General Description, and what its elements mean."""

import math

import numpy as np
import pytest

from glonav.orbit.almanac import almanac_states

EXAMPLE = {
    "node_longitude": -0.293967247009277 * math.pi,
    "inclination": math.radians(64.8) - 0.00012947082519531 * math.pi,
    "eccentricity": 0.000432968139648438,
    "perigee": 0.57867431640625 * math.pi,
    "period": 40544.01953124999975,
    "period_rate": 6.103515625e-5,
}


def state(dt, **other):
    elements = {name: np.array([value]) for name, value in (EXAMPLE | other).items()}
    return almanac_states(elements, np.array([dt], float))[:, 0]


def test_the_worked_example_within_1_mm():
    found = state(86400 + 51300 - 33571.625)
    assert math.dist(found[:3], (10697116.4874360654, 21058292.4241863210, -9635679.33963303405)) < 1e-3
    assert math.dist(found[3:], (-686.100809921691084, -1136.54864124521881, -3249.98587740305799)) < 1e-5


@pytest.mark.parametrize("eccentricity", [0, 0.0004, 0.03])
def test_at_its_epoch_the_satellite_crosses_the_equator_northwards_at_the_node(eccentricity):
    x, y, z, _, _, vz = state(0, eccentricity=eccentricity)
    assert (z, math.atan2(y, x)) == pytest.approx((0, EXAMPLE["node_longitude"]), abs=1e-6)
    assert vz > 0


@pytest.mark.parametrize("turns", [1, 10, 60])
def test_node_n_comes_after_n_periods_and_n_squared_times_their_rate(turns):
    dt = turns * EXAMPLE["period"] + turns**2 * 0.001
    assert abs(state(dt, period_rate=0.001, eccentricity=0)[2]) < 1e-3


def test_a_quarter_turn_later_the_latitude_is_the_inclination():
    position = state(EXAMPLE["period"] / 4, eccentricity=0)[:3]
    assert math.asin(position[2] / np.linalg.norm(position)) == pytest.approx(EXAMPLE["inclination"], abs=1e-4)


def test_the_radius_is_1_minus_e_at_perigee_and_1_plus_e_at_apogee():
    low, high = (np.linalg.norm(state(0, eccentricity=0.01, perigee=angle)[:3]) for angle in (0, math.pi))
    assert low / high == pytest.approx(0.99 / 1.01, abs=1e-5)


def test_the_velocity_is_the_change_of_the_earth_fixed_position():
    assert state(5000.5)[:3] - state(4999.5)[:3] == pytest.approx(state(5000)[3:], abs=0.01)
