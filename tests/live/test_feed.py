"""The live feed, and NTRIP against a mock caster."""

import json
import ssl
from dataclasses import replace
from urllib.parse import quote

import pytest

import glonav
from glonav.formats.written import Written
from glonav.live.feed import RtcmFeed, Screen
from glonav.records.objects import table_of
from tests.cli.test_follow import FIRST_FIVE, running
from tests.support import needs, wrap
from tests.support.caster import PASSWORD, USER, caster
from tests.support.logs import written
from tests.support.samples import STATION, orbits, strings, with_words

NAV = glonav.read(STATION)
RTCM = written(NAV, "out.rtcm3")
NEAR = "--near", "2024-01-01"


@pytest.fixture(autouse=True)
def no_login_of_this_machine(monkeypatch, tmp_path):
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    for name in "USER", "PASSWORD":
        monkeypatch.delenv(f"GLONAV_NTRIP_{name}", raising=False)


def address(port, login=f"{USER}:{PASSWORD}@", mount="EPH", scheme="ntrip"):
    return f"{scheme}://{login}127.0.0.1:{port}/{mount}"


def test_an_ephemeris_is_sent_as_soon_as_it_is_whole_and_then_again():
    with running("convert", "--follow", "-", "--to", "rtcm3", "-o", "-", "--interval", "0.5s") as process:
        process.stdin.write(FIRST_FIVE)
        first, again = process.stdout.read(51), process.stdout.read(51)
    assert first == again
    assert orbits(glonav.read(first, near="2024-01-01")) == orbits(glonav.read(FIRST_FIVE))


def test_a_suspect_ephemeris_is_not_sent():
    log = wrap.ubx(with_words(strings(sats=3), 1, x=1e6) + strings())
    with running("convert", "--follow", "-", "--to", "rtcm3", "-o", "-") as process:
        sent, said = process.communicate(log)
    assert [(e.sat, e.suspect) for e in glonav.read(sent, near="2024-01-01", use="all").ephemerides] == [("R02", None)]
    assert b"left out: 1 suspect records" in said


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
def test_rinex_is_written_live(version):
    with running("convert", "--follow", "-", "--rinex", version, "-o", "-") as process:
        process.stdin.write(STATION.read_bytes()[:2000])
        start = process.stdout.readline()
        text = start + process.communicate(STATION.read_bytes()[2000:])[0]
    assert (start.split()[0].decode(), text.count(b"END OF HEADER")) == (version, 1)
    assert orbits(glonav.read(text)) == orbits(NAV)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("source", ["address", "encoded", "environment", "netrc"])
def test_a_caster_of_either_version_with_any_login(cli, monkeypatch, tmp_path, source, version):
    if source == "environment":
        monkeypatch.setenv("GLONAV_NTRIP_USER", USER)
        monkeypatch.setenv("GLONAV_NTRIP_PASSWORD", PASSWORD)
    (tmp_path / "netrc").write_text(f"machine 127.0.0.1 login {USER} password {PASSWORD}\n" * (source == "netrc"))
    login = {"address": f"{USER}:{PASSWORD}@", "encoded": f"{USER}:{quote(PASSWORD, safe='')}@"}.get(source, "")
    with caster([wrap.chunked(RTCM, 70) if version == 2 else RTCM], version) as port:
        ran = cli("decode", "--follow", address(port, login), *NEAR, "--kind", "ephemeris", "--format", "jsonl", "-v")
    assert (len(ran.rows), "rejected: nothing" in ran.err, "s3cr" in ran.err) == (16, True, False)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    ("how", "complaint"),
    [
        ({"login": "ann:s3cret@"}, "refused the login"),
        ({"login": ""}, "wants a login"),
        ({"mount": "NO"}, "no mount point 'NO'"),
        ({"mount": ""}, "a caster's address is"),
        ({"scheme": "ntirp"}, "a stream's address is"),
    ],
)
def test_a_refusal_is_one_clear_line_without_the_password(cli, version, how, complaint):
    with caster([], version) as port:
        ran = cli("decode", "--follow", "--reconnect", address(port, **how))
        unfollowed = cli("orbit", address(port, **how))
    assert (ran.status, complaint in ran.err, ran.err.count("\n")) == (2, True, 1)
    assert ("needs --follow" in unfollowed.err, "s3cr" in ran.err + unfollowed.err) == (True, False)


def test_tls_checks_the_certificate(cli, monkeypatch, tmp_path):
    key, certificate = tmp_path / "key", tmp_path / "certificate"
    subject = "-subj", "/CN=mock", "-addext", "subjectAltName=IP:127.0.0.1"
    needs.run_program(
        "openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", certificate, *subject
    )
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    with caster([wrap.chunked(RTCM, 70)], tls=tls) as port:
        assert "certificate verify failed" in cli("decode", "--follow", address(port, scheme="ntrips")).err
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert "16 ephemeris" in cli("decode", "--follow", address(port, scheme="ntrips"), *NEAR).err


def test_a_caster_is_called_again():
    options = "--follow", "--reconnect", "--kind", "ephemeris", "--format", "jsonl", *NEAR
    with caster([RTCM[:51], RTCM[51:102]], 1) as port, running("decode", address(port), *options) as process:
        assert [json.loads(process.stdout.readline())["sat"] for _ in range(2)] == ["R01", "R02"]


def test_a_real_chunked_stream_is_fed_to_convbin(cli, captures, tmp_path):
    capture, near = captures / "rtcm3/pygnssutils_ntrip_chunked.bin", "2024-08-24T08:00"
    with caster([capture.read_bytes()]) as port:
        assert cli("convert", "--follow", address(port), "--near", near, "-o", tmp_path / "feed.rtcm3").status == 0
    needs.run_program(
        "convbin", tmp_path / "feed.rtcm3", "-tr", "2024/08/24", "08:00:00", "-n", tmp_path / "theirs.nav"
    )
    theirs = orbits(glonav.read(tmp_path / "theirs.nav"))
    assert (theirs, len(theirs)) == (orbits(glonav.read(capture, near=near)), 8)
