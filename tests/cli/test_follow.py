"""Real processes on pipes, a pseudo-terminal and loopback. A watchdog kills one that hangs."""

import json
import os
import signal
import socket
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress

import pytest

from tests.support import needs, wrap
from tests.support.samples import ROOT, STATION, strings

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


def following(stream):
    return running("decode", stream, "--follow", "--format", "jsonl", "--kind", "ephemeris")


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


def test_a_long_file_shows_progress_on_a_terminal(tmp_path):
    (log := tmp_path / "log").write_bytes(STATION.read_bytes() * 500)
    screen, terminal = os.openpty()
    shown = b""
    with running(
        "convert", log, "-o", tmp_path / "out", stderr=terminal, env=os.environ | {"TERM": "xterm"}
    ) as process:
        os.close(terminal)
        with suppress(OSError):
            while chunk := os.read(screen, 4096):
                shown += chunk
        assert process.wait() == 0
    os.close(screen)
    assert b"reading" in shown
    assert b"19.3/19.3 MB" in shown
