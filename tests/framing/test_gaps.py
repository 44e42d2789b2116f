import numpy as np
import pytest

from glonav.framing.gaps import Coverage, find_gaps
from tests.framing.toys import as_array

# Every chunk here starts at this place of its file.
POSITION = 100
NOTHING_BEFORE = Coverage(covered=POSITION, last_start=POSITION)
AFTER_STRAY_BYTES = Coverage(covered=POSITION, last_start=90, in_stray_bytes=True)


def wanted(start, end):
    return start, end, True


def unwanted(start, end):
    return start, end, False


def gaps_in(data, *packets, before=NOTHING_BEFORE):
    starts, ends, is_wanted = np.array(packets, np.int64).reshape(-1, 3).T
    return find_gaps(before, POSITION, as_array(data), starts, ends, is_wanted.astype(bool))


def bounds(gaps):
    return list(zip(gaps.begins.tolist(), gaps.stops.tolist(), strict=True))


def test_packets_that_touch_leave_no_gap():
    gaps = gaps_in(bytes(10), unwanted(0, 4), wanted(4, 10))
    assert bounds(gaps) == []
    assert gaps.true_ends.tolist() == [4, 10]
    assert gaps.false_lengths.size == 0


def test_one_byte_before_between_or_after_packets_is_a_gap():
    assert bounds(gaps_in(bytes(10), wanted(1, 4), unwanted(5, 9))) == [(0, 1), (4, 5), (9, 10)]


def test_a_chunk_without_packets_is_one_gap():
    assert bounds(gaps_in(bytes(10))) == [(0, 10)]


@pytest.mark.parametrize(("byte", "is_stray"), [(0, True), (8, True), (9, False), (127, False), (128, True)])
def test_a_gap_is_stray_unless_every_byte_is_from_tab_to_127(byte, is_stray):
    gaps = gaps_in(b"text" + bytes([byte]))
    assert gaps.is_stray.tolist() == [is_stray]
    assert gaps.new_strays.tolist() == ([0] if is_stray else [])


def test_each_gap_is_judged_by_its_own_bytes():
    data = b"\0\0" + b"ab" + b"\0\0" + b"a\0" + b"\0\0" + b"ab" + b"\0\0"
    gaps = gaps_in(data, wanted(0, 2), wanted(4, 6), wanted(8, 10), wanted(12, 14))
    assert gaps.is_stray.tolist() == [False, True, False]
    assert gaps.new_strays.tolist() == [6]


def test_a_packet_between_stray_bytes_makes_two_runs():
    assert gaps_in(bytes(10), unwanted(4, 5)).new_strays.tolist() == [0, 5]


def test_a_header_with_an_impossible_length_does_not_split_a_run():
    gaps = gaps_in(bytes(10), unwanted(4, 4))
    assert bounds(gaps) == [(0, 4), (4, 10)]
    assert gaps.new_strays.tolist() == [0]


def test_a_run_after_text_starts_at_the_header_with_an_impossible_length():
    assert gaps_in(b"text" + bytes(6), unwanted(4, 4)).new_strays.tolist() == [4]


def test_unwanted_headers_inside_a_packet_cover_nothing():
    gaps = gaps_in(bytes(20), wanted(0, 10), unwanted(3, 15), unwanted(9, 20))
    assert gaps.true_ends.tolist() == [10, 3, 9]
    assert bounds(gaps) == [(10, 20)]
    assert gaps.false_lengths.size == 0


def test_a_wanted_header_inside_a_packet_proves_its_length_false():
    gaps = gaps_in(bytes(30), unwanted(2, 30), unwanted(4, 30), wanted(8, 20))
    assert gaps.true_ends.tolist() == [8, 4, 20]
    assert gaps.false_lengths.tolist() == [2]
    assert bounds(gaps) == [(0, 2), (20, 30)]


def test_a_wanted_header_right_after_a_packet_proves_nothing():
    gaps = gaps_in(bytes(20), unwanted(0, 10), unwanted(4, 15), wanted(10, 20))
    assert gaps.false_lengths.size == 0


