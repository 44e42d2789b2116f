import pytest

import glonav
from glonav.assembly import rtcm
from glonav.formats.rtcm.reader import SETS
from glonav.framing.counts import FILE_SPAN
from glonav.records.kinds import EPHEMERIS, TIME
from tests.assembly.builders import (
    QUARTER_PAST_THREE,
    anchor,
    as_times,
    by_kind,
    calendar_of,
    cells,
    epochs,
    label,
    rows_of,
    table_of,
)

HOUR = 3600
TODAY = {"n_t": 61}
NO_DAY = {"n_t": 0}
IN_2020, IN_2024 = "2020-03-01T12:15:00", "2024-03-01T12:15:00"
FAR_FROM_NEAR = "the date words of some RTCM messages are far from --near: check the dates"
BY_N4 = "RTCM dates rest on the N4 that most satellites share; --near would confirm them"
WITHIN_12_H = "RTCM messages without N_T are dated within 12 h of --near or the other input"


def decoded(*messages, calendar=None):
    """The records of messages of 15:15 on day 61, unless they say otherwise. By default `near` is that day."""
    words = table_of(
        SETS.kind_of_words,
        *messages,
        slot=2,
        model=1,
        n_t=61,
        t_b=QUARTER_PAST_THREE,
        lead=0,
        last_lead=0,
        first=0,
        last=0,
    )
    return by_kind(rtcm.records(words, calendar or calendar_of(near="2024-03-01T12:00")))


def dates(*messages, calendar=None):
    return epochs(decoded(*messages, calendar=calendar)[EPHEMERIS])


def doubted(*messages):
    """The numbers of the messages that are suspect."""
    reasons = cells(decoded(*messages)[EPHEMERIS], "suspect")
    return [number for number, reason in enumerate(reasons) if reason]


def with_n4(n4, *slots, **words):
    return [{"has_string_5": 1, "n4": n4, "slot": slot} | words for slot in slots]


def time_record(**words):
    return decoded({"has_string_5": 1, "n_a": 61, "tau_c": 1e-7, "tau_gps": 2e-7} | words)[TIME]


def at(hours, n_t=61):
    return {"n_t": n_t, "t_b": int(hours * HOUR)}


# The block


@pytest.mark.parametrize(("near", "notes"), [("2024-04-01T09:00", []), ("2024-04-02T09:00", [FAR_FROM_NEAR])])
def test_near_gives_the_block_with_a_note_beyond_31_days(near, notes):
    calendar = calendar_of(anchor("2020-03-01", first=FILE_SPAN), near=near)
    assert dates(TODAY, calendar=calendar) == [IN_2024]
    assert calendar.notes == notes


@pytest.mark.parametrize(("n4", "notes"), [(8, []), (7, [FAR_FROM_NEAR])])
def test_near_overrules_an_agreed_n4_with_a_note(n4, notes):
    calendar = calendar_of(near="2024-03-01")
    assert dates(*with_n4(n4, 1, 2), calendar=calendar) == [IN_2024] * 2
    assert calendar.notes == notes


def test_the_rest_of_the_same_file_overrules_an_agreed_n4():
    calendar = calendar_of(hours={"2024-03-01T12:00": 0})
    assert dates(*with_n4(7, 1, 2), calendar=calendar) == [IN_2024] * 2


def test_an_agreed_n4_counts_where_the_rest_of_the_input_is_far_off():
    assert dates(*with_n4(7, 1, 2), calendar=calendar_of(anchor("2024-09-01"))) == [IN_2020] * 2


def test_two_satellites_that_agree_on_n4_give_the_block_with_a_note():
    calendar = calendar_of()
    assert dates(*with_n4(7, 1, 2), calendar=calendar) == [IN_2020] * 2
    assert calendar.notes == [BY_N4]


