import numpy as np
import pytest

import glonav
from glonav.formats.ubx.reader import UbxReader
from glonav.framing.batch import L1, L2, NO_CHANNEL, NO_TIME
from glonav.framing.counts import Counts
from tests.support import wrap
from tests.support.messages import GPS_WEEK, STRING_BITS, WEEK_START, Reading, laid_out
from tests.support.samples import flipped, strings

SFRBX = {
    "system": (0, "B", 6),
    "slot": (1, "B", 17),
    "signal": (2, "B", 0),
    "channel": (3, "B", 3),
    "string": (8, "12s", wrap.words(STRING_BITS + "1" * 11)),
    "frame": (20, "H", 2),
    "superframe": (22, "H", 1000),
}
FIRST_HOUR = WEEK_START // 3600


def sfrbx(size=24, **changed):
    return wrap.ubx_frame(b"\x02\x13", laid_out(size, SFRBX, **changed))


def string_of(**changed):
    return Reading(UbxReader, sfrbx(**changed)).string


def rawx(seconds, size=16):
    return wrap.ubx_frame(b"\x02\x15", laid_out(size, {"seconds": (0, "d", seconds), "week": (8, "H", GPS_WEEK)}))


def head(kind, length):
    return np.frombuffer(b"\xb5\x62" + kind + length.to_bytes(2, "little") + b"\x06\x00", np.uint8)[np.newaxis]


def test_every_field_of_sfrbx():
    string = string_of()
    assert (string.bits, string.slot, string.channel, string.signal, string.frame) == (STRING_BITS, 17, -4, L1, 2)


def test_signal_2_is_l2():
    assert string_of(signal=2).signal == L2


def test_255_is_an_unknown_slot_or_channel():
    assert (string_of(slot=255).slot, string_of(channel=255).channel) == (0, NO_CHANNEL)


def test_a_frame_lasts_30_s_and_a_superframe_150_s():
    start = string_of(frame=1, superframe=1).clock
    assert string_of(frame=5, superframe=1).clock == start + 120
    assert string_of(frame=1, superframe=4032).clock == start + 604_800 - 150


@pytest.mark.parametrize("changed", [{"frame": 0}, {"frame": 6}, {"superframe": 0}])
def test_an_impossible_place_in_the_week_is_no_frame_and_no_clock(changed):
    string = string_of(**changed)
    assert (string.frame, string.clock) == (0, NO_TIME)


@pytest.mark.parametrize("packet", [sfrbx(system=0), sfrbx(size=28), wrap.ubx_frame(b"\x02\x14", sfrbx()[6:-2])])
def test_another_system_length_or_message_is_passed_over(packet):
    reading = Reading(UbxReader, packet)
    assert (reading.strings, reading.losses) == ([], [])


@pytest.mark.parametrize("at", [-2, -1])
def test_both_checksum_bytes_are_checked(at):
    packet = bytearray(sfrbx())
    packet[at] ^= 1
    assert Reading(UbxReader, bytes(packet)).losses == [(0, "frame with a bad checksum")]


@pytest.mark.parametrize(("length", "size"), [(0, 8), (16_376, 16_384), (16_377, 0), (65_535, 0)])
def test_a_packet_is_8_bytes_longer_than_its_payload_and_at_most_16_kib(length, size):
    sizes, _ = UbxReader(Counts()).measure(head(b"\x01\x07", length))
    assert sizes.tolist() == [size]


@pytest.mark.parametrize(("length", "is_wanted"), [(20, True), (24, False), (56, True), (57, False)])
def test_mga_glo_is_wanted_if_it_is_short_and_cannot_be_taken_for_a_string(length, is_wanted):
    _, wanted = UbxReader(Counts()).measure(head(b"\x13\x06", length))
    assert wanted.tolist() == [is_wanted]


@pytest.mark.parametrize(("length", "tells"), [(15, False), (16, True), (16_376, True), (16_377, False)])
def test_a_time_message_must_have_a_possible_length(length, tells):
    assert UbxReader(Counts()).tells_time(head(b"\x02\x15", length)).tolist() == [tells]


def test_each_hour_is_noted_at_its_first_place():
    first_chunk, second_chunk = rawx(3598) + rawx(3599), rawx(-1) + rawx(3599) + rawx(3600) + rawx(3601)
    assert Reading(UbxReader, first_chunk, second_chunk).counts.hours == {FIRST_HOUR: 0, FIRST_HOUR + 1: 96}


def test_an_hour_needs_one_sound_packet():
    damaged = rawx(0)[:-1] + b"?"
    assert Reading(UbxReader, damaged + rawx(3600)).counts.hours.keys() == {FIRST_HOUR + 1}
    assert Reading(UbxReader, damaged + rawx(1)).counts.hours.keys() == {FIRST_HOUR}


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        (b"\x02\x13", "RXM-SFRBX of other systems"),
        (b"\x02\x15", "RXM-RAWX"),
        (b"\x01\x07", "NAV-PVT"),
        (b"\x01\x35", "NAV-SAT"),
        (b"\x01\x02", "NAV-0x02"),
        (b"\x02\x59", "RXM-0x59"),
        (b"\x03\x10", "TRK-0x10"),
        (b"\x04\x00", "INF-0x00"),
        (b"\x05\x01", "ACK-0x01"),
        (b"\x06\x01", "CFG-0x01"),
        (b"\x0a\x04", "MON-0x04"),
        (b"\x0d\x01", "TIM-0x01"),
        (b"\x27\x03", "0x27-0x03"),
    ],
)
def test_the_name_of_a_message(kind, name):
    assert UbxReader.contents(wrap.ubx_frame(kind, bytes(4))) == [name]


def test_l1_and_l2_are_copies_of_one_record():
    log = b"".join(wrap.ubx([string]) + wrap.ubx([string], signal=2) for string in strings())
    assert [record.copies for record in glonav.read(log).ephemerides] == [2]
    assert [string.signal for string in glonav.read_strings(log)][:2] == ["L1OF", "L2OF"]


def test_strings_are_found_amid_text_and_other_messages():
    others = b"$GNGGA,1,2*00\r\n" + wrap.ubx_frame(b"\x01\x07", bytes(92)) + b"# remark\n"
    nav = glonav.read(b"".join(others + wrap.ubx([string]) for string in strings()))
    assert (nav.summary.strings, nav.summary.rejected) == ({"ok": 15}, {})


def test_each_kind_of_loss_is_counted_and_placed():
    sent = strings()
    log = bytearray(wrap.ubx([*sent[:7], flipped(sent[7], 40), *sent[8:]]))
    log[5 * 32 + 20] ^= 1
    summary = glonav.read(log[: 10 * 32] + b"\xff\x00\x81" + log[10 * 32 : -3]).summary
    assert summary.strings == {"ok": 12, "bad": 1}
    assert sorted(summary.losses) == [
        "<bytes>: byte 160: frame with a bad checksum",
        "<bytes>: byte 224: failed check bits",
        "<bytes>: byte 320: stretch of stray bytes",
        "<bytes>: byte 451: frame cut short",
    ]


def test_a_trk_sfrbx_of_glonass_whose_size_is_unknown_is_not_called_another_systems():
    with pytest.raises(glonav.InputError, match="holds TRK-SFRBX of other systems or sizes"):
        glonav.read(wrap.trk_sfrbx(strings(), padding=40))
