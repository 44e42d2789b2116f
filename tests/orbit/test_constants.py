"""The constants of PZ-90, as the ICDs print them: in km and s."""

import pytest

from glonav.orbit import constants


def test_the_earths_gravity():
    assert pytest.approx(398600.4418, rel=1e-15) == constants.GM / 1000**3
    assert constants.EARTH_RADIUS / 1000 == 6378.136
    assert pytest.approx(1082625.75, rel=1e-15) == constants.J2 * 1e9


def test_the_earths_rate_is_printed_in_two_lengths():
    assert (constants.EARTH_RATE, constants.PRECISE_EARTH_RATE) == (7.292115e-5, 7.2921151467e-5)


def test_the_speed_of_light():
    assert constants.SPEED_OF_LIGHT / 1000 == 299792.458
