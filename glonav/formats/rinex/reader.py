"""RINEX navigation files, 2.x to 4.02."""

import re
from collections import defaultdict
from functools import lru_cache
from itertools import repeat
from typing import Any

import numpy as np

from glonav.errors import InputError
from glonav.formats.rinex import records
from glonav.formats.rinex.body import body_of
from glonav.formats.rinex.fields import CDMA_LINES, FDMA_LINES, FIELDS
from glonav.formats.rinex.grid import read_grid
from glonav.formats.rinex.header import Header
from glonav.framing.batch import Batch
from glonav.framing.counts import Counts
from glonav.framing.lines import PADDING, LineReader
from glonav.records.codes import MessageCode, OriginCode
from glonav.records.kinds import EARTH_ROTATION, IONOSPHERE, TIME, RecordKind, as_records
from glonav.records.names import LAST_SLOT
from glonav.records.table import Table
from glonav.time.calendar import wrap
from glonav.types import Array

_FIRST_LINE = re.compile(rb"(?i)RINEX[\s\xc2\xa0]+VERSION[\s\xc2\xa0]*/[\s\xc2\xa0]*TYPE(?![^\r\n]*COMMENT)")
_LABEL_COLUMN, _LARGEST_ROUNDING = 60, 20
_TITLE = re.compile(rb" *> *(\w+) +R ?(\d\d?)? +(\w+)")
_NAME = re.compile(rb" *(?:[Rr] ?)?(\d\d?) ")
_FILE_TYPES = {"O": "observations", "M": "weather data", "C": "clock data", "H": "SBAS navigation data"}
_OTHER_RECORDS = {
    "STO": (TIME, records.time_offset),
    "EOP": (EARTH_ROTATION, records.earth_rotation),
    "ION": (IONOSPHERE, records.ionosphere),
}


