"""`--follow`: a stream as records or as strings, with its warnings as they arise and the counts at its end."""

import sys
from collections import Counter
from collections.abc import Callable, Iterator

import click

from glonav.cli import say
from glonav.cli.counts import count_records, print_counts, print_record_counts, remarks, say_wrapped
from glonav.cli.inputs import Inputs, shown_name
from glonav.errors import InputError
from glonav.files.listing import Sorter
from glonav.files.seams import FileSequence
from glonav.files.stream import Stream
from glonav.framing.string import String
from glonav.live.causes import causes_in, not_chosen
from glonav.live.connections import Link
from glonav.live.decoder import TableDecoder
from glonav.live.follow import follow
from glonav.live.watch import OutputWatch, Watch
from glonav.records.table import Table
from glonav.strings.reading import to_strings


class LiveInput:
    """The one stream of a command, and its `decoder`."""

    def __init__(self, inputs: Inputs, baud: int, reconnect: bool) -> None:
        self._link = _link(inputs, baud, reconnect)
        self._verbose = inputs.verbose
        self.decoder = TableDecoder(self._link.name, inputs.options)

    def batches(self) -> Iterator[list[Table]]:
        """Gives the records that each chunk completes, and an empty list for each short wait."""
        decoder = self.decoder
        kinds: Counter[str] = Counter()
        already_said: list[str] = []
        for chunk in _chunks(self._link, decoder.stream):
            tables = decoder.feed(chunk)
            yield tables
            sys.stdout.flush()
            if tables:
                kinds.update(count_records(tables))
                lines = remarks(decoder.summary)
                for line in lines:
                    if line not in already_said:
                        say(line)
                already_said = lines

        tables = decoder.close()
        yield tables
        sys.stdout.flush()
        kinds.update(count_records(tables))
        summary = decoder.summary
        print_counts(summary, None, self._verbose, already_said=already_said)
        print_record_counts(kinds, bool(summary.strings))

    def chosen_batches(self, choose: Callable[[Table], Table]) -> Iterator[list[Table]]:
        """Like `batches`, with only the records that `choose` keeps. It says why, if none come out."""
        watch = OutputWatch(self.decoder.stream, say_wrapped)
        is_chosen = True
        for tables in self.batches():
            chosen = [table for table in map(choose, tables) if table]
            yield chosen
            if tables:
                is_chosen = bool(chosen)
            watch.see(bool(chosen), [*not_chosen(is_chosen), *causes_in(self.decoder)])


def live_strings(
    inputs: Inputs, files: FileSequence, choose: Callable[[String], bool], raw: bool, baud: int, reconnect: bool
) -> Iterator[String]:
    """Gives each string that `choose` keeps, as it comes. At the end, the stream's counts are added to `files`."""
    link = _link(inputs, baud, reconnect)
    stream = Stream(link.name, inputs.options, seams=False)
    sorter = Sorter()
    watch = OutputWatch(stream, say_wrapped)
    for chunk in _chunks(link, stream):
        had_records = stream.counts.records > 0
        chosen = []
        if chunk:
            strings = to_strings(link.name, sorter.sort(stream.feed(chunk)), raw)
            chosen = list(filter(choose, strings))
        yield from chosen
        sys.stdout.flush()
        if stream.counts.records and not had_records and not stream.counts.strings:
            say(f"warning: {link.name}: it holds records but no raw strings so far; `decode` shows them")
        watch.see(bool(chosen), not_chosen(is_chosen=not stream.counts.strings))

    yield from filter(choose, to_strings(link.name, sorter.sort(stream.end()), raw))
    files.end(stream.file)
    files.require_something()
    if not stream.counts.strings:
        raise InputError(f"{link.name}: it held no raw strings")


def _link(inputs: Inputs, baud: int, reconnect: bool) -> Link:
    if len(inputs.files) != 1:
        raise click.UsageError("--follow takes one stream")
    address = inputs.files[0]
    return Link(address, shown_name(address), baud, reconnect)


def _chunks(link: Link, stream: Stream) -> Iterator[bytes]:
    watch = Watch(stream, say_wrapped, tells_first_silence=not link.is_a_caster)
    return follow(link, watch, say)
