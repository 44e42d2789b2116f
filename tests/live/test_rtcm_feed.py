"""What an engine gets, and gets again. Each message is shown as its slot, its t_b and its health bit."""

from dataclasses import replace

import pytest

import glonav
from tests.support import wrap
from tests.support.feeding import FIRST, SECOND, THIRD, Feeding, frame, summary_of, without_n4
from tests.support.rtcm import messages_in
from tests.support.samples import STATION, dump, golden, orbits, strings, with_words

pytestmark = pytest.mark.filterwarnings("ignore:where a satellite flags itself")
HALF_PAST, ONE = "2024-01-01T12:30:00", "2024-01-01T13:00:00"
NO_ORBIT = dict.fromkeys(("x", "y", "z", "vx", "vy", "vz"), 0.0)


@pytest.fixture
def feed(monkeypatch):
    return Feeding(monkeypatch)


def test_an_ephemeris_is_sent_once_when_it_is_whole_and_then_every_30_seconds_for_an_hour(feed):
    assert orbits(glonav.read(feed.give(frame() * 3), near="2024-01-01")) == orbits(glonav.read(frame()))
    assert (feed.wait(29), summary_of(feed.wait(1))) == (b"", [(2, FIRST, 0)])
    assert (summary_of(feed.wait(3569)), feed.wait(30)) == ([(2, FIRST, 0)], b"")
    assert feed.written.records == {"ephemeris": 1}


def test_it_carries_the_time_words_once_they_have_come(feed):
    (first,) = messages_in(feed.give(frame()[:128]) + feed.give(frame()[128:]))
    assert (first["extra_data"], first["N4"], first["tau_c"]) == (1, 8, 21)


def test_a_satellite_that_lags_over_half_an_hour_behind_the_others_has_set(feed):
    feed.give(frame(1), frame(2), frame(3), frame(1, HALF_PAST), frame(2, HALF_PAST))
    assert feed.repeats() == [(1, SECOND, 0), (2, SECOND, 0), (3, FIRST, 0)]
    feed.give(frame(1, ONE), frame(2, ONE))
    assert feed.repeats() == [(1, THIRD, 0), (2, THIRD, 0)]


def test_a_suspect_ephemeris_is_not_sent(feed):
    assert feed.sends(frame(3, x=1e6) + frame()) == feed.repeats() == [(2, FIRST, 0)]
    feed.close()
    assert feed.written.left_out == {"suspect records": 1}


def test_one_that_turns_suspect_is_replaced_with_a_warning(feed):
    feed.give(frame(tau=0.0))
    with pytest.warns(glonav.GlonavWarning, match="R02 .* has since turned suspect"):
        feed.give(frame(), frame())
    (repeated,) = messages_in(feed.wait(30))
    assert repeated["tau_n"] * 2**-30 == glonav.read(frame()).ephemerides[0].tau != 0


@pytest.mark.filterwarnings("error")
def test_one_that_is_suspect_by_the_end_of_its_chunk_is_never_sent_and_needs_no_warning(feed):
    (sent,) = messages_in(feed.give(frame(tau=0.0) + frame() * 2))
    assert sent["tau_n"] != 0


@pytest.mark.filterwarnings("ignore:.*has since turned suspect")
def test_time_words_that_turn_suspect_are_no_longer_carried(feed):
    (first,) = messages_in(feed.give(frame(2, tau_c=1e-5)))
    feed.give(frame(1), frame(3))
    assert (first["tau_c"], {message["tau_c"] for message in messages_in(feed.wait(30))}) == (21475, {21})


def test_one_that_is_confirmed_later_goes_out_then(monkeypatch):
    feed = Feeding(monkeypatch, use="confirmed")
    assert (feed.sends(frame()), feed.sends(frame())) == ([], [(2, FIRST, 0)])


def test_only_the_chosen_satellites_are_sent(monkeypatch):
    feed = Feeding(monkeypatch, sats="R03")
    assert feed.sends(frame(2), frame(3), frame(2, HALF_PAST, b_n=4)) == feed.repeats() == [(3, FIRST, 0)]


@pytest.mark.parametrize("flag", [{"b_n": 4}, {"l_n": 1}])
@pytest.mark.parametrize(
    ("nonsense", "t_b"),
    [({}, SECOND), (NO_ORBIT, SECOND), ({"n_t": 700}, FIRST), ({"t_b": 900}, FIRST), ({"t_b": 55800}, FIRST + 1)],
    ids=["none", "no orbit", "another day", "another hour", "another t_b"],
)
def test_a_satellite_that_turns_unhealthy_is_never_repeated_as_healthy(feed, flag, nonsense, t_b):
    feed.give(frame() * 3)
    at_once = messages_in(feed.give(frame(start=HALF_PAST, **flag, **nonsense)))
    later = messages_in(feed.wait(30))
    assert at_once[-1]["t_b"] == t_b
    assert {message["B_n"] | message["l_n"] for message in at_once} == {1}
    assert [message["B_n"] | message["l_n"] for message in later] == [1]


