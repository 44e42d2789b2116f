import math

import pytest

from glonav.formats.rinex.ranges import Range, range_of
from glonav.records.codes import MessageCode


@pytest.mark.parametrize(
    ("name", "message", "low", "high", "step"),
    [
        ("frame_time", "FDMA", -604800, 1209600, 1),
        ("spare", "L3OC", -604800, 1209600, 1),
        ("faulty", "FDMA", 0, 255, 1),
        ("health_flags", "FDMA", 0, 255, 1),
        ("e_n", "FDMA", 0, 255, 1),
        ("channel", "FDMA", -7, 24, 1),
        ("status_flags", "FDMA", 0, 511, 1),
        ("origins", "L1OC", 0, 15, 1),
        ("f_t", "FDMA", 0, 15, 1),
        ("f_t", "L3OC", -15, 15, 1),
        ("model", "FDMA", 0, 3, 1),
        ("model", "L1OC", 0, 7, 1),
        ("dx_pc", "L3OC", -4095 / 1024, 4095 / 1024, 1 / 1024),
        ("tau_c_dot", "LXOC", -4095 * 2**-49, 4095 * 2**-49, 2**-49),
        ("tau_c_dot", "FDMA", -4095 * 2**-49, 4095 * 2**-49, 2**-49),
        ("l_n", "L3OC", 0, 1, 1),
    ],
)
def test_a_range_holds_its_ends_and_not_a_step_beyond(name, message, low, high, step):
    allowed = range_of(name, MessageCode[message])
    values = (low - step, low, high, high + step)
    assert [allowed.excludes(value) for value in values] == [True, False, False, True]


def test_a_value_that_rounds_into_a_range_is_within_it():
    values = (-0.5, -0.49, 3.49, 3.5)
    assert [Range(0, 3).excludes(value) for value in values] == [True, False, False, True]


def test_a_value_that_is_not_known_is_not_outside():
    assert not Range(0, 3).excludes(math.nan)


@pytest.mark.parametrize("name", ["c_a", "c_f107", "c_ap"])
def test_a_word_of_the_ionosphere_may_be_zero_or_huge_but_not_negative(name):
    allowed = range_of(name, MessageCode.LXOC)
    assert [allowed.excludes(value) for value in (-1, 0, 1e29)] == [True, False, False]


@pytest.mark.parametrize("name", ["tau", "x", "delta_tau", "tau_c", "tau_gps", "ut1_utc", "ut1_utc_dot"])
def test_a_word_that_a_rule_judges_is_left_to_it(name):
    allowed = range_of(name, MessageCode.FDMA)
    assert not allowed.excludes(-1e29)
    assert not allowed.excludes(1e29)


def test_a_misspelt_name_has_no_range():
    with pytest.raises(LookupError, match="tua"):
        range_of("tua", MessageCode.FDMA)
