"""Every string of the input in order, sorted into the tables that read them."""

from collections.abc import Iterator

import numpy as np

from glonav.assembly.frames import Joiner, frame_numbers
from glonav.bits.codec import extract_field
from glonav.bits.layout import Layout
from glonav.errors import InputError
from glonav.files.archives import members
from glonav.files.seams import FileSequence
from glonav.files.search_limit import Unpacked
from glonav.files.sources import Progress, Source, keep_freed_memory
from glonav.files.stream import Options, Stream
from glonav.framing.batch import BAD, Batch
from glonav.framing.reader import well_formed
from glonav.layouts import fdma
from glonav.layouts.catalogue import BY_LENGTH, FDMA
from glonav.records.table import Table
from glonav.types import Array

# The rows of a batch by the table that reads them. The rows of bad strings are in none.
ByLayout = list[tuple[Layout, Array]]


class Sorter:
    """Strings 14 and 15 are read by their frame, which only the strings before them tell."""

    def __init__(self) -> None:
        self._joiner = Joiner(FDMA)

    def sort(self, name: str, found: list[Batch | Table]) -> tuple[str, list[tuple[Batch, ByLayout]]]:
        return name, [(batch, list(self._tables(batch))) for batch in found if isinstance(batch, Batch)]

    def _tables(self, batch: Batch) -> Iterator[tuple[Layout, Array]]:
        form = BY_LENGTH[batch.length]
        layouts = list(dict.fromkeys([form.other, *form.by_type.values(), *fdma.IN_FRAME_5.values()]))
        types = extract_field(form.other, batch.packed, "type").astype(np.int8)
        index_of_type = [layouts.index(form.layout_of(number)) for number in range(64)]
        index = np.array(index_of_type, np.int8).take(types)
        if form is FDMA:
            frames = self._frames(batch)
            for number, layout in fdma.IN_FRAME_5.items():
                rows = np.flatnonzero(types == number)
                index[rows] = np.where(frames[rows] == 5, layouts.index(layout), index[rows] * (frames[rows] > 0))
        index *= well_formed(batch, form)
        index[batch.status == BAD] = len(layouts)
        counts = np.bincount(index, minlength=len(layouts))
        for layout, rows in zip(layouts, np.split(index.argsort(kind="stable"), np.cumsum(counts)), strict=False):
            if rows.size:
                yield layout, rows

    def _frames(self, batch: Batch) -> Array:
        numbers = np.zeros(batch.size, np.int8)
        if frames := self._joiner.feed(batch._replace(place=np.arange(batch.size))):
            found = frames.new_rows(extract_field(FDMA.other, frames.batch.packed, "type") >= 14)
            numbers[frames.batch.place[found["row"]]] = frame_numbers(frames, found)
        return numbers


def list_strings(
    sources: list[Source], options: Options, sequence: FileSequence, progress: Progress | None = None
) -> Iterator[tuple[str, list[tuple[Batch, ByLayout]]]]:
    """The file's name and its strings, a chunk at a time."""
    keep_freed_memory()
    sorter = Sorter()
    tallied = ((source, Unpacked()) for source in sources)
    for name, chunks, unpacked in ((*member, u) for source, u in tallied for member in members(source, progress, u)):
        stream, begun = Stream(name, options, seams=True), False
        for found in stream.read(chunks, unpacked):
            if stream.file.container and not begun:
                yield from (sorter.sort(end.name, end.found) for end in sequence.begin(stream.file))
                begun = True
            yield sorter.sort(name, found)
        if not begun:
            yield from (sorter.sort(end.name, end.found) for end in sequence.begin(stream.file))
        sequence.end(stream.file)
    yield from (sorter.sort(end.name, end.found) for end in sequence.begin(None))
    sequence.require_something()
    if not sequence.counts.strings:
        raise InputError(f"{sequence.summary().files[0][0]}: it holds records but no raw strings; `decode` shows them")
