"""NTRIP against a mock caster on loopback, and against connections that only give a set reply."""

import ssl
from contextlib import closing
from itertools import islice
from unittest.mock import MagicMock
from urllib.parse import quote

import pytest

import glonav
from glonav.live.connections import Link, connections
from glonav.live.ntrip import from_caster
from glonav.live.ntrip_address import parse_address
from glonav.live.sources import BrokenOffError, NotNowError
from tests.support import needs, wrap
from tests.support.caster import PASSWORD, USER, caster
from tests.support.following import Clock
from tests.support.logs import written
from tests.support.samples import STATION, orbits

# Two messages 1020, of 51 bytes each.
RTCM = written(glonav.read(STATION), "out.rtcm3")[:102]
NEAR = "--near", "2024-01-01"
OK = b"HTTP/1.1 200 OK\r\n\r\n"


@pytest.fixture(autouse=True)
def no_login_of_this_machine(monkeypatch, tmp_path):
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    for name in "USER", "PASSWORD":
        monkeypatch.delenv(f"GLONAV_NTRIP_{name}", raising=False)


def address(port, login=f"{USER}:{PASSWORD}@", mount="EPH", scheme="ntrip"):
    return f"{scheme}://{login}127.0.0.1:{port}/{mount}"


@pytest.fixture
def replying(monkeypatch):
    """Takes a reply for each connection that will be made, and gives those connections. A reply comes in pieces."""

    def prepare(*replies, size=5):
        mocks = []
        for reply in replies:
            pieces = [reply[at : at + size] for at in range(0, len(reply), size)]
            mocks.append(MagicMock(**{"recv.side_effect": [*pieces, b"", b""]}))
        monkeypatch.setattr("socket.create_connection", MagicMock(side_effect=mocks))
        return mocks

    return prepare


def stream_at(mock_address="ntrip://mock/EPH"):
    chunks = []
    with pytest.raises(BrokenOffError, match="the caster closed the connection"):
        chunks.extend(from_caster(mock_address, print))
    return b"".join(chunks)


def request_of(connection):
    [request] = connection.sendall.call_args.args
    return request.decode().replace(glonav.__version__, "V").split("\r\n")


@pytest.mark.parametrize(
    ("text", "host", "port", "mount", "tls"),
    [
        ("ntrip://mock/EPH", "mock", 2101, "EPH", False),
        ("NTRIPS://mock/EPH/", "mock", 443, "EPH", True),
        ("ntrip://mock:443/EPH", "mock", 443, "EPH", True),
        ("ntrips://mock:65535/A%20B", "mock", 65535, "A B", True),
        ("ntrip://[::1]:80/EPH", "::1", 80, "EPH", False),
    ],
)
def test_an_address_gives_the_host_port_and_mount_point(text, host, port, mount, tls):
    assert parse_address(text) == (host, port, mount, tls, None, "")


@pytest.mark.parametrize("text", ["ntrip://mock:65536/EPH", "ntrip://mock", "ntrip:///EPH", "ntrip://mock/A/B"])
def test_any_other_address_is_refused(text):
    with pytest.raises(glonav.GlonavError, match="a caster's address is"):
        parse_address(text)


@pytest.mark.parametrize(
    ("in_address", "in_environment", "login"),
    [
        ("ann:a/@:%41@", {"USER": "eve", "PASSWORD": "e"}, "ann:a/@:A"),
        ("ann@", {"USER": "eve", "PASSWORD": "e"}, "ann:e"),
        ("", {"USER": "eve", "PASSWORD": "e"}, "eve:e"),
        ("", {"PASSWORD": "e"}, ":e"),
        ("", {}, "ned:n"),
        ("ned@", {}, "ned:n"),
        ("ann@", {}, "ann:"),
    ],
)
def test_the_login_comes_from_the_address_then_the_environment_then_netrc(
    monkeypatch, tmp_path, in_address, in_environment, login
):
    (tmp_path / "netrc").write_text("machine mock login ned password n\n")
    for name, value in in_environment.items():
        monkeypatch.setenv(f"GLONAV_NTRIP_{name}", value)
    assert parse_address(f"ntrip://{in_address}mock/EPH").login == login


