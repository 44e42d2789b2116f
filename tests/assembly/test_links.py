import numpy as np
import pytest

from glonav.assembly.links import cdma_links, fdma_links
from glonav.framing.batch import NO_TIME
from glonav.layouts.catalogue import L1OC, L3OC
from tests.assembly.builders import batch_of, cdma_string, fdma_string


def link(first, second, bad_between=0):
    """Whether two FDMA strings are of one frame, and whether they show two senders."""
    batch = batch_of(first, second)
    batch.skipped[1] = bad_between
    numbers = np.array([first.value >> 80, second.value >> 80], np.int8)
    links = fdma_links(batch, np.arange(2), numbers)
    return links.continues.item(), links.shows_two_senders.item()


def joins(first, second, bad_between=0):
    continues, _ = link(first, second, bad_between)
    return continues


def cdma_joins(form, types, ts, utc=(NO_TIME, NO_TIME)):
    strings = [cdma_string(types[n], form, ts=ts[n], utc=utc[n]) for n in (0, 1)]
    links = cdma_links(form, batch_of(*strings), np.arange(2), np.array(types))
    assert links.shows_two_senders.tolist() == [False]
    return links.continues.item()


def test_strings_that_carry_the_time_of_their_frame_are_joined_however_far_apart():
    assert joins(fdma_string(1, clock=600), fdma_string(15, clock=600))
    assert not joins(fdma_string(1, clock=600), fdma_string(15, clock=601))


@pytest.mark.parametrize(("elapsed", "is_joined"), [(10, False), (11, True), (20, True), (29, True), (30, False)])
def test_a_string_lasts_2_s_and_the_clock_may_be_off_by_9_s(elapsed, is_joined):
    assert joins(fdma_string(1, clock=600), fdma_string(11, clock=600 + elapsed)) == is_joined


def test_the_next_string_number_of_the_next_frame_is_not_joined():
    assert not joins(fdma_string(3, clock=4), fdma_string(4, clock=36))


@pytest.mark.parametrize(("number", "is_joined"), [(4, True), (3, False)])
def test_with_a_clock_the_number_may_fall_by_one(number, is_joined):
    assert joins(fdma_string(5, clock=0), fdma_string(number, clock=0)) == is_joined


@pytest.mark.parametrize("labelled", [2, 0])
@pytest.mark.parametrize("clock", [0, NO_TIME])
def test_the_same_string_twice_is_of_one_frame(labelled, clock):
    string = fdma_string(4, labelled, clock=clock)
    assert link(string, string) == (True, False)


def test_other_bits_under_one_number_at_one_time_stay_in_the_frame_of_a_named_satellite():
    assert link(fdma_string(4, clock=0), fdma_string(4, clock=0, n_t=9)) == (True, False)


@pytest.mark.parametrize("clock", [0, NO_TIME])
def test_other_bits_under_one_number_with_no_slot_show_two_senders(clock):
    assert link(fdma_string(4, 0, clock=clock), fdma_string(4, 0, clock=clock, n_t=9)) == (False, True)


def test_a_rising_number_with_no_slot_shows_no_second_sender():
    assert link(fdma_string(4, 0, clock=0), fdma_string(5, 0, clock=0)) == (True, False)


def test_other_bits_a_frame_later_show_no_second_sender():
    assert link(fdma_string(4, 0, clock=0), fdma_string(4, 0, clock=30, n_t=9)) == (False, False)


def test_other_bits_under_one_number_with_no_clock_are_of_another_frame():
    assert link(fdma_string(4), fdma_string(4, n_t=9)) == (False, False)


@pytest.mark.parametrize(("number", "is_joined"), [(4, False), (6, True), (7, True), (8, False)])
def test_with_no_clock_the_number_must_rise_by_one_or_two(number, is_joined):
    assert joins(fdma_string(5), fdma_string(number)) == is_joined


def test_one_string_without_a_clock_leaves_only_the_numbers():
    assert joins(fdma_string(1, clock=600), fdma_string(2))
    assert joins(fdma_string(1), fdma_string(2, clock=600))


def test_a_clock_counts_beside_strings_that_have_none():
    strings = [fdma_string(1), fdma_string(2, clock=0), fdma_string(9, clock=14)]
    links = fdma_links(batch_of(*strings), np.arange(3), np.array([1, 2, 9]))
    assert links.continues.tolist() == [True, True]


@pytest.mark.parametrize(("number", "is_joined"), [(1, False), (3, False), (4, True), (5, True), (6, False)])
def test_two_bad_strings_between_must_be_matched_by_two_missing_numbers(number, is_joined):
    assert joins(fdma_string(1), fdma_string(number), bad_between=2) == is_joined


def test_the_mark_of_a_mixed_frame_is_no_count_of_bad_strings():
    assert joins(fdma_string(1), fdma_string(3), bad_between=-1)


def test_string_14_of_frame_5_may_follow_string_5_directly():
    assert joins(fdma_string(5), fdma_string(14, slot=3))
    assert not joins(fdma_string(5), fdma_string(14, slot=5))
    assert not joins(fdma_string(5), fdma_string(12, slot=3))


@pytest.mark.parametrize(
    ("first", "second", "is_joined"), [(1, 1, True), (1, 2, False), (2, 1, False), (0, 2, True), (2, 0, True)]
)
def test_with_no_clock_two_frame_numbers_of_the_receiver_must_agree(first, second, is_joined):
    assert joins(fdma_string(1, frame=first), fdma_string(2, frame=second)) == is_joined


@pytest.mark.parametrize(
    ("first", "second", "is_joined"),
    [(600, 689, True), (600, 690, False), (690, 600, False), (NO_TIME, 600, True), (600, NO_TIME, True)],
)
def test_with_no_clock_the_time_tags_must_be_under_90_s_apart(first, second, is_joined):
    assert joins(fdma_string(1, utc=first), fdma_string(2, utc=second)) == is_joined


def test_the_rows_are_taken_in_the_given_order():
    batch = batch_of(fdma_string(1, utc=0), fdma_string(3, utc=500), fdma_string(2, utc=2))
    links = fdma_links(batch, np.array([0, 2, 1]), np.array([1, 2, 3]))
    assert links.continues.tolist() == [True, False]


@pytest.mark.parametrize(("form", "seconds"), [(L1OC, 2), (L3OC, 3)])
def test_ts_must_rise_by_one_count_for_each_type(form, seconds):
    assert cdma_joins(form, (10, 11), ts=(600, 600 + seconds))
    assert cdma_joins(form, (10, 12), ts=(600, 600 + 2 * seconds))
    assert not cdma_joins(form, (10, 11), ts=(600, 600 + 2 * seconds))
    assert not cdma_joins(form, (10, 11), ts=(600, 600))


def test_ts_runs_on_across_midnight():
    assert cdma_joins(L3OC, (10, 11), ts=(86397, 0))


def test_a_repeated_type_11_stays_in_its_frame_but_type_10_always_starts_one():
    assert cdma_joins(L3OC, (11, 11), ts=(600, 600))
    assert not cdma_joins(L3OC, (10, 10), ts=(600, 600))


def test_the_type_may_not_fall():
    assert not cdma_joins(L3OC, (12, 11), ts=(603, 600))


def test_the_same_ts_a_day_later_is_told_by_the_time_tags():
    assert cdma_joins(L3OC, (10, 11), ts=(600, 603), utc=(600, 603))
    assert not cdma_joins(L3OC, (10, 11), ts=(600, 603), utc=(600, 86400 + 603))
