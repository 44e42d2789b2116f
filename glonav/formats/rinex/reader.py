"""Reads RINEX navigation files, 2.x to 4.02. Several may be joined in one input."""

import re

from glonav.errors import InputError
from glonav.formats.rinex import untyped
from glonav.formats.rinex.body import Records, body_of, ephemeris_starts, start_of_line
from glonav.formats.rinex.ephemerides import read_ephemerides
from glonav.formats.rinex.header import Header
from glonav.formats.rinex.pending import PendingText, written_lines
from glonav.formats.rinex.system_records import LINE_COUNTS, SystemRecords
from glonav.formats.rinex.titles import TITLE_LINES, RecordType, Title, read_title, slot_in
from glonav.framing.batch import Batch
from glonav.framing.counts import Counts
from glonav.framing.lines import PADDING, LineReader
from glonav.records.codes import MessageCode, OriginCode
from glonav.records.table import Table

# The label of a file's first line, with any blanks, which may be no-break spaces. A comment may quote it.
_FIRST_LABEL = re.compile(rb"(?i)RINEX[\s\xc2\xa0]+VERSION[\s\xc2\xa0]*/[\s\xc2\xa0]*TYPE(?![^\r\n]*COMMENT)")
_LABEL_COLUMN = 60
_BYTES_SEARCHED_FOR_THE_LABEL = 8192
_FIRST_UNKNOWN_VERSION = 5
# What a file holds if it has no GLONASS ephemerides, by the letter of its type.
_OTHER_FILE_TYPES = {
    "O": "observations",
    "M": "weather data",
    "C": "clock data",
    **dict.fromkeys("HB", "SBAS navigation data"),
    **dict.fromkeys("GLEJ", "navigation data of another system"),
}
# A tab, the start of a terminal's colour, and padding.
_NOT_PLAIN = (b"\t", b"\x1b", b"\x1a", b"\0")


