import pytest

from glonav.integrity.slot_place import IN_PLACE, OFF_PLACE, out_of_place, place_votes
from tests.integrity.made import bystanders, doubted, doubts, ephemeris, in_series, on_orbit, run, table, turned


def vote(record, witnesses=None):
    return place_votes(table(record), table(*(witnesses or bystanders()))).tolist()[0]


def losers(*records):
    return doubted(out_of_place(in_series(*records, *bystanders())))


@pytest.mark.parametrize(
    ("degrees", "expected"),
    [(0, IN_PLACE), (-11.5, IN_PLACE), (12.5, 0), (19.5, 0), (20.5, OFF_PLACE), (180, OFF_PLACE)],
)
def test_the_argument_of_latitude_is_in_place_within_12_degrees_and_off_beyond_20(degrees, expected):
    assert vote(ephemeris(state=on_orbit(degrees))) == expected


@pytest.mark.parametrize(("degrees", "expected"), [(4.5, IN_PLACE), (5.5, 0), (-20.5, OFF_PLACE)])
def test_the_node_is_in_place_within_5_degrees(degrees, expected):
    assert vote(*turned([ephemeris()], degrees)) == expected


@pytest.mark.parametrize(("slot", "node", "latitude"), [(9, 120, 15), (16, 120, 60), (17, 240, 30), (24, 240, 75)])
def test_the_planes_are_120_degrees_apart_and_each_is_15_degrees_ahead_of_the_last(slot, node, latitude):
    assert vote(*turned([ephemeris(0, slot, state=on_orbit(latitude))], node)) == IN_PLACE


@pytest.mark.parametrize(("hours", "expected"), [(7, IN_PLACE), (47.5, IN_PLACE), (48, 0)])
def test_the_places_are_carried_to_the_next_day(hours, expected):
    assert vote(ephemeris(hours)) == expected


def test_a_spare_slot_has_no_place():
    assert vote(ephemeris(0, 25, state=on_orbit())) == 0


@pytest.mark.parametrize(
    "fourth", [ephemeris(24, 3), ephemeris(0, 7, healthy=False), ephemeris(0, 7, state_of=(8, 0))], ids=range(3)
)
def test_it_takes_four_healthy_satellites_in_their_places(fourth):
    assert vote(ephemeris(), [*bystanders(slots=(3, 4, 6)), fourth]) == 0


@pytest.mark.parametrize(("wrong_slots", "expected"), [((2, 5), IN_PLACE), ((2, 5, 8), 0)])
def test_two_in_three_witnesses_must_be_in_place(wrong_slots, expected):
    wrong = [ephemeris(0, slot, state_of=(1, 0)) for slot in wrong_slots]
    assert vote(ephemeris(), [*wrong, *bystanders()]) == expected


def test_each_satellite_is_one_witness_a_day_by_its_record_nearest_to_noon():
    assert vote(ephemeris(), [*bystanders(12), *run(0, 9, slot=3, orbit_of=8)]) == IN_PLACE


def test_the_track_off_its_place_loses_although_it_is_the_longer():
    found = out_of_place(in_series(*run(0, 3, orbit_of=2), ephemeris(2), *bystanders()))
    assert list(doubts(found)) == [0, 1, 2]
    found = out_of_place(in_series(ephemeris(0), *run(1, 3, orbit_of=2), *bystanders()))
    assert doubts(found)[1].endswith(" km from its records that are in the slot's place")


def test_the_place_condemns_nobody_alone():
    assert losers(*run(0, 3, orbit_of=2)) == []
    assert losers(*run(0, 3, orbit_of=2), *run(2, 2, orbit_of=8)) == []
    assert losers(*run(0, 3, orbit_of=2), ephemeris(25.5)) == []


def test_a_lone_healthy_record_loses_to_the_unhealthy_ones_in_the_slots_place():
    assert losers(ephemeris(2, state_of=(2, 2)), *run(0, 2, healthy=False)) == [0]
    assert losers(*run(2, 2, orbit_of=2), *run(0, 2, healthy=False)) == []


@pytest.mark.parametrize(("count", "lost"), [(10, 10), (11, 0)])
def test_one_record_in_place_beats_no_more_than_ten(count, lost):
    assert len(losers(ephemeris(0), *run(1, count, orbit_of=2))) == lost


@pytest.mark.parametrize(("last_hour", "lost"), [(25, [1, 2]), (25.5, [])])
def test_a_track_of_over_a_day_stands(last_hour, lost):
    assert losers(ephemeris(0), *run(1, 1, orbit_of=2), *run(last_hour, 1, orbit_of=2)) == lost
