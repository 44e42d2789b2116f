"""The one extractor, and its mirror, the packer."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from glonav.arrays import as_floats
from glonav.bits.field import SM, Field
from glonav.bits.packed import from_ints, piece_count, put_bits, take_bits
from glonav.errors import GlonavError
from glonav.types import Array, Packed

if TYPE_CHECKING:
    from glonav.bits.layout import Layout

# A float64 holds every whole number of this many bits. Wider fields are packed from Python integers.
BITS_IN_A_FLOAT = 53
# More than the tables that glonav has. Those that users build take the place of the oldest.
_TABLES_KEPT = 256


class _Step(NamedTuple):
    """What the extractor needs of a field. Only a signed one has a `magnitude_mask`."""

    offset: int
    width: int
    magnitude_mask: int | None
    scale: float


@lru_cache(maxsize=_TABLES_KEPT)
def _steps_of(layout: Layout) -> dict[str, _Step]:
    steps = {}
    for field in layout.fields:
        magnitude_mask = field.largest if field.coding == SM else None
        steps[field.name] = _Step(layout.offset(field), field.width, magnitude_mask, field.scale)
    return steps


@overload
def extract(
    layout: Layout, strings: int, names: Iterable[str] | None = None, *, raw: bool = False
) -> dict[str, float]: ...


@overload
def extract(
    layout: Layout, strings: Packed, names: Iterable[str] | None = None, *, raw: bool = False
) -> dict[str, Array]: ...


def extract(
    layout: Layout, strings: Packed | int, names: Iterable[str] | None = None, *, raw: bool = False
) -> Mapping[str, float | Array]:
    """Give the named fields, or all: columns from an array of strings, or numbers from one string held in an integer.

    Values are SI, or with `raw` the bits as an unsigned number. Minus zero is -0.0. An unsigned field with a whole LSB
    stays an integer.
    """
    steps = _steps_of(layout)
    if names is None:
        names = steps
    values: dict[str, float | Array] = {}
    bits: int | Array
    for name in names:
        offset, width, magnitude_mask, scale = steps[name]
        if isinstance(strings, int):
            bits_after = layout.length - offset - width
            bits = (strings >> bits_after) & ((1 << width) - 1)
        else:
            bits = take_bits(strings, offset, width)
        if raw:
            values[name] = bits
        elif magnitude_mask is not None:
            sign = 1.0 - 2.0 * (bits >> (width - 1))  # a float, so that minus zero survives
            values[name] = sign * (bits & magnitude_mask) * scale
        elif scale == 1:
            values[name] = bits
        else:
            values[name] = bits * scale
    return values


def extract_field(layout: Layout, strings: Packed, name: str) -> Array:
    """Give one field of an array of strings as a column, in SI."""
    return extract(layout, strings, (name,))[name]


@lru_cache(maxsize=_TABLES_KEPT)
def data_mask(layout: Layout, without: tuple[str, ...] = ()) -> Packed:
    """Give a packed string with ones at the data bits: not the reserved bits, check bits or fields named."""
    mask = 0
    for field in layout.fields:
        if field.is_data and field.name not in without:
            bits_after = layout.length - layout.offset(field) - field.width
            mask |= ((1 << field.width) - 1) << bits_after
    return np.asarray(from_ints([mask], layout.length)[0])


def pack(layout: Layout, values: Mapping[str, ArrayLike], *, raw: bool = False) -> Packed:
    """Build strings from columns or single values. Fixed, reserved and check bits may be left out.

    Values are SI and are rounded to their LSB, or with `raw` are the bits as an unsigned number.
    """
    _check_names(layout, values)
    columns = []
    for field in layout.fields:
        value = values.get(field.name, field.fixed or 0)
        columns.append(_to_bits(layout, field, value, raw))
    count = _row_count(layout, columns)
    strings = np.zeros((count, piece_count(layout.length)), np.uint64)
    for field, column in zip(layout.fields, columns, strict=True):
        put_bits(strings, layout.offset(field), field.width, column)
    return strings


def _row_count(layout: Layout, columns: list[Array]) -> int:
    """Give the length that the columns of all fields share. A column of one value serves every row."""
    count = None
    for field, column in zip(layout.fields, columns, strict=True):
        if column.ndim > 1:
            raise GlonavError(f"{layout.name}: {field.name} must be a number or a flat column of numbers")
        if len(column) == 1:
            continue
        if count not in (None, len(column)):
            raise GlonavError(f"{layout.name}: {field.name} has {len(column)} values, and a field before it {count}")
        count = len(column)
    return 1 if count is None else count


def _check_names(layout: Layout, values: Mapping[str, ArrayLike]) -> None:
    """Refuse values that name a field which the layout lacks, or that lack a field which has no default."""
    unknown = [name for name in values if name not in layout]
    if unknown:
        raise GlonavError(f"{layout.name} has no field {', '.join(map(str, unknown))}")
    needed = [field.name for field in layout.fields if field.is_data and field.fixed is None]
    missing = [name for name in needed if name not in values]
    if missing:
        raise GlonavError(f"{layout.name} needs a value for {', '.join(missing)}")


def _to_bits(layout: Layout, field: Field, value: ArrayLike, raw: bool) -> Array:
    """Give the bits of one field, as unsigned numbers, for a value or a column. One that does not fit is refused."""
    signed = field.coding == SM and not raw
    lsb = 1 if raw else field.scale
    most_steps = field.largest if signed else (1 << field.width) - 1
    fewest_steps = -most_steps if signed else 0
    try:
        given, steps = _in_steps(value, lsb, field.width)
    except (TypeError, ValueError, OverflowError):
        raise GlonavError(f"{layout.name}: {field.name} must be a number, not {value!r}") from None

    fits = (fewest_steps <= steps) & (steps <= most_steps)
    if lsb == 1:
        fits &= steps == given  # a count or a code is never rounded
    if not fits.all():
        unit = "" if raw else field.si_unit
        holds = f"{fewest_steps * lsb:g} to {most_steps * lsb:g} {unit}".strip()
        if lsb == 1:
            holds = f"whole numbers from {holds}"
        raise GlonavError(f"{layout.name}: {field.name} = {given[~fits][0]} does not fit; the field holds {holds}")

    if field.width > BITS_IN_A_FLOAT:
        return steps
    bits: Array = np.abs(steps).astype(np.int64)
    if signed:
        bits |= np.signbit(steps).astype(np.int64) << (field.width - 1)
    return bits


def _in_steps(value: ArrayLike, lsb: float, width: int) -> tuple[Array, Array]:
    """Give a value or a column twice: as an array of numbers, and rounded to a whole number of LSBs."""
    if width > BITS_IN_A_FLOAT:
        items = np.atleast_1d(np.asarray(value, object))
        integers = np.array([int(item) for item in items], object)
        return items, integers
    given = np.atleast_1d(as_floats(value))
    with np.errstate(over="ignore"):
        return given, np.rint(given / lsb)
