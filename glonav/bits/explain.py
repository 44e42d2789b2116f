"""A string as text, bit range by bit range."""

from itertools import zip_longest

from glonav.bits.codec import extract
from glonav.bits.field import Field
from glonav.bits.layout import Layout
from glonav.bits.packed import to_bitstring

_LINE_WIDTH = 100
_RAW_WIDTH = 20


def explain(layout: Layout, string: int) -> str:
    """Give a table of the bits, name, raw bits, value, unit and meaning of each field of a string held in an integer.

    Lines have at most 100 columns. Raw bits and meanings that are too long for their column go on below.
    """
    bits = to_bitstring(string, layout.length)
    values = extract(layout, string)
    title = f"{layout.name} (inferred)" if layout.inferred else layout.name
    lines = [title, _cells("bits", "name", "raw", "value", "unit") + "meaning"]
    for field in layout.fields:
        start = layout.offset(field)
        digits = bits[start : start + field.width].bin
        lines += _lines_of(layout, field, digits, values[field.name])
    return "\n".join(line.rstrip() for line in lines)


def locate(layout: Layout, string: int, number: int) -> str:
    """Say which field a repaired bit is in, and what it was. `number` is the ICD's."""
    offset = layout.length - number if layout.descending else number - 1
    bits_after = layout.length - offset - 1
    now = (string >> bits_after) & 1
    begun = [field for field in layout.fields if layout.offset(field) <= offset]
    return f"bit {number}, in {begun[-1].name}, was changed from {1 - now} to {now}"


def _cells(bits: str = "", name: str = "", raw: str = "", value: str = "", unit: str = "") -> str:
    """Give the part of a line that stands before the meaning."""
    return f"{bits:<8}{name:<15}{raw:<{_RAW_WIDTH}} {value:>16} {unit:<8}"


def _lines_of(layout: Layout, field: Field, digits: str, value: float) -> list[str]:
    """Give the lines of one field, from its binary digits and its value in SI."""
    from textwrap import wrap

    shown = f"{value:.10g}" if field.is_data and not field.fixed else ""
    raw_parts = [digits[start : start + _RAW_WIDTH] for start in range(0, len(digits), _RAW_WIDTH)]
    cells = _cells(field.bits, field.name, raw_parts[0], shown, field.si_unit)
    meaning_parts = wrap(_meaning(layout, field, value), _LINE_WIDTH - len(cells)) or [""]
    lines = [cells + meaning_parts[0]]
    for raw, meaning in zip_longest(raw_parts[1:], meaning_parts[1:], fillvalue=""):
        lines.append(_cells(raw=raw).ljust(len(cells)) + meaning)
    return lines


def _meaning(layout: Layout, field: Field, value: float) -> str:
    """Give the meaning of a field, with that of its value if it has a code table."""
    meaning = field.meaning
    if field.codes:
        meaning += ": " + field.codes.get(int(value), "not defined")
    if field.inferred and not layout.inferred:
        meaning += " (inferred)"
    return meaning
