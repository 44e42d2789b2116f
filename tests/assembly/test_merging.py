from math import nan

import numpy as np
import pytest

from glonav.assembly.merging import identity, merge
from glonav.framing.counts import FILE_SPAN
from glonav.records.codes import MessageCode, OriginCode, TbSourceCode
from glonav.records.kinds import ALMANAC, CLOCK, EPHEMERIS, IONOSPHERE, TIME
from glonav.records.objects import make_records
from glonav.records.table import Tables
from tests.assembly.builders import cells, epochs, label, rows_of, table_of
from tests.integrity import made

TAU_LSB = 2**-30
STRINGS = {"origin": OriginCode.STRINGS}
RECEIVER = {"origin": OriginCode.RECEIVER}
RTCM = {"origin": OriginCode.RTCM}


def records(kind, *rows):
    health = {"healthy": True} if "healthy" in kind else {}
    return table_of(kind, *rows, slot=2, epoch=label("2024-03-01T12:15"), **health)


def merged(kind, *rows):
    return merge(Tables({kind: records(kind, *rows)}))[kind]


def in_files(first, last=None):
    return {"first": first * FILE_SPAN + 70, "last": (last or first) * FILE_SPAN + 90}


def times_left(*rows):
    """The copies of each time record that is left. Unless it is given, tau_c is 1e-7."""
    return sorted(cells(merged(TIME, *({"tau_c": 1e-7, "tau_c_dot": 0.0} | row for row in rows)), "copies"))


def clock_is_kept(clock, *ephemerides):
    tables = Tables({CLOCK: records(CLOCK, clock), EPHEMERIS: records(EPHEMERIS, *ephemerides)})
    return len(merge(tables)[CLOCK]) == 1


def test_an_empty_table_is_left_out():
    assert merge(Tables({TIME: records(TIME)})) == {}


def test_repeats_become_one_record_that_counts_them_all():
    rows = {"copies": 2, "first": 5, "last": 9}, {"slot": 3}, {"copies": 3, "repaired": 1, "first": 1, "last": 7}
    found = rows_of(merged(EPHEMERIS, *rows), "slot", "copies", "repaired", "first", "last")
    assert sorted(found) == [(2, 5, 1, 1, 9), (3, 1, 0, -1, -1)]


def test_two_repeats_are_enough_to_merge():
    assert cells(merged(EPHEMERIS, {}, {}), "copies") == [2]


@pytest.mark.parametrize(
    "other",
    [
        {"slot": 3},
        {"message": MessageCode.L3OC},
        {"epoch": 0},
        {"healthy": False},
        {"tau": 0.6 * TAU_LSB},
        {"vz": 1.0},
        {"suspect": "a reason"},
    ],
    ids=str,
)
def test_an_ephemeris_that_differs_in_occasion_health_main_word_or_doubt_is_another_record(other):
    assert sorted(cells(merged(EPHEMERIS, {}, other, {}), "copies")) == [1, 2]


def test_the_rounding_of_a_file_makes_no_other_record_and_the_commonest_value_stays():
    assert rows_of(merged(EPHEMERIS, {"tau": 0.4 * TAU_LSB}, {"copies": 2}), "tau", "copies") == [(0, 3)]


def test_a_kind_without_main_words_must_agree_on_all():
    assert len(merged(ALMANAC, {"model": 0}, {"model": 1})) == 2


def test_the_identity_of_an_ephemeris_leaves_its_lesser_words_out():
    columns = np.array(identity(records(EPHEMERIS, {"f_t": 1}, {"f_t": 2}, {"x": 1.0})))
    assert columns[:, 0].tolist() == columns[:, 1].tolist() != columns[:, 2].tolist()


def test_the_ionosphere_is_one_record_for_each_moscow_day_from_when_it_was_first_sent():
    times = "2024-03-01T20:59:59", "2024-02-29T21:00:00", "2024-03-01T21:00:00"
    found = merged(IONOSPHERE, *({"epoch": label(time)} for time in times))
    assert sorted(epochs(found)) == ["2024-02-29T21:00:00", "2024-03-01T21:00:00"]


