from math import degrees, pi

import pytest

from glonav.assembly import fdma
from glonav.layouts.fdma import FRAME_5_STRING_14
from glonav.records.codes import TbSourceCode
from glonav.records.kinds import ALMANAC, CLOCK, EARTH_ROTATION, EPHEMERIS, LEAP_SECOND, TIME
from tests.assembly.builders import (
    QUARTER_PAST_THREE,
    anchor,
    as_times,
    by_kind,
    calendar_of,
    cells,
    epochs,
    fdma_frame,
    heard_in,
    label,
    rows_of,
)

# A frame of R02, sent at 15:10 Moscow time on day 61 of block 8.
WORDS = {
    1: {"t_k_hours": 15, "t_k_minutes": 10},
    2: {"t_b": QUARTER_PAST_THREE},
    3: {},
    4: {"n_t": 61, "slot": 2, "model": 1},
    5: {"n_a": 61, "n4": 8},
    6: {"slot": 21},
    7: {"t_lambda": 600},
    14: {"layout": FRAME_5_STRING_14},
}
T_B = "2024-03-01T12:15:00"
START_OF_THE_DAY = "2024-02-29T21:00:00"
WRONG_LABEL = "misfiled: the input labels it R03, but the strings say R02"


def frame(*numbers, changes=None, **container):
    """These strings of the frame, with the words in `changes` by string number."""
    words = {number: WORDS[number] | (changes or {}).get(number, {}) for number in numbers}
    return fdma_frame(words, **container)


def decoded(strings, calendar=None, t_b=None):
    """The records of the strings. By default `near` is their day."""
    return by_kind(fdma.records(heard_in(*strings), calendar or calendar_of(near="2024-03-01T12:00"), t_b))


def dates(*numbers, **given):
    return fdma.dates(heard_in(*frame(*numbers, **given)))


def ephemeris(changes=None, calendar=None, **container):
    return decoded(frame(1, 2, 3, 4, changes=changes, **container), calendar)[EPHEMERIS]


def time_record(changes=None, calendar=None, **container):
    return decoded(frame(1, 4, 5, changes=changes, **container), calendar)[TIME]


def almanac(changes=None, **container):
    return decoded(frame(4, 5, 6, 7, changes=changes, **container))[ALMANAC]


def of_frame_5(changes=None, calendar=None):
    return decoded(frame(4, 5, 14, changes=changes, frame=5), calendar)


# The dates that string 5 gives


def test_there_is_no_date_without_string_5_or_without_n4():
    assert not dates(1, 2, 3, 4)
    assert not dates(4, 5, changes={5: {"n4": 0}})


def test_n4_goes_with_n_t_or_else_with_n_a():
    assert as_times(dates(4, 5, changes={5: {"n_a": 60}})["time"]) == ["2024-03-01T09:00:00"]
    assert as_times(dates(4, 5, changes={4: {"n_t": 1}, 5: {"n_a": 1}})["time"]) == ["2024-01-01T09:00:00"]
    assert as_times(dates(5, changes={5: {"n_a": 60}})["time"]) == ["2024-02-29T09:00:00"]


@pytest.mark.parametrize(("n_a", "count"), [(1430, 1), (1431, 0)])
def test_an_n_a_in_the_last_31_days_of_a_block_is_no_date_by_itself(n_a, count):
    assert len(dates(5, changes={5: {"n_a": n_a}})) == count


@pytest.mark.parametrize(("n_a", "fits"), [(29, False), (30, True), (62, True), (63, False)])
def test_n_a_may_be_from_31_days_before_n_t_to_one_day_after(n_a, fits):
    changes = {5: {"n_a": n_a}}
    assert len(dates(4, 5, changes=changes)) == int(fits)
    assert cells(time_record(changes), "suspect") == [None if fits else f"N^A = {n_a} is far from N_T = 61"]


def test_an_n_a_is_far_from_the_first_day_of_a_block_too():
    assert not dates(4, 5, changes={4: {"n_t": 1}})


def test_a_date_is_of_the_slot_in_string_4_or_else_of_the_label():
    assert cells(dates(4, 5, labelled=3), "slot") == [2]
    assert cells(dates(5, labelled=3), "slot") == [3]


# Ephemerides


def test_an_ephemeris_is_at_t_b_of_day_n_t_and_was_sent_at_t_k():
    record = ephemeris({4: {"tau": 2**-20}})
    assert rows_of(record, "slot", "tau", "healthy", "suspect", "l_n") == [(2, 2**-20, True, None, 0)]
    assert epochs(record) == [T_B]
    assert as_times(record["sent"]) == ["2024-03-01T12:10:00"]


def test_a_t_b_just_after_midnight_is_of_the_day_after_a_frame_just_before():
    assert epochs(ephemeris({1: {"t_k_hours": 23, "t_k_minutes": 59}, 2: {"t_b": 900}})) == ["2024-03-01T21:15:00"]


