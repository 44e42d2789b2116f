"""Day 61 of blocks 7, 8 and 9 is 1 March of 2020, 2024 and 2028."""

from datetime import date, timedelta
from math import isnan

import numpy as np
import pytest

from glonav.assembly.dating import Subject
from glonav.records import hearing
from glonav.records.columns import Kind, optional_number
from tests.assembly.builders import anchor, as_times, calendar_of, day, table_of, tag

SETS = Kind(
    "sets to be dated",
    (optional_number("number", "", ""), optional_number("n4", "", ""), hearing.FIRST, hearing.TIME_TAG),
)
PAGES = Subject("pages")
LONE_N4 = "N4 = 7 was heard once, and the rest of the input has N4 = 8"
A_YEAR_OFF = "--near is over a year from the broadcast day number: check the dates"


def dated(calendar, number, n4=np.nan, sender=2, place=0, at=None, subject=PAGES):
    """The date of one set as text, or None, and the doubt about it."""
    sets = table_of(SETS, {"number": number, "n4": n4, "first": place, "utc": tag(at)})
    (days,), (doubt,) = calendar.days(sets, "number", subject, np.array([sender]))
    if isnan(days):
        return None, doubt
    return str(date(1970, 1, 1) + timedelta(days)), doubt


def moment(calendar, place=0, at=None):
    (text,) = as_times(calendar.moments(table_of(SETS, {"first": place, "utc": tag(at)}), PAGES))
    return text


def doubt_about(on, calendar, at=None):
    return calendar.contradictions(np.array([day(on)]), table_of(SETS, {"utc": tag(at)})).item()


# A set with its own N4


def test_n4_and_the_day_number_are_a_date():
    assert dated(calendar_of(), 1, n4=1) == ("1996-01-01", None)
    assert dated(calendar_of(), 61, n4=8) == ("2024-03-01", None)
    assert dated(calendar_of(), 1461, n4=7) == ("2023-12-31", None)


@pytest.mark.parametrize("number", [0, 1462])
def test_a_day_number_out_of_range_is_doubted_and_gets_the_day_on_which_it_was_heard(number):
    doubt = f"day number {number} is out of range"
    assert dated(calendar_of(), number, n4=8, at="2024-02-29T21:00") == ("2024-03-01", doubt)


@pytest.mark.parametrize(("number", "expected"), [(1430, "2027-11-30"), (1431, "2023-12-01")])
def test_the_last_31_days_of_a_block_may_come_with_the_next_n4(number, expected):
    assert dated(calendar_of(anchor("2024-01-01")), number, n4=8) == (expected, None)


def test_the_end_of_a_block_stays_in_it_if_it_was_sent_then():
    assert dated(calendar_of(anchor("2027-12-31")), 1461, n4=8) == ("2027-12-31", None)


def test_the_time_tag_tells_the_day_of_sending_before_an_anchor_does():
    calendar = calendar_of(anchor("2027-12-31"))
    assert dated(calendar, 1461, n4=8, at="2024-01-01T09:00") == ("2023-12-31", None)


# An N4 that was heard once


def test_an_n4_that_was_heard_once_is_doubted_if_another_was_heard_more():
    calendar = calendar_of(anchor("2020-03-01", copies=1), anchor("2024-03-01"))
    assert dated(calendar, 61, n4=7) == ("2020-03-01", LONE_N4)
    assert dated(calendar, 61, n4=8) == ("2024-03-01", None)


def test_an_n4_that_was_heard_twice_is_believed():
    once = anchor("2020-03-01", copies=1)
    assert doubt_about("2020-03-01", calendar_of(once, once, anchor("2024-03-01", copies=50))) is None


def test_repaired_copies_do_not_count():
    calendar = calendar_of(anchor("2020-03-01", copies=3, repaired=2), anchor("2024-03-01"))
    assert doubt_about("2020-03-01", calendar) == LONE_N4


def test_two_n4_that_were_each_heard_once_are_both_believed():
    calendar = calendar_of(anchor("2020-03-01", copies=1), anchor("2024-03-01", copies=1))
    assert doubt_about("2020-03-01", calendar) is None


@pytest.mark.parametrize(
    ("other", "doubt"), [("2024-02-28", None), ("2024-02-29", LONE_N4), ("2024-03-02", LONE_N4), ("2024-03-03", None)]
)
def test_only_a_day_number_within_one_is_a_rival(other, doubt):
    assert doubt_about("2020-03-01", calendar_of(anchor(other))) == doubt
    assert doubt_about("2020-03-01", calendar_of(), at=f"{other}T09:00") == doubt
    assert doubt_about("2020-03-01", calendar_of(hours={f"{other}T09:00": 0})) == doubt


def test_the_next_day_of_its_own_block_bears_a_lone_n4_out():
    calendar = calendar_of(anchor("2020-03-02"), anchor("2024-03-01", copies=50))
    assert doubt_about("2020-03-01", calendar) is None


