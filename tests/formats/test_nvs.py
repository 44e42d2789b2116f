import math

import pytest

from glonav.formats.nvs import NvsReader
from glonav.framing.counts import Counts
from tests.support import messages
from tests.support.messages import EPHEMERIS, Reading, assert_has, laid_out, record

F7 = {
    "system": (0, "B", 2),
    "slot": (1, "B", 2),
    "k": (2, "b", -4),
    "position": (3, "3d", EPHEMERIS.position),
    "velocity": (27, "3d", tuple(value / 1e3 for value in EPHEMERIS.velocity)),
    "acceleration": (51, "3d", tuple(value / 1e6 for value in EPHEMERIS.acceleration)),
    "t_b": (75, "d", 1000 * messages.T_B),
    "gamma": (83, "f", EPHEMERIS.gamma),
    "tau": (87, "f", 1000 * EPHEMERIS.tau),
    "E_n": (91, "H", 0x10),
}
F5 = {"ms": (0, "d", 303_000_000), "week": (8, "H", messages.GPS_WEEK % 1024)}
FALSE_LENGTH = "frame with a false length"


def packet(message, data, end=b"\x10\x03"):
    return b"\x10" + message + data.replace(b"\x10", b"\x10\x10") + end


def ephemeris(size=93, end=b"\x10\x03", **changed):
    return packet(b"\xf7", laid_out(size, F7, **changed), end)


def measurements(size=27, end=b"\x10\x03", **changed):
    return packet(b"\xf5", laid_out(size, F5, **changed), end)


def records_given_at_once(log):
    return sum(len(table) for table in NvsReader(Counts()).feed(log))


def test_every_field_of_the_ephemeris():
    assert_has(record(measurements() + ephemeris(), "nvs", near="2025-06-01"), EPHEMERIS, e_n=16, healthy=True)


def test_the_user_is_told_that_health_is_unknown():
    assert "no health flag" in "".join(Reading(NvsReader, ephemeris()).counts.notes)


def test_an_ephemeris_waits_for_the_first_time():
    assert records_given_at_once(ephemeris()) == 0
    assert record(ephemeris() + measurements(), "nvs", near="2025-06-01").epoch == EPHEMERIS.epoch


def test_no_more_than_1000_ephemerides_wait():
    assert (records_given_at_once(ephemeris() * 1000), records_given_at_once(ephemeris() * 1001)) == (0, 1001)


def test_repeats_within_an_hour_are_one_record():
    log = measurements() + ephemeris() + measurements(ms=303_060_000) + ephemeris()
    assert record(log, "nvs", near="2025-06-01").copies == 2


@pytest.mark.parametrize(("size", "is_time"), [(27, True), (28, False), (57, True), (237, True)])
def test_a_time_message_has_27_bytes_and_30_for_each_channel(size, is_time):
    assert records_given_at_once(measurements(size) + ephemeris()) == is_time


@pytest.mark.parametrize(
    ("ms", "is_time"), [(-1, False), (0, True), (604_799_999, True), (604_800_000, False), (math.nan, False)]
)
def test_the_time_must_lie_within_the_week(ms, is_time):
    assert records_given_at_once(measurements(ms=ms) + ephemeris()) == is_time


def test_a_time_message_without_an_end_is_no_time():
    assert records_given_at_once(measurements(end=b"") + ephemeris()) == 0


@pytest.mark.parametrize("damaged", [ephemeris(92), ephemeris(94), ephemeris(end=b"")], ids=["short", "long", "no end"])
def test_an_ephemeris_of_another_length_or_without_an_end_is_counted(damaged):
    reading = Reading(NvsReader, b"..." + damaged)
    assert (reading.record_places, reading.losses) == ([], [(3, FALSE_LENGTH)])


def test_a_packet_may_end_in_a_checksum():
    assert Reading(NvsReader, ephemeris(end=b"\x10\xff??\x10\x03")).record_places == [0]


def test_a_gps_ephemeris_is_passed_over():
    reading = Reading(NvsReader, ephemeris(138, system=1))
    assert (reading.record_places, reading.losses) == ([], [])


def test_a_log_may_come_a_byte_at_a_time():
    log = b"....." + ephemeris() + ephemeris()
    reading = Reading(NvsReader, *(bytes([byte]) for byte in log))
    assert (reading.record_places, reading.losses) == ([5, 5 + len(ephemeris())], [])


@pytest.mark.parametrize(("size", "losses"), [(4095, 0), (4096, 1)])
def test_an_endless_packet_is_given_up_at_4096_bytes(size, losses):
    counts = Counts()
    NvsReader(counts).feed(b"\x10\xf7" + b"\x02" * size)
    assert counts.losses[FALSE_LENGTH] == losses