def test_an_n4_after_the_year_2100_is_outvoted_like_any_other():
    # 2100 is no leap year, so from block 28 on the blocks start a day earlier than steps of 1461 days would have them.
    assert dates(*with_n4(31, 1, 2), *with_n4(8, 3, 4, 5), calendar=calendar_of()) == [IN_2024] * 5


def test_three_satellites_outvote_two():
    assert dates(*with_n4(7, 1, 2), *with_n4(8, 3, 4, 5), calendar=calendar_of()) == [IN_2024] * 5


@pytest.mark.parametrize(
    "messages",
    [
        pytest.param(with_n4(8, 1, 1, 1), id="one satellite"),
        pytest.param(with_n4(7, 1, 2) + with_n4(8, 3, 4), id="a tie"),
        pytest.param(with_n4(8, 1, 2, has_string_5=0), id="no string 5"),
        pytest.param(with_n4(0, 1, 2), id="a zero"),
    ],
)
def test_n4_dates_nothing_without_a_majority_of_two(messages):
    calendar = calendar_of()
    assert dates(*messages, calendar=calendar) == []
    assert calendar.notes == [
        f"{len(messages)} RTCM ephemerides cannot be dated and are left out: --near would date them"
    ]


def test_a_day_number_without_n4_takes_the_block_of_the_nearest_agreed_day():
    messages = [*with_n4(7, 1, 2), *with_n4(8, 1, 2, n_t=300), {"n_t": 62}, {"n_t": 301}]
    assert dates(*messages, calendar=calendar_of())[4:] == ["2020-03-02T12:15:00", "2024-10-27T12:15:00"]


def test_t_b_may_lie_on_the_day_after_that_of_n_t():
    assert dates({"t_b": 900, "day_shift": 1}) == ["2024-03-01T21:15:00"]


# Outliers


def test_a_day_that_a_quarter_of_the_messages_or_fewer_have_is_doubted():
    assert doubted(TODAY, TODAY, {"n_t": 63}) == []
    assert doubted(TODAY, TODAY, {"n_t": 63}, TODAY) == [2]
    assert doubted(*[TODAY] * 5, {"n_t": 63}, {"n_t": 63}) == []
    assert doubted(*[TODAY] * 6, {"n_t": 63}, {"n_t": 63}) == [6, 7]


def test_a_day_that_three_messages_have_is_believed():
    assert doubted(*[TODAY] * 10, *[{"n_t": 63}] * 3) == []


def test_the_doubt_names_the_day_number():
    reasons = cells(decoded(TODAY, TODAY, TODAY, {"n_t": 63})[EPHEMERIS], "suspect")
    assert reasons[3] == "misdated: N_T = 63 disagrees with the messages around it"


@pytest.mark.parametrize(("hours", "numbers"), [(3.5, []), (3.25, [3])])
def test_epochs_agree_if_they_are_under_12_h_apart(hours, numbers):
    assert doubted(TODAY, TODAY, TODAY, at(hours)) == numbers


@pytest.mark.parametrize(("between", "is_doubted"), [(10, False), (11, True)])
def test_a_message_is_compared_with_twelve_on_each_side(between, is_doubted):
    odd = {"n_t": 63}
    messages = [odd, *[TODAY] * between, odd, odd]
    assert (0 in doubted(*messages)) == is_doubted
    assert (len(messages) - 1 in doubted(*reversed(messages))) == is_doubted


def test_a_message_without_a_day_number_is_no_outlier_and_makes_none():
    assert doubted(TODAY, TODAY, TODAY, TODAY, NO_DAY) == []
    assert doubted(TODAY, NO_DAY, NO_DAY, NO_DAY, NO_DAY) == []


# Messages without N_T


@pytest.mark.parametrize("n_t", [0, 1462])
def test_a_message_without_a_day_number_is_dated_within_12_h_of_near(n_t):
    calendar = calendar_of(near="2024-03-01T23:00")
    assert dates({"n_t": n_t}, calendar=calendar) == [IN_2024]
    assert calendar.notes == [WITHIN_12_H]


