"""The file that `check` compares with: what it is, and its text."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager

from glonav.errors import InputError
from glonav.files.archives import members
from glonav.files.identity import Content, identify
from glonav.files.sources import Source, chunks_of
from glonav.files.text import Transcoder

# These are read as a golden file, whose reader names any damage. One with no records is a golden file too.
GOLDEN_FILES = (Content.GOLDEN, Content.DAMAGED_GOLDEN, Content.EMPTY, Content.COMMENTS)
# These are compared to the digits that they show.
JSON_TABLES = (Content.JSON_TABLE, Content.JSON_DOCUMENT)
CSV_TABLES = (Content.CSV_TABLE, Content.RECORDS_CSV)


def content_of(source: Source) -> Content:
    """Tells what a reference is. Raises `InputError` if it cannot be read."""
    with text_of(source) as chunks:
        return identify(next(chunks, b"")).content


def is_archive(source: Source) -> bool:
    """Whether a file holds others, as a zip file does. One that is only compressed does not."""
    with closing(members(source)) as found:
        member = next(found, None)
        return member is None or member.name != source.name


@contextmanager
def text_of(source: Source) -> Iterator[Iterator[bytes]]:
    """Opens a reference as chunks of UTF-8. An `InputError` within the `with` statement gets the file's name."""
    with closing(members(source)) as found:
        member = next(found, None)
        try:
            yield _as_utf_8(member.chunks) if member else iter(())
        except InputError as problem:
            raise InputError(f"{source.name}: {problem}") from None


def _as_utf_8(chunks: Iterator[bytes]) -> Iterator[bytes]:
    transcoder = Transcoder()
    for chunk in chunks:
        text = transcoder.feed(chunk, ended=False)
        if text:
            yield text
    yield transcoder.feed(b"", ended=True)


def rereadable(source: Source) -> Source:
    """Gives a source that can be read twice: once for what it is, and then for its records."""
    content = source.content
    if isinstance(content, bytes | OSError) or (isinstance(content, str) and not is_pipe(content)):
        return source
    with source.open() as file:
        return Source(source.name, b"".join(chunks_of(file)))


def is_pipe(path: str) -> bool:
    """Whether something other than a regular file has this name."""
    return os.path.exists(path) and not os.path.isfile(path)
