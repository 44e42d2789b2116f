"""One file to its distinct sets and records, with no knowledge of its neighbours. An executor is given this work."""

from collections.abc import Iterable, Iterator

import numpy as np

from glonav.assembly.repeats import Repeats
from glonav.assembly.sets import Assembler
from glonav.files.archives import Member, members
from glonav.files.copies import fingerprint
from glonav.files.search_limit import Unpacked
from glonav.files.sources import Decoded, Progress, Source, keep_freed_memory
from glonav.files.stream import File, Options, Stream
from glonav.formats.catalogue import container_named
from glonav.framing.batch import Batch, join_batches
from glonav.records.hearing import NO_PLACE
from glonav.records.names import NO_SLOT
from glonav.records.table import Table, Tables

# Assembling costs as much for ten strings as for a thousand, so small batches wait until they have this many.
_ENOUGH_STRINGS = 120_000
# Strings wait for so many chunks at most, so that memory reaches its level early even where they are rare.
_MOST_CHUNKS = 8


def read_files(source: Source, options: Options, progress: Progress | None = None) -> Iterator[File]:
    """Reads a source, and gives a `File` for it or, if it is an archive, for each of its members."""
    if isinstance(source.content, Decoded):
        yield _as_file(source.name, source.content.tables)
        return
    keep_freed_memory()
    unpacked = Unpacked()
    for member in members(source, progress, unpacked):
        yield _read_member(member, options, unpacked)


def tables_of(found: Iterable[Batch | Table], assembler: Assembler) -> Iterator[Table]:
    """Gives the sets that the assembler makes of the strings. Tables pass as they are."""
    for item in found:
        if isinstance(item, Table):
            yield item
        else:
            yield from assembler.feed(item)


def _read_member(member: Member, options: Options, unpacked: Unpacked) -> File:
    stream = Stream(member.name, options, seams=True)
    assembler = Assembler(withhold=True)
    repeats = Repeats()
    found = _in_large_batches(stream.read(member.chunks, unpacked))
    for table in tables_of(found, assembler):
        repeats.add(table)

    file = stream.file
    file.found = list(repeats.take_all().values())
    for joiner in assembler.joiners.values():
        heads, tails = joiner.edges()
        if heads is not None:
            file.heads.append(heads)
        if tails is not None and tails.size:
            file.tails.append(tails)
    file.fingerprint = fingerprint(file)
    return file


def _as_file(name: str, tables: Tables) -> File:
    """Gives records that have been read before as if they were the lines of a file of JSON Lines."""
    file = File(name, container_named("jsonl"), refusal="it holds no records")
    for table in tables.values():
        if not table:
            continue
        # Their places in the input that they came from mean nothing here.
        places = file.counts.records + np.arange(len(table))
        file.found.append(table.having(first=places, last=NO_PLACE, sender=NO_SLOT))
        file.counts.records += len(table)
    file.counts.protocols["decoded records"] = None
    file.fingerprint = fingerprint(file)
    return file


def _in_large_batches(found_by_chunk: Iterator[list[Batch | Table]]) -> Iterator[Batch | Table]:
    """Joins the batches of strings of one length from several chunks. Tables pass at once."""
    waiting: dict[int, list[Batch]] = {}
    for chunk_count, found in enumerate(found_by_chunk, 1):
        for item in found:
            if isinstance(item, Table):
                yield item
            else:
                waiting.setdefault(item.length, []).append(item)
        has_waited_long = chunk_count % _MOST_CHUNKS == 0
        for length in list(waiting):
            string_count = sum(batch.size for batch in waiting[length])
            if has_waited_long or string_count >= _ENOUGH_STRINGS:
                yield join_batches(waiting.pop(length))
    for batches in waiting.values():
        yield join_batches(batches)