def test_n_t_1_is_a_day_number():
    assert epochs(ephemeris({4: {"n_t": 1}})) == ["2024-01-01T12:15:00"]


def test_without_n_t_the_nearest_t_b_counts():
    assert epochs(ephemeris({4: {"n_t": 0}}, utc=label("2024-03-05T01:00"))) == ["2024-03-05T12:15:00"]


@pytest.mark.parametrize(
    ("changes", "healthy"), [({2: {"b_n": 3}}, True), ({2: {"b_n": 4}}, False), ({3: {"l_n": 1}}, False)]
)
def test_the_top_bit_of_b_n_or_l_n_makes_an_ephemeris_unhealthy(changes, healthy):
    assert cells(ephemeris(changes), "healthy") == [healthy]


def test_the_label_names_a_satellite_that_does_not_name_itself():
    assert rows_of(ephemeris({4: {"slot": 0}}, labelled=3), "slot", "suspect") == [(3, None)]


def test_an_ephemeris_of_no_satellite_is_left_out_with_a_note():
    calendar = calendar_of(near="2024-03-01")
    assert not ephemeris({4: {"slot": 0}}, calendar, labelled=0)
    assert calendar.notes == ["some ephemerides name no satellite, and neither does the input; they are left out"]


def test_an_ephemeris_is_doubted_for_its_label_its_day_or_its_t_b():
    assert rows_of(ephemeris(labelled=3), "slot", "suspect") == [(2, WRONG_LABEL)]
    assert cells(ephemeris({4: {"n_t": 1462}}), "suspect") == ["day number 1462 is out of range"]
    assert cells(ephemeris({2: {"t_b": 86400}}), "suspect") == ["t_b = 1440 min is outside 15 to 1425 min"]


@pytest.mark.parametrize(("model", "value"), [(0, None), (1, 0)])
def test_the_zeros_of_a_first_generation_satellite_are_no_words(model, value):
    changes = {4: {"model": model}}
    assert rows_of(ephemeris(changes), "f_t", "l_n") == [(value, value)]
    assert cells(time_record(changes), "tau_gps") == [value]
    assert cells(almanac(changes), "l_n") == [value]


# Clocks


def test_a_clock_with_string_2_has_its_broadcast_t_b_and_b_n():
    clock = decoded(frame(2, 3, 4, changes={2: {"b_n": 1}}), t_b=900)[CLOCK]
    assert epochs(clock) == [T_B]
    assert rows_of(clock, "t_b_source", "b_n") == [(TbSourceCode.BROADCAST, 1)]


def test_a_clock_without_string_2_takes_the_t_b_of_the_caller():
    clock = decoded(frame(1, 3, 4), t_b=15 * 3600)[CLOCK]
    assert epochs(clock) == ["2024-03-01T12:00:00"]
    assert rows_of(clock, "t_b_source", "b_n") == [(TbSourceCode.GIVEN, None)]


@pytest.mark.parametrize(("minutes", "t_b"), [(0, "12:15"), (29, "12:15"), (30, "12:45")])
def test_otherwise_t_b_is_assumed_in_the_middle_of_the_half_hour(minutes, t_b):
    clock = decoded(frame(1, 3, 4, changes={1: {"t_k_minutes": minutes}}))[CLOCK]
    assert epochs(clock) == [f"2024-03-01T{t_b}:00"]
    assert cells(clock, "t_b_source") == [TbSourceCode.ASSUMED]


def test_a_clock_with_nothing_to_tell_its_t_b_is_left_out_with_a_note():
    calendar = calendar_of(near="2024-03-01")
    assert not decoded(frame(3, 4), calendar)[CLOCK]
    assert calendar.notes == ["some strings 3 and 4 have no string 2 and no time tag: --t-b would give their t_b"]


@pytest.mark.parametrize(("changes", "found"), [({}, [T_B]), ({4: {"tau": 2**-30}}, []), ({4: {"slot": 3}}, [])])
def test_a_clock_takes_the_t_b_of_an_ephemeris_with_the_same_strings_3_and_4(changes, found):
    clock = decoded(frame(1, 2, 3, 4) + frame(3, 4, changes=changes, clock=30))[CLOCK]
    assert epochs(clock) == found
    assert cells(clock, "t_b_source") == [TbSourceCode.BROADCAST] * len(found)


def test_a_clock_knows_when_it_was_first_and_last_sent():
    clock = decoded(frame(1, 3, 4) + frame(1, 3, 4, changes={1: {"t_k_minutes": 22}}, clock=720))[CLOCK]
    assert as_times(clock["sent"]) == ["2024-03-01T12:10:00"]
    assert as_times(clock["last_sent"]) == ["2024-03-01T12:22:00"]


