"""The choice of record for each time."""

import numpy as np
import pytest

from glonav import GlonavError
from glonav.time.choice import Choice, check_max_age, midpoints

NAMES = np.array(["first", "second", "third", "fourth"])
EDGES = np.array([1000.0, 3000.0, 5000.0])


def by_hand(times):
    return [NAMES[sum(time >= edge for edge in EDGES)] for time in times.ravel().tolist()]


@pytest.mark.parametrize(("given", "seconds"), [(0, 0), ("30m", 1800), (3600, 3600)])
def test_the_greatest_age_runs_from_0_to_its_limit(given, seconds):
    assert check_max_age(given, 3600) == seconds


@pytest.mark.parametrize("given", [-0.001, 3600.001, float("nan")])
def test_any_other_greatest_age_is_refused(given):
    with pytest.raises(GlonavError, match="from 0 to 3600 s"):
        check_max_age(given, 3600)


def test_by_default_the_greatest_age_has_no_limit():
    assert check_max_age("inf") == float("inf")


def test_the_nearest_epoch_changes_halfway_between_two():
    assert midpoints(np.array([100.0, 1900.0, 5500.0, 5590.0])).tolist() == [1000, 3700, 5545]
    assert midpoints(np.array([100.0])).size == 0


@pytest.mark.parametrize(("time", "name"), [(-1e9, "first"), (999.999, "first"), (1000, "second"), (1e9, "fourth")])
def test_on_an_edge_the_later_record_is_taken(time, name):
    assert Choice(EDGES, np.array(time, float)).spread(NAMES) == name


@pytest.mark.parametrize(
    "times",
    [
        pytest.param(np.arange(0.0, 6000.0), id="over every edge"),
        pytest.param(np.arange(1000.0, 5000.0), id="from an edge to just before one"),
        pytest.param(np.arange(1500.0, 5001.0), id="ending on an edge"),
        pytest.param(np.linspace(3000, 4999, 3000), id="within one record"),
        pytest.param(np.arange(0.0, 6000.0).reshape(3, 2000), id="in rows"),
        pytest.param(np.arange(6000.0, 0.0, -1), id="backwards"),
        pytest.param(np.append(np.arange(0.0, 6000.0), 0), id="only the last out of order"),
        pytest.param(np.append(5999, np.arange(0.0, 6000.0)), id="only the first out of order"),
    ],
)
def test_thousands_of_times_get_what_each_would_get_alone(times):
    chosen = Choice(EDGES, times).spread(NAMES)
    assert chosen.shape == times.shape
    assert chosen.ravel().tolist() == by_hand(times)


def test_the_only_record_is_given_once_for_thousands_of_times():
    assert Choice(np.array([]), np.arange(3000.0)).spread(NAMES[:1]).tolist() == "first"
