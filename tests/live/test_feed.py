"""`convert --follow`: what is passed on, and when."""

import time
from dataclasses import replace

import pytest

import glonav
from glonav.formats.written import Written
from glonav.live.feed import RtcmFeed, Screen
from glonav.records.objects import table_of
from tests.support import wrap
from tests.support.following import FIRST_FIVE, script_source
from tests.support.samples import STATION, orbits, strings, with_words

NAV = glonav.read(STATION)
AS_RTCM = "convert", "--follow", "port", "--to", "rtcm3", "-o", "-"


def test_an_ephemeris_is_sent_as_soon_as_it_is_whole_and_then_again(cli, monkeypatch):
    def chunks():
        yield FIRST_FIVE
        time.sleep(0.05)  # at least the interval, and longer does no harm
        yield b""

    flushed = script_source(monkeypatch, chunks())
    cli(*AS_RTCM, "--interval", "0.02s")
    first, then = flushed
    assert (len(first), then) == (51, first * 2)
    assert orbits(glonav.read(first, near="2024-01-01")) == orbits(glonav.read(FIRST_FIVE))


def test_a_suspect_ephemeris_is_not_sent(cli, monkeypatch):
    log = wrap.ubx(with_words(strings(sats=3), 1, x=1e6) + strings())
    flushed = script_source(monkeypatch, [log])
    said = cli(*AS_RTCM).err
    sent = glonav.read(flushed[-1], near="2024-01-01", use="all")
    assert [(record.sat, record.suspect) for record in sent.ephemerides] == [("R02", None)]
    assert "left out: 1 suspect records" in said


def test_one_that_turns_suspect_or_grows_old_is_not_repeated():
    now, (first, second) = [0], NAV.ephemerides[:2]
    screen, feed = Screen("trusted", Written()), RtcmFeed(30, Written(), lambda: now[0])

    def sent(at, *records):
        now[0] = at
        data = b"".join(feed.chunks(*screen.sift([table_of(records)] if records else [])))
        return data and glonav.read(data, near="2024-01-01").satellites

    assert [sent(0, first, second), sent(29), sent(30)] == [("R01", "R02"), b"", ("R01", "R02")]
    with pytest.warns(glonav.GlonavWarning, match="R01 .* has since turned suspect"):
        assert sent(60, replace(first, suspect="outvoted")) == ("R02",)
    assert sent(3700) == b""


@pytest.mark.parametrize("version", ["2.11", "3.05", "4.02"])
def test_rinex_is_written_live(cli, monkeypatch, version):
    """The second satellite comes after the header has gone out, and the first one again with a later t_b."""
    two_frames = strings(duration=60, start="2024-01-01T12:29:30")
    chunks = [wrap.ubx(two_frames[:5]), wrap.ubx(strings(sats=3)[:5]), wrap.ubx(two_frames[15:20])]
    flushed = script_source(monkeypatch, chunks)
    text = cli("convert", "--follow", "port", "--rinex", version, "-o", "-").out
    assert (flushed[0].split()[0].decode(), text.count("END OF HEADER")) == (version, 1)
    assert [len(glonav.read(output).ephemerides) for output in flushed] == [1, 2, 3]
    assert orbits(glonav.read(text.encode())) == orbits(glonav.read(chunks))
