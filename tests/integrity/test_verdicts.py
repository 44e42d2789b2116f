from datetime import timedelta

import pytest

from glonav import LeapSecond
from glonav.integrity.verdicts import verdicts
from glonav.records.kinds import ALMANAC, EPHEMERIS, LEAP_SECOND
from glonav.records.objects import make_records
from glonav.records.table import Tables
from tests.integrity.made import START, almanac, clock, ephemeris, table, time_words
from tests.support.samples import utc


def finished(*tables):
    return verdicts(Tables({rows.kind: rows for rows in tables}), {}, None, None)


def filled(record, *almanacs):
    """The channel and C_n of an ephemeris that was heard with these almanacs."""
    (result,) = make_records(finished(table(record), table(*almanacs)).tables[EPHEMERIS])
    return result.channel, result.c_n


def test_kinds_come_in_the_order_of_the_output():
    result = finished(table(clock(5)), table(almanac()), table(time_words()), table(ephemeris()))
    assert [kind.name for kind in result.tables] == ["ephemeris", "time", "almanac", "clock"]
    assert (result.notes, result.undated, result.events) == ([], 0, [])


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


@pytest.mark.parametrize(("f_t", "seconds", "is_odd"), [(15, 30, False), (16, 30, True), (15, 31, True)])
def test_a_receiver_that_gives_an_impossible_f_t_or_t_k_loses_both_words_in_all_its_records(f_t, seconds, is_odd):
    odd = ephemeris(origin="receiver", f_t=f_t, frame_time=START + timedelta(0, seconds))
    others = [ephemeris(1, origin="receiver", f_t=2, frame_time=START), ephemeris(2, f_t=2, frame_time=START)]
    result = finished(table(odd, *others))
    _, own, broadcast = make_records(result.tables[EPHEMERIS])
    assert (own.f_t, own.frame_time, len(result.notes)) == ((None, None, 1) if is_odd else (2, START, 0))
    assert (broadcast.f_t, broadcast.frame_time) == (2, START)


def test_an_odd_word_from_another_source_is_not_blamed_on_the_receiver():
    assert finished(table(ephemeris(origin="receiver", f_t=2), ephemeris(1, origin="rinex", f_t=16))).notes == []


def test_the_almanac_gives_the_channel_and_c_n_that_an_fdma_record_lacks():
    page = almanac(channel=-4, healthy=False)
    assert filled(ephemeris(), page) == (-4, 0)
    assert filled(ephemeris(channel=3, c_n=1), page) == (3, 1)
    assert filled(ephemeris(message="L3OC"), page) == (None, None)


@pytest.mark.parametrize("keys", [{"message": "L3OC"}, {"suspect": "said the file"}, {"slot": 2}])
def test_only_a_trusted_fdma_almanac_of_that_satellite_gives_the_channel(keys):
    assert filled(ephemeris(), almanac(channel=-4, **keys)) == (None, None)


@pytest.mark.parametrize(("days", "channel"), [(-32, None), (-31, 5), (1, 5), (2, None)])
def test_an_almanac_gives_the_channel_from_the_day_before_it_until_31_days_after(days, channel):
    assert filled(ephemeris(), almanac(24 * days, channel=5))[0] == channel


def test_the_nearest_days_almanac_gives_the_channel():
    assert filled(ephemeris(), almanac(-48, channel=1), almanac(-24, channel=2), almanac(-72, channel=3))[0] == 2


def test_almanacs_that_disagree_on_a_word_do_not_give_it():
    assert filled(ephemeris(), almanac(channel=1, healthy=True), almanac(channel=2, healthy=True)) == (None, 1)


def test_a_flagged_almanac_counts_only_where_there_is_no_other():
    assert filled(ephemeris(), almanac(channel=1, l_n=1))[0] == 1
    assert filled(ephemeris(), almanac(channel=1, l_n=1), almanac(channel=2, l_n=0))[0] == 2


def test_repeats_are_merged_before_they_are_judged():
    (record,) = make_records(finished(table(almanac(), almanac())).tables[ALMANAC])
    assert (record.copies, record.confirmed_by) == (2, ("repeats",))