def test_a_flag_that_comes_with_the_clock_words_alone_counts_too(feed):
    feed.give(frame() * 3)
    assert feed.sends(frame(start=HALF_PAST, b_n=4)[32:], frame(start=ONE)[:32]) == feed.repeats() == [(2, SECOND, 1)]


def test_the_flag_of_an_ephemeris_that_does_not_fit_is_sent(feed):
    first, second = glonav.read(STATION).select("R01").ephemerides
    sent = feed.sends(golden(first), golden(replace(second, e_n=40, healthy=False, b_n=4)))
    assert (sent, feed.repeats()) == ([(1, FIRST, 0), (1, SECOND, 1)], [(1, SECOND, 1)])


def test_an_ephemeris_that_does_not_fit_costs_only_itself(feed):
    first, second = glonav.read(STATION).ephemerides[:2]
    assert feed.sends(golden(replace(first, e_n=40)), golden(second)) == feed.repeats() == [(2, FIRST, 0)]
    feed.close()
    assert feed.written.left_out == {"ephemerides with a word that does not fit RTCM": 1}


@pytest.mark.parametrize("start", ["2024-01-01T12:00:00", HALF_PAST], ids=["of the same t_b", "of the next"])
def test_one_healthy_frame_among_unhealthy_ones_changes_nothing(feed, start):
    feed.give(frame(b_n=4) * 3)
    for _ in range(3):
        assert feed.sends(frame(start=start)) == []
        assert feed.repeats() == [(2, FIRST, 1)]
        assert feed.sends(frame(b_n=4) * 7) == []


def test_a_flagged_t_b_stays_unhealthy_however_often_it_is_heard_as_healthy(feed):
    feed.give(frame(b_n=4))
    assert (feed.sends(frame() * 9), feed.repeats()) == ([], [(2, FIRST, 1)])


@pytest.mark.parametrize(
    ("more", "t_b"),
    [
        (frame(start="2024-01-01T12:30:30"), [SECOND]),
        (frame(start=HALF_PAST) * 2, [SECOND]),
        (frame(start=ONE), [SECOND, THIRD]),
    ],
    ids=["the next frame", "two repeats", "the next t_b"],
)
def test_a_satellite_recovers_once_it_has_sent_a_second_healthy_frame(feed, more, t_b):
    feed.give(frame(b_n=4) * 3)
    assert feed.sends(frame(start=HALF_PAST)) == []
    assert (feed.sends(more), feed.repeats()) == ([(2, each, 0) for each in t_b], [(2, t_b[-1], 0)])


def test_news_of_an_old_flag_do_not_undo_a_recovery(feed):
    feed.give(frame(b_n=4), frame(start=HALF_PAST) * 3, frame(start=ONE))  # its neighbour confirms the flagged one
    assert feed.repeats() == [(2, THIRD, 0)]


def test_an_older_healthy_ephemeris_that_is_given_again_does_not_end_a_flag(feed):
    feed.give(frame(), frame(start=HALF_PAST, b_n=4))
    assert (feed.sends(frame() * 4), feed.repeats()) == ([], [(2, SECOND, 1)])


def test_a_flag_that_was_misdated_ahead_does_not_cost_the_real_ephemeris_of_that_t_b(feed):
    feed.give(frame(), frame(start="2024-01-01T12:00:30", b_n=4, t_b=56700))
    feed.give(frame(start="2024-01-01T12:01:00"), frame(start="2024-01-01T12:01:30"))
    assert feed.sends(frame(start=HALF_PAST)) == feed.repeats() == [(2, SECOND, 0)]


def test_one_healthy_frame_on_two_bands_is_not_enough(feed):
    five = strings(duration=1830)[-15:-10]
    feed.give(frame(b_n=4) * 3)
    assert (feed.sends(wrap.ubx(five), wrap.ubx(five, signal=2)), feed.repeats()) == ([], [(2, FIRST, 1)])


def test_a_healthy_ephemeris_that_waited_for_its_channel_does_not_follow_a_flag(feed):
    frames = strings(duration=1860)
    flagged = with_words(frames[-30:-25], 2, b_n=4)
    assert feed.sends(dump(frames[:5]), dump(flagged)) == []
    assert feed.sends(dump(frames[4:15])) == [(2, SECOND, 1)]


@pytest.mark.parametrize("nonsense", [{"n_t": 700}, {"n_t": 0}, {"t_b": 900}])
def test_a_flag_counts_though_nothing_can_date_it(monkeypatch, nonsense):
    feed = Feeding(monkeypatch, today="2024-01-01T12:05")
    feed.give(frame()[:128] * 2, frame(b_n=4, **nonsense)[:128] * 3)
    assert feed.repeats() == [(2, FIRST, 1)]


