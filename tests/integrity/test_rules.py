"""The rules together: which kinds each is shown, in what order, and what is entered in the tables."""

from dataclasses import replace
from functools import partial

import pytest

from glonav import Ionosphere, LeapSecond, LongTermModel, YawTurn
from glonav.integrity.judging import judge
from glonav.integrity.rules import RULES
from glonav.integrity.series import Series
from glonav.records.kinds import KINDS
from glonav.records.objects import make_records
from glonav.records.table import Tables
from tests.integrity.made import (
    START,
    almanac,
    at,
    bystanders,
    clock,
    earth_rotation,
    ephemeris,
    run,
    series,
    table,
    time_words,
    turned,
)
from tests.support.samples import utc

SENT = {"sat": "R01", "message": "L3OC", "epoch": START}
ionosphere = partial(Ionosphere, **SENT, c_a=1, c_f107=100, c_ap=10)
long_term = partial(LongTermModel, **SENT, **dict.fromkeys(("a0", "a1", "a2", "a3", "a4"), (0, 0, 0)))
yaw_turn = partial(YawTurn, **SENT, psi_in=0, sn=0, omega_in=0, omega_dot=0, omega_max=0, tau_1=0, tau_2=0)
notice = partial(LeapSecond, **SENT | {"epoch": utc("2017-01-01")}, step=1)
MAKERS = ephemeris, clock, time_words, almanac, earth_rotation, ionosphere, notice, long_term, yaw_turn


def tables_of(records):
    tables = Tables()
    for kind in KINDS:
        if own := [record for record in records if record.kind == kind.name]:
            tables[kind] = table(*own)
    return tables


def judged(*records):
    """The records with their verdicts, kind by kind, and the events."""
    tables = tables_of(records)
    _, events = judge(tables)
    return [record for rows in tables.values() for record in make_records(rows)], events


def reasons(*records):
    return [record.suspect for record in judged(*records)[0]]


def test_right_records_of_every_kind_are_trusted_and_confirmed_by_their_repeats():
    records, events = judged(*(make(copies=2) for make in MAKERS))
    assert [record.kind for record in records] == [kind.name for kind in KINDS]
    assert {(record.suspect, record.confirmed_by[0]) for record in records} == {(None, "repeats")}
    assert events == []


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.find.__name__)
def test_each_rule_reads_only_the_columns_of_its_kinds(rule):
    """Rivals of every sort take each rule past its first questions. A column that a kind lacks would raise."""
    variants = [{}, {"repaired": 1}, {"copies": 2}, {"l_n": 1}, {"origin": "receiver"}, {"message": "L1OC"}]
    records = [replace(make(), **keys) for make in MAKERS for keys in variants]
    tables = tables_of(records)
    for kind in rule.kinds:
        findings = rule.find(
            Series.of(tables[kind]) if rule.in_series else tables[kind], *(tables[other] for other in rule.beside)
        )
        assert {type(finding).__name__ for finding in findings} <= {"Doubt", "Confirmed", "Remark"}


