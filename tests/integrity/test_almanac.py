import pytest

from glonav.integrity.almanac import against_almanac, almanac_votes, mirror_image
from glonav.records.kinds import ALMANAC
from glonav.records.table import Table
from tests.integrity.made import almanac, clock, confirmed, doubted, doubts, ephemeris, remarks, table


def compared(*records, **almanac_keys):
    return list(against_almanac(table(*records), table(almanac(**almanac_keys))))


def with_one_sign_wrong(metres=0, **keys):
    x, y, z = ephemeris(2).position
    return ephemeris(2, position=(-x, y, z + metres), **keys)


def test_a_position_with_the_sign_of_the_opposite_satellite_is_a_mixture():
    found = mirror_image(table(ephemeris(2), with_one_sign_wrong()), table(almanac()))
    reason = "its position mirrors the almanac's, as when strings of the opposite satellite are mixed in"
    assert doubts(found) == {1: reason}


def test_a_mirror_image_is_within_1000_km():
    records = table(with_one_sign_wrong(0.9e6), with_one_sign_wrong(1.1e6))
    assert doubted(mirror_image(records, table(almanac()))) == [0]


@pytest.mark.parametrize("keys", [{"copies": 2}, {"message": "L3OC"}, {"confirmed_by": ("neighbours",)}])
def test_only_an_fdma_record_with_no_witness_can_be_a_mixture(keys):
    assert doubted(mirror_image(table(with_one_sign_wrong(**keys)), table(almanac()))) == []


def test_without_an_almanac_nothing_is_found():
    records = table(with_one_sign_wrong())
    assert [*mirror_image(records, Table(ALMANAC)), *against_almanac(records, Table(ALMANAC))] == []


def test_the_almanac_confirms_within_10_km_and_10_microseconds():
    errors = [{"metres": 9e3}, {"metres": 11e3}, {"ns": 9.9e3}, {"ns": 10.1e3}]
    assert confirmed(compared(*(ephemeris(2, **error) for error in errors))) == [0, 2]


def test_a_clock_is_compared_with_the_almanacs_clock_word():
    assert confirmed(compared(clock(ns=109e3), clock(ns=111e3), clock(ns=-100e3), tau_a=100e-6)) == [0]


def test_the_almanac_contradicts_beyond_50_km_or_50_microseconds():
    errors = [{}, {"metres": 49e3}, {"metres": 51e3}, {"ns": 49e3}, {"ns": 51e3}]
    found = compared(*(ephemeris(**error) for error in errors))
    assert doubts(found) == {2: "its orbit is 51 km from the almanac's", 4: "its clock is 51,000 ns from the almanac's"}


@pytest.mark.parametrize(("hours", "backed"), [(96, [0]), (96.25, [])])
def test_an_almanac_is_good_for_four_days(hours, backed):
    assert confirmed(compared(clock(hours))) == backed


def test_each_record_is_compared_with_its_own_satellites_almanac():
    records = table(ephemeris(1), ephemeris(1, slot=2), ephemeris(1, slot=3, state_of=(1, 1)))
    assert confirmed(against_almanac(records, table(almanac(), almanac(slot=2)))) == [0]


@pytest.mark.parametrize(("keys", "backed"), [({"healthy": True}, [0]), ({"healthy": False}, []), ({"l_n": 1}, [])])
def test_an_unhealthy_or_flagged_almanac_is_no_witness(keys, backed):
    assert confirmed(compared(clock(), **keys)) == backed


def test_an_unhealthy_record_is_not_contradicted():
    assert doubted(compared(clock(), clock(1, ns=60e3, healthy=False))) == []


@pytest.mark.parametrize(("witness", "lost"), [("neighbours", []), ("another message", []), ("repeats", [1])])
def test_the_almanac_does_not_overrule_neighbours_or_another_message(witness, lost):
    found = compared(clock(), clock(1, ns=60e3, confirmed_by=(witness,)))
    assert (doubted(found), remarks(found)) == (lost, [])


@pytest.mark.parametrize(("hours", "lost"), [(24, [1]), (24.25, [])])
def test_the_almanac_decides_if_a_record_within_a_day_bears_it_out(hours, lost):
    assert doubted(compared(clock(), clock(hours, ns=60e3))) == lost


@pytest.mark.parametrize(("copies", "almanac_copies", "lost"), [(1, 2, [0]), (1, 1, []), (2, 9, [])])
def test_a_repeated_almanac_outvotes_a_record_that_was_heard_once(copies, almanac_copies, lost):
    assert doubted(compared(clock(ns=60e3, copies=copies), copies=almanac_copies)) == lost


def test_where_nothing_decides_there_is_one_remark_for_the_almanac():
    text = "its clock is 60,000 ns from the almanac's, and nothing tells which is right"
    assert remarks(compared(clock(ns=60e3), clock(1, ns=60e3))) == [(0, "disagreement", text)]


def test_the_almanac_votes_for_an_orbit_within_10_km_and_against_one_beyond_50():
    records = table(*(ephemeris(metres=metres) for metres in (9e3, 11e3, 49e3, 51e3)), ephemeris(slot=2))
    assert almanac_votes(records, table(almanac())).tolist() == [1, 0, 0, -1, 0]
    assert almanac_votes(records, table(almanac(healthy=False))).tolist() == [0] * 5
