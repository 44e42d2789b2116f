import re
from itertools import takewhile

import pytest

import glonav
from glonav.live.connections import Link, connections
from glonav.live.sources import BrokenOffError, NotNowError
from tests.support.following import Clock

CLOSED = BrokenOffError("it was closed")
FAILED = ConnectionRefusedError(111, "Connection refused")
REFUSED = glonav.GlonavError("wrong password")
LAST = [b"last"]


class Script:
    """Stands in for a source. Each connection is a list of bytes, seconds of silence, and perhaps an error."""

    def __init__(self, monkeypatch):
        self.clock = Clock()
        self.said = []
        self._connections = iter(())
        monkeypatch.setattr("glonav.live.connections.time", self.clock)
        monkeypatch.setattr("glonav.live.connections.chunks_from", self._next_connection)

    def _next_connection(self, *_):
        for step in next(self._connections):
            if isinstance(step, Exception):
                raise step
            if isinstance(step, bytes):
                yield step
            else:
                self.clock.sleep(step)
                yield b""

    def run(self, *script, reconnect, address="tcp://ann:secret@mock"):
        """Gives the chunks up to the end of the stream, or up to LAST."""
        self._connections = iter(script)
        chunks = connections(Link(address, "port", 9600, reconnect), self.said.append)
        return list(takewhile(lambda chunk: chunk not in LAST, chunks))

    @property
    def pauses(self):
        return [int(re.search(r"trying again in (\d+) s", line)[1]) for line in self.said]


@pytest.fixture
def script(monkeypatch):
    return Script(monkeypatch)


def test_a_stream_that_simply_ends_needs_no_remark(script):
    assert script.run([b"a", 1, b"b"], reconnect=False) == [b"a", b"", b"b"]
    assert script.said == []


@pytest.mark.parametrize(("end", "why"), [(CLOSED, "it was closed"), (FAILED, "Connection refused")])
def test_a_stream_that_breaks_off_after_giving_something_says_why_and_is_no_error(script, end, why):
    assert script.run([b"a", end], reconnect=False) == [b"a"]
    assert script.said == [f"port: ended: {why}; --reconnect would try again"]


def test_a_failure_before_the_first_byte_is_an_error(script):
    with pytest.raises(glonav.InputError, match=r"^port: Connection refused$"):
        script.run([1, FAILED], reconnect=False)


@pytest.mark.parametrize(("given", "reconnect"), [(b"", False), (b"", True), (b"a", False)])
def test_a_refusal_is_an_error(script, given, reconnect):
    with pytest.raises(glonav.GlonavError, match=r"^port: wrong password"):
        script.run([given, REFUSED], reconnect=reconnect)


def test_a_refusal_that_may_pass_is_tried_again_even_before_the_first_byte(script):
    assert b"".join(script.run([NotNowError("busy")], [b"a", *LAST], reconnect=True)) == b"a"
    assert script.said == ["port: busy; trying again in 1 s"]
    with pytest.raises(glonav.GlonavError, match=r"^port: busy; --reconnect would try again$"):
        script.run([NotNowError("busy")], reconnect=False)


def test_with_reconnect_a_stream_that_once_gave_something_is_tried_again_however_it_ends(script):
    chunks = script.run([FAILED], [b"a"], [b"b", CLOSED], [REFUSED], LAST, reconnect=True)
    assert b"".join(chunks) == b"ab"
    assert script.said == [
        "port: Connection refused; trying again in 1 s",
        "port: it ended; trying again in 1 s",
        "port: it was closed; trying again in 1 s",
        "port: wrong password; trying again in 2 s",
    ]


def test_the_pause_doubles_up_to_a_minute_and_starts_anew_once_something_comes(script):
    script.run(*[[1, CLOSED]] * 8, [b"a", CLOSED], LAST, reconnect=True)
    assert script.pauses == [1, 2, 4, 8, 16, 32, 60, 60, 1]


def test_a_pause_lasts_as_long_as_it_says_and_gives_five_empty_chunks_a_second(script):
    start = script.clock.now
    assert script.run([CLOSED], [CLOSED], LAST, reconnect=True) == [b""] * 15
    assert script.clock.now - start == pytest.approx(1 + 2)


def test_standard_input_is_never_opened_again(script):
    assert script.run([b"a"], [b"b"], reconnect=True, address="-") == [b"a"]


def test_a_connection_may_be_silent_for_180_seconds_and_no_longer(script):
    chunks = script.run([180, b"a", 180, b"b", 180, 1, b"too late"], LAST, reconnect=True)
    assert b"".join(chunks) == b"ab"
    assert script.said == ["port: nothing has come for 180 s; trying again in 1 s"]


@pytest.mark.parametrize(("address", "reconnect"), [("tcp://mock", False), ("log.ubx", True)])
def test_silence_does_not_end_a_file_or_a_connection_that_would_not_be_made_again(script, address, reconnect):
    assert script.run([1000, b"a", *LAST], reconnect=reconnect, address=address) == [b"", b"a"]
