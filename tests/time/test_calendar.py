"""The GLONASS calendar, against dates counted by the standard library."""

from datetime import UTC, date, datetime, timedelta, timezone

import numpy as np
import pytest

from glonav.time import calendar


def day(text):
    return (date.fromisoformat(text) - date(1970, 1, 1)).days


def label(text):
    return int(datetime.fromisoformat(text + "Z").timestamp())


DATES = [
    (1, 1, "1996-01-01"),
    (1, 1461, "1999-12-31"),
    (2, 1, "2000-01-01"),
    (5, 251, "2012-09-07"),
    (6, 366, "2016-12-31"),
    (6, 1461, "2019-12-31"),
    (7, 1, "2020-01-01"),
    (27, 1, "2100-01-01"),
    (28, 1, "2104-01-01"),  # 2100 is no leap year, so block 27 is a day short
    (31, 1461, "2119-12-31"),
]


def test_the_lengths_of_time_in_seconds():
    assert (calendar.HALF_HOUR, calendar.HOUR, calendar.DAY, calendar.WEEK) == (1800, 3600, 86400, 604800)


def test_gps_time_starts_on_6_january_1980():
    assert label("1980-01-06T00:00") == calendar.GPS_EPOCH


@pytest.mark.parametrize(("n4", "n_t", "text"), DATES)
def test_a_date_is_day_n_t_of_the_four_years_n4(n4, n_t, text):
    assert calendar.day_of(n4, n_t) == day(text)
    assert calendar.day_of(np.array([n4]), np.array([n_t])).tolist() == [day(text)]
    assert calendar.block_and_day(day(text)) == (n4, n_t)


@pytest.mark.parametrize(("text", "n_t"), [("1995-12-31", 1461), ("1992-01-01", 1), ("1992-02-01", 32)])
def test_a_day_before_1996_has_n4_0(text, n_t):
    assert calendar.block_and_day(day(text)) == (0, n_t)


def test_in_an_array_an_n4_that_does_not_exist_counts_as_the_nearest():
    assert calendar.day_of(np.array([0, 40]), np.array([1, 1])).tolist() == [day("1996-01-01"), day("2116-01-01")]


@pytest.mark.parametrize(("n4", "valid"), [(0, False), (1, True), (31, True), (32, False)])
def test_n4_runs_from_1_to_31(n4, valid):
    assert calendar.valid_date(n4, 100) is valid


def test_n_t_runs_from_1_to_1461():
    assert calendar.valid_date(7, np.array([0, 1, 1461, 1462])).tolist() == [False, True, True, False]


@pytest.mark.parametrize(
    ("n_t", "reference", "nearest"),
    [
        (366, "2016-12-31", "2016-12-31"),
        (1461, "2020-01-01", "2019-12-31"),
        (1, "2019-12-31", "2020-01-01"),
        (1, "2021-12-31", "2020-01-01"),  # 730 days back, or 731 ahead
        (1, "2022-01-01", "2024-01-01"),  # 731 days back, or 730 ahead
        (32, "1980-01-06", "1996-02-01"),  # no block comes before the first
    ],
)
def test_n_t_alone_is_put_in_the_block_nearest_to_a_reference(n_t, reference, nearest):
    assert calendar.nearest_day(n_t, day(reference)) == day(nearest)
    assert calendar.nearest_day(np.array([n_t]), np.array([day(reference)])).tolist() == [day(nearest)]


def test_the_moscow_day_changes_at_21_utc():
    assert calendar.moscow_day(label("2023-12-31T20:59:59")) == day("2023-12-31")
    assert calendar.moscow_day(label("2023-12-31T21:00:00")) == day("2024-01-01")
    assert calendar.day_start(day("2024-01-01")) == label("2023-12-31T21:00")


def test_moscow_noon_is_9_utc():
    assert calendar.noon(day("2024-01-01")) == label("2024-01-01T09:00")


@pytest.mark.parametrize(
    ("seconds", "wrapped"), [(0, 0), (43199, 43199), (43200, -43200), (-43200, -43200), (-43201, 43199), (86390, -10)]
)
def test_a_difference_of_times_of_day_is_wrapped_into_half_a_day(seconds, wrapped):
    assert calendar.wrap(seconds) == wrapped


def test_a_difference_can_be_wrapped_by_another_period():
    assert calendar.wrap(np.array([14, 15, 31]), 30).tolist() == [14, -15, 1]


@pytest.mark.parametrize(
    ("moscow_seconds", "reference", "nearest"),
    [
        (15 * 3600, "2024-01-01T12:20", "2024-01-01T12:00"),
        (900, "2024-01-01T20:50", "2024-01-01T21:15"),
        (85500, "2024-01-01T21:10", "2024-01-01T20:45"),
        (2 * 3600, "2024-01-01T01:00", "2023-12-31T23:00"),
    ],
)
def test_a_moscow_time_of_day_is_dated_within_12_hours_of_a_reference(moscow_seconds, reference, nearest):
    assert calendar.nearest_label(moscow_seconds, label(reference)) == label(nearest)


@pytest.mark.parametrize(
    ("when", "start", "end"),
    [
        ("2016-01-01T00:00:00", "2016-01-01", "2016-04-01"),
        ("2016-03-31T23:59:59", "2016-01-01", "2016-04-01"),
        ("2016-04-01T00:00:00", "2016-04-01", "2016-07-01"),
        ("2016-08-15T12:00:00", "2016-07-01", "2016-10-01"),
        ("2016-12-31T23:59:59", "2016-10-01", "2017-01-01"),
    ],
)
def test_quarters_start_in_january_april_july_and_october(when, start, end):
    assert calendar.quarter_bounds(label(when)) == (86400 * day(start), 86400 * day(end))


def test_a_label_is_posix_time():
    assert calendar.to_datetime(1704111300.5) == datetime(2024, 1, 1, 12, 15, 0, 500000, UTC)


def test_the_label_of_a_datetime_minds_its_zone_and_drops_its_fraction():
    assert calendar.to_label(datetime(2024, 1, 1, 15, 15, 0, 999999, timezone(timedelta(hours=3)))) == 1704111300


def test_utc_is_written_with_a_z():
    assert calendar.label_text(1704111300) == "2024-01-01T12:15:00Z"
    assert calendar.label_text(1704111300.25) == "2024-01-01T12:15:00.250000Z"
