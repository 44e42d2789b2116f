"""Whether a file that an output would replace is more than an earlier output."""

import re
from collections.abc import Iterator
from contextlib import closing
from itertools import chain

from glonav.errors import InputError
from glonav.files.archives import members
from glonav.files.identity import HEAD_SIZE, Content, Identity, identify
from glonav.files.sources import Source
from glonav.files.text import Transcoder
from glonav.formats.jsonl import JsonLinesReader
from glonav.formats.rinex.header import read_first_line
from glonav.formats.rinex.reader import RinexReader, first_lines

# How the outputs of `simulate` and `report` start.
# A simulated stream has its label in a comment, or in the UBX message INF-NOTICE.
_OUR_OPENING = re.compile(rb"(?is)(# |\xb5\x62\x04\x02..)Synthetic strings from glonav|<!doctype html")
# The start of a RINEX record of another system, in version 3 or 4.
_OTHER_SYSTEM = re.compile(rb"(?m)^(?:[GECJIS][ \d]\d \d{4} |> EPH [GECJIS])")
# A line of RINEX has 80 columns. This leaves room for two that share a line, and for added blanks.
_LONGEST_RINEX_LINE = 256
# The packet of an RTCM message 1020: the preamble, a length of 45 bytes, and the first 8 bits of the number 1020.
_START_OF_1020 = b"\xd3\x00\x2d\x3f"
_SIZE_OF_1020 = 51
_UNKNOWN_BINARY = "binary data that glonav did not write"
_UNKNOWN_RINEX = "a RINEX file that glonav did not write"
# What a file of each content is called, or None if it may be replaced. A log and a FOREIGN file have their own names.
_DESCRIPTIONS = {
    Content.EMPTY: None,
    Content.GOLDEN: None,
    Content.DAMAGED_GOLDEN: "JSON Lines that this release cannot read",
    Content.JSON_DOCUMENT: "a table of decoded words",
    Content.JSON_TABLE: "a table of decoded words",
    Content.RECORDS_CSV: None,
    Content.CSV_TABLE: "a table of decoded words",
    Content.HEXDUMP: "a hexdump",
    Content.NMEA: "a log (NMEA)",
    Content.OTHER_BINARY: _UNKNOWN_BINARY,
    Content.COMMENTS: None,
    Content.OTHER_TEXT: None,
}


def what_would_be_lost(path: str) -> str | None:
    """Says what a file is, such as "an archive", or gives None if it is an earlier output or plain text."""
    with closing(members(Source(path, path))) as found:
        member = next(found, None)
        if member is None or member.name != path:
            return "an archive"
        try:
            return _description_of_chunks(member.chunks)
        except InputError:
            return "a file that cannot be read"


def _description_of_chunks(chunks: Iterator[bytes]) -> str | None:
    first_chunk = next(chunks, b"")
    head = first_chunk[:HEAD_SIZE]
    if _OUR_OPENING.match(head) or _is_our_rtcm(head):
        return None
    text = Transcoder().feed(head, ended=True)
    identity = identify(text)
    if identity.reader is RinexReader:
        return _description_of_rinex(first_chunk, chunks)
    if identity.content in (Content.COMMENTS, Content.OTHER_TEXT) and b"\0" in text:
        return _UNKNOWN_BINARY
    return _description_of(identity)


def _description_of(identity: Identity) -> str | None:
    if identity.content in _DESCRIPTIONS:
        return _DESCRIPTIONS[identity.content]
    if identity.content is Content.FOREIGN:
        return identity.name
    assert identity.reader, "every other content is a log"
    if identity.content is Content.READABLE and issubclass(identity.reader, JsonLinesReader):
        return None  # our records, after something like a title
    return f"a log ({identity.reader.title})"


def _description_of_rinex(first_chunk: bytes, later_chunks: Iterator[bytes]) -> str | None:
    """Only navigation data of GLONASS alone can be an earlier output, also where several files have been joined."""
    first_line, _, _ = first_chunk.partition(b"\n")
    if not RinexReader.recognises(first_line):
        return _UNKNOWN_RINEX
    description = _description_by_first_line(first_line)
    if description:
        return description
    cut_line = b""
    for chunk in chain([first_chunk], later_chunks):
        text = cut_line + chunk
        _, _, cut_line = text[-_LONGEST_RINEX_LINE:].rpartition(b"\n")
        for line in first_lines(text):
            description = _description_by_first_line(line)
            if description:
                return description
        if _OTHER_SYSTEM.search(text):
            return "a RINEX file with other systems' data"
    return None


def _description_by_first_line(line: bytes) -> str | None:
    try:
        version, file_type = read_first_line(line.decode("ascii", "replace"))
    except InputError:
        return _UNKNOWN_RINEX
    if file_type not in ("N", "G"):
        return "a RINEX file of observations or other measurements"
    if file_type == "N" and version.is_2:
        return "a RINEX file of GPS"
    return None


def _is_our_rtcm(head: bytes) -> bool:
    """Whether there is nothing but message 1020, and none of them twice. A caster's stream repeats itself."""
    starts = range(0, len(head) - len(_START_OF_1020), _SIZE_OF_1020)
    packets = [head[start : start + _SIZE_OF_1020] for start in starts]
    if not packets or len(set(packets)) < len(packets):
        return False
    return all(packet.startswith(_START_OF_1020) for packet in packets)
