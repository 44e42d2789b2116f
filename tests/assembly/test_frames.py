import numpy as np
import pytest

from glonav.assembly.joining import Joiner
from glonav.framing.batch import CORRECTED, UNCHECKED
from glonav.layouts.catalogue import FDMA, L3OC
from tests.assembly.builders import batch_of, cdma_string, fdma_frame, rows_of

REPAIRED = {"status": CORRECTED}
FLAGGED = {"l_n": 1}


def frames_after(*batches):
    """The frames of the last batch. Each batch is a list of strings."""
    joiner = Joiner(FDMA)
    for strings in batches:
        frames = joiner.feed(batch_of(*strings))
    return frames


def plain(*numbers, **container):
    return fdma_frame({number: {} for number in numbers}, **container)


def counted(frames, numbers):
    return rows_of(frames.completed(numbers), "copies", "flagged")


def test_a_set_is_completed_by_its_last_string():
    frames = frames_after(plain(2, 3, 4, 5) + plain(3, clock=30) + plain(4, 3, clock=60))
    assert rows_of(frames.completed((3, 4)), "frame", "row", "copies", "flagged") == [
        (0, 2, 1, False),
        (2, 6, 1, False),
    ]


def test_the_very_first_string_can_complete_a_set():
    assert rows_of(frames_after(plain(5)).completed((5,)), "row") == [(0,)]


def test_a_set_is_given_out_once_in_the_batch_that_completes_it():
    assert counted(frames_after(plain(3)), (3, 4)) == []
    assert counted(frames_after(plain(3), plain(4)), (3, 4)) == [(1, False)]
    assert counted(frames_after(plain(3), plain(4), plain(5)), (3, 4)) == []


def test_a_set_sees_only_the_strings_that_had_come():
    frames = frames_after(plain(2, 3, 4, 5))
    found = frames.completed((3, 4))
    assert [frames.has(number, found).item() for number in (1, 2, 4, 5)] == [False, True, True, False]


def test_a_string_that_had_not_come_is_all_zeros():
    frames = frames_after(plain(2, 3, 4, 5))
    found = frames.completed((3, 4))
    # The string number stands after the idle bit, at the top of the first 64 bits.
    assert frames.string(2, found).tolist() == [[2 << 59, 0]]
    assert frames.string(4, found).tolist() == [[4 << 59, 0]]
    assert frames.string(1, found).tolist() == [[0, 0]]
    assert frames.string(5, found).tolist() == [[0, 0]]


def test_new_rows_are_the_wanted_ones_that_were_not_carried_over():
    frames = frames_after(plain(14), plain(15) + plain(15) + plain(1, 14, clock=30))
    wanted = np.array([True, True, True, False, True])
    assert rows_of(frames.new_rows(wanted), "frame", "row") == [(0, 1), (0, 2), (1, 4)]


def test_a_new_row_that_starts_a_frame_is_of_that_frame():
    frames = frames_after(plain(14, labelled=3) + plain(14))
    assert rows_of(frames.new_rows(np.array([True, True])), "frame", "row") == [(0, 1), (1, 0)]


def test_nothing_is_corrected_in_a_clean_batch():
    frames = frames_after(plain(3, 4))
    assert frames.corrected((3, 4), frames.completed((3, 4))) is False


@pytest.mark.parametrize(
    ("numbers", "is_corrected"), [((2, 3), True), ((3, 2), True), ((3, 4), False), ((5,), False), ((1,), False)]
)
def test_a_set_is_corrected_by_a_repair_in_one_of_its_strings_that_had_come(numbers, is_corrected):
    frames = frames_after(fdma_frame({2: REPAIRED, 3: {}, 4: {"status": UNCHECKED}, 5: REPAIRED}))
    assert frames.corrected(numbers, frames.completed((3, 4))).tolist() == [is_corrected]


@pytest.mark.parametrize("number", [3, 5, 7, 9, 11, 13, 15])
def test_l_n_in_any_odd_string_from_3_on_flags_the_frame(number):
    frames = frames_after(fdma_frame({1: {}, number: FLAGGED}))
    assert counted(frames, (1, number)) == [(1, True)]


def test_l_n_before_a_set_flags_it():
    assert counted(frames_after(fdma_frame({3: FLAGGED, 5: {}})), (5,)) == [(1, True)]


def test_l_n_after_a_set_takes_the_sound_copy_back():
    frames = frames_after(fdma_frame({4: {}, 5: FLAGGED, 7: FLAGGED}))
    assert rows_of(frames.completed((4,)), "row", "copies", "flagged") == [(0, 1, False), (0, -1, False), (0, 1, True)]


def test_l_n_in_a_later_batch_takes_the_sound_copy_back_once():
    late = fdma_frame({5: FLAGGED})
    assert counted(frames_after(plain(4), late), (4,)) == [(-1, False), (1, True)]
    assert counted(frames_after(plain(4), late, fdma_frame({7: FLAGGED})), (4,)) == []


def test_l_n_takes_nothing_back_from_a_set_that_is_not_complete():
    assert counted(frames_after(fdma_frame({4: {}, 5: FLAGGED})), (3, 4)) == []


def test_l_n_speaks_only_for_its_own_frame():
    frames = frames_after(plain(4) + fdma_frame({5: FLAGGED}, clock=30))
    assert counted(frames, (4,)) == [(1, False)]


def test_the_l_n_of_a_repaired_string_speaks_only_for_its_own_sets():
    frames = frames_after(fdma_frame({3: FLAGGED | REPAIRED, 4: {}, 5: {}}))
    assert counted(frames, (3, 4)) == [(1, True)]
    assert counted(frames, (5,)) == [(1, False)]


def test_a_cdma_frame_is_never_flagged():
    string = cdma_string(11, ts=3)
    all_ones_after_the_slot = string._replace(value=string.value | 2**253 - 1)
    frames = Joiner(L3OC).feed(batch_of(cdma_string(10), all_ones_after_the_slot))
    assert counted(frames, (10, 11)) == [(1, False)]
