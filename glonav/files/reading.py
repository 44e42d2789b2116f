"""Many files to judged records. Each is read alone and then added in order, so an executor changes nothing."""

from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from glonav.assembly.repeats import Repeats
from glonav.assembly.sets import Assembler
from glonav.files.one_file import read_files
from glonav.files.parallel import in_parallel
from glonav.files.seams import FileSequence
from glonav.files.sources import Progress, Source
from glonav.files.stream import File, Options
from glonav.framing.batch import Batch
from glonav.framing.counts import DETAILS_KEPT, FILE_SPAN
from glonav.integrity.verdicts import Verdicts, verdicts
from glonav.records.hearing import NO_PLACE
from glonav.records.table import Table, Tables

if TYPE_CHECKING:
    from concurrent.futures import Executor


def read_sources(
    sources: list[Source], options: Options, executor: "Executor | None" = None, progress: Progress | None = None
) -> tuple[Verdicts, FileSequence]:
    """Gives the dated and judged records of all the sources, and the account of their files."""
    heard, sequence = hear_sources(sources, options, executor, progress)
    counts = sequence.counts
    return verdicts(heard, counts.hours, options.near, options.t_b, counts.weeks), sequence


def hear_sources(
    sources: list[Source], options: Options, executor: "Executor | None" = None, progress: Progress | None = None
) -> tuple[Tables, FileSequence]:
    """Gives the distinct sets and records of all the sources, before they are dated, and the account of their files.

    Raises `InputError` if no file holds anything.
    """
    whole = _WholeInput(options.repair)
    for file in _files_of(sources, options, executor, progress):
        whole.add(file)
    return whole.finish(), whole.sequence


def _files_of(
    sources: list[Source], options: Options, executor: "Executor | None", progress: Progress | None
) -> Iterator[File]:
    if executor is not None:
        yield from in_parallel(sources, options, executor, progress)
        return
    for source in sources:
        yield from read_files(source, options, progress)


class _WholeInput:
    """Adds up files that were read alone, and reads what lies across their seams.

    A place in a file becomes a place in the whole input: those of each file start `FILE_SPAN` after those of the last.
    """

    def __init__(self, repair: bool) -> None:
        self.sequence = FileSequence(repair)
        self._assembler = Assembler()
        self._repeats = Repeats()
        # The place at which the file that is being added starts.
        self._start = 0
        self._names_by_fingerprint: dict[Hashable, str] = {}

    def add(self, file: File) -> None:
        """Adds the next file, and uses up its tables. A copy of an earlier one is only named."""
        if file.fingerprint in self._names_by_fingerprint:
            self.sequence.pass_over(file, self._names_by_fingerprint[file.fingerprint])
            return
        if file.fingerprint is not None:
            self._names_by_fingerprint[file.fingerprint] = file.name
        self._read_seam_before(file)
        self.sequence.end(file)
        self._note_hours({hour: self._start + place for hour, place in file.counts.hours.items()})
        self._note_weeks(file)
        self._note_bad_strings(file)
        self._join_frames_across_seams(file)
        while file.found:  # each is freed as soon as it has been added
            table = file.found.pop()
            assert isinstance(table, Table)  # `read_files` has assembled all strings
            last = np.where(table["last"] == NO_PLACE, NO_PLACE, table["last"] + self._start)
            self._repeats.add(table.having(first=table["first"] + self._start, last=last))
        self._start += FILE_SPAN

    def finish(self) -> Tables:
        """Reads what the last file left, and gives all distinct sets and records."""
        self._read_seam_before(None)
        self._add_sets(self._assembler.close())
        self.sequence.require_something()
        return self._repeats.take_all()

    def _read_seam_before(self, file: File | None) -> None:
        """Reads the packet or line that lies across the start of a file. None stands for the end of the input."""
        pieces = self.sequence.begin(file)
        self._note_hours({hour: self._start for piece in pieces for hour in piece.counts.hours})
        for piece in pieces:
            self._note_weeks(piece)
            # A record in the last line of a file still belongs to that file.
            is_of_this_file = file is not None and piece.name == file.name
            place = self._start if is_of_this_file else self._start - 1
            for item in piece.found:
                if isinstance(item, Table):
                    self._repeats.add(item.having(first=place, last=place))
                else:
                    at_the_seam = item._replace(place=np.full_like(item.place, self._start))
                    self._add_sets(self._assembler.feed(at_the_seam))

    def _join_frames_across_seams(self, file: File) -> None:
        """Completes the frames that the file before left open, and keeps this file's open ones for the next."""
        for heads in file.heads:
            self._add_sets(self._assembler.join(self._in_whole_input(heads)))
        for tails in file.tails:
            self._add_sets(self._assembler.adopt(self._in_whole_input(tails)))

    def _note_hours(self, places_by_hour: dict[int, int]) -> None:
        """Notes where the receiver's clock showed these hours. An hour that it has shown before keeps its place."""
        counts = self.sequence.counts
        counts.hours = places_by_hour | counts.hours

    def _note_weeks(self, file: File) -> None:
        for week in file.counts.weeks:
            self.sequence.counts.weeks.add(week._replace(file=self._start // FILE_SPAN))

    def _note_bad_strings(self, file: File) -> None:
        errors = self.sequence.counts.errors
        room = DETAILS_KEPT - len(errors)
        for place, message, slot in file.counts.errors[:room]:
            errors.append((self._start + place, message, slot))

    def _add_sets(self, tables: Iterable[Table]) -> None:
        for table in tables:
            self._repeats.add(table)

    def _in_whole_input(self, batch: Batch) -> Batch:
        return batch._replace(place=batch.place + self._start)
