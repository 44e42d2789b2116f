"""`--follow`: bytes from standard input, a growing file, a serial port or a TCP stream, as they come."""

import os
import re
import signal
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit

from glonav.errors import GlonavError, InputError, require_extra

_CHUNK = 1 << 16
_POLL = 0.2
_CONNECT_TIMEOUT = 10


def follow(name: str, baud: int) -> Iterator[bytes]:
    """Ends when the other side closes, or at Ctrl-C."""
    chunks = _open(name, baud)
    try:
        with _interrupt_between_chunks() as waiting:
            while not waiting.stop:
                waiting.active = True
                chunk = next(chunks, b"")
                waiting.active = False
                if not chunk:
                    return
                yield chunk
    except KeyboardInterrupt:
        return
    except OSError as problem:
        raise InputError(f"{name}: {problem.strerror or problem}") from None


class _Waiting:
    active = stop = False


@contextmanager
def _interrupt_between_chunks() -> Iterator[_Waiting]:
    """Ctrl-C must not strike in the middle of decoding, which would lose what is in hand."""
    waiting = _Waiting()

    def interrupt(*_: Any) -> None:
        again, waiting.stop = waiting.stop, True
        if waiting.active or again:
            raise KeyboardInterrupt

    before = {number: signal.signal(number, interrupt) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield waiting
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _open(name: str, baud: int) -> Iterator[bytes]:
    if name == "-":
        yield from iter(lambda: os.read(sys.stdin.fileno(), _CHUNK), b"")
    elif "://" in name:
        yield from _tcp(name)
    elif re.fullmatch(r"COM\d+", name) or stat.S_ISCHR(os.stat(name).st_mode):
        yield from _serial(name, baud)
    else:
        with open(name, "rb", buffering=0) as file:
            while (chunk := file.read(_CHUNK)) or os.path.isfile(name):
                if chunk:
                    yield chunk
                else:
                    time.sleep(_POLL)


def _tcp(name: str) -> Iterator[bytes]:
    import socket

    try:
        url = urlsplit(name)
        address = url.hostname, url.port
        if url.scheme not in ("tcp", "socket") or None in address:
            raise ValueError
        connection = socket.create_connection((address[0], address[1] or 0), _CONNECT_TIMEOUT)
    except ValueError:
        raise GlonavError(f"{name}: a stream's address is tcp://HOST:PORT") from None
    with connection:
        connection.settimeout(None)
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        yield from iter(lambda: connection.recv(_CHUNK), b"")


def _serial(name: str, baud: int) -> Iterator[bytes]:
    require_extra("serial", "serial", "a serial port")
    import serial

    try:
        port = serial.Serial(name, baud)
    except (ValueError, OverflowError) as problem:
        raise GlonavError(f"{name}: {problem}") from None
    with port:
        while True:
            try:
                yield port.read(port.in_waiting or 1)
            except OSError:  # the device has gone
                return