class RinexReader(LineReader):
    """The reader of RINEX. The place of a loss is its line, but the `first` place of a record is its byte."""

    name = "rinex"
    title = "RINEX"
    advice = "it needs to be a navigation file with GLONASS records"
    splits = False
    has_check_bits = False
    known_by_its_start = True

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        self._pending = PendingText(counts, self.position)
        # It is None before the first file, and during one that cannot hold GLONASS records.
        self._header: Header | None = None
        # The number of the latest file's first line, or None before the first file.
        self._first_line_of_file: int | None = None
        self._system_records = SystemRecords(counts)
        self._tables: list[Table] = []

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        return bool(_FIRST_LABEL.search(data[:_BYTES_SEARCHED_FOR_THE_LABEL]))

    def read_block(self, block: bytes | memoryview) -> None:
        """Only keep the lines. They are read in `drain`, where many records can be taken at once."""
        text = b"".join([self._pending.text, block, b"\n"])
        if not text.isascii() or any(mark in text for mark in _NOT_PLAIN):
            text = self._as_plain_ascii(text)
        self._pending.text = text

    def read_line(self, line: str) -> None:
        """Read one line of a header, whose number is `position`."""
        if _FIRST_LABEL.search(line.encode()):
            self._end_file()
            self._begin_file(line)
        elif self._header:
            self._header.read(line)

    def finish(self) -> None:
        self._read_pending(input_has_ended=True)
        self._end_file()
        self._tables += self._system_records.take_tables()

    def drain(self) -> list[Batch | Table]:
        self._read_pending(input_has_ended=False)
        tables = self._tables
        self._tables = []
        return [table.having(origin=OriginCode.RINEX, last=table["first"]) for table in tables]

    def _as_plain_ascii(self, text: bytes) -> bytes:
        """Return the text without what editors and web pages add. What is left that is not ASCII becomes "?"."""
        lines = self.plain_text(text).split("\n")
        plain = "\n".join(line.strip(PADDING).expandtabs() for line in lines)
        plain = plain.replace("\N{MINUS SIGN}", "-")
        plain = plain.replace("\0", "?")
        return plain.encode("ascii", "replace")

    def _read_pending(self, input_has_ended: bool) -> None:
        """Read the pending text, but for a last record that may go on in the next block."""
        place = 0
        while place < len(self._pending.text):
            if self._header and not self._header.ended:
                place = self._read_header_line(place)
                continue
            label = _next_first_label(self._pending.text, place)
            if label is None:
                place = self._read_last_stretch(place, input_has_ended)
                break
            next_file = self._part_from_the_file_before(label, place)
            self._read_stretch(place, next_file)
            place = self._read_header_line(next_file)
        self._pending.drop_before(place)
        self.position = self._pending.first_line

    def _read_last_stretch(self, start: int, input_has_ended: bool) -> int:
        """Read from this place, after which no further file starts. Return the place of what is left for later."""
        end = len(self._pending.text)
        if self._header and not input_has_ended:
            end = body_of(self._header.version).last_start(self._pending.text, start, end)
        self._read_stretch(start, end)
        return end

    def _read_stretch(self, start: int, end: int) -> None:
        """Read lines that are no part of a header. Those of a file of another type are passed over."""
        if self._header:
            self._read_body(self._header, start, end)
        elif self._first_line_of_file is None:
            for place in ephemeris_starts(self._pending.text, start, end):
                self._pending.lose(InputError("record in front of the header"), place)

    def _part_from_the_file_before(self, label: int, earliest: int) -> int:
        """Return the place of the file whose first label is at `label`, after giving it a line of its own.

        Where the file before had no last line end, its last number shares that line: "0.000E+00     3.04    N...".
        """
        text = self._pending.text
        line = start_of_line(text, label, earliest)
        joint = label - _LABEL_COLUMN
        follows_a_number = joint > line and b"." in text[line:joint]
        if not follows_a_number:
            return line
        self._pending.text = text[:joint] + b"\n" + text[joint:]
        return joint + 1

    def _read_header_line(self, start: int) -> int:
        """Read the line that starts at this place, and return the place of the next."""
        end = self._pending.text.index(b"\n", start)
        self.position = self._pending.line_of(start)
        try:
            self.read_line(self._pending.text[start:end].decode())
        except InputError as problem:
            self._pending.lose(problem, start)
        return end + 1

    def _begin_file(self, first_line: str) -> None:
        self._first_line_of_file = self.position
        self._header = None
        header = Header(first_line, self.counts)
        if header.version.number >= _FIRST_UNKNOWN_VERSION:
            self.counts.refusal = f"RINEX {header.version} is newer than this release reads (2.x to 4.02)"
        elif _may_hold_glonass(header):
            self._header = header
        elif header.file_type in _OTHER_FILE_TYPES:
            self.counts.holds.add(_OTHER_FILE_TYPES[header.file_type])
        else:
            raise InputError(f"damaged header: {header.file_type!r} is no type of RINEX file, so the file is not read")

    def _end_file(self) -> None:
        """Give the records of the header, which only the whole file can date."""
        if self._header is None:
            return
        if self._header.ended:
            self._tables += [table.having(first=0) for table in self._header.records()]
        else:  # its records were taken for lines of the header
            assert self._first_line_of_file is not None
            self.counts.lose("file with no END OF HEADER", [self._first_line_of_file])
        self._header = None

    def _read_body(self, header: Header, start: int, end: int) -> None:
        """Read the whole records between two places."""
        text = self._pending.text
        body = body_of(header.version)
        first_record = body.first_start(text, start, end)
        self._pending.lose_strays(start, written_lines(text[start:first_record].split(b"\n")))

        records, strays = body.glonass_records(text, first_record, end)
        for place in strays:
            self._pending.lose_strays(place, [0])
        other_count = 0
        if untyped.is_untyped(header):
            records, other_count = untyped.sort_out(records, self._pending)
        elif sum(map(len, records.texts)) < end - first_record:
            other_count = max(body.count_records(text, first_record, end) - len(records.texts), 0)
        if other_count:
            self.counts.holds.add("records of other systems")
            self.counts.other_systems += other_count

        if header.version.has_titles:
            for message, ephemerides in self._read_titles(records).items():
                self._read_ephemerides(header, message, ephemerides)
        elif records.texts:
            self._read_ephemerides(header, MessageCode.FDMA, records)

    def _read_titles(self, records: Records) -> dict[MessageCode, Records]:
        """Read the STO, EOP and ION records of version 4. Return its ephemerides by message, without their titles."""
        by_message: dict[MessageCode, Records] = {}
        for text, place in zip(records.texts, records.places, strict=True):
            title_line, _, lines = text.partition(b"\n")
            try:
                title = read_title(title_line)
                if not lines.strip():
                    raise InputError("record cut short: it has only its first line")
                if title.record_type is not RecordType.EPH:
                    self._read_system_record(title, lines, place)
                    continue
                lines = lines.lstrip()
                if not lines.startswith((b"R", b"r")) or slot_in(lines) != title.slot:
                    raise InputError("damaged record: its first two lines name different satellites")
            except InputError as problem:
                self._pending.lose(problem, place)
                continue
            if title.message not in by_message:
                by_message[title.message] = Records([], [])
            by_message[title.message].texts.append(lines)
            by_message[title.message].places.append(place)
        return by_message

    def _read_system_record(self, title: Title, lines: bytes, place: int) -> None:
        """Read the lines that follow a title. Any beyond its own are lost: they may be a record without its title."""
        self._system_records.read(title, lines, self._pending.bytes_before + place)
        surplus = written_lines(lines.split(b"\n"))[LINE_COUNTS[title.record_type] :]
        self._pending.lose_strays(place, [TITLE_LINES + index for index in surplus])

    def _read_ephemerides(self, header: Header, message: MessageCode, records: Records) -> None:
        tables = read_ephemerides(records, message, header.version, self._pending)
        if not tables:
            return
        if untyped.is_untyped(header):
            self.counts.note(untyped.READ_AS_GLONASS)
        self._tables += tables
        ephemerides = tables[0]
        if message is not MessageCode.FDMA:
            self._system_records.note_signal(message, ephemerides)
        header.bulk.add(ephemerides["epoch"])


def first_lines(text: bytes) -> list[bytes]:
    """Return the first line of each file that starts in this text, without its label."""
    lines = []
    for label in _FIRST_LABEL.finditer(text):
        earliest = max(label.start() - _LABEL_COLUMN, 0)
        start = start_of_line(text, label.start(), earliest)
        lines.append(text[start : label.start()])
    return lines


def _may_hold_glonass(header: Header) -> bool:
    """Tell whether the file's type is one that can have GLONASS ephemerides."""
    if header.file_type == "N" or untyped.is_untyped(header):
        return True
    return header.file_type == "G" and not header.version.has_titles


def _next_first_label(text: bytes, start: int) -> int | None:
    """Return the place of the label of the next file's first line, if there is one.

    Hardly any other line has a slash, which is far quicker to look for than the label.
    """
    while True:
        slash = text.find(b"/", start)
        if slash < 0:
            return None
        line = start_of_line(text, slash, start)
        start = text.index(b"\n", slash) + 1
        label = _FIRST_LABEL.search(text, line, start)
        if label:
            return label.start()
