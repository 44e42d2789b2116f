"""The one extractor, and its mirror, the packer."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from glonav.bits.layout import SM, Field, Layout, U
from glonav.bits.packed import piece_count, put_bits, take_bits
from glonav.errors import GlonavError
from glonav.types import Array, Packed


def extract(
    layout: Layout, strings: Packed | int, names: Iterable[str] | None = None, *, raw: bool = False
) -> dict[str, Any]:
    """The named fields, or all: columns from an array of strings, or numbers from one string held in an integer.

    Values are SI, or with `raw` the bits as an unsigned number. Minus zero is -0.0.
    """
    values = {}
    for name in layout.plan if names is None else names:
        offset, width, magnitude, scale = layout.plan[name]
        bits: Any
        if isinstance(strings, int):
            bits = strings >> (layout.length - offset - width) & (1 << width) - 1
        else:
            bits = take_bits(strings, offset, width)
        if magnitude is not None and not raw:
            values[name] = (bits & magnitude) * ((bits >> (width - 1)) * (-2.0 * scale) + scale)
        else:
            values[name] = bits if raw or scale == 1 else bits * scale
    return values


def extract_field(layout: Layout, words: Packed, name: str) -> Array:
    column: Array = extract(layout, words, (name,))[name]
    return column


def pack(layout: Layout, values: Mapping[str, Any], *, raw: bool = False) -> Packed:
    """Strings from columns or single values. Fixed, reserved and check bits may be left out."""
    unknown = [name for name in values if name not in layout]
    if unknown:
        raise GlonavError(f"{layout.name} has no field {', '.join(unknown)}")
    missing = [f.name for f in layout.fields if f.name not in values and f.coding in (U, SM) and f.fixed is None]
    if missing:
        raise GlonavError(f"{layout.name} needs a value for {', '.join(missing)}")
    columns = [_unscale(layout, field, values.get(field.name, field.fixed or 0), raw) for field in layout.fields]
    (count,) = np.broadcast_shapes(*(column.shape for column in columns))
    words = np.zeros((count, piece_count(layout.length)), np.uint64)
    for field, column in zip(layout.fields, columns, strict=True):
        put_bits(words, layout.offset(field), field.width, column)
    return words


def _unscale(layout: Layout, field: Field, value: Any, raw: bool) -> Array:
    signed = field.coding == SM and not raw
    lsb = 1 if raw else field.scale
    largest = field.largest if signed else (1 << field.width) - 1
    try:
        if field.width > 53:
            given = steps = np.array([int(item) for item in np.atleast_1d(np.asarray(value, object))], object)
        else:
            given = np.atleast_1d(np.asarray(value, np.float64))
            with np.errstate(over="ignore"):
                steps = np.rint(given / lsb)
    except (TypeError, ValueError, OverflowError):
        raise GlonavError(f"{layout.name}: {field.name} must be a number, not {value!r}") from None
    fits = (abs(steps) <= largest) & (signed | (steps >= 0))
    if lsb == 1:
        fits &= steps == given
    if not fits.all():
        span = f"{-largest * lsb if signed else 0:g} to {largest * lsb:g} {'' if raw else field.si_unit}".strip()
        holds = f"{'whole numbers from ' if lsb == 1 else ''}{span}"
        raise GlonavError(f"{layout.name}: {field.name} = {given[~fits][0]} does not fit; the field holds {holds}")
    if field.width > 53:
        return steps
    bits: Array = np.abs(steps).astype(np.int64)
    return bits | (np.signbit(steps).astype(np.int64) << (field.width - 1)) if signed else bits
