"""What `check` is given to compare with: golden files, tables of another decoder, or any other input."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from typing import Any, NamedTuple

from glonav.errors import InputError
from glonav.files.archives import Member, members
from glonav.files.expanding import expand
from glonav.files.identity import Content, identify
from glonav.files.sources import Decoded, Source, chunks_of
from glonav.files.text import Transcoder
from glonav.formats.word_tables import Subject, json_objects, rows_of_csv, rows_of_json, rows_of_objects
from glonav.navigation import Navigation
from glonav.regression.golden import Golden, is_whole_record
from glonav.regression.text_table import TextTable

# These are read as a golden file, whose reader names any damage. One with no records is a golden file too.
_WITHOUT_RECORDS = frozenset((Content.EMPTY, Content.COMMENTS))
_GOLDEN_LINES = _WITHOUT_RECORDS | {Content.GOLDEN, Content.DAMAGED_GOLDEN}
_JSON_TABLES = frozenset((Content.JSON_TABLE, Content.JSON_DOCUMENT))
_CSV_TABLES = frozenset((Content.CSV_TABLE, Content.RECORDS_CSV))
# `glonav.read` takes these, and merges them with each other.
_INPUTS = frozenset((Content.READABLE, Content.GOLDEN, Content.DAMAGED_GOLDEN, Content.RECORDS_CSV))
# Only `check` takes these.
_NO_INPUTS = _JSON_TABLES | {Content.CSV_TABLE}


class Reference(NamedTuple):
    """One of `golden` records, `tables` of one subject, other `inputs` for `glonav.read`, or a `navigation`.

    `unread` names each file among the golden files or tables that is neither, and says why.
    `has_unknown_text` tells that one of the `inputs` may be meant as a table, but lacks the columns.
    """

    golden: Golden | None = None
    tables: tuple[TextTable, ...] = ()
    inputs: tuple[Source, ...] = ()
    navigation: Navigation | None = None
    unread: tuple[str, ...] = ()
    has_unknown_text: bool = False

    @property
    def subject(self) -> Subject:
        """What the reference's rows are."""
        return self.tables[0].subject if self.tables else Subject.RECORDS


def open_reference(given: Any) -> Reference:
    """Reads a path, a folder, an archive, bytes, an open file, a list of dicts or a DataFrame as a reference."""
    if isinstance(given, Navigation):
        return Reference(navigation=given)
    if hasattr(given, "reset_index") and hasattr(given, "columns"):  # a DataFrame; pandas is no dependency
        return _of_data_frame(given)
    is_one_file = isinstance(given, str | bytes | bytearray | memoryview | Source) or hasattr(given, "read")
    if isinstance(given, Iterable) and not is_one_file:
        given = list(given)
        if given and all(isinstance(item, Mapping) for item in given):
            return _of_dicts(given)
    return _of_files([rereadable(source) for source in expand(given)])


def _of_data_frame(frame: Any) -> Reference:
    """A named index counts as a column."""
    name = "<DataFrame>"
    if frame.columns.has_duplicates:
        raise InputError(f"{name}: it has two columns named {frame.columns[frame.columns.duplicated()][0]!r}")
    levels = [level for level in frame.index.names if level is not None and level not in frame.columns]
    if levels:
        frame = frame.reset_index(levels)
    return Reference(tables=(TextTable.of(name, rows_of_objects(frame.to_dict("records"))),))


def _of_dicts(rows: list[Mapping[str, object]]) -> Reference:
    name = "<list>"
    if not is_whole_record(dict(rows[0])):
        return Reference(tables=(TextTable.of(name, rows_of_objects(rows)),))
    golden = Golden()
    with _errors_named(name):
        golden.read_objects(name, json.loads(json.dumps(rows, default=str)))  # a tuple or a date becomes JSON's
    return Reference(golden)


