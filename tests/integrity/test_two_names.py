import pytest

from glonav.integrity.two_names import one_place_two_names, strays
from tests.integrity.made import bystanders, doubted, doubts, ephemeris, in_series, remarks, run, table


def reasons(*records):
    return doubts(one_place_two_names(table(*records)))


def misnamed(hours, owner=5, **keys):
    """A record of R01 with the state of another slot. R05 is the opposite one."""
    return ephemeris(hours, state_of=(owner, hours), **keys)


def test_satellites_in_their_own_places_pass():
    assert reasons(*(ephemeris(hours, slot) for hours in (0, 0.5) for slot in (1, 2, 5))) == {}


def test_a_name_without_other_records_loses_to_one_whose_records_lead_there():
    assert reasons(misnamed(2, owner=2), ephemeris(2, 2), ephemeris(1, 2)) == {0: "misfiled: this is the state of R02"}


def test_where_nothing_decides_both_names_are_wrong():
    assert reasons(misnamed(2, owner=2, metres=3, message="L3OC"), ephemeris(2, 2)) == {
        0: "R02 has the same state, and nothing tells whose it is",
        1: "R01 has the same state, and nothing tells whose it is",
    }


def test_states_over_10_km_apart_are_not_in_one_place():
    assert reasons(misnamed(2, owner=2, metres=10.1e3), ephemeris(2, 2)) == {}


def test_the_opposite_satellite_claims_a_state_from_another_epoch():
    found = one_place_two_names(table(misnamed(2), ephemeris(6, 5), ephemeris(6.5, 5), ephemeris(6), ephemeris(6.5)))
    assert doubted(found) == [0]


def test_claims_from_two_epochs_with_nothing_to_decide_both_stand():
    assert reasons(misnamed(2), ephemeris(6, 5)) == {}


@pytest.mark.parametrize(("hours", "lost"), [(25.5, [0]), (26, [0, 1])])
def test_a_record_speaks_for_its_name_for_under_a_day(hours, lost):
    assert sorted(reasons(misnamed(2, owner=2), ephemeris(2, 2), ephemeris(hours, 2))) == lost


@pytest.mark.parametrize(("leading", "is_lost"), [(1, True), (2, False)])
def test_a_name_keeps_a_state_that_most_of_its_records_lead_to(leading, is_lost):
    on_that_orbit = [misnamed(3 + place, owner=2) for place in range(leading)]
    found = reasons(misnamed(2, owner=2), ephemeris(2, 2), ephemeris(1, 2), ephemeris(1), *on_that_orbit)
    assert found[0].endswith("this is the state of R02") == is_lost
    assert 1 not in found


@pytest.mark.parametrize("own_hours", [(1,), (3,), (1, 3), (2,), (25.5,)])
def test_a_state_belongs_to_the_satellite_whose_other_records_lead_there(own_hours):
    found = reasons(misnamed(2), ephemeris(2, 5), *(ephemeris(hours) for hours in own_hours))
    assert found == {0: "misfiled: this is the state of R05"}


def test_where_both_names_have_records_that_lead_there_the_state_is_of_neither():
    assert sorted(reasons(misnamed(2, owner=2), ephemeris(2, 2), misnamed(1, owner=2), ephemeris(3, 2))) == [0, 1]


@pytest.mark.parametrize("owner_hours", [2, 6])
def test_where_the_other_records_say_the_same_the_slots_place_decides(owner_hours):
    found = reasons(misnamed(2), ephemeris(owner_hours, 5), *bystanders())
    assert found == {0: "misfiled: this is the state of R05"}


def test_the_slots_place_does_not_outweigh_the_other_records():
    found = reasons(misnamed(2, owner=2), ephemeris(2, 2), misnamed(1, owner=2), *bystanders())
    assert found == {1: "misfiled: this is the state of R01"}


def stray_reasons(*records):
    return doubts(strays(in_series(*records)))


def test_a_short_track_on_the_orbit_of_a_satellite_with_a_longer_one_is_misfiled():
    found = stray_reasons(*run(2, 2, orbit_of=3), *run(0, 3, slot=3))
    assert found == dict.fromkeys((0, 1), "misfiled: this is the state of R03")


@pytest.mark.parametrize(("count", "owner_count", "lost"), [(8, 9, 8), (9, 10, 0), (3, 3, 0)])
def test_a_stray_has_up_to_eight_records_and_fewer_than_its_owner(count, owner_count, lost):
    records = *run(owner_count / 2, count, orbit_of=3), *run(0, owner_count, slot=3), *run(0, 12, slot=4)
    assert len(stray_reasons(*records)) == lost


@pytest.mark.parametrize(("hours", "lost"), [(2.5, [0]), (3, [])])
def test_the_owner_of_a_stray_has_a_record_within_two_hours(hours, lost):
    assert list(stray_reasons(*run(hours, 1, orbit_of=3), *run(0, 2, slot=3))) == lost


@pytest.mark.parametrize(("own_hours", "lost"), [(0, []), (25, []), (25.5, [0])])
def test_a_record_with_a_neighbour_of_its_own_name_is_left_to_that(own_hours, lost):
    assert list(stray_reasons(*run(1, 1, orbit_of=3), ephemeris(own_hours), *run(0, 2, slot=3))) == lost


def test_two_names_that_take_turns_on_one_orbit_get_a_remark_each():
    found = list(one_place_two_names(table(*run(0, 3), *run(1.5, 3, 5, orbit_of=1))))
    assert (doubted(found), [(row, text) for row, _, text in remarks(found)]) == (
        [],
        [
            (0, "R05 is on the same orbit, and nothing tells whose it is"),
            (3, "R01 is on the same orbit, and nothing tells whose it is"),
        ],
    )
