"""Quick propagation, against the simplified example of the CDMA General Description and against circular motion."""

import math

import numpy as np
import pytest

from glonav.orbit.carrying import carried, carried_far, on_a_circle

GM, RATE, RADIUS = 398600.4418e9, 7.292115e-5, 25_510e3
START = np.array([[7003008.789, -12206626.953, 21280765.625, 783.5417, 2804.2530, 1352.5150]]).T
AFTER_600_S = np.array([[7523174.853, -10506962.176, 21999239.866, 950.12609, 2855.68710, 1040.68137]]).T


def carry(states, *dt, longest_step=60, acceleration=(0, 0, 0)):
    accelerations = np.array([acceleration] * len(dt), float).T
    return carried(states.repeat(len(dt), axis=1), accelerations, np.array(dt, float), longest_step)


def test_the_example_forwards_and_backwards_within_2_cm():
    assert carry(START, 600) == pytest.approx(AFTER_600_S, abs=0.02)
    assert carry(AFTER_600_S, -600) == pytest.approx(START, abs=0.02)


def test_in_no_time_nothing_moves():
    assert carry(START, 0).tolist() == START.tolist()


def test_the_broadcast_acceleration_adds_half_a_t_squared():
    moved = carry(START, 100, acceleration=(2e-6, 0, -4e-6)) - carry(START, 100)
    assert moved[:3, 0] == pytest.approx([0.01, 0, -0.02], abs=1e-4)


def test_rows_of_different_lengths_get_what_each_would_get_alone():
    times = 600, 10, -200, 0
    assert carry(START, *times).tolist() == np.hstack([carry(START, dt) for dt in times]).tolist()


@pytest.mark.parametrize(("dt", "same"), [(908, True), (910, False)])
def test_a_step_may_be_1_percent_too_long_before_it_is_split(dt, same):
    one_step = carry(START, dt, longest_step=1e6)
    assert np.array_equal(carry(START, dt, longest_step=900), one_step) is same


def test_the_given_states_are_left_as_they_were():
    states = START.repeat(2, axis=1)
    carried(states, np.zeros((3, 2)), np.array([600.0, 0.0]), 60)
    on_a_circle(states, np.array([600.0, 0.0]))
    assert states.tolist() == START.repeat(2, axis=1).tolist()


def test_no_states_give_no_states():
    assert carried(np.empty((6, 0)), np.empty((3, 0)), np.empty(0), 60).shape == (6, 0)


@pytest.mark.parametrize("dt", [0, 1000, -86400])
def test_on_a_circle_over_the_equator_the_longitude_gains_the_mean_motion_less_the_earths_rate(dt):
    gain = math.sqrt(GM / RADIUS**3) - RATE
    state = RADIUS * np.array([[0.6, 0.8, 0, -0.8 * gain, 0.6 * gain, 0]]).T
    longitude = math.atan2(0.8, 0.6) + gain * dt
    wanted = RADIUS * math.cos(longitude), RADIUS * math.sin(longitude), 0
    assert on_a_circle(state, np.array([dt], float))[:, 0] == pytest.approx(wanted, abs=1e-3)


def test_a_circle_follows_the_example_within_a_kilometre():
    assert math.dist(on_a_circle(START, np.array([600.0]))[:, 0], AFTER_600_S[:3, 0]) < 1000


def test_far_propagation_serves_several_times_and_both_directions_from_each_start():
    states = np.hstack([START, AFTER_600_S, START, START, AFTER_600_S])
    found = carried_far(states, np.array([7, 3, 7, 7, 3]), np.array([600.0, -600, 250, -70, 0]), 60)
    expected = np.hstack([AFTER_600_S, START, carry(START, 250, -70), AFTER_600_S])
    assert found == pytest.approx(expected, abs=0.02)
