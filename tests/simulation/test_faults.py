import math
from functools import cache

import numpy as np
import pytest

import glonav
from glonav.simulation.faults import Fault, parse_fault, planted
from glonav.simulation.nominal import nominal
from glonav.simulation.truth import segment_epochs
from glonav.time.leaps import leap_table
from tests.integrity.made import ephemeris
from tests.support.samples import golden

NOON = 1704110400  # of 2024-01-01
# Places in the arrays of a constellation: the second of its three t_b, and two opposite satellites.
MIDDLE, R01, R05 = 1, 0, 4


@cache
def sound():
    return nominal(segment_epochs(NOON, NOON + 5400), leap_table(), np.random.default_rng(0))


def with_fault(text):
    """What is true, and what is sent."""
    return planted(sound(), [parse_fault(text)], leap_table())


def turned_by(sent):
    """The angle about z between the sent and the sound position of R01, in degrees."""
    (x, y), (sound_x, sound_y) = sent.state[MIDDLE, R01, :2], sound().state[MIDDLE, R01, :2]
    return math.degrees(abs(np.angle(complex(x, y) / complex(sound_x, sound_y))))


def test_a_fault_is_its_kind_and_perhaps_a_satellite_a_start_and_a_duration():
    assert parse_fault("Wrong-Clock, R05, 2024-01-01T12:00, 2h") == Fault("wrong-clock", 5, NOON, 7200)
    assert parse_fault("wrong-bit") == parse_fault("wrong-bit,all") == Fault("wrong-bit", None, None, 1800)


@pytest.mark.parametrize("text", ["gremlin", "wrong-bit,R01,2024-01-01,1h,more"])
def test_any_other_text_is_no_fault(text):
    with pytest.raises(glonav.GlonavError, match="is not a fault"):
        parse_fault(text)


def test_a_wrong_clock_is_80_microseconds_off_for_the_middle_half_hour_and_is_only_sent():
    true, sent = with_fault("wrong-clock,R01")
    assert sent.clock[:, R01, 0] - sound().clock[:, R01, 0] == pytest.approx([0, 80e-6, 0])
    assert (true is sound(), sent.wrong) == (True, {(NOON + 2700, 1): "wrong-clock"})


def test_a_wrong_bit_moves_x_by_2_km():
    _, sent = with_fault("wrong-bit,R01")
    assert sent.state[MIDDLE, R01] - sound().state[MIDDLE, R01] == pytest.approx([2000, 0, 0, 0, 0, 0])


def test_the_opposite_satellite_lends_its_orbit_and_clock():
    _, sent = with_fault("opposite-satellite,R01")
    assert sent.state[MIDDLE, R01].tolist() == sound().state[MIDDLE, R05].tolist()
    assert sent.clock[MIDDLE, R01].tolist() == sound().clock[MIDDLE, R05].tolist()


def test_a_turned_orbit_is_half_a_degree_off():
    assert turned_by(with_fault("turned-orbit,R01")[1]) == pytest.approx(0.5)


def test_a_second_satellite_is_a_radian_away_and_has_another_clock():
    _, sent = with_fault("second-satellite,R01")
    assert turned_by(sent) == pytest.approx(57.29578)
    assert sent.clock[MIDDLE, R01, 0] == -sound().clock[MIDDLE, R01, 0]


def test_a_clock_step_of_3_microseconds_lasts_and_is_true():
    true, sent = with_fault("clock-step,R01")
    assert true.clock[:, R01, 0] - sound().clock[:, R01, 0] == pytest.approx([0, 3e-6, 3e-6])
    assert sent.wrong == {}


def test_a_manoeuvre_of_half_a_metre_a_second_moves_the_later_states():
    true, _ = with_fault("manoeuvre,R01")
    change = true.state[:, R01] - sound().state[:, R01]
    assert np.linalg.norm(change[MIDDLE, 3:]) == pytest.approx(0.5)
    assert np.linalg.norm(change[:, :3], axis=1) == pytest.approx([0, 0, 0.5 * 1800], rel=0.02)


def test_a_fault_outside_the_span_is_refused():
    with pytest.raises(glonav.GlonavError, match="lies outside the span"):
        with_fault("wrong-bit,R01,2024-01-01T13:30")


@pytest.mark.parametrize(("slot", "needed"), [(1, "R05"), (26, "an opposite slot")])
def test_a_fault_that_needs_an_absent_satellite_is_refused(slot, needed):
    with pytest.raises(glonav.GlonavError, match=f"needs {needed}, which the constellation lacks"):
        glonav.simulate(golden(ephemeris(slot=slot)), faults="opposite-satellite")
