import pytest

from glonav.integrity.two_names import one_place_two_names, whose_state
from tests.integrity.made import doubted, doubts, ephemeris, table


def reasons(*records):
    return doubts(one_place_two_names(table(*records)))


def misnamed(hours, owner=5, **keys):
    """A record of R01 with the state of another slot. R05 is the opposite one."""
    return ephemeris(hours, state_of=(owner, hours), **keys)


def test_satellites_in_their_own_places_pass():
    assert reasons(*(ephemeris(hours, slot) for hours in (0, 0.5) for slot in (1, 2, 5))) == {}


@pytest.mark.parametrize(
    ("own_hours", "sides"), [((1,), "before"), ((3,), "after"), ((1, 3), "before and after"), ((2,), "before")]
)
def test_a_state_belongs_to_the_satellite_whose_other_records_lead_there(own_hours, sides):
    found = reasons(misnamed(2), ephemeris(2, 5), *(ephemeris(hours) for hours in own_hours))
    distance, rest = found.pop(0).split(" km ")
    assert int(distance.replace(",", "")) == pytest.approx(2 * 25510, abs=10)
    assert (rest, found) == (f"from its orbit {sides}; this is the state of R05", {})


def test_a_name_without_other_records_loses_to_one_whose_records_lead_there():
    assert reasons(misnamed(2, owner=2), ephemeris(2, 2), ephemeris(1, 2)) == {0: "this is the state of R02"}


def test_where_nothing_decides_both_names_are_wrong():
    assert reasons(misnamed(2, owner=2, metres=3, message="L3OC"), ephemeris(2, 2)) == {
        0: "R02 has the same state, and its other records say no less for it",
        1: "R01 has the same state, and its other records say no less for it",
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


def owner(record, *others):
    return whose_state(table(record, *others).rows()[0])


def test_the_owner_is_the_one_other_satellite_that_leads_to_a_state():
    assert owner(misnamed(2, owner=3), ephemeris(1, 2), ephemeris(1, 3)) == "R03"
    assert owner(ephemeris(2, 2, state_of=(1, 2)), ephemeris(1)) == "R01"
    assert owner(misnamed(2, owner=3), ephemeris(1, 63, state_of=(3, 1))) == "R63"


def test_a_state_that_none_or_two_lead_to_has_no_owner():
    assert owner(misnamed(2, owner=3), ephemeris(1, 2)) is None
    assert owner(misnamed(2, owner=3), ephemeris(1, 3), ephemeris(1, 4, state_of=(3, 1))) is None