class RinexReader(LineReader):
    """A record's `first` place is its byte: only a loss is worth counting lines for."""

    name, title, splits, has_check_bits = "rinex", "RINEX", False, False
    known_by_its_start = True
    advice = "it needs to be a navigation file with GLONASS records"

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        self._header: Header | None = None
        self._text, self._offset, self._counted = b"", 0, (0, self.position)
        self._tables: list[Table] = []
        # STO, EOP and ION records wait for the end: for their other half, and for the signal that LXOC stands for.
        self._others: defaultdict[RecordKind, list[dict[str, Any]]] = defaultdict(list)
        self._halves: dict[tuple[Any, ...], dict[str, Any]] = {}
        self._signals: defaultdict[int, set[int]] = defaultdict(set)

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        return bool(_FIRST_LINE.search(data[:8192]))

    def read_block(self, block: bytes | memoryview) -> None:
        self._text = text = b"".join([self._text, block, b"\n"])
        if not text.isascii() or any(mark in text for mark in (b"\t", b"\x1b", b"\x1a", b"\0")):
            lines = (line.strip(PADDING).expandtabs() for line in self.plain_text(text).split("\n"))
            self._text = "\n".join(lines).replace("\u2212", "-").replace("\0", "?").encode("ascii", "replace")

    def read_line(self, line: str) -> None:
        """Of a header."""
        if _FIRST_LINE.search(line.encode()):
            self._begin_file(line)
        elif self._header:
            self._header.read(line)

    def finish(self) -> None:
        self._read(ended=True)
        if self._header and not self._header.ended:
            self.counts.holds.add("a header with no END OF HEADER")
        for kind, rows in self._others.items():
            for row in rows:
                if row["message"] == MessageCode.LXOC and len(signals := self._signals[row["slot"]]) == 1:
                    (row["message"],) = signals
            self._tables.append(as_records(kind, Table.from_rows(kind, rows)))
        self._others.clear()

    def drain(self) -> list[Batch | Table]:
        self._read(ended=False)
        tables, self._tables = self._tables, []
        return [table.having(origin=OriginCode.RINEX, last=table["first"]) for table in tables]

    def _read(self, ended: bool) -> None:
        text, at = self._text, 0
        while at < len(text):
            if self._header and not self._header.ended:
                at = self._read_header_line(at)
                continue
            end = _next_file(text, at)
            label = _FIRST_LINE.search(text, end, text.find(b"\n", end) + 1)
            if label and text[end : max(label.start() - _LABEL_COLUMN, end)].count(b"."):
                # Two files were joined, and the first had no line end.
                joint = label.start() - _LABEL_COLUMN
                self._text = text = text[:joint] + b"\n" + text[joint:]
                continue
            if self._header:
                at = self._read_body(self._header, at, end, whole=ended or end < len(text))
            if end == len(text):
                at = at if self._header else end
                break
            at = self._read_header_line(end)
        self.position = self._line_of(at)
        self._text, self._offset, self._counted = text[at:], self._offset + at, (0, self.position)

    def _read_header_line(self, at: int) -> int:
        end = self._text.index(b"\n", at)
        try:
            self.read_line(self._text[at:end].decode())
        except ValueError as problem:
            self.lose(problem, self._line_of(at))
        return end + 1

    def _line_of(self, at: int) -> int:
        start, line = self._counted if self._counted[0] <= at else (0, self.position)
        self._counted = at, line + int(np.count_nonzero(np.frombuffer(self._text, np.uint8)[start:at] == ord("\n")))
        return self._counted[1]

    def _begin_file(self, line: str) -> None:
        self._header = None
        header = Header(line)
        if header.version >= 5:
            self.counts.refusal = f"RINEX {header.version:.2f} is newer than this release reads (2.x to 4.02)"
        elif (header.file_type == "N" and header.version >= 3) or (header.file_type == "G" and header.version < 4):
            self._header = header
        else:
            self.counts.holds.add(_FILE_TYPES.get(header.file_type, "navigation data of another system"))

    def _read_body(self, header: Header, at: int, end: int, whole: bool) -> int:
        """Returns how far it has read. The last record may go on in the next block."""
        text, body = self._text, body_of(max(int(header.version), 2))
        end = end if whole else body.last_start(text, at, end)
        start = body.first_start(text, at, end)
        self._lose_strays(at, text[at:start].split(b"\n"), 0)
        texts, places = body.glonass_records(text, start, end)
        if sum(map(len, texts)) < end - start:
            self.counts.holds.add("records of other systems")
        ephemerides = (
            {MessageCode.FDMA: (texts, places)} if header.version < 4 else self._sorted_by_title(texts, places)
        )
        for message, found in ephemerides.items():
            if found[0]:
                self._read_ephemerides(message, *found, header)
        return end

    def _sorted_by_title(self, texts: list[bytes], places: list[int]) -> dict[int, tuple[list[bytes], list[int]]]:
        """The ephemerides of version 4 by message, without their titles. Its other records are read at once."""
        ephemerides: defaultdict[int, tuple[list[bytes], list[int]]] = defaultdict(lambda: ([], []))
        for text, place in zip(texts, places, strict=True):
            title, _, text = text.partition(b"\n")
            try:
                kind, slot, message = _title(title)
                if not text.strip():
                    raise InputError("record cut short: it has only its first line")
                if kind != "EPH":
                    self._read_other(
                        kind, [line for line in text.decode().split("\n") if line.strip()], place, slot, message
                    )
                elif (text := text.lstrip())[:1] in b"Rr" and _slot(text[:8]) == slot:
                    ephemerides[message][0].append(text)
                    ephemerides[message][1].append(place)
                else:
                    raise InputError("damaged record: its first two lines name different satellites")
            except InputError as problem:
                self.lose(problem, self._line_of(place))
        return ephemerides

    def _lose_strays(self, place: int, lines: list[bytes], skipped: int) -> None:
        if strays := [skipped + index for index, line in enumerate(lines) if line.strip()]:
            self.counts.lose("line outside any record", np.add(strays, self._line_of(place)))

    def _lines_of(
        self, texts: list[bytes], places: list[int], needed: int, depth: int, header: Header
    ) -> tuple[list[bytes], dict[int, InputError]]:
        """`depth` lines for each record, and which records have too few."""
        lines, problems = b"".join(texts).split(b"\n")[:-1], {}
        if set(map(bytes.count, texts, repeat(b"\n"))) == {depth} and all(map(bytes.strip, lines)):
            return lines, {}
        lines.clear()
        for row, own in enumerate(text.split(b"\n")[:-1] for text in texts):
            written = [line for line in own if line.strip()]
            own = own if depth == len(CDMA_LINES) > len(written) else written  # CDMA's attitude lines may be blank
            if len(own) < needed:
                problems[row] = InputError(f"record cut short: it has {len(own)} of its {needed} lines")
            self._lose_strays(places[row], own[depth:], depth + (header.version >= 4))
            lines += (own + [b""] * depth)[:depth]
        return lines, problems

    def _read_ephemerides(self, message: int, texts: list[bytes], places: list[int], header: Header) -> None:
        layout = CDMA_LINES if message != MessageCode.FDMA else FDMA_LINES[: 4 + (header.version >= 3.05)]
        lines, cut = self._lines_of(
            texts, places, 4 if message == MessageCode.FDMA else len(layout), len(layout), header
        )
        numbers, problems = read_grid(lines, len(layout), 3 if header.version < 3 else 4)
        slots = [_slot(text[:8]) for text in texts]
        problems |= cut | {
            row: InputError("damaged record: it names no GLONASS satellite")
            for row, slot in enumerate(slots)
            if not slot
        }
        known = Table(FIELDS, len(texts), slot=np.array(slots, np.int16), message=message)
        words = records.with_fields(known.having(first=np.add(places, self._offset)), numbers, layout)
        for name in records.NEEDED["FDMA" if message == MessageCode.FDMA else "CDMA"]:
            for row in np.flatnonzero(np.isnan(words[name])).tolist():
                problems.setdefault(row, InputError(f"damaged record: {name.replace('faulty', 'its health')} is blank"))
        for row, problem in sorted(problems.items()):
            self.lose(problem, self._line_of(places[row]))
        if words := words.take(np.setdiff1d(np.arange(len(words)), list(problems))) if problems else words:
            if (error := self._off_t_b(words["epoch"], 900 if message == MessageCode.FDMA else 90)).any():
                words["epoch"], words["epoch_error"] = words["epoch"] - error, error
            self._tables += (
                [records.fdma_ephemerides(words)] if message == MessageCode.FDMA else records.cdma_ephemerides(words)
            )
            of_header = header.records(int(words["epoch"][0]), self.counts)
            self._tables += [table.having(first=0) for table in of_header]
            for slot in set(words["slot"].tolist()) if message != MessageCode.FDMA else ():
                self._signals[slot].add(message)

    def _off_t_b(self, epochs: Array, spacing: int) -> Array:
        """A stale leap-second table, or GPS time, puts every epoch of a file a few seconds off."""
        off = wrap(epochs, spacing)
        off *= np.abs(off) <= _LARGEST_ROUNDING
        for seconds in sorted(set(off[off != 0].tolist())):
            self.counts.note(f"epochs that are {seconds:+.0f} s off a t_b were rounded to it")
        return np.asarray(off)

    def _read_other(self, title: str, lines: list[str], place: int, slot: int, message: int) -> None:
        kind, read = _OTHER_RECORDS[title]
        if (cells := read(message, lines)) is None:
            return
        # GLUT and GLGP are two records in the file and one here.
        key = kind, slot, message, cells["epoch"]
        half = self._halves.pop(key, None)
        if half and ("tau_c" in half) != ("tau_c" in cells):
            half |= cells | half
        else:
            self._halves[key] = cells | {"slot": slot, "message": message, "first": self._offset + place}
            self._others[kind].append(self._halves[key])


