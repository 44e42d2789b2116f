"""A client of NTRIP 1 and 2. `http.client` refuses the "ICY 200 OK" with which version 1 answers."""

import os
import re
import socket
import ssl
import time
from base64 import b64encode
from collections.abc import Generator
from contextlib import closing
from http import HTTPStatus
from itertools import chain
from typing import NamedTuple
from urllib.parse import quote

from glonav.errors import GlonavError
from glonav.files.chunked import Dechunker
from glonav.files.http_head import announces_chunks, header_value, length_of_head
from glonav.live.ntrip_address import Caster, parse_address
from glonav.live.sources import CONNECT_TIMEOUT, BrokenOffError, Chunks, NotNowError, Say, received
from glonav.version import __version__

_LONGEST_HEAD = 1 << 14
# After so many seconds of silence, a head that lacks its empty line is taken to have ended.
_LONGEST_PAUSE_IN_A_HEAD = 1
# A stream that has been granted gets a warning if it gives nothing for so many seconds.
_LONGEST_FIRST_SILENCE = 3

_STATUS_LINE = re.compile(rb"(?:HTTP/1\.\d|ICY|SOURCETABLE) (?P<status>\d{3})", re.IGNORECASE)
# How a caster of version 1 answers a request of version 2. None stands for a reply with no status.
_NOT_UNDERSTOOD = (None, HTTPStatus.BAD_REQUEST, HTTPStatus.NOT_IMPLEMENTED, HTTPStatus.HTTP_VERSION_NOT_SUPPORTED)
_REDIRECTS = range(300, 400)
# With these, a caster says that it is busy or down for now.
_PASSING_TROUBLE = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.CONFLICT, HTTPStatus.TOO_MANY_REQUESTS, *range(500, 600))
# The parts of an address that may hold a login: what stands before an @, and a query.
_PRIVATE_PARTS = re.compile(r"(?<=//).*@|[?#].*")

_LOGIN_SOURCES = "the address, GLONAV_NTRIP_USER and GLONAV_NTRIP_PASSWORD, or netrc's `machine HOST`"
_MAY_WAIT_FOR_GGA = (
    "a mount point of a network waits for the user's position (GGA), which glonav does not send: "
    "choose one of ephemerides or of a single station"
)


class _Reply(NamedTuple):
    """A caster's answer: its head, and the bytes of the stream that came with it."""

    head: bytes
    body: bytes

    @property
    def status(self) -> int | None:
        line = _STATUS_LINE.match(self.head)
        return int(line["status"]) if line else None

    def starts_with(self, words: bytes) -> bool:
        return self.head.lower().startswith(words)


def from_caster(address: str, warn: Say) -> Chunks:
    """Gives the stream at an ntrip:// or ntrips:// address. It asks in version 2, and if need be again in version 1."""
    caster = parse_address(address)
    for version in 2, 1:
        with closing(_connect(caster)) as connection:
            connection.sendall(_request(caster, version))
            chunks = received(connection)
            reply = yield from _read_reply(chunks)
            was_understood = reply.status not in _NOT_UNDERSTOOD or reply.starts_with(b"error")
            if version == 2 and not was_understood:
                continue
            _require_a_stream(caster, reply)
            yield from _stream(reply, chunks, warn)  # it ends only by raising


def _connect(caster: Caster) -> socket.socket:
    try:
        connection = socket.create_connection((caster.host, caster.port), CONNECT_TIMEOUT)
    except UnicodeError:
        raise GlonavError("this is no host name") from None
    if caster.tls:
        return ssl.create_default_context().wrap_socket(connection, server_hostname=caster.host)
    return connection


