"""A constellation that is made from records."""

import math

import pytest

import glonav
from glonav.simulation.truth import segment_epochs
from tests.integrity.made import at, ephemeris, time_words
from tests.support.samples import dump, golden, strings


def test_each_half_hour_that_the_span_meets_has_a_t_b_in_its_middle():
    assert segment_epochs(1799, 3600).tolist() == [900, 2700]
    assert segment_epochs(1800, 3601).tolist() == [2700, 4500]


def test_by_default_the_span_is_that_of_the_records_and_a_gap_is_filled():
    made = glonav.simulate(golden(ephemeris(0), ephemeris(1))).ephemerides
    assert [record.epoch for record in made] == [at(0), at(0.5), at(1)]
    assert math.dist(made[1].position, ephemeris(0.5).position) < 20  # Moon and Sun move it that far


def test_orbit_and_clock_are_carried_to_before_the_first_record():
    source = golden(ephemeris(1, gamma=2**-35))
    (made,) = glonav.simulate(source, start=at(0.5), duration=60).ephemerides
    assert math.dist(made.position, ephemeris(0.5).position) < 20
    assert made.tau == pytest.approx(1800 * 2**-35, abs=2**-31)


@pytest.mark.parametrize(("given", "sent"), [(3, 3), (None, -4)])
def test_a_satellite_keeps_its_channel_or_gets_the_usual_one_of_its_slot(given, sent):
    assert glonav.simulate(golden(ephemeris(slot=2, channel=given))).ephemerides[0].channel == sent


def test_the_time_words_of_the_source_are_sent():
    source = golden(ephemeris(), time_words(-3.25, tau_c=2**-25, tau_gps=2**-26))
    (heard,) = glonav.read(glonav.simulate(source, duration=30).text()).time_parameters
    assert (heard.tau_c, heard.tau_gps) == (2**-25, 2**-26)


def test_a_source_must_have_an_ephemeris_within_31_days():
    with pytest.raises(glonav.GlonavError, match="no trusted ephemeris within 31 days"):
        glonav.simulate(golden(ephemeris()), start=at(31 * 24 + 0.5))
    with pytest.raises(glonav.GlonavError, match="no trusted ephemeris to simulate from"):
        glonav.simulate(dump(strings()[4:]))
