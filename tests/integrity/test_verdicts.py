import pytest

from glonav import LeapSecond
from glonav.integrity.verdicts import verdicts
from glonav.records.kinds import ALMANAC, EPHEMERIS, LEAP_SECOND
from glonav.records.objects import make_records
from glonav.records.table import Tables
from tests.integrity.made import almanac, clock, ephemeris, table, time_words
from tests.support.samples import utc


def finished(*tables):
    return verdicts(Tables({rows.kind: rows for rows in tables}), {}, None, None)


def test_kinds_come_in_the_order_of_the_output():
    result = finished(table(clock(5)), table(almanac()), table(time_words()), table(ephemeris()))
    assert [kind.name for kind in result.tables] == ["ephemeris", "time", "almanac", "clock"]
    assert (result.notes, result.undated, result.events) == ([], {}, [])


def test_rows_are_ordered_by_epoch_satellite_and_message_and_then_the_best_come_first():
    in_order = [
        ephemeris(),
        ephemeris(healthy=False),
        ephemeris(ns=9, suspect="said the file"),
        ephemeris(message="L3OC"),
        ephemeris(slot=2),
        ephemeris(0.5),
    ]
    assert make_records(finished(table(*reversed(in_order))).tables[EPHEMERIS]) == in_order


def test_a_denial_of_a_leap_second_is_no_record_and_a_notice_has_no_time_of_sending():
    sent = {"sat": "R01", "message": "FDMA", "epoch": utc("2017-01-01"), "frame_time": utc("2016-12-01")}
    result = finished(table(*(LeapSecond(**sent, step=step) for step in (0, 1))))
    assert [(record.step, record.frame_time) for record in make_records(result.tables[LEAP_SECOND])] == [(1, None)]


def test_repeats_are_merged_before_they_are_judged():
    (record,) = make_records(finished(table(almanac(), almanac())).tables[ALMANAC])
    assert (record.copies, record.confirmed_by) == (2, ("repeats",))


@pytest.mark.parametrize(("suspect", "channel"), [(None, -4), ("said the file", None)])
def test_only_a_trusted_almanac_gives_the_channel(suspect, channel):
    result = finished(table(ephemeris()), table(almanac(channel=-4, suspect=suspect)))
    assert make_records(result.tables[EPHEMERIS])[0].channel == channel


@pytest.mark.parametrize("make", [ephemeris, clock])
@pytest.mark.parametrize("taus", [(0, 2**-30), (2**-30, 0)])
def test_of_two_copies_a_last_bit_apart_the_same_one_is_kept_in_either_order(make, taus):
    result = finished(table(*(make(tau=tau) for tau in taus)))
    ((record,),) = map(make_records, result.tables.values())
    assert (record.tau, record.copies, record.suspect) == (0, 2, None)
    assert result.notes == ["copies of one t_b that differ by a last bit were counted as one record"]


def test_an_impossible_minor_word_has_no_vote():
    result = finished(table(ephemeris(f_t=99, copies=9), ephemeris(f_t=3)))
    assert [record.f_t for record in make_records(result.tables[EPHEMERIS])] == [3]
    assert result.notes == ["values of f_t that are outside its range were read as unknown"]


def test_the_odd_units_of_a_receiver_are_found_before_its_impossible_words_are_forgotten():
    result = finished(table(ephemeris(origin="receiver", f_t=16), ephemeris(1, origin="receiver", f_t=2)))
    assert ([record.f_t for record in make_records(result.tables[EPHEMERIS])], len(result.notes)) == ([None, None], 1)
