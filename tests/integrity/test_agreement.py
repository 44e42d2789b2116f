"""The limits are those under "How well right records agree" in the table of real pairs."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from glonav.integrity.agreement import Gaps, gaps_between, leads_there, on_one_orbit, redated
from tests.integrity.made import clock, ephemeris, table


def gap(first, second, **settings):
    return gaps_between(table(first), table(second), **settings).at(0)


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize(
    ("hours", "metres", "ns"),
    [(0.5, 50, 150), (1, 50, 150), (2, 100, 150), (4, 1e3, 150), (6, 3e3, 150), (12, 8e3, 300), (23, 20e3, 500)],
)
def test_the_limits_widen_with_the_time_between_two_records(hours, metres, ns, direction):
    at_the_limits = Gaps(direction * hours * 3600, metres, direction * ns * 1e-9)
    assert (at_the_limits.orbit_over_limit, at_the_limits.clock_over_limit) == pytest.approx((1, 1))


def test_the_worse_of_orbit_and_clock_counts_and_is_named():
    orbit_is_off, clock_is_off = Gaps(1800, 55, 15e-9), Gaps(1800, 45, -300e-9)
    assert (orbit_is_off.over_limit, orbit_is_off.worst()) == (pytest.approx(1.1), ("orbit", "55 m"))
    assert (clock_is_off.over_limit, clock_is_off.worst()) == (pytest.approx(2), ("clock", "300 ns"))


@pytest.mark.parametrize("hours", [0.5, 2, 12, 24])
def test_right_records_agree_for_a_day(hours):
    assert gap(ephemeris(0), ephemeris(hours)).over_limit < 0.2


def test_records_over_a_day_apart_say_nothing_about_each_other():
    found = gap(ephemeris(0), ephemeris(24.25))
    assert np.isnan([found.orbit, found.clock, found.over_limit]).all()


def test_the_orbit_gap_is_the_distance_at_the_midpoint():
    found = gap(ephemeris(0), ephemeris(0.5, metres=400))
    assert (found.time, found.orbit) == (1800, pytest.approx(400, rel=0.02))


def test_short_steps_are_good_to_a_centimetre_and_the_usual_ones_to_two_metres():
    pair = ephemeris(0), ephemeris(0.5)
    assert gap(*pair, exactly=True).orbit < 0.01
    assert gap(*pair).orbit < 2


def test_the_clock_runs_on_at_the_mean_of_the_two_rates():
    # The clock is -tau: it gains 18 ns, of which 3e-12 * 1800 s = 5.4 ns were foretold.
    found = gap(ephemeris(0, ns=20, gamma=2e-12), ephemeris(0.5, ns=2, gamma=4e-12))
    assert found.clock * 1e9 == pytest.approx(12.6)


def test_the_acceleration_is_applied_for_two_hours_and_no_longer():
    pushed = ephemeris(0, acceleration=(0, 0, 1e-5))
    assert gap(pushed, ephemeris(2), exactly=True).orbit == pytest.approx(1e-5 * 3600**2 / 2, rel=0.05)
    assert gap(pushed, ephemeris(2.25)).orbit == gap(ephemeris(0), ephemeris(2.25)).orbit


@pytest.mark.parametrize(("first", "second"), [(clock, ephemeris), (ephemeris, clock), (clock, clock)])
def test_a_clock_has_no_orbit_gap(first, second):
    found = gap(first(0), second(0.5, ns=75))
    assert np.isnan(found.orbit)
    assert found.over_limit == pytest.approx(0.5)


def across(midnight, leap):
    """Right records at 23:45 and 00:15, where the half hour between them had `leap` seconds more."""
    quarter = timedelta(minutes=15)
    later = ephemeris(0.5 + leap / 3600, epoch=midnight + quarter)
    return gap(ephemeris(0, epoch=midnight - quarter), later)


def test_a_leap_second_of_the_table_counts_as_time():
    found = across(datetime(2017, 1, 1, tzinfo=UTC), 1)
    assert (found.time, found.orbit < 2) == (1801, True)


@pytest.mark.parametrize("leap", [1, -1])
@pytest.mark.parametrize(("month", "is_forgiven"), [(4, True), (7, True), (8, False)])
def test_one_second_of_flight_is_forgiven_only_at_the_end_of_a_quarter(month, is_forgiven, leap):
    assert (across(datetime(2024, month, 1, tzinfo=UTC), leap).over_limit <= 1) == is_forgiven


def test_a_pair_at_the_limit_agrees_and_one_out_of_reach_neither_agrees_nor_disagrees():
    gaps = Gaps(np.full(3, 1800.0), np.array([50, 50.1, np.nan]), np.array([0, 0, np.nan]))
    assert (gaps.agree.tolist(), gaps.disagree.tolist()) == ([True, False, False], [False, True, False])


def test_each_of_many_pairs_gets_its_gap():
    clocks = table(clock(0), clock(0.5, ns=-1), clock(0.5, ns=-2))
    found = gaps_between(clocks.view(np.zeros(10_000, int)), clocks.view(np.repeat([1, 2], 5000)))
    assert found.clock.tolist() == [1e-9] * 5000 + [2e-9] * 5000


def test_near_and_far_pairs_of_one_table_each_get_their_own_gap():
    records = table(ephemeris(0), ephemeris(0.5), ephemeris(6), ephemeris(6, metres=5000))
    firsts, seconds = records.view(np.array([0, 0, 0, 2])), records.view(np.array([2, 1, 3, 1]))
    assert gaps_between(firsts, seconds).agree.tolist() == [True, True, False, True]


def test_no_pairs_give_no_gaps():
    nothing = table(clock()).view(np.array([False]))
    assert gaps_between(nothing, nothing).agree.shape == (0,)


@pytest.mark.parametrize(("metres", "is_same"), [(0, True), (2.9e6, True), (3.1e6, False)])
def test_a_state_within_3000_km_of_the_orbit_is_of_the_same_satellite(metres, is_same):
    later = ephemeris(4, slot=9, state_of=(1, 4), metres=metres)
    assert leads_there(table(ephemeris(1)), table(later)).tolist() == [is_same]


@pytest.mark.parametrize(
    ("hours", "metres", "is_one"), [(0, 49e3, True), (0, 51e3, False), (72, 0, True), (72.5, 0, False)]
)
def test_two_records_are_on_one_orbit_within_50_km_and_three_days(hours, metres, is_one):
    assert on_one_orbit(table(ephemeris(0)), table(ephemeris(hours, metres=metres))).tolist() == [is_one]


def test_a_record_that_is_a_day_late_fits_once_it_is_redated():
    late = table(ephemeris(25, state_of=(1, 1)))
    assert not on_one_orbit(table(ephemeris(0)), late)[0]
    assert gaps_between(table(ephemeris(0)), redated(late, -86400)).agree[0]
