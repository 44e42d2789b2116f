"""The list of formats, and what holds for every container in it.

Each container, written by `wrap` from its description, gives what the text dump of the same strings gives.
"""

from dataclasses import replace
from functools import cache, partial

import pytest

import glonav
from glonav.formats.catalogue import CONTAINERS, container_named, guests_in, open_reader
from glonav.framing.counts import Counts
from tests.support import wrap
from tests.support.logs import logs, written
from tests.support.messages import Reading
from tests.support.samples import STATION, dump, essence, orbits, strings, utc

FDMA = {
    "ubx": wrap.ubx,
    "ubx TRK-SFRBX": wrap.trk_sfrbx,
    "ubx TRK-SFRBX of ten words": partial(wrap.trk_sfrbx, padding=24),
    "sbf": wrap.sbf,
    "novatel FRAME": partial(wrap.novatel_binary, kind="FRAME"),
    "novatel STRING": partial(wrap.novatel_binary, kind="STRING"),
    "novatel-ascii FRAME": partial(wrap.novatel_ascii, kind="FRAME"),
    "novatel-ascii STRING": partial(wrap.novatel_ascii, kind="STRING"),
    "android by channel": wrap.android,
    "android with Raw lines": partial(wrap.android, raw=True),
    "pocketsdr 1": partial(wrap.pocketsdr, generation=1),
    "pocketsdr 3": partial(wrap.pocketsdr, generation=3),
    "greis": wrap.greis,
    "greis without a count": partial(wrap.greis, count_byte=False),
    "greis without check bits": partial(wrap.greis, check_bits=False),
}
CDMA = {"greis": wrap.greis} | {f"pocketsdr {n}": partial(wrap.pocketsdr, generation=n) for n in (1, 2, 3)}


@cache
def essence_of_dump(message, duration):
    return essence(glonav.read(dump(strings(message, duration))).records)


def guest_names(sample, is_text, known=()):
    return [reader.name for reader in guests_in(sample, is_text, known)]


@pytest.mark.parametrize("name", CONTAINERS)
def test_a_name_leads_to_the_reader_of_that_name(name):
    assert container_named(name).name == name


def test_an_unknown_name_is_refused_with_the_known_ones():
    with pytest.raises(glonav.GlonavError, match="'ublox' is not a container: expected one of npy, ubx, sbf, "):
        container_named("ublox")


def test_guests_are_either_binary_or_text():
    sample = wrap.ubx(strings()) + wrap.sbf(strings()) + wrap.novatel_ascii(strings(), "FRAME")
    assert guest_names(sample, is_text=False) == ["ubx", "sbf"]
    assert guest_names(sample, is_text=True) == ["novatel-ascii"]


def test_a_known_reader_is_no_guest():
    sample = wrap.ubx(strings()) + wrap.sbf(strings())
    assert guest_names(sample, is_text=False, known=(container_named("ubx"),)) == ["sbf"]


@pytest.mark.parametrize("is_text", [False, True])
def test_a_mark_alone_makes_no_guest(is_text):
    assert guest_names(b"\xb5\x62 $@ GLO", is_text) == []


def test_an_opened_reader_reads_its_guests_and_counts_from_its_start():
    reader = open_reader(container_named("ubx"), Counts(), start=1000)
    (batch,) = reader.feed(wrap.ubx(strings()[:1]) + wrap.sbf(strings()[1:2])) + reader.close()
    assert batch.place.tolist() == [1000, 1032]


@pytest.mark.parametrize("name", FDMA)
def test_fdma_strings_give_the_records_of_their_dump(name):
    sent = strings(duration=150)
    log = FDMA[name](sent)
    nav = glonav.read(log)
    assert essence(nav.records) == essence_of_dump("FDMA", 150)
    assert nav.records == glonav.read(log, container=name.split()[0]).records
    assert (nav.summary.strings, nav.summary.rejected, nav.ephemerides[0].copies) == ({"ok": 75}, {}, 5)
    assert {string.channel for string in glonav.read_strings(log)} == {-4}


@pytest.mark.parametrize("message", ["L1OC", "L3OC"])
@pytest.mark.parametrize("name", CDMA)
def test_cdma_strings_give_the_records_of_their_dump(name, message):
    sent = strings(message, duration=60)
    nav = glonav.read(CDMA[name](sent))
    assert essence(nav.records) == essence_of_dump(message, 60)
    assert (nav.summary.strings, nav.summary.rejected) == ({"ok": len(sent)}, {})


@pytest.mark.parametrize("writer", [wrap.novatel_binary, wrap.novatel_ascii])
def test_novatel_ephemeris_logs_are_dated_by_the_receiver(writer):
    assert orbits(glonav.read(writer(strings(), "EPHEM"))) == orbits(glonav.read(dump(strings())))


@pytest.mark.parametrize("name", ["ubx", "sbf", "novatel STRING"])
@pytest.mark.parametrize("padding", [0, 1])
def test_a_packet_is_found_after_a_byte_that_equals_its_first(name, padding):
    log = FDMA[name](strings())
    assert glonav.read(b" " * padding + log[:1] + log).summary.strings == {"ok": 15}