# Sources


@pytest.mark.parametrize(("file", "copies"), [(0, 5), (1, 2), (2, 2), (3, 5)])
def test_a_lesser_source_is_no_further_copy_within_the_files_of_the_best(file, copies):
    rows = STRINGS | in_files(1), STRINGS | in_files(2), RECEIVER | in_files(file) | {"copies": 3}
    assert rows_of(merged(EPHEMERIS, *rows), "copies", "origin") == [(copies, OriginCode.STRINGS)]


def test_a_lesser_source_that_reaches_beyond_the_files_of_the_best_counts():
    assert cells(merged(EPHEMERIS, STRINGS | in_files(1), RTCM | in_files(1, 2)), "copies") == [2]
    assert cells(merged(EPHEMERIS, STRINGS | in_files(1), RTCM | in_files(0, 1)), "copies") == [2]


def test_records_without_a_place_all_count():
    assert cells(merged(EPHEMERIS, STRINGS, RTCM), "copies") == [2]


def test_the_best_source_of_t_b_counts_however_rare():
    rows = {"t_b_source": TbSourceCode.ASSUMED, "copies": 9}, {"t_b_source": TbSourceCode.GIVEN}
    assert cells(merged(CLOCK, *rows), "t_b_source") == [TbSourceCode.GIVEN]


def test_what_bears_out_any_row_bears_out_the_record():
    assert cells(merged(EPHEMERIS, {"confirmed_by": 0b011}, {"confirmed_by": 0b110}), "confirmed_by") == [0b111]


def test_an_almanac_keeps_its_sender_only_if_it_had_just_one():
    assert cells(merged(ALMANAC, {"sender": 5}, {"sender": 5}), "sender") == [5]
    assert cells(merged(ALMANAC, {"sender": 5}, {"sender": 6}), "sender") == [-1]


def test_one_sender_that_does_not_flag_an_almanac_is_enough():
    assert cells(merged(ALMANAC, {"l_n": 1, "copies": 9}, {"l_n": 0}, {"l_n": nan}), "l_n") == [0]


# Votes on the lesser words


def test_each_lesser_word_has_a_vote_of_its_own():
    rows = {"f_t": 1, "e_n": 1, "copies": 3}, {"f_t": 2, "e_n": 1, "copies": 2}, {"f_t": 2, "e_n": 0, "copies": 2}
    assert rows_of(merged(EPHEMERIS, *rows), "f_t", "e_n") == [(2, 1)]


def test_each_record_has_a_vote_of_its_own():
    rows = [{"f_t": 1}, {"f_t": 2, "copies": 2}]
    rows += [{"slot": 3, "f_t": 1, "copies": 5}, {"slot": 3, "f_t": 2}]
    rows += [{"slot": 4, "f_t": 7}, {"slot": 4, "f_t": 7}]
    assert sorted(rows_of(merged(EPHEMERIS, *rows), "slot", "f_t")) == [(2, 2), (3, 1), (4, 7)]


def test_the_flag_of_an_ephemeris_is_voted_on():
    assert cells(merged(EPHEMERIS, {"l_n": 0}, {"l_n": 1, "copies": 2}), "l_n") == [1]


def test_a_row_that_lacks_a_word_has_no_vote():
    assert cells(merged(EPHEMERIS, {"f_t": nan, "copies": 9}, {"f_t": 3}), "f_t") == [3]
    assert cells(merged(EPHEMERIS, {"f_t": nan, "copies": 9}, {"f_t": 3}, {"f_t": 4, "copies": 2}), "f_t") == [4]


def test_a_receiver_only_breaks_ties():
    receiver = RECEIVER | {"f_t": 2, "copies": 9}
    assert cells(merged(EPHEMERIS, receiver, RTCM | {"f_t": 1}), "f_t") == [1]
    assert cells(merged(EPHEMERIS, RTCM | {"f_t": 1}, RTCM | {"f_t": 2}, receiver), "f_t") == [2]


