"""Bytes from standard input, a growing file, a device or a TCP stream.

Each source gives its bytes as they come, and an empty chunk whenever a wait of `WAIT` seconds has brought nothing.
A pipe simply ends. A source that was meant to go on raises `BrokenOffError`, which says why it did not.
"""

import os
import re
import select
import socket
import stat
import sys
import time
from collections.abc import Callable, Generator
from typing import BinaryIO
from urllib.parse import urlsplit

from glonav.errors import GlonavError, require_extra

Chunks = Generator[bytes, None, None]
# Is given each line that the user should see while a stream is followed.
Say = Callable[[str], None]

STANDARD_INPUT = "-"
# The most bytes that are asked for at once.
CHUNK = 1 << 16
# Both are in seconds.
WAIT = 0.2
CONNECT_TIMEOUT = 10
# So many of the last bytes read must still be in their place, or the file has been written anew.
_BYTES_REMEMBERED = 256
_WINDOWS_PORT = re.compile(r"(\\\\\.\\)?COM\d+")
_ADDRESS_FORMS = "a stream's address is tcp://HOST:PORT or ntrip://HOST/MOUNT"


class BrokenOffError(Exception):
    """The other side has closed the connection, or the device has gone. The message says which."""


class NotNowError(GlonavError):
    """The other side has refused the stream, for a reason that may pass."""


def chunks_from(address: str, baud: int, say: Say) -> Chunks:
    """Opens "-", a URL, a device or a file. Only a serial port heeds `baud`."""
    if address == STANDARD_INPUT:
        return _pipe(sys.stdin.fileno())
    if "://" in address:
        return _tcp(address)
    if _WINDOWS_PORT.fullmatch(address):
        return _serial(address, baud)
    if stat.S_ISCHR(os.stat(address).st_mode):
        return _device(address, baud)
    return _file(address, say)


def _pipe(descriptor: int) -> Chunks:
    while True:
        if not _wait_until_readable(descriptor):
            yield b""
            continue
        chunk = os.read(descriptor, CHUNK)
        if not chunk:
            return
        yield chunk


def _wait_until_readable(descriptor: int) -> bool:
    """Waits for `WAIT` seconds at most, and tells whether a read would now return."""
    if os.name != "posix":
        return True  # Windows can wait only for sockets, so there the read itself waits
    readable, _, _ = select.select([descriptor], [], [], WAIT)
    return bool(readable)


def _file(path: str, say: Say) -> Chunks:
    """Follows whichever file has this name, as `tail -F` does. A named pipe is read to its end."""
    while True:
        with open(path, "rb", buffering=0) as file:
            if not stat.S_ISREG(os.fstat(file.fileno()).st_mode):
                yield from _pipe(file.fileno())
                return
            change = yield from _until_it_changes(path, file)
        say(f"{path}: the file was {change}; reading it from its start")


def _until_it_changes(path: str, file: BinaryIO) -> Generator[bytes, None, str]:
    """Gives the bytes of a growing file, and returns "truncated" or "replaced" once that has happened to it."""
    last_bytes = b""
    while True:
        is_replaced = _names_another_file(path, file)  # asked first, so that the old file is still read to its end
        file.seek(-len(last_bytes), os.SEEK_CUR)
        if file.read(len(last_bytes)) != last_bytes:
            return "truncated"
        chunk = file.read(CHUNK)
        if chunk:
            last_bytes = (last_bytes + chunk)[-_BYTES_REMEMBERED:]
        elif is_replaced:
            return "replaced"
        else:
            time.sleep(WAIT)
        yield chunk


def _names_another_file(path: str, file: BinaryIO) -> bool:
    try:
        named = os.stat(path)
    except FileNotFoundError:
        return False  # the old file may still grow until a new one takes its name
    return not os.path.samestat(named, os.fstat(file.fileno()))


def _tcp(address: str) -> Chunks:
    with _connect(address) as connection:
        yield from received(connection)
    raise BrokenOffError("the other side closed the connection")


def _connect(address: str) -> socket.socket:
    try:
        url = urlsplit(address)
        if url.scheme in ("tcp", "socket") and url.hostname and url.port is not None:
            return socket.create_connection((url.hostname, url.port), CONNECT_TIMEOUT)
    except ValueError:  # a port that is no number or is too high, or a host that is no name
        raise GlonavError(_ADDRESS_FORMS) from None
    raise GlonavError(_ADDRESS_FORMS)


def received(connection: socket.socket) -> Chunks:
    """Gives what comes over a connection, until the other side closes it."""
    connection.settimeout(WAIT)
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    while True:
        try:
            chunk = connection.recv(CHUNK)
        except TimeoutError as problem:
            if problem.errno:  # it is the system's timeout and not ours: the other side no longer answers
                raise
            yield b""
            continue
        if not chunk:
            return
        yield chunk


def _device(path: str, baud: int) -> Chunks:
    """Reads a terminal as a serial port. Any other device, such as Linux's /dev/gnss0, has no rate to set."""
    # Without these flags, a terminal would wait for a modem's carrier, or become that of the process.
    flags = getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_NOCTTY", 0)
    descriptor = os.open(path, os.O_RDONLY | flags)
    try:
        if os.isatty(descriptor):
            yield from _serial(path, baud)  # while it is still open, as closing it would reset some receivers
        else:
            os.set_blocking(descriptor, True)
            yield from _pipe(descriptor)
    finally:
        os.close(descriptor)
    raise BrokenOffError("the device has gone")


def _serial(device: str, baud: int) -> Chunks:
    require_extra("serial", "serial", "a serial port")
    import serial

    try:
        port = serial.Serial(device, baud, timeout=WAIT)  # Windows heeds Ctrl-C only between reads
    except (ValueError, OverflowError) as problem:
        raise GlonavError(str(problem)) from None
    with port:
        while True:
            try:
                chunk = port.read(max(port.in_waiting, 1))
            except OSError:
                raise BrokenOffError("the device has gone") from None
            yield chunk
