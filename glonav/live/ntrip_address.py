"""The address of a caster's stream, and the login that goes with it."""

import netrc
import os
import re
from typing import NamedTuple
from urllib.parse import unquote

from glonav.errors import GlonavError

_ADDRESS = re.compile(
    r"(?P<scheme>ntrips?)://"
    r"(?:(?P<login>.*)@)?"  # greedy, because people leave the / and @ of a password as they are
    r"(?P<host>[\w.-]+|\[[\da-f:.]+\])"
    r"(?::(?P<port>\d{1,5}))?"
    r"/(?P<mount>[^/]+)/?",
    re.IGNORECASE | re.DOTALL,
)
_ADDRESS_FORM = "a caster's address is ntrip://[USER[:PASSWORD]@]HOST[:PORT]/MOUNT, or ntrips:// for TLS"
_PLAIN_PORT = 2101
_TLS_PORT = 443
_HIGHEST_PORT = 65535


class Caster(NamedTuple):
    """Where a stream is. `login` is "user:password", or None if neither is known.

    `netrc_problem` says why a netrc file could not be read, if it was needed for the login.
    """

    host: str
    port: int
    mount: str
    tls: bool
    login: str | None
    netrc_problem: str = ""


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
    login, netrc_problem = _login(host, parts["login"] or "")
    return Caster(host, port, unquote(parts["mount"]), asks_for_tls or port == _TLS_PORT, login, netrc_problem)


def _login(host: str, in_address: str) -> tuple[str | None, str]:
    """Gives `login` and `netrc_problem`. What the address leaves out comes from the environment, or else from netrc."""
    user, _, password = in_address.partition(":")
    user = unquote(user) or os.environ.get("GLONAV_NTRIP_USER", "")
    password = unquote(password) or os.environ.get("GLONAV_NTRIP_PASSWORD", "")
    netrc_problem = ""
    if not password:
        try:
            stored_user, stored_password = _stored_login(host)
        except (netrc.NetrcParseError, OSError, UnicodeError) as problem:  # the mount point may need no login
            netrc_problem = _description_of(problem)
        else:
            if user in ("", stored_user):
                user, password = stored_user, stored_password
    if not user and not password:
        return None, netrc_problem
    return f"{user}:{password}", netrc_problem


def _stored_login(host: str) -> tuple[str, str]:
    """Gives the user and password that netrc has for a host. Both are empty if it has none."""
    try:
        entries = netrc.netrc(os.environ.get("NETRC")).hosts
    except FileNotFoundError:
        return "", ""
    # The default entry was made for other services, and NTRIP would send it to any caster in the clear.
    entries.pop("default", None)
    for name, (user, _account, password) in entries.items():
        if name.lower() == host.lower():
            return user, password
    return "", ""


def _description_of(problem: Exception) -> str:
    """Says what is wrong with the netrc file. The parser's own message is not given, since it may quote a password."""
    path = os.environ.get("NETRC", "~/.netrc")
    if isinstance(problem, OSError):
        return f"{path} cannot be read: {problem.strerror}"
    if not isinstance(problem, netrc.NetrcParseError):
        return f"{path} cannot be read as text"
    if problem.lineno is None:  # only the check of its owner and permissions names no line
        return f"{path} is not used, since it is not private to its user"
    return f"{path} is damaged at or before line {problem.lineno}"
