"""One stream of bytes to checked strings and records: its encoding, its container, then its reader."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from glonav.errors import InputError
from glonav.files.chunked import Dechunker
from glonav.files.detection import detect, only_bad_strings
from glonav.files.search_limit import GIVEN_UP, SEARCH_LIMIT, Unpacked
from glonav.files.text import Transcoder
from glonav.formats.catalogue import container_named, open_reader
from glonav.framing.batch import Batch
from glonav.framing.counts import EVERYWHERE, Counts
from glonav.framing.reader import Reader, checked
from glonav.records.table import Table
from glonav.time.parsing import parse_t_b, parse_utc_label
from glonav.types import When

_EDGE = 4096
_FIRST_WINDOW = 1 << 16
_WINDOW = 1 << 20
# Bytes before the first sound string that are still read once the container is known.
_KEPT = 1 << 23


class Options(NamedTuple):
    """How to read. `near` is a UTC label, and `t_b` counts seconds of the Moscow day."""

    container: str | None = None
    repair: bool = False
    near: int | None = None
    t_b: int | None = None

    @classmethod
    def parse(cls, container: str | None, repair: bool, near: When | None = None, t_b: str | None = None) -> "Options":
        if container:
            container_named(container)
        return cls(
            container, repair, None if near is None else parse_utc_label(near), None if t_b is None else parse_t_b(t_b)
        )


@dataclass
class File:
    """What has been learnt of one file. `error` cut the reading short; `refusal` is what to say if it gave nothing.

    `opening` and `leftover` are its two ends, for the seams with its neighbours. Where `withheld`, what starts at its
    first byte or line has been left to the seam. `heads` and `tails` are the strings of the frames that may go on in
    the file before and the file after.
    """

    name: str
    container: type[Reader] | None = None
    counts: Counts = field(default_factory=Counts)
    error: str = ""
    refusal: str = ""
    found: list[Batch | Table] = field(default_factory=list)
    opening: bytes = b""
    withheld: bool = False
    leftover: bytes = b""
    position: int = 0
    covered: int = 0
    heads: list[Batch] = field(default_factory=list)
    tails: list[Batch] = field(default_factory=list)


class Stream:
    def __init__(self, name: str, options: Options, *, seams: bool) -> None:
        self.file = File(name)
        self.counts = self.file.counts
        self._forced = container_named(options.container) if options.container else None
        self._repair, self._seams = options.repair, seams
        self._reader: Reader | None = None
        self._dechunker, self._transcoder = Dechunker(), Transcoder()
        self._head = self._buffer = b""
        self._searched = self._dropped = self._dropped_lines = 0

    def read(self, chunks: Iterator[bytes], unpacked: Unpacked) -> Iterator[list[Batch | Table]]:
        """To the end or to the first error."""
        in_vain = 0
        try:
            for chunk in chunks:
                yield (found := self.feed(chunk))
                in_vain = 0 if found else in_vain + len(chunk)
                if found:
                    unpacked.found_something()
                elif in_vain > SEARCH_LIMIT and not self._forced:
                    raise InputError(f"{GIVEN_UP}; --from searches on")
        except InputError as problem:
            self.file.error = str(problem)
        yield self.end()

    def feed(self, data: bytes) -> list[Batch | Table]:
        return self._checked(self._push(data, ended=False))

    def end(self) -> list[Batch | Table]:
        found = self._push(b"", ended=True)
        if reader := self._reader:
            found += reader.pause() if self._seams else reader.close()
            if reader.splits:
                self.file.leftover, self.file.position = reader.leftover, reader.position
                self.file.covered = reader.covered
        elif len(self._buffer) <= _EDGE:
            self.file.leftover = self._buffer
        found = self._checked(found)
        if not (self.counts.found or self.file.error):
            self.file.refusal = self.refusal()
        return found

    def refusal(self) -> str:
        from glonav.files.refusals import describe  # it loads every format

        if self._reader is None or not self._head.strip():
            return describe(self._head)
        held = f"holds {', '.join(sorted(self.counts.holds))} but" if self.counts.holds else "holds"
        lost = "".join(f" ({self._reader.unit} {place}: {cause})" for place, cause in self.counts.details[:1])
        return f"read as {self._reader.title}, it {held} nothing of GLONASS{lost}: {self._reader.advice}"

    def _checked(self, found: list[Batch | Table]) -> list[Batch | Table]:
        return checked(found, self.counts, self._repair)

    def _push(self, data: bytes, ended: bool) -> list[Batch | Table]:
        data = self._transcoder.feed(self._dechunker.feed(data, ended), ended)
        if len(self._head) < _FIRST_WINDOW:
            self._head += data[: _FIRST_WINDOW - len(self._head)]
            self.file.opening = self._head[:_EDGE]
        if self._reader is None:
            self._buffer += data
            container = self._forced or self._search(ended)
            if container is None or (self._seams and not ended and len(self._buffer) < _EDGE):
                return []
            self._reader = self._start(container)
            data, self._buffer = self._buffer, b""
        return self._reader.feed(data)

    def _search(self, ended: bool) -> type[Reader] | None:
        """A log may hold megabytes of other messages before its first string."""
        while True:
            early = self._dropped + self._searched < _FIRST_WINDOW
            window = self._buffer[self._searched : self._searched + (_FIRST_WINDOW if early else _WINDOW)]
            last = self._searched + len(window) == len(self._buffer)
            is_blank = window[:1] * len(window) == window  # such as the zeros that a crash leaves
            if not is_blank and (
                container := detect(window, ended and last, at_the_start=self._dropped + self._searched < _WINDOW)
            ):
                return container
            self._searched += max(len(window) - 2 * _EDGE, 0)
            if last:
                break
        if ended:
            return only_bad_strings(self._head)
        if len(self._buffer) > _KEPT:
            self._dropped_lines += self._buffer.count(b"\n", 0, self._searched)
            self._buffer, self._dropped, self._searched = (
                self._buffer[self._searched :],
                self._dropped + self._searched,
                0,
            )
        return None

    def _start(self, container: type[Reader]) -> Reader:
        self.file.container, by_line = container, container.unit == "line"
        if self._dechunker.is_chunked:
            self.counts.note("the sizes of HTTP chunks were removed; byte places count without them")
        if self._dropped:
            self.counts.note(f"the first {self._dropped:,} bytes hold no sound GLONASS string and were skipped")
        elif self._seams and container.splits and (not by_line or b"\n" in self.file.opening.replace(b"\r", b"\n")):
            self.file.withheld, self.counts.window = True, EVERYWHERE[container.origin + 1 :]
        return open_reader(
            container, self.counts, container.origin + (self._dropped_lines if by_line else self._dropped)
        )
