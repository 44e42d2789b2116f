"""A receiver's stored ephemeris must not be sent, and a replayed log must."""

import pytest

import glonav
from tests.integrity.made import run
from tests.support import wrap
from tests.support.feeding import FIRST, SECOND, Feeding, frame, summary_of
from tests.support.samples import golden, strings, utc

FRESH = frame(1) + frame(2)
LONG_AGO = "2023-12-17T12:00:00"
STORED = frame(9, LONG_AGO)
NOW, DAYS_LATER = "2024-01-01T12:05", "2024-01-06T12:05"


def slots_in(sent):
    return sorted({slot for slot, _, _ in sent})


@pytest.mark.parametrize(
    "chunks",
    [
        (FRESH, STORED * 3, FRESH),
        (STORED * 3 + FRESH,),
        (STORED + frame(10, LONG_AGO) + frame(11, LONG_AGO) + FRESH,),
        (FRESH, frame(1, "2023-12-17T12:30:00") * 3),
    ],
    ids=["in between", "first", "in the majority", "of the same satellite"],
)
def test_two_satellites_show_that_an_older_ephemeris_is_a_stored_one(monkeypatch, chunks):
    feed = Feeding(monkeypatch)
    assert feed.sends(*chunks) == feed.repeats() == [(1, FIRST, 0), (2, FIRST, 0)]
    feed.close()
    assert "an engine would date today" in next(iter(feed.written.left_out))


def test_so_does_one_that_has_been_repeated(monkeypatch):
    assert slots_in(Feeding(monkeypatch).sends(frame(1) * 2, STORED * 2)) == [1]


def test_one_that_went_out_before_anything_showed_it_is_not_repeated(monkeypatch):
    feed = Feeding(monkeypatch)
    assert (slots_in(feed.sends(STORED, FRESH)), slots_in(feed.repeats())) == ([1, 2, 9], [1, 2])


@pytest.mark.parametrize(("start", "is_sent"), [("2024-01-01T01:00:00", True), ("2024-01-01T00:30:00", False)])
def test_an_engine_dates_an_ephemeris_rightly_that_is_up_to_11_hours_old(monkeypatch, start, is_sent):
    assert (9 in slots_in(Feeding(monkeypatch).sends(FRESH, frame(9, start)))) == is_sent


def test_the_computers_clock_shows_it_before_any_other_ephemeris_has_come(monkeypatch):
    feed = Feeding(monkeypatch, today=NOW)
    assert (feed.sends(STORED * 3), feed.wait(4)) == ([], b"")
    assert "days old by this computer's clock; a replayed log needs --near (R09 2023-12-17" in feed.said[0]
    assert feed.sends(frame(1)) == feed.repeats() == [(1, FIRST, 0)]


def test_a_near_of_today_does_not_let_it_through(monkeypatch):
    assert Feeding(monkeypatch, today=NOW, near="2024-01-01").sends(STORED * 3) == []


@pytest.mark.parametrize("start", ["2023-06-01T12:00:00", "2024-01-05T12:00:00"])
def test_in_a_live_stream_no_other_day_is_sent_however_often_it_comes(monkeypatch, start):
    assert slots_in(Feeding(monkeypatch, today=NOW).sends(frame(1), (frame(9, start) + frame(10, start)) * 3)) == [1]


def test_the_receivers_clock_shows_it_too(monkeypatch):
    assert Feeding(monkeypatch).sends(wrap.nav_sol(utc(NOW)), STORED * 3) == []


def test_a_receivers_clock_that_is_years_ahead_shows_nothing(monkeypatch):
    assert slots_in(Feeding(monkeypatch).sends(wrap.nav_sol(utc("2029-01-01T00:00")), frame(1))) == [1]


def test_a_log_of_last_week_is_replayed_at_once_with_near_or_the_receivers_clock(monkeypatch):
    assert slots_in(Feeding(monkeypatch, today=DAYS_LATER, near="2024-01-01").sends(FRESH)) == [1, 2]
    assert slots_in(Feeding(monkeypatch, today=DAYS_LATER).sends(wrap.nav_sol(utc(NOW)) + FRESH)) == [1, 2]