def _request(caster: Caster, version: int) -> bytes:
    protocol = "HTTP/1.1" if version == 2 else "HTTP/1.0"
    lines = [f"GET /{quote(caster.mount)} {protocol}", f"User-Agent: NTRIP glonav/{__version__}"]
    if version == 2:
        is_ipv6 = ":" in caster.host
        host = f"[{caster.host}]" if is_ipv6 else caster.host
        lines += [f"Host: {host}:{caster.port}", "Ntrip-Version: Ntrip/2.0", "Connection: close"]
    if caster.login:
        encoded = b64encode(os.fsencode(caster.login)).decode()
        lines.append(f"Authorization: Basic {encoded}")
    return "\r\n".join(lines).encode() + b"\r\n\r\n"


def _read_reply(chunks: Chunks) -> Generator[bytes, None, _Reply]:
    """Returns the reply. While it waits, it gives empty chunks, so that a feed goes on repeating what it has."""
    data = b""
    started = last_heard = time.monotonic()
    for chunk in chunks:
        data += chunk
        length = length_of_head(data)
        if length is not None:
            return _Reply(data[:length], data[length:])
        now = time.monotonic()
        if chunk:
            last_heard = now
        else:
            yield b""
        has_paused = data.endswith(b"\n") and now - last_heard >= _LONGEST_PAUSE_IN_A_HEAD
        if has_paused or len(data) >= _LONGEST_HEAD:
            break
        if now - started >= CONNECT_TIMEOUT:
            raise TimeoutError(f"the caster has not answered in {CONNECT_TIMEOUT} s")
    return _Reply(data, b"")


def _require_a_stream(caster: Caster, reply: _Reply) -> None:
    """Raises unless the reply grants the stream. Its text is not quoted, as a caster may echo the login."""
    status = reply.status
    content_type = header_value(reply.head, "Content-Type").lower()
    if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN) or reply.starts_with(b"error - bad password"):
        what = "refused the login" if caster.login else "wants a login"
        hint = caster.netrc_problem or f"the user and password come from {_LOGIN_SOURCES}"
        raise GlonavError(f"the caster {what}; {hint}")
    if status in _REDIRECTS:
        target = _PRIVATE_PARTS.sub("", header_value(reply.head, "Location")) or "another address"
        raise GlonavError(
            f"the caster redirects to {target}; glonav does not follow, so give that as ntrip://HOST/MOUNT"
        )
    # Some casters drop a mount point while its station is down.
    is_a_source_table = reply.starts_with(b"sourcetable") or "sourcetable" in content_type
    if status == HTTPStatus.NOT_FOUND or is_a_source_table or reply.starts_with(b"error - bad mount"):
        raise NotNowError(f"the caster has no mount point {caster.mount!r}")
    if status in _PASSING_TROUBLE:
        raise NotNowError(f"the caster cannot give the stream now (status {status})")
    if not reply.head:
        raise ConnectionError("the caster closed the connection without an answer")
    if status is None:
        raise GlonavError("the answer is no NTRIP stream")
    if status != HTTPStatus.OK or "text/html" in content_type:
        raise GlonavError(f"the answer is no NTRIP stream (status {status:03})")


def _stream(reply: _Reply, chunks: Chunks, warn: Say) -> Chunks:
    """Gives the stream that a reply has granted, and raises `BrokenOffError` at its end."""
    dechunker = Dechunker(is_chunked=announces_chunks(reply.head))
    granted = time.monotonic()
    has_given = has_warned = False
    for chunk in chain([reply.body], chunks):
        data = dechunker.feed(chunk, ended=False)
        has_given = has_given or bool(data)
        if not has_given and not has_warned and time.monotonic() - granted >= _LONGEST_FIRST_SILENCE:
            has_warned = True
            warn(f"the caster has granted the stream, but sent nothing so far; {_MAY_WAIT_FOR_GGA}")
        yield data
    yield dechunker.feed(b"", ended=True)
    if has_given or has_warned:
        raise BrokenOffError("the caster closed the connection")
    raise BrokenOffError(f"the caster closed the connection before any data; {_MAY_WAIT_FOR_GGA}")