def test_repaired_copies_only_break_ties():
    assert cells(merged(EPHEMERIS, {"f_t": 1, "copies": 9, "repaired": 9}, {"f_t": 2}), "f_t") == [2]
    assert cells(merged(EPHEMERIS, {"f_t": 1}, {"f_t": 2, "copies": 9, "repaired": 8}), "f_t") == [2]


def test_p3_is_that_of_the_first_frame_and_not_voted_on():
    assert cells(merged(EPHEMERIS, {"p3": 0, "sent": 60, "copies": 9}, {"p3": 1, "sent": 30}), "p3") == [1]


# Records that only repeat a part of another

FULL = {"tau_gps": 2e-7, "copies": 5}


def test_a_time_record_without_tau_gps_is_dropped_beside_the_same_with_it():
    assert times_left({}, FULL) == [5]


@pytest.mark.parametrize(
    "other",
    [
        {"slot": 3},
        {"epoch": 0},
        {"message": MessageCode.L3OC},
        {"tau_c": 0.0},
        {"tau_c_dot": 1e-12},
        {"suspect": "why"},
    ],
    ids=str,
)
def test_a_time_record_that_says_anything_else_stays(other):
    assert times_left(other, FULL) == [1, 5]


def test_a_flag_is_compared_only_if_the_partial_record_has_one():
    flagged = FULL | {"l_n": 1}
    assert times_left({}, flagged) == [5]
    assert times_left({"l_n": 1}, flagged) == [5]
    assert times_left({"l_n": 0}, flagged) == [1, 5]
    assert times_left({"l_n": 1, "slot": 3}, flagged) == [1, 5]


def test_a_time_record_of_no_satellite_is_dropped_beside_the_same_of_any():
    assert times_left({"slot": 0, "tau_gps": 2e-7, "l_n": 1}, FULL) == [5]
    assert times_left({"slot": 0, "tau_gps": 3e-7}, FULL) == [1, 5]
    assert times_left({"slot": 0}, FULL | {"slot": 0}) == [1, 5]


def test_full_time_records_all_stay():
    assert times_left(FULL | {"l_n": 0}, FULL | {"tau_gps": 3e-7}) == [5, 5]


def test_a_time_record_without_tau_c_stays():
    assert times_left({"tau_c": nan}, FULL | {"tau_c": nan}) == [1, 5]


def test_a_clock_is_dropped_beside_an_ephemeris_with_its_words():
    assert not clock_is_kept({}, {"slot": 3}, {})
    assert not clock_is_kept({"tau": 0.4 * TAU_LSB}, {})
    assert clock_is_kept({"tau": TAU_LSB}, {})
    assert clock_is_kept({"slot": 3}, {})
    assert clock_is_kept({})


@pytest.mark.parametrize(
    ("clock", "ephemeris", "is_kept"), [(False, True, True), (False, False, False), (True, False, False)]
)
def test_only_an_unhealthy_clock_beside_a_healthy_ephemeris_is_kept(clock, ephemeris, is_kept):
    assert clock_is_kept({"healthy": clock}, {"healthy": ephemeris}) == is_kept


def merged_word(word, *values, first, **keys):
    """The word of the one record that copies with these values make."""
    copies = [made.ephemeris(**{word: value}) for value in values]
    (record,) = make_records(merge(Tables({EPHEMERIS: made.table(*copies, first=first, **keys)}))[EPHEMERIS])
    return getattr(record, word)


def test_a_tie_on_a_minor_word_goes_to_the_first_in_time_or_in_a_file_and_else_to_the_lowest():
    assert merged_word("e_n", 5, 3, first=[0, 1]) == 5
    assert merged_word("e_n", 5, 3, first=[0, FILE_SPAN]) == merged_word("e_n", 3, 5, first=[0, FILE_SPAN]) == 3
    assert merged_word("e_n", 3, 5, first=[0, FILE_SPAN], sent=[60, 30]) == 5


def test_a_tie_on_the_channel_leaves_it_unknown():
    assert merged_word("channel", 5, 3, first=[0, 1]) is None
    assert merged_word("channel", 5, 3, 3, first=[0, 1, 2]) == 3
