"""Evenly spaced instants."""

import pytest

from glonav import GlonavError
from glonav.time.grid import Grid
from glonav.time.leaps import leap_table


def grid(start, stop, step, scale="utc"):
    return Grid(start, stop, step, scale, leap_table())


def at_noon(start, stop, step):
    """A grid between two seconds of one minute."""
    return grid(f"2024-01-01T12:00:{start}", f"2024-01-01T12:00:{stop}", step)


def times(of, decimals=0, block=100):
    return [text[11:] for instants in of.blocks(block) for text in instants.iso(decimals)]


def test_the_stop_is_included():
    assert times(at_noon("10", "30", 10)) == ["12:00:10", "12:00:20", "12:00:30"]
    assert times(at_noon("10", "29.999", 10)) == ["12:00:10", "12:00:20"]
    assert times(at_noon("10", "10", 10)) == ["12:00:10"]


def test_the_start_keeps_its_fraction():
    assert times(at_noon("00.75", "02.25", 0.5), 2) == ["12:00:00.75", "12:00:01.25", "12:00:01.75", "12:00:02.25"]


def test_rounding_does_not_lose_the_stop():
    assert at_noon("00", "00.3", 0.1).size == 4  # in floats, 0.3 / 0.1 is below 3
    assert at_noon("00.9", "00.900001", 1e-6).size == 2
    assert grid("2024-01-01", "2024-03-11", 0.07).size == 86_400_001


@pytest.mark.parametrize("step", [1.5, 2, 30])
def test_steps_over_a_second_keep_to_round_times_after_a_leap_second(step):
    over_the_leap = times(grid("2016-12-31T23:59:30", "2017-01-01T00:00:30", step))
    assert (over_the_leap[0], over_the_leap[-1], len(over_the_leap)) == ("23:59:30", "00:00:30", 60 / step + 1)


def test_steps_of_a_second_go_through_second_60():
    assert times(grid("2017-01-01T02:59:59", "2017-01-01T03:00", 1, "glonass")) == ["02:59:59", "02:59:60", "03:00:00"]


def test_gps_time_takes_no_leap_second():
    assert times(grid("2017-01-01T00:00", "2017-01-01T00:01", 30, "gps")) == ["00:00:00", "00:00:30", "00:01:00"]


def test_blocks_hold_every_time_once():
    five = at_noon("00", "40", 10)
    assert [len(block) for block in five.blocks(2)] == [2, 2, 1]
    assert times(five, block=2) == ["12:00:00", "12:00:10", "12:00:20", "12:00:30", "12:00:40"]


@pytest.mark.parametrize("step", [1e-9, 9.9e9])
def test_a_step_runs_from_a_nanosecond_to_1e10_s(step):
    assert at_noon("00", "00", step).size == 1


@pytest.mark.parametrize("step", [0, -1, 0.9e-9, 1e10, float("nan")])
def test_any_other_step_is_refused(step):
    with pytest.raises(GlonavError, match="the step must be a positive number"):
        at_noon("00", "00", step)


def test_a_stop_before_the_start_is_refused():
    with pytest.raises(GlonavError, match=r"the stop, 2024-01-01T12:00:00\.499, is before the start, .*00\.500"):
        at_noon("00.5", "00.499", 1)


@pytest.mark.parametrize("ends", [("NaT", "2024-01-01"), ("2024-01-01", "NaT")])
def test_both_ends_must_be_known(ends):
    with pytest.raises(GlonavError, match="NaT is not an instant"):
        grid(*ends, 1)


def test_times_and_satellites_make_at_most_20_million_rows():
    two_times = at_noon("00", "01", 1)
    two_times.require_at_most(10_000_000)
    with pytest.raises(GlonavError, match="20,000,002 rows are more than the limit of 20,000,000"):
        two_times.require_at_most(10_000_001)


@pytest.mark.parametrize(
    ("start", "step", "decimals"),
    [("00", 30, 0), ("00", 0.5, 3), ("00.125", 30, 3), ("00", 0.0005, 6), ("00.000001", 1, 6), ("00", 1e-7, 9)],
)
def test_the_decimals_show_both_the_start_and_the_step(start, step, decimals):
    assert at_noon(start, "01", step).decimals == decimals
