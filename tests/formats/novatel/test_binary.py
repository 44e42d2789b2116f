import struct

import numpy as np
import pytest

from glonav.formats.novatel.binary import NovatelReader
from glonav.framing.batch import NO_TIME
from glonav.framing.counts import Counts
from tests.support import wrap
from tests.support.messages import (
    EPHEMERIS,
    GPS_WEEK,
    STRING_BITS,
    STRING_HEX,
    WEEK_START,
    Reading,
    assert_has,
    laid_out,
    record,
)
from tests.support.novatel import GLOALMANAC, GLOEPHEMERIS, packet

STRING = bytes.fromhex(STRING_HEX) + b"\xff"
TIME = {"week": (8, "I", GPS_WEEK), "ms": (12, "I", 500_000_999)}
GLORAWEPHEM = TIME | {"slot": (0, "H", 54), "channel": (2, "H", 3)}
GLORAWFRAME = TIME | {"frame": (0, "I", 2), "slot": (4, "H", 54), "channel": (6, "H", 3)}


def raw_frame(count=1, **changed):
    return packet(721, laid_out(28, GLORAWFRAME, **changed) + count * STRING)


def measured(*heads):
    sizes, wanted = NovatelReader(Counts()).measure(np.array([list(head) for head in heads], np.uint8))
    return sizes.tolist(), wanted.tolist()


def long_head(log_id, body_size, header_size=28):
    return struct.pack("<3sBHHH", b"\xaa\x44\x12", header_size, log_id, 0, body_size)


def unicore_head(log_id, body_size):
    return struct.pack("<3sBHHH", b"\xaa\x44\xb5", 90, log_id, body_size, 0)


def test_glorawstring_has_no_offsets_and_the_time_of_the_header():
    string = Reading(NovatelReader, packet(722, struct.pack("<Bb", 17, -4) + STRING)).string
    assert (string.bits, string.slot, string.channel, string.frame) == (STRING_BITS, 17, -4, 0)
    assert (string.clock, string.utc) == (WEEK_START + 100, WEEK_START + 82)


@pytest.mark.parametrize(
    ("log", "frame"), [(raw_frame(), 2), (packet(792, laid_out(20, GLORAWEPHEM) + STRING), 0)], ids=["frame", "ephem"]
)
def test_the_logs_of_several_strings_have_offsets_and_the_time_of_the_body(log, frame):
    string = Reading(NovatelReader, log).string
    assert (string.bits, string.slot, string.channel, string.frame) == (STRING_BITS, 17, -4, frame)
    assert (string.clock, string.utc) == (WEEK_START + 500_000, WEEK_START + 499_982)


def test_the_strings_of_a_log_share_its_fields_and_place():
    found = Reading(NovatelReader, raw_frame(2) + raw_frame(2, slot=38)).strings
    assert [(string.place, string.slot) for string in found] == [(0, 17), (0, 17), (84, 1), (84, 1)]


@pytest.mark.parametrize(("given", "frame"), [(5, 5), (6, 0), (257, 0)])
def test_a_frame_number_above_5_is_unknown(given, frame):
    assert Reading(NovatelReader, raw_frame(frame=given)).string.frame == frame


def test_week_0_is_a_clock_but_no_utc():
    string = Reading(NovatelReader, raw_frame(week=0)).string
    assert (string.clock, string.utc) == (315_964_800 + 500_000, NO_TIME)
    assert Reading(NovatelReader, raw_frame(week=1)).string.utc != NO_TIME


def test_each_almanac_has_the_place_of_its_log():
    log = packet(718, struct.pack("<I", 2) + 2 * laid_out(76, GLOALMANAC))
    assert Reading(NovatelReader, 2 * log).record_places == [0, 0, 188, 188]


def test_logs_of_one_size_are_told_apart_by_their_id():
    almanac = packet(718, struct.pack("<I", 1) + laid_out(76, GLOALMANAC))
    reading = Reading(NovatelReader, packet(792, laid_out(20, GLORAWEPHEM) + 5 * STRING) + almanac)
    assert (len(reading.strings), reading.record_places) == (5, [112])


def test_unicores_gloeph_has_a_header_of_24_bytes():
    covered = unicore_head(107, 144) + bytes(14) + laid_out(144, GLOEPHEMERIS)
    assert_has(record(covered + struct.pack("<I", wrap.novatel_crc(covered)), "novatel"), EPHEMERIS)


def test_the_size_of_a_packet_with_each_form_of_header():
    short = b"\xaa\x44\x13\xff" + bytes(6)
    unknown = b"\xaa\x44\x14\x1c" + b"\x01" * 6
    sizes, _ = measured(long_head(42, 72, header_size=32), short, unicore_head(42, 72), unknown)
    assert sizes == [32 + 72 + 4, 12 + 255 + 4, 24 + 72 + 4, 0]


def test_a_packet_has_at_most_16_kib():
    sizes, _ = measured(long_head(43, 16_352), long_head(43, 16_353), long_head(43, 65_535))
    assert sizes == [16_384, 0, 0]


@pytest.mark.parametrize(
    ("log_id", "body_sizes"),
    [
        (722, range(13, 17)),
        (792, range(32, 201, 12)),
        (721, range(40, 209, 12)),
        (723, [144]),
        (719, range(61, 69)),
        (718, range(80, 4793, 76)),
        (107, []),
    ],
)
def test_a_log_is_wanted_only_with_a_body_that_it_can_have(log_id, body_sizes):
    _, wanted = measured(*(long_head(log_id, size) for size in range(4900)))
    assert np.flatnonzero(wanted).tolist() == list(body_sizes)


def test_a_log_is_wanted_only_with_the_header_that_it_is_known_to_have():
    short = b"\xaa\x44\x13" + long_head(723, 144)[3:]
    heads = long_head(723, 144, header_size=32), short, unicore_head(723, 144), unicore_head(107, 145)
    assert measured(*heads)[1] == [False] * 4


@pytest.mark.parametrize(("log_id", "body_size"), [(722, 14), (792, 68), (721, 208)])
def test_a_usual_log_whose_id_is_damaged_is_counted(log_id, body_size):
    damaged = bytearray(packet(log_id, bytes(body_size)))
    damaged[5] ^= 0x40
    assert Reading(NovatelReader, bytes(damaged)).losses == [(0, "frame with a bad checksum")]


def test_the_names_of_logs():
    log = b"".join(packet(log_id, bytes(4)) for log_id in (42, 43, 140, 41))
    assert NovatelReader.contents(log) == ["BESTPOS", "RANGE", "RANGECMP", "log 41"]
