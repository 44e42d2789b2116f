"""Ways to try `--follow`: a real process, a source that follows a script, and a clock that needs no waiting."""

import subprocess
import sys
import threading
from contextlib import contextmanager

from tests.support import wrap
from tests.support.samples import ROOT, strings, utc

# They make one ephemeris and one record of time.
FIRST_FIVE = wrap.ubx(strings()[:5])


@contextmanager
def running(*words, **pipes):
    """Gives the process of a command. A watchdog kills one that hangs."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | pipes
    with subprocess.Popen([sys.executable, "-m", "glonav", *map(str, words)], cwd=ROOT, bufsize=0, **pipes) as process:
        watchdog = threading.Timer(60, process.kill)
        watchdog.start()
        try:
            yield process
        finally:
            watchdog.cancel()
            process.kill()


def script_source(monkeypatch, chunks):
    """Makes the stream of a command that the `cli` fixture runs give these chunks.

    The list that it returns gets, after each chunk, all that the command had flushed to standard output by then.
    """
    flushed = []

    def chunks_from(*_):
        for chunk in chunks:
            yield chunk
            flushed.append(sys.stdout.buffer.getvalue())

    monkeypatch.setattr("glonav.live.connections.chunks_from", chunks_from)
    return flushed


class Clock:
    """Stands in for the module `time`. Sleeping only moves it on."""

    def __init__(self, date="2030-06-01T00:00"):
        self.now = 1000.0
        self._label_at_zero = utc(date).timestamp() - self.now

    def time(self):
        return self._label_at_zero + self.now

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds
