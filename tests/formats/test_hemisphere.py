import pytest

import glonav
from glonav.formats.hemisphere import HemisphereReader
from tests.support import wrap
from tests.support.messages import Reading
from tests.support.samples import dump, flipped, orbits, strings

FIVE = strings()[:5]


@pytest.mark.parametrize(("bits_kept", "status"), [(85, "ok"), (77, "unchecked")])
def test_a_block_gives_strings_1_to_5_with_or_without_their_check_bits(bits_kept, status):
    found = glonav.read_strings(wrap.hemisphere(FIVE, bits_kept))
    assert [(s.hex, s.sat, s.channel, s.status) for s in found] == [(s.hex, "R02", -4, status) for s in FIVE]


def test_each_block_is_a_frame_of_its_own():
    sent = strings(duration=60, start="2024-01-01T12:29:30")
    assert orbits(glonav.read(wrap.hemisphere(sent))) == orbits(glonav.read(dump(sent)))


def test_a_string_that_fails_its_check_is_bad():
    nav = glonav.read(wrap.hemisphere([*FIVE[:4], flipped(FIVE[4], 20)]), near="2024-01-01")
    assert nav.summary.strings == {"ok": 4, "bad": 1}


def test_a_sentence_of_beidou_is_no_packet():
    nav = glonav.read(b"$BDGSV,1,1,00*68\r\n" + wrap.hemisphere(FIVE))
    assert (nav.summary.strings, nav.summary.rejected) == ({"ok": 5}, {})


def test_no_damaged_byte_loses_a_block_in_silence():
    packet = wrap.hemisphere(FIVE)
    block_number = 4, 5  # the checksum does not cover it, so another number is simply another block
    for at in set(range(len(packet))).difference(block_number):
        damaged = bytearray(packet)
        damaged[at] ^= 0x40
        reading = Reading(HemisphereReader, packet + damaged + packet)
        assert (len(reading.strings), bool(reading.losses)) == (10, True), at


@pytest.mark.parametrize(("tag", "channel"), [(0, None), (1, -7), (14, 6)])
def test_the_channel_is_8_less_than_its_tag_and_unknown_for_zero(tag, channel):
    payload = wrap.hemisphere(FIVE)[8:-4]
    log = wrap.hemisphere_packet(65, payload[:1] + bytes([tag]) + payload[2:])
    assert {string.channel for string in glonav.read_strings(log)} == {channel}
