import pytest

import glonav
from glonav.formats.skytraq import SkytraqReader
from glonav.framing.batch import NO_TIME
from tests.support import wrap
from tests.support.messages import Reading
from tests.support.samples import dump, essence, strings

# The README's string 4 of R05, without its number and its check bits.
STRING_4 = bytes([0xE1, 69, 4]) + bytes.fromhex("19F510000000400095")


def test_a_string_gets_its_number_and_check_bits_back_and_is_marked_unchecked():
    (string,) = glonav.read_strings(wrap.skytraq_packet(STRING_4))
    assert (string.hex, string.sat, string.status, string.channel) == (
        "0419F51000000040009547",
        "R05",
        "unchecked",
        None,
    )


def test_a_log_gives_the_records_of_its_dump_and_the_almanac_gives_the_channel():
    sent = strings(duration=150)
    nav = glonav.read(wrap.skytraq(sent))
    assert essence(nav.records) == essence(glonav.read(dump(sent)).records)
    assert (nav.summary.strings, nav.summary.rejected, nav.ephemerides[0].channel) == ({"unchecked": 75}, {}, -4)


@pytest.mark.parametrize("number", [0, 16, 20, 36, 255])
def test_an_impossible_string_number_is_a_loss_and_no_other_string(number):
    log = wrap.skytraq_packet(STRING_4[:2] + bytes([number]) + STRING_4[3:]) + wrap.skytraq_packet(STRING_4)
    summary = glonav.read(log, container="skytraq", t_b="15:15").summary
    assert summary.rejected == {"string 0 or a wrong idle bit": 1}


def test_no_damaged_byte_loses_a_string_in_silence():
    before, packet, after = (wrap.skytraq([string]) for string in strings()[4:7])
    for at in range(len(packet)):
        damaged = bytearray(packet)
        damaged[at] ^= 0x40
        reading = Reading(SkytraqReader, before + damaged + after)
        assert (len(reading.strings), bool(reading.losses)) == (2, True), at


def test_only_a_sound_message_gives_the_time():
    message = wrap.skytraq_time(strings()[0].time)
    assert Reading(SkytraqReader, b"\n" + message).counts.hours == {473_364: 1}
    assert Reading(SkytraqReader, message[:-3] + b"?\r\n").counts.hours == {}


@pytest.mark.parametrize("size", [7, 1000])
def test_a_string_gets_the_last_sound_time_before_it(size):
    first, second, third = strings()[:3]
    damaged = wrap.skytraq_time(third.time)[:-3] + b"?\r\n"
    log = (
        wrap.skytraq([first])
        + wrap.skytraq_time(second.time)
        + wrap.skytraq([second])
        + damaged
        + wrap.skytraq([third])
    )
    reading = Reading(SkytraqReader, *(log[at : at + size] for at in range(0, len(log), size)))
    assert [string.utc for string in reading.strings] == [NO_TIME, second.time.timestamp(), second.time.timestamp()]


@pytest.mark.parametrize("gap", [30, 1800])
def test_strings_from_before_and_after_a_gap_are_not_joined(gap):
    sent = strings(duration=gap + 30, start="2024-01-01T12:29:30")
    log = b"".join(wrap.skytraq_time(string.time) + wrap.skytraq([string]) for string in sent[:3] + sent[-12:])
    assert not glonav.read(log, use="all").ephemerides


def test_a_time_that_comes_only_now_and_then_cuts_no_frame():
    first, second = strings(duration=60)[:17], strings(duration=60)[17:]
    log = (
        wrap.skytraq_time(first[0].time)
        + wrap.skytraq(first)
        + wrap.skytraq_time(second[0].time)
        + wrap.skytraq(second)
    )
    assert glonav.read(log).ephemerides[0].copies == 2
