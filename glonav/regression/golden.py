"""Reading a golden file exactly as it stands: nothing is merged, screened or skipped."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from glonav.errors import InputError
from glonav.files.archives import members
from glonav.files.sources import Source
from glonav.files.text import Transcoder
from glonav.formats.jsonl import kind_of, parse_line, required_keys, stored_cells
from glonav.framing.counts import Counts
from glonav.framing.lines import LineReader
from glonav.records.columns import Cell, Kind
from glonav.records.kinds import KIND_BY_NAME, RecordKind
from glonav.records.table import Table, Tables, concatenate
from glonav.regression.reference import reference_kind
from glonav.types import Bools

# The cell of a key that the reference does not give. NaN is a key that it gives as null.
NOT_GIVEN = np.inf
_ROWS_AT_ONCE = 4096


class Golden(NamedTuple):
    """`unknown` has the keys and kinds that no release has written, each with its first line."""

    tables: Tables
    unknown: dict[str, int]


def read_golden(source: Source) -> Golden | None:
    """None if it is some other kind of file. An empty file is the golden file of no records."""
    reader = _GoldenReader(Counts())
    with text_of(source) as chunks:
        head = next(chunks)
        lines = (line.strip() for line in head[:65536].removeprefix(b"\xef\xbb\xbf").splitlines())
        if not _opens_a_golden_file(next((line for line in lines if line and not line.startswith(b"#")), b"")):
            return None
        for chunk in chain([head], chunks):
            reader.feed(chunk)
        reader.close()
    tables = {kind: concatenate(parts, consume=True) for kind, parts in reader.parts.items()}
    return Golden(Tables(tables), reader.unknown)


def _opens_a_golden_file(line: bytes) -> bool:
    """A record with only some of the words is another decoder's. A damaged one is for the reader to name."""
    if not (line.startswith(b"{") and b'"schema"' in line):
        return not line
    try:
        row = parse_line(line.decode())
        return all(key in row for key in required_keys(kind_of(row)))
    except (ValueError, KeyError, TypeError):
        return True


@contextmanager
def text_of(source: Source) -> Iterator[Iterator[bytes]]:
    """A reference as UTF-8, in one chunk or more. An error within gets its name."""

    def transcoded(chunks: Iterator[bytes]) -> Iterator[bytes]:
        transcoder = Transcoder()
        yield from filter(None, (transcoder.feed(chunk, False) for chunk in chunks))
        yield transcoder.feed(b"", True)

    with closing(members(source)) as found:
        try:
            yield transcoded(next(found, ("", iter(())))[1])
        except InputError as problem:
            raise InputError(f"{source.name}: {problem}") from None


@cache
def _keys_of(kind: RecordKind) -> set[str]:
    return {"schema", "kind", *kind.keys}


@cache
def _nothing_given(kind: RecordKind) -> dict[str, Cell]:
    return {key.columns[0].name: NOT_GIVEN for key in kind.flat_keys.values()}


class _GoldenReader(LineReader):
    has_check_bits = False

    def __init__(self, counts: Counts) -> None:
        super().__init__(counts)
        self.parts: defaultdict[Kind, list[Table]] = defaultdict(list)
        self.unknown: dict[str, int] = {}
        self._rows: defaultdict[RecordKind, list[dict[str, Cell]]] = defaultdict(list)

    def read_line(self, line: str) -> None:
        if line.strip() and not line.lstrip().startswith("#"):
            row = parse_line(line)
            if isinstance(row.get("kind"), str) and row["kind"] not in KIND_BY_NAME:
                self.unknown.setdefault(f"kind {row['kind'][:40]!r}", self.position)
            else:
                kind = kind_of(row)
                self._rows[kind].append(_nothing_given(kind) | stored_cells(row, derived=True))
                for key in sorted(row.keys() - _keys_of(kind)):
                    self.unknown.setdefault(f"key {key[:40]!r}", self.position)
                if len(self._rows[kind]) == _ROWS_AT_ONCE:
                    self.finish()

    def lose(self, problem: ValueError, line: int) -> None:
        raise InputError(f"line {line}: {problem}")

    def finish(self) -> None:
        for kind in list(self._rows):
            self.parts[kind].append(Table.from_rows(reference_kind(kind), self._rows.pop(kind)))


def from_first_release(golden: Table) -> Bools:
    """Its records have no `origin`."""
    return np.asarray((golden["origin"] == 0) | (golden["origin"] == NOT_GIVEN))
