"""What a bit table must satisfy. Users build tables too, so each error names the row."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, get_args

from glonav.bits.checks import code_for
from glonav.bits.codec import BITS_IN_A_FLOAT
from glonav.bits.field import CHECK, SM, TO_SI, Coding, Field
from glonav.errors import GlonavError

if TYPE_CHECKING:
    from glonav.bits.layout import Layout

_CODINGS = get_args(Coding)
_LARGEST_INT64 = 2**63 - 1


def require_sound_rows(layout: Layout) -> None:
    """Refuse a table with a row that is wrong in itself. Rows are counted from 1, in the order given."""
    if not isinstance(layout.length, int) or layout.length < 1:
        raise GlonavError(f"{layout.name}: the length must be an int of 1 or more bits, not {layout.length!r}")
    if not layout.fields:
        raise GlonavError(f"{layout.name}: a table needs at least one field")
    names = set()
    for number, field in enumerate(layout.fields, 1):
        if not isinstance(field, Field):
            raise GlonavError(f"{layout.name}: row {number} is no Field, but {field!r}")
        if not isinstance(field.name, str) or not field.name:
            raise GlonavError(f"{layout.name}: row {number} needs a name, not {field.name!r}")
        if field.name in names:
            raise GlonavError(f"{layout.name}: two fields share the name {field.name}")
        names.add(field.name)
        fault = _fault_in_bits(layout, field) or _fault_in_description(field) or _fault_in_numbers(layout, field)
        if fault:
            raise GlonavError(f"{layout.name}: {field.name} {fault}")


def require_sound_cover(layout: Layout) -> None:
    """Refuse fields that overlap, or leave a gap in a table that is not partial. They must be in the order sent."""
    advice = "add a reserved field, or give partial=True"
    covered = 0
    before = layout.fields[0]
    for field in layout.fields:
        start = layout.offset(field)
        if start < covered:
            raise GlonavError(f"{layout.name}: {_with_bits(field)} overlaps {_with_bits(before)}")
        if start > covered and not layout.partial:
            raise GlonavError(f"{layout.name}: {_with_bits(field)} has a gap before it; {advice}")
        covered = start + field.width
        before = field
    if covered < layout.length and not layout.partial:
        raise GlonavError(f"{layout.name}: {_with_bits(before)} has a gap after it; {advice}")


def _with_bits(field: Field) -> str:
    return f"{field.name} ({field.bits})"


def _fault_in_bits(layout: Layout, field: Field) -> str | None:
    """Say what is wrong with the numbers of a field's bits, if anything."""
    for number in field.first, field.last:
        if not isinstance(number, int):
            return f"has the bit number {number!r}, which is no int"
        if not 1 <= number <= layout.length:
            return f"has bit {number}, but the bits are numbered from 1 to {layout.length}"
    if field.first > field.last and not layout.descending:
        return f"runs backwards, {field.bits}; where the highest bit is sent first, give descending=True"
    if field.first < field.last and layout.descending:
        return f"runs backwards, {field.bits}; in a descending table the higher number comes first"
    return None


def _fault_in_description(field: Field) -> str | None:
    """Say what is wrong with the coding, unit, meaning or codes of a field, if anything."""
    if field.coding not in _CODINGS:
        return f"has the coding {field.coding!r}, which is none of {', '.join(_CODINGS)}"
    if not isinstance(field.unit, str) or not isinstance(field.meaning, str):
        return "has a unit or a meaning that is no text"
    is_like_one_converted = field.unit.lower().replace("-", "").startswith(("km", "semicircle", "arcsec"))
    if is_like_one_converted and field.unit not in TO_SI:
        return f"has the unit {field.unit!r}, which would not be converted to SI as these are: {', '.join(TO_SI)}"
    if not isinstance(field.codes, Mapping | None):
        return "has codes that are no mapping of values to their meanings"
    return None


def _fault_in_numbers(layout: Layout, field: Field) -> str | None:
    """Say why the values of a field could not be read or written exactly, if they could not."""
    if not isinstance(field.lsb, int | float) or not 0 < field.lsb < math.inf:
        return f"has the LSB {field.lsb!r}, which is no positive int or float"
    is_plain_number = field.coding != SM and field.scale == 1
    if field.coding == SM and field.width == 1:
        return "is signed, so it needs a bit besides its sign"
    if field.width > BITS_IN_A_FLOAT and not is_plain_number:
        return f"is wider than {BITS_IN_A_FLOAT} bits, so it must be unsigned, with an LSB of 1"
    if field.coding != SM and field.scale != 1 and field.largest * field.scale > _LARGEST_INT64:
        return "has values beyond 2^63"
    if field.fixed is not None and not (is_plain_number and _is_value_of(field, field.fixed)):
        return f"cannot be fixed at {field.fixed!r}: it must be unsigned, with an LSB of 1, and hold that value"
    if field.coding == CHECK and not _has_a_known_code(layout, field):
        return (
            "is no check that glonav can compute: those are the last 8 of 85 bits (Hamming), "
            'and the last 16 or 24 (CRC). Call other bits "reserved"'
        )
    return None


def _is_value_of(field: Field, value: object) -> bool:
    return isinstance(value, int) and 0 <= value <= field.largest


def _has_a_known_code(layout: Layout, field: Field) -> bool:
    is_last = layout.offset(field) + field.width == layout.length
    return is_last and code_for(layout.length, field.width) is not None
