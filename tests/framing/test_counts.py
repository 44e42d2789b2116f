import numpy as np

from glonav.framing.batch import Status
from glonav.framing.counts import EVERYWHERE, FILE_SPAN, Counts


def test_new_counts_have_found_nothing():
    assert (Counts().found, Counts().sound) == (0, 0)


def test_bad_strings_are_found_but_not_sound():
    counts = Counts()
    counts.records = 10_000
    counts.strings["FDMA", 1, Status.OK] = 1000
    counts.strings["FDMA", 1, Status.CORRECTED] = 100
    counts.strings["FDMA", 1, Status.UNCHECKED] = 10
    counts.strings["FDMA", 1, Status.BAD] = 1
    assert (counts.found, counts.sound) == (11_111, 11_110)


def test_losses_are_added_up_by_cause_and_listed_with_their_detail():
    counts = Counts()
    counts.lose("cause", [0, 5])
    counts.lose("cause", np.array([9]), "detail")
    assert counts.losses == {"cause": 3}
    assert counts.details == [(0, "cause"), (5, "cause"), (9, "cause: detail")]


def test_the_window_holds_its_start_but_not_its_stop():
    counts = Counts(range(10, 20))
    counts.lose("cause", [9, 10, 19, 20])
    assert counts.losses == {"cause": 2}
    assert counts.details == [(10, "cause"), (19, "cause")]


def test_a_cause_without_a_loss_in_the_window_is_not_named():
    counts = Counts(range(10, 20))
    counts.lose("nowhere", [])
    counts.lose("outside", [9])
    assert list(counts.losses) == []


def test_all_losses_are_counted_but_only_10000_are_listed():
    counts = Counts()
    counts.lose("cause", range(9_999))
    counts.lose("cause", [20_000, 20_001])
    counts.lose("cause", [20_002])
    assert counts.losses == {"cause": 10_002}
    assert len(counts.details) == 10_000
    assert counts.details[-1] == (20_000, "cause")


def test_the_places_of_a_million_files_of_200_gb_are_distinct_and_counted():
    assert FILE_SPAN > 200 * 10**9
    assert 10**6 * FILE_SPAN in EVERYWHERE
    assert EVERYWHERE.stop < 2**63


def test_each_hour_is_noted_where_it_was_first_seen():
    counts = Counts()
    counts.note_time(np.array([3600.0, 7199.0, 7200.0]), np.array([1, 2, 3]))
    assert counts.hours == {1: 1, 2: 3}


def test_a_time_that_is_not_known_is_no_hour():
    counts = Counts()
    counts.note_time(np.array([np.nan]), np.array([1]))
    assert counts.hours == {}


def test_notes_are_kept_once_each_and_in_order():
    counts = Counts()
    for text in "b", "a", "b":
        counts.note(text)
    assert list(counts.notes) == ["b", "a"]


def test_adding_counts_adds_the_numbers_but_takes_no_places():
    one = Counts()
    one.records = 2
    one.strings["FDMA", 1, Status.OK] = 3
    one.lose("cause", [4])
    total = Counts()
    total.add(one)
    total.add(one)
    assert total.records == 4
    assert total.strings == {("FDMA", 1, Status.OK): 6}
    assert total.losses == {"cause": 2}
    assert total.details == []
