import math

import pytest

from glonav.records.kinds import KINDS
from glonav.regression.origins import origin
from glonav.regression.word_bugs import channel_bug, factor_bug, word_bug

# 22 bits, 80 down to 59; and 32 bits, 123 up to 154.
TAU = origin("ephemeris", "FDMA", "tau")
CDMA_TAU = origin("ephemeris", "L3OC", "tau")


def bug(one, other, place=TAU, rounding=0):
    """The values and the rounding are in LSB."""
    lsb = place.field.scale
    hint = word_bug(place, one * lsb, other * lsb, rounding * lsb)
    assert hint == word_bug(place, other * lsb, one * lsb, rounding * lsb)
    return hint


@pytest.mark.parametrize(
    ("one", "other", "hint"),
    [
        (-1234, 1234 - 2**21, "fits sign-magnitude read as two's complement"),
        (0, -(2**21), "fits sign-magnitude read as two's complement"),
        (-1234, 1234 + 2**21, "fits a signed word read as unsigned"),
        (1, -1, "fits a flipped sign"),
        (1234, 1.234, "fits a factor of 1000, as between km and m"),
        (1234, 1234 / math.pi, "fits a factor of pi, as between semicircles and radians"),
        (1234, 2469, "fits a one-bit shift"),
        (0b110011 << 15, -(0b10011 << 16), "fits a one-bit shift"),
        (1235, 617.5, "fits a one-bit shift (a factor of 2)"),
        (1235, 1235 * 256, "fits a wrong scale, by a factor of 2^8"),
        (1234, 1235, "only bit 59 differs"),
        (-1234, -1234 - 2**20, "only bit 79 differs"),
        (1, 2, None),
        (1234, 0, "one side has zero, as if it never read the word"),
        (3, 0, None),
        (1234, 1e-314, "one side has zero, as if it never read the word"),
        (1234, 1301, None),
        (1234, 1234.6, None),
        (1234, 1234 + 2**22, None),
    ],
)
def test_two_values_name_their_bug(one, other, hint):
    assert bug(one, other) == hint


def test_a_float_of_32_bits():
    assert "float of 32 bits" in word_bug(origin("ephemeris", "FDMA", "x"), 17683720.703125, 17683720.0)


def test_cdma_counts_its_bits_upwards():
    assert bug(1234, 1234 + 4, CDMA_TAU) == "only bit 152 differs"


@pytest.mark.parametrize(
    ("other", "hint"), [(1234 - 2**21 + 3, "two's complement"), (1237, "flipped sign"), (-1234003, "factor of 1000")]
)
def test_a_value_with_few_digits_fits_within_its_rounding(other, hint):
    assert hint in bug(-1234, other, rounding=4)
    assert bug(-1234, other) is None


@pytest.mark.parametrize(("other", "hint"), [(3, "+ 7"), (4, "+ 8"), (28, "H_n")])
def test_a_channel_with_an_offset(other, hint):
    assert hint in channel_bug(-4, other)
    assert channel_bug(-4, 0) is None


@pytest.mark.parametrize(
    ("factor", "hint"),
    [
        (-1, "flipped sign"),
        (1e-3, "1000"),
        (math.pi, "pi"),
        (0.25, "2^-2"),
        (3, "of 3"),
        (1.7e308, "of 1.7e+308"),
        (-2, "of -2"),
    ],
)
def test_a_factor_names_its_bug(factor, hint):
    assert hint in factor_bug(factor)


@pytest.mark.parametrize(
    ("kind", "message", "word", "place"),
    [
        ("ephemeris", "FDMA", "healthy", "FDMA string 2, bits 80-78"),
        ("ephemeris", "L3OC", "healthy", "L3OC type 10, bit 48"),
        ("almanac", "FDMA", "healthy", "FDMA almanac, even string, bit 80"),
        ("almanac", "FDMA", "period", "FDMA almanac, odd string, bits 43-22"),
        ("almanac", "L1OC", "tau_a", "L1OC type 20, bits 84-97 (inferred)"),
        ("leap_second", "FDMA", "step", "FDMA string 14 of frame 5, bits 59-58"),
        ("earth_rotation", "FDMA", "x_p", "None"),
    ],
)
def test_where_a_word_is_from(kind, message, word, place):
    assert str(origin(kind, message, word)) == place


@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_every_word_that_cdma_sends_has_a_place(kind):
    only_in_fdma = {"channel", "e_n", "b_n", "c_n", "p", "p3", "p4", "t_b_source"}
    if kind.name == "almanac":
        only_in_fdma.add("healthy")
    if kind.name == "clock":
        only_in_fdma.add("delta_tau")
    assert {word for word in kind.words if origin(kind.name, "L3OC", word) is None} <= only_in_fdma


@pytest.mark.parametrize(
    ("kind", "words", "strings"),
    [("ephemeris", "x y z tau", [1, 2, 3, 4]), ("clock", "b_n gamma tau", [2, 3, 4]), ("time", "tau_c", [5])],
)
def test_the_strings_of_fdma(kind, words, strings):
    assert [origin(kind, "FDMA", word).layout.name for word in words.split()] == [f"FDMA string {n}" for n in strings]


@pytest.mark.parametrize(("word", "hint"), [("gamma", "fits a one-bit shift"), ("delta_tau", None)])
def test_a_shift_that_loses_the_top_bit_tells_only_in_a_word_of_ten_bits_or_more(word, hint):
    place = origin("ephemeris", "FDMA", word)
    top_two = 0b11 << (place.field.width - 3)
    assert bug(top_two + 1, -(top_two * 2 % (place.field.largest + 1) + 2), place) == hint


@pytest.mark.parametrize(
    ("one", "other", "hint"),
    [
        (0.7, -0.7, "fits a flipped sign"),
        (0.3, -0.3, None),
        (1234, -1234.4, "fits a flipped sign"),
        (1234, -1234.7, None),
        (1234, 1235.005, "only bit 59 differs"),
        (1234, 1235.015, None),
        (1234, 2470, None),
        (5, 11, "fits a one-bit shift"),
        (3, 6, "fits a one-bit shift (a factor of 2)"),
        (5, 0, "one side has zero, as if it never read the word"),
        (1234, 1234000.9, "fits a factor of 1000, as between km and m"),
        (1234, 1234001.9, None),
    ],
)
def test_the_edges_of_the_hints(one, other, hint):
    assert bug(one, other) == hint


def test_a_value_is_taken_as_printed_in_full_unless_its_rounding_is_given():
    assert word_bug(TAU, -1234 * 2**-30, 1237 * 2**-30) is None


@pytest.mark.parametrize(("other", "is_named"), [(1234 * 1008, True), (1234 * 1015, False)])
def test_however_coarse_the_digits_a_factor_must_fit_to_a_hundredth(other, is_named):
    assert ("1000" in str(bug(1234, other, rounding=100))) is is_named
