"""What the commands print of a followed stream, and when. Signals, pipes and terminals take real processes."""

import json
import os
import signal
import socket
import subprocess
import threading
from contextlib import ExitStack, suppress
from functools import partial

import pytest

import glonav
from glonav.live.watch import Watch
from tests.support import wrap
from tests.support.following import FIRST_FIVE, Clock, running, script_source
from tests.support.samples import NOISY, STATION, changed, dump, golden, strings

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and pseudo-terminals")
EPHEMERIDES = "--follow", "--format", "jsonl", "--kind", "ephemeris"
COUNTS = "records: 1 ephemeris, 1 time"


def assert_prints_at_once(process):
    assert json.loads(process.stdout.readline())["epoch"] == "2024-01-01T12:15:00Z"
    assert process.poll() is None


def assert_ends_with_counts(process):
    complaints = process.stderr.read().decode()
    assert (process.wait(), "Traceback" in complaints) == (0, False)
    assert COUNTS in complaints


@pytest.mark.parametrize("ending", ["end of input", "Ctrl-C"])
def test_standard_input_is_followed_until_it_ends_or_is_interrupted(ending):
    with running("decode", "-", *EPHEMERIDES) as process:
        process.stdin.write(FIRST_FIVE)
        assert_prints_at_once(process)
        if ending == "Ctrl-C":
            process.send_signal(signal.SIGINT)
        else:
            process.stdin.close()
        assert_ends_with_counts(process)


def test_a_growing_file_is_followed_until_the_process_is_terminated(tmp_path):
    (log := tmp_path / "log").write_bytes(FIRST_FIVE[:50])
    with running("decode", log, *EPHEMERIDES) as process, log.open("ab", buffering=0) as file:
        file.write(FIRST_FIVE[50:])
        assert_prints_at_once(process)
        process.terminate()
        assert_ends_with_counts(process)


def test_a_tcp_stream_is_followed_until_the_other_side_closes(cli):
    def serve():
        with server.accept()[0] as connection:
            connection.sendall(FIRST_FIVE)

    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(60)
        sender = threading.Thread(target=serve)
        sender.start()
        ran = cli("decode", f"tcp://127.0.0.1:{server.getsockname()[1]}", *EPHEMERIDES)
        sender.join()
    assert (ran.status, [row["epoch"] for row in ran.rows]) == (0, ["2024-01-01T12:15:00Z"])
    assert "ended: the other side closed the connection" in ran.err
    assert COUNTS in ran.err


def test_a_port_that_nobody_listens_on(cli):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert cli("decode", address, "--follow") == (2, "", f"glonav: {address}: Connection refused\n")


def test_only_one_stream_is_followed(cli):
    ran = cli("decode", "a", "b", "--follow")
    assert (ran.status, "--follow takes one stream" in ran.err) == (2, True)


def test_a_record_is_flushed_with_the_chunk_that_completes_it(cli, monkeypatch):
    flushed = script_source(monkeypatch, [FIRST_FIVE[:-1], b"", FIRST_FIVE[-1:]])
    ran = cli("decode", "port", *EPHEMERIDES)
    assert [output.count(b"\n") for output in flushed] == [0, 0, 1]
    assert COUNTS in ran.err


def test_the_options_of_reading_hold_for_a_stream(cli, monkeypatch):
    script_source(monkeypatch, [wrap.ubx(strings()[:4])])
    assert cli("decode", "port", *EPHEMERIDES).rows == []
    assert len(cli("decode", "port", *EPHEMERIDES, "--near", "2024-01-01").rows) == 1


def test_a_warning_is_said_once_when_it_arises(cli, monkeypatch):
    log = wrap.chunked(wrap.ubx(strings()[:9]), 32)
    script_source(monkeypatch, [log[:200], log[200:270], log[270:]])
    said = cli("decode", "port", *EPHEMERIDES).err
    assert said.count("the sizes of HTTP chunks were removed") == 1


