"""`convert --follow` as a whole: its options, its output file, and what it says while it runs."""

import gzip
import time

import pytest

import glonav
from tests.support import wrap
from tests.support.feeding import Feeding, frame, without_n4
from tests.support.following import FIRST_FIVE, Clock, script_source
from tests.support.rinex import GPS, fdma, header
from tests.support.samples import dump, orbits, strings

AS_RTCM = "convert", "--follow", "port", "--to", "rtcm3", "-o", "-"


def test_an_ephemeris_is_flushed_as_soon_as_it_is_whole_and_then_again(cli, monkeypatch):
    def chunks():
        yield FIRST_FIVE
        time.sleep(0.05)  # at least the interval, and longer does no harm
        yield b""

    flushed = script_source(monkeypatch, chunks())
    cli(*AS_RTCM, "--interval", "0.02s")
    first, then = flushed
    assert (len(first), then) == (51, first * 2)
    assert orbits(glonav.read(first, near="2024-01-01")) == orbits(glonav.read(FIRST_FIVE))


def test_a_file_is_not_touched_by_a_stream_that_gives_nothing_to_write(cli, monkeypatch, tmp_path):
    script_source(monkeypatch, [frame(x=1e6)])
    (tmp_path / "out.rtcm3").write_text("earlier")
    ran = cli("convert", "--follow", "port", "-o", tmp_path / "out.rtcm3")
    assert (ran.status, (tmp_path / "out.rtcm3").read_text()) == (2, "earlier")
    assert "nothing to write as RTCM 3; 1 suspect records" in ran.err


@pytest.mark.parametrize(
    ("use", "sats"), [((), "R02 R03"), (("--use", "all"), "R02 R03"), (("--use", "trusted"), "R02")]
)
def test_json_lines_heed_use_only_when_it_is_given(cli, monkeypatch, use, sats):
    script_source(monkeypatch, [frame(2), frame(3, x=1e6)])
    rows = cli("convert", "--follow", "port", "--to", "jsonl", "-o", "-", *use).rows
    assert [row["sat"] for row in rows if row["kind"] == "ephemeris"] == sats.split()


def test_json_lines_of_every_verdict_count_the_other_systems_too(cli, monkeypatch):
    script_source(monkeypatch, [(header() + GPS + fdma() + GPS).encode()])
    assert "left out: 2 records of other systems" in cli("convert", "--follow", "port", "--to", "jsonl", "-o", "-").err


def test_the_other_formats_have_no_place_for_a_suspect_record(cli):
    ran = cli(*AS_RTCM, "--use", "all")
    assert (ran.status, "takes no --use all" in ran.err) == (2, True)


def test_reconnect_waits_for_a_file_that_does_not_exist_yet(cli, monkeypatch, tmp_path):
    class Logger(Clock):
        def sleep(self, seconds):
            (tmp_path / "log").write_bytes(FIRST_FIVE)

    class Impatient(Clock):
        def sleep(self, seconds):
            raise KeyboardInterrupt

    monkeypatch.setattr("glonav.live.connections.time", Logger())
    monkeypatch.setattr("glonav.live.sources.time", Impatient())
    ran = cli("convert", "--follow", tmp_path / "log", "--reconnect", "-o", tmp_path / "out.rtcm3")
    assert "No such file or directory; trying again in 1 s" in ran.err
    assert (ran.status, (tmp_path / "out.rtcm3").stat().st_size) == (0, 51)


def test_a_packed_log_is_refused_with_what_to_do(cli, monkeypatch):
    script_source(monkeypatch, [b"", gzip.compress(FIRST_FIVE)])
    ran = cli(*AS_RTCM)
    assert (ran.status, "does not unpack gzip data: unpack them into a pipe" in ran.err) == (2, True)


def test_a_choice_that_leaves_nothing_is_named_at_the_end(cli, monkeypatch):
    script_source(monkeypatch, [FIRST_FIVE])
    assert "no record that --sat, --start and --stop choose" in cli(*AS_RTCM, "--sat", "R09").err