def test_it_is_also_replayed_once_its_t_k_or_t_b_moves_on(monkeypatch):
    next_frame = wrap.ubx(strings(sats=1, duration=60)[15:20])
    next_t_b = frame(1, "2024-01-01T12:30:00") + frame(2, "2024-01-01T12:30:00")
    for sign, expected in (next_frame, [(1, FIRST, 0), (2, FIRST, 0)]), (next_t_b, [(1, SECOND, 0), (2, SECOND, 0)]):
        feed = Feeding(monkeypatch, today=DAYS_LATER)
        assert feed.sends(FRESH) == []
        assert (sorted(feed.sends(sign))[-1], feed.repeats()) == (expected[-1], expected)


def test_stored_ephemerides_of_several_satellites_with_different_t_b_make_no_replay(monkeypatch):
    later = frame(10, "2023-12-17T12:30:00") + frame(11, "2023-12-17T12:30:00")
    assert Feeding(monkeypatch, today=NOW).sends(STORED, later) == []


def test_two_stored_ephemerides_of_one_satellite_make_no_replay(monkeypatch):
    assert Feeding(monkeypatch, today=NOW).sends(STORED, frame(9, "2023-12-17T12:30:00")) == []


def test_a_date_that_leaps_ahead_waits_until_another_record_bears_it_out(monkeypatch):
    feed, next_week = Feeding(monkeypatch), "2024-01-08T12:00:00"
    assert feed.sends(FRESH, frame(3, next_week)) == feed.repeats() == [(1, FIRST, 0), (2, FIRST, 0)]
    assert slots_in(feed.sends(frame(4, next_week))) == slots_in(feed.repeats()) == [3, 4]


def test_the_stream_may_go_back_in_time_if_two_satellites_move_on_there(monkeypatch):
    feed, ahead = Feeding(monkeypatch), "2024-01-08T12:00:00"
    feed.give(frame(5, ahead) + frame(6, ahead))
    assert feed.sends(FRESH, frame(1, "2024-01-01T12:30:00")) == []
    assert sorted(feed.sends(frame(2, "2024-01-01T12:30:00")))[-1] == (2, SECOND, 0)
    assert feed.sends(frame(3)) == [(3, FIRST, 0)]


def test_time_does_not_catch_up_with_an_ephemeris_that_was_dated_a_day_ahead(monkeypatch):
    others = sorted([*run(0, 32, channel=1), *run(0, 32, slot=3, channel=5)], key=lambda record: record.epoch)
    (ahead,) = run(24, 1, slot=2, channel=-4)
    assert slots_in(Feeding(monkeypatch).sends(golden(*others[:2], ahead, *others[2:]))) == [1, 3]


def test_a_long_log_in_one_chunk_loses_nothing(monkeypatch):
    passes = [
        *run(0, 4, channel=1),
        *run(0, 4, slot=2, channel=-4),
        *run(20, 4, channel=1),
        *run(20, 4, slot=2, channel=-4),
    ]
    log = golden(*sorted(passes, key=lambda record: record.epoch))
    assert len(Feeding(monkeypatch).sends(log)) == 16


def test_the_ephemerides_that_a_real_receiver_had_stored_for_15_days_are_not_sent(monkeypatch, captures):
    log = (captures / "novatel/edie_alllogs.bin").read_bytes()
    ephemerides = glonav.read(log).ephemerides
    fresh = {int(record.sat[1:]) for record in ephemerides if (ephemerides[-1].epoch - record.epoch).days < 1}
    stored = {int(record.sat[1:]) for record in ephemerides} - fresh
    feed = Feeding(monkeypatch)
    sent = summary_of(feed.give(log) + feed.close())
    assert (set(slots_in(sent)), len(stored)) == (fresh, 3)