def test_a_time_tag_counts_before_the_anchors():
    assert doubt_about("2020-03-01", calendar_of(anchor("2024-03-01")), at="2020-03-01T09:00") is None
    assert doubt_about("2020-03-01", calendar_of(anchor("2020-03-02")), at="2024-03-01T09:00") == LONE_N4


def test_a_doubted_anchor_dates_nothing():
    calendar = calendar_of(anchor("2020-03-01", copies=1, slot=2), anchor("2024-03-01", first=900))
    assert dated(calendar, 61) == ("2024-03-01", None)
    assert moment(calendar) == "2024-03-01T09:00:00"


def test_an_anchor_that_its_own_time_tag_denies_is_no_date():
    assert not calendar_of(anchor("2020-03-01", copies=1, utc=tag("2024-03-01T09:00"))).knows_a_date


# A set without N4


def test_an_anchor_of_the_same_day_number_dates_a_set_from_anywhere():
    calendar = calendar_of(anchor("2020-03-02"), anchor("2024-03-01", first=900))
    assert dated(calendar, 61, place=0) == ("2024-03-01", None)


def test_an_anchor_of_the_same_day_number_yields_to_a_time_tag_of_another_block():
    calendar = calendar_of(anchor("2024-03-01"))
    assert dated(calendar, 61, at="2024-03-05T09:00") == ("2024-03-01", None)
    assert dated(calendar, 61, at="2020-03-05T09:00") == ("2020-03-01", None)


def test_a_time_tag_over_31_days_from_the_day_number_leaves_the_block_to_the_nearest_anchor():
    calendar = calendar_of(anchor("2024-03-01", first=900), anchor("2020-03-02"))
    assert dated(calendar, 61, at="2024-04-01T09:00") == ("2024-03-01", None)
    assert dated(calendar, 61, at="2024-04-02T09:00") == ("2020-03-01", None)


def test_among_several_blocks_the_nearest_anchor_in_the_input_counts():
    calendar = calendar_of(anchor("2020-03-01", first=100, last=200), anchor("2024-03-01", first=300))
    assert dated(calendar, 61, place=249) == ("2020-03-01", None)
    assert dated(calendar, 61, place=251) == ("2024-03-01", None)


def test_among_several_blocks_an_anchor_of_the_same_day_number_counts_before_a_nearer_one():
    calendar = calendar_of(anchor("2028-03-02"), anchor("2020-03-01", first=100), anchor("2024-03-01", first=300))
    assert dated(calendar, 61, place=0) == ("2020-03-01", None)


def test_among_several_blocks_the_sender_counts_first_and_then_the_time_tag():
    calendar = calendar_of(anchor("2020-03-01", slot=2, first=900), anchor("2024-03-01", slot=3))
    assert dated(calendar, 61, sender=2, at="2028-03-01T09:00") == ("2020-03-01", None)
    assert dated(calendar, 61, sender=4, at="2028-03-01T09:00") == ("2028-03-01", None)
    assert dated(calendar, 61, sender=2) == ("2020-03-01", None)


@pytest.mark.parametrize(
    ("number", "expected"),
    [
        (29, ("2024-01-29", "day number 29 is 32 days from the rest of the input")),
        (30, ("2024-01-30", None)),
        (92, ("2024-04-01", None)),
        (93, ("2024-04-02", "day number 93 is 32 days from the rest of the input")),
    ],
)
def test_another_day_number_is_believed_within_31_days(number, expected):
    assert dated(calendar_of(anchor("2024-03-01")), number) == expected
    assert dated(calendar_of(hours={"2024-02-29T21:00": 0}), number) == expected
    assert dated(calendar_of(), number, at="2024-02-29T21:00") == expected


def test_the_time_tag_counts_before_an_anchor_and_that_before_the_receiver():
    calendar = calendar_of(anchor("2024-03-01"), hours={"2020-03-01T09:00": 0})
    assert dated(calendar, 70, at="2028-03-01T09:00") == ("2028-03-10", None)
    assert dated(calendar, 70) == ("2024-03-10", None)


def test_a_reference_that_is_far_off_yields_to_the_next():
    calendar = calendar_of(anchor("2024-09-01"), hours={"2016-07-01T09:00": 0, "2020-03-01T09:00": 5})
    assert dated(calendar, 70, at="2028-09-01T09:00") == ("2020-03-10", None)


def test_where_all_references_are_far_off_the_best_gives_the_block():
    calendar = calendar_of(anchor("2024-05-01"))
    doubt = "day number 61 is 92 days from the rest of the input"
    assert dated(calendar, 61, at="2028-06-01T09:00") == ("2028-03-01", doubt)


def test_the_time_tag_of_a_clock_that_was_never_set_dates_nothing():
    assert dated(calendar_of(), 61, at="1970-01-01T00:00:10") == (None, None)


