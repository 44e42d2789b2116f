"""A bit table as text, in the manner of an ICD."""

import math
from textwrap import wrap

from glonav.bits.field import SM, Field, U
from glonav.bits.layout import Layout

_LINE_WIDTH = 80
_NARROWEST_MEANING = 24
_HEADINGS = ("bits", "width", "name", "coding", "LSB", "unit")
_SHORT_CODINGS = {U: "U", SM: "SM"}


def table_text(layout: Layout) -> str:
    """Give a title, a line for each field, a legend and the code tables. A long meaning goes on in the next line."""
    rows = [_cells(field) for field in layout]
    widths = [max(map(len, column)) for column in zip(_HEADINGS, *rows, strict=True)]
    heading = _aligned(_HEADINGS, widths)
    room = max(_LINE_WIDTH - len(heading), _NARROWEST_MEANING)

    lines = [_title(layout), heading + "meaning"]
    for field, cells in zip(layout, rows, strict=True):
        start = _aligned(cells, widths)
        for part in wrap(_meaning(layout, field), room) or [""]:
            lines.append((start + part).rstrip())
            start = " " * len(start)
    lines.append("U is unsigned. SM is sign-magnitude: a first bit of 1 means negative.")
    for field in layout:
        if field.codes:
            lines += _code_lines(field)
    return "\n".join(lines)


def coding_text(field: Field) -> str:
    """Give "U" or "SM". Reserved bits and check bits hold no number, and get neither."""
    return _SHORT_CODINGS.get(field.coding, "")


def lsb_text(field: Field) -> str:
    """Give the least significant bit as the ICDs do, such as "2^-30" or "900"."""
    if not field.is_data:
        return ""
    exponent = math.log2(field.lsb)
    if exponent < 0 and exponent.is_integer():
        return f"2^{exponent:.0f}"
    return f"{field.lsb:.12g}"


def _title(layout: Layout) -> str:
    name = f"{layout.name} (inferred)" if layout.inferred else layout.name
    first_bit = layout.length if layout.descending else 1
    return f"{name}: {layout.length} bits, bit {first_bit} sent first"


def _cells(field: Field) -> tuple[str, ...]:
    return field.bits, str(field.width), field.name, coding_text(field), lsb_text(field), field.unit


def _aligned(cells: tuple[str, ...], widths: list[int]) -> str:
    return "".join(cell.ljust(width + 1) for cell, width in zip(cells, widths, strict=True))


def _meaning(layout: Layout, field: Field) -> str:
    if field.inferred and not layout.inferred:
        return f"{field.meaning} (inferred)".lstrip()
    return field.meaning


def _code_lines(field: Field) -> list[str]:
    """Give the meaning of each code of a field. A line is broken only between two codes."""
    lines = [f"{field.name}:"]
    for code, meaning in (field.codes or {}).items():
        entry = f" {code} = {meaning};"
        if len(lines[-1]) + len(entry) > _LINE_WIDTH:
            lines.append("   ")
        lines[-1] += entry
    lines[-1] = lines[-1].removesuffix(";")
    return lines
