"""The incremental decoder: feed bytes, get records."""

from __future__ import annotations

from collections.abc import Iterator

from glonav.assembly.sets import Assembler
from glonav.errors import GlonavError, InputError
from glonav.files.one_file import tables_of
from glonav.files.seams import FileSequence
from glonav.files.stream import Options, Stream
from glonav.framing.batch import Batch
from glonav.framing.summary import Summary
from glonav.live.window import Window
from glonav.records.kinds import Record
from glonav.records.objects import make_records
from glonav.records.table import Table
from glonav.types import When

_HOURS_KEPT = 48
_LARGEST_PART = 1 << 16


class Decoder:
    """Decodes a stream as it arrives, in constant memory. How the bytes are cut makes no difference.

    Each record is given once, as soon as it is whole and can be dated, with the `copies` heard so far. If later repeats
    or records overturn the verdict on it, it is given again with its new `suspect`. The arguments are those of `read`.
    """

    def __init__(
        self,
        *,
        near: When | None = None,
        repair: bool = False,
        container: str | None = None,
        name: str = "<stream>",
        t_b: str | None = None,
    ) -> None:
        options = Options.parse(container, repair, near, t_b)
        self._stream, self._assembler = Stream(name, options, seams=False), Assembler()
        self._window = Window(options.near, options.t_b)
        self._closed = False

    def feed(self, data: bytes) -> list[Record]:
        """The records that these bytes complete."""
        return [record for table in self._feed(data) for record in make_records(table)]

    def close(self) -> list[Record]:
        """The stream has ended: the records that were waiting. Raises `InputError` if it held nothing usable."""
        return [record for table in self._close() for record in make_records(table)]

    @property
    def summary(self) -> Summary:
        """What has been read and rejected so far."""
        files = FileSequence(repair=False)
        files.end(self._stream.file)
        return files.summary(self._window.notes, self._window.events)

    def _feed(self, data: bytes) -> list[Table]:
        if self._closed:
            raise GlonavError("this decoder is closed")
        # A reader that is given much at once takes it for a file, and holds some records back.
        parts = (bytes(data[at : at + _LARGEST_PART]) for at in range(0, len(data), _LARGEST_PART))
        return [table for part in parts for table in self._judged(self._stream.feed(part))]

    def _close(self) -> list[Table]:
        if self._closed:
            return []
        self._closed, file = True, self._stream.file
        tables = [*self._judged(self._stream.end()), *self._window.close(file.counts.hours)]
        if not file.counts.found:
            raise InputError(f"{file.name}: {file.counts.refusal or file.refusal}")
        return tables

    def _judged(self, found: list[Batch | Table]) -> Iterator[Table]:
        if len(hours := self._stream.counts.hours) > _HOURS_KEPT:
            del hours[min(hours)]
        return self._window.add(list(tables_of(found, self._assembler)), hours)