@pytest.mark.parametrize(("name", "length_at"), [("ubx", 4), ("sbf", 6), ("novatel STRING", 8)])
@pytest.mark.parametrize("length", [b"\x00\x01", b"\xfc\xff"])
def test_a_false_length_swallows_nothing(name, length_at, length):
    packets = [FDMA[name]([string]) for string in strings()]
    packets[5] = packets[5][:length_at] + length + packets[5][length_at + 2 :]
    nav = glonav.read(b"".join(packets))
    assert nav.summary.strings == {"ok": 14}
    assert nav.summary.losses[0].startswith(f"<bytes>: byte {5 * len(packets[0])}: ")


@pytest.mark.parametrize("name", ["ubx", "ubx TRK-SFRBX", "sbf", "novatel STRING", "greis"])
def test_no_damaged_byte_loses_a_string_in_silence(name):
    before, packet, after = (FDMA[name]([string]) for string in strings()[4:7])
    container = partial(open_reader, container_named(name.split()[0]))
    sound = [string.bits for string in Reading(container, before + after).strings]
    # The line end after a GREIS message is no part of it.
    size = len(packet) - 1 if name == "greis" else len(packet)
    for at in range(size):
        for mask in 0x01, 0x40:
            damaged = bytearray(packet)
            damaged[at] ^= mask
            reading = Reading(container, before + damaged + after)
            assert [string.bits for string in reading.strings] == sound, (at, mask)
            assert reading.losses, (at, mask)


def test_the_receivers_time_dates_strings_1_to_4():
    time_gps = wrap.ubx_frame(b"\x01\x20", (129618000).to_bytes(8, "little") + b"\xf7\x08\x12\x07" + bytes(4))
    four = strings()[:4]
    for log in (
        time_gps + wrap.ubx(four),
        wrap.nav_sol(four[0].time) + wrap.trk_sfrbx(four),
        wrap.skytraq_time(four[0].time) + wrap.skytraq(four),
        wrap.sbf(four),
        wrap.android(four, raw=True),
    ):
        assert glonav.read(log).ephemerides[0].epoch == utc("2024-01-01T12:15")


def test_a_container_that_names_another_satellite_than_the_strings_is_not_trusted():
    nav = glonav.read(wrap.ubx([replace(string, sat="R09") for string in strings()[:5]]))
    assert {record.suspect for record in nav.records} == {"misfiled: the input labels it R09, but the strings say R02"}


@pytest.mark.parametrize(
    ("log", "complaint"),
    [
        (
            wrap.ubx_frame(b"\x01\x07", bytes(92)) * 3,
            "holds NAV-PVT but no GLONASS strings or records: switch on RXM-SFRBX",
        ),
        (b"#BESTPOSA,COM1,0,70.0,FINESTEERING,1,1.0,0,0,1;SOL*00000000\r\n", "BESTPOS .* GLORAWFRAME"),
        (b"Raw,1,2,3,4\nFix,gps,1,2,3\n", "Raw lines, Fix lines .* Navigation Messages"),
        (b"$GPGGA,1,2*47\r\n", "only NMEA"),
        (wrap.skytraq_packet(b"\xdd" + bytes(9)) * 2, "holds message DD but .* message E1"),
        (wrap.hemisphere_packet(1, bytes(52)) * 2, "holds Bin1 but .*: switch on Bin65"),
    ],
    ids=["ubx", "novatel", "android", "nmea", "skytraq", "hemisphere"],
)
def test_a_log_without_strings_is_refused_with_what_to_switch_on(log, complaint):
    with pytest.raises(glonav.InputError, match=complaint):
        glonav.read(log)


def test_every_protocol_in_a_log_is_read():
    rtcm = written(glonav.read(wrap.ubx(strings(sats=3))), "out.rtcm3")
    nav = glonav.read(wrap.ubx(strings()[:7]) + rtcm + wrap.ubx(strings()[7:]))
    assert [(e.sat, e.origin, e.epoch) for e in nav.ephemerides] == [
        (sat, origin, utc("2024-01-01T12:15")) for sat, origin in (("R02", "strings"), ("R03", "rtcm"))
    ]
    assert not nav.summary.rejected


@pytest.mark.parametrize("header", [b"", b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n"])
def test_the_sizes_of_http_chunks_are_removed(header):
    plain = written(glonav.read(STATION), "out.rtcm3")
    assert glonav.read(header + wrap.chunked(plain, 77)).records == glonav.read(plain).records


@pytest.mark.parametrize("name", ["ubx", "sbf", "novatel", "rtcm", "greis", "skytraq", "hemisphere"])
@pytest.mark.parametrize("spell", [wrap.xxd, lambda log: log.hex().encode(), lambda log: log.hex(" ").upper().encode()])
def test_any_binary_log_may_come_as_hex_text(name, spell):
    assert glonav.read(spell(logs()[name])).records == glonav.read(logs()[name]).records
