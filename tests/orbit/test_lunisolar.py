"""Moon and Sun, against well-known events in the sky."""

import math
from datetime import datetime

import numpy as np
import pytest

from glonav.orbit.lunisolar import bodies_at, eccentric_anomaly, tidal_acceleration, turn


def moon_and_sun(utc):
    label = datetime.fromisoformat(utc + "Z").timestamp()
    return [position[:, 0] for _, position in bodies_at(np.array([label]), 7.2921151467e-5)]


def latitude_and_longitude(position):
    x, y, z = position
    return math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x))


def test_from_axes_that_have_turned_east_a_vector_has_moved_west():
    assert turn(np.array([1.0, 2.0, 3.0]), math.pi / 2) == pytest.approx([2, -1, 3], abs=1e-15)


@pytest.mark.parametrize("eccentricity", [0, 0.001, 0.055, 0.099])
def test_keplers_equation_is_solved_for_eccentricities_below_0_1(eccentricity):
    anomalies = np.linspace(-7, 7, 57)
    means = anomalies - eccentricity * np.sin(anomalies)
    assert eccentric_anomaly(means, eccentricity) == pytest.approx(anomalies, abs=1e-14)


@pytest.mark.parametrize(
    ("position", "pull"),
    [
        pytest.param((0, 0, 0), (0, 0, 0), id="none at the Earth's centre"),
        pytest.param((2, 0, 0), (1 / 4 - 1 / 16, 0, 0), id="towards the body on the near side"),
        pytest.param((-4, 0, 0), (1 / 64 - 1 / 16, 0, 0), id="away from it on the far side"),
        pytest.param((0, 3, 0), (4 / 125 - 1 / 16, -3 / 125, 0), id="inwards at the side"),
    ],
)
def test_the_tide_is_the_pull_on_the_satellite_less_that_on_the_earth(position, pull):
    tide = tidal_acceleration(np.array(position, float), 10.0, np.array([4.0, 0, 0]))
    assert tide == pytest.approx(10 * np.array(pull), abs=1e-15)


def test_the_masses_of_moon_and_sun():
    assert [gm for gm, _ in bodies_at(np.zeros(1), 0.0)] == [4902.799e9, 1.3271244e20]


@pytest.mark.parametrize(
    ("utc", "latitude"), [("2024-03-20T03:06", 0), ("2024-06-20T20:51", 23.44), ("2024-12-21T09:20", -23.44)]
)
def test_the_sun_is_over_the_equator_at_an_equinox_and_over_a_tropic_at_a_solstice(utc, latitude):
    assert latitude_and_longitude(moon_and_sun(utc)[1])[0] == pytest.approx(latitude, abs=0.02)


@pytest.mark.parametrize(("hour", "longitude"), [("06:00", 90), ("12:00", 0), ("20:00", -120), ("22:00", -150)])
def test_the_sun_moves_west_by_15_degrees_an_hour_on_both_sides_of_moscow_midnight(hour, longitude):
    """In mid-April the Sun keeps mean time, so it is over Greenwich at noon."""
    assert latitude_and_longitude(moon_and_sun(f"2024-04-15T{hour}")[1])[1] == pytest.approx(longitude, abs=0.1)


@pytest.mark.parametrize(("utc", "metres"), [("2024-01-03T00:00", 147.10e9), ("2024-07-05T00:00", 152.10e9)])
def test_the_sun_is_nearest_in_january_and_furthest_in_july(utc, metres):
    assert np.linalg.norm(moon_and_sun(utc)[1]) == pytest.approx(metres, abs=0.01e9)


@pytest.mark.parametrize("utc", ["1999-08-11T11:03", "2017-08-21T18:26", "2024-04-08T18:17"])
def test_at_a_total_eclipse_the_moon_is_before_the_sun(utc):
    """A plain ellipse leaves out terms of the Moon's motion that add up to 2 degrees."""
    moon, sun = moon_and_sun(utc)
    cosine = moon @ sun / np.linalg.norm(moon) / np.linalg.norm(sun)
    assert math.degrees(math.acos(cosine)) < 2
    assert 363e6 < np.linalg.norm(moon) < 380e6
