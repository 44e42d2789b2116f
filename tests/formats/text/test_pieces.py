"""Strings that are written as bytes or 32-bit integers."""

import struct

import pytest

from glonav.formats.text.pieces import strings_in_pieces
from glonav.formats.text.tokens import bare_digits, tokens_in
from tests.support import wrap
from tests.support.samples import flipped, strings


def found_in(*numbers):
    """The likeliest reading of each string, and the indices of the tokens that were used."""
    tokens = tokens_in(" ".join(map(str, numbers)))
    found, indices = strings_in_pieces(tokens, [bare_digits(token) for token in tokens])
    return [ways[0] for ways in found], indices


def pieces(string, code, count):
    """A left-aligned string as so many integers of a `struct` type."""
    data = wrap.packed(wrap.bits(string)).ljust(count * struct.calcsize(code), b"\0")
    return list(struct.unpack(f">{count}{code}", data))


def value(string):
    return int(wrap.bits(string), 2)


CUTTINGS = [("FDMA", "I", 3), ("FDMA", "I", 4), ("FDMA", "B", 11), ("FDMA", "B", 12)]
CUTTINGS += [("L1OC", "I", 8), ("L1OC", "B", 32), ("L3OC", "I", 10), ("L3OC", "B", 38)]


@pytest.mark.parametrize("spelling", ["unsigned", "signed", "hex"])
@pytest.mark.parametrize(("message", "code", "count"), CUTTINGS)
def test_each_cutting_gives_the_string(message, code, count, spelling):
    string = strings(message)[0]
    numbers = pieces(string, code.lower() if spelling == "signed" else code, count)
    if spelling == "hex":
        numbers = map(hex, numbers)
    [found], indices = found_in("R02", *numbers)
    assert (found.value, found.sound) == (value(string), True)
    assert indices == list(range(1, count + 1))


def test_a_run_may_hold_several_strings():
    first, second = strings()[:2]
    found, _ = found_in(*pieces(first, "I", 3), *pieces(second, "I", 3))
    assert [spelling.value for spelling in found] == [value(first), value(second)]


def test_the_fourth_integer_of_rxm_sfrbx_is_no_part_of_the_string():
    [found], _ = found_in(*pieces(strings()[0], "I", 3), 0x00010002)
    assert (found.value, found.sound) == (value(strings()[0]), True)


def test_groups_of_digits_may_be_shorter_at_the_ends_but_not_between():
    assert found_in("04", "19F51000", "00004000", "9547")[0][0].value == 0x0419F51000000040009547
    assert not found_in("0", "419F5", "100", "00000", "4000", "95", "47")[0]


@pytest.mark.parametrize(("leading", "is_found"), [(2, True), (3, False)])
def test_up_to_two_numbers_may_stand_before_the_pieces(leading, is_found):
    found, _ = found_in(*[7] * leading, *pieces(strings()[0], "B", 11))
    assert (value(strings()[0]) in [spelling.value for spelling in found]) == is_found


@pytest.mark.parametrize(("bad", "is_taken"), [(2, True), (3, False)])
def test_half_of_the_strings_in_a_run_must_be_sound(bad, is_taken):
    sent = [flipped(string, 30) for string in strings()[:bad]] + strings()[bad:4]
    found, _ = found_in(*[number for string in sent for number in pieces(string, "B", 11)])
    assert (len(found) == 4) == is_taken


@pytest.mark.parametrize(("code", "count"), [("B", 11), ("I", 3)])
def test_one_bad_string_in_pieces_is_passed_on_as_bad(code, count):
    [found], _ = found_in(*pieces(flipped(strings()[0], 30), code, count))
    assert not found.sound


@pytest.mark.parametrize(("byte", "fits"), [(255, True), (256, False), (-128, True), (-129, False)])
def test_a_byte_is_from_minus_128_to_255(byte, fits):
    assert bool(found_in(8, byte, *[100] * 9)[0]) == fits


@pytest.mark.parametrize(("first", "fits"), [("0x10000", True), ("0x0FFFF", False)])
def test_the_first_integer_of_a_string_has_more_than_16_bits(first, fits):
    assert bool(found_in(first, "0x00001", "0x00001")[0]) == fits


@pytest.mark.parametrize(("first", "fits"), [(100_000_001, True), (10_000_001, False)])
def test_uneven_integers_are_a_bad_string_only_if_one_has_nine_digits(first, fits):
    assert bool(found_in(first, 12, 3)[0]) == fits


def test_a_few_small_numbers_are_no_string():
    assert found_in(1, 2, 3) == ([], [])