def _of_files(sources: list[Source]) -> Reference:
    if any(isinstance(source.content, Decoded) for source in sources):
        return Reference(inputs=tuple(sources))
    contents = [content for source in sources for content in contents_of(source)]
    held = set(contents)
    if _is_ordinary_input(held, len(sources)):
        return Reference(inputs=tuple(sources), has_unknown_text=Content.OTHER_TEXT in held)

    golden = Golden()
    golden_names = []
    tables = []
    unread = []
    for member, content in zip(_members_of(sources), contents, strict=True):
        if content in _WITHOUT_RECORDS and not held <= _GOLDEN_LINES:
            unread.append(f"{member.name}, which has no rows")
        elif content is Content.READABLE:
            raise _mixed(f"{member.name} is a log or a navigation file, and another file is a table")
        elif content not in _GOLDEN_LINES | _JSON_TABLES | _CSV_TABLES:
            unread.append(f"{member.name}, which is no table under glonav's names")
        elif table := _read_member(member, content, golden):
            tables.append(table)
        else:
            golden_names.append(member.name)

    if tables and golden_names:
        raise _mixed(f"{golden_names[0]} is a golden file, and {tables[0].name} a table")
    for table in tables:
        if table.subject is not tables[0].subject:
            raise _mixed(f"{tables[0].name} has {tables[0].subject.value}, and {table.name} {table.subject.value}")
    if tables:
        return Reference(tables=tuple(tables), unread=tuple(unread))
    return Reference(golden, unread=tuple(unread))


def _is_ordinary_input(held: set[Content], source_count: int) -> bool:
    """Whether a reference with such files is read as any input is, so that what they repeat is merged."""
    if held & _NO_INPUTS:
        return False
    inputs = held & _INPUTS
    if inputs == {Content.RECORDS_CSV}:
        return False
    if source_count > 1:  # several golden files may overlap
        return True
    if not inputs:
        return not held <= _WITHOUT_RECORDS  # `read` will say what the file is
    return not inputs <= _GOLDEN_LINES


def _read_member(member: Member, content: Content, golden: Golden) -> TextTable | None:
    """Gives the table that a file holds. If it is a golden file, its records go into `golden` instead."""
    with _errors_named(member.name):
        chunks = _as_utf_8(member.chunks)
        if content in _GOLDEN_LINES:
            golden.read_lines(member.name, chunks)
            return None
        text = b"".join(chunks).decode("utf-8-sig", "replace")
        if content is Content.JSON_DOCUMENT:
            objects = json_objects(text, json.JSONDecoder())
            if objects and is_whole_record(objects[0]):
                golden.read_objects(member.name, objects)
                return None
        rows = rows_of_json(text) if content in _JSON_TABLES else rows_of_csv(text)
    return TextTable.of(member.name, rows)


def _mixed(what: str) -> InputError:
    return InputError(f"the reference mixes what cannot be compared at once: {what}; give each sort by itself")


def contents_of(source: Source) -> list[Content]:
    """Tells what each file in a source is. Raises `InputError` for one that cannot be read."""
    contents = []
    for member in _members_of([source]):
        with _errors_named(member.name):
            contents.append(identify(next(_as_utf_8(member.chunks))).content)
    return contents


def read_golden_to_replace(source: Source) -> Golden | None:
    """Reads a golden file that is about to be written anew. Gives None for an archive, or any other file."""
    names = [member.name for member in _members_of([source])]
    if names != [source.name] or not _GOLDEN_LINES.issuperset(contents_of(source)):
        return None
    return _of_files([source]).golden


def _members_of(sources: list[Source]) -> Iterator[Member]:
    for source in sources:
        with closing(members(source)) as found:
            yield from found


@contextmanager
def _errors_named(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as problem:
        raise InputError(f"{name}: {problem}") from None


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
    is_read_once = is_pipe(content) if isinstance(content, str) else hasattr(content, "read")
    if not is_read_once:
        return source
    with source.open() as file:
        return Source(source.name, b"".join(chunks_of(file)))


def is_pipe(path: str) -> bool:
    """Whether something other than a regular file has this name."""
    return os.path.exists(path) and not os.path.isfile(path)
