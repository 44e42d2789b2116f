import numpy as np
import pytest

from glonav.orbit.elements import NODE_RATE, elements_of, within_half_a_turn
from tests.integrity.made import ephemeris, on_orbit, table, turned


@pytest.mark.parametrize(("latitude", "node"), [(0, 0), (100, 30), (-135, -170)])
def test_the_elements_of_a_state_that_was_made_from_them(latitude, node):
    state = on_orbit(latitude, axis=25.5e6, inclination=63, eccentricity=0.005)
    found = elements_of(table(*turned([ephemeris(state=state)], node)))
    assert np.ravel(found).tolist() == pytest.approx([25.5e6, 0.005, 63, node, latitude], abs=1e-6)


def test_the_node_moves_west_at_its_rate_over_two_days():
    first, last = elements_of(table(ephemeris(0), ephemeris(48))).node
    assert within_half_a_turn(last - first + NODE_RATE * 2 * 86400) == pytest.approx(0, abs=0.005)


def test_angles_are_brought_within_half_a_turn():
    assert within_half_a_turn(np.array([179, 181, -181, 720])).tolist() == [179, -179, 179, 0]