def test_a_flag_counts_though_its_epoch_is_before_the_start(monkeypatch):
    feed = Feeding(monkeypatch, start="2024-01-01T12:00")
    feed.give(frame() * 3, frame(start=HALF_PAST, b_n=4, t_b=900) * 3)
    assert feed.repeats() == [(2, FIRST, 1)]


@pytest.mark.filterwarnings("ignore:.*has since turned suspect")
def test_a_flag_also_reaches_an_engine_whose_ephemeris_has_been_withdrawn(feed):
    feed.give(frame(), frame(tau=0.0))
    assert (feed.repeats(), feed.sends(frame(b_n=4, n_t=700))) == ([], [(2, FIRST, 1)])


def test_the_computers_clock_keeps_the_present_ephemeris_of_a_lone_satellite_in_its_place(monkeypatch):
    feed = Feeding(monkeypatch, today="2024-01-01T14:05")
    feed.give(frame(2, "2024-01-01T14:00:00"), frame(2))
    assert feed.repeats() == [(2, THIRD + 4, 0)]


def test_an_ephemeris_of_hours_ago_does_not_take_the_place_of_the_present_one(feed):
    feed.give(frame(1, "2024-01-01T14:00:00"), frame(2, "2024-01-01T14:00:00"), frame(2))
    assert feed.repeats() == [(1, THIRD + 4, 0), (2, THIRD + 4, 0)]


@pytest.mark.parametrize("copies", [1, 2])
@pytest.mark.parametrize("wrong", [{"n_t": 5}, {"n_t": 1458}, {"t_b": 57600}], ids=["late", "early", "wrong t_b"])
@pytest.mark.filterwarnings("ignore:.*has since turned suspect")
def test_a_misdated_frame_does_not_stick(feed, wrong, copies):
    feed.give(frame() * 7, frame(start=HALF_PAST) * 7, frame(start=HALF_PAST, **wrong) * copies)
    feed.give(frame(start=HALF_PAST) * 2)
    (repeated,) = messages_in(feed.wait(30))
    assert (repeated["t_b"], repeated["N_T"]) == (SECOND, 1)


def test_an_ephemeris_that_waits_for_its_channel_goes_out_when_the_almanac_brings_it(feed):
    lines = [dump([string]) for string in strings(duration=150)]
    outputs = [feed.give(line) for line in lines]
    ((first, message),) = [(at, messages_in(output)[0]) for at, output in enumerate(outputs) if output]
    assert (first, message["k_plus_7"]) == (8, 3)  # strings 8 and 9 of frame 1 are the almanac of slot 2
    feed.close()
    assert not any("channel" in reason for reason in feed.written.left_out)


def test_what_rtcm_cannot_hold_is_counted_once(feed):
    feed.give(dump(strings("L3OC", duration=9)), dump(strings(duration=60)))
    feed.close()
    assert feed.written.left_out == {
        "CDMA records, which RTCM cannot hold": 2,
        "almanac records, which RTCM cannot hold": 10,
    }


def test_a_stream_without_n4_is_sent_if_it_is_of_today(monkeypatch):
    feed = Feeding(monkeypatch, today="2024-01-01T12:05")
    assert feed.sends(without_n4(1, 2)) == [(1, FIRST, 0), (2, FIRST, 0)]


def test_a_flag_with_a_wrong_day_counts_in_such_a_stream_too(monkeypatch):
    feed = Feeding(monkeypatch, today="2024-01-01T12:05")
    feed.give(without_n4(1, 2), without_n4(2, start="2024-02-01T12:00:00", healthy=False, b_n=4))
    assert feed.repeats() == [(1, FIRST, 0), (2, FIRST, 1)]


def test_a_real_log_gives_each_ephemeris_however_it_is_cut(monkeypatch, captures):
    log = (captures / "ubx/algafix_ublox_run.ubx").read_bytes()
    expected = orbits(glonav.read(log))
    for size in 5000, 65536:
        feed = Feeding(monkeypatch)
        sent = feed.give(*(log[at : at + size] for at in range(0, len(log), size)))
        assert (orbits(glonav.read(sent)), len(sent)) == (expected, 51 * len(expected))


@pytest.mark.parametrize("size", [100, 1000, 65536])
def test_the_false_flags_of_a_real_netr9_are_taken_back_once_their_pattern_shows(feed, captures, size):
    log = (captures / "rtcm3/swift_netr9_STR24.rtcm3").read_bytes()
    feed.give(*(log[at : at + size] for at in range(0, len(log), size)))
    repeated = messages_in(feed.wait(30))
    health = {message["slot"]: message["l_n"] | message["B_n"] for message in repeated}
    assert health == dict.fromkeys((1, 2, 3, 10, 11, 12, 13, 17, 18, 19, 24), 0)  # R08 and R23 have set
