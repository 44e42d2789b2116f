import numpy as np
import pytest

from glonav.integrity.findings import Doubt, Remark
from glonav.integrity.series import rows_of_run, runs_numbered
from tests.integrity.made import ephemeris, in_series, run, series


def test_records_are_in_order_of_satellite_message_and_time():
    found = in_series(ephemeris(1, 2), ephemeris(1), ephemeris(0, message="L3OC"), ephemeris(0), ephemeris(0, 2))
    assert found.records.index.tolist() == [3, 1, 2, 4, 0]
    assert found.number.tolist() == [0, 0, 1, 2, 2]
    assert np.nan_to_num(found.to_next.time).tolist() == [3600, 0, 0, 3600, 0]


def test_which_records_agree():
    found = in_series(*series(0, 0, 200, 400, 400))
    assert found.agrees_with_next.tolist() == [True, False, False, True, False]
    assert found.disagrees_with_next.tolist() == [False, True, True, False, False]
    assert found.agrees_with_a_neighbour.tolist() == [True, True, False, True, True]


def test_two_records_of_one_t_b_are_no_neighbours_but_share_one():
    twins = ephemeris(0), ephemeris(0, healthy=False)
    assert in_series(*twins).agrees_with_a_neighbour.tolist() == [False, False]
    assert in_series(*twins, ephemeris(1)).agrees_with_a_neighbour.tolist() == [True, True, True]
    assert in_series(ephemeris(0, ns=200), ephemeris(0), ephemeris(1)).agrees_with_a_neighbour.tolist()[0] is False


def test_where_a_record_is_left_out_its_neighbours_meet():
    rest = in_series(*series(0, 0, 200, 0, 300)).only(np.array([True, True, False, True, False]))
    assert np.nan_to_num(rest.to_next.time).tolist() == [1800, 3600, 0]
    assert rest.agrees_with_next.tolist() == [True, True, False]


def test_only_doubts_take_records_out():
    found = in_series(*reversed(series(0, 0, 0)))
    first, second, _ = found.records.rows()
    rest = found.without_doubted([Doubt(first, "why"), Remark((second,), "clock step", "what")])
    assert rest.records.index.tolist() == [1, 0]
    assert found.without_doubted([]) is found


def test_the_healthy_records_make_series_of_their_own():
    found = in_series(ephemeris(0), ephemeris(0.5, healthy=False), ephemeris(1))
    assert found.healthy.records.index.tolist() == [0, 2]


@pytest.mark.parametrize(
    ("second", "tracks"),
    [
        (ephemeris(0, metres=2.9e6), [0, 0]),
        (ephemeris(0, metres=3.1e6), [0, 1]),
        (ephemeris(48), [0, 0]),
        (ephemeris(48.5), [0, 1]),
        (ephemeris(30, state_of=(2, 30)), [0, 1]),
    ],
)
def test_a_track_follows_one_satellite_across_up_to_two_days(second, tracks):
    assert in_series(ephemeris(0), second).track.tolist() == tracks


def test_a_jump_is_where_the_track_changes_within_so_long():
    found = in_series(*run(0, 2), *run(2, 3, orbit_of=2), *run(5, 1), *run(0, 1, slot=2))
    assert (found.jumps(5400).tolist(), found.jumps(7200).tolist()) == ([1], [1, 4])
    assert found.rows_of_track(3).tolist() == [2, 3, 4]


def test_runs():
    numbers = runs_numbered(np.array([True, False, False, True, True, False]))
    assert numbers.tolist() == [0, 0, 1, 2, 2, 2]
    assert rows_of_run(numbers, 1).tolist() == [0, 1]
