import pytest

from glonav.integrity.chains import around, size_of, strongest_first
from glonav.integrity.stretches import Relation, Stretch
from tests.integrity.stories import related, told


@pytest.mark.parametrize(
    ("story", "chains"),
    [
        ("AAbAA", [[0, 2], [1]]),
        ("aBBB", [[1], [0]]),
        ("ab", [[0], [1]]),
        ("AAAbAcAbAc", [[0, 2, 4, 6], [1, 5], [3, 7]]),
    ],
)
def test_the_chain_with_the_most_records_comes_first_and_of_equals_the_earlier(story, chains):
    assert strongest_first(told(story)) == chains


def test_of_two_chains_of_one_length_that_with_more_copies_comes_first():
    copies = [1, 2, 1, 2]
    stretches = [Stretch(place, place, 1800 * place, 1800 * place, copies[place]) for place in range(4)]
    assert strongest_first(related(stretches, "ABAB")) == [[1, 3], [0, 2]]


def test_a_chain_goes_before_a_longer_one_that_it_encloses():
    assert strongest_first(told("AbbbbbA")) == [[0, 2], [1]]
    assert strongest_first(told("ABccccccBBA")) == [[0, 4], [1, 3], [2]]
    assert strongest_first(told("AbbbbbACCC")) == [[0, 2], [1], [3]]


@pytest.mark.parametrize("unknown", [(0, 1), (1, 2)])
def test_it_must_disagree_with_that_one_on_both_sides(unknown):
    assert strongest_first(told("AbbbA", unknown=[unknown])) == [[1], [0, 2]]


@pytest.mark.parametrize(("story", "chains"), [("AbbbbbbA", [[0, 2], [1]]), ("AbbbbbbbA", [[1], [0, 2]])])
def test_another_satellite_encloses_only_three_times_its_records(story, chains):
    assert strongest_first(told(story, Relation.ANOTHER_SATELLITE)) == chains


def test_where_a_chain_forks_the_longer_branch_stays_in_it():
    """Both of the later stretches agree with the first, but say nothing about each other."""
    assert strongest_first(told("A A AA", unknown=[(1, 2)])) == [[0, 2], [1]]
    assert strongest_first(told("AA A A", unknown=[(0, 1)])) == [[0, 2], [1]]


def test_a_chain_keeps_a_stretch_whose_best_lead_another_chain_has_taken():
    """The last stretch agrees with the first two, which say nothing about each other."""
    stretches = told("AA A AAA A", unknown=[(0, 1), (1, 2), (2, 3)])
    assert strongest_first(stretches) == [[0, 2], [1, 3]]


def test_the_size_of_a_chain_counts_records():
    assert size_of([0, 2], told("AAbAAA")) == 5


@pytest.mark.parametrize(("number", "sides"), [(0, (None, 2)), (3, (2, 5)), (6, (5, None))])
def test_around(number, sides):
    assert around([2, 5], number) == sides
