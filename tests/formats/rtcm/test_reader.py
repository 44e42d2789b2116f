import numpy as np
import pytest

from glonav.formats.rtcm.reader import RtcmReader
from glonav.framing.counts import Counts
from tests.support import messages, rtcm
from tests.support.messages import Reading, assert_has
from tests.support.samples import utc


def packet(**changed):
    return rtcm.packet(rtcm.payload(**changed))


def records(kind, **changed):
    return messages.records(packet(**changed), "rtcm", kind, near="2024-01-10T12:00")


def ephemeris(**changed):
    (only,) = records("ephemeris", **changed)
    return only


def test_each_word_of_an_ephemeris_is_read():
    assert_has(
        ephemeris(),
        messages.EPHEMERIS,
        message="FDMA",
        origin="rtcm",
        frame_time=utc("2024-01-10T12:02:30"),
        delta_tau=messages.DELTA_TAU,
        healthy=True,
        suspect=None,
        b_n=0,
        c_n=1,
        l_n=0,
        p=3,
        p1=1,
        p2=1,
        p3=1,
        p4=1,
        e_n=9,
        f_t=6,
        model=2,
    )


def test_the_words_of_string_5_are_read_only_if_their_flag_is_set():
    (time,) = records("time")
    assert (time.tau_c, time.tau_gps, time.epoch) == (messages.TAU_C, messages.TAU_GPS, utc("2024-01-09T21:00"))
    assert records("time", extra_data=0) == []


@pytest.mark.parametrize(("code", "channel"), [(0, -7), (20, 13), (31, 24)])
def test_the_channel_is_its_code_less_7(code, channel):
    assert ephemeris(k_plus_7=code).channel == channel


@pytest.mark.parametrize(("is_valid", "c_n"), [(1, 0), (0, None)])
def test_c_n_is_known_only_if_its_flag_is_set(is_valid, c_n):
    assert ephemeris(C_n=0, C_n_valid=is_valid).c_n == c_n


@pytest.mark.parametrize(
    ("words", "b_n", "l_n", "healthy"),
    [
        ({"B_n": 1}, 4, 0, False),
        ({"l_n": 1}, 0, 1, False),
        ({"second_l_n": 1}, 0, 1, False),
        ({"second_l_n": 1, "extra_data": 0}, 0, 0, True),
    ],
)
def test_b_n_or_either_l_n_makes_a_satellite_unhealthy(words, b_n, l_n, healthy):
    found = ephemeris(**words)
    assert (found.b_n, found.l_n, found.healthy) == (b_n, l_n, healthy)


@pytest.mark.parametrize(("later", "places"), [(b"", []), (packet(slot=1), [51])], ids=["alone", "with another"])
def test_a_message_of_slot_0_is_counted_and_gives_no_record(later, places):
    reading = Reading(RtcmReader, packet(slot=0) + later)
    assert (reading.record_places, reading.losses) == (places, [(0, "receiver's record of an unknown satellite")])


def test_repeats_that_differ_in_t_k_and_p3_are_one_record():
    data = packet() + packet(t_k_minutes=3, P3=0)
    found = messages.record(data, "rtcm", near="2024-01-10")
    assert (found.copies, found.frame_time) == (2, utc("2024-01-10T12:02:30"))


@pytest.mark.parametrize(("half_minutes", "epoch"), [(1, "2024-01-09T20:45"), (0, "2024-01-10T20:45")])
def test_a_t_k_just_after_midnight_puts_a_t_b_of_23_45_on_the_day_before_unless_it_is_zero(half_minutes, epoch):
    assert ephemeris(t_b=95, t_k_hours=0, t_k_minutes=0, t_k_half=half_minutes).epoch == utc(epoch)


@pytest.mark.parametrize(("size", "is_read"), [(44, False), (45, True), (53, True), (54, False)])
def test_a_payload_has_45_bytes_and_up_to_8_of_padding(size, is_read):
    resized = rtcm.packet(rtcm.payload().ljust(size, b"\0")[:size])
    reading = Reading(RtcmReader, packet() + resized + packet())
    assert (51 in reading.record_places) == is_read
    assert reading.losses == []


@pytest.mark.parametrize("number", [1019, 1021])
def test_other_messages_are_passed_over_and_named(number):
    other = packet(type=number)
    reading = Reading(RtcmReader, other + packet())
    assert (reading.record_places, reading.losses) == ([51], [])
    assert RtcmReader(Counts()).label(other) == f"message {number}"


def test_a_packet_with_a_wrong_crc_is_counted_at_its_place():
    damaged = packet()[:20] + b"\xff" + packet()[21:]
    reading = Reading(RtcmReader, packet() + damaged + packet())
    assert sorted(reading.record_places) == [0, 102]
    assert [place for place, _ in reading.losses] == [51]


def test_a_packet_may_start_only_where_six_zero_bits_follow_the_preamble():
    data = np.frombuffer(b"\xd3\x00\xd3\x03\xd3\x04\xd2\x00\xd3", np.uint8)
    assert RtcmReader(Counts()).find(data).tolist() == [0, 2]