def test_a_message_without_a_day_number_takes_the_day_of_its_neighbours():
    calendar = calendar_of(near="2024-03-20")
    assert dates(at(0.25, n_t=0), at(23.75), calendar=calendar)[0] == "2024-03-01T21:15:00"
    assert calendar.notes == []


def test_a_stream_without_day_numbers_runs_on_for_days():
    messages = [at(hours % 24, n_t=0) for hours in range(15, 200, 8)]
    calendar = calendar_of(near="2024-03-01T12:00")
    assert dates(*messages, calendar=calendar)[-1] == "2024-03-09T04:00:00"
    assert calendar.notes == [WITHIN_12_H]


def test_the_first_message_of_a_stream_dates_the_second():
    assert dates(at(1, n_t=0), at(9, n_t=0)) == ["2024-03-01T22:00:00", "2024-03-02T06:00:00"]


def test_one_stale_neighbour_does_not_move_the_day():
    assert dates(TODAY, TODAY, {"n_t": 50}, NO_DAY)[3] == IN_2024


def test_the_lower_median_of_an_even_number_of_neighbours_counts():
    # 03:00 is within 12 h of 14:30 on the same day, and of 15:15 on the next.
    assert dates(at(14), at(14.5), at(15.25), at(15.5), at(3, n_t=0))[4] == "2024-03-01T00:00:00"


@pytest.mark.parametrize(("first", "date"), [(14.25, "2024-03-01"), (14, "2024-03-05")])
def test_the_median_counts_only_if_most_neighbours_are_within_an_hour_of_it(first, date):
    assert dates(at(first), TODAY, {"n_t": 65}, NO_DAY)[3] == f"{date}T12:15:00"


def test_in_a_sparse_stream_the_nearest_neighbour_counts():
    messages = [{"n_t": 58}, {"n_t": 59}, NO_DAY, TODAY, {"n_t": 63}, {"n_t": 64}]
    assert dates(*messages)[2] == IN_2024
    assert dates(NO_DAY, TODAY, {"n_t": 50})[0] == IN_2024


# The ephemeris


def test_a_wrong_t_b_is_doubted_in_the_ephemeris_and_not_in_the_time_parameters():
    records = decoded({"t_b": 86400, "has_string_5": 1, "tau_c": 1e-7})
    assert cells(records[EPHEMERIS], "suspect") == ["t_b = 1440 min is outside 15 to 1425 min"]
    assert cells(records[TIME], "suspect") == [None]


@pytest.mark.parametrize(
    ("t_b", "lead", "sent"),
    [(3600, -3600, "2024-02-29T21:00:00"), (4500, -4500, None), (4500, -4470, "2024-02-29T21:00:30")],
)
def test_a_t_k_of_zero_is_a_filler_if_it_is_over_an_hour_from_t_b(t_b, lead, sent):
    ephemerides = decoded({"t_b": t_b, "lead": lead, "last_lead": lead})[EPHEMERIS]
    assert as_times(ephemerides["sent"]) == as_times(ephemerides["last_sent"]) == [sent]


@pytest.mark.parametrize(("model", "value"), [(0, None), (1, 0)])
def test_the_zeros_of_a_first_generation_satellite_are_no_words(model, value):
    assert cells(decoded({"model": model, "f_t": 0})[EPHEMERIS], "f_t") == [value]
    assert cells(time_record(model=model, tau_gps=0), "tau_gps") == [value]


# The time parameters


def test_string_5_gives_time_parameters_with_no_rate_and_the_time_of_t_k():
    assert rows_of(time_record(), "tau_c", "tau_c_dot", "tau_gps", "sent", "last_sent") == [
        (1e-7, 0, 2e-7, label(IN_2024), label(IN_2024))
    ]


def test_there_are_no_time_parameters_without_string_5_or_with_only_zeros():
    assert not time_record(has_string_5=0)
    assert not time_record(tau_c=0, tau_gps=0)


