import random
from itertools import combinations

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
    words = from_ints([sound ^ 1 << bit for bit in range(85)], 85)
    assert HAMMING.repair(words).tolist() == [bit != 8 for bit in range(1, 86)]
    assert set(to_ints(words, 85)) == {sound, sound ^ 1 << 7}


def test_every_double_error_is_caught_and_none_is_repaired():
    words = from_ints([sealed(HAMMING) ^ 1 << a ^ 1 << b for a, b in combinations(range(85), 2)], 85)
    assert HAMMING.syndromes(words).all()
    assert not HAMMING.repair(words).any()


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
    words = from_ints([sealed(code) ^ 1 << bit for bit in range(code.length)], code.length)
    assert code.repair(words).all()
    assert set(to_ints(words, code.length)) == {sealed(code)}
