"""`--follow`: a stream as records or as strings, with its warnings as they arise and the counts at its end."""

import sys
from collections import Counter
from collections.abc import Iterator

import click

from glonav.cli import say
from glonav.cli.counts import count_records, print_counts, print_record_counts, remarks, say_wrapped
from glonav.cli.inputs import Inputs, shown_name
from glonav.errors import InputError
from glonav.files.listing import Sorter
from glonav.files.seams import FileSequence
from glonav.files.stream import Options, Stream
from glonav.framing.string import String
from glonav.live.connections import Link
from glonav.live.decoder import TableDecoder
from glonav.live.follow import follow
from glonav.live.watch import Watch
from glonav.records.table import Table
from glonav.strings.reading import to_strings


def live_records(inputs: Inputs, baud: int, reconnect: bool) -> Iterator[list[Table]]:
    """Gives the records that each chunk completes, and an empty list for each short wait."""
    link = _link(inputs, baud, reconnect)
    decoder = TableDecoder(link.name, Options.parse(inputs.container, inputs.repair, inputs.near, inputs.t_b))
    kinds: Counter[str] = Counter()
    already_said: list[str] = []
    for chunk in follow(link, Watch(decoder.stream, say_wrapped), say):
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
    print_counts(summary, None, inputs.verbose, already_said=already_said)
    print_record_counts(kinds, bool(summary.strings))


def live_strings(inputs: Inputs, baud: int, reconnect: bool, files: FileSequence, raw: bool) -> Iterator[String]:
    """Gives each string as it comes. At the end, the stream's counts are added to `files`."""
    link = _link(inputs, baud, reconnect)
    stream = Stream(link.name, inputs.options, seams=False)
    sorter = Sorter()
    for chunk in follow(link, Watch(stream, say_wrapped), say):
        if not chunk:
            continue
        had_records = stream.counts.records > 0
        yield from to_strings(link.name, sorter.sort(stream.feed(chunk)), raw)
        sys.stdout.flush()
        if stream.counts.records and not had_records and not stream.counts.strings:
            say(f"warning: {link.name}: it holds records but no raw strings so far; `decode` shows them")

    yield from to_strings(link.name, sorter.sort(stream.end()), raw)
    files.end(stream.file)
    files.require_something()
    if not stream.counts.strings:
        raise InputError(f"{link.name}: it held no raw strings")


def _link(inputs: Inputs, baud: int, reconnect: bool) -> Link:
    if len(inputs.files) != 1:
        raise click.UsageError("--follow takes one stream")
    address = inputs.files[0]
    return Link(address, shown_name(address), baud, reconnect)
