import json

import pytest

import glonav
from glonav.formats.hex_in_text import packets_in, start_of_first_line_with_a_packet
from tests.support import wrap
from tests.support.logs import logs
from tests.support.samples import dump, strings

RTCM = logs()["rtcm"]
PACKETS = [RTCM[at : at + 51] for at in range(0, len(RTCM), 51)]
ABBREVIATED_HEADER = "<RTCM1020 COM1 0 61.0 FINESTEERING 2304 209718.000 00000000 48c9 4807"
SPELLINGS = {
    "JSON": lambda packet: json.dumps({"ns": 1704111300000000000, "id": "0f" * 16, "frame": packet.hex()}),
    "JSON with a # and blanks": lambda packet: json.dumps({"port": "#1", "frame": packet.hex(" ").upper()}),
    "JSON over lines": lambda packet: json.dumps({"port": 1, "frame": "0x" + packet.hex()}, indent=2),
    "abbreviated": lambda packet: f"{ABBREVIATED_HEADER}\r\n<     {packet.hex().upper()}",
    "ASCII": lambda packet: wrap.novatel_line("RTCM1020", [packet.hex()], 2304, "209718.000").decode(),
    "a console's count": lambda packet: f"12:15:01.5 #1 {packet.hex()}",
    "a count alone": lambda packet: f"#17 {packet.hex(' ')}",
    "a count and colons": lambda packet: f"#17 {packet.hex(':')}",
    "colons": lambda packet: f"gps: {packet.hex(':')}",
    "a list": lambda packet: f"rx({', '.join(f'0x{byte:02x}' for byte in packet)})",
    "a logger's lines": lambda packet: f"INFO port opened\nINFO rx={packet.hex()} ok",
}


def text_of(spelling, packets=PACKETS):
    return "".join(SPELLINGS[spelling](packet) + "\n" for packet in packets).encode()


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_the_packets_give_the_records_of_their_log_and_the_other_text_is_no_loss(spelling):
    nav = glonav.read(text_of(spelling))
    assert (nav.records, nav.summary.rejected) == (glonav.read(RTCM).records, {})
    assert nav.summary.files == (("<bytes>", "RTCM 3 as hex text"),)


def test_the_packets_of_any_protocol_are_found():
    for write in wrap.ubx, wrap.sbf, wrap.skytraq, wrap.greis:
        lines = [json.dumps({"raw": write([string]).hex()}) for string in strings()]
        assert len(glonav.read("\n".join(lines).encode()).ephemerides) == 1


def test_a_log_may_be_cut_into_lines_anywhere():
    pieces = [RTCM[at : at + 17] for at in range(0, len(RTCM), 17)]
    assert glonav.read(text_of("abbreviated", pieces)).records == glonav.read(RTCM).records


def test_in_json_even_the_shortest_piece_is_known_by_its_key():
    pieces = [piece for packet in PACKETS for piece in (packet[:50], packet[50:])]
    lines = [json.dumps({"port": "01", "data": piece.hex()}) for piece in pieces]
    assert glonav.read("\n".join(lines).encode()).records == glonav.read(RTCM).records


def test_the_first_packet_may_come_after_many_other_lines():
    assert glonav.read(b'{"fix": "none"}\n' * 3000 + text_of("JSON")).records == glonav.read(RTCM).records


@pytest.mark.parametrize("which", [0, 1])
@pytest.mark.parametrize(("at", "wrong"), [(0, "0"), (30, "0"), (30, "z"), (30, ""), (30, " ")])
def test_a_damaged_packet_is_a_loss(which, at, wrong):
    spelt = [packet.hex() for packet in PACKETS]
    assert spelt[which][at] != wrong
    spelt[which] = spelt[which][:at] + wrong + spelt[which][at + 1 :]
    nav = glonav.read("".join(f'{{"raw": "{digits}"}}\n' for digits in spelt).encode(), near="2024-01-01")
    assert (len(nav.ephemerides), bool(nav.summary.rejected)) == (len(PACKETS) - 1, True)


@pytest.mark.parametrize(
    ("text", "start"), [(b"rx d3002d3fc051", 0), (b"\nok\nrx d3002d3fc051", 4), (b"0d3002d3fc051", None)]
)
def test_where_the_first_line_with_a_packet_starts(text, start):
    assert start_of_first_line_with_a_packet(text) == start


def test_a_line_may_hold_several_packets():
    assert packets_in(json.dumps([packet.hex() for packet in PACKETS])) == RTCM


def test_a_packet_in_a_comment_is_not_read():
    text = b"# " + text_of("JSON", PACKETS[:1]) + text_of("JSON", PACKETS[1:])
    assert len(glonav.read(text).ephemerides) == len(PACKETS) - 1


QUOTE = b"the first packet was " + wrap.ubx(strings()[:1]).hex().encode() + b"\n"


@pytest.mark.parametrize("message", ["FDMA", "L3OC"])
def test_a_dump_of_strings_that_quotes_a_packet_stays_a_dump(message):
    text = dump(strings(message))
    assert glonav.read(QUOTE + text).records == glonav.read(text + QUOTE).records == glonav.read(text).records


def test_a_string_among_the_packets_is_a_loss():
    assert glonav.read(text_of("JSON") + dump(strings()[:1])).summary.rejected == {"line that is no hex": 1}


def test_a_title_with_a_packet_does_not_hide_the_damaged_lines_of_a_hexdump():
    lines = wrap.xxd(wrap.ubx(strings())).splitlines(keepends=True)
    lines[20:22] = b"garbled\n", b"garbled\n"
    assert glonav.read(QUOTE + b"".join(lines)).summary.rejected == {"line that is no hex": 2}
