import math

import pytest

from glonav.integrity.last_bit import align_last_bits, within_a_last_bit
from tests.integrity.made import almanac, clock, earth_rotation, ephemeris, table, time_words

LSB_OF_TAU = 2**-30


def within(one, other):
    return within_a_last_bit(*table(one, other).rows())


def taus_after_aligning(*records):
    """How many records were changed, and then each tau in least significant bits."""
    rows = table(*records)
    return align_last_bits(rows), (rows["tau"] / LSB_OF_TAU).tolist()


@pytest.mark.parametrize(("bits", "expected"), [(1, True), (-1, True), (2, False)])
@pytest.mark.parametrize(
    ("make", "word", "lsb"),
    [
        (clock, "tau", LSB_OF_TAU),
        (ephemeris, "gamma", 2**-40),
        (ephemeris, "metres", 1000 * 2**-11),
        (time_words, "tau_c", 2**-31),
        (time_words, "tau_gps", 2**-30),
        (almanac, "tau_a", 2**-18),
        (almanac, "hours", 2**-5 / 3600),
        (earth_rotation, "ut1_utc", 2**-10),
    ],
)
def test_one_lsb_is_a_last_bit_and_two_are_not(make, word, lsb, bits, expected):
    assert within(make(**{word: 0.0}), make(**{word: bits * lsb})) == expected


@pytest.mark.parametrize(("word", "lsb"), [("inclination", 2**-20 * math.pi), ("period", 2**-9)])
def test_an_almanac_holds_two_words_with_their_nominal_values_added(word, lsb):
    usual = getattr(almanac(), word)
    assert [within(almanac(), almanac(**{word: usual + bits * lsb})) for bits in (1, 2)] == [True, False]


def test_the_lsb_is_that_of_the_message():
    assert not within(clock(message="L3OC"), clock(message="L3OC", tau=LSB_OF_TAU))
    assert not within(clock(), clock(beta=2**-57))


def test_a_code_has_no_last_bit_and_a_missing_word_makes_no_difference():
    assert not within(almanac(model=1), almanac(model=2))
    assert not within(almanac(healthy=True), almanac(healthy=False))
    assert within(time_words(), time_words(tau_gps=1e-7))


def test_the_minor_words_of_a_clock_do_not_count():
    assert within(clock(e_n=1), clock(e_n=5))


def test_the_lighter_copy_takes_the_words_of_the_heavier():
    records = clock(5), clock(tau=LSB_OF_TAU), clock(tau=3 * LSB_OF_TAU), clock(tau=2 * LSB_OF_TAU, copies=2)
    assert taus_after_aligning(*records) == (2, [0, 2, 2, 2])


def test_last_bits_do_not_add_up():
    records = clock(copies=3), clock(tau=LSB_OF_TAU, copies=2), clock(tau=2 * LSB_OF_TAU)
    assert taus_after_aligning(*records) == (1, [0, 0, 2])


@pytest.mark.parametrize(
    "keys", [{"healthy": False}, {"suspect": "said the file"}, {"slot": 2}, {"hours": 0.5}, {"gamma": 2**-39}]
)
def test_only_trusted_copies_of_one_t_b_and_health_are_aligned(keys):
    assert taus_after_aligning(clock(copies=2), clock(tau=LSB_OF_TAU, **keys)) == (0, [0, 1])
