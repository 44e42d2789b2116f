"""What a table alone tells of a string: whether its check bits pass, and its fixed fields have their values."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from glonav.bits.checks import CheckCode, code_for
from glonav.bits.codec import extract_field
from glonav.bits.field import CHECK
from glonav.types import Bools, Packed

if TYPE_CHECKING:
    from glonav.bits.layout import Layout


def code_of(layout: Layout) -> CheckCode | None:
    """Give the code of a table's check bits, or None if it has none."""
    last = layout.fields[-1]
    return code_for(layout.length, last.width) if last.coding == CHECK else None


def fails_its_check(layout: Layout, strings: Packed) -> Bools:
    """Tell which strings fail the check bits of their table. Without check bits, none does."""
    code = code_of(layout)
    if code is None:
        return np.zeros(len(strings), np.bool_)
    return np.asarray(code.syndromes(strings) != 0)


def wrong_fixed_fields(layout: Layout, strings: Packed) -> list[str]:
    """Give a text such as "type is 11 and not 10" for each fixed field that has another value in some string."""
    faults = []
    for field in layout.fields:
        if field.fixed is None:
            continue
        values = extract_field(layout, strings, field.name)
        differs = values != field.fixed
        if differs.any():
            faults.append(f"{field.name} is {values[differs][0]} and not {field.fixed}{in_rows(differs)}")
    return faults


def in_rows(which: Bools) -> str:
    """Say which of several strings are meant. A single string needs no words."""
    if len(which) == 1:
        return ""
    return f" in {which.sum():,} of {len(which):,} rows (first at index {which.argmax()})"