@pytest.mark.parametrize(
    ("n_a", "start"), [(30, "2024-01-29"), (29, "2024-02-29"), (92, "2024-03-31"), (93, "2024-02-29")]
)
def test_the_epoch_is_the_start_of_day_n_a_if_that_is_within_31_days_of_t_b(n_a, start):
    assert epochs(time_record(n_a=n_a)) == [f"{start}T21:00:00"]


def test_an_n_a_of_zero_is_false_even_at_the_start_of_a_block():
    assert epochs(time_record(n_t=1, n_a=0)) == ["2023-12-31T21:00:00"]


def test_a_zero_is_a_value_beside_a_true_n_a_and_a_filler_beside_a_false_one():
    words = "tau_c", "tau_c_dot", "tau_gps"
    assert rows_of(time_record(tau_c=0), *words) == [(0, 0, 2e-7)]
    assert rows_of(time_record(tau_gps=0), *words) == [(1e-7, 0, 0)]
    assert rows_of(time_record(tau_c=0, n_a=0), *words) == [(None, None, 2e-7)]
    assert rows_of(time_record(tau_gps=0, n_a=0), *words) == [(1e-7, 0, None)]


def test_an_agreed_n4_overrules_another_file_with_a_note():
    calendar = calendar_of(anchor("2024-03-01", first=FILE_SPAN))
    assert (dates(*with_n4(7, 1, 2), calendar=calendar), calendar.notes) == ([IN_2020] * 2, [BY_N4])


def test_another_file_confirms_an_agreed_n4_and_dates_a_stream_without_one():
    calendar = calendar_of(anchor("2024-03-01", first=FILE_SPAN))
    assert (dates(*with_n4(8, 1, 2), calendar=calendar), calendar.notes) == ([IN_2024] * 2, [])
    assert dates(TODAY, calendar=calendar) == [IN_2024]


def test_each_file_has_its_own_vote_on_n4():
    messages = *with_n4(7, 1, 2), *with_n4(8, 1, 2, 3, first=FILE_SPAN)
    assert dates(*messages, calendar=calendar_of()) == [IN_2020] * 2 + [IN_2024] * 3


def test_an_n4_that_may_lag_on_the_first_day_of_a_block_has_no_vote():
    assert dates(*with_n4(7, 1, 2, n_t=1, n_a=1461), calendar=calendar_of()) == []
    assert dates(*with_n4(8, 1, 2, n_t=1, n_a=1), calendar=calendar_of()) == ["2024-01-01T12:15:00"] * 2


def test_the_messages_of_another_file_make_no_outlier():
    assert doubted(*[TODAY] * 9, {"n_t": 63, "first": FILE_SPAN}) == []


def test_a_message_without_a_day_does_not_take_that_of_another_file():
    in_next_file = {"first": FILE_SPAN, "last": FILE_SPAN}
    assert dates({"n_t": 65}, NO_DAY | in_next_file)[1] == IN_2024
    assert dates(NO_DAY, {"n_t": 65} | in_next_file)[0] == IN_2024


def test_files_without_any_day_run_on_as_one_stream():
    hours_by_file = enumerate(range(15, 200, 8))
    messages = [at(hours % 24, n_t=0) | {"first": file * FILE_SPAN} for file, hours in hours_by_file]
    assert dates(*messages)[-1] == "2024-03-09T04:00:00"


def test_a_file_without_n4_does_not_take_the_block_of_a_file_of_another_year(captures):
    undated, dated = (
        captures / "rtcm3" / name for name in ("rtklib_GMSD7_20121014.rtcm3", "swift_20190120_1956_rover.rtcm3")
    )
    for files in (undated, dated), (dated, undated):
        nav = glonav.read(*files)
        assert {record.epoch.year for record in nav.records} == {2019}
        assert any("cannot be dated" in warning for warning in nav.summary.warnings)
