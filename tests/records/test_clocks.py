from datetime import UTC, datetime

import numpy as np
import pytest

from glonav.records.clocks import clock_words, clocks_of, in_force, one_per_epoch
from glonav.records.table import Tables
from glonav.time.leaps import leap_table
from tests.support.records import (
    T_B_LABEL,
    clock,
    earth_rotation,
    ephemeris,
    later,
    leap_second,
    table,
    time_parameters,
)

DAY = 86400


def tables(*groups):
    made = [table(*records) for records in groups]
    return Tables({records.kind: records for records in made})


def chosen(times, user=None, word="tau_c"):
    (row,) = in_force(table(*times), word, table(user or clock()))
    return row


def words_with(*records, at=None):
    used = tables(records) if records else Tables()
    words = clock_words(table(at or clock()), used, leap_table())
    return {name: values.item() for name, values in words.items()}


@pytest.mark.parametrize(("message", "taus"), [(None, [1, 2, 3]), ("FDMA", [1, 3]), ("L3OC", [2])])
def test_the_clocks_are_those_in_ephemerides_and_those_alone(message, taus):
    used = tables([ephemeris(tau=1), ephemeris(tau=2, message="L3OC")], [clock(tau=3)])
    assert clocks_of(used, message)["tau"].tolist() == taus


def test_one_per_epoch_is_by_satellite_and_then_epoch():
    records = table(clock(sat="R02"), clock(epoch=later(1800)), clock())
    assert one_per_epoch(records).index.tolist() == [2, 1, 0]


@pytest.mark.parametrize(
    ("worse", "better"),
    [
        ({"suspect": "a reason", "healthy": False}, {"message": "L3OC"}),
        ({"message": "L1OC", "healthy": False}, {"message": "FDMA"}),
        ({"message": "L3OC"}, {"message": "L1OC"}),
        ({"copies": 9}, {"healthy": False}),
        ({"copies": 1}, {"copies": 2}),
    ],
)
def test_which_of_two_records_of_one_epoch_counts(worse, better):
    assert one_per_epoch(table(clock(**worse), clock(**better))).index.tolist() == [1]


@pytest.mark.parametrize(("seconds", "row"), [(-3 * DAY - 1, -1), (-3 * DAY, 0), (3 * DAY, 0), (3 * DAY + 1, -1)])
def test_a_time_word_reaches_three_days_either_way(seconds, row):
    assert chosen([time_parameters(epoch=later(seconds))]) == row


@pytest.mark.parametrize(
    ("starts", "row"),
    [([-2000, -1000, 10], 1), ([-1000, 0, 10], 1), ([20, 10], 1), ([-4 * DAY, 10], 1), ([-4 * DAY, -5 * DAY], -1)],
)
def test_the_last_word_before_the_epoch_holds_and_without_one_the_next(starts, row):
    assert chosen([time_parameters(epoch=later(seconds)) for seconds in starts]) == row


@pytest.mark.parametrize("seconds", [-10, 10])
def test_of_two_words_that_start_together_the_more_often_heard_holds(seconds):
    assert chosen([time_parameters(epoch=later(seconds), copies=copies) for copies in (5, 2)]) == 0


@pytest.mark.parametrize(("message", "row"), [("FDMA", 0), ("L3OC", 1)])
def test_only_fdma_s_words_start_when_they_were_first_sent(message, row):
    old = time_parameters(message=message, epoch=later(-3000))
    new = time_parameters(message=message, epoch=later(-2000), frame_time=later(60))
    assert chosen([old, new], clock(message=message)) == row


def test_a_record_without_the_word_is_passed_over():
    times = [time_parameters(epoch=later(-2000)), time_parameters(tau_gps=None)]
    assert (chosen(times, word="tau_c"), chosen(times, word="tau_gps")) == (1, 0)


BY_PREFERENCE = [
    {"sat": sat, "message": message, "l_n": flag}
    for flag in (0, 1)
    for sat in ("R01", "R02")
    for message in ("FDMA", "L3OC")
]


@pytest.mark.parametrize("best", range(len(BY_PREFERENCE)))
def test_sound_comes_before_flagged_then_its_own_sender_then_its_own_message(best):
    # The worse a choice, the fresher it is, so that it would win by its time alone.
    times = [time_parameters(epoch=later(at - 100), **keys) for at, keys in enumerate(BY_PREFERENCE[best:])]
    assert chosen(times) == 0


