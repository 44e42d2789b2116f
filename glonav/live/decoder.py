"""The incremental decoder: feed bytes, get records."""

from glonav.assembly.sets import Assembler
from glonav.errors import GlonavError, InputError
from glonav.files.dataset import Dataset
from glonav.files.one_file import tables_of
from glonav.files.seams import FileSequence
from glonav.files.stream import Options, Stream
from glonav.framing.batch import Batch
from glonav.framing.string import String
from glonav.framing.summary import Summary, warn_of_doubts
from glonav.live.window import Window
from glonav.navigation import Navigation
from glonav.records.objects import make_records
from glonav.records.schema import Record
from glonav.records.table import Table
from glonav.types import Use, When

# So many hours of the receiver's clock are remembered, to date records by.
_HOURS_KEPT = 48
# A reader that is given more bytes than this at once takes them for a file, and holds some records back.
_LARGEST_PART = 1 << 16


class Decoder:
    """Decodes a stream as it arrives, in constant memory. How the bytes are cut makes no difference.

    Each record is given once, as soon as it is whole and can be dated, with the `copies` heard so far. If later repeats
    or records overturn the verdict on it, it is given again with its new `suspect`. The arguments are those of `read`.
    An ephemeris that nothing else dates is dated by the computer's clock, if its N_T and t_b agree with that.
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
        self._tables = TableDecoder(name, Options.parse(container, repair, near, t_b))

    def feed(self, data: bytes) -> list[Record]:
        """The records that these bytes complete."""
        if isinstance(data, str | String):
            raise GlonavError(
                "a Decoder is fed the bytes of a stream; for a string in hex, those of its line and a \\n"
            )
        return _records(self._tables.feed(data))

    def close(self) -> list[Record]:
        """The stream has ended: the records that were waiting. Raises `InputError` if it held nothing usable."""
        return _records(self._tables.close())

    def navigation(self, *, use: Use = "trusted") -> Navigation:
        """The recent records of each satellite, for states and clocks. `use` is that of `read`.

        It is what is known now, and later bytes do not change it. Each call judges those records anew, so call it
        when `feed` has given a record. Until one has come, it is empty, and each state has the status "no record".
        """
        nav = Navigation(self._tables.dataset(use))
        warn_of_doubts(nav.summary)
        return nav

    @property
    def summary(self) -> Summary:
        """What has been read and rejected so far."""
        return self._tables.summary

    def __repr__(self) -> str:
        return f"<Decoder of {self._tables}>"


def _records(tables: list[Table]) -> list[Record]:
    records: list[Record] = []
    for table in tables:
        records += make_records(table)
    return records


class TableDecoder:
    """Does the work of `Decoder`, and gives the records as tables. The commands use it."""

    def __init__(self, name: str, options: Options) -> None:
        self.options = options
        self.stream = Stream(name, options, seams=False)
        self.window = Window(self.stream.counts, options.near, options.t_b)
        self._assembler = Assembler()
        self._is_closed = False

    def feed(self, data: bytes) -> list[Table]:
        """Gives the records that these bytes complete, or whose verdict they change."""
        if self._is_closed:
            raise GlonavError("this decoder is closed")
        tables = []
        for start in range(0, len(data), _LARGEST_PART):
            part = bytes(data[start : start + _LARGEST_PART])
            tables += self._judge(self.stream.feed(part))
        return tables

    def close(self) -> list[Table]:
        """Gives the records that were still waiting. Raises `InputError` if the stream held nothing usable."""
        if self._is_closed:
            return []
        self._is_closed = True
        file = self.stream.file
        tables = self._judge(self.stream.end())
        tables += self.window.add(self._assembler.close())
        tables += self.window.close()
        if not file.counts.found:
            raise InputError(f"{file.name}: {file.counts.refusal or file.refusal}")
        return tables

    @property
    def summary(self) -> Summary:
        """The account of what has been read and rejected so far."""
        return self._files().summary(self.window.notes, self.window.events)

    def dataset(self, use: Use) -> Dataset:
        """Gives the records that are in the window now."""
        return Dataset.of(self.window.judged_now(), self._files(), [], use)

    def __str__(self) -> str:
        file = self.stream.file
        container = file.container.title if file.container else "container not yet known"
        strings = file.counts.strings.total()
        state = "closed" if self._is_closed else "open"
        return f"{file.name} ({container}): {strings:,} strings, {file.counts.records:,} decoded records, {state}"

    def _files(self) -> FileSequence:
        files = FileSequence(repair=False)
        files.end(self.stream.file)
        return files

    def _judge(self, found: list[Batch | Table]) -> list[Table]:
        hours = self.stream.counts.hours
        if len(hours) > _HOURS_KEPT:
            del hours[min(hours)]
        heard = list(tables_of(found, self._assembler))
        return list(self.window.add(heard))
