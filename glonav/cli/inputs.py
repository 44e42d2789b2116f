"""The options that say how to read the input, and the reading itself."""

import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, fields
from functools import wraps
from typing import TYPE_CHECKING, Any

import click

from glonav.cli import fail_at_the_end
from glonav.cli.counts import print_counts
from glonav.cli.options import Command
from glonav.cli.progress import reading_bar
from glonav.errors import GlonavError
from glonav.files.dataset import Dataset
from glonav.files.expanding import expand
from glonav.files.in_memory import is_only_strings
from glonav.files.output import STANDARD_OUTPUT, refuse_input, suffix_of
from glonav.files.reading import hear_sources, read_sources
from glonav.files.seams import FileSequence
from glonav.files.sources import Source, paths_of
from glonav.files.stream import Options
from glonav.formats.catalogue import CONTAINERS
from glonav.framing.summary import Summary
from glonav.navigation import Navigation, dataset_of
from glonav.records.table import Tables
from glonav.types import Use

if TYPE_CHECKING:
    from concurrent.futures import Executor

# An argument with fewer characters is no whole string.
_SHORTEST_STRING = 19


@dataclass
class Inputs:
    files: tuple[str, ...]
    near: str | None
    t_b: str | None
    repair: bool
    container: str | None
    jobs: int
    scheduler: str | None
    strict: bool
    verbose: bool

    @property
    def options(self) -> Options:
        return Options.parse(self.container, self.repair, self.near or None, self.t_b or None)

    def sources(self) -> list[Source]:
        for name in filter(is_address, self.files):
            raise GlonavError(f"{shown_name(name)}: a stream needs --follow, which decode, strings and convert take")
        given = [Source("<stdin>", sys.stdin.buffer) if name == "-" else name for name in _in_one_piece(self.files)]
        return expand(given, strings_name="<argument>")

    def paths(self) -> list[str]:
        """What an output must not replace, a file behind standard input included."""
        sources = expand([name for name in self.files if name != "-" and not is_address(name)])
        paths = paths_of(sources)
        if "-" in self.files:
            paths.append("/dev/stdin")
        return paths

    def read(self, use: Use = "trusted") -> Navigation:
        options = self.options
        sources = self.sources()
        with self._executor(len(sources)) as executor, reading_bar(sources) as progress:
            verdicts, files = read_sources(sources, options, executor, progress)
        nav = Navigation(Dataset.of(verdicts, files, sources, use))
        self.require_whole(nav.summary)
        return nav

    def hear(self) -> tuple[Tables, FileSequence]:
        options = self.options
        sources = self.sources()
        with self._executor(len(sources)) as executor, reading_bar(sources) as progress:
            heard, files = hear_sources(sources, options, executor, progress)
        self.require_whole(files.summary())
        return heard, files

    def require_whole(self, summary: Summary) -> None:
        if self.strict and summary.failures:
            fail_at_the_end()

    @contextmanager
    def reading(self, use: Use = "trusted") -> Iterator[Navigation]:
        """The counts follow the command's own output, and explain a failure too."""
        nav = self.read(use)
        try:
            yield nav
        except GlonavError:
            print_counts(nav.summary, dataset_of(nav).tables.values(), self.verbose, only_trouble=True)
            raise
        sys.stdout.flush()
        print_counts(nav.summary, dataset_of(nav).tables.values(), self.verbose)

    def _executor(self, files: int) -> "AbstractContextManager[Executor | None]":
        if not self.scheduler and (self.jobs == 1 or files <= 1):
            return nullcontext()
        from glonav.cli import workers

        return workers.cluster(self.scheduler) if self.scheduler else workers.pool(self.jobs, files)


def _in_one_piece(arguments: tuple[str, ...]) -> tuple[str, ...]:
    """The shell splits a line such as `R05 0419F510 00000040 009547` at its blanks. This joins it again.

    The arguments stay apart if one names a file, or would have no place in that line.
    """
    line = " ".join(arguments)
    has_a_piece = any(len(argument) < _SHORTEST_STRING for argument in arguments)
    if not has_a_piece or any(map(os.path.lexists, arguments)):
        return arguments
    if is_only_strings(line):
        return (line,)
    return arguments


def is_address(name: str) -> bool:
    return "://" in name and not os.path.exists(name)


def shown_name(name: str) -> str:
    """Without a user and password."""
    return "<stdin>" if name == "-" else re.sub(r"(?s)(?<=://).*@", "", name)


def takes_input(*, required: bool = True) -> Callable[[Command], Command]:
    """Adds the input options, and passes them on as one `Inputs`."""
    options = (
        click.argument("files", nargs=-1, required=required),
        click.option("--near", metavar="DATETIME", help="A UTC time that dates input which cannot date itself."),
        click.option("--t-b", metavar="HH:MM", help="The t_b, in Moscow time, of strings 3 and 4 without string 2."),
        click.option("--repair", is_flag=True, help="Mend single-bit errors, and mark what was mended."),
        click.option(
            "--from",
            "container",
            type=click.Choice(list(CONTAINERS), case_sensitive=False),
            metavar="CONTAINER",
            help=f"Do not detect it: {', '.join(CONTAINERS)}.",
        ),
        click.option(
            "--jobs",
            "-j",
            type=click.IntRange(min=0),
            default=1,
            metavar="N",
            help="Decode N files at once; 0 uses every core.",
        ),
        click.option(
            "--scheduler", metavar="ADDRESS", help="Decode on a Dask cluster whose workers see the same files."
        ),
        click.option("--strict", is_flag=True, help="Exit with status 1 if a file could not be read to its end."),
        click.option("--verbose", "-v", is_flag=True, help="Give the byte or line of each loss."),
    )

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_inputs(**given: Any) -> None:
            command(Inputs(**{field.name: given.pop(field.name) for field in fields(Inputs)}), **given)

        decorated: Command = with_inputs
        for option in reversed(options):
            decorated = option(decorated)
        return decorated

    return decorate


def refuse_sp3_among(inputs: Inputs, option: str) -> None:
    """The shell turns `--precise *.sp3` into one precise file and further inputs, which would only be passed over."""
    for name in inputs.files:
        if suffix_of(name) == ".sp3":
            raise click.UsageError(f"{name} is given as an input: repeat {option} for each SP3 file, or give a folder")


def destination(output: str, force: bool, inputs: list[str]) -> str:
    """Refuses an output whose loss would hurt, before any work is done."""
    if output == "-":
        return STANDARD_OUTPUT
    refuse_input(output, inputs)
    if not force and os.path.isfile(output):
        from glonav.files.precious import what_would_be_lost

        if what := what_would_be_lost(output):
            raise GlonavError(f"{output}: this is {what}, and is not written over; name another output, or add --force")
    return output
