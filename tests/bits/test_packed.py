import random

import numpy as np
import pytest

from glonav.bits.packed import from_bytes, from_ints, piece_count, put_bits, take_bits, to_bytes, to_ints

LENGTH = 200
# Offsets and widths: within a piece, up to its end, across two pieces, and on both sides of the widest int64.
SPANS = [(0, 1), (3, 9), (63, 1), (60, 4), (60, 5), (64, 8), (100, 40), (190, 10), (2, 63), (2, 64), (57, 130)]


@pytest.mark.parametrize(("length", "pieces"), [(1, 1), (64, 1), (65, 2), (128, 2), (129, 3)])
def test_a_piece_holds_64_bits(length, pieces):
    assert piece_count(length) == pieces


def test_the_first_bit_sent_is_the_top_bit_of_the_first_piece():
    assert from_ints([1 << 84, 1], 85).tolist() == [[1 << 63, 0], [0, 1 << 43]]


def test_integers_come_back_without_their_padding():
    assert to_ints(np.array([[1 << 63, 0], [0, 1 << 43]], np.uint64), 85) == [1 << 84, 1]


def test_no_integers_make_no_rows():
    assert from_ints([], 85).shape == (0, 2)
    assert to_ints(from_ints([], 85), 85) == []


def test_bytes_are_padded_with_zeros_to_whole_pieces():
    rows = np.array([[1, 2, 3, 4, 5, 6, 7, 8, 9]], np.uint8)
    assert from_bytes(rows).tolist() == [[0x0102030405060708, 0x0900000000000000]]
    assert from_bytes(rows[:, :8]).tolist() == [[0x0102030405060708]]


@pytest.mark.parametrize(("length", "count"), [(64, 8), (65, 9), (72, 9), (73, 10)])
def test_a_string_takes_the_fewest_bytes_that_hold_it(length, count):
    strings = np.array([[0x0102030405060708, 0x090A0B0C0D0E0F10]], np.uint64)
    assert to_bytes(strings, length).tolist() == [list(range(1, count + 1))]


@pytest.mark.parametrize(("offset", "width"), SPANS)
def test_bits_are_taken_as_a_slice_of_binary_digits_is(offset, width):
    values = [random.Random(1).getrandbits(LENGTH), 2**LENGTH - 1, 0]
    slices = [f"{value:0{LENGTH}b}"[offset : offset + width] for value in values]
    assert take_bits(from_ints(values, LENGTH), offset, width).tolist() == [int(digits, 2) for digits in slices]


@pytest.mark.parametrize(("width", "dtype"), [(63, np.int64), (64, object)])
def test_more_than_63_bits_are_taken_as_python_integers(width, dtype):
    assert take_bits(from_ints([0], LENGTH), 0, width).dtype == dtype


@pytest.mark.parametrize(("offset", "width"), SPANS)
def test_bits_are_put_in_their_place_and_the_others_are_kept(offset, width):
    before, after = "1" * offset, "1" * (LENGTH - offset - width)
    values = [random.Random(2).getrandbits(width), 2**width - 1]
    strings = from_ints([int(before + "0" * width + after, 2)] * 2, LENGTH)
    put_bits(strings, offset, width, np.array(values, object))
    assert to_ints(strings, LENGTH) == [int(f"{before}{value:0{width}b}{after}", 2) for value in values]
