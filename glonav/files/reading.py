"""Many files to judged records. Each is read alone and then added in order, so an executor changes nothing."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from glonav.assembly.repeats import Repeats
from glonav.assembly.sets import Assembler
from glonav.files.one_file import read_files, tables_of
from glonav.files.parallel import in_parallel
from glonav.files.seams import FileSequence
from glonav.files.sources import Progress, Source
from glonav.files.stream import File, Options
from glonav.framing.counts import DETAILS_KEPT, FILE_SPAN
from glonav.integrity.verdicts import Verdicts, verdicts
from glonav.layouts.catalogue import BY_LENGTH
from glonav.records.hearing import NO_PLACE
from glonav.records.table import Table, Tables

if TYPE_CHECKING:
    from concurrent.futures import Executor


def read_sources(
    sources: list[Source], options: Options, executor: "Executor | None" = None, progress: Progress | None = None
) -> tuple[Verdicts, FileSequence]:
    heard, sequence = hear_sources(sources, options, executor, progress)
    return verdicts(heard, sequence.counts.hours, options.near, options.t_b), sequence


def hear_sources(
    sources: list[Source], options: Options, executor: "Executor | None" = None, progress: Progress | None = None
) -> tuple[Tables, FileSequence]:
    """The distinct sets and records of all the files, before they are dated."""
    if executor is None:
        files: Iterable[File] = (file for source in sources for file in read_files(source, options, progress))
    else:
        files = in_parallel(sources, options, executor, progress)
    sequence, assembler, repeats = FileSequence(options.repair), Assembler(), Repeats()
    start = 0

    def read_seam(file: File | None) -> None:
        ends = sequence.begin(file)
        sequence.counts.hours = {hour: start for end in ends for hour in end.counts.hours} | sequence.counts.hours
        for name, item in ((end.name, item) for end in ends for item in end.found):
            # A record in the last line of a file still belongs to that file.
            place = start - (file is None or name != file.name)
            moved = (
                item.having(first=place, last=place)
                if isinstance(item, Table)
                else item._replace(place=0 * item.place + start)
            )
            for table in tables_of([moved], assembler):
                repeats.add(table)

    for file in files:
        read_seam(file)
        sequence.end(file)
        sequence.counts.hours = {hour: start + at for hour, at in file.counts.hours.items()} | sequence.counts.hours
        errors = file.counts.errors[: DETAILS_KEPT - len(sequence.counts.errors)]
        sequence.counts.errors += [(start + place, message, slot) for place, message, slot in errors]
        for sets in (
            sets for heads in file.heads for sets in assembler.join(heads._replace(place=heads.place + start))
        ):
            repeats.add(sets)
        for tails in file.tails:
            assembler.joiners[BY_LENGTH[tails.length].message].adopt(tails._replace(place=tails.place + start))
        while file.found:
            table = file.found.pop()
            assert isinstance(table, Table)
            last = np.where(table["last"] == NO_PLACE, NO_PLACE, table["last"] + start)
            repeats.add(table.having(first=table["first"] + start, last=last))
        start += FILE_SPAN
    read_seam(None)
    sequence.require_something()
    return repeats.take_all(), sequence
