import numpy as np
import pytest

from glonav import GlonavError, GlonavWarning, Instant
from glonav.time.calendar import block_and_day, day_of


@pytest.mark.parametrize(
    ("n4", "n_t", "date"),
    [(1, 1, "1996-01-01"), (6, 366, "2016-12-31"), (6, 1461, "2019-12-31"), (27, 1, "2100-01-01")],
)
def test_the_glonass_calendar(n4, n_t, date):
    assert np.datetime64(day_of(n4, n_t), "D") == np.datetime64(date)
    assert block_and_day(day_of(n4, n_t)) == (n4, n_t)


def test_elapsed_time_counts_leap_seconds_and_keeps_picoseconds():
    start = Instant("2016-12-31T23:59:59.000000000001", "utc")
    assert (start + 1).iso() == "2016-12-31T23:59:60.000000000001"
    assert Instant("2017-01-01T00:00:00.000000000001", "utc") - start == 2


def test_rounding_carries_into_the_next_day():
    assert Instant("2023-12-31T23:59:59.9996", "gps").iso(3) == "2024-01-01T00:00:00.000"


@pytest.mark.parametrize(
    ("value", "scale", "complaint"),
    [
        ("2023-12-31T23:59:60", "utc", "second 60 exists only"),
        ("2016-12-31T23:59:60", "gps", "never in GPS time"),
        ("2023-02-30", "utc", "not a date and time"),
        ("2023-01-01T00:00Z", "gps", "names a time zone"),
        ("2023-01-01", "tai", "not a time scale"),
        (215088.0, "gps", "Instant.from_gps"),
        (np.datetime64("NaT", "s"), "utc", "NaT"),
    ],
)
def test_what_is_no_instant_is_refused(value, scale, complaint):
    with pytest.raises(GlonavError, match=complaint):
        Instant(value, scale)


def test_scales_are_never_mixed():
    with pytest.raises(GlonavError, match="cannot subtract a gps time from a utc time"):
        Instant("2023-01-01", "utc") - Instant("2023-01-01", "gps")


def test_second_60_is_never_passed_off_as_another_second():
    inserted = Instant("2016-12-31T23:59:60.5", "utc")
    with pytest.warns(GlonavWarning, match="second 60"):
        assert np.isnat(inserted.to_datetime64())
    with pytest.raises(GlonavError, match="second 60"):
        inserted.to_datetime()
