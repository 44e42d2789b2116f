import signal
from types import SimpleNamespace

import pytest

from glonav.live.connections import Link
from glonav.live.follow import follow

ENDING_SIGNALS = [signal.SIGINT, signal.SIGTERM]


@pytest.fixture
def stream(monkeypatch):
    """Its `chunks` follow a source that gives b"a", calls `while_waiting`, and gives b"b"."""

    def connections(*_):
        try:
            yield b"a"
            stream.while_waiting()
            yield b"b"
        finally:
            stream.is_closed = True

    monkeypatch.setattr("glonav.live.follow.connections", connections)
    stream = SimpleNamespace(watched=[], is_closed=False, while_waiting=lambda: None)
    stream.chunks = follow(Link("port", "port", 9600, False), SimpleNamespace(see=stream.watched.append), print)
    yield stream
    stream.chunks.close()


def test_each_chunk_is_shown_to_the_watch_and_passed_on(stream):
    assert list(stream.chunks) == stream.watched == [b"a", b"b"]


@pytest.mark.parametrize("number", ENDING_SIGNALS)
def test_a_signal_ends_a_wait_quietly(stream, number):
    stream.while_waiting = lambda: signal.raise_signal(number)
    assert (list(stream.chunks), stream.is_closed) == ([b"a"], True)


@pytest.mark.parametrize("number", ENDING_SIGNALS)
def test_a_signal_lets_the_chunk_in_hand_be_decoded_and_then_ends_the_stream(stream, number):
    assert next(stream.chunks) == b"a"
    signal.raise_signal(number)
    assert (list(stream.chunks), stream.is_closed) == ([], True)


def test_a_second_ctrl_c_strikes_at_once(stream):
    next(stream.chunks)
    signal.raise_signal(signal.SIGINT)
    with pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)


def test_the_old_handlers_are_put_back(stream):
    before = [signal.getsignal(number) for number in ENDING_SIGNALS]
    list(stream.chunks)
    assert [signal.getsignal(number) for number in ENDING_SIGNALS] == before
