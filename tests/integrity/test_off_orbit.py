import math

import numpy as np
import pytest

from glonav.integrity.off_orbit import almanac_off_orbit, off_orbit
from tests.integrity.made import EARTH_RATE, RADIUS, almanac, doubted, doubts, ephemeris, on_orbit, table


@pytest.mark.parametrize(
    ("element", "inside", "outside", "fault"),
    [
        ("axis", 25.401e6, 25.399e6, "semi-major axis 25399 km"),
        ("axis", 25.619e6, 25.621e6, "semi-major axis 25621 km"),
        ("inclination", 62.1, 61.9, "inclination 61.9 deg"),
        ("inclination", 67.9, 68.1, "inclination 68.1 deg"),
        ("eccentricity", 0.0099, 0.0101, "eccentricity 0.010"),
    ],
)
def test_each_element_of_a_state_has_its_limits(element, inside, outside, fault):
    records = [ephemeris(state=on_orbit(50, **{element: value})) for value in (inside, outside)]
    assert doubts(off_orbit(table(*records))) == {1: f"off the GLONASS orbit: {fault}"}


@pytest.mark.parametrize(
    "state",
    [(0, 0, 0, 0, 0, 0), (RADIUS, 0, 0, 0, 0, 6000), (RADIUS, 0, 0, 0, -EARTH_RATE * RADIUS, 0)],
    ids=["all zero", "escaping", "falling straight down"],
)
def test_a_state_that_is_no_closed_orbit_is_called_so(state):
    found = off_orbit(table(ephemeris(state=np.array(state, float))))
    assert doubts(found) == {0: "off the GLONASS orbit: the state is no closed orbit"}


def test_a_right_orbit_passes_all_the_way_round():
    assert doubted(off_orbit(table(*(ephemeris(hours) for hours in range(12))))) == []


def test_the_period_of_an_almanac_is_40200_to_40900_s():
    found = doubts(almanac_off_orbit(table(*(almanac(period=period) for period in (40199, 40201, 40899, 40901)))))
    assert list(found) == [0, 3]
    assert found[0] == "off the GLONASS orbit: period 40199 s, inclination 64.8 deg"


def test_the_inclination_of_an_almanac_is_62_to_68_degrees():
    almanacs = [almanac(inclination=math.radians(degrees)) for degrees in (61.9, 62.1, 67.9, 68.1)]
    assert doubted(almanac_off_orbit(table(*almanacs))) == [0, 3]