# Time parameters


def test_time_parameters_are_for_the_start_of_day_n_a_and_have_no_rate():
    record = time_record({5: {"n_a": 60, "tau_c": 2**-31}})
    assert rows_of(record, "slot", "sender", "tau_c", "tau_c_dot", "suspect") == [(2, 0, 2**-31, 0, None)]
    assert epochs(record) == ["2024-02-28T21:00:00"]
    assert as_times(record["sent"]) == ["2024-03-01T12:10:00"]


def test_n_a_may_be_of_the_block_before_n_t():
    assert epochs(time_record({4: {"n_t": 1}, 5: {"n_a": 1461}})) == ["2023-12-30T21:00:00"]


@pytest.mark.parametrize(("hours", "sent"), [(23, "2024-03-01T20:00:00"), (24, None)])
def test_a_t_k_beyond_the_day_is_no_time_of_sending(hours, sent):
    assert as_times(time_record({1: {"t_k_hours": hours, "t_k_minutes": 0}})["sent"]) == [sent]


def test_string_5_alone_is_dated_by_its_n_a_and_named_by_its_label():
    record = decoded(frame(1, 5, labelled=3), calendar_of())[TIME]
    assert epochs(record) == [START_OF_THE_DAY]
    assert rows_of(record, "slot", "sent", "suspect") == [(3, None, None)]


def test_a_string_5_without_n4_is_of_the_first_generation_and_dated_by_the_calendar():
    record = time_record({5: {"n4": 0}})
    assert epochs(record) == [START_OF_THE_DAY]
    assert rows_of(record, "tau_gps", "suspect") == [(None, None)]


def test_time_parameters_are_doubted_for_their_label_their_n4_or_their_n_a():
    assert cells(time_record(labelled=3), "suspect") == [WRONG_LABEL]
    assert cells(time_record({5: {"n_a": 0}}), "suspect") == ["day number 0 is out of range"]
    lone_n4 = "N4 = 8 was heard once, and the rest of the input has N4 = 7"
    assert cells(time_record(utc=label("2020-03-01T12:10")), "suspect") == [lone_n4]


# Almanacs


def test_an_almanac_is_at_t_lambda_of_day_n_a_with_the_nominal_orbit_added():
    record = almanac({6: {"delta_i": pi / 64, "c_n": 1}, 7: {"delta_t": -2656}})
    assert epochs(record) == ["2024-02-29T21:10:00"]
    assert rows_of(record, "slot", "period", "healthy", "suspect") == [(21, 40544, 1, None)]
    assert degrees(record["inclination"].item()) == pytest.approx(63 + 180 / 64, abs=1e-12)


def test_c_n_zero_is_unhealthy():
    assert cells(almanac({6: {"c_n": 0}}), "healthy") == [0]


@pytest.mark.parametrize(("h_n", "channel"), [(0, 0), (24, 24), (25, -7), (31, -1)])
def test_h_n_from_25_on_is_a_negative_channel(h_n, channel):
    assert cells(almanac({7: {"h_n": h_n}}), "channel") == [channel]


def test_an_almanac_is_empty_without_a_slot_or_with_zeros_for_both_times():
    assert not almanac({6: {"slot": 0}})
    assert not almanac({7: {"t_lambda": 0}})
    assert len(almanac({7: {"t_lambda": 0, "delta_t": -2656}})) == 1


def test_the_sender_of_an_almanac_is_its_label_or_else_the_slot_in_string_4():
    assert cells(almanac(labelled=3), "sender") == [3]
    assert cells(almanac(labelled=0), "sender") == [2]


# String 14 of frame 5


def test_the_earth_rotation_is_for_the_start_of_day_n_a():
    record = of_frame_5({14: {"ut1_utc": -0.25}})[EARTH_ROTATION]
    assert epochs(record) == [START_OF_THE_DAY]
    assert rows_of(record, "slot", "ut1_utc") == [(2, -0.25)]


@pytest.mark.parametrize(("model", "kp", "count"), [(0, 0, 0), (0, 1, 1), (1, 0, 1)])
def test_all_zeros_from_a_first_generation_satellite_are_no_earth_rotation(model, kp, count):
    assert len(of_frame_5({4: {"model": model}, 14: {"kp": kp}})[EARTH_ROTATION]) == count


def test_kp_is_a_notice_for_the_end_of_the_quarter():
    notice = of_frame_5({14: {"kp": 1}})[LEAP_SECOND]
    assert (epochs(notice), cells(notice, "step")) == (["2024-04-01T00:00:00"], [1])


@pytest.mark.parametrize("ut1_utc", [1023 / 1024, -1023 / 1024])
def test_every_b1_that_the_string_can_hold_gives_a_notice(ut1_utc):
    assert len(of_frame_5({14: {"ut1_utc": ut1_utc}})[LEAP_SECOND]) == 1


