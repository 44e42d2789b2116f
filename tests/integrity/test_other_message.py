import pytest

from glonav.integrity.other_message import against_other_message, other_message_votes
from tests.integrity.made import clock, confirmed, doubted, doubts, ephemeris, remarks, table

BACKED = {"confirmed_by": ("neighbours",)}


def compared(*records):
    both = table(*records)
    return list(against_other_message(both, both))


@pytest.mark.parametrize("error", [{"metres": 49}, {"ns": 149}])
def test_two_messages_that_agree_confirm_each_other(error):
    found = compared(ephemeris(**BACKED), ephemeris(message="L3OC", **error))
    assert (confirmed(found), doubted(found), remarks(found)) == ([0, 1], [], [])


@pytest.mark.parametrize(("error", "size"), [({"metres": 51}, "orbit is 51 m"), ({"ns": 151}, "clock is 151 ns")])
def test_of_two_that_disagree_the_one_without_neighbours_is_wrong(error, size):
    found = compared(ephemeris(**BACKED), ephemeris(message="L3OC", confirmed_by=("repeats",), **error))
    assert doubts(found) == {1: f"its {size} from that of the FDMA message"}
    assert (confirmed(found), remarks(found)) == ([], [])


def test_the_fdma_record_can_lose_too_and_then_nothing_is_remarked():
    found = compared(clock(ns=200), clock(message="L3OC", **BACKED))
    assert (doubted(found), remarks(found)) == ([0], [])


@pytest.mark.parametrize("witnesses", [{}, BACKED])
def test_where_nothing_decides_there_is_one_remark_for_the_satellite(witnesses):
    fdma = [clock(hours, **witnesses) for hours in (0, 0.5)]
    found = compared(*fdma, *(clock(hours, message="L1OC", ns=200, **witnesses) for hours in (0, 0.5)))
    text = "its clock is 200 ns from that of the FDMA message, and nothing tells which is right"
    assert (doubted(found), remarks(found)) == ([], [(2, "disagreement", text)])


@pytest.mark.parametrize(("hours", "backed"), [(1, [0, 1]), (1.25, [])])
def test_the_other_message_must_be_within_an_hour(hours, backed):
    assert confirmed(compared(ephemeris(), ephemeris(hours, message="L3OC"))) == backed


def test_one_message_does_not_confirm_itself():
    assert confirmed(compared(ephemeris(), ephemeris(0.5))) == []


def test_an_unhealthy_record_contradicts_nothing():
    assert doubted(compared(clock(healthy=False, **BACKED), clock(message="L3OC", ns=200))) == []
    assert remarks(compared(clock(), clock(message="L3OC", ns=200, healthy=False))) == []


@pytest.mark.parametrize(
    ("own", "other", "backed"), [(clock, ephemeris, [0]), (clock, clock, [0]), (ephemeris, clock, [])]
)
def test_a_clock_cannot_confirm_an_orbit_but_can_contradict_its_record(own, other, backed):
    others = table(other(message="L3OC", **BACKED))
    assert confirmed(against_other_message(table(own()), others)) == backed
    assert doubted(against_other_message(table(own(ns=200)), others)) == [0]


@pytest.mark.parametrize(
    ("other", "vote"),
    [
        (ephemeris(24, message="L3OC", ns=9000), 1),
        (ephemeris(message="L3OC", metres=51), -1),
        (ephemeris(24.5, message="L3OC"), 0),
        (ephemeris(message="L3OC", healthy=False), 0),
        (ephemeris(1), 0),
    ],
)
def test_a_healthy_orbit_of_another_message_within_a_day_has_a_vote(other, vote):
    assert other_message_votes(table(ephemeris()), table(other)).tolist() == [vote]


def test_two_other_messages_have_one_vote_together():
    others = table(ephemeris(message="L1OC"), ephemeris(message="L3OC"))
    assert other_message_votes(table(ephemeris()), others).tolist() == [1]
