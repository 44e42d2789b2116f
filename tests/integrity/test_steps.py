import numpy as np
import pytest

from glonav.integrity.steps import impossible_step, lasting_steps
from glonav.records.kinds import ALMANAC
from glonav.records.table import Table
from tests.integrity.made import (
    almanac,
    doubted,
    doubts,
    ephemeris,
    in_series,
    on_orbit,
    remarks,
    run,
    series,
    table,
    turned,
    unconfirmed,
)


def judged(*records, almanacs=()):
    return list(impossible_step(in_series(*records), table(*almanacs) if almanacs else Table(ALMANAC)))


def steps(*records):
    return remarks(lasting_steps(in_series(*records)))


def test_without_a_witness_the_shorter_side_is_wrong_and_the_longer_unconfirmed():
    found = judged(*turned(run(0, 2)), *run(1, 3))
    reason = "off its orbit: 207 km from its records after, and no manoeuvre could make that step"
    assert (doubts(found), unconfirmed(found)) == ({0: reason, 1: reason}, [2, 3, 4])
    text = "its orbit steps by 207 km, which no manoeuvre could do; 3 records are trusted against 2"
    assert remarks(found) == [(2, "disagreement", f"{text}, only because they are more")]


def test_the_shorter_side_may_be_the_later():
    found = judged(*run(0, 3), *turned(run(1.5, 2)))
    assert (doubted(found), unconfirmed(found), remarks(found)[0][0]) == ([3, 4], [0, 1, 2], 2)
    assert "from its records before" in doubts(found)[3]


@pytest.mark.parametrize(("metres", "lost"), [(50e3, []), (58e3, [3, 4])])
def test_a_manoeuvre_moves_a_satellite_by_up_to_54_km_in_half_an_hour(metres, lost):
    """A flight of so many metres further along the orbit, with the Earth's turn taken back."""
    seconds = metres / 3953
    ahead = [ephemeris(hour, state_of=(1, hour + seconds / 3600)) for hour in (1.5, 2)]
    assert doubted(judged(*run(0, 3), *turned(ahead, np.degrees(7.292115e-5 * seconds)))) == lost


@pytest.mark.parametrize(("degrees", "lost"), [(0.15, []), (0.17, [3, 4])])
def test_across_a_long_gap_the_tilt_of_the_plane_shows_what_the_distance_cannot(degrees, lost):
    """10 m/s tilt the plane by 0.145 degrees, and a turn about the Earth's axis does by sin(64.8) of its angle."""
    assert doubted(judged(*run(0, 3), *turned(run(9, 2), degrees))) == lost


@pytest.mark.parametrize(("inclination", "lost"), [(64.93, []), (64.96, [0])])
def test_a_change_of_the_inclination_is_a_tilt_too(inclination, lost):
    assert doubted(judged(ephemeris(0, state=on_orbit(inclination=inclination)), *run(9, 2))) == lost


@pytest.mark.parametrize(("ns", "lost"), [(990, [3, 4]), (1010, [])])
def test_if_the_clock_does_not_run_on_it_may_be_another_satellite(ns, lost):
    assert doubted(judged(*run(0, 3), *turned(run(1.5, 2, ns=ns)))) == lost


@pytest.mark.parametrize("wrong_first", [True, False])
def test_the_almanac_decides_against_the_longer_side(wrong_first):
    right, wrong = (run(2, 2), run(0, 4)) if wrong_first else (run(0, 2), run(1, 4))
    found = judged(*right, *turned(wrong), almanacs=[almanac()])
    assert (doubted(found), unconfirmed(found), remarks(found)) == ([2, 3, 4, 5], [], [])


def test_another_message_decides_against_the_longer_side():
    found = judged(*run(0, 2), *turned(run(1, 4)), ephemeris(0.5, message="L3OC"))
    assert (doubted(found), unconfirmed(found)) == ([2, 3, 4, 5], [])


@pytest.mark.parametrize(("last_hour", "is_sure"), [(25.5, False), (26, True)])
def test_another_day_decides_too(last_hour, is_sure):
    found = judged(*turned(run(0, 2)), ephemeris(1), ephemeris(12), ephemeris(last_hour))
    assert (doubted(found), unconfirmed(found)) == ([0, 1], [] if is_sure else [2, 3, 4])


def test_a_lone_record_leaves_no_doubt_about_the_longer_side():
    found = judged(*turned(run(0, 1)), *run(0.5, 2))
    assert (doubted(found), unconfirmed(found)) == ([0], [])


def test_of_two_sides_of_one_length_neither_is_trusted_unless_each_is_one_record():
    found = judged(*run(0, 2), *turned(run(1, 2)))
    assert doubted(found) == [0, 1, 2, 3]
    assert doubts(found)[0].endswith("which no manoeuvre could do, and nothing tells which side is right")
    assert judged(*run(0, 1), *turned(run(0.5, 1))) == []


def test_a_side_goes_on_through_a_clock_step_but_not_across_a_gap_of_over_a_day():
    wrong = turned(run(32, 3))
    assert doubted(judged(*wrong, *run(30, 2, ns=200), *run(31, 2))) == [0, 1, 2]
    assert doubted(judged(*wrong, *run(0, 2), *run(31, 2))) == [5, 6]


def test_once_a_wrong_side_is_gone_those_around_it_are_compared():
    assert doubted(judged(*run(0, 4), *turned(run(2, 2)), *turned(run(3, 3), 1))) == [4, 5, 6, 7, 8]


def test_unhealthy_records_make_no_step():
    records = *run(0, 2), *turned(run(1, 3, healthy=False))
    assert (judged(*records), steps(*records)) == ([], [])


@pytest.mark.parametrize(("ns", "size"), [(-200, "+200 ns"), (200, "-200 ns")])
def test_a_lasting_clock_step_is_an_event_and_no_fault(ns, size):
    assert judged(*series(0, 0, ns, ns)) == []
    assert steps(*series(0, 0, ns, ns)) == [(2, "clock step", f"its clock steps by {size}, and stays there")]


def test_a_lasting_orbit_step_is_an_event():
    ((row, kind, text),) = steps(*series(0, 0), *series(0, 0, start=1, metres=80))
    assert (row, kind) == (2, "orbit step")
    assert text in [f"its orbit steps by {metres} m, and stays there" for metres in (79, 80, 81)]


def test_a_slot_may_pass_to_a_new_satellite():
    ((row, kind, text),) = steps(*run(0, 2), *run(1, 2, orbit_of=2, ns=9000))
    assert (row, kind) == (2, "new satellite")
    assert text.startswith("another satellite takes the slot, 19,5")  # the chord of 45 degrees


@pytest.mark.parametrize("errors", [(0, 200), (0, 200, 200), (0, 0, 200)])
def test_a_step_from_or_to_a_lone_record_is_a_disagreement(errors):
    text = "its clock is 200 ns from that of the record before, and nothing tells which is right"
    assert steps(*series(*errors)) == [(errors.index(200), "disagreement", text)]


def test_two_records_of_one_t_b_make_no_step():
    assert steps(ephemeris(), ephemeris(ns=200)) == []
