import pytest

from glonav.integrity.ties import closest_to_neighbours
from tests.integrity.made import clock, ephemeris, table

LSB_OF_GAMMA = 2**-40


def winner(tied, *neighbours):
    records = table(*tied, *neighbours)
    (row,) = closest_to_neighbours(records, [records.rows(range(len(tied)))])
    return None if row is None else row.index


@pytest.mark.parametrize(("closer", "further", "expected"), [(6.9, 9, 1), (7.1, 9, None), (10, 29, None), (10, 31, 1)])
def test_the_closer_clock_wins_within_the_usual_7_ns_or_if_three_times_as_close(closer, further, expected):
    assert winner([clock(1, ns=further), clock(1, ns=closer)], clock(0.5)) == expected


@pytest.mark.parametrize(("metres", "expected"), [(4, 0), (6, None)])
def test_the_usual_miss_of_an_orbit_is_5_m(metres, expected):
    assert winner([ephemeris(1, metres=metres), ephemeris(1, metres=8)], ephemeris(0.75), ephemeris(1.25)) == expected


def test_the_gamma_of_the_neighbours_decides():
    """The clocks of the two copies miss the neighbour's by as much, in opposite directions."""
    neighbour = clock(0.5, ns=-2 * LSB_OF_GAMMA * 900e9)
    assert winner([clock(1, gamma=-4 * LSB_OF_GAMMA), clock(1)], neighbour) == 1
    assert winner([clock(1, gamma=3 * LSB_OF_GAMMA), clock(1, gamma=2 * LSB_OF_GAMMA)], clock(0.5)) is None


def test_what_both_copies_miss_by_does_not_hide_their_difference():
    assert winner([ephemeris(1, ns=20), ephemeris(1)], ephemeris(0.5, metres=40)) == 1


def test_copies_that_are_as_close_have_no_winner():
    assert winner([clock(1, ns=-3), clock(1, ns=3)], clock(0.5)) is None
    assert winner([clock(1, ns=-3), clock(1, ns=3), clock(1, ns=30)], clock(0.5)) is None


def test_the_median_of_the_neighbours_counts():
    assert winner([clock(1, ns=40), clock(1)], clock(0), clock(0.5), clock(1.5, ns=140)) == 1


@pytest.mark.parametrize(
    ("neighbour", "expected"),
    [
        (clock(1), 0),
        (clock(3), 0),
        (clock(0.75), None),
        (clock(3.25), None),
        (clock(1, slot=2), None),
        (clock(1, message="L3OC"), None),
        (clock(1, healthy=False), None),
    ],
)
def test_a_neighbour_is_a_healthy_record_of_that_satellite_and_message_within_an_hour(neighbour, expected):
    assert winner([clock(2), clock(2, ns=40)], neighbour) == expected


@pytest.mark.parametrize(("count", "expected"), [(32, 0), (33, None)])
def test_a_tie_of_over_32_is_not_broken(count, expected):
    assert winner([clock(1, ns=40 * place) for place in range(count)], clock(0.5)) == expected


def test_several_ties_are_each_decided_by_their_own_neighbours():
    ties = clock(1, ns=40), clock(1), clock(9), clock(9, ns=40), clock(1, 2, ns=40), clock(1, 2)
    records = table(*ties, clock(0.5), clock(1.5), clock(0.5, 2, ns=40))
    rows = closest_to_neighbours(records, [records.rows([first, first + 1]) for first in (0, 2, 4)])
    assert [row and row.index for row in rows] == [1, None, 4]
