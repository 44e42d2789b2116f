import pytest

from glonav.integrity.stretches import Relation, troubled_stretches
from tests.integrity.made import START, clock, ephemeris, in_series, series


def only(*records):
    (stretches,) = troubled_stretches(in_series(*records))
    return stretches


def rows(stretches):
    return [(stretches[number].first, stretches[number].last) for number in range(len(stretches))]


def test_only_a_series_with_a_disagreement_has_stretches():
    assert list(troubled_stretches(in_series(*series(0, 0, 0)))) == []
    records = *series(0, 0), *series(0, 200, slot=2), *series(0, 0, slot=3), *series(0, 0, 200, slot=4)
    assert [rows(found) for found in troubled_stretches(in_series(*records))] == [[(2, 2), (3, 3)], [(6, 7), (8, 8)]]


def test_a_stretch_has_its_epochs_its_size_and_its_clean_copies():
    first = only(clock(0, copies=3, repaired=1), clock(0.5), clock(1, ns=200))[0]
    assert (first.start, first.end - first.start, first.size, first.copies) == (START.timestamp(), 1800, 2, 3)


@pytest.mark.parametrize(("hours", "count"), [(1, 2), (1.25, 3)])
def test_a_stretch_ends_at_a_gap_of_over_an_hour(hours, count):
    assert len(only(clock(0), clock(hours), clock(5, ns=200))) == count


def test_a_record_with_a_rival_is_a_stretch_by_itself_and_no_lead_of_that_rival():
    found = only(*series(0, 0, 0, 0, 0, 200), ephemeris(1, ns=5))
    assert rows(found) == [(0, 1), (2, 2), (3, 3), (4, 5), (6, 6)]
    assert found.leads == [[], [0], [0], [2, 1, 0], []]


@pytest.mark.parametrize(
    ("other", "relation"),
    [
        (ephemeris(2), Relation.AGREE),
        (ephemeris(2, ns=200), Relation.DISAGREE),
        (ephemeris(2, metres=200), Relation.DISAGREE),
        (ephemeris(2, state_of=(2, 2)), Relation.ANOTHER_SATELLITE),
        (ephemeris(23.75), Relation.AGREE),
        (ephemeris(24), Relation.UNKNOWN),
    ],
)
def test_how_two_stretches_lie_to_each_other(other, relation):
    found = only(ephemeris(0), ephemeris(1, ns=9000), other)
    assert found.relation(0, 2) is relation
    assert found.disagree(0, 2) == (relation in (Relation.DISAGREE, Relation.ANOTHER_SATELLITE))


def test_nothing_is_known_of_a_stretch_that_is_not_there():
    found = only(*series(0, 200))
    assert found.relation(None, 1) is found.relation(0, None) is Relation.UNKNOWN


@pytest.mark.parametrize(("between", "relation"), [(63, Relation.AGREE), (64, Relation.UNKNOWN)])
def test_a_stretch_is_compared_with_64_before_it(between, relation):
    errors = [0, *(1000 * (place + 1) for place in range(between)), 0]
    found = only(*(clock(place / 4, ns=ns) for place, ns in enumerate(errors)))
    assert found.relation(0, between + 1) is relation
