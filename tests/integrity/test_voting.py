import pytest

from glonav import LongTermModel
from glonav.integrity.voting import by_repeats, clock_against_ephemeris, one_winner, repaired_against_clean
from tests.integrity.made import START, clock, confirmed, doubted, doubts, ephemeris, table


def losers(*records):
    found = [*one_winner(table(*records))]
    if records[0].kind != "long_term":
        found += repaired_against_clean(table(*records))
    return doubted(found)


def long_term(a0, **keys):
    higher_terms = dict.fromkeys(("a1", "a2", "a3", "a4"), (0, 0, 0))
    return LongTermModel(sat="R01", message="L3OC", epoch=START, a0=(a0, 0, 0), **higher_terms, **keys)


def test_two_clean_copies_confirm_a_record():
    records = table(clock(), clock(copies=2), clock(copies=2, repaired=1))
    assert confirmed(by_repeats(records)) == [1]


@pytest.mark.parametrize("make", [ephemeris, clock])
def test_most_copies_win_a_t_b(make):
    found = one_winner(table(make(ns=1), make(copies=3), make(ns=2, copies=2), make(0.5, ns=1)))
    assert doubts(found) == {0: "outvoted on tau, 3 to 1", 2: "outvoted on tau, 3 to 2"}


def test_a_tie_without_neighbours_has_no_winner():
    found = one_winner(table(clock(copies=2), clock(ns=1, copies=2), clock(ns=2)))
    tie = "as many copies disagree on tau"
    assert doubts(found) == {0: tie, 1: tie, 2: "outvoted on tau, 2 to 1"}


def test_long_term_models_are_voted_on_by_their_copies_alone():
    assert losers(long_term(1e-7), long_term(2e-7, copies=2)) == [0]
    assert losers(long_term(1e-7), long_term(2e-7, copies=2, repaired=1), long_term(0, copies=2, repaired=1)) == [
        0,
        1,
        2,
    ]


@pytest.mark.parametrize("make", [ephemeris, clock])
def test_the_neighbours_break_a_tie(make):
    found = one_winner(table(make(1, ns=40), make(1), make(0.5)))
    assert doubts(found) == {0: "as many copies disagree on tau, and the other lies closer to its neighbours"}


def test_a_satellite_that_turns_unhealthy_keeps_both_records():
    assert losers(clock(copies=5), clock(ns=1, healthy=False), clock(1, repaired=1)) == []


def test_a_repaired_record_cannot_call_an_unhealthy_satellite_healthy():
    assert losers(clock(healthy=False), clock(repaired=1)) == [1]


@pytest.mark.parametrize(("ns", "lost"), [(0, []), (1, [1])])
def test_a_repaired_unhealthy_record_stands_if_its_words_are_those_of_the_clean_one(ns, lost):
    assert losers(clock(ns=5), clock(ns=5 + ns, healthy=False, repaired=1)) == lost


def test_two_repaired_records_of_unlike_health_both_stand():
    assert losers(clock(repaired=1), clock(ns=1, healthy=False, repaired=1)) == []


def against(lone_clock, whole):
    found = clock_against_ephemeris(table(lone_clock), table(whole))
    return {doubt.row.table.kind.name: doubt.reason for doubt in found}


@pytest.mark.parametrize("other", [clock(ns=1), clock(0.5, ns=9), clock(slot=2, ns=9), clock(message="L3OC", ns=9)])
def test_a_clock_and_an_ephemeris_are_rivals_only_with_other_words_for_one_t_b(other):
    assert against(other, ephemeris()) == {}


def test_a_clock_and_an_ephemeris_vote_on_the_clock_words():
    clock_loses = {"clock": "the ephemeris of this t_b has other clock words"}
    assert against(clock(ns=2), ephemeris(copies=2)) == clock_loses
    assert against(clock(gamma=2**-39, copies=2), ephemeris()) == {"ephemeris": "outvoted on its clock words, 2 to 1"}
    assert set(against(clock(ns=2), ephemeris())) == {"clock", "ephemeris"}


@pytest.mark.parametrize("source", ["given", "assumed"])
def test_a_clock_whose_t_b_was_not_broadcast_has_no_vote(source):
    assert set(against(clock(ns=2, copies=9, t_b_source=source), ephemeris())) == {"clock"}


def losing_kinds(lone_clock, *ephemerides):
    found = clock_against_ephemeris(table(lone_clock), table(*ephemerides))
    return [doubt.row.table.kind.name for doubt in found]


@pytest.mark.parametrize(
    ("of_clock", "of_ephemeris", "lost"),
    [
        ({"healthy": False, "copies": 9}, {}, "clock"),
        ({"healthy": False}, {"repaired": 1}, "ephemeris"),
        ({}, {"healthy": False, "copies": 9}, "ephemeris"),
        ({"repaired": 1}, {"healthy": False}, "clock"),
    ],
)
def test_unhealthy_clock_words_have_no_vote_against_clean_and_healthy_ones(of_clock, of_ephemeris, lost):
    assert losing_kinds(clock(ns=50, t_b_source="broadcast", **of_clock), ephemeris(**of_ephemeris)) == [lost]


@pytest.mark.parametrize(("neighbours_ns", "lost"), [(0, ["clock"]), (50, ["ephemeris"]), (25, ["clock", "ephemeris"])])
def test_neighbours_decide_a_tie_of_a_clock_and_an_ephemeris(neighbours_ns, lost):
    ephemerides = ephemeris(0, ns=neighbours_ns), ephemeris(0.5), ephemeris(1, ns=neighbours_ns)
    assert losing_kinds(clock(0.5, ns=50, t_b_source="broadcast"), *ephemerides) == lost


def test_a_clock_and_an_ephemeris_with_the_same_words_do_not_vote():
    assert losing_kinds(clock(ns=50, t_b_source="broadcast"), ephemeris(ns=50)) == []
