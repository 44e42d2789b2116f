"""Several SP3 files as one table."""

import warnings

import numpy as np
import pytest

from glonav import GlonavWarning
from glonav.reporting.precise import less_the_median_of_each_epoch, read_precise
from glonav.time.leaps import leap_table
from tests.reporting.precise import sp3_of_clocks
from tests.support.samples import STATION


def microseconds(*files):
    """The clocks by epoch and then by satellite."""
    precise = read_precise(files, leap_table())
    order = np.lexsort((precise["slot"], precise["time"]))
    return np.nan_to_num(precise["clock"][order] * 1e6, nan=-1).round().reshape(-1, 4).tolist()


def constant(value, hours, without=None):
    return sp3_of_clocks(lambda slot, hour: None if without in (slot, (hour,)) else value * 1e-6, hours)


def test_at_a_shared_midnight_the_later_file_serves_in_any_order_and_without_a_warning():
    first, second = constant(1, [0, 1]), constant(2, [1, 2], without=3)
    with warnings.catch_warnings(action="error"):
        assert microseconds(first, second) == microseconds(second, first) == [[1] * 4, *[[2, 2, -1, 2]] * 2]


def test_a_file_with_no_clock_at_an_epoch_does_not_serve_it():
    assert microseconds(constant(1, [0, 1]), constant(2, [1, 2], without=(1,)))[1] == [1] * 4


def test_two_products_of_one_day_are_not_mixed():
    fewer, more = constant(1, [0, 1, 2], without=2), constant(2, [0, 1, 2])
    with pytest.warns(GlonavWarning, match="the SP3 files overlap, and only one serves each epoch: 6 other clocks"):
        assert microseconds(fewer, more) == [[2] * 4] * 3


def test_the_median_of_an_epoch_needs_three_values():
    values, times = np.array([1, 2, 10, np.nan, 1, 2, np.nan]), np.array([0.0, 0, 0, 0, 1, 1, 1])
    np.testing.assert_equal(less_the_median_of_each_epoch(values, times), [-1, 0, 8, *[np.nan] * 4])


def test_a_predicted_clock_is_not_used():
    lines = constant(1, [0]).splitlines()
    lines[3] = lines[3].ljust(75) + b"P"
    with pytest.warns(GlonavWarning, match="<bytes>: 1 clocks are flagged as predicted"):
        assert microseconds(b"\n".join(lines)) == [[-1, 1, 1, 1]]


def test_a_file_that_was_made_from_the_broadcast_gets_a_warning(cli):
    own = cli("orbit", STATION, "--start", "2024-01-01T12:20", "--scale", "gps", "--format", "sp3").out
    with pytest.warns(GlonavWarning, match="made from the broadcast, so to agree with it proves nothing"):
        read_precise(own.encode(), leap_table())
