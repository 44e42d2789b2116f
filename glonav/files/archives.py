"""Compressed files and archives, unpacked as a stream. Each format's library is loaded only when it is needed."""

import io
import re
import warnings
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import IO, TYPE_CHECKING, NamedTuple

from glonav.errors import InputError
from glonav.files.search_limit import Unpacked
from glonav.files.sources import Progress, Readable, Source, chunks_of, natural_order

if TYPE_CHECKING:
    from zipfile import ZipFile, ZipInfo

    from _typeshed import WriteableBuffer

DEEPEST_NESTING = 4
_ZIP_ENCRYPTED_FLAG = 0x1
# Office Open XML and OpenDocument files are zip archives, and have one of these members.
_OFFICE_MEMBERS = {"[Content_Types].xml", "content.xml"}


class Member(NamedTuple):
    """A plain file's name and its bytes. Reading them may raise `InputError`, and must come before the next member."""

    name: str
    chunks: Iterator[bytes]


def members(
    source: Source, progress: Progress | None = None, unpacked: Unpacked | None = None
) -> Generator[Member, None, None]:
    """Gives the plain files that a source holds: itself, or what it unpacks to.

    It raises nothing itself. What cannot be read is given as a member whose bytes raise the error.
    It stops early once `unpacked` has given up the search.
    """
    if unpacked is None:
        unpacked = Unpacked()
    try:
        with source.open() as file:
            chunks = _with_errors_named(_packed_chunks(file, unpacked, progress), "cannot be read")
            for member in _unpack(source.name, chunks, 0, unpacked):
                yield member
                if unpacked.given_up:
                    return
    except (OSError, ValueError) as problem:
        yield _unreadable(source.name, _reason(problem))


def _unpack(name: str, chunks: Iterator[bytes], depth: int, unpacked: Unpacked) -> Iterator[Member]:
    """Gives the plain files within one file, which itself lies within `depth` archives."""
    try:
        first_chunk = next(chunks, b"")
        chunks = chain([first_chunk], chunks)
        packing = packing_of(first_chunk)
        if packing is None:
            yield Member(name, chunks)
            return
        if depth == DEEPEST_NESTING:
            raise InputError(f"archives are nested deeper than the limit of {DEEPEST_NESTING}")
        for inner in packing.unpack(chunks):
            inner_name = f"{name}/{inner.name}" if inner.name else name
            inner_chunks = _with_errors_named(inner.chunks, f"the {packing.name} data are damaged or cut short")
            inner_chunks = _counted(inner_chunks, depth, unpacked)
            yield from _unpack(inner_name, inner_chunks, depth + 1, unpacked)
    except InputError as problem:
        yield _unreadable(name, str(problem))
    except Exception as problem:  # each library has its own errors for a damaged archive
        yield _unreadable(name, f"the archive is damaged or cut short: {_reason(problem)}")


def _packed_chunks(file: Readable, unpacked: Unpacked, progress: Progress | None) -> Iterator[bytes]:
    for chunk in chunks_of(file):
        unpacked.packed += len(chunk)
        if progress:
            progress(len(chunk))
        yield chunk


def _counted(chunks: Iterator[bytes], depth: int, unpacked: Unpacked) -> Iterator[bytes]:
    for chunk in chunks:
        unpacked.add(len(chunk), depth)
        yield chunk


def _with_errors_named(chunks: Iterator[bytes], what_happened: str) -> Iterator[bytes]:
    """Passes the chunks on, and turns any error into an `InputError` that says how far the reading got."""
    size = 0
    try:
        for chunk in chunks:
            size += len(chunk)
            yield chunk
    except InputError:
        raise
    except Exception as problem:  # each library has its own errors for damaged data
        raise InputError(f"{what_happened} after {size:,} bytes: {_reason(problem)}") from None


def _unreadable(name: str, reason: str) -> Member:
    def chunks() -> Iterator[bytes]:
        yield from ()  # makes this a generator, so that the error waits until the member is read
        raise InputError(reason)

    return Member(name, chunks())


def _reason(problem: Exception) -> str:
    """Gives the message of an error as the end of a sentence: "no such file or directory"."""
    text = str(getattr(problem, "strerror", None) or problem)
    if text[:2].isupper():  # an abbreviation, as in "CRC check failed"
        return text
    return text[:1].lower() + text[1:]


def _gzip(chunks: Iterator[bytes]) -> Iterator[Member]:
    import gzip

    with gzip.open(_ChunkReader(chunks)) as file:
        yield Member("", chunks_of(file))