def _next_file(text: bytes, at: int) -> int:
    """Where the next header starts. Of all lines, hardly any but its first has a slash."""
    while (slash := text.find(b"/", at)) >= 0:
        start, at = max(text.rfind(b"\n", at, slash) + 1, at), text.index(b"\n", slash) + 1
        if _FIRST_LINE.search(text, start, at):
            return start
    return len(text)


@lru_cache(maxsize=1024)
def _title(line: bytes) -> tuple[str, int, int]:
    """The kind, slot and message in the line that version 4 puts before a record."""
    if not (match := _TITLE.match(line.upper())):
        raise InputError("damaged record: its first line names no kind, satellite and message")
    kind, slot, message = match[1].decode(), int(match[2] or 0), match[3].decode()
    slot *= slot <= LAST_SLOT
    if message not in MessageCode.__members__ or not (
        (slot and message != "LXOC") if kind == "EPH" else kind in _OTHER_RECORDS
    ):
        raise InputError(f"record of an unknown kind: {kind[:8]} R{(match[2] or b'').decode()} {message[:8]}")
    return kind, slot, MessageCode.of(message)


@lru_cache(maxsize=1024)
def _slot(start: bytes) -> int:
    match = _NAME.match(start)
    return int(match[1]) if match and int(match[1]) <= LAST_SLOT else 0
