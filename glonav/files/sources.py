"""What the caller gave, as a list of named inputs."""

import io
import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from typing import IO, Any, NamedTuple

import numpy as np

from glonav.errors import GlonavError
from glonav.records.table import Tables

CHUNK = 1 << 21
_LARGE_BLOCK = 30 << 20
# Is told the size of each chunk that has been read.
Progress = Callable[[int], None]
Single = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[Any] | io.IOBase
Input = Single | Iterable[Single]


class Decoded(NamedTuple):
    """Records that have been read before, and the files that they came from."""

    tables: Tables
    paths: list[str]


class Source(NamedTuple):
    """`content` is an absolute path, bytes, an open file, `Decoded` records, or the error that stands in for it."""

    name: str
    content: Any

    @property
    def portable(self) -> bool:
        return isinstance(self.content, str | bytes)

    @property
    def paths(self) -> list[str]:
        """What an output must not replace."""
        if isinstance(self.content, Decoded):
            return self.content.paths
        return [self.content] if isinstance(self.content, str) else []

    @property
    def size(self) -> int | None:
        if isinstance(self.content, str) and os.path.isfile(self.content):
            return os.path.getsize(self.content)
        return len(self.content) if isinstance(self.content, bytes) else None

    def open(self) -> Any:
        if isinstance(self.content, OSError):
            raise self.content
        if isinstance(self.content, Decoded):
            raise OSError("it holds records but no raw strings")
        if isinstance(self.content, str):
            return open(self.content, "rb")
        if isinstance(self.content, bytes):
            return io.BytesIO(self.content)
        # Text mode would mangle a binary log.
        return nullcontext(getattr(self.content, "buffer", self.content))


def expand(given: Any) -> list[Source]:
    if isinstance(given, Source):
        return [given]
    if isinstance(given, bytes | bytearray | memoryview):
        return [Source("<bytes>", bytes(given))]
    if isinstance(given, str | os.PathLike):
        path = os.fsdecode(given)
        if os.path.isdir(path):
            return list(_walk(path)) or [Source(path, OSError("the folder is empty"))]
        return [Source(path, os.path.abspath(path) if path else OSError("no file name was given"))]
    if hasattr(given, "_as_source"):  # a Navigation
        return [given._as_source()]
    if hasattr(given, "read"):
        return [Source(name if isinstance(name := getattr(given, "name", None), str) else "<file>", given)]
    if not isinstance(given, Iterable):
        raise GlonavError(f"cannot read a {type(given).__name__}: give paths, bytes or open files")
    return [source for item in given for source in expand(item)]


def chunks_of(file: Any) -> Iterator[bytes]:
    """Chunks of about CHUNK bytes. What was read before an error still comes out."""
    read = getattr(file, "read1", file.read)
    while True:
        parts, size = [], 0
        try:
            while size < CHUNK and (part := read(CHUNK - size)):
                parts.append(part.encode() if isinstance(part, str) else part)
                size += len(part)
        except Exception:
            if parts:
                yield b"".join(parts)
            raise
        if parts:
            yield b"".join(parts)
        if size < CHUNK:
            return


def keep_freed_memory() -> None:
    """A hint to glibc's allocator; with any other it does nothing.

    Once a block this large has been freed, smaller ones are kept, and each chunk is spared its page faults.
    """
    np.empty(_LARGE_BLOCK, np.uint8)


def natural_order(name: str) -> list[Any]:
    """log.2 comes before log.10, so that the parts of a split log stay in order."""
    return [(int(part), part) if index % 2 else part for index, part in enumerate(re.split(r"([0-9]{1,18})", name))]


def _walk(folder: str) -> Iterator[Source]:
    problems: list[OSError] = []
    for root, folders, files in os.walk(folder, onerror=problems.append):
        folders[:] = sorted((name for name in folders if not name.startswith(".")), key=natural_order)
        for name in sorted((name for name in files if not name.startswith(".")), key=natural_order):
            path = os.path.join(root, name)
            special = os.path.exists(path) and not os.path.isfile(path)
            yield Source(path, OSError("not a regular file") if special else os.path.abspath(path))
    yield from (Source(problem.filename, problem) for problem in problems)
