"""What a table alone tells of a string: whether its check bits pass, and its fixed fields have their values."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from glonav.bits.checks import CheckCode, code_for
from glonav.bits.codec import extract_field
from glonav.bits.field import CHECK
from glonav.errors import GlonavError
from glonav.types import Bools, Packed

if TYPE_CHECKING:
    from glonav.bits.layout import Layout


def code_of(layout: Layout) -> CheckCode | None:
    """Give the code of a table's check bits, or None if it has none."""
    last = layout.fields[-1]
    return code_for(layout.length, last.width) if last.coding == CHECK else None


def doubts_about(layout: Layout, strings: Packed) -> list[str]:
    """Say in what the strings do not fit their table. There is no doubt if they are sound."""
    doubts = []
    code = code_of(layout)
    if code:
        fails = code.syndromes(strings) != 0
        if fails.any():
            doubts.append(failed_check_text(fails))
    for field in layout.fields:
        if field.fixed is None:
            continue
        values = extract_field(layout, strings, field.name)
        differs = values != field.fixed
        if differs.any():
            found = f"{field.name} is {values[differs][0]} and not {field.fixed}{_in_rows(differs)}"
            doubts.append(f"{found}, so this may be the wrong table")
    return doubts


def failed_check_text(fails: Bools) -> str:
    """Give the doubt about the strings whose check bits fail."""
    return f"the check bits fail{_in_rows(fails)}, so any value may be wrong"


def unsealed(layout: Layout, values: Mapping[str, ArrayLike]) -> dict[str, ArrayLike]:
    """Give the values to be encoded without their check bits, which are computed anew."""
    kept = dict(values)
    if code_of(layout):
        kept.pop(layout.fields[-1].name, None)
    return kept


def seal(layout: Layout, strings: Packed) -> Packed:
    """Fill in the check bits of new strings, if their table has any. Refuse those with a wrong fixed field."""
    for field in layout.fields:
        if field.fixed is not None and (extract_field(layout, strings, field.name) != field.fixed).any():
            raise GlonavError(f"{layout.name}: {field.name} is always {field.fixed} in this table")
    code = code_of(layout)
    return code.seal(strings) if code else strings


def _in_rows(which: Bools) -> str:
    """Say which of several strings are meant. A single string needs no words."""
    if len(which) == 1:
        return ""
    return f" in {which.sum():,} of {len(which):,} rows (first at index {which.argmax()})"