def test_the_login_of_another_host_is_not_used(tmp_path):
    (tmp_path / "netrc").write_text("machine other login ned password n\n")
    assert parse_address("ntrip://mock/EPH").login is None


def test_the_default_login_of_netrc_is_never_sent(tmp_path):
    (tmp_path / "netrc").write_text("machine other login ned password n\ndefault login dora password d\n")
    assert parse_address("ntrip://mock/EPH").login is parse_address("ntrip://default/EPH").login is None


@pytest.mark.parametrize(
    ("netrc", "why"),
    [
        (b"machine mock login ned s3cret\n", r"is damaged at or before line \d"),
        (b"\xff\x00", "(cannot be read as text|is damaged at or before line 1)"),  # it depends on the locale
        (None, "cannot be read: Is a directory"),
    ],
)
def test_a_netrc_that_cannot_be_read_matters_only_if_a_login_is_wanted_and_is_not_quoted(
    replying, tmp_path, netrc, why
):
    if netrc is None:
        (tmp_path / "netrc").mkdir()
    else:
        (tmp_path / "netrc").write_bytes(netrc)
    replying(OK + RTCM, b"HTTP/1.1 401 Unauthorized\r\n\r\n")
    assert stream_at() == RTCM
    complaint = f"^the caster wants a login; .*netrc {why}$"
    with pytest.raises(glonav.GlonavError, match=complaint):
        stream_at()


def test_a_netrc_in_the_home_folder_that_others_can_read_is_not_used(monkeypatch, tmp_path):
    monkeypatch.delenv("NETRC")
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / ".netrc").write_text("machine mock login ned password n\n")
    (tmp_path / ".netrc").chmod(0o644)
    found = parse_address("ntrip://mock/EPH")
    assert (found.login, found.netrc_problem) == (None, "~/.netrc is not used, since it is not private to its user")


def test_a_request_of_version_2_names_the_host_and_one_of_version_1_does_not(replying):
    second, first = replying(b"", b"ICY 200 OK\r\n")
    stream_at("ntrip://Aladdin:open sesame@[::1]/A%20B")
    agent = "User-Agent: NTRIP glonav/V"
    login = "Authorization: Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ=="  # the example of RFC 7617
    version_2 = "Host: [::1]:2101", "Ntrip-Version: Ntrip/2.0", "Connection: close"
    assert request_of(second) == ["GET /A%20B HTTP/1.1", agent, *version_2, login, "", ""]
    assert request_of(first) == ["GET /A%20B HTTP/1.0", agent, login, "", ""]
    assert first.close.called and second.close.called


def test_no_login_is_sent_if_none_is_known(replying):
    [connection] = replying(OK)
    stream_at()
    assert request_of(connection)[2:] == ["Host: mock:2101", "Ntrip-Version: Ntrip/2.0", "Connection: close", "", ""]


@pytest.mark.parametrize("reply", [b"HTTP/1.0 400 x\r\n\r\n", b"HTTP/1.0 501\n\n", b"HTTP/1.1 505\r\n\r\n", b"what?\n"])
def test_a_caster_that_does_not_understand_version_2_is_asked_in_version_1(replying, reply):
    replying(reply, b"ICY 200 OK\r\n" + RTCM)
    assert stream_at() == RTCM