@pytest.mark.parametrize(
    ("wrong", "others", "reason"),
    [
        (ephemeris(metres=9e6), [], "off the GLONASS orbit"),
        (almanac(period=43000), [], "off the GLONASS orbit"),
        (ephemeris(0.1), [], "the epoch is not a multiple"),
        (clock(0.1), [], "the epoch is not a multiple"),
        (almanac(9.5), [], "t_lambda"),
        (ephemeris(channel=99), [], "channel = 99"),
        (almanac(channel=99), [], "channel = 99"),
        (notice(step=5), [], "outside its range"),
        (ephemeris(1, state_of=(3, 1)), run(0, 2, slot=3), "this is the state of R03"),
        (ephemeris(45, state_of=(1, 21)), [ephemeris(20)], "a day earlier"),
        (ephemeris(26, state_of=(1, 2)), run(0, 2), "a day earlier"),
        (ephemeris(1, state_of=(2, 1), ns=9000), [ephemeris(), *bystanders()], "in the slot's place"),
        (clock(repaired=1), [clock(healthy=False)], "repaired"),
        (ephemeris(tau=1), [], "outside its range"),
        (clock(tau=1), [], "outside its range"),
        (time_words(tau_gps=1), [], "outside its range"),
        (almanac(eccentricity=0.02), [], "outside its range"),
        (earth_rotation(ut1_utc=2), [], "outside its range"),
        (ionosphere(c_a=5), [], "outside its range"),
        (time_words(tau_c=0.01), [], "beyond the 1 ms"),
        (yaw_turn(psi_in=1e12), [], "more than the message can hold"),
        (ephemeris(state_of=(2, 0)), series(0, 0, slot=2), "this is the state of R02"),
        (ephemeris(1, ns=200), series(0, 0), "wrong clock"),
        (clock(1, ns=200), series(0, 0), "wrong clock"),
        (ephemeris(ns=1), [ephemeris(copies=2)], "outvoted on tau"),
        (clock(ns=1), [clock(copies=2)], "outvoted on tau"),
        (long_term(a0=(1e-9, 0, 0)), [long_term(copies=2)], "outvoted on a0"),
        (clock(ns=2), [ephemeris(copies=2)], "has other clock words"),
        (ephemeris(48, state_of=(1, 0)), [ephemeris(copies=2)], "its position is that of"),
        (ephemeris(ns=200), series(0, 0, message="L3OC"), "of the L3OC message"),
        (ephemeris(ns=200), series(0, 0, message="L3OC", make=clock), "of the L3OC message"),
        (clock(ns=200), series(0, 0, message="L3OC"), "of the L3OC message"),
        (clock(ns=200), series(0, 0, message="L3OC", make=clock), "of the L3OC message"),
        (time_words(ns=1, repaired=1), [time_words()], "outvoted on tau_c"),
        (earth_rotation(ut1_utc=0.1, repaired=1), [earth_rotation()], "outvoted on ut1_utc"),
        (almanac(tau_a=1e-5, repaired=1), [almanac()], "outvoted on tau_a"),
        (time_words(ns=200, l_n=1), [time_words(slot=2)], "its sender flags it"),
        (time_words(ns=200), [time_words(slot=2), time_words(slot=3)], "of the other satellites"),
        (ephemeris(2, state_of=(5, 2)), [almanac()], "mirrors the almanac's"),
        (ephemeris(ns=60e3), [almanac(copies=2)], "from the almanac's"),
        (clock(ns=60e3), [almanac(copies=2)], "from the almanac's"),
        (notice(epoch=utc("2024-07-01")), [], "neither the leap-second table"),
        (earth_rotation(utc_tai=-38), [], "neither the leap-second table"),
    ],
)
def test_each_rule_is_applied_to_each_of_its_kinds(wrong, others, reason):
    (suspect,) = (record for record in judged(wrong, *others)[0] if record.suspect)
    assert replace(suspect, suspect=None) == wrong
    assert reason in suspect.suspect


def test_the_first_reason_stays():
    assert reasons(clock(0.1, tau=1))[0].startswith("misdated")
    assert reasons(clock(tau=1, gamma=1))[0].startswith("tau = 1 ")
    assert reasons(clock(tau=1, suspect="said the file")) == ["said the file"]


def test_a_suspect_record_has_no_vote():
    assert reasons(clock(ns=1, copies=9, suspect="said the file"), clock()) == ["said the file", None]


def test_neighbours_decide_before_copies():
    found = reasons(*series(0, 0, 0), ephemeris(0.5, ns=200, copies=9))
    assert list(map(bool, found)) == [False, False, False, True]


def test_the_witnesses_of_a_record_add_up():
    records, _ = judged(ephemeris(copies=2), ephemeris(0.5), ephemeris(message="L3OC"), almanac())
    assert records[0].confirmed_by == ("repeats", "neighbours", "another message", "almanac")


def test_a_suspect_record_keeps_no_witness():
    records, _ = judged(*series(0, 0), ephemeris(0.5, ns=1, copies=2))
    assert [record.confirmed_by for record in records[:2]] == [("neighbours",), ()]


def test_a_remark_is_dropped_once_a_later_rule_decides():
    undecided = series(0, 60e3)
    assert [event.kind for event in judged(*undecided)[1]] == ["disagreement"]
    assert judged(*undecided, almanac())[1] == []


def test_events_are_in_order_of_time_and_one_that_two_rules_find_is_given_once():
    _, events = judged(*series(0, 0, 0, 200, 200), clock(2.5, ns=200), *series(0, 0, 200, 200, slot=2))
    assert [(event.epoch, event.sat) for event in events] == [(at(1), "R02"), (at(1.5), "R01")]


def test_the_side_that_wins_only_by_its_length_has_no_witness():
    records, events = judged(*turned(run(0, 2)), *run(1, 3, copies=2), *run(0, 2, slot=2), clock(9, 3, copies=2))
    assert [bool(record.suspect) for record in records] == [True] * 2 + [False] * 6
    assert [bool(record.confirmed_by) for record in records] == [False] * 5 + [True] * 3
    assert [event.kind for event in events] == ["disagreement"]


def test_a_lasting_step_of_tau_c_is_an_event():
    _, events = judged(time_words(frame_time=at(1), copies=2), time_words(ns=200, frame_time=at(2), copies=2))
    assert [(event.kind, event.epoch) for event in events] == [("clock step", at(2))]
