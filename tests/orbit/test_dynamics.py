"""The equations of motion, term by term, and their integration."""

import math

import numpy as np
import pytest

from glonav.orbit.dynamics import derivative, integrate, lunisolar_force, polynomial_force, runge_kutta_step

GM, EARTH_RADIUS, J2, RATE = 398600.4418e9, 6378136.0, 1082625.75e-9, 7.2921151467e-5
RADIUS = 25_510e3
CENTRAL = GM / RADIUS**2
OBLATE = 1.5 * J2 * GM * EARTH_RADIUS**2 / RADIUS**4
NO_FORCE = polynomial_force(np.zeros((1, 3, 1)))
# The worked example of the CDMA General Description, at 00:15 UTC on 7 September 2012.
T_B = np.array([1346976900.0])
START = 1000 * np.array([[7003.008789, -12206.626953, 21280.765625, 0.7835417, 2.8042530, 1.3525150]]).T


def acceleration(position, velocity=(0, 0, 0), rate=0.0, force=NO_FORCE, dt=0.0):
    return derivative(np.array([[*position, *velocity]], float).T, dt, rate, force)[3:, 0]


def test_the_position_changes_by_the_velocity():
    assert derivative(START, 0.0, RATE, NO_FORCE)[:3].tolist() == START[3:].tolist()


def test_over_the_equator_the_bulge_adds_to_gravity():
    pull = CENTRAL + OBLATE
    assert acceleration((0.6 * RADIUS, 0.8 * RADIUS, 0)) == pytest.approx([-0.6 * pull, -0.8 * pull, 0], abs=1e-14)


def test_over_the_pole_it_takes_twice_as_much_away():
    """This is 3 - 5 in the z equation, where some printings have 1 - 5."""
    assert acceleration((0, 0, RADIUS)) == pytest.approx([0, 0, -CENTRAL + 2 * OBLATE], abs=1e-14)


def test_the_centrifugal_term_points_away_from_the_axis():
    position = 1e7, 2e7, 1e7
    added = acceleration(position, rate=RATE) - acceleration(position)
    assert added == pytest.approx([RATE**2 * 1e7, RATE**2 * 2e7, 0], abs=1e-14)


def test_the_coriolis_term_is_plus_vy_in_x_and_minus_vx_in_y():
    position = 1e7, 2e7, 1e7
    added = acceleration(position, (1000, 3000, 500), RATE) - acceleration(position, rate=RATE)
    assert added == pytest.approx([2 * RATE * 3000, -2 * RATE * 1000, 0], abs=1e-14)


def test_the_broadcast_acceleration_is_added_and_held_constant():
    force = polynomial_force(np.array([1e-6, 2e-6, -3e-6]).reshape(1, 3, 1))
    added = acceleration((RADIUS, 0, 0), force=force, dt=900.0) - acceleration((RADIUS, 0, 0))
    assert added == pytest.approx([1e-6, 2e-6, -3e-6], abs=1e-14)


def test_the_long_term_model_is_a_polynomial_in_dt():
    terms = np.array([[1, 0, 0], [2, 0, 0], [3, 0, 0], [4, 0, 1], [5, -1, 0]], float).reshape(5, 3, 1)
    assert polynomial_force(terms)(10.0, START[:3]).ravel().tolist() == [54321, -10000, 1000]


def test_the_earth_turns_under_moon_and_sun():
    """A quarter turn later, what acted along x at a point on x acts along -y at a point on -y."""
    force = lunisolar_force(T_B)
    x, y, z = force(0.0, np.array([[RADIUS], [0], [0]])).ravel()
    later = force(math.pi / 2 / RATE, np.array([[0], [-RADIUS], [0]])).ravel()
    assert later == pytest.approx([y, -x, z], abs=1e-16)


def test_the_simplified_example_within_2_cm():
    """The printed answer leaves the printed acceleration out."""
    end = integrate(START, 0, 30, 20, RATE, NO_FORCE)[-1, :, 0]
    assert math.dist(end[:3], (7523174.853, -10506962.176, 21999239.866)) < 0.02
    assert math.dist(end[3:], (950.12609, 2855.68710, 1040.68137)) < 2e-4


def test_the_precise_example_within_5_mm():
    end = integrate(START, 0, 30, 20, RATE, lunisolar_force(T_B))[-1, :, 0]
    assert math.dist(end[:3], (7523174.819, -10506961.965, 21999239.413)) < 0.005
    assert math.dist(end[3:], (950.126007, 2855.687825, 1040.679862)) < 5e-5


def test_a_force_is_taken_at_the_right_times():
    """Far from the Earth, a force of 4 t^3 adds t^4 to the speed. A fourth-order step gets that exactly."""
    far = np.array([[0, 0, 1e20, 0, 0, 0]]).T
    terms = np.zeros((4, 3, 1))
    terms[3, 0] = 4
    speeds = integrate(far, 1, 2, 2, 0.0, polynomial_force(terms))[:, 3, 0]
    assert speeds == pytest.approx([0, 3**4 - 1, 5**4 - 1], abs=1e-9)


def test_integrating_back_returns_to_the_start_within_a_millimetre():
    there = integrate(START, 0, 30, 30, RATE, NO_FORCE)[-1]
    assert integrate(there, 900, -30, 30, RATE, NO_FORCE)[-1] == pytest.approx(START, abs=1e-3)


def test_each_state_can_take_a_step_of_its_own():
    together = runge_kutta_step(START.repeat(2, axis=1), 0.0, np.array([30.0, -60.0]), RATE, NO_FORCE)
    alone = [runge_kutta_step(START, 0.0, step, RATE, NO_FORCE) for step in (30.0, -60.0)]
    assert together.tolist() == np.hstack(alone).tolist()
