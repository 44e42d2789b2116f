"""From whatever the caller gave, however nested, to a flat list of sources."""

import io
import os
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import IO, Any, NamedTuple

from glonav.bits.given import is_a_collection, is_bitstring, numbers_in
from glonav.errors import GlonavError
from glonav.files import in_memory
from glonav.files.sources import Source, at_path
from glonav.framing.spelling import digits_of_bits
from glonav.framing.string import String
from glonav.records.schema import Record
from glonav.types import Array

_File = os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes] | IO[str] | io.IOBase
# One thing to read or several. `bitstring.Bits` is an iterable of bits.
Input = str | _File | String | Record | Array | Iterable[Any]


class _Line(NamedTuple):
    """Text that names no file, or the digits of one string. It is a line of a dump if any beside it holds a string."""

    text: str
    holds_a_string: bool


def expand(given: object, strings_name: str = "<strings>") -> list[Source]:
    """Turns all that `glonav.read` takes into sources. Strings or records that follow each other become one."""
    sources: list[Source] = []
    for _, run in groupby(_items_in(given), key=_family_of):
        items = list(run)
        if isinstance(items[0], _Line):
            sources += _of_lines(items, strings_name)
        elif isinstance(items[0], String):
            sources.append(Source(strings_name, in_memory.dump_of_strings(items)))
        elif isinstance(items[0], Record):
            sources.append(Source("<records>", in_memory.golden_file_of(items)))
        else:
            sources += items
    return sources


def _family_of(item: object) -> type:
    return Record if isinstance(item, Record) else type(item)


def _items_in(given: Any) -> Iterator[Any]:
    """Gives each `Source`, `_Line`, `String` and `Record` in order."""
    if isinstance(given, Source | String | Record):
        yield given
    elif isinstance(given, str):
        yield from _items_in_text(given)
    elif isinstance(given, os.PathLike):
        yield from at_path(os.fsdecode(given))
    elif isinstance(given, bytes | bytearray | memoryview):
        yield Source("<bytes>", bytes(given))
    elif hasattr(given, "_as_source"):  # a Navigation
        yield given._as_source()
    elif (item := _item_of_numbers(given)) is not None:
        yield item
    elif hasattr(given, "read"):
        yield Source(_name_of_open_file(given), given)
    elif is_a_collection(given) or _has_paths_for_keys(given):
        for part in given:
            yield from _items_in(part)
    else:
        what = type(given).__name__
        raise GlonavError(f"cannot read a {what}: give paths, bytes, open files, strings, bits, records, or a list")


def _has_paths_for_keys(given: object) -> bool:
    """Whether this is a dict by the names of files, and not one of a record's keys, say."""
    if not isinstance(given, Mapping):
        return False
    return any(isinstance(key, str | os.PathLike) and os.path.lexists(key) for key in given)


def _items_in_text(text: str) -> list[Source] | list[_Line]:
    """A file of that name comes first. Text that is nothing else is a name too, and fails as a missing file."""
    if os.path.lexists(text):
        return at_path(text)
    if "\n" in text.strip():
        return [Source("<text>", text.encode(errors="replace"))]
    if in_memory.holds_a_string(text):
        return [_Line(text, holds_a_string=True)]
    if in_memory.is_blank_or_comment(text) or in_memory.looks_typed(text):
        return [_Line(text, holds_a_string=False)]
    return at_path(text)


def _item_of_numbers(given: Any) -> Source | _Line | None:
    """Gives the line of one string's bits, or the source of other bits or numbers. Anything else gives None."""
    if is_bitstring(given):
        binary = given.bin
        line = digits_of_bits(binary)
        return _Line(line, holds_a_string=True) if line else Source("<bits>", binary.encode())
    numbers = numbers_in(given)
    if numbers is None:
        return None
    line = in_memory.line_of_bits(numbers)
    return _Line(line, holds_a_string=True) if line else Source("<array>", in_memory.npy_file_of(numbers))


def _of_lines(lines: list[_Line], name: str) -> list[Source]:
    """Gives a dump of the lines that hold strings, and an error for each other that may have been meant as a name."""
    is_a_dump = any(line.holds_a_string for line in lines)
    sources = []
    if is_a_dump:
        # A comment may be a heading, and stays. A damaged line leaves a blank, so the others keep their numbers.
        texts = ["" if _is_damaged(line) else line.text for line in lines]
        sources.append(Source(name, in_memory.dump_of_lines(texts)))
    for line in lines:
        if _is_damaged(line):
            sources.append(Source(line.text, in_memory.neither_file_nor_string(line.text)))
        elif not is_a_dump:
            sources += at_path(line.text)
    return sources


def _is_damaged(line: _Line) -> bool:
    """Whether a line is typed like a string but holds none. It may also be a mistyped name."""
    return not line.holds_a_string and in_memory.looks_typed(line.text)


def _name_of_open_file(file: object) -> str:
    name = getattr(file, "name", None)  # a file that was opened by its descriptor has a number here
    return name if isinstance(name, str) else "<file>"
