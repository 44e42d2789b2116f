"""A client of NTRIP 1 and 2. `http.client` refuses the "ICY 200 OK" with which version 1 answers."""

import netrc
import os
import re
import socket
import ssl
from base64 import b64encode
from contextlib import closing
from http import HTTPStatus
from typing import NamedTuple
from urllib.parse import quote, unquote

from glonav.errors import GlonavError
from glonav.files.chunked import Dechunker
from glonav.live.sources import CHUNK, CONNECT_TIMEOUT, BrokenOffError, Chunks, received
from glonav.version import __version__

_ADDRESS = re.compile(
    r"(?P<scheme>ntrips?)://"
    r"(?:(?P<login>.*)@)?"  # greedy, because people leave the / and @ of a password as they are
    r"(?P<host>[\w.-]+|\[[\da-f:.]+\])"
    r"(?::(?P<port>\d{1,5}))?"
    r"/(?P<mount>[^/]+)/?",
    re.IGNORECASE | re.DOTALL,
)
_ADDRESS_FORM = "a caster's address is ntrip://[USER[:PASSWORD]@]HOST[:PORT]/MOUNT, or ntrips:// for TLS"
_LOGIN_SOURCES = "the address, GLONAV_NTRIP_USER and GLONAV_NTRIP_PASSWORD, or netrc"
_PLAIN_PORT = 2101
_TLS_PORT = 443
_HIGHEST_PORT = 65535

_LONGEST_HEAD = 1 << 14
_STATUS_LINE = re.compile(rb"(?:http/1\.\d|icy|sourcetable) (?P<status>\d{3})")
_END_OF_HTTP_HEAD = re.compile(rb"\r?\n\r?\n")
# In version 1 the stream may follow the first line, with no empty line between.
_END_OF_FIRST_LINE = re.compile(rb"\r?\n(\r?\n)?")
# How a caster of version 1 answers a request of version 2. None stands for a reply with no status.
_NOT_UNDERSTOOD = (None, HTTPStatus.BAD_REQUEST, HTTPStatus.NOT_IMPLEMENTED, HTTPStatus.HTTP_VERSION_NOT_SUPPORTED)


class Caster(NamedTuple):
    """Where a stream is. `login` is "user:password", or None if neither is known."""

    host: str
    port: int
    mount: str
    tls: bool
    login: str | None


class _Reply(NamedTuple):
    """A caster's answer: its head in lower case, and the bytes of the stream that came with it."""

    head: bytes
    body: bytes

    @property
    def status(self) -> int | None:
        line = _STATUS_LINE.match(self.head)
        return int(line["status"]) if line else None


def from_caster(address: str) -> Chunks:
    """Gives the stream at an ntrip:// or ntrips:// address. It asks in version 2, and if need be again in version 1."""
    caster = parse_address(address)
    for version in 2, 1:
        with closing(_connect(caster)) as connection:
            connection.sendall(_request(caster, version))
            reply = _read_reply(connection)
            was_understood = reply.status not in _NOT_UNDERSTOOD or reply.head.startswith(b"error")
            if version == 2 and not was_understood:
                continue
            _require_a_stream(caster, reply)
            dechunker = Dechunker(is_chunked=b"chunked" in reply.head)
            yield dechunker.feed(reply.body, ended=False)
            for chunk in received(connection):
                yield dechunker.feed(chunk, ended=False)
            yield dechunker.feed(b"", ended=True)
        raise BrokenOffError("the caster closed the connection")


def parse_address(address: str) -> Caster:
    """Reads an address such as "ntrip://ann:secret@example.org:2101/MOUNT". Port 443 implies TLS."""
    parts = _ADDRESS.fullmatch(address)
    if not parts:
        raise GlonavError(_ADDRESS_FORM)
    asks_for_tls = parts["scheme"].lower() == "ntrips"
    if parts["port"]:
        port = int(parts["port"])
    elif asks_for_tls:
        port = _TLS_PORT
    else:
        port = _PLAIN_PORT
    if port > _HIGHEST_PORT:
        raise GlonavError(_ADDRESS_FORM)
    host = parts["host"].strip("[]")
    login = _login(host, parts["login"] or "")
    return Caster(host, port, unquote(parts["mount"]), asks_for_tls or port == _TLS_PORT, login)


def _login(host: str, in_address: str) -> str | None:
    """Gives "user:password". What the address leaves out comes from the environment, or else from netrc."""
    user, _, password = in_address.partition(":")
    user = unquote(user) or os.environ.get("GLONAV_NTRIP_USER", "")
    password = unquote(password) or os.environ.get("GLONAV_NTRIP_PASSWORD", "")
    if not password:
        stored_user, stored_password = _stored_login(host)
        if user in ("", stored_user):
            user, password = stored_user, stored_password
    if not user and not password:
        return None
    return f"{user}:{password}"


def _stored_login(host: str) -> tuple[str, str]:
    """Gives the user and password that netrc has for a host. Both are empty if it has none."""
    try:
        entry = netrc.netrc(os.environ.get("NETRC")).authenticators(host)
    except FileNotFoundError:
        return "", ""
    except (netrc.NetrcParseError, OSError, UnicodeError):  # the parser's own message may quote a password
        raise GlonavError("the netrc file is damaged, cannot be read, or is open to other users") from None
    if entry is None:
        return "", ""
    user, _account, password = entry
    return user, password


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


def _read_reply(connection: socket.socket) -> _Reply:
    data = b""
    while len(data) < _LONGEST_HEAD:
        chunk = connection.recv(CHUNK)
        if not chunk:
            break
        data += chunk
        end_of_head = _END_OF_HTTP_HEAD if data.startswith(b"HTTP") else _END_OF_FIRST_LINE
        if end := end_of_head.search(data):
            return _Reply(data[: end.start()].lower(), data[end.end() :])
    return _Reply(data.lower(), b"")


def _require_a_stream(caster: Caster, reply: _Reply) -> None:
    """Raises unless the reply grants the stream. Only its status is quoted, as a caster may echo the login."""
    head, status = reply.head, reply.status
    if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN) or head.startswith(b"error - bad password"):
        what = "refused the login" if caster.login else "wants a login"
        raise GlonavError(f"the caster {what}; the user and password come from {_LOGIN_SOURCES}")
    if status == HTTPStatus.NOT_FOUND or b"sourcetable" in head or head.startswith(b"error - bad mount"):
        raise GlonavError(f"the caster has no mount point {caster.mount!r}")
    if not head:
        raise ConnectionError("the caster closed the connection without an answer")
    if status is None:
        raise GlonavError("the answer is no NTRIP stream")
    if status != HTTPStatus.OK or b"text/html" in head:
        raise GlonavError(f"the answer is no NTRIP stream (status {status:03})")
