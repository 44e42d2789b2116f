"""The one answer to "what is this file?". Reading, its refusals, the guard on outputs and `check` all go by it."""

import codecs
import re
from enum import Enum, auto
from typing import NamedTuple

from glonav.errors import GlonavError
from glonav.files.detection import candidates, find_container, foreign_name, reads_a_stream, trial
from glonav.formats.catalogue import FORMATS, container_named
from glonav.formats.hex_text import HexTextReader
from glonav.formats.jsonl import JsonLinesReader
from glonav.formats.records_csv import RecordsCsvReader
from glonav.formats.typed_rows import is_blank_or_comment, json_row, kind_of, missing_keys
from glonav.formats.word_tables import header_index, is_json_table
from glonav.framing.reader import Reader

# So many bytes at the start of a file are looked at.
HEAD_SIZE = 1 << 18

# An array of objects, or an object that is spread over lines.
_JSON_DOCUMENT = re.compile(r"\s*(\[\s*\{|\{[\r\n])")
_NMEA_SENTENCE = re.compile(rb"\$[GBP][A-Z]{3,5},")
# These formats of lines have no mark of their own, so any text may look like them.
_UNMARKED = ("text", "hex")


class Content(Enum):
    """What a file holds. Where several fit, the first counts."""

    EMPTY = auto()
    # Our JSON Lines, with a whole record on its first line.
    GOLDEN = auto()
    # Our JSON Lines, but its first line is damaged or from a later release.
    DAMAGED_GOLDEN = auto()
    # Our records in a JSON array, or spread over lines.
    JSON_DOCUMENT = auto()
    # Another decoder's JSON, with some of the words under our names.
    JSON_TABLE = auto()
    # Our CSV of records.
    RECORDS_CSV = auto()
    # Another decoder's CSV, with some of the words under our names.
    CSV_TABLE = auto()
    # Any other format that is read. That includes a dump whose every string fails its check.
    READABLE = auto()
    # Lines of a format that is read, none of them sound.
    DAMAGED_LINES = auto()
    # A receiver's log with only other messages than those of GLONASS.
    OTHER_MESSAGES = auto()
    # The output of `hexdump`, `xxd` or `od`, whose first bytes are no log that is read.
    HEXDUMP = auto()
    NMEA = auto()
    # A well-known kind of file that is not read, such as a PDF.
    FOREIGN = auto()
    OTHER_BINARY = auto()
    # Text whose every line starts with "#".
    COMMENTS = auto()
    OTHER_TEXT = auto()


class Identity(NamedTuple):
    """What a file holds, with the `reader` of its format if we have one. `name` says what a FOREIGN file is."""

    content: Content
    reader: type[Reader] | None = None
    name: str = ""


def identify(start: bytes) -> Identity:
    """Tells what a file is from its `start`, which has been unpacked and, if it is text, turned into UTF-8."""
    head = start[:HEAD_SIZE]
    text = head.removeprefix(codecs.BOM_UTF8).decode("utf-8", "replace")
    if not text.strip():
        return Identity(Content.EMPTY)
    return _as_records(head, text) or _as_container(head) or _as_something_else(head, text)


def _as_records(head: bytes, text: str) -> Identity | None:
    """Tells decoded records apart: ours or another decoder's, as JSON or as CSV. Gives None for any other file."""
    first_line = _first_line(text)
    is_json_lines = first_line.startswith("{") and JsonLinesReader.recognises(first_line.encode())
    if is_json_lines:
        return Identity(_by_first_record(first_line), JsonLinesReader)
    if is_json_table(text):
        if _JSON_DOCUMENT.match(text) and '"schema"' in text:
            return Identity(Content.JSON_DOCUMENT)
        return Identity(Content.JSON_TABLE)
    if header_index(text.splitlines()) is None:
        return None
    if RecordsCsvReader.recognises(head):
        return Identity(Content.RECORDS_CSV, RecordsCsvReader)
    return Identity(Content.CSV_TABLE)


def _first_line(text: str) -> str:
    """Gives the first line that is neither blank nor a comment, or "" if there is none."""
    for line in re.finditer(r"[^\r\n]+", text):
        if not is_blank_or_comment(line[0]):
            return line[0].strip()
    return ""


def _by_first_record(line: str) -> Content:
    try:
        row = json_row(line)
        kind = kind_of(row)
    except GlonavError:
        return Content.DAMAGED_GOLDEN
    if missing_keys(kind, row):
        return Content.JSON_TABLE
    return Content.GOLDEN


def _as_container(head: bytes) -> Identity | None:
    """Finds the format of a log or dump, also where it has nothing sound of GLONASS. Gives None if none fits."""
    reader = find_container(head, ended=True, try_streams=not foreign_name(head)) or _with_only_bad_strings(head)
    if reader:
        return Identity(Content.READABLE, reader)
    for reader in candidates(head):
        if _has_marked_lines(reader) and trial(reader, head).details:
            return Identity(Content.DAMAGED_LINES, reader)
    message_counts = {entry.reader: len(entry.reader.contents(head)) for entry in FORMATS}
    reader = max(message_counts, key=message_counts.__getitem__)
    if message_counts[reader]:
        return Identity(Content.OTHER_MESSAGES, reader)
    return None


def _with_only_bad_strings(head: bytes) -> type[Reader] | None:
    """Gives the reader that finds strings, though they all fail their check, or None.

    Two things only look like such a dump: prose with a long hex number in a few of its lines, and the numbers in the
    cut line of a text log such as NovAtel's. That log's reader comes first among the candidates, and ends the search.
    """
    for reader in candidates(head):
        if reads_a_stream(reader):
            continue
        counts = trial(reader, head)
        bad_strings = counts.found
        other_losses = counts.losses.total() - bad_strings
        is_prose = reader.name == "text" and other_losses > bad_strings
        if bad_strings and not is_prose:
            return reader
        if _has_marked_lines(reader):
            return None
    return None


def _has_marked_lines(reader: type[Reader]) -> bool:
    return reader.unit == "line" and reader.name not in _UNMARKED


def _as_something_else(head: bytes, text: str) -> Identity:
    name = foreign_name(head)
    if name:
        return Identity(Content.FOREIGN, name=name)
    if HexTextReader.starts_with_offsets(head):
        return Identity(Content.HEXDUMP, HexTextReader)
    if _NMEA_SENTENCE.search(head):
        return Identity(Content.NMEA)
    text_reader = container_named("text")
    if not text_reader.recognises(head):
        return Identity(Content.OTHER_BINARY)
    if not _first_line(text):
        return Identity(Content.COMMENTS, text_reader)
    return Identity(Content.OTHER_TEXT, text_reader)
