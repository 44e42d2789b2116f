"""A live stream that cannot date itself is dated by the computer's clock, where N_T and t_b agree with that."""

import pytest

import glonav
from tests.support.feeding import frame, without_n4
from tests.support.following import Clock
from tests.support.rtcm import messages_in, packet, payload
from tests.support.samples import utc

T_B = utc("2024-01-01T12:15")
NOTE = "some records are dated by this computer's clock, with which their N_T and t_b agree"
STREAMS = {"RTCM": without_n4(2), "strings 1 to 4": frame()[:128]}


@pytest.fixture
def decoder_at(monkeypatch):
    def open_decoder(today, **options):
        monkeypatch.setattr("glonav.live.window.time", clock := Clock(today))
        return glonav.Decoder(**options), clock

    return open_decoder


def epochs(records):
    return [record.epoch for record in records if record.kind == "ephemeris"]


def with_words(data, **words):
    return b"".join(packet(payload(**message | words)) for message in messages_in(data))


@pytest.mark.parametrize("stream", STREAMS)
@pytest.mark.parametrize(
    ("today", "agrees"),
    [
        ("2024-01-01T10:14", False),
        ("2024-01-01T10:15", True),
        ("2024-01-01T14:15", True),
        ("2024-01-01T14:16", False),
        ("2024-01-02T12:15", False),
    ],
)
def test_they_must_agree_within_two_hours(decoder_at, stream, today, agrees):
    decoder, _ = decoder_at(today)
    assert epochs(decoder.feed(STREAMS[stream]) + decoder.close()) == [T_B] * agrees
    assert (NOTE in decoder.summary.warnings) == agrees


def test_a_frame_before_moscow_midnight_may_have_its_t_b_after_it(decoder_at):
    decoder, _ = decoder_at("2024-01-01T20:59")
    before_midnight = with_words(without_n4(2, start="2024-01-01T21:00:00"), N_T=1, t_k_hours=23, t_k_minutes=59)
    assert epochs(decoder.feed(before_midnight)) == [utc("2024-01-01T21:15")]


def test_a_message_without_n_t_cannot_agree(decoder_at):
    decoder, _ = decoder_at("2024-01-01T12:15")
    assert decoder.feed(with_words(without_n4(2), N_T=0)) == []


def test_a_message_of_another_day_does_not_take_the_day_of_its_neighbours(decoder_at):
    decoder, _ = decoder_at("2024-01-01T12:15")
    records = decoder.feed(without_n4(1, 2) + without_n4(9, start="2023-12-17T12:00:00")) + decoder.close()
    assert [record.sat for record in records] == ["R01", "R02"]
    assert "1 RTCM ephemerides cannot be dated and are left out: --near would date them" in decoder.summary.warnings


def test_it_outweighs_a_wrong_n4_but_not_near(decoder_at):
    wrong_n4 = with_words(without_n4(1, 2), extra_data=1, N4=2, N_A=1)
    assert epochs(decoder_at("2024-01-01T12:15")[0].feed(wrong_n4)) == [T_B] * 2
    assert epochs(decoder_at("2024-01-01T12:15", near="2020-01-01")[0].feed(STREAMS["RTCM"])) == [T_B.replace(2020)]


@pytest.mark.filterwarnings("ignore:some records are dated by")
def test_a_record_keeps_its_date_while_the_stream_runs_on(decoder_at):
    decoder, clock = decoder_at("2024-01-01T12:15")
    decoder.feed(STREAMS["RTCM"])
    clock.sleep(86400)
    decoder.feed(without_n4(2, start="2024-01-02T12:00:00"))
    assert epochs(decoder.navigation().records) == [T_B, T_B.replace(day=2)]


@pytest.mark.filterwarnings("ignore:.*cannot be dated")
def test_a_file_is_never_dated_so(decoder_at):
    decoder_at("2024-01-01T12:15")
    assert not glonav.read(STREAMS["RTCM"]).records