@pytest.mark.parametrize(("near", "notes"), [("2025-03-02T09:00", []), ("2025-03-03T09:00", [A_YEAR_OFF])])
def test_near_gives_the_block_with_a_note_beyond_366_days(near, notes):
    calendar = calendar_of(near=near)
    assert dated(calendar, 61) == ("2024-03-01", None)
    assert calendar.notes == notes


def test_near_counts_before_a_receiver_that_is_far_off_but_not_before_an_anchor():
    far_receiver = calendar_of(hours={"2020-09-01T09:00": 0}, near="2024-01-01")
    assert dated(far_receiver, 61) == ("2024-03-01", None)
    far_anchor = calendar_of(anchor("2020-09-01"), near="2024-01-01")
    assert dated(far_anchor, 61) == ("2020-03-01", "day number 61 is 184 days from the rest of the input")


# A set with no date at all


def test_a_time_tag_is_the_moment_of_a_set():
    assert moment(calendar_of(hours={"2020-03-01T09:00": 0}), at="2024-03-01T12:00") == "2024-03-01T12:00:00"


@pytest.mark.parametrize(
    ("at", "expected"),
    [
        ("2024-03-02T08:59:59", "2024-03-02T08:59:59"),
        ("2024-03-02T09:00:00", "2024-03-01T09:00:00"),
        ("2024-02-29T09:00:00", "2024-03-01T09:00:00"),
    ],
)
def test_an_anchor_overrules_a_time_tag_that_is_a_day_off(at, expected):
    assert moment(calendar_of(anchor("2024-03-01")), at=at) == expected


@pytest.mark.parametrize(
    ("place", "day_of_month"), [(0, 1), (149, 1), (151, 2), (280, 2), (289, 2), (291, 3), (349, 3), (351, 4), (999, 4)]
)
def test_the_anchor_that_was_heard_nearest_gives_the_moment(place, day_of_month):
    calendar = calendar_of(
        anchor("2024-03-03", first=300),
        anchor("2024-03-01", first=100),
        anchor("2024-03-04", first=400),
        anchor("2024-03-02", first=200, last=280),
    )
    assert moment(calendar, place) == f"2024-03-0{day_of_month}T09:00:00"


def test_an_anchor_that_spans_the_whole_log_yields_to_those_around_the_place():
    calendar = calendar_of(
        anchor("2024-03-01", first=0, last=999), anchor("2024-03-02", first=100), anchor("2024-03-03", first=200)
    )
    assert moment(calendar, 110) == "2024-03-02T09:00:00"


def test_a_log_of_up_to_twelve_hours_is_dated_by_its_middle():
    calendar = calendar_of(hours={"2024-03-01T02:00": 0, "2024-03-01T05:00": 50, "2024-03-01T13:00": 100})
    assert moment(calendar) == "2024-03-01T08:00:00"


@pytest.mark.parametrize(
    ("place", "time"), [(0, "05:30"), (20, "05:30"), (51, "02:30"), (100, "02:30"), (101, "14:30")]
)
def test_a_longer_log_is_dated_by_the_hour_that_began_before_the_place(place, time):
    calendar = calendar_of(hours={"2024-03-01T05:00": 10, "2024-03-01T02:00": 50, "2024-03-01T14:00": 100})
    assert moment(calendar, place) == f"2024-03-01T{time}:00"


@pytest.mark.parametrize(
    ("near", "expected"), [("2024-04-01T01:59:59", "2024-03-01T02:30:00"), ("2024-04-01T02:00", "2024-04-01T02:00:00")]
)
def test_near_overrules_an_hour_of_a_long_log_that_is_31_days_off(near, expected):
    assert moment(calendar_of(hours={"2024-03-01T02:00": 0, "2024-03-01T14:00": 100}, near=near)) == expected


def test_near_is_the_last_resort():
    calendar = calendar_of(near="2024-03-01T12:00")
    assert moment(calendar) == "2024-03-01T12:00:00"
    assert calendar.notes == []


# Notes


def test_only_the_input_itself_knows_a_date():
    assert calendar_of(anchor("2024-03-01")).knows_a_date
    assert calendar_of(hours={"2024-03-01T09:00": 0}).knows_a_date
    assert not calendar_of(near="2024-03-01").knows_a_date


def test_what_cannot_be_dated_is_counted_with_what_would_date_it():
    calendar = calendar_of()
    assert dated(calendar, 61) == (None, None)
    assert moment(calendar) is None
    dated(calendar, 61, subject=Subject("messages", is_of_strings=False))
    assert calendar.notes == [
        "2 pages cannot be dated and are left out: "
        "string 5 or a type 10 string, the receiver's time or --near would date them",
        "1 messages cannot be dated and are left out: --near would date them",
    ]


def test_a_note_is_given_once():
    calendar = calendar_of()
    for text in ("second", "first", "second"):
        calendar.note(text)
    assert calendar.notes == ["second", "first"]
