"""Real processes on pipes, a pseudo-terminal and loopback. A watchdog kills one that hangs."""

import json
import os
import select
import signal
import socket
import subprocess
import sys
import threading
from contextlib import closing, contextmanager, suppress

import pytest

from glonav.live.sources import chunks_from
from tests.support import needs, wrap
from tests.support.samples import NOISY, ROOT, STATION, strings

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and pseudo-terminals")
FIRST_FIVE = wrap.ubx(strings()[:5])


@contextmanager
def running(*words, **pipes):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | pipes
    with subprocess.Popen([sys.executable, "-m", "glonav", *map(str, words)], cwd=ROOT, bufsize=0, **pipes) as process:
        watchdog = threading.Timer(60, process.kill)
        watchdog.start()
        try:
            yield process
        finally:
            watchdog.cancel()
            process.kill()


def following(stream, *more):
    return running("decode", stream, "--follow", "--format", "jsonl", "--kind", "ephemeris", *more)


def assert_prints_at_once(process):
    assert json.loads(process.stdout.readline())["epoch"] == "2024-01-01T12:15:00Z"
    assert process.poll() is None


def assert_ends_with_counts(process):
    complaints = process.stderr.read().decode()
    assert (process.wait(), "Traceback" in complaints) == (0, False)
    assert "records: 1 ephemeris, 1 time" in complaints


@pytest.mark.parametrize("ending", ["end of input", "Ctrl-C"])
def test_standard_input(ending):
    with following("-") as process:
        process.stdin.write(FIRST_FIVE)
        assert_prints_at_once(process)
        process.send_signal(signal.SIGINT) if ending == "Ctrl-C" else process.stdin.close()
        assert_ends_with_counts(process)


def test_tcp_on_loopback():
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(60)
        with following(f"tcp://127.0.0.1:{server.getsockname()[1]}") as process:
            with server.accept()[0] as connection:
                connection.sendall(FIRST_FIVE)
                assert_prints_at_once(process)
            assert b"ended: the other side closed the connection" in process.stderr.readline()
            assert_ends_with_counts(process)


def test_a_port_that_nobody_listens_on(cli):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert cli("decode", address, "--follow") == (2, "", f"glonav: {address}: Connection refused\n")


def test_a_serial_port():
    needs.module("serial")
    receiver, port = os.openpty()
    needs.module("tty").setraw(port)
    stop = threading.Event()

    def send():  # opening a port drops what came before, so the receiver goes on sending
        while not stop.wait(0.05):
            os.write(receiver, FIRST_FIVE)

    sender = threading.Thread(target=send, daemon=True)
    with following(os.ttyname(port)) as process:
        sender.start()
        assert_prints_at_once(process)
        stop.set()
        sender.join()
        os.close(receiver)
        assert_ends_with_counts(process)
    os.close(port)


def test_a_growing_file(tmp_path):
    (log := tmp_path / "log").write_bytes(FIRST_FIVE[:50])
    with following(log) as process, log.open("ab", buffering=0) as file:
        file.write(FIRST_FIVE[50:])
        assert_prints_at_once(process)
        process.terminate()
        assert_ends_with_counts(process)


@pytest.mark.parametrize("words", [("strings", STATION, "--explain"), ("decode", "-", "--follow")])
def test_a_closed_pipe_ends_quietly(words):
    with running(*words) as process:
        process.stdout.close()
        with suppress(BrokenPipeError):
            process.stdin.write(FIRST_FIVE)
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize("merged", [False, True])
def test_a_closed_pipe_does_not_change_the_verdict(merged):
    errors = subprocess.STDOUT if merged else subprocess.DEVNULL
    with running("check", STATION, "--against", NOISY.with_suffix(".jsonl"), stderr=errors) as process:
        process.stdout.close()
        assert process.wait() == 1


@pytest.mark.parametrize("change", ["rotated", "truncated", "made anew"])
def test_a_file_is_followed_by_its_name(tmp_path, change):
    (log := tmp_path / "log").write_bytes(FIRST_FIVE)
    with following(log) as process:
        assert_prints_at_once(process)
        {"rotated": lambda: log.rename(tmp_path / "old"), "made anew": log.unlink, "truncated": list}[change]()
        log.write_bytes(wrap.ubx(strings(sats=3)))
        assert json.loads(process.stdout.readline())["sat"] == "R03"


def test_a_silent_stream_and_one_without_glonass_say_what_to_switch_on():
    with following("-") as silent, following("-") as other:
        other.stdin.write(wrap.ubx_frame(b"\x01\x07", bytes(92)) * 5)
        for process, complaint in (silent, b"no data in 4 s"), (other, b"holds NAV-PVT"):
            said = b" ".join((process.stderr.readline() + process.stderr.readline()).split())
            assert (complaint in said, b"switch on RXM-SFRBX" in said, process.poll()) == (True, True, None)


def test_reconnecting_with_growing_pauses():
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(60)
        with following(f"tcp://127.0.0.1:{server.getsockname()[1]}", "--reconnect") as process:
            for pause in 1, 2:
                server.accept()[0].close()
                assert f"closed the connection; trying again in {pause} s" in process.stderr.readline().decode()
            with server.accept()[0] as connection:
                connection.sendall(FIRST_FIVE)
                assert_prints_at_once(process)


def test_a_serial_read_times_out():
    needs.module("serial")
    receiver, port = os.openpty()
    with closing(chunks_from(os.ttyname(port), 9600, print)) as chunks:
        assert next(chunks) == b""
    os.close(receiver)
    os.close(port)


def test_strings_are_followed_too():
    with running("strings", "-", "--follow", "--format", "jsonl") as process:
        process.stdin.write(FIRST_FIVE)
        assert [json.loads(process.stdout.readline())["type"] for _ in range(5)] == [1, 2, 3, 4, 5]
        process.stdin.close()
        assert b"5 strings, 5 ok" in process.stderr.read()


def test_workers_end_with_their_parent(tmp_path):
    """They share its standard error, which closes only when the last of them has gone."""
    os.mkfifo(fifo := tmp_path / "fifo")
    with running("decode", fifo, fifo, "--jobs", 2) as process, fifo.open("wb"):
        process.kill()
        assert select.select([process.stderr], [], [], 30)[0]
        assert process.stderr.read() == b""


@pytest.mark.parametrize(
    ("words", "label"),
    [
        (("convert", "-", "-o", "-"), b"reading"),
        (("orbit", STATION, "--step", 0.01), b"states"),
        (("simulate", "--duration", "2d", "-o", "-"), b"writing"),
        (("check", STATION, "--against", "-"), b"comparing"),
    ],
)
def test_long_work_shows_progress_on_a_terminal(words, label):
    """Each is held up by a pipe, so that it is long on any machine."""
    screen, terminal = os.openpty()
    shown = b""
    with running(*words, stderr=terminal, env=os.environ | {"TERM": "xterm"}):
        os.close(terminal)
        while label not in shown:
            shown += os.read(screen, 4096)
    os.close(screen)
    assert b"\x1b[" in shown
