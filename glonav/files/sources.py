"""A source is one named input: a file, bytes, or records that have been read before."""

import io
import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple, Protocol

import numpy as np

from glonav.records.table import Tables

# So many bytes are read and decoded at once.
CHUNK = 1 << 21
# Just under the 32 MiB up to which glibc lets a freed block raise its threshold for giving memory back.
_LARGE_BLOCK = 30 << 20
# Longer runs of digits count as several numbers, since `int` refuses a run of thousands.
_NUMBER = re.compile(r"([0-9]{1,18})")

# A function that is told the size of each chunk that has been read.
Progress = Callable[[int], None]


class Readable(Protocol):
    """An open file, or anything else that can be read like one."""

    def read(self, size: int, /) -> bytes | str: ...


class Decoded(NamedTuple):
    """Records that have been read before, and the files that they came from."""

    tables: Tables
    paths: list[str]


class Source(NamedTuple):
    """One input, and the name by which messages call it.

    `content` is an absolute path, bytes, an open file, `Decoded` records, or the error to raise on opening it.
    """

    name: str
    content: str | bytes | Readable | Decoded | OSError

    @property
    def portable(self) -> bool:
        """Whether another process can read it."""
        return isinstance(self.content, str | bytes)

    @property
    def paths(self) -> list[str]:
        """The files behind this input, which an output must not replace."""
        if isinstance(self.content, Decoded):
            return self.content.paths
        if isinstance(self.content, str):
            return [self.content]
        return []

    @property
    def size(self) -> int | None:
        """The number of bytes, or None where that cannot be told before reading."""
        if isinstance(self.content, bytes):
            return len(self.content)
        if isinstance(self.content, str) and os.path.isfile(self.content):
            return os.path.getsize(self.content)
        return None

    def open(self) -> AbstractContextManager[Readable]:
        """Opens the input for a `with` statement, or raises `OSError`. A file that the caller opened is left open."""
        if isinstance(self.content, OSError):
            raise self.content
        if isinstance(self.content, Decoded):
            raise OSError("it holds records but no raw strings")
        if isinstance(self.content, str):
            return open(self.content, "rb")
        if isinstance(self.content, bytes):
            return io.BytesIO(self.content)
        # Text mode would mangle a binary log, so the bytes beneath it are read.
        return nullcontext(getattr(self.content, "buffer", self.content))


def total_size(sources: Iterable[Source]) -> int:
    """Adds up the sizes, in bytes, of the sources whose size is known."""
    return sum(source.size or 0 for source in sources)


def paths_of(sources: Iterable[Source]) -> list[str]:
    """Gives the files behind these sources, which an output must not replace."""
    return [path for source in sources for path in source.paths]


def at_path(path: str) -> list[Source]:
    """Gives the file with this name, or all the files in this folder."""
    if not path:
        return [Source(path, OSError("no file name was given"))]
    if not os.path.isdir(path):
        return [Source(path, os.path.abspath(path))]
    sources = list(_in_folder(path))
    if not sources:
        return [Source(path, OSError("the folder is empty"))]
    return sources


def _in_folder(folder: str) -> Iterator[Source]:
    """Gives a folder's own files, then those of its folders, and last the folders that could not be listed."""
    problems: list[OSError] = []
    for root, folders, files in os.walk(folder, onerror=problems.append):
        folders[:] = _visible_in_order(folders)  # `os.walk` goes on with what is left in this list
        for name in _visible_in_order(files):
            path = os.path.join(root, name)
            if os.path.exists(path) and not os.path.isfile(path):  # reading a pipe or a device might never end
                yield Source(path, OSError("not a regular file"))
            else:
                yield Source(path, os.path.abspath(path))
    for problem in problems:
        yield Source(problem.filename, problem)


def _visible_in_order(names: list[str]) -> list[str]:
    visible = [name for name in names if not name.startswith(".")]
    return sorted(visible, key=natural_order)


def natural_order(name: str) -> list[tuple[int, str]]:
    """Gives a key by which log.2 comes before log.10, so that the parts of a split log stay in order."""
    key = []
    for part in _NUMBER.split(name):  # text and numbers take turns, so like is always compared with like
        value = int(part) if _NUMBER.fullmatch(part) else 0
        key.append((value, part))
    return key


def chunks_of(file: Readable) -> Iterator[bytes]:
    """Reads a file to its end in chunks of about `CHUNK` bytes. What was read before an error still comes out."""
    # `read` would lose what a decompressor had unpacked before it came to the damage.
    read = getattr(file, "read1", file.read)
    parts: list[bytes] = []
    size = 0
    while True:
        try:
            part = read(CHUNK - size)
        except Exception:
            if parts:
                yield b"".join(parts)
            raise
        if not part:
            break
        parts.append(part.encode() if isinstance(part, str) else part)
        size += len(part)
        if size >= CHUNK:
            yield b"".join(parts)
            parts = []
            size = 0
    if parts:
        yield b"".join(parts)


def keep_freed_memory() -> None:
    """Gives a hint to glibc's allocator; with any other it does nothing.

    Once a large block has been freed, glibc keeps smaller ones for reuse, which spares each chunk its page faults.
    """
    np.empty(_LARGE_BLOCK, np.uint8)
