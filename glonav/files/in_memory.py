"""Strings, records and arrays that the caller holds. Each is turned into the file that would hold it.

So they pass the same checks as a file.
"""

import io
import json
import re
from collections.abc import Iterable
from datetime import date
from typing import TYPE_CHECKING

import numpy as np

from glonav.bits.given import binary_digits
from glonav.errors import GlonavError
from glonav.framing.spelling import digits_of_bits, spellings, what_is_wrong
from glonav.framing.string import String, layout_and_value, names_its_sender
from glonav.layouts.catalogue import FDMA
from glonav.records.kinds import KIND_BY_NAME
from glonav.records.schema import Record
from glonav.time.calendar import utc_text
from glonav.types import Array

if TYPE_CHECKING:
    from glonav.formats.text.line import Line

# Hex digits as they are typed, perhaps after a satellite. Hardly any file has such a name.
_TYPED = re.compile(r"(R\d\d? )?[0-9A-Fa-fxX ,:_]{16,}")
# Decimal digits, but not only those of bits.
_NUMBERED_NAME = re.compile(r"(?=.*[2-9])[0-9_]+")
_HEADING = "time,sat,signal,fcn,bits"


def looks_typed(text: str) -> bool:
    """Whether text has only the characters of a string in hex, and about as many."""
    return bool(_TYPED.fullmatch(text.strip()))


def holds_a_string(text: str) -> bool:
    """Whether text is a line of a dump, and not a mistyped name.

    It must pass its check, unless it is typed like a string and unlike a date or a serial number.
    """
    ways = spellings(text)
    if not ways:
        line = _parsed(text)
        if line is None:
            return False
        ways = line.strings[0]
    return ways[0].sound or (looks_typed(text) and not _NUMBERED_NAME.fullmatch(text))


def is_only_strings(text: str) -> bool:
    """Whether a line has nothing but strings, perhaps after a satellite, so that none of its words goes unused."""
    line = _parsed(text)
    if line is None or line.damaged or not looks_typed(text) or not holds_a_string(text):
        return False
    return all(token.start == 0 and len(token.text) <= len("R05") for token in line.others)


def _parsed(text: str) -> "Line | None":
    from glonav.formats.text.line import parse
    from glonav.formats.text.tokens import without_comments

    return parse(without_comments(text), 0)


def is_blank_or_comment(text: str) -> bool:
    """Whether text is such a line of a dump. A comment needs a blank after its #, since a name may start with one."""
    return not text.strip(" #\t\r\n") or text.startswith("# ")


def neither_file_nor_string(text: str) -> OSError:
    """Gives the error for text that `looks_typed`, but names no file and holds no string."""
    return OSError(f"no such file or directory, and no string either: {what_is_wrong(text.strip())}")


def line_of_bits(numbers: Array) -> str | None:
    """Gives the digits of a flat array of bits, if they are as many as a string has."""
    if numbers.ndim != 1 or not np.isin(numbers, (0, 1)).all():
        return None
    return digits_of_bits(binary_digits((numbers == 1).astype(np.uint8)))


def dump_of_lines(lines: Iterable[str]) -> bytes:
    """Gives a text dump with these lines. Each may have its own line end already."""
    return "".join(line.rstrip("\r\n") + "\n" for line in lines).encode(errors="replace")


def dump_of_strings(strings: list[String]) -> bytes:
    """Gives a text dump of these strings as they were received, with all that is known of each."""
    # A `sat` that only string 4 has was read from its bits. As a label, it would part that string from its frame.
    labels = {(string.file, string.sat) for string in strings if not names_its_sender(string.message, string.type)}
    lines = [_HEADING]
    for string in strings:
        is_label = string.message != FDMA.message or (string.file, string.sat) in labels
        cells = (
            utc_text(string.time) if string.time else None,
            string.sat if is_label else None,
            string.signal,
            string.channel,
            _bits_as_received(string),
        )
        lines.append(",".join("-" if cell is None else str(cell) for cell in cells))
    return dump_of_lines(lines)


def _bits_as_received(string: String) -> str:
    """Gives binary digits without a repair or computed check bits, so that neither passes for a sound string."""
    layout, value = layout_and_value(string)
    if string.repaired_bit:
        bits_after = string.repaired_bit - 1 if layout.descending else layout.length - string.repaired_bit
        value ^= 1 << bits_after
    digits = f"{value:0{layout.length}b}"
    if string.status == "unchecked" and string.message == FDMA.message:
        return digits[: -FDMA.code.width]
    return digits


def golden_file_of(records: Iterable[Record]) -> bytes:
    """Gives JSON Lines with these records. Their reader refuses any value that a record cannot have."""
    from glonav.formats.typed_rows import SCHEMA

    lines = []
    for record in records:
        row = {"schema": SCHEMA, "kind": record.kind}
        for key in KIND_BY_NAME[record.kind].stored_keys:
            row[key.name] = getattr(record, key.name)
        lines.append(json.dumps(row, default=_as_json))
    return dump_of_lines(lines)


def _as_json(value: object) -> object:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, np.floating):
        return float(value)
    if isinstance(value, np.ndarray | np.integer | np.bool_):
        return value.tolist()
    raise GlonavError(f"a record cannot hold {value!r}")


def npy_file_of(numbers: Array) -> bytes:
    """Gives the .npy file of an array: a string in each row, or one stream of bits or symbols."""
    file = io.BytesIO()
    np.save(file, numbers, allow_pickle=False)
    return file.getvalue()
