"""Time tags. The expected labels come from the standard library."""

from datetime import UTC, datetime

import pytest

from glonav.errors import InputError
from glonav.formats.text.timestamps import Tag, looks_like_a_tag, split_tag
from glonav.framing.batch import NO_TIME


def tag_of(text):
    return split_tag(f"{text} R05")[0]


def label(iso):
    return int(datetime.fromisoformat(iso).replace(tzinfo=UTC).timestamp())


@pytest.mark.parametrize(
    "text",
    [
        "2023-09-19T14:44:31Z",
        "2023-09-19_14:44:31.999",
        "2023-09-19 14:44:31,250",
        "2023-Sep-19 14:44:31 UTC",
        "2023-09-19T17:44:31+03:00",
        "2023-09-19T17:44:31+03",
        "2023-09-19T11:14:31-0330",
        "2023-09-19 17:44:31 msk",
        "19.09.2023;14:44:31",
        "19/9/23 14:44:31",
        "9/19/2023 2:44:31 PM",
        "19-Sep-23 14:44:31",
        "Sept 19, 2023 14:44:31",
        "20230919T144431",
        "2023 9 19 14 44 31.0",
        "1695134671",
        "1695134671250",
        "1695134671.25",
    ],
)
def test_each_spelling_gives_the_same_time(text):
    expected = label("2023-09-19T14:44:31")
    assert tag_of(text) == Tag(clock=expected, utc=expected, span=(0, len(text)))


def test_the_rest_of_the_line_keeps_its_columns():
    tag, rest = split_tag("R05 12:00:00 AB")
    assert (tag.span, tag.is_present) == ((4, 12), True)
    assert rest == "R05 @        AB"


def test_a_line_without_a_tag_stays_as_it_is():
    tag, rest = split_tag("R05 AB")
    assert (tag.clock, tag.utc, tag.is_present, rest) == (NO_TIME, NO_TIME, False, "R05 AB")


def test_a_time_without_a_date_is_a_clock_only():
    assert tag_of("01:02:03")[:3] == (3723, NO_TIME, "")


def test_a_time_without_seconds_dates_but_is_no_clock():
    assert tag_of("2023-09-19 14:44")[:3] == (NO_TIME, label("2023-09-19T14:44"), "")


def test_a_date_alone_is_neither():
    assert tag_of("2023-09-19")[:3] == (NO_TIME, NO_TIME, "")


@pytest.mark.parametrize(("text", "hour"), [("12:00:00 AM", 0), ("11:00:00 am", 11), ("12:00:00 PM", 12)])
def test_twelve_comes_before_one_in_each_half_of_the_day(text, hour):
    assert tag_of(text).clock == 3600 * hour


@pytest.mark.parametrize(
    ("last", "beyond"),
    [
        ("24:00:00", "25:00:00"),
        ("12:59:00", "12:60:00"),
        ("23:59:60", "23:59:61"),
        ("12:00:00 AM", "13:00:00 AM"),
        ("11:00:00 PM", "25:00:00 PM"),
        ("12:00:00+14:00", "12:00:00+14:01"),
        ("12:00:00-14:00", "12:00:00-14:01"),
        ("12:00:00+03:59", "12:00:00+03:60"),
        ("2024-02-29 12:00:00", "2023-02-29 12:00:00"),
        ("2024-12-01 12:00:00", "2024-13-01 12:00:00"),
        ("0001-01-01 12:00:00", "0000-01-01 12:00:00"),
    ],
)
def test_an_impossible_tag_is_an_error(last, beyond):
    assert tag_of(last).clock != NO_TIME
    with pytest.raises(InputError, match="impossible time tag"):
        tag_of(beyond)


@pytest.mark.parametrize(
    ("text", "iso"),
    [
        ("13/12/2024", "2024-12-13"),
        ("12/13/2024", "2024-12-13"),
        ("02/02/2024", "2024-02-02"),
        ("03.02.2024", "2024-02-03"),
        ("19-09-2023", "2023-09-19"),
        ("19.09.80", "1980-09-19"),
        ("19.09.79", "2079-09-19"),
    ],
)
def test_a_date_that_reads_only_one_way_is_used(text, iso):
    assert tag_of(f"{text} 00:00:00").utc == label(iso)


@pytest.mark.parametrize("text", ["03/02/2024", "12/11/2024", "11/12/2024", "23-09-19"])
def test_a_date_that_reads_two_ways_leaves_the_time_of_day(text):
    tag = tag_of(f"{text} 00:00:05")
    assert (tag.clock, tag.utc) == (5, NO_TIME)
    assert tag.doubt.startswith(f"the date {text} reads two ways")


@pytest.mark.parametrize(("year", "dates"), [("0024", False), (1969, False), (1970, True), (2119, True), (2120, False)])
def test_only_the_years_from_1970_to_2119_date_a_string(year, dates):
    tag = tag_of(f"{year}-06-01T00:00:00")
    assert tag.clock == label(f"{year}-06-01")
    assert tag.utc == (tag.clock if dates else NO_TIME)
    assert ("is not from 1970 to 2119" in tag.doubt) != dates


@pytest.mark.parametrize(
    ("number", "is_time"), [(999_999_999, False), (10**9, True), (2_999_999_999, True), (3 * 10**9, False)]
)
def test_a_unix_time_has_ten_digits_and_starts_with_1_or_2(number, is_time):
    assert tag_of(number).is_present == is_time


@pytest.mark.parametrize("text", ["2024-001-01", "1e308-01-01T12", "12:000:00"])
def test_a_date_or_time_with_wrong_numbers_still_looks_like_a_tag(text):
    assert looks_like_a_tag(text)


@pytest.mark.parametrize("text", ["R05", "-4", "a:b:c", "10:20:30:40:50:60", "2024-1"])
def test_other_tokens_do_not_look_like_a_tag(text):
    assert not looks_like_a_tag(text)