def test_a_stream_that_never_gave_a_byte_says_so(cli, monkeypatch):
    script_source(monkeypatch, [b""])
    assert cli(*AS_RTCM) == (2, "", "glonav: port: no data came\n")


@pytest.mark.parametrize(
    ("chunk", "options", "why"),
    [
        (
            without_n4(1, 2, 3),
            {},
            "RTCM ephemerides that neither the stream nor this computer's clock can date: --near",
        ),
        (frame()[:128], {}, "can date: string 5 or a type 10 string, the receiver's time or --near is needed"),
        (frame()[:64], {}, "waiting for a new, whole ephemeris: FDMA strings 1 to 4"),
        (dump(strings()[:5]), {}, "ephemerides with an unknown channel, which RTCM cannot hold (R02 2024-01-01T12:15"),
        (frame(x=1e6), {}, "suspect records (R02 2024-01-01T12:15:00Z ephemeris: off the GLONASS orbit"),
        (frame(), {"use": "confirmed"}, "records that nothing confirms"),
        (frame(), {"sats": "R09"}, "what has come is not what options such as --sat choose"),
        (dump(strings("L3OC")), {}, "CDMA records, which RTCM cannot hold"),
    ],
    ids=["no N4", "no string 5", "two strings", "no channel", "suspect", "unconfirmed", "not chosen", "CDMA"],
)
def test_when_input_flows_and_nothing_comes_out_it_says_why_once_after_4_seconds(monkeypatch, chunk, options, why):
    feed = Feeding(monkeypatch, **options)
    assert (feed.give(chunk), feed.wait(3.75), feed.said) == (b"", b"", [])
    feed.wait(0.25)
    (said,) = feed.said
    assert said.startswith("warning: port: no output in 4 s: ")
    assert why in said
    assert (feed.wait(100), len(feed.said)) == (b"", 1)


def test_a_feed_that_gives_output_says_only_what_is_unusual(monkeypatch):
    feed = Feeding(monkeypatch)
    feed.give(wrap.ubx(strings()))
    assert (bool(feed.wait(30)), feed.said) == (True, [])
    feed.give(frame(3, x=1e6))
    feed.wait(4)
    (said,) = feed.said
    assert said.startswith("warning: port: held back: suspect records (R03 ")


def test_a_feed_that_runs_dry_while_input_flows_says_so(monkeypatch):
    feed = Feeding(monkeypatch, today="2024-01-01T12:05")
    feed.give(without_n4(1))
    feed.wait(3600)
    assert (feed.give(without_n4(1)), feed.wait(33), feed.said) == (b"", b"", [])
    feed.wait(1)
    assert feed.said == ["warning: port: no output in 34 s: waiting for a new ephemeris"]


def test_a_silent_stream_is_not_its_concern(monkeypatch):
    feed = Feeding(monkeypatch)
    assert (feed.wait(1000), feed.said) == (b"", [])


@pytest.mark.parametrize(
    ("words", "chunk", "why"),
    [
        (("decode",), without_n4(1, 2), "--near is needed"),
        (("decode", "--kind", "almanac"), frame(), "not what options such as --sat choose"),
        (("strings", "--sat", "R09"), frame(), "not what options such as --sat choose"),
        (("convert", "--to", "jsonl", "-o", "-"), without_n4(1, 2), "--near is needed"),
    ],
    ids=["undated", "another kind", "another satellite", "JSON Lines"],
)
def test_the_other_commands_say_why_too(cli, monkeypatch, words, chunk, why):
    def chunks():
        yield chunk
        clock.sleep(4)
        yield b""

    monkeypatch.setattr("glonav.live.watch.time", clock := Clock())
    script_source(monkeypatch, chunks())
    said = " ".join(cli(*words, "--follow", "port").err.split())
    assert why in said.partition("no output in 4 s: ")[2]