def _bzip2(chunks: Iterator[bytes]) -> Iterator[Member]:
    import bz2

    with bz2.open(_ChunkReader(chunks)) as file:
        yield Member("", chunks_of(file))


def _xz(chunks: Iterator[bytes]) -> Iterator[Member]:
    import lzma

    with lzma.open(_ChunkReader(chunks)) as file:  # type: ignore[call-overload]  # its stub omits raw streams
        yield Member("", chunks_of(file))


def _unix_compress(chunks: Iterator[bytes]) -> Iterator[Member]:
    with _on_disk(chunks) as file:
        yield Member("", _lzw_chunks(file))


def _lzw_chunks(file: IO[bytes]) -> Iterator[bytes]:
    from uncompresspy import LZWFile

    chunks = chunks_of(LZWFile(file, save_checkpoints=False))
    while True:
        # The library only warns of a file that was cut short.
        with warnings.catch_warnings(record=True) as complaints:
            warnings.simplefilter("always")
            chunk = next(chunks, b"")
        yield chunk
        if complaints:
            raise EOFError("it ends in the middle of a code")
        if not chunk:
            return


def _zip(chunks: Iterator[bytes]) -> Iterator[Member]:
    import zipfile

    with _on_disk(chunks) as file, zipfile.ZipFile(file) as archive:
        if _OFFICE_MEMBERS.intersection(archive.namelist()):
            raise InputError("this is an office document; save it as CSV or text")
        entries = [entry for entry in archive.infolist() if not entry.is_dir() and not _is_hidden(entry.filename)]
        if not entries:
            raise InputError("the archive is empty")
        entries.sort(key=lambda entry: natural_order(entry.filename))
        for entry in entries:
            yield Member(entry.filename, _zip_chunks(archive, entry))


def _zip_chunks(archive: "ZipFile", entry: "ZipInfo") -> Iterator[bytes]:
    if entry.flag_bits & _ZIP_ENCRYPTED_FLAG:
        raise InputError("it is encrypted")
    with archive.open(entry) as file:
        yield from chunks_of(file)


def _tar(chunks: Iterator[bytes]) -> Iterator[Member]:
    import tarfile

    with tarfile.open(fileobj=io.BufferedReader(_ChunkReader(chunks)), mode="r|") as archive:
        for entry in archive:
            if entry.isfile() and not _is_hidden(entry.name):
                file = archive.extractfile(entry)
                assert file is not None  # only folders and devices have no content
                yield Member(entry.name, chunks_of(file))


def _is_hidden(path: str) -> bool:
    _, _, name = path.rpartition("/")
    return name.startswith(".")


class _Packing(NamedTuple):
    """A way to pack files, the pattern that they then start with, and the function that unpacks one level of it.

    The one member of a compressed file has an empty name.
    """

    name: str
    start: bytes
    unpack: Callable[[Iterator[bytes]], Iterator[Member]]


# Tar comes first, because it starts with the name of a member, which may look like any of the others.
_PACKINGS = (
    _Packing("tar", rb".{257}ustar", _tar),
    _Packing("bzip2", rb"BZh.(1AY&SY|\x17rE8P\x90)", _bzip2),  # the mark of a block, or that of the end
    _Packing("gzip", rb"\x1f\x8b\x08", _gzip),
    _Packing("xz", rb"\xfd7zXZ\x00", _xz),
    _Packing(".Z", rb"\x1f\x9d", _unix_compress),
    _Packing("zip", rb"PK(\x03\x04|\x05\x06)", _zip),  # the mark of a member, or that of the end
)


def packing_of(first_chunk: bytes) -> _Packing | None:
    for packing in _PACKINGS:
        if re.match(packing.start, first_chunk, re.DOTALL):
            return packing
    return None


class _ChunkReader(io.RawIOBase):
    """Lets chunks be read as a file, which is what the libraries take."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._unread = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        if not self._unread:
            self._unread = memoryview(next(self._chunks, b""))
        room = memoryview(buffer)
        size = min(len(room), len(self._unread))
        room[:size] = self._unread[:size]
        self._unread = self._unread[size:]
        return size


@contextmanager
def _on_disk(chunks: Iterator[bytes]) -> Iterator[IO[bytes]]:
    """Puts the chunks in a temporary file, for the formats that are read by seeking."""
    from tempfile import TemporaryFile

    with TemporaryFile() as file:
        file.writelines(chunks)
        file.seek(0)
        yield file
