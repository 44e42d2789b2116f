"""Hour 21 of `made.py` is 21:15 UTC, the first t_b of the next Moscow day."""

import pytest

from glonav.integrity.wrong_day import wrong_day_by_count, wrong_day_by_witness
from glonav.records.kinds import ALMANAC
from glonav.records.table import Table
from tests.integrity.made import (
    almanac,
    bystanders,
    doubted,
    doubts,
    ephemeris,
    in_series,
    remarks,
    run,
    table,
    unconfirmed,
)

LATE = "misdated: this is its state of a day earlier"
EARLY = "misdated: this is its state of a day later"


def by_witness(*records, almanacs=()):
    return doubts(wrong_day_by_witness(in_series(*records), table(*almanacs) if almanacs else Table(ALMANAC)))


def by_count(*records):
    return list(wrong_day_by_count(in_series(*records)))


def test_right_records_and_another_satellite_make_no_dispute():
    records = *run(0, 2), *run(30, 2), *run(40, 3, orbit_of=2)
    assert (by_witness(*records, *bystanders()), by_count(*records)) == ({}, [])


def test_a_side_that_is_a_day_late_from_21_to_24_utc_has_the_moscow_date():
    assert by_witness(ephemeris(20.5), *run(21, 6, late=24)) == dict.fromkeys(range(1, 7), LATE)


@pytest.mark.parametrize(
    "records",
    [
        [ephemeris(20), *run(20.5, 3, late=24)],
        [ephemeris(20), *run(23.5, 2, late=24)],
        [ephemeris(21), *run(22, 3, late=24)],
        [*run(21, 3), *run(20, 1, late=24)],
    ],
    ids=["from before 21", "until after 24", "both in those hours", "a day early"],
)
def test_other_hours_do_not_show_the_moscow_date(records):
    assert by_witness(*records) == {}


def test_the_almanac_decides_against_the_majority_and_against_the_hours():
    assert by_witness(ephemeris(1), *run(2, 2, late=24), almanacs=[almanac()]) == {1: LATE, 2: LATE}
    assert by_witness(ephemeris(45), *run(43, 2, late=-24), almanacs=[almanac()]) == {1: EARLY, 2: EARLY}


def test_another_message_decides():
    assert by_witness(ephemeris(1), *run(2, 2, late=24), ephemeris(1, message="L3OC")) == {1: LATE, 2: LATE}


def test_the_slots_place_decides():
    assert by_witness(ephemeris(1), *run(2, 2, late=24), *bystanders()) == {1: LATE, 2: LATE}
    assert by_witness(ephemeris(45), *run(43, 2, late=-24), *bystanders(40)) == {1: EARLY, 2: EARLY}


def test_records_from_21_to_24_utc_do_not_show_where_the_slots_are():
    assert by_witness(ephemeris(1), *run(2, 2, late=24), *bystanders(22)) == {}


@pytest.mark.parametrize(("count", "lost"), [(10, 10), (11, 0)])
def test_a_witness_does_not_decide_for_one_record_against_more_than_ten(count, lost):
    assert len(by_witness(ephemeris(1), *run(2, count, late=24), *bystanders())) == lost


def test_the_evenings_of_several_days_are_one_side():
    records = *run(19, 2), *run(44, 1), *run(21, 3, late=24), *run(48, 1), *run(45, 3, late=24)
    assert list(by_witness(*records)) == [3, 4, 5, 7, 8, 9]


def test_a_satellite_that_has_only_misdated_records_is_found_with_the_others():
    proven = ephemeris(20), *run(21, 2, late=24)
    assert by_witness(*proven, *run(22, 2, slot=2, late=24), *bystanders()) == dict.fromkeys((1, 2, 3, 4), LATE)


@pytest.mark.parametrize(
    "others",
    [run(22, 3, slot=2, late=24), run(19.5, 2, slot=2, late=24), run(46, 2, slot=2), run(46, 2, slot=2, orbit_of=8)],
    ids=["until later", "from earlier", "in place", "not put in place by a day"],
)
def test_it_must_lie_wholly_at_the_same_time_and_be_put_in_its_place_by_the_same_shift(others):
    assert list(by_witness(ephemeris(20), *run(21, 2, late=24), *others, *bystanders())) == [1, 2]


def test_without_a_witness_the_side_with_more_records_wins_and_says_so():
    found = by_count(*run(0, 3), *run(2, 2, late=24))
    assert (doubts(found), unconfirmed(found)) == ({3: LATE, 4: LATE}, [0, 1, 2])
    text = "some of its records are dated a day off; 3 records are trusted against 2, only because they are more"
    assert remarks(found) == [(2, "disagreement", text)]
    assert doubts(by_count(*run(0, 2), *run(2, 3, late=24))) == {0: EARLY, 1: EARLY}


def test_the_wrong_side_may_come_first_and_be_a_day_late():
    assert doubts(by_count(*run(0, 1, late=24), *run(25, 2))) == {0: LATE}


def test_healthy_records_count_before_unhealthy_ones():
    assert doubted(by_count(*run(0, 3, healthy=False), *run(2, 1, late=24))) == [0, 1, 2]
    assert doubted(by_count(*run(0, 3, healthy=False), *run(2, 1, late=24, healthy=False))) == [3]


def test_in_a_tie_neither_side_is_trusted():
    reason = "misdated by a day, unless its other records are; nothing tells which"
    assert doubts(by_count(*run(0, 2), *run(2, 2, late=24))) == dict.fromkeys(range(4), reason)


def test_each_satellite_has_its_own_dispute():
    found = by_count(*run(0, 2), *run(2, 1, late=24), *run(0, 1, slot=2), *run(2, 2, slot=2, late=24))
    assert doubts(found) == {2: LATE, 3: EARLY}


def test_the_almanac_outweighs_any_number_of_records():
    series = in_series(*run(0, 1), *run(0.5, 11, late=24))
    assert doubted(wrong_day_by_witness(series, table(almanac()))) == list(range(1, 12))
