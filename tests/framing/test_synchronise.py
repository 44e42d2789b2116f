import numpy as np
import pytest

from glonav.framing.synchronise import CONTEXT, Found, find_strings
from tests.framing.bit_strings import cdma, fdma, flipped

TIME_MARK = "111110001101110101000010010110"
# Streams start at this place, so that an offset cannot be mistaken for a place.
POSITION = 1000
# As many bits as an FDMA string has, which are none.
NO_STRING = f"{flipped(fdma(), 20, 30):085b}"


def string(number):
    return f"{fdma(number):085b}"


def cdma_string(length, string_type=10):
    return f"{cdma(length, string_type):0{length}b}"


def plain(digits):
    return digits


def inverted(digits):
    return digits.translate(str.maketrans("01", "10"))


def differential(digits):
    """Return the ICD's relative code, in which a 1 changes the level and a 0 keeps it."""
    level = 0
    levels = ""
    for digit in digits:
        level ^= int(digit)
        levels += str(level)
    return levels


def meander(digits):
    return "".join(digit + inverted(digit) for digit in digits)


def as_bits(digits):
    return np.array([int(digit) for digit in digits], np.uint8)


def find(digits):
    return find_strings(as_bits(digits), POSITION)


def offsets(digits, coding="plain"):
    return [found.start - POSITION for found in find(digits) if found.coding == coding]


def values(digits):
    return [found.read(as_bits(digits), POSITION) for found in find(digits)]


@pytest.mark.parametrize(("stride", "end"), [(1, 95), (2, 179)])
def test_a_string_ends_after_the_last_symbol_that_is_read(stride, end):
    assert Found(start=10, length=85, period=200, stride=stride, coding="plain").end == end


def test_the_context_holds_a_broadcast_string_with_three_neighbours_on_each_side():
    assert CONTEXT >= 7 * 200


@pytest.mark.parametrize("digits", ["", "1", "0" * 84, "0" * 500, "1" * 500])
def test_few_bits_or_constant_bits_hold_no_string(digits):
    assert find(digits) == []


@pytest.mark.parametrize("coding", [plain, inverted])
@pytest.mark.parametrize("length", [250, 300])
def test_one_cdma_string_is_found_at_any_offset_in_either_polarity(length, coding):
    digits = coding("110" + cdma_string(length))
    assert find(digits) == [Found(1003, length, period=length, stride=1, coding=coding.__name__)]
    assert values(digits) == [cdma(length)]


def test_a_cdma_string_that_is_cut_or_damaged_is_not_found():
    assert find(cdma_string(300)[:-1]) == []
    assert find(f"{flipped(cdma(300), 100):0300b}") == []


@pytest.mark.parametrize(("length", "own_type"), [(125, 1), (200, 1), (375, 2), (400, 2)])
def test_a_short_string_must_be_of_type_1_and_a_long_one_of_type_2(length, own_type):
    assert [found.length for found in find(cdma_string(length, own_type))] == [length]
    assert find(cdma_string(length, 3 - own_type)) == []
    assert find(cdma_string(length, 32 + own_type)) == []


def test_strings_of_all_messages_come_in_order():
    digits = string(1) + string(2) + string(3) + cdma_string(300) + cdma_string(250)
    assert offsets(digits) == [0, 85, 170, 255, 555]


@pytest.mark.parametrize("coding", [plain, inverted, differential])
@pytest.mark.parametrize(("between", "period"), [("", 85), ("0" * 15, 100), ("0" * 30, 115)])
def test_three_fdma_strings_in_step_are_found_in_each_coding_and_spacing(between, period, coding):
    digits = coding("110" + between.join([string(7), string(8), string(9)]))
    assert find(digits) == [Found(1003 + row * period, 85, period, 1, coding.__name__) for row in range(3)]
    assert values(digits) == [fdma(7), fdma(8), fdma(9)]


@pytest.mark.parametrize("polarity", [plain, inverted])
def test_fdma_is_found_as_it_is_broadcast(polarity):
    digits = polarity(TIME_MARK + meander(differential(string(7))) + TIME_MARK)
    assert find(digits) == [Found(1030, 85, period=200, stride=2, coding="differential")]
    assert values(digits) == [fdma(7)]


def test_in_the_relative_code_the_idle_bit_is_zero_whatever_came_before_it():
    ends_in_one = inverted(TIME_MARK)
    assert values(ends_in_one + differential(string(8)) + TIME_MARK) == [fdma(8)]
    assert values(TIME_MARK + inverted(differential(string(8))) + TIME_MARK) == [fdma(8)]


def test_one_neighbour_is_too_few():
    assert find(string(1) + string(2)) == []


def test_neighbours_must_have_the_right_numbers():
    assert find(string(1) + string(2) + string(4)) == []


def test_neighbours_must_be_in_step():
    assert find(string(1) + string(2) + "0" + string(3)) == []


def test_string_1_follows_string_15():
    assert offsets(string(14) + string(15) + string(1)) == [0, 85, 170]


def test_a_neighbour_counts_up_to_three_strings_away():
    three_away = string(1) + NO_STRING * 2 + string(4) + NO_STRING * 2 + string(7)
    assert offsets(three_away) == [255]
    assert find(string(1) + NO_STRING * 3 + string(5) + string(6)) == []
    assert find(string(1) + string(2) + NO_STRING * 3 + string(6)) == []


@pytest.mark.parametrize("polarity", [plain, inverted])
def test_a_string_between_two_time_marks_needs_no_neighbour(polarity):
    assert values(polarity(TIME_MARK + string(15) + TIME_MARK)) == [fdma(15)]


@pytest.mark.parametrize("digits", [TIME_MARK + string(1), string(1) + TIME_MARK], ids=["before", "after"])
def test_one_time_mark_is_too_few(digits):
    assert find(digits) == []


def test_a_time_mark_and_a_neighbour_are_enough():
    assert offsets(string(1) + TIME_MARK + string(2)) == [0, 115]


def test_a_time_mark_is_no_clue_for_a_spacing_that_has_no_room_for_it():
    assert find(TIME_MARK + string(1) + string(2)) == []


@pytest.mark.parametrize("value", [fdma(0), fdma(1, idle=1), flipped(fdma(), 20)], ids=["string 0", "idle", "check"])
def test_time_marks_do_not_make_a_string_of_what_is_none(value):
    assert find(f"{TIME_MARK}{value:085b}{TIME_MARK}") == []