def test_each_epoch_falls_back_on_another_sender_by_itself():
    times = table(time_parameters(sat="R02", epoch=later(4 * DAY)), time_parameters(sat="R01"))
    users = table(clock(), clock(epoch=later(4 * DAY)), clock(sat="R02"), clock(epoch=later(9 * DAY)))
    assert in_force(times, "tau_c", users).tolist() == [1, 0, 1, -1]


def test_a_clock_alone_has_its_own_words_and_none_of_the_system():
    words = words_with(at=clock(message="L1OC", beta=1e-18, healthy=False, t_b_source="given"))
    own = [words[name] for name in ("t_b", "tau", "gamma", "beta", "healthy", "message", "t_b_source")]
    assert own == [T_B_LABEL, 1e-4, 1e-12, 1e-18, False, "L1OC", "given"]
    assert np.isnan([words["tau_c"], words["tau_gps"], words["ut1_utc"]]).all()
    assert [words[name] for name in ("tau_c_dot", "ut1_utc_dot", "leap_step", "leap_epoch")] == [0, 0, 0, 0]
    assert (words["tau_c_source"], words["tau_gps_source"]) == (None, None)
    assert not (words["tau_c_invalid"] or words["tau_gps_invalid"] or words["ut1_invalid"])


def test_tau_c_is_moved_by_its_rate_to_t_b():
    words = words_with(time_parameters(epoch=later(-1024), tau_c=2**-20, tau_c_dot=2**-40))
    assert (words["tau_c"], words["tau_c_dot"], words["tau_gps"]) == (2**-20 + 2**-30, 2**-40, 2e-8)


def test_each_time_word_names_its_sender_and_says_if_that_flags_it():
    words = words_with(time_parameters(sat=None, tau_gps=None), time_parameters(sat="R09", tau_c=None, l_n=1))
    assert (words["tau_c_source"], words["tau_c_invalid"]) == ("unnamed", False)
    assert (words["tau_gps_source"], words["tau_gps_invalid"]) == ("R09", True)


def test_ut1_is_moved_by_its_rate_to_t_b():
    words = words_with(earth_rotation(epoch=later(-1024), ut1_utc=0.25, ut1_utc_dot=2**-20))
    assert (words["ut1_utc"], words["ut1_utc_dot"]) == (0.25 + 2**-10, 2**-20)


def test_ut1_minus_utc_steps_with_a_leap_second_on_the_way():
    before = earth_rotation(epoch=datetime(2016, 12, 30, tzinfo=UTC), ut1_utc=-0.375)
    assert words_with(before, at=clock(epoch=datetime(2017, 1, 1, 0, 15, tzinfo=UTC)))["ut1_utc"] == 0.625


@pytest.mark.parametrize(("age", "is_known"), [(7 * DAY, True), (7 * DAY + 1, False)])
def test_ut1_reaches_a_week(age, is_known):
    assert (words_with(earth_rotation(epoch=later(-age)))["ut1_utc"] == 0.25) == is_known


@pytest.mark.parametrize(
    ("first", "second", "winner"),
    [
        ({"l_n": 1}, {"epoch": later(-DAY)}, 2),
        ({"epoch": later(-DAY)}, {"sat": "R02"}, 2),
        ({"sat": "R02", "copies": 9}, {}, 2),
        ({}, {"copies": 2}, 2),
        ({}, {}, 1),
        ({"epoch": later(-8 * DAY)}, {"l_n": 1}, 2),
    ],
    ids=["sound", "later", "own", "more copies", "first", "flagged as the last resort"],
)
def test_which_of_two_rotations_holds(first, second, winner):
    rotations = earth_rotation(ut1_utc=1, **first), earth_rotation(ut1_utc=2, **second)
    words = words_with(*rotations)
    assert (words["ut1_utc"], words["ut1_invalid"]) == (winner, rotations[winner - 1].l_n == 1)


@pytest.mark.parametrize(("ahead", "step"), [(0, 0), (1, -1), (92 * DAY, -1), (92 * DAY + 1, 0)])
def test_a_leap_second_is_announced_for_at_most_a_quarter_before_it(ahead, step):
    words = words_with(leap_second(epoch=later(ahead), step=-1))
    assert (words["leap_step"], words["leap_epoch"]) == (step, T_B_LABEL + ahead if step else 0)


@pytest.mark.parametrize("other", [None, 0])
def test_an_undecided_or_denied_leap_second_announces_nothing(other):
    assert words_with(leap_second(epoch=later(DAY)), leap_second(epoch=later(2 * DAY), step=other))["leap_step"] == 1
