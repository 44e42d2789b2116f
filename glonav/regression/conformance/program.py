"""Runs another program within limits of time and output, without a shell."""

import os
import signal
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from queue import Empty, Queue
from threading import Thread
from types import TracebackType
from typing import IO

from glonav.errors import GlonavError

MOST_OUTPUT = 32 << 20
LONGEST_LINE = 64 << 10
_CHUNK = 1 << 16
# So many bytes are kept of the end of standard error.
_ERRORS_KEPT = 1000
# In seconds. A process that the program has left behind may hold its pipes open for ever.
_WAIT_AFTER_ITS_END = 1.0


class ProgramError(Exception):
    """The program has hung, flooded, crashed or broken the protocol. The message says which, for the user."""


class Program:
    """A running program that has been given all its input. Use it in a `with` statement, at whose end it is stopped."""

    def __init__(self, command: Sequence[str], given: bytes, timeout: float) -> None:
        self._timeout = timeout
        self._deadline = time.monotonic() + timeout
        self._process = _start(command)
        self._errors = b""
        # It never holds more than `MOST_OUTPUT` and a chunk. An empty chunk is the end.
        self._output: Queue[bytes] = Queue()
        # Each pipe has a thread of its own, so that a full one cannot hold up the others.
        self._error_reader = Thread(target=self._keep_errors, args=[self._process.stderr], daemon=True)
        self._error_reader.start()
        Thread(target=self._read_output, args=[self._process.stdout], daemon=True).start()
        Thread(target=_write, args=[self._process.stdin, given], daemon=True).start()

    def __enter__(self) -> "Program":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        if os.name == "posix":
            with suppress(ProcessLookupError, PermissionError):  # it has ended, and left nothing behind
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()
        self._process.wait()
        self._error_reader.join(_WAIT_AFTER_ITS_END)

    @property
    def errors(self) -> str:
        """The end of what the program has printed on standard error."""
        return self._errors.decode("utf-8", "replace")

    def lines(self) -> Iterator[bytes]:
        """Gives each line of its output, and waits for its end. Raises `ProgramError` unless all goes well."""
        size = 0
        rest = b""
        while chunk := self._next_chunk():
            size += len(chunk)
            if size > MOST_OUTPUT:
                raise ProgramError(f"the command printed more than the limit of {MOST_OUTPUT >> 20} MiB")
            *whole, rest = (rest + chunk).split(b"\n")
            if max(map(len, [rest, *whole])) > LONGEST_LINE:
                raise ProgramError(
                    f"the command printed a line that is longer than the limit of {LONGEST_LINE >> 10} KiB"
                )
            yield from whole
        yield rest
        self._require_clean_exit()

    def _next_chunk(self) -> bytes:
        """Gives the next output, or no bytes at its end."""
        while self._seconds_left() > 0:
            has_ended = self._process.poll() is not None
            try:
                return self._output.get(timeout=min(self._seconds_left(), _WAIT_AFTER_ITS_END))
            except Empty:
                if has_ended:
                    return b""
        raise self._too_slow()

    def _require_clean_exit(self) -> None:
        try:
            status = self._process.wait(self._seconds_left())
        except subprocess.TimeoutExpired:
            raise self._too_slow() from None
        if status < 0:
            raise ProgramError(f"the command was ended by signal {-status} ({signal.strsignal(-status)})")
        if status > 0:
            raise ProgramError(f"the command ended with exit status {status}")

    def _seconds_left(self) -> float:
        return max(self._deadline - time.monotonic(), 0)

    def _too_slow(self) -> ProgramError:
        return ProgramError(f"the command did not end within the limit of {self._timeout:g} s, which --timeout sets")

    def _read_output(self, pipe: IO[bytes]) -> None:
        size = 0
        with pipe:
            while size <= MOST_OUTPUT and (chunk := pipe.read(_CHUNK)):
                size += len(chunk)
                self._output.put(chunk)
        self._output.put(b"")

    def _keep_errors(self, pipe: IO[bytes]) -> None:
        with pipe:
            while chunk := pipe.read(_CHUNK):
                self._errors = (self._errors + chunk)[-_ERRORS_KEPT:]


def _start(command: Sequence[str]) -> "subprocess.Popen[bytes]":
    pipe = subprocess.PIPE
    try:
        # In a session of its own, whatever it starts can be stopped with it.
        return subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, bufsize=0, start_new_session=True)
    except OSError as problem:
        advice = ""
        if " " in command[0]:
            advice = "; it is run without a shell, so give the program and each argument as separate words"
        raise GlonavError(f"{command[0]!r} cannot be run: {problem.strerror}{advice}") from None


def _write(pipe: IO[bytes], given: bytes) -> None:
    rest = memoryview(given)
    with suppress(OSError), pipe:  # a program that stops reading shows that by the answers that it lacks
        while rest:
            rest = rest[pipe.write(rest[:_CHUNK]) :]
