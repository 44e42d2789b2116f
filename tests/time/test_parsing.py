"""Dates, times and durations as a caller may give them."""

from datetime import UTC, date, datetime, time, timedelta

import numpy as np
import pytest

from glonav import GlonavError
from glonav.time.parsing import (
    parse_duration,
    parse_durations,
    parse_readings,
    parse_t_b,
    parse_utc_label,
    refuse_missing,
    zone_seconds,
)
from tests.support import needs

MIDNIGHT = 1695081600  # 2023-09-19 in POSIX time
READING = MIDNIGHT + 14 * 3600 + 44 * 60 + 30


def read(value, scale="utc"):
    labels, fractions, _ = parse_readings(value, scale)
    return labels.tolist(), fractions.tolist()


@pytest.mark.parametrize(
    "value",
    [
        "2023-09-19T14:44:30.25",
        " 2023-09-19 14:44:30,25 ",
        "20230919t144430.250",
        datetime(2023, 9, 19, 14, 44, 30, 250000),
        np.datetime64("2023-09-19T14:44:30.250"),
    ],
)
@pytest.mark.parametrize("scale", ["utc", "glonass", "gps"])
def test_a_time_without_a_zone_is_read_as_it_stands(value, scale):
    assert read(value, scale) == (READING, 0.25)


@pytest.mark.parametrize("value", ["2023-09-19", "2023-09-19T00:00", date(2023, 9, 19), np.datetime64("2023-09-19")])
def test_what_is_left_out_of_a_time_is_zero(value):
    assert read(value) == (MIDNIGHT, 0)


@pytest.mark.parametrize(
    "value",
    [
        "2023-09-19T14:44:30Z",
        "2023-09-19T14:44:30z",
        "2023-09-19T17:44:30+03",
        "2023-09-19T11:14:30 -03:30",
        datetime(2023, 9, 19, 14, 44, 30, tzinfo=UTC),
        datetime.fromisoformat("2023-09-19T23:44:30+09:00"),
    ],
)
@pytest.mark.parametrize(("scale", "ahead"), [("utc", 0), ("glonass", 10800), ("satellite", 10800)])
def test_a_time_with_a_zone_is_moved_to_the_zone_of_the_scale(value, scale, ahead):
    assert read(value, scale) == (READING + ahead, 0)


@pytest.mark.parametrize("value", ["2023-09-19T14:44Z", datetime(2023, 9, 19, tzinfo=UTC)])
@pytest.mark.parametrize("scale", ["gps", "ut1"])
def test_gps_time_and_ut1_have_no_zone(value, scale):
    with pytest.raises(GlonavError, match=f"{scale.upper()} time does not have: drop the zone"):
        parse_readings(value, scale)


@pytest.mark.parametrize("form", ["Series", "DatetimeIndex"])
def test_a_pandas_column_with_a_zone_is_moved_and_keeps_its_nanoseconds(form):
    pandas = needs.module("pandas")
    tokyo = getattr(pandas, form)(pandas.to_datetime(["2023-09-19 23:44:30.000000001"]).tz_localize("Asia/Tokyo"))
    assert read(tokyo, "glonass") == ([READING + 10800], [1e-9])
    with pytest.raises(GlonavError, match="GPS time does not have: drop the zone"):
        parse_readings(tokyo, "gps")


@pytest.mark.parametrize(("zone", "seconds"), [("+03", 10800), ("+0545", 20700), ("-03:30", -12600), ("-00", 0)])
def test_a_zone_is_hours_and_perhaps_minutes(zone, seconds):
    assert zone_seconds(zone) == seconds


def test_second_60_is_marked_and_has_the_label_of_second_59():
    labels, fractions, inserted = parse_readings(["2016-12-31T23:59:59.5", "2016-12-31T23:59:60.5"], "utc")
    assert (labels.tolist(), fractions.tolist(), inserted.tolist()) == ([1483228799] * 2, [0.5] * 2, [False, True])
    assert parse_readings("2016-12-31T23:59:60", "utc").inserted
    assert not parse_readings("2016-12-31T23:59:59", "utc").inserted


@pytest.mark.parametrize("value", ["2023-02-29", "2023-09-19T24:00", "2023-09-19T14:44:61", "14:44", "", b"2023-09-19"])
def test_what_is_no_date_and_time_is_refused(value):
    with pytest.raises(GlonavError, match="is not a date and time"):
        parse_readings(value, "utc")