@pytest.mark.parametrize(
    ("reply", "size"),
    [
        (b"HTTP/1.1 200 OK\r\nServer: mock\r\n\r\n" + RTCM, 5),
        (b"HTTP/1.1 200 OK\nTransfer-Encoding: Chunked\n\n" + wrap.chunked(RTCM, 70), 5),
        (b"ICY 200 OK\r\n" + RTCM, 1000),
        (b"ICY 200 OK\r\n\r\n" + RTCM, 1000),
        (b"HTTP/1.1 200 OK\r\n" + RTCM, 1),
        (b"HTTP/1.1 200 OK\r\nServer: mock\r\n" + RTCM, 1000),
        (b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n00000066\r\n" + RTCM + b"\r\n00000000\r\n\r\n", 3),
    ],
    ids=[
        "plain",
        "chunked",
        "version 1",
        "version 1 with an empty line",
        "bare status line",
        "no empty line",
        "padded sizes",
    ],
)
def test_the_stream_is_what_follows_the_head(replying, reply, size):
    replying(reply, size=size)
    assert stream_at() == RTCM


def test_a_head_is_waited_for_for_16_kib(replying):
    replying(b"HTTP/1.1 200 OK\r\nServer:".ljust(16384) + b"rest", size=1024)
    assert stream_at() == b"rest"


@pytest.mark.parametrize(
    ("reply", "complaint"),
    [
        (b"HTTP/1.1 403 Forbidden\r\n\r\n", "the caster wants a login"),
        (b"ERROR - Bad Mountpoint\r\n", "the caster has no mount point 'EPH'"),
        (b"HTTP/1.1 200 OK\r\nContent-Type: gnss/sourcetable\r\n\r\n", "the caster has no mount point"),
        (b"HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n", r"no NTRIP stream \(status 200\)$"),
        (b"HTTP/1.1 503 busy, s3cret\r\n\r\n", r"cannot give the stream now \(status 503\)$"),
        (
            b"HTTP/1.1 302 Found\r\nlocation: http://a:s3cret@Other:80/EPH?s3cret\r\n\r\n",
            "redirects to http://Other:80/EPH; ",
        ),
        (b"HTTP/1.1 301 Moved\r\n\r\n", "redirects to another address; glonav does not follow"),
        (b"ERROR - s3cret\r\n", "no NTRIP stream$"),
    ],
)
def test_any_other_reply_is_a_refusal_that_quotes_only_its_status(replying, reply, complaint):
    replying(reply)
    with pytest.raises(glonav.GlonavError, match=complaint):
        next(from_caster("ntrip://mock/EPH", print))


@pytest.mark.parametrize(
    ("status", "may_pass"),
    [(404, True), (429, True), (502, True), (503, True), (302, False), (401, False), (410, False)],
)
def test_only_some_refusals_may_pass(replying, status, may_pass):
    replying(b"HTTP/1.1 %d\r\n\r\n" % status)
    with pytest.raises(glonav.GlonavError) as refusal:
        next(from_caster("ntrip://mock/EPH", print))
    assert isinstance(refusal.value, NotNowError) == may_pass


def silent_after(monkeypatch, reply):
    """Gives the chunks from a caster that sends this and then nothing, and its warnings."""
    clock, said, pieces = Clock(), [], [reply] if reply else []

    def recv(_size):
        if pieces:
            return pieces.pop()
        clock.sleep(0.25)
        raise TimeoutError

    monkeypatch.setattr("glonav.live.ntrip.time", clock)
    monkeypatch.setattr("socket.create_connection", MagicMock(return_value=MagicMock(recv=recv)))
    return from_caster("ntrip://mock/EPH", said.append), said


@pytest.mark.parametrize("reply", [OK, b"ICY 200 OK\r\n", b"HTTP/1.1 200 OK\r\n"])
def test_a_caster_that_grants_the_stream_and_stays_silent_may_wait_for_a_position(monkeypatch, reply):
    chunks, said = silent_after(monkeypatch, reply)
    assert (set(islice(chunks, 12)), said) == ({b""}, [])
    assert (set(islice(chunks, 8)), len(said)) == ({b""}, 1)
    assert (set(islice(chunks, 100)), len(said)) == ({b""}, 1)
    assert "waits for the user's position (GGA)" in said[0]


def test_a_caster_that_has_sent_something_may_pause(monkeypatch):
    chunks, said = silent_after(monkeypatch, OK + RTCM)
    assert (b"".join(islice(chunks, 100)), said) == (RTCM, [])


def test_a_caster_that_closes_before_any_data_may_have_waited_for_a_position_too(replying):
    replying(OK)
    with pytest.raises(BrokenOffError, match=r"closed the connection before any data; .* \(GGA\)"):
        list(from_caster("ntrip://mock/EPH", print))


def test_a_caster_gets_10_seconds_to_answer_and_the_feed_goes_on_meanwhile(monkeypatch):
    chunks, _ = silent_after(monkeypatch, b"")
    assert list(islice(chunks, 40)) == [b""] * 40
    with pytest.raises(TimeoutError, match="the caster has not answered in 10 s"):
        next(chunks)


def test_no_answer_in_either_version_is_a_failure_that_may_be_tried_again(replying):
    replying(b"", b"")
    with pytest.raises(ConnectionError, match="closed the connection without an answer"):
        next(from_caster("ntrip://mock/EPH", print))


def test_a_host_that_cannot_be_spelt_in_dns_is_refused(monkeypatch):
    monkeypatch.setattr("socket.create_connection", MagicMock(side_effect=UnicodeError("label empty or too long")))
    with pytest.raises(glonav.GlonavError, match="this is no host name"):
        next(from_caster("ntrip://a..b/EPH", print))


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
    assert (len(ran.rows), "rejected: nothing" in ran.err, "s3cr" in ran.err) == (2, True, False)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    ("how", "complaint"),
    [
        ({"login": "ann:s3cret@"}, "refused the login"),
        ({"login": ""}, "wants a login"),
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


@pytest.mark.parametrize("version", [1, 2])
def test_a_missing_mount_point_is_an_error_unless_it_is_to_be_tried_again(cli, monkeypatch, version):
    monkeypatch.setattr("glonav.live.connections.time", Clock())
    said = []
    with caster([], version) as port:
        ran = cli("decode", "--follow", address(port, mount="NO"))
        with closing(connections(Link(address(port, mount="NO"), "caster", 9600, True), said.append)) as chunks:
            while len(said) < 2:
                next(chunks)
    assert (ran.status, "no mount point 'NO'" in ran.err) == (2, True)
    assert said[1] == "caster: the caster has no mount point 'NO'; trying again in 2 s"


def test_tls_checks_the_certificate(cli, monkeypatch, tmp_path):
    key, certificate = tmp_path / "key", tmp_path / "certificate"
    subject = "-subj", "/CN=mock", "-addext", "subjectAltName=IP:127.0.0.1"
    quick_key = "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes"
    needs.run_program("openssl", "req", "-x509", *quick_key, "-keyout", key, "-out", certificate, *subject)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    with caster([wrap.chunked(RTCM, 70)], tls=tls) as port:
        assert "certificate verify failed" in cli("decode", "--follow", address(port, scheme="ntrips")).err
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert "2 ephemeris" in cli("decode", "--follow", address(port, scheme="ntrips"), *NEAR).err


def test_a_caster_is_called_again(monkeypatch):
    monkeypatch.setattr("glonav.live.connections.time", Clock())
    said, data = [], b""
    with caster([RTCM[:51], RTCM[51:]], 1) as port:
        chunks = connections(Link(address(port), "caster", 9600, reconnect=True), said.append)
        while len(data) < len(RTCM):
            data += next(chunks)
        chunks.close()
    assert (data, said) == (RTCM, ["caster: the caster closed the connection; trying again in 1 s"])


def test_a_real_chunked_stream_is_fed_to_convbin(cli, captures, tmp_path):
    capture, near = captures / "rtcm3/pygnssutils_ntrip_chunked.bin", "2024-08-24T08:00"
    with caster([capture.read_bytes()]) as port:
        assert cli("convert", "--follow", address(port), "--near", near, "-o", tmp_path / "feed.rtcm3").status == 0
    needs.run_program(
        "convbin", tmp_path / "feed.rtcm3", "-tr", "2024/08/24", "08:00:00", "-n", tmp_path / "theirs.nav"
    )
    theirs = orbits(glonav.read(tmp_path / "theirs.nav"))
    assert (theirs, len(theirs)) == (orbits(glonav.read(capture, near=near)), 8)
