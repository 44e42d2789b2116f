"""Which of our formats a stretch of bytes is in, told by a trial reading.

This is the first step of `identity.identify`, and all that is needed to read a sound file. It imports no format whose
mark is absent from the bytes.
"""

import re
from collections.abc import Iterator

from glonav.formats.catalogue import CONTAINERS, FORMATS, guests_in
from glonav.framing.counts import Counts
from glonav.framing.packets import PacketReader
from glonav.framing.reader import Reader, checked

# How other well-known files start, and what a message calls them.
_FOREIGN = {
    rb"%PDF": "a PDF",
    rb"\x89PNG|\xff\xd8\xff": "a picture",
    rb"\x28\xb5\x2f\xfd": "zstd data",
    rb"7z\xbc\xaf": "a 7-Zip archive",
    rb"Rar!": "a RAR archive",
    rb"\s*#[a-d][PV](?![a-z])": "SP3 orbits",
}
# One sound packet may be chance in a long stream of bits, but not so many.
_PACKETS_OF_A_LOG = 2


def find_container(data: bytes, ended: bool, try_streams: bool) -> type[Reader] | None:
    """Gives the reader that finds sound strings or records in `data`, or None.

    `ended` says that the file ends with these bytes. `try_streams` is for the start of a file that has no
    `foreign_name`: streams of bits or symbols are slow to search, and the numbers of an SP3 file look like symbols.
    """
    for reader in candidates(data):
        if reads_a_stream(reader) and not try_streams:
            continue
        if reads_a_stream(reader) and not reader.known_by_its_start and _is_a_binary_log(data):
            return None  # only streams are left to try
        if reader.known_by_its_start:
            return _host_of(reader, data)
        counts = trial(reader, data, ended)
        if not reader.convincing(counts):
            continue
        if reader.name != "hex" or not _is_rather_a_dump(data, ended, counts):
            return _host_of(reader, data)
    return None


def foreign_name(start: bytes) -> str | None:
    """Says what a file is, such as "a PDF", if it starts as a well-known kind that is not read."""
    for pattern, name in _FOREIGN.items():
        if re.match(pattern, start):
            return name
    return None


def candidates(data: bytes) -> Iterator[type[Reader]]:
    """Gives the readers that recognise `data` at a quick look, the surest first."""
    for entry in FORMATS:
        if entry.mark in data and entry.reader.recognises(data):
            yield entry.reader


def trial(container: type[Reader], data: bytes, ended: bool = True) -> Counts:
    """Reads `data` as this container, and gives the counts of what was found and lost."""
    counts = Counts()
    reader = container(counts)
    found = reader.feed(data)
    if ended:
        found += reader.close()
    checked(found, counts, repair=False)
    return counts


def reads_a_stream(reader: type[Reader]) -> bool:
    """Whether a reader takes bare bits or symbols, which come in neither packets nor lines."""
    return reader.unit not in ("byte", "line")


def _is_rather_a_dump(data: bytes, ended: bool, as_hex: Counts) -> bool:
    """Whether text with packets in hex gives more as a dump of strings, one of whose lines quotes a packet."""
    text_reader = CONTAINERS["text"].reader
    as_text = trial(text_reader, data, ended)
    return as_text.sound > as_hex.sound and text_reader.convincing(as_text)


def _is_a_binary_log(data: bytes) -> bool:
    """Whether `data` holds sound packets. Their payloads can have runs of bits that look like strings."""
    for reader in guests_in(data, is_text=False):
        is_weak = issubclass(reader, PacketReader) and reader.weak
        if not is_weak and len(reader.contents(data)) >= _PACKETS_OF_A_LOG:
            return True
    return False


def _host_of(reader: type[Reader], data: bytes) -> type[Reader]:
    """Gives the reader of the binary packets among which the lines of `reader` lie, or `reader` if there are none.

    The reader of the packets reads those lines too.
    """
    if CONTAINERS[reader.name].mixes != "text" or data.isascii():
        return reader
    hosts = guests_in(data, is_text=False)
    return hosts[0] if hosts else reader