def test_a_record_that_turns_suspect_is_printed_again(cli, monkeypatch):
    sent = [string for string in strings(duration=90) if string.type <= 5]
    sent[3] = changed(sent[3], tau=0.0)
    script_source(monkeypatch, [dump(sent[:5]), dump(sent[5:])])
    rows = cli("decode", "port", *EPHEMERIDES).rows
    verdicts = [row["suspect"] for row in rows if row["tau"] == 0.0]
    assert (verdicts[0], bool(verdicts[-1])) == (None, True)


def test_strings_are_flushed_as_they_come(cli, monkeypatch):
    flushed = script_source(monkeypatch, [FIRST_FIVE[:64], b"", FIRST_FIVE[64:]])
    ran = cli("strings", "port", "--follow", "--format", "jsonl")
    assert [output.count(b"\n") for output in flushed] == [2, 2, 5]
    assert [row["type"] for row in ran.rows] == [1, 2, 3, 4, 5]
    assert "5 strings, 5 ok" in ran.err


def test_a_stream_of_records_has_no_strings_and_says_so_early_and_at_its_end(cli, monkeypatch):
    record = golden(*glonav.read(FIRST_FIVE).ephemerides)
    script_source(monkeypatch, [record, record])
    assert cli("strings", "port", "--follow", "--format", "jsonl") == (
        2,
        "",
        "warning: port: it holds records but no raw strings so far; `decode` shows them\n"
        "glonav: port: it held no raw strings\n",
    )


@pytest.mark.parametrize("command", ["decode", "strings"])
def test_a_silent_stream_and_one_without_glonass_say_what_to_switch_on(cli, monkeypatch, command):
    clock = Clock()

    def chunks():
        clock.sleep(4)
        yield b""
        yield wrap.ubx_frame(b"\x01\x07", bytes(92)) * 5
        clock.sleep(4)
        yield b""
        yield FIRST_FIVE

    script_source(monkeypatch, chunks())
    monkeypatch.setattr("glonav.cli.follow.Watch", partial(Watch, clock=clock.monotonic))
    ran = cli(command, "port", "--follow")
    _, silent, other = " ".join(ran.err.split()).split("warning: port: ")
    assert (ran.status, "no data in 4 s" in silent, "holds NAV-PVT" in other) == (0, True, True)
    assert ("switch on RXM-SFRBX" in silent, "switch on RXM-SFRBX" in other) == (True, True)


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


def test_workers_end_with_their_parent(tmp_path):
    """They share its standard error, which closes only when the last of them has gone."""
    os.mkfifo(fifo := tmp_path / "fifo")
    with running("decode", fifo, fifo, "--jobs", 2) as process, fifo.open("wb"):
        process.kill()
        _, said = process.communicate(timeout=30)
    # From Python 3.14 workers are not forked, and Python itself reports that it cleans up after the killed parent.
    assert [
        line for line in said.splitlines() if b"resource_tracker" not in line and b"warnings.warn(" not in line
    ] == []


def test_long_work_shows_progress_on_a_terminal():
    """Each command is held up by a pipe, so that it is long on any machine. They all wait at the same time."""
    commands = {
        b"reading": ("convert", "-", "-o", "-"),
        b"states": ("orbit", STATION, "--step", 0.01),
        b"writing": ("simulate", "--duration", "2h", "--sat", "R02", "-o", "-"),
        b"comparing": ("check", STATION, "--against", "-"),
    }
    with ExitStack() as stack:
        screens = {}
        for label, words in commands.items():
            screens[label], terminal = os.openpty()
            stack.callback(os.close, screens[label])
            stack.enter_context(running(*words, stderr=terminal, env=os.environ | {"TERM": "xterm"}))
            os.close(terminal)
        for label, screen in screens.items():
            shown = b""
            while label not in shown:
                shown += os.read(screen, 4096)
            assert b"\x1b[" in shown, label
