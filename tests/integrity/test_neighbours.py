import pytest

from glonav.integrity.findings import Doubt
from glonav.integrity.neighbours import against_neighbours, by_neighbours, clocks_against_neighbours
from tests.integrity.made import clock, confirmed, doubted, doubts, ephemeris, in_series, remarks, series, table


def compared(*records):
    """The doubts, and what is confirmed among the rest."""
    all_records = in_series(*records)
    found = list(against_neighbours(all_records))
    return [*found, *by_neighbours(all_records.without_doubted(found))]


@pytest.mark.parametrize("error", [{"metres": 45}, {"ns": 149}])
def test_records_within_50_m_and_150_ns_confirm_each_other(error):
    found = compared(ephemeris(0), ephemeris(0.5, **error), ephemeris(1))
    assert (confirmed(found), doubted(found)) == ([0, 1, 2], [])


def test_a_clock_that_goes_there_and_back_is_wrong():
    found = compared(*series(0, 151, 0))
    assert doubts(found) == {1: "wrong clock: 151 ns from its records before and after"}
    assert confirmed(found) == [0, 2]


def test_an_orbit_that_goes_there_and_back_is_wrong():
    found = compared(ephemeris(0), ephemeris(0.25, metres=55), ephemeris(0.5))
    size, rest = doubts(found)[1].removeprefix("off its orbit: ").split(" m ")
    assert (doubted(found), int(size), rest) == ([1], pytest.approx(55, abs=1), "from its records before and after")


def test_the_order_of_the_rows_does_not_matter():
    assert doubted(compared(ephemeris(0.5, ns=200), ephemeris(1), ephemeris(0))) == [0]


def test_a_lone_record_at_either_end_is_wrong():
    assert doubts(compared(*series(200, 0, 0))) == {0: "wrong clock: 200 ns from its records after"}
    assert doubts(compared(*series(0, 0, 200))) == {2: "wrong clock: 200 ns from its records before"}


@pytest.mark.parametrize("rival_first", [True, False])
def test_the_neighbours_decide_between_rivals_for_a_t_b(rival_first):
    rivals = [ephemeris(0.5, ns=200, copies=9), ephemeris(0.5)]
    found = compared(*(rivals if rival_first else rivals[::-1]), ephemeris(0), ephemeris(1))
    assert doubted(found) == [0 if rival_first else 1]


def test_a_rival_at_the_end_is_said_to_differ_from_the_confirmed_record():
    found = compared(*series(0, 0), ephemeris(0.5, ns=200))
    assert doubts(found) == {2: "wrong clock: 200 ns from the record that its neighbours confirm"}


def test_rivals_for_one_t_b_do_not_confirm_each_other():
    assert confirmed(compared(ephemeris(), ephemeris(ns=1))) == []


def test_the_reason_names_the_satellite_whose_state_it_is():
    found = compared(ephemeris(0), ephemeris(0.5, state_of=(2, 0.5)), ephemeris(1), ephemeris(0, slot=2))
    assert doubts(found)[1] == "misfiled: this is the state of R02"


@pytest.mark.parametrize(("hours", "backed"), [(24, [0, 1]), (24.25, [])])
def test_a_neighbour_is_within_a_day(hours, backed):
    assert confirmed(compared(ephemeris(0), ephemeris(hours))) == backed


@pytest.mark.parametrize("other", [{"slot": 2}, {"message": "LXOC"}, {"slot": 2, "message": "L1OC"}])
def test_other_satellites_and_messages_are_no_neighbours(other):
    assert confirmed(compared(ephemeris(0), ephemeris(0.5, state_of=(1, 0.5), **other))) == []


def test_each_satellite_is_judged_apart():
    assert doubted(compared(*series(0, 200, 0), *series(200, 0, 200, slot=2), *series(0, 0, 0, slot=3))) == [1, 4]


def test_an_unhealthy_record_proves_nothing_about_a_healthy_one():
    found = compared(*series(0, 0, healthy=False), ephemeris(1, ns=200), *series(0, 0, start=1.5, healthy=False))
    assert (doubted(found), confirmed(found)) == ([], [0, 1, 3, 4])


def test_an_unhealthy_record_is_caught_only_between_two_that_agree():
    ill = ephemeris(1, ns=200, healthy=False)
    assert doubted(compared(*series(0, 0), ill, ephemeris(1.5))) == [2]
    assert doubted(compared(*series(0, 0), ill)) == []


def test_a_wrong_healthy_record_does_not_confirm_an_unhealthy_one():
    assert confirmed(compared(*series(0, 0, 200), ephemeris(1.5, ns=200, healthy=False))) == [0, 1]


def test_ephemerides_are_the_neighbours_of_a_clock():
    clocks = table(clock(0.5, ns=200), clock(1.5), clock(2, ns=200, healthy=False))
    found = list(clocks_against_neighbours(clocks, table(ephemeris(0), ephemeris(1))))
    assert (doubts(found), confirmed(found)) == ({0: "wrong clock: 200 ns from its records before and after"}, [1])


def test_clocks_are_the_neighbours_of_an_ephemeris():
    ephemerides = table(ephemeris(0.5, ns=200), *series(0, 200, 0, slot=2))
    found = clocks_against_neighbours(table(clock(0), clock(1)), ephemerides)
    assert [(doubt.row.table, doubt.row.index) for doubt in found if isinstance(doubt, Doubt)] == [(ephemerides, 0)]


def test_every_record_of_a_wrong_stretch_is_doubted():
    assert doubted(compared(*series(0, 200, 200, 200, 0))) == [1, 2, 3]


def test_a_rival_that_comes_first_is_said_to_differ_from_the_confirmed_record():
    found = compared(ephemeris(0, ns=200), *series(0, 0))
    assert doubts(found) == {0: "wrong clock: 200 ns from the record that its neighbours confirm"}


def test_a_healthy_record_between_two_unhealthy_ones_that_agree_stands():
    assert doubted(compared(ephemeris(0, healthy=False), ephemeris(1, ns=200), ephemeris(2, healthy=False))) == []


def test_a_lasting_step_of_clocks_is_remarked_on_at_the_record_that_it_is_of():
    found = list(clocks_against_neighbours(table(*series(200, 200, make=clock, start=1)), table(*series(0, 0))))
    assert remarks(found) == [(0, "clock step", "its clock steps by -200 ns, and stays there")]
    assert confirmed(found) == [0, 1]
