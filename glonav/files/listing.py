"""Every string of the input in order, sorted by the layout that reads it."""

from collections.abc import Iterator

import numpy as np

from glonav.assembly.joining import Joiner
from glonav.assembly.superframe import frame_numbers
from glonav.bits.codec import extract_field
from glonav.bits.layout import Layout
from glonav.errors import InputError
from glonav.files.archives import Member, members
from glonav.files.seams import FileSequence
from glonav.files.search_limit import Unpacked
from glonav.files.sources import Progress, Source, keep_freed_memory
from glonav.files.stream import File, Options, Stream
from glonav.framing.batch import BAD, NO_FRAME, Batch
from glonav.framing.reader import well_formed
from glonav.layouts import fdma
from glonav.layouts.catalogue import BY_LENGTH, FDMA
from glonav.layouts.fdma_timing import LAST_FRAME
from glonav.records.table import Table
from glonav.types import Array, Ints

# Each layout with the rows of a batch that it reads. The rows of bad strings are with none.
ByLayout = list[tuple[Layout, Ints]]
# The name of a file, and the next strings from it.
Listed = tuple[str, list[tuple[Batch, ByLayout]]]

_NO_LAYOUT = -1


class Sorter:
    """Finds the layout of each string of a stream.

    It must be given them all, in order: FDMA strings 14 and 15 are read by their frame, which only the strings
    before them tell.
    """

    def __init__(self) -> None:
        self._joiner = Joiner(FDMA)

    def sort(self, found: list[Batch | Table]) -> list[tuple[Batch, ByLayout]]:
        """Gives each batch of strings with its rows by layout. Tables of records are left out."""
        return [(item, self._by_layout(item)) for item in found if isinstance(item, Batch)]

    def _by_layout(self, batch: Batch) -> ByLayout:
        form = BY_LENGTH[batch.length]
        layouts = list(dict.fromkeys([form.other, *form.by_type.values(), *fdma.IN_FRAME_5.values()]))
        types = extract_field(form.other, batch.packed, "type").astype(np.int8)

        # `chosen` holds the index in `layouts` for each row.
        every_type = range(2 ** form.other["type"].width)
        chosen_for_type = np.array([layouts.index(form.layout_of(number)) for number in every_type], np.int8)
        chosen = chosen_for_type.take(types)
        if form is FDMA:
            frames = self._frame_numbers(batch)
            for number, layout in fdma.IN_FRAME_5.items():
                is_of_type = types == number
                chosen[is_of_type & (frames == LAST_FRAME)] = layouts.index(layout)
                chosen[is_of_type & (frames == NO_FRAME)] = layouts.index(form.other)
        chosen[~well_formed(batch, form)] = layouts.index(form.other)
        chosen[batch.status == BAD] = _NO_LAYOUT

        by_layout = []
        for index, layout in enumerate(layouts):
            rows = np.flatnonzero(chosen == index)
            if rows.size:
                by_layout.append((layout, rows))
        return by_layout

    def _frame_numbers(self, batch: Batch) -> Array:
        """Gives the frame, 1 to 5, of each FDMA string 14 or 15. It gives `NO_FRAME` if unknown, and for the others."""
        numbers = np.full(batch.size, NO_FRAME, np.int8)
        # The joiner drops some rows and carries others over, so each takes its row number along as its place.
        frames = self._joiner.feed(batch._replace(place=np.arange(batch.size)))
        if frames:
            types = extract_field(FDMA.other, frames.batch.packed, "type")
            found = frames.new_rows(types >= min(fdma.IN_FRAME_5))
            rows = frames.batch.place[found["row"]]
            numbers[rows] = frame_numbers(frames, found)
        return numbers


def list_strings(
    sources: list[Source], options: Options, sequence: FileSequence, progress: Progress | None = None
) -> Iterator[Listed]:
    """Gives the strings of all the sources, a chunk at a time, and counts them in `sequence`.

    At the end it raises `InputError` if there was no string.
    """
    keep_freed_memory()
    sorter = Sorter()

    def at_the_seam_before(file: File | None) -> Iterator[Listed]:
        for piece in sequence.begin(file):
            yield piece.name, sorter.sort(piece.found)

    def in_file(member: Member, unpacked: Unpacked) -> Iterator[Listed]:
        stream = Stream(member.name, options, seams=True)
        is_past_the_seam = False
        for found in stream.read(member.chunks, unpacked):
            # The seam can be read only once the container is known, which is before the first string comes out.
            if stream.file.container and not is_past_the_seam:
                yield from at_the_seam_before(stream.file)
                is_past_the_seam = True
            yield member.name, sorter.sort(found)
        if not is_past_the_seam:
            yield from at_the_seam_before(stream.file)
        sequence.end(stream.file)

    for source in sources:
        unpacked = Unpacked()
        for member in members(source, progress, unpacked):
            yield from in_file(member, unpacked)
    yield from at_the_seam_before(None)

    sequence.require_something()
    if not sequence.counts.strings:
        name, _title = sequence.summary().files[0]
        raise InputError(f"{name}: it holds records but no raw strings; `decode` shows them")
