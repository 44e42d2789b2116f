import math

import numpy as np
import pytest

from glonav.errors import InputError
from glonav.formats.rinex.epochs import read_frame_times, split_epoch, write_epoch, write_frame_times
from glonav.formats.rinex.version import Version
from tests.support.rinex import T_B, label


def test_an_epoch_is_split_from_the_number_that_follows():
    assert split_epoch(" 2024 02 03 04 05 06-1.0E+00") == (label("2024-02-03 04:05:06"), "-1.0E+00")


@pytest.mark.parametrize(("digits", "year"), [("80", 1980), ("99", 1999), (" 0", 2000), ("79", 2079), ("2080", 2080)])
def test_two_digits_of_version_2_are_a_year_from_1980_to_2079(digits, year):
    assert split_epoch(f"{digits}  1  1  0  0  0.0", is_version_2=True)[0] == label(f"{year}-01-01")


@pytest.mark.parametrize("year", ["1980", "2199"])
def test_the_first_and_the_last_year(year):
    assert split_epoch(f"{year} 01 01 00 00 00")[0] == label(f"{year}-01-01")


@pytest.mark.parametrize("year", ["1979", "2200", "24"])
def test_another_year_is_damage(year):
    with pytest.raises(InputError, match=f"its year is {year}"):
        split_epoch(f"{year} 01 01 00 00 00")


@pytest.mark.parametrize("second", ["59.9", "59,9", "60", "60.4"])
def test_seconds_are_rounded_and_may_reach_60(second):
    assert split_epoch(f"2024 01 01 12 14 {second}")[0] == T_B


@pytest.mark.parametrize(
    "text",
    ["0000 01 01 00 00 00", "2024 13 01 00 00 00", "2023 02 29 00 00 00", "2024 01 01 24 00 00", "2024 01 01 00 00 61"],
)
def test_an_impossible_epoch_is_damage(text):
    with pytest.raises(InputError, match="its epoch is impossible"):
        split_epoch(text)


@pytest.mark.parametrize("absurd", ["1e308", "nan", "-1", "9" * 20, "9" * 5000], ids=len)
@pytest.mark.parametrize("index", range(6))
def test_an_absurd_number_makes_no_epoch(index, absurd):
    parts = ["2024", "01", "01", "12", "15", "00"]
    parts[index] = absurd
    with pytest.raises(InputError, match="it has no epoch"):
        split_epoch(" ".join(parts))


@pytest.mark.parametrize(("version", "text"), [(2.11, "09  2  3  4  5  6.0"), (3.04, "2009 02 03 04 05 06")])
def test_a_written_epoch(version, text):
    assert write_epoch(label("2009-02-03 04:05:06"), Version(version)) == text


# The epoch is second 44100 of the UTC day, 130500 of the week, and 54900 of the Moscow day.
@pytest.mark.parametrize(
    ("seconds", "lead"),
    [
        (43200, -900),
        (129600.4, -900),
        (129600 + 604800, -900),
        (54000, -900),
        (44100 - 7199, -7199),
        (44100 - 7200, math.nan),
        (44100 + 7199, 7199),
        (44100 + 7200, math.nan),
        (54900 - 3599, -3599),
        (54900 + 3599, 3599),
        (54900 + 3600, math.nan),
        (math.nan, math.nan),
    ],
)
def test_a_frame_time_is_of_utc_within_2_h_of_the_epoch_or_of_moscow_within_1_h(seconds, lead):
    sent = read_frame_times(np.array([seconds], float), np.array([T_B]))
    np.testing.assert_array_equal(sent - T_B, [lead])


@pytest.mark.parametrize(("version", "seconds"), [(2.11, 44100), (3.04, 130500)])
def test_a_frame_time_is_written_in_seconds_of_the_week_but_in_version_2_of_the_day(version, seconds):
    assert write_frame_times(np.array([T_B]), Version(version)).tolist() == [seconds]