def test_a_bare_number_is_refused_with_a_hint():
    with pytest.raises(GlonavError, match=r"go through Instant\.from_gps"):
        parse_readings(215088.0, "gps")


@pytest.mark.parametrize(
    ("unit", "ticks", "fraction"),
    [
        ("s", 2, 0),
        ("ms", 2_001, 1e-3),
        ("us", 2_000_001, 1e-6),
        ("ns", 2_000_000_001, 1e-9),
        ("ps", 2_000_000_000_001, 1e-12),
        ("fs", 2_000_000_000_000_001, 1e-15),
        ("as", 2_000_000_000_000_000_001, 1e-18),
    ],
)
def test_a_datetime64_keeps_its_last_digit(unit, ticks, fraction):
    assert read(np.array([ticks], f"M8[{unit}]")) == ([2], [fraction])


def test_before_1970_the_fraction_still_counts_forwards():
    assert read(np.datetime64("1969-12-31T23:59:59.250")) == (-1, 0.25)


def test_an_array_keeps_its_shape():
    mixed = [["2023-09-19T14:44:30.5"], [np.datetime64("2023-09-19")], [date(2023, 9, 19)]]
    assert read(np.array(mixed, object)) == ([[READING], [MIDNIGHT], [MIDNIGHT]], [[0.5], [0], [0]])
    assert read(np.array([], "M8[ns]")) == ([], [])


@pytest.mark.parametrize(
    "values",
    [
        [None, "2023-09-19T14:44:30.25"],
        ["NaT", "2023-09-19T14:44:30.25"],
        np.array(["NaT", "2023-09-19T14:44:30.25"], "M8[ms]"),
        np.ma.array(np.array(["2023-09-19T14:44:30.25"] * 2, "M8[ms]"), mask=[True, False]),
        np.ma.array(["2023-09-19T14:44:30.25"] * 2, mask=[True, False]),
    ],
)
def test_a_missing_time_has_nan_for_its_fraction_and_costs_only_its_row(values):
    labels, fractions = read(values)
    assert np.isnan(fractions[0])
    assert (labels[1], fractions[1]) == (READING, 0.25)


def test_every_time_may_be_missing():
    assert np.isnan(read(np.array(["NaT", "NaT"], "M8[ns]"))[1]).all()


@pytest.mark.parametrize("fractions", [np.array(np.nan), np.array([0.5, np.nan])])
def test_where_a_time_is_needed_a_missing_one_is_refused(fractions):
    with pytest.raises(GlonavError, match="NaT is not an instant"):
        refuse_missing(fractions)


def test_one_utc_time_is_read_to_the_second():
    assert parse_utc_label("2023-09-19T17:44:30.75+03") == READING


@pytest.mark.parametrize(("value", "complaint"), [(["2023-09-19"], "not several"), ("NaT", "not an instant")])
def test_one_utc_time_is_neither_several_nor_none(value, complaint):
    with pytest.raises(GlonavError, match=complaint):
        parse_utc_label(value)


@pytest.mark.parametrize(
    ("value", "seconds"), [("0:15", 900), (" 13:30:00 ", 48600), (time(13, 0), 46800), ("23:45", 85500)]
)
def test_t_b_is_a_quarter_hour_from_00_15_to_23_45(value, seconds):
    assert parse_t_b(value) == seconds


@pytest.mark.parametrize("value", ["00:00", "24:00", "13:20", "13:15:01", "1315"])
def test_any_other_t_b_is_refused(value):
    with pytest.raises(GlonavError, match="is not a t_b"):
        parse_t_b(value)


@pytest.mark.parametrize(
    ("value", "seconds"),
    [
        (150, 150),
        ("150", 150),
        ("250ms", 0.25),
        (".5s", 0.5),
        ("30m", 1800),
        (" -2 MIN ", -120),
        ("72h", 259200),
        ("7d", 604800),
        ("1e3", 1000),
        (timedelta(minutes=1, milliseconds=500), 60.5),
        (np.timedelta64(1500, "ms"), 1.5),
    ],
)
def test_a_duration_is_given_in_seconds(value, seconds):
    assert parse_duration(value) == seconds
    assert parse_durations([[value, value]]).tolist() == [[seconds, seconds]]


@pytest.mark.parametrize("value", ["", "h", "3 weeks", "1:30"])
def test_what_is_no_duration_is_refused(value):
    with pytest.raises(GlonavError, match="is not a duration"):
        parse_duration(value)
