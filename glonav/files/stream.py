"""One stream of bytes to checked strings and records: its encoding, its container, then its reader."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from glonav.errors import InputError
from glonav.files.chunked import Dechunker
from glonav.files.detection import find_container, foreign_name
from glonav.files.search_limit import GIVEN_UP, SEARCH_LIMIT, Unpacked
from glonav.files.text import Transcoder
from glonav.formats.catalogue import container_named, open_reader
from glonav.framing.batch import Batch
from glonav.framing.counts import EVERYWHERE, Counts
from glonav.framing.reader import Reader, checked
from glonav.records.table import Table
from glonav.time.parsing import parse_t_b, parse_utc_label
from glonav.types import When

if TYPE_CHECKING:
    from glonav.files.identity import Identity

# All sizes are in bytes. A packet or line that lies across the seam of two files is sought within so many of it.
_EDGE = 4096
# The search for the container goes window by window. The first is small, since it nearly always tells.
_FIRST_WINDOW = 1 << 16
_WINDOW = 1 << 20
# Windows overlap, so that every packet lies whole in one of them.
_OVERLAP = 2 * _EDGE
# So much before the first sound string is kept, and is still read once the container is known.
_MOST_KEPT = 1 << 23


class Options(NamedTuple):
    """How to read. `container` names a format to be taken without a search, and `repair` puts single bits right.

    `near` is a UTC label that dates what cannot date itself. `t_b` is that of a lone clock, in seconds of the
    Moscow day.
    """

    container: str | None = None
    repair: bool = False
    near: int | None = None
    t_b: int | None = None

    @classmethod
    def parse(cls, container: str | None, repair: bool, near: When | None = None, t_b: str | None = None) -> "Options":
        """Takes the options as a user gives them. Raises `GlonavError` for one that makes no sense."""
        if container:
            container_named(container)  # refuses a wrong name before anything is read
        near_label = None if near is None else parse_utc_label(near)
        t_b_seconds = None if t_b is None else parse_t_b(t_b)
        return cls(container, repair, near_label, t_b_seconds)


@dataclass
class File:
    """What has been learnt of one file."""

    name: str
    container: type[Reader] | None = None
    counts: Counts = field(default_factory=Counts)
    # What cut the reading short, if anything did.
    error: str = ""
    # What to say if the file gave nothing.
    refusal: str = ""
    found: list[Batch | Table] = field(default_factory=list)
    # Its first bytes, for the seam with the file before. If `withheld`, what starts at the very first byte or line
    # has been left to that seam.
    opening: bytes = b""
    withheld: bool = False
    # How its reader stood at the end, for the seam with the file after. `Reader` explains the three.
    leftover: bytes = b""
    position: int = 0
    covered: int = 0
    # The strings of the frames that may have begun in the file before, and of those that may go on in the next.
    heads: list[Batch] = field(default_factory=list)
    tails: list[Batch] = field(default_factory=list)
    # What it shares with a copy of itself, if it can be taken for one.
    fingerprint: Hashable | None = None


class Stream:
    """Reads one file or live stream, in chunks of any size. What it learns is in `file`.

    With `seams`, the stream may be one part of a split log, so what lies across its two ends is left to the caller.
    """

    def __init__(self, name: str, options: Options, *, seams: bool) -> None:
        self.file = File(name)
        self.counts = self.file.counts
        self._given_container = container_named(options.container) if options.container else None
        self._repair = options.repair
        self._seams = seams
        self._dechunker = Dechunker()
        self._transcoder = Transcoder()
        self._search = _Search()
        self._reader: Reader | None = None
        # The first bytes, which tell what the stream is if the search finds nothing.
        self._head = b""
        self._identity: Identity | None = None

    def read(self, chunks: Iterator[bytes], unpacked: Unpacked) -> Iterator[list[Batch | Table]]:
        """Gives what each chunk completes, and last what the end does. An `InputError` is kept as `file.error`."""
        bytes_in_vain = 0
        try:
            for chunk in chunks:
                found = self.feed(chunk)
                yield found
                if found:
                    bytes_in_vain = 0
                    unpacked.found_something()
                else:
                    bytes_in_vain += len(chunk)
                if bytes_in_vain > SEARCH_LIMIT and not self._given_container:
                    raise InputError(f"{GIVEN_UP}; --from searches on")
        except InputError as problem:
            self.file.error = str(problem)
        yield self.end()

    def feed(self, data: bytes) -> list[Batch | Table]:
        """Takes the next bytes, and gives the checked strings and the records that they complete."""
        return checked(self._push(data, ended=False), self.counts, self._repair)

    def end(self) -> list[Batch | Table]:
        """Gives the last strings and records, as no more bytes will come."""
        found = self._push(b"", ended=True)
        if self._reader:
            found += self._stop(self._reader)
        elif len(self._search.kept) <= _EDGE:  # it may be the first few bytes of the next file's log
            self.file.leftover = self._search.kept
        found = checked(found, self.counts, self._repair)
        if not self.counts.found and not self.file.error:
            self.file.refusal = self.refusal()
        return found

    def refusal(self) -> str:
        """Says why the stream has given nothing so far."""
        from glonav.files.refusals import refusal_after_reading, refusal_of

        if self._reader and self._head.strip():
            return refusal_after_reading(type(self._reader), self.counts)
        return refusal_of(self._identified(), self._head)

    def _push(self, data: bytes, ended: bool) -> list[Batch | Table]:
        """Hands the next bytes to the reader, or keeps them until the container is known."""
        data = self._dechunker.feed(data, ended)
        data = self._transcoder.feed(data, ended)
        if data and len(self._head) < _FIRST_WINDOW:
            self._head += data[: _FIRST_WINDOW - len(self._head)]
            self._identity = None
            self.file.opening = self._head[:_EDGE]
        if self._reader:
            return self._reader.feed(data)

        self._search.kept += data
        container = self._container(ended)
        if container is None:
            return []
        if self._seams and not ended and len(self._search.kept) < _EDGE:  # the seam needs the whole `opening`
            return []
        self._reader = self._start(container)
        return self._reader.feed(self._search.take_kept())

    def _container(self, ended: bool) -> type[Reader] | None:
        container = self._given_container or self._search.go_on(ended)
        if container or not ended:
            return container
        from glonav.files.identity import Content

        # Nothing sound has been found, but a dump whose every string fails its check is still read.
        identity = self._identified()
        return identity.reader if identity.content is Content.READABLE else None

    def _identified(self) -> "Identity":
        from glonav.files.identity import identify  # it may load every format, which a sound file does not need

        if self._identity is None:
            self._identity = identify(self._head)
        return self._identity

    def _start(self, container: type[Reader]) -> Reader:
        self.file.container = container
        if self._dechunker.is_chunked:
            self.counts.note("the sizes of HTTP chunks were removed; byte places count without them")
        dropped_bytes = self._search.dropped_bytes
        if dropped_bytes:
            self.counts.note(f"the first {dropped_bytes:,} bytes hold no sound GLONASS string and were skipped")
        elif self._leaves_its_start_to_the_seam(container):
            self.file.withheld = True
            self.counts.window = EVERYWHERE[container.origin + 1 :]
        dropped_places = self._search.dropped_lines if container.unit == "line" else dropped_bytes
        return open_reader(container, self.counts, container.origin + dropped_places)

    def _leaves_its_start_to_the_seam(self, container: type[Reader]) -> bool:
        if not self._seams or not container.splits:
            return False
        if container.starts_afresh(self.file.opening):
            return False
        if container.unit != "line":
            return True
        # The seam sees only the opening, so the first line must end within that.
        return b"\n" in self.file.opening or b"\r" in self.file.opening

    def _stop(self, reader: Reader) -> list[Batch | Table]:
        found = reader.pause() if self._seams else reader.close()
        if reader.splits:
            self.file.leftover = reader.leftover
            self.file.position = reader.position
            self.file.covered = reader.covered
        return found


class _Search:
    """The search for a stream's container. A log may hold megabytes of other messages before its first string.

    `kept` has the bytes that wait for their reader. Those before them have been dropped, and only counted.
    """

    def __init__(self) -> None:
        self.kept = b""
        self.dropped_bytes = 0
        self.dropped_lines = 0
        # Where in `kept` the next window starts.
        self._next_start = 0

    def go_on(self, ended: bool) -> type[Reader] | None:
        """Searches the rest of `kept`, and gives the container if it shows there."""
        is_last_window = False
        while not is_last_window:
            place = self.dropped_bytes + self._next_start
            size = _FIRST_WINDOW if place < _FIRST_WINDOW else _WINDOW
            window = self.kept[self._next_start : self._next_start + size]
            is_last_window = self._next_start + size >= len(self.kept)
            if not _is_one_byte_repeated(window):
                may_be_a_stream = place < _WINDOW and not foreign_name(self.kept)
                container = find_container(window, ended and is_last_window, try_streams=may_be_a_stream)
                if container:
                    return container
            self._next_start += max(len(window) - _OVERLAP, 0)
        if len(self.kept) > _MOST_KEPT and not ended:
            self._drop_what_was_searched()
        return None

    def take_kept(self) -> bytes:
        """Gives the bytes that have waited, and forgets them."""
        kept = self.kept
        self.kept = b""
        return kept

    def _drop_what_was_searched(self) -> None:
        self.dropped_bytes += self._next_start
        self.dropped_lines += self.kept.count(b"\n", 0, self._next_start)
        self.kept = self.kept[self._next_start :]
        self._next_start = 0


def _is_one_byte_repeated(data: bytes) -> bool:
    """Whether there is nothing to find, as in the zeros that a crash leaves."""
    return data == data[:1] * len(data)
