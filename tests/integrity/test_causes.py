import pytest

from glonav.integrity.causes import misdated, owners_of, reasons_against
from glonav.records.groups import NO_ROW
from tests.integrity.made import clock, ephemeris, table, turned


def reason(wrong, right, *others):
    (found,) = reasons_against(table(wrong), table(right), ["the right one"], table(right, *others))
    return found


def test_a_wrong_clock():
    assert reason(ephemeris(1, ns=200), ephemeris(0)) == "wrong clock: 200 ns from the right one"
    assert reason(clock(1, ns=200), clock(0)) == "wrong clock: 200 ns from the right one"


def test_a_wrong_orbit():
    assert reason(ephemeris(0, metres=55), ephemeris(0)) == "off its orbit: 55 m from the right one"
    assert reason(*turned([ephemeris(0)], 1), ephemeris(0)) == "off its orbit: 445 km from the right one"


def test_the_state_of_another_satellite_is_misfiled():
    wrong = ephemeris(1, state_of=(2, 1))
    assert reason(wrong, ephemeris(0), ephemeris(0, 2)) == "misfiled: this is the state of R02"
    assert reason(wrong, ephemeris(0)).startswith("off its orbit: 19,5")  # the chord of 45 degrees


@pytest.mark.parametrize(
    ("true_hour", "words"),
    [
        (29.75, "15 min earlier"),
        (30.5, "30 min later"),
        (27, "3 h earlier"),
        (17, "13 h earlier"),
        (6, "a day earlier"),
        (54, "a day later"),
    ],
)
def test_its_own_state_of_another_time_is_misdated(true_hour, words):
    """A day later, R01 is where R02 was, but for the turn of the Earth against the stars."""
    wrong = ephemeris(30, state_of=(1, true_hour))
    found = reason(wrong, ephemeris(29), ephemeris(30, 2), ephemeris(30, 8))
    assert found == f"misdated: this is its state of {words}"


def test_a_cdma_record_may_be_misdated_by_its_own_step_of_t_b():
    wrong = ephemeris(1, state_of=(1, 1.025), message="L3OC")
    assert reason(wrong, ephemeris(0, message="L3OC")) == "misdated: this is its state of 1.5 min later"


def test_the_words_for_an_hour_and_for_days():
    assert misdated(3600) == "misdated: this is its state of 1 h earlier"
    assert misdated(-2 * 86400) == "misdated: this is its state of 2 days later"


def owner(state, *others):
    return owners_of(table(state), table(state, *others)).tolist()[0]


def test_the_owner_is_the_one_other_satellite_on_whose_orbit_a_state_lies():
    state = ephemeris(2, state_of=(3, 2))
    assert owner(state, ephemeris(1, 2), ephemeris(1, 3), ephemeris(9, 3)) == 2
    assert owner(state, ephemeris(1, 63, state_of=(3, 1))) == 1


def test_a_state_that_none_or_two_lead_to_has_no_owner():
    state = ephemeris(2, state_of=(3, 2))
    assert owner(state, ephemeris(1, 2), ephemeris(26.5, 3)) == NO_ROW
    assert owner(state, ephemeris(1, 3), ephemeris(1, 4, state_of=(3, 1))) == NO_ROW
