"""The command line: one module per command. It parses and prints, and computes nothing."""

import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import NoReturn, TextIO

import click

from glonav.errors import GlonavError, GlonavWarning
from glonav.version import __version__

COMMANDS = ("decode", "strings", "time", "orbit", "convert", "check", "conform", "accuracy", "simulate", "report")
_INTERRUPTED = 130
_STATUS = "glonav.status"


class _Commands(click.Group):
    """Imports only the command that is run."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"glonav.cli.{cmd_name}").command if cmd_name in COMMANDS else None

    def invoke(self, ctx: click.Context) -> None:
        with warnings.catch_warnings():
            warnings.simplefilter("always", GlonavWarning)
            said: set[str] = set()

            def show(message: Warning | str, *_: object) -> None:
                if str(message) not in said:
                    said.add(str(message))
                    say(f"warning: {message}")

            warnings.showwarning = show  # type: ignore[assignment]
            try:
                with closed_pipe_is_fine():
                    super().invoke(ctx)
                ctx.exit(ctx.meta.get(_STATUS, 0))
            except GlonavError as problem:
                _fail(str(problem))
            except KeyboardInterrupt:
                ctx.exit(_INTERRUPTED)
            except MemoryError:
                _fail("not enough memory: ask for less at once")
            except OSError as problem:
                _discard(sys.stdout)
                _fail(f"{problem.filename or 'output'}: {problem.strerror or problem}")


def fail_at_the_end() -> None:
    """The exit status will be 1, whatever becomes of the output."""
    click.get_current_context().meta[_STATUS] = 1


@contextmanager
def closed_pipe_is_fine() -> Iterator[None]:
    """The reader has had enough, as `head` does."""
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except BrokenPipeError:
        _discard(sys.stdout)


def say(text: str) -> None:
    """Prints a line to standard error."""
    try:
        click.echo(printable(text), err=True)
    except BrokenPipeError:
        _discard(sys.stderr)


def printable(text: str) -> str:
    """Spells out control characters. Text from a file or from another program must not steer the terminal."""
    return "".join(mark if mark.isprintable() else ascii(mark)[1:-1] for mark in text)


def _discard(output: TextIO) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), output.fileno())


def _fail(message: str) -> NoReturn:
    for line in message.split("\n"):
        say(f"glonav: {line}")
    raise click.exceptions.Exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="glonav")
def glonav() -> None:
    """Decode GLONASS navigation messages (L1OF, L2OF, L1OC, L3OC).

    Every command but conform takes files, folders, strings in hex, or - for standard input.
    It tells the container from the content.
    Exit status: 0 done, 1 a difference, a failed case or a lost file under --strict, 2 wrong usage or no usable input.
    """


def main() -> None:
    # The products here are too small to gain from more threads, which take longer to start than a small log to read.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    atexit.register(gc.freeze)  # spares the collections at exit: a tenth of a command on a small log
    glonav(prog_name="glonav")
