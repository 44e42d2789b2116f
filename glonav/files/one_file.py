"""One file to its distinct sets and records, with no knowledge of its neighbours. An executor is given this work."""

from collections.abc import Iterable, Iterator

import numpy as np

from glonav.assembly.repeats import Repeats
from glonav.assembly.sets import Assembler
from glonav.files.archives import members
from glonav.files.search_limit import Unpacked
from glonav.files.sources import Decoded, Progress, Source, keep_freed_memory
from glonav.files.stream import File, Options, Stream
from glonav.framing.batch import Batch, join_batches
from glonav.records.hearing import NO_PLACE
from glonav.records.names import NO_SLOT
from glonav.records.table import Table, Tables

# Joining costs as much for ten strings as for a thousand, so small batches are gathered first.
_BATCH = 120_000
# Where strings are rare they are not waited for, so that memory reaches its level early and stays there.
_MOST_CHUNKS = 8


def read_files(source: Source, options: Options, progress: Progress | None = None) -> Iterator[File]:
    """An archive holds several."""
    if isinstance(source.content, Decoded):
        yield _as_file(source.name, source.content.tables)
        return
    keep_freed_memory()
    unpacked = Unpacked()
    for name, chunks in members(source, progress, unpacked):
        stream, assembler, repeats = Stream(name, options, seams=True), Assembler(withhold=True), Repeats()
        for table in tables_of(_gathered(stream.read(chunks, unpacked)), assembler):
            repeats.add(table)
        stream.file.found = list(repeats.take_all().values())
        for joiner in assembler.joiners.values():
            heads, tails = joiner.edges()
            stream.file.heads += [heads] if heads else []
            stream.file.tails += [tails] if tails and tails.size else []
        yield stream.file


def _as_file(name: str, tables: Tables) -> File:
    """Their places in the input that they came from mean nothing here."""
    from glonav.formats.jsonl import JsonLinesReader

    file = File(name, JsonLinesReader, refusal="it holds no records")
    for table in filter(None, tables.values()):
        places = file.counts.records + np.arange(len(table))
        file.found.append(table.having(first=places, last=NO_PLACE, sender=NO_SLOT))
        file.counts.records += len(table)
    file.counts.protocols["decoded records"] = None
    return file


def tables_of(found: Iterable[Batch | Table], assembler: Assembler) -> Iterator[Table]:
    for item in found:
        yield from [item] if isinstance(item, Table) else assembler.feed(item)


def _gathered(chunks: Iterator[list[Batch | Table]]) -> Iterator[Batch | Table]:
    waiting: dict[int, list[Batch]] = {}
    for number, found in enumerate(chunks, 1):
        for item in found:
            if isinstance(item, Table):
                yield item
            else:
                waiting.setdefault(item.length, []).append(item)
        for length in list(waiting):
            if number % _MOST_CHUNKS == 0 or sum(batch.size for batch in waiting[length]) >= _BATCH:
                yield join_batches(waiting.pop(length))
    yield from map(join_batches, waiting.values())
