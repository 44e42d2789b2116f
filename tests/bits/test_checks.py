import random
from itertools import combinations

import numpy as np
import pytest

from glonav.bits.checks import CRC16, CRC24, HAMMING, crc
from glonav.bits.packed import from_ints, to_ints

# C1 to C7 of the FDMA ICD, section 4.7, then the sum of all bits.
ICD_MASKS = (
    *(0x0AAAAB55555556AAAD5B01, 0x0CCCCD9999999B33366D02, 0x10F0F1E1E1E1E3C3C78E04, 0x00FF01FE01FE03FC07F008),
    *(0x1F0001FFFE0003FFF80010, 0x000001FFFFFFFC00000020, 0x1FFFFE0000000000000040, 2**85 - 1),
)


def sealed(code, seed=0):
    data = random.Random(seed).getrandbits(code.length - code.width) << code.width
    return to_ints(code.seal(from_ints([data], code.length)), code.length)[0]


@pytest.mark.parametrize("count", [5, 500], ids=["few strings", "many strings"])
def test_hamming_sums_are_those_of_the_icd(count):
    noise = random.Random(1)
    values = [noise.getrandbits(85) for _ in range(count)]
    sums = [sum((value & mask).bit_count() % 2 << bit for bit, mask in enumerate(ICD_MASKS)) for value in values]
    assert HAMMING.syndromes(from_ints(values, 85)).tolist() == sums


def test_every_single_error_is_repaired_but_that_of_bit_8_which_the_icd_discards():
    sound = sealed(HAMMING)
    strings = from_ints([sound ^ 1 << bit for bit in range(85)], 85)
    assert HAMMING.repair(strings).tolist() == [bit != 8 for bit in range(1, 86)]
    assert set(to_ints(strings, 85)) == {sound, sound ^ 1 << 7}


def test_every_double_error_is_caught_and_none_is_repaired():
    sound = sealed(HAMMING)
    strings = from_ints([sound ^ 1 << a ^ 1 << b for a, b in combinations(range(85), 2)], 85)
    assert HAMMING.syndromes(strings).all()
    assert not HAMMING.repair(strings).any()


@pytest.mark.parametrize(
    ("generator", "length", "check"), [(CRC16, 250, 0x4EB4), (CRC16, 125, 0x350D), (CRC24, 375, 0xD2BFD8)]
)
def test_crc_of_the_l1oc_preamble_and_zeros(generator, length, check):
    start = 0x5F1 << length - 12
    assert to_ints(crc(generator, length).seal(from_ints([start], length)), length) == [start | check]


def test_crc_24q_check_value():
    assert crc(CRC24, 96).passes(int.from_bytes(b"123456789") << 24 | 0xCDE703)


@pytest.mark.parametrize("code", [crc(CRC16, 250), crc(CRC24, 300)], ids=["L1OC", "L3OC"])
def test_a_crc_repairs_any_single_error(code):
    sound = sealed(code)
    strings = from_ints([sound ^ 1 << bit for bit in range(code.length)], code.length)
    assert code.repair(strings).all()
    assert set(to_ints(strings, code.length)) == {sound}


def remainder(value, generator):
    """Give the remainder of the long division of one polynomial over GF(2) by another."""
    while value.bit_length() >= generator.bit_length():
        value ^= generator << (value.bit_length() - generator.bit_length())
    return value


def test_the_generators_have_the_exponents_of_their_sources():
    assert sum(2**power for power in (16, 14, 13, 11, 10, 9, 8, 6, 5, 1, 0)) == CRC16
    assert sum(2**power for power in (24, 23, 18, 17, 14, 11, 10, 7, 6, 5, 4, 3, 1, 0)) == CRC24


@pytest.mark.parametrize("count", [5, 300], ids=["few strings", "many strings"])
@pytest.mark.parametrize(("generator", "length"), [(CRC16, 125), (CRC16, 129), (CRC24, 200)])
def test_the_syndrome_of_a_crc_is_the_remainder_of_the_long_division(generator, length, count):
    noise = random.Random(2)
    values = [noise.getrandbits(length) for _ in range(count)]
    remainders = [remainder(value, generator) for value in values]
    assert crc(generator, length).syndromes(from_ints(values, length)).tolist() == remainders


@pytest.mark.parametrize("count", [1, 300], ids=["one row", "many rows"])
def test_bytes_that_a_row_lacks_count_as_zero_and_those_past_its_string_are_ignored(count):
    code = crc(CRC24, 48)
    short = np.array([[0xAB, 0xCD]] * count, np.uint8)
    long = np.array([[0xAB, 0xCD, 0, 0, 0, 0, 0xFF, 0xFF]] * count, np.uint8)
    expected = [remainder(0xABCD << 32, CRC24)] * count
    assert code.syndromes_of_bytes(short).tolist() == expected
    assert code.syndromes_of_bytes(long).tolist() == expected


def test_sealing_makes_every_hamming_sum_of_the_icd_even_and_keeps_the_data():
    noise = random.Random(3)
    data = [noise.getrandbits(77) for _ in range(40)]
    values = to_ints(HAMMING.seal(from_ints([bits << 8 for bits in data], 85)), 85)
    assert [value >> 8 for value in values] == data
    assert {(value & mask).bit_count() % 2 for value in values for mask in ICD_MASKS} == {0}


@pytest.mark.parametrize("code", [HAMMING, crc(CRC16, 125)], ids=["Hamming", "CRC"])
def test_a_sound_string_passes_and_no_string_one_bit_from_it_does(code):
    sound = sealed(code)
    assert code.passes(sound)
    assert not any(code.passes(sound ^ 1 << bit) for bit in range(code.length))


@pytest.mark.parametrize("code", [HAMMING, crc(CRC16, 125)], ids=["Hamming", "CRC"])
def test_repair_leaves_a_sound_string_alone(code):
    strings = from_ints([sealed(code)], code.length)
    assert code.repair(strings).tolist() == [False]
    assert to_ints(strings, code.length) == [sealed(code)]


def test_hamming_sums_that_point_past_bit_85_are_not_repaired():
    # The seven check bits wrong together name the number 127, and bit 85 has the number 84.
    damaged = sealed(HAMMING) ^ 0b1111111
    strings = from_ints([damaged], 85)
    assert HAMMING.repair(strings).tolist() == [False]
    assert to_ints(strings, 85) == [damaged]


@pytest.mark.parametrize("code", [HAMMING, crc(CRC16, 125)], ids=["Hamming", "CRC"])
def test_no_string_with_two_wrong_bits_passes(code):
    sound = sealed(code)
    assert not any(code.passes(sound ^ 1 << a ^ 1 << b) for a, b in combinations(range(code.length), 2))


def test_syndromes_are_kept_in_the_narrowest_type_that_holds_them():
    codes = HAMMING, crc(CRC16, 250), crc(CRC24, 300)
    assert [code.columns.dtype for code in codes] == [np.uint8, np.uint16, np.uint32]
