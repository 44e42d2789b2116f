import struct

import numpy as np
import pytest

from glonav.formats.sbf.reader import SbfReader
from glonav.framing.batch import L1, L2, NO_TIME
from glonav.framing.counts import Counts
from tests.support import wrap
from tests.support.messages import GPS_WEEK, STRING_BITS, WEEK_START, Reading, laid_out

GLO_RAW_CA = {
    "ms": (8, "I", 100_000),
    "week": (12, "H", GPS_WEEK),
    "SVID": (14, "B", 54),
    "signal": (17, "B", 8),
    "channel": (18, "B", 4),
    "string": (20, "12s", wrap.words(STRING_BITS)),
}


def raw_ca(**changed):
    return wrap.sbf_block(4026, laid_out(32, GLO_RAW_CA, **changed)[8:])


def measured(number, length):
    head = np.frombuffer(struct.pack("<2sHHH", b"$@", 0, number, length), np.uint8)
    sizes, wanted = SbfReader(Counts()).measure(head[np.newaxis])
    return sizes.item(), wanted.item()


def test_every_field_of_glorawca():
    string = Reading(SbfReader, raw_ca()).string
    assert (string.bits, string.slot, string.channel) == (STRING_BITS, 17, -4)


def test_a_string_starts_2_s_before_its_time_stamp():
    string = Reading(SbfReader, raw_ca()).string
    assert (string.clock, string.utc) == (WEEK_START + 98, WEEK_START + 98 - 18)


def test_a_string_without_a_time_stamp_has_no_time():
    string = Reading(SbfReader, raw_ca(week=65_535)).string
    assert (string.clock, string.utc) == (NO_TIME, NO_TIME)


@pytest.mark.parametrize(("source", "band"), [(8, L1), (9, L1), (10, L2), (11, L2), (0b11100000 | 8, L1)])
def test_the_low_five_bits_of_the_source_name_the_signal(source, band):
    assert Reading(SbfReader, raw_ca(signal=source)).string.signal == band


@pytest.mark.parametrize(("length", "size"), [(4, 0), (8, 8), (10, 0), (16_384, 16_384), (16_388, 0)])
def test_a_block_has_a_multiple_of_4_bytes_from_8_to_16_kib(length, size):
    assert measured(4027, length) == (size, False)


@pytest.mark.parametrize(("number", "least"), [(4026, 32), (4004, 96), (4005, 60), (4036, 40)])
def test_a_block_may_have_grown_by_32_bytes(number, least):
    wanted = [measured(number, length)[1] for length in (least - 4, least, least + 32, least + 36)]
    assert wanted == [False, True, True, False]


@pytest.mark.parametrize("at", [2, 3, 8, 31])
def test_the_crc_covers_the_block_to_its_end(at):
    block = bytearray(raw_ca())
    block[at] ^= 1
    assert Reading(SbfReader, bytes(block)).losses == [(0, "frame with a bad checksum")]


def test_only_blocks_longer_than_a_string_may_wait():
    reader = SbfReader(Counts())
    assert (reader.can_wait(32), reader.can_wait(36)) == (False, True)


def test_the_names_of_blocks():
    log = b"".join(wrap.sbf_block(number, bytes(8)) for number in (4027 | 1 << 13, 4007, 5891, 5914))
    assert SbfReader.contents(log) == ["MeasEpoch", "PVTGeodetic", "GPSNav", "block 5914"]
