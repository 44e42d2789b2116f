import pytest

from glonav.integrity.daily_words import brief_change
from glonav.records.hearing import NO_PLACE, SEVERAL_SENDERS
from tests.integrity.made import almanac, doubted, doubts, earth_rotation, table, time_words

# Where in the input each of two records was first and last heard.
ENCLOSED = {"first": [10, 20], "last": [40, 30]}
IN_TURN = {"first": [10, 30], "last": [20, 40]}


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


@pytest.mark.parametrize("word", ["tau_c", "tau_gps"])
@pytest.mark.parametrize(("ns", "copies", "lost"), [(19, 6, []), (21, 6, [1]), (21, 5, [])])
def test_a_step_of_over_20_ns_loses_to_three_times_its_copies(word, ns, copies, lost):
    usual = time_words(copies=copies, **{word: 50e-9})
    assert losers(usual, time_words(copies=2, **{word: (50 + ns) * 1e-9})) == lost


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