def test_a_wanted_packet_that_is_overlapped_is_left_to_its_checksum():
    gaps = gaps_in(bytes(20), wanted(0, 10), wanted(9, 20))
    assert gaps.true_ends.tolist() == [9, 20]
    assert gaps.false_lengths.size == 0


def test_the_packet_that_proves_a_length_false_may_itself_hold_a_chance_header():
    gaps = gaps_in(bytes(30), unwanted(0, 30), wanted(5, 15), unwanted(8, 30))
    assert gaps.true_ends.tolist() == [5, 15, 8]


def test_the_next_chunk_is_told_of_the_packet_that_reaches_furthest():
    gaps = gaps_in(bytes(10), unwanted(0, 4), wanted(4, 25), unwanted(6, 40))
    assert gaps.after == Coverage(covered=125, last_start=104, last_wanted=True, in_stray_bytes=False)


def test_a_packet_of_the_chunk_before_covers_the_start_of_this_one():
    assert bounds(gaps_in(bytes(10), before=Coverage(covered=106, last_start=90))) == [(6, 10)]


def test_a_packet_that_ended_before_this_chunk_covers_none_of_it():
    assert bounds(gaps_in(bytes(10), before=Coverage(covered=95, last_start=90))) == [(0, 10)]


def test_a_packet_may_cover_a_whole_chunk():
    before = Coverage(covered=150, last_start=90)
    gaps = gaps_in(bytes(10), before=before)
    assert bounds(gaps) == []
    assert gaps.after == before


@pytest.mark.parametrize(("last_wanted", "false_lengths"), [(False, [-10]), (True, [])])
def test_a_length_in_the_chunk_before_can_be_proved_false(last_wanted, false_lengths):
    gaps = gaps_in(bytes(10), wanted(2, 10), before=Coverage(150, 90, last_wanted))
    assert gaps.false_lengths.tolist() == false_lengths
    assert gaps.after.covered == 110


def test_a_run_that_goes_on_from_the_chunk_before_is_not_new():
    assert gaps_in(bytes(10), wanted(3, 6), before=AFTER_STRAY_BYTES).new_strays.tolist() == [6]


def test_stray_bytes_after_the_first_packet_of_a_chunk_are_new():
    assert gaps_in(bytes(10), wanted(0, 6), before=AFTER_STRAY_BYTES).new_strays.tolist() == [6]


@pytest.mark.parametrize(
    ("data", "packets", "before", "expected"),
    [
        pytest.param(bytes(4), [], NOTHING_BEFORE, True, id="stray bytes"),
        pytest.param(b"text", [], NOTHING_BEFORE, False, id="text"),
        pytest.param(b"text", [], AFTER_STRAY_BYTES, True, id="text that goes on from stray bytes"),
        pytest.param(bytes(4), [wanted(2, 4)], NOTHING_BEFORE, False, id="a packet after stray bytes"),
        pytest.param(bytes(4), [wanted(0, 4)], AFTER_STRAY_BYTES, False, id="only a packet"),
        pytest.param(b"", [], AFTER_STRAY_BYTES, True, id="nothing after stray bytes"),
        pytest.param(b"", [], NOTHING_BEFORE, False, id="nothing"),
        pytest.param(b"\0.a.a", [wanted(1, 2), wanted(3, 4)], AFTER_STRAY_BYTES, False, id="text in the last gap"),
        pytest.param(b"a.a.\0", [wanted(1, 2), wanted(3, 4)], NOTHING_BEFORE, True, id="only the last gap stray"),
        pytest.param(b"\0.\0.a", [wanted(1, 2), unwanted(4, 4)], NOTHING_BEFORE, True, id="a split last run"),
    ],
)
def test_the_next_chunk_is_told_whether_this_one_ends_in_stray_bytes(data, packets, before, expected):
    assert gaps_in(data, *packets, before=before).after.in_stray_bytes is expected