def test_a_doubted_or_undated_string_14_gives_no_notice():
    doubted = of_frame_5({5: {"n_a": 0}})
    assert (len(doubted[EARTH_ROTATION]), len(doubted[LEAP_SECOND])) == (1, 0)
    undated = of_frame_5({5: {"n4": 0}}, calendar_of())
    assert (len(undated[EARTH_ROTATION]), len(undated[LEAP_SECOND])) == (0, 0)


@pytest.mark.parametrize(("n_t", "n_a", "count"), [(1, 1461, 0), (2, 1460, 0), (1, 1431, 0), (1461, 1461, 1)])
def test_n4_is_no_date_where_n_t_has_started_a_block_and_n_a_has_not(n_t, n_a, count):
    assert len(dates(4, 5, changes={4: {"n_t": n_t}, 5: {"n_a": n_a}})) == count


def on_the_first_day(n4, calendar):
    return decoded(frame(1, 2, 3, 4, 5, 6, 7, changes={4: {"n_t": 1}, 5: {"n_a": 1461, "n4": n4}}), calendar)


@pytest.mark.parametrize("n4", [7, 8])
@pytest.mark.parametrize(
    "witness", [{"near": "2024-01-01T12:00"}, {"hours": {"2024-01-01T12:00": 0}}, anchor("2023-12-31")], ids=range(3)
)
def test_another_witness_dates_that_day_whether_n4_lags_or_not(n4, witness):
    calendar = calendar_of(witness) if "time" in witness else calendar_of(**witness)
    records = on_the_first_day(n4, calendar)
    found = [epochs(records[kind]) for kind in (EPHEMERIS, TIME, ALMANAC)]
    assert found == [["2024-01-01T12:15:00"], ["2023-12-30T21:00:00"], ["2023-12-30T21:10:00"]]
    assert (as_times(records[TIME]["sent"]), calendar.notes) == (["2024-01-01T12:10:00"], [])


def test_without_a_witness_that_day_is_not_dated_and_a_note_says_why():
    calendar = calendar_of()
    assert not any(on_the_first_day(7, calendar).values())
    assert calendar.notes[0].endswith("so N4 may be that of either, and is not used")


def tagged(*numbers, at, changes=None):
    return frame(*numbers, changes=changes, utc=label(at), clock=label(at))


def times_of_sending(*frames):
    """Of the records of string 5, when each was first and last sent."""
    times = decoded([string for strings in frames for string in strings])[TIME]
    return list(zip(as_times(times["sent"]), as_times(times["last_sent"]), strict=True))


def test_without_t_k_the_time_tags_say_in_which_frames_string_5_was_sent():
    frames = tagged(4, 5, at="2024-03-01T12:10:08"), tagged(4, 5, at="2024-03-01T13:00:38")
    assert times_of_sending(*frames) == [("2024-03-01T12:10:00", "2024-03-01T13:00:30")]


def test_a_tag_that_is_far_from_n_a_says_nothing():
    assert times_of_sending(tagged(4, 5, at="2024-05-01T12:10:08")) == [(None, None)]


def test_t_k_says_when_a_value_was_first_sent_even_if_an_earlier_frame_has_only_a_tag():
    frames = tagged(5, at="2024-03-01T12:09:38"), tagged(1, 4, 5, at="2024-03-01T12:10:08")
    assert times_of_sending(*frames) == [(None, "2024-03-01T12:09:30"), ("2024-03-01T12:10:00", "2024-03-01T12:10:00")]


@pytest.mark.parametrize(
    ("given", "at", "t_b", "source"),
    [
        (QUARTER_PAST_THREE, "12:00:06", "12:15", TbSourceCode.GIVEN),
        (QUARTER_PAST_THREE, "12:29:36", "12:15", TbSourceCode.GIVEN),
        (QUARTER_PAST_THREE, "12:30:06", "12:45", TbSourceCode.ASSUMED),
        (QUARTER_PAST_THREE, "11:59:36", "11:45", TbSourceCode.ASSUMED),
        (QUARTER_PAST_THREE - 900, "11:30:06", "12:00", TbSourceCode.GIVEN),
    ],
)
def test_a_given_t_b_is_not_applied_to_a_frame_whose_tag_contradicts_it(given, at, t_b, source):
    calendar = calendar_of(near="2024-03-01T12:00")
    clocks = decoded(tagged(3, 4, at=f"2024-03-01T{at}"), calendar, given)[CLOCK]
    assert (epochs(clocks), cells(clocks, "t_b_source")) == ([f"2024-03-01T{t_b}:00"], [source])
    assert len(calendar.notes) == (source is TbSourceCode.ASSUMED)
