import pytest

from glonav.framing.counts import FILE_SPAN
from glonav.integrity.daily_words import brief_change, lasting_time_steps
from glonav.records.hearing import NO_PLACE, SEVERAL_SENDERS
from tests.integrity.made import almanac, at, doubted, doubts, earth_rotation, remarks, table, time_words

# Where in the input each of two records was first and last heard.
ENCLOSED = {"first": [10, 20], "last": [40, 30]}
IN_TURN = {"first": [10, 30], "last": [20, 40]}
IN_TWO_FILES = {"first": [10, 20], "last": [FILE_SPAN, 30]}


def losers(usual, odd, heard=IN_TURN, **columns):
    return doubted(brief_change(table(usual, odd, **heard, **columns)))


@pytest.mark.parametrize(
    ("heard", "lost"),
    [
        (ENCLOSED, [1]),
        (IN_TURN, []),
        ({"first": [20, 10], "last": [40, 30]}, []),
        ({"first": [NO_PLACE, NO_PLACE], "last": [NO_PLACE, NO_PLACE]}, []),
    ],
)
def test_a_value_that_comes_once_between_two_hearings_of_another_is_wrong(heard, lost):
    assert losers(time_words(copies=2), time_words(ns=1), heard) == lost
    assert losers(earth_rotation(copies=2), earth_rotation(ut1_utc=0.1), heard) == lost
    assert losers(almanac(copies=2), almanac(tau_a=1e-5), heard) == lost


def test_the_reason_names_the_word():
    records = table(time_words(copies=2), time_words(ns=1), **ENCLOSED)
    assert doubts(brief_change(records)) == {1: "outvoted on tau_c, 2 to 1"}


@pytest.mark.parametrize(("copies", "lost"), [(20, []), (21, [1])])
def test_an_enclosed_value_with_repeats_loses_only_to_over_ten_times_its_copies(copies, lost):
    assert losers(earth_rotation(copies=copies), earth_rotation(ut1_utc=0.1, copies=2), ENCLOSED) == lost


def test_enclosed_time_words_stand_if_repeated_or_unnamed_or_no_different():
    assert losers(time_words(copies=99), time_words(ns=1, copies=2), ENCLOSED) == []
    assert losers(time_words(slot=None, copies=2), time_words(slot=None, ns=1), ENCLOSED) == []
    assert losers(time_words(copies=2), time_words(tau_gps=1e-8), ENCLOSED) == []


def test_unnamed_senders_may_differ_by_over_20_ns():
    assert losers(time_words(slot=None, copies=9), time_words(slot=None, ns=50)) == []


@pytest.mark.parametrize(("ns", "copies", "lost"), [(990, 2, []), (1010, 2, [1]), (1010, 1, [0, 1])])
def test_a_step_of_over_a_microsecond_needs_the_majority(ns, copies, lost):
    assert losers(time_words(copies=copies), time_words(ns=ns)) == lost


def test_a_repaired_value_loses_to_any_clean_one():
    assert losers(time_words(), time_words(ns=1, copies=5, repaired=5)) == [1]


def test_a_flagged_value_beats_only_another_flagged_one():
    assert losers(time_words(copies=2, l_n=1), time_words(ns=1), ENCLOSED) == []
    assert losers(time_words(copies=2, l_n=1), time_words(ns=1, l_n=1), ENCLOSED) == [1]


def test_a_receivers_own_value_beats_only_another_of_its_own():
    own = time_words(copies=2, origin="receiver")
    assert losers(own, time_words(ns=1, origin="strings"), ENCLOSED) == []
    assert losers(own, time_words(ns=1, origin="receiver"), ENCLOSED) == [1]


def test_a_receiver_that_names_no_sender_may_change_its_value_there_and_back():
    usual = earth_rotation(slot=None, copies=2, origin="receiver")
    assert losers(usual, earth_rotation(slot=None, ut1_utc=0.1, origin="receiver"), ENCLOSED) == []


@pytest.mark.parametrize(
    ("senders", "lost"),
    [([3, 3], [1]), ([SEVERAL_SENDERS, 3], [1]), ([4, 3], []), ([SEVERAL_SENDERS, SEVERAL_SENDERS], [])],
)
def test_two_senders_may_hold_different_almanacs(senders, lost):
    assert losers(almanac(copies=2), almanac(tau_a=1e-5), ENCLOSED, sender=senders) == lost


@pytest.mark.parametrize(("hours", "lost"), [(20.5, [1]), (21, [])])
def test_almanacs_are_rivals_until_moscow_midnight(hours, lost):
    assert losers(almanac(copies=2), almanac(hours), ENCLOSED) == lost


def test_time_words_are_rivals_only_at_one_epoch():
    assert losers(time_words(copies=2), time_words(0.5, ns=1), ENCLOSED) == []


