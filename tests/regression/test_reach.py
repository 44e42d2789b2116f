"""tau_c is for the start of day N^A, which is often the day before the one on which it is sent."""

from datetime import timedelta

import pytest

import glonav
from tests.support import records
from tests.support.logs import written
from tests.support.records import T_B, later
from tests.support.samples import golden

DAY = timedelta(days=1)
MIDNIGHT = later(-54900)
TAU_C = 2**-26
EPHEMERIS = glonav.simulate(sats=1, duration=30).ephemerides[0]


def with_tau_c(*times):
    """An ephemeris, and time words of these (epoch, tau_c)."""
    return glonav.read(
        golden(EPHEMERIS, *(records.time_parameters(epoch=epoch, tau_c=tau_c) for epoch, tau_c in times))
    )


def words(ours, theirs):
    return [difference.word for difference in glonav.check(ours, theirs).differences]


def beside_an_ephemeris(tau_c, epoch=T_B):
    right = {"sat": "R01", "epoch": T_B, "tau": EPHEMERIS.tau, "tau_c": TAU_C}
    return [right, right | {"epoch": epoch, "tau": 0.5 if epoch != T_B else EPHEMERIS.tau, "tau_c": tau_c}]


@pytest.mark.parametrize("n_a", [MIDNIGHT, MIDNIGHT - DAY], ids=["today", "yesterday"])
@pytest.mark.parametrize(("tau_c", "differing"), [(TAU_C, []), (-TAU_C, ["tau_c"])])
def test_tau_c_is_compared_wherever_the_reference_has_it(n_a, tau_c, differing):
    ours = with_tau_c((n_a, TAU_C))
    assert words(ours, beside_an_ephemeris(tau_c)) == differing
    assert words(ours, written(with_tau_c((MIDNIGHT, tau_c)), "out.rnx", rinex="3.04")) == differing
    assert words(ours, written(with_tau_c((MIDNIGHT, tau_c)), "out.rnx", rinex="4.02")) == differing


def test_a_blank_tau_c_is_a_difference_only_if_we_have_one():
    table = [{"sat": "R01", "epoch": T_B, "tau": EPHEMERIS.tau, "tau_c": None}]
    assert words(with_tau_c((MIDNIGHT - DAY, TAU_C)), table) == ["tau_c"]
    assert glonav.check(with_tau_c(), table, complete=True)


@pytest.mark.parametrize(("hours", "differing"), [(-1.5, []), (-0.5, ["tau_c"]), (0.5, ["tau_c"]), (1.5, [])])
def test_yesterdays_tau_c_says_nothing_of_hours_that_the_input_lacks(hours, differing):
    assert words(with_tau_c((MIDNIGHT - DAY, TAU_C)), beside_an_ephemeris(-TAU_C, later(3600 * hours))) == differing


def test_the_tau_c_of_two_days_ago_is_another_record():
    comparison = glonav.check(with_tau_c((MIDNIGHT - 2 * DAY, TAU_C)), beside_an_ephemeris(-TAU_C))
    assert (comparison.differences, comparison.not_compared) == ((), ("1 time record that the input lacks",))


def test_a_reference_that_tells_the_two_days_apart_is_held_to_each():
    ours = with_tau_c((MIDNIGHT - DAY, TAU_C))
    assert words(ours, with_tau_c((MIDNIGHT - DAY, TAU_C), (MIDNIGHT, -TAU_C))) == []


def test_yesterdays_value_is_wrong_for_a_day_that_we_have_too():
    ours = with_tau_c((MIDNIGHT - DAY, TAU_C), (MIDNIGHT, -TAU_C))
    assert words(ours, with_tau_c((MIDNIGHT, TAU_C))) == ["tau_c"]


@pytest.mark.parametrize(("seconds", "compared"), [(-3000, True), (3000, True), (4000, False)])
def test_an_almanac_may_be_up_to_an_hour_off(seconds, compared):
    ours = golden(EPHEMERIS, records.almanac())
    theirs = glonav.read(golden(EPHEMERIS, records.almanac(epoch=later(seconds))))
    assert ("also compared: 1 almanac" in glonav.check(ours, theirs).notes) is compared
