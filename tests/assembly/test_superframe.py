import pytest

from glonav.assembly.joining import Joiner
from glonav.assembly.superframe import frame_numbers, names_no_almanac
from glonav.framing.batch import NO_TIME
from glonav.layouts.catalogue import FDMA
from tests.assembly.builders import batch_of, fdma_frame, fdma_string

# The bits of such a string 14 cannot be an almanac.
OF_FRAME_5 = {"slot": 3}


def number_of(words_by_number, **container):
    """The number of a frame that has these strings. String 14 is empty unless it is given."""
    strings = fdma_frame(words_by_number | {14: words_by_number.get(14, {})}, **container)
    frames = Joiner(FDMA).feed(batch_of(*strings))
    return frame_numbers(frames, frames.completed((14,))).item()


@pytest.mark.parametrize(
    ("minutes", "seconds", "number"), [(0, 0, 1), (0, 30, 2), (1, 0, 3), (1, 30, 4), (2, 0, 5), (2, 30, 1)]
)
def test_the_superframe_starts_every_150_s_of_t_k(minutes, seconds, number):
    assert number_of({1: {"t_k_hours": 15, "t_k_minutes": minutes, "t_k_seconds": seconds}}) == number


def test_t_k_counts_before_the_receiver_and_the_receiver_before_the_almanac():
    assert number_of({1: {}, 6: {"slot": 11}}, frame=2) == 1
    assert number_of({6: {"slot": 11}}, frame=2) == 2
    assert number_of({6: {"slot": 11}}) == 3


@pytest.mark.parametrize(
    ("string", "slot", "number"), [(6, 1, 1), (8, 7, 2), (10, 13, 3), (12, 19, 4), (6, 21, 5), (12, 24, 5), (12, 4, 1)]
)
def test_the_slot_of_an_almanac_tells_the_frame(string, slot, number):
    assert number_of({string: {"slot": slot}}) == number


@pytest.mark.parametrize(("string", "slot"), [(6, 2), (6, 0), (6, 26), (12, 5)])
def test_a_slot_that_does_not_belong_in_its_string_tells_nothing(string, slot):
    assert number_of({string: {"slot": slot}}) == 0


def test_of_two_almanacs_the_later_counts():
    assert number_of({6: {"slot": 1}, 8: {"slot": 7}}) == 2


def test_only_frame_5_has_p3_zero():
    assert number_of({3: {"p3": 0}}) == 5
    assert number_of({3: {"p3": 1}}) == 0


def test_an_almanac_counts_before_p3():
    assert number_of({3: {"p3": 0}, 6: {"slot": 1}}) == 1


def test_with_no_other_evidence_string_14_itself_can_tell_frame_5():
    assert number_of({14: OF_FRAME_5}) == 5
    assert number_of({14: {"slot": 10}}) == 0


def test_string_14_overrules_other_evidence_only_where_there_is_no_clock():
    assert number_of({14: OF_FRAME_5}, frame=2) == 2
    assert number_of({14: OF_FRAME_5}, frame=2, clock=NO_TIME) == 5
    assert number_of({14: {"slot": 10}}, frame=2, clock=NO_TIME) == 2


def test_a_fifth_almanac_is_of_slot_5_10_15_or_20_or_empty():
    batch = batch_of(*(fdma_string(14, slot=slot) for slot in range(32)))
    is_of_frame_5 = names_no_almanac(batch.packed)
    assert [slot for slot in range(32) if not is_of_frame_5[slot]] == [0, 5, 10, 15, 20]