@pytest.mark.parametrize("word", ["tau_c", "tau_gps"])
@pytest.mark.parametrize("heard", [ENCLOSED, IN_TWO_FILES])
@pytest.mark.parametrize(("ns", "copies", "lost"), [(19, 6, []), (21, 6, [1]), (21, 5, [])])
def test_a_step_of_over_20_ns_that_is_not_known_to_last_loses_to_three_times_its_copies(word, heard, ns, copies, lost):
    usual = time_words(copies=copies, **{word: 50e-9})
    assert losers(usual, time_words(copies=2, **{word: (50 + ns) * 1e-9}), heard) == lost


@pytest.mark.parametrize(("copies", "lost"), [(2, []), (1, [1])])
def test_a_step_that_lasts_is_real_if_it_is_repeated(copies, lost):
    assert losers(time_words(copies=99), time_words(ns=200, copies=copies)) == lost


@pytest.mark.parametrize(
    ("other", "lost"),
    [
        (time_words(24, slot=2, ns=5019), []),
        (time_words(slot=2, ns=5021), [1]),
        (time_words(25, slot=2, ns=5000), [1]),
        (time_words(slot=2, ns=5000, l_n=1), [1]),
    ],
)
def test_a_step_of_any_size_is_real_if_another_satellite_shares_the_new_value(other, lost):
    records = time_words(copies=9), time_words(ns=5000), other, time_words(slot=3)
    assert doubted(brief_change(table(*records, first=[10, 30, 50, 60], last=[20, 40, 50, 60]))) == lost


def test_beyond_a_microsecond_the_value_that_another_satellite_shares_beats_the_majority():
    records = time_words(), time_words(ns=5000, copies=9), time_words(slot=2)
    assert doubted(brief_change(table(*records, first=[10, 30, 50], last=[20, 40, 50]))) == [1]


def test_there_and_back_by_over_a_microsecond_is_wrong_whatever_its_copies():
    assert losers(time_words(copies=2), time_words(ns=1010, copies=99), ENCLOSED) == [1]
    assert losers(time_words(copies=2), time_words(ns=990, copies=99), ENCLOSED) == []


@pytest.mark.parametrize(("ns", "copies", "lost"), [(990, 1, []), (1010, 2, [1]), (1010, 1, [0, 1])])
def test_unnamed_senders_may_not_differ_by_over_a_microsecond(ns, copies, lost):
    assert losers(time_words(slot=None, copies=copies), time_words(slot=None, ns=ns)) == lost


def test_a_last_bit_is_no_change():
    assert losers(time_words(copies=99), time_words(tau_c=2**-31), ENCLOSED) == []
    assert losers(almanac(copies=99), almanac(tau_a=2**-18), ENCLOSED) == []


@pytest.mark.parametrize(("copies", "lost"), [(10, []), (11, [1])])
def test_across_files_a_value_that_was_heard_once_loses_to_over_ten_copies(copies, lost):
    assert losers(almanac(copies=copies), almanac(tau_a=1e-5), IN_TWO_FILES) == lost
    assert losers(time_words(copies=copies), time_words(ns=1), IN_TWO_FILES) == lost


@pytest.mark.parametrize(("last_sent", "lost"), [(40, [1]), (20, [])])
def test_across_files_the_times_of_sending_tell_the_order(last_sent, lost):
    times = {"sent": [10, 20], "last_sent": [last_sent, 20]}
    assert losers(time_words(copies=99), time_words(ns=1), IN_TWO_FILES, **times) == lost


@pytest.mark.parametrize("word", ["tau_c", "tau_gps"])
@pytest.mark.parametrize(("ns", "heard", "count"), [(-21, IN_TURN, 1), (19, IN_TURN, 0), (21, ENCLOSED, 0)])
def test_a_step_of_over_20_ns_that_lasts_is_an_event_at_the_time_of_sending(word, ns, heard, count):
    before = time_words(frame_time=at(1), **{word: 0.0})
    after = time_words(frame_time=at(2), **{word: ns * 1e-9})
    found = list(lasting_time_steps(table(before, after, **heard)))
    assert remarks(found) == [(1, "clock step", f"its {word} steps by -21 ns, and stays there")] * count
    assert [remark.event().epoch for remark in found] == [at(2)] * count


@pytest.mark.parametrize("keys", [{"slot": None, "frame_time": at(1)}, {}])
def test_a_step_needs_a_sender_and_a_time(keys):
    assert list(lasting_time_steps(table(time_words(**keys), time_words(ns=200, **keys), **IN_TURN))) == []


def test_a_repaired_value_a_last_bit_from_a_clean_one_stands():
    assert losers(time_words(), time_words(tau_c=2**-31, repaired=1)) == []
