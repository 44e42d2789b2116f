"""The sources are generators, so each test plays the other side between two chunks, and needs no thread."""

import errno
import os
import socket
from contextlib import closing
from unittest.mock import MagicMock

import pytest

import glonav
from glonav.live.sources import BrokenOffError, chunks_from, received
from tests.support import needs
from tests.support.following import Clock

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs named pipes and pseudo-terminals")


@pytest.fixture
def short_waits(monkeypatch):
    monkeypatch.setattr("glonav.live.sources.WAIT", 0.001)


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr("glonav.live.sources.time", clock := Clock())
    return clock


def source(address, say=print, baud=9600):
    return closing(chunks_from(str(address), baud, say))


def next_bytes(chunks, size):
    """Waits for so many bytes, which a loaded machine may be slow to pass on."""
    data = b""
    while len(data) < size:
        data += next(chunks)
    return data


def test_standard_input_gives_an_empty_chunk_while_it_is_silent_and_ends_when_closed(monkeypatch, short_waits):
    reading, writing = os.pipe()
    with open(reading) as stdin:
        monkeypatch.setattr("sys.stdin", stdin)
        with source("-") as chunks:
            assert next(chunks) == b""
            os.write(writing, b"log")
            assert next(chunks) == b"log"
            os.close(writing)
            assert list(chunks) == []


def test_a_named_pipe_is_read_to_its_end(tmp_path, short_waits):
    os.mkfifo(pipe := tmp_path / "pipe")
    writing = os.open(pipe, os.O_RDWR)  # which does not wait for a reader
    os.write(writing, b"log")
    with source(pipe) as chunks:
        assert next(chunks) == b"log"
        os.close(writing)
        assert list(chunks) == []


def test_a_file_is_read_64_kib_at_a_time_and_then_looked_at_five_times_a_second(tmp_path, clock):
    (log := tmp_path / "log").write_bytes(bytes(65537))
    start = clock.now
    with source(log) as chunks:
        assert [len(next(chunks)) for _ in range(7)] == [65536, 1, 0, 0, 0, 0, 0]
    assert clock.now - start == pytest.approx(1)


def test_what_is_added_to_a_file_is_given_once(tmp_path, clock):
    (log := tmp_path / "log").write_bytes(b"one")
    with source(log) as chunks, log.open("ab", buffering=0) as file:
        assert [next(chunks), next(chunks)] == [b"one", b""]
        file.write(b"two")
        assert [next(chunks), next(chunks)] == [b"two", b""]


@pytest.mark.parametrize("new", [b"x", b"new", b"new and longer"])
def test_a_file_that_is_written_anew_is_read_from_its_start(tmp_path, clock, new):
    (log := tmp_path / "log").write_bytes(b"old")
    said = []
    with source(log, said.append) as chunks:
        assert next(chunks) == b"old"
        log.write_bytes(new)
        assert next(chunks) == new
    assert said == [f"{log}: the file was truncated; reading it from its start"]


@pytest.mark.parametrize(("from_the_end", "is_noticed"), [(256, True), (257, False)])
def test_the_last_256_bytes_tell_whether_a_file_was_written_anew(tmp_path, clock, from_the_end, is_noticed):
    (log := tmp_path / "log").write_bytes(data := bytearray(1000))
    with source(log) as chunks:
        next(chunks)
        data[-from_the_end] = 1
        log.write_bytes(data)
        assert next(chunks) == (data if is_noticed else b"")


@pytest.mark.parametrize("change", ["rotated", "removed"])
def test_a_file_is_followed_by_its_name_once_the_old_one_is_read_to_its_end(tmp_path, clock, change):
    (log := tmp_path / "log").write_bytes(b"old")
    said = []
    with source(log, said.append) as chunks, log.open("ab", buffering=0) as old:
        assert next(chunks) == b"old"
        if change == "rotated":
            log.rename(tmp_path / "log.1")
        else:
            log.unlink()
        assert next(chunks) == b""
        old.write(b"last")
        log.write_bytes(b"new")
        assert [next(chunks), next(chunks)] == [b"last", b"new"]
    assert said == [f"{log}: the file was replaced; reading it from its start"]


@pytest.mark.parametrize("scheme", ["tcp", "socket"])
def test_a_tcp_stream_gives_its_bytes_and_breaks_off_when_it_is_closed(short_waits, scheme):
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = server.getsockname()[1]
        with source(f"{scheme}://127.0.0.1:{port}") as chunks:
            assert next(chunks) == b""
            with server.accept()[0] as connection:
                connection.sendall(b"log")
                assert next_bytes(chunks, 3) == b"log"
            with pytest.raises(BrokenOffError, match="the other side closed the connection"):
                list(chunks)


@pytest.mark.parametrize(
    "address", ["udp://127.0.0.1:1", "tcp://127.0.0.1", "tcp://:1", "tcp://127.0.0.1:65536", "tcp://127.0.0.1:x"]
)
def test_a_wrong_address_is_refused_before_anything_is_called(monkeypatch, address):
    monkeypatch.setattr(socket, "create_connection", lambda *_: pytest.fail("it was called"))
    with source(address) as chunks, pytest.raises(glonav.GlonavError, match="a stream's address is tcp://HOST:PORT"):
        next(chunks)


def test_a_connection_gets_10_seconds_to_be_made(monkeypatch):
    monkeypatch.setattr(socket, "create_connection", connect := MagicMock(side_effect=TimeoutError))
    with source("tcp://127.0.0.1:5000") as chunks, pytest.raises(TimeoutError):
        next(chunks)
    connect.assert_called_once_with(("127.0.0.1", 5000), 10)


def test_our_own_timeout_is_a_wait_and_that_of_the_system_is_a_failure():
    connection = MagicMock()
    connection.recv.side_effect = [TimeoutError("timed out"), TimeoutError(errno.ETIMEDOUT, "Connection timed out")]
    chunks = received(connection)
    assert next(chunks) == b""
    connection.setsockopt.assert_called_once_with(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    with pytest.raises(TimeoutError):
        next(chunks)


def test_a_serial_port_times_out_gives_its_bytes_and_breaks_off_when_the_device_goes(short_waits):
    needs.module("serial")
    termios = needs.module("termios")
    receiver, port = os.openpty()
    with source(os.ttyname(port), baud=19200) as chunks:
        assert next(chunks) == b""
        assert termios.B19200 in termios.tcgetattr(port)
        os.write(receiver, b"\xb5\r\n\x03")
        assert next_bytes(chunks, 4) == b"\xb5\r\n\x03"
        os.close(receiver)
        with pytest.raises(BrokenOffError, match="the device has gone"):
            list(chunks)
    os.close(port)


@pytest.mark.parametrize("name", ["COM3", r"\\.\COM12"])
def test_a_port_of_windows_is_known_by_its_name_and_a_wrong_rate_is_refused(monkeypatch, name):
    monkeypatch.setattr(needs.module("serial"), "Serial", MagicMock(side_effect=ValueError("Not a valid baudrate")))
    with source(name) as chunks, pytest.raises(glonav.GlonavError, match="Not a valid baudrate"):
        next(chunks)


def test_a_device_that_is_no_terminal_is_read_as_a_stream_and_needs_no_extra(monkeypatch):
    monkeypatch.setattr("glonav.live.sources.require_extra", lambda *_: pytest.fail("it was taken for a serial port"))
    with source("/dev/zero") as chunks:
        assert set(next(chunks)) == {0}
    with source(os.devnull) as chunks, pytest.raises(BrokenOffError, match="the device has gone"):
        next(chunks)
