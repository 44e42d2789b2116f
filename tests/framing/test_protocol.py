import numpy as np
import pytest

from glonav.framing.counts import Counts
from glonav.framing.protocol import Protocol, column, crc16_is_sound, packed_fdma, rows_at
from tests.framing.toys import OTHER, SYNC, ToyReader, as_array, damaged, header, other_packet, string_packet


class Weak(ToyReader):
    weak = True


class OneByteSync(ToyReader):
    sync = b"\xa5"


TOY = ToyReader(Counts())
WEAK = Weak(Counts())
UNWANTED = other_packet(7)


def test_rows_may_overlap_and_reach_the_last_byte():
    rows = rows_at(as_array(b"abcdef"), np.array([3, 0, 1]), 3)
    assert [row.tobytes() for row in rows] == [b"def", b"abc", b"bcd"]


@pytest.mark.parametrize(("data", "start"), [(b"abcdef", 4), (b"ab", 0)])
def test_a_row_beyond_the_last_byte_is_an_error(data, start):
    with pytest.raises(IndexError):
        rows_at(as_array(data), np.array([start]), 3)


def test_no_starts_give_no_rows_even_from_too_few_bytes():
    assert rows_at(as_array(b"a"), np.array([], np.int64), 3).shape == (0, 3)


@pytest.mark.parametrize(("kind", "values"), [("<u2", [0x0201, 0xFEFF]), (">u2", [0x0102, 0xFFFE]), ("i1", [1, -1])])
def test_a_column_is_one_number_from_each_row(kind, values):
    rows = np.array([[9, 1, 2, 9], [9, 0xFF, 0xFE, 9]], np.uint8)
    assert column(rows, 1, kind).tolist() == values


def test_an_fdma_string_is_the_first_85_bits_of_three_little_endian_numbers():
    row = bytes.fromhex("EEEEEEEEEE 04030201 08070605 FFFF0A09 EE")
    packed = packed_fdma(as_array(row * 2).reshape(2, -1), 5)
    assert packed.tolist() == [[0x01020304_05060708, 0x090AF800_00000000]] * 2


@pytest.mark.parametrize("count", [2, 255, 256])
def test_the_crc_of_123456789_is_31c3_for_few_packets_and_for_many(count):
    covered = np.tile(as_array(b"123456789"), (count, 1))
    check = np.tile(as_array(b"\xc3\x31"), (count, 1))
    covered[0, 4] ^= 1
    assert crc16_is_sound(covered, check).tolist() == [False] + [True] * (count - 1)


@pytest.mark.parametrize("offset", range(4))
@pytest.mark.parametrize("bytes_after", [1, 2])
def test_a_sync_word_is_found_at_even_and_odd_offsets(offset, bytes_after):
    data = bytes(offset) + SYNC + bytes(bytes_after)
    assert TOY.find(as_array(data)).tolist() == [offset]


def test_sync_words_are_found_in_order_even_where_they_touch():
    data = SYNC + SYNC + SYNC[:1] + SYNC + bytes(1)
    assert TOY.find(as_array(data)).tolist() == [0, 2, 5]


@pytest.mark.parametrize("data", [b"", b"\xa5", b"\x5a\xa5\0\0", b"\xa5\0\x5a\0"])
def test_other_bytes_are_no_sync_word(data):
    assert TOY.find(as_array(data)).tolist() == []


def test_a_sync_word_may_be_one_byte():
    assert OneByteSync(Counts()).find(as_array(b"\xa5\0\0\xa5\0\0")).tolist() == [0, 3]


def test_by_default_no_packet_tells_the_time_or_can_wait():
    assert Protocol.tells_time(TOY, as_array(UNWANTED)[np.newaxis]) is None
    assert not Protocol.can_wait(TOY, 17)


def test_a_sample_gives_its_sound_packets_wanted_or_not():
    sample = b"text" + UNWANTED + damaged(UNWANTED) + header(OTHER, 0) + string_packet()
    assert TOY.sound_packets(sample) == [UNWANTED, string_packet()]


@pytest.mark.parametrize("kept", [0, 4, 5, 16])
def test_a_packet_that_the_sample_cuts_is_left_out(kept):
    assert TOY.sound_packets(UNWANTED + string_packet()[:kept]) == [UNWANTED]


def test_only_the_first_200_packets_are_checked():
    assert len(TOY.sound_packets(UNWANTED * 201)) == 200


@pytest.mark.parametrize(("false_headers", "packets"), [(999, [UNWANTED]), (1000, [])])
def test_only_the_first_1000_headers_are_measured(false_headers, packets):
    assert TOY.sound_packets(header(OTHER, 0) * false_headers + UNWANTED) == packets


def test_one_wanted_packet_proves_a_weak_protocol():
    assert WEAK.sound_packets(string_packet()) == [string_packet()]


@pytest.mark.parametrize(("in_a_row", "proved"), [(0, 0), (3, 0), (4, 3)])
def test_a_weak_protocol_needs_three_unwanted_packets_that_are_each_followed_by_another(in_a_row, proved):
    assert WEAK.sound_packets(UNWANTED * in_a_row) == [UNWANTED] * proved


def test_a_wanted_packet_that_is_cut_does_not_help_a_weak_protocol():
    assert WEAK.sound_packets(UNWANTED + string_packet()[:-1]) == []


@pytest.mark.parametrize(("between", "proved"), [(b"\n", 3), (b"\r\n", 3), (b"\r\n\n", 0)])
def test_at_most_a_line_end_lies_between_the_packets_of_a_weak_protocol(between, proved):
    assert WEAK.sound_packets((UNWANTED + between) * 4) == [UNWANTED] * proved
