"""Bits in the forms that users hold them in: `bitstring.Bits`, lists and arrays of 0 and 1, digits and bytes."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from math import ceil
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from glonav.bits.packed import from_bytes, from_ints
from glonav.bits.soundness import code_of, doubts_about, failed_check_text
from glonav.errors import GlonavError
from glonav.types import Array, Bytes, Packed

if TYPE_CHECKING:
    from glonav.bits.layout import Layout

_HEX = re.compile(r"[0-9A-Fa-f]+")
_SEPARATORS = re.compile(r"[\s_:]")
# A string may be padded to whole hex digits, bytes or 32-bit words.
_PADDING_UNITS = (4, 8, 32)
_FORMS = "give bitstring.Bits, a list or array of 0 and 1, digits, bytes or a String"


@runtime_checkable
class CheckedString(Protocol):
    """What this package needs to know of a `glonav.String`."""

    @property
    def status(self) -> str: ...
    @property
    def bits(self) -> Any: ...


# One string or several. `bitstring.Bits` is an iterable of bits.
GivenBits = str | bytes | CheckedString | Array | Iterable[Any]


class GivenStrings(NamedTuple):
    """What a user gave to be decoded. `doubts` are those that came with it, and `is_one` tells it from rows."""

    strings: Packed
    is_one: bool
    doubts: Sequence[str] = ()


def is_bitstring(given: object) -> bool:
    """Whether this is a `bitstring.Bits`. Only a program that has imported that package can hold one."""
    bitstring = sys.modules.get("bitstring")
    return bitstring is not None and isinstance(given, bitstring.Bits)


def numbers_in(given: object) -> Array | None:
    """Give an array of numbers as it is, and a flat list of numbers as an array. Anything else gives None."""
    if isinstance(given, list | tuple):
        is_numbers = bool(given) and all(isinstance(item, Real | np.bool_) for item in given)
        return np.array(given) if is_numbers else None
    if not hasattr(given, "__array__"):
        return None
    numbers = np.asarray(given)
    if numbers.dtype.kind not in "biufc" or numbers.ndim == 0:
        return None
    mask = getattr(given, "mask", None)
    if isinstance(mask, np.ndarray) and mask.any():  # NumPy would take the number under a mask
        return np.where(mask, np.nan, numbers)
    return numbers


def as_bits(numbers: Array) -> Bytes:
    """Give numbers as bits, or refuse the first that is neither 0 nor 1."""
    is_odd = (numbers != 0) & (numbers != 1)
    if is_odd.any():
        index = np.argwhere(is_odd)[0].tolist()
        raise GlonavError(f"the value at {index} is {numbers[is_odd][0]}, but a bit is 0 or 1")
    return np.asarray(numbers == 1, np.uint8)


def binary_digits(bits: Bytes) -> str:
    """Give a flat array of bits as text, such as "0110"."""
    return (bits + ord("0")).tobytes().decode()


def strings_given(layout: Layout, given: GivenBits) -> GivenStrings:
    """Read one string or several for this table. Raises `GlonavError` for anything else."""
    try:
        return _strings_given(layout, given)
    except GlonavError as problem:
        raise GlonavError(f"{layout.name}: {problem}") from None


def _strings_given(layout: Layout, given: Any) -> GivenStrings:
    numbers = numbers_in(given)
    if numbers is not None and numbers.ndim > 1:
        return GivenStrings(_packed_rows(layout, numbers), is_one=False)

    is_one = numbers is not None or not _is_a_collection(given)
    items = [given] if is_one else list(given)
    values = []
    for index, item in enumerate(items):
        try:
            values.append(_value_of(layout, item))
        except GlonavError as problem:
            place = "" if is_one else f"at index {index}, "
            raise GlonavError(f"{place}{problem}") from None

    # A table without check bits cannot see that these are bad.
    is_bad = np.array([isinstance(item, CheckedString) and item.status == "bad" for item in items])
    doubts = []
    if is_bad.any():
        doubts.append(failed_check_text(is_bad))
    return GivenStrings(from_ints(values, layout.length), is_one, doubts)


def _is_a_collection(given: object) -> bool:
    """Whether this holds several strings, if it is no array of numbers."""
    if isinstance(given, str | bytes | bytearray | memoryview | Mapping) or is_bitstring(given):
        return False
    return isinstance(given, Iterable)


def _packed_rows(layout: Layout, rows: Array) -> Packed:
    if rows.shape[1:] != (layout.length,):
        raise GlonavError(f"expected rows of {layout.length} bits, but the array has the shape {rows.shape}")
    return from_bytes(np.packbits(as_bits(rows), axis=1))


def _value_of(layout: Layout, given: Any) -> int:
    """Give one string as an integer, whose lowest bit is the last one sent."""
    digits = _digits_of(layout, given)
    if len(digits) == layout.length:
        return int(digits, 2)
    padded_lengths = [ceil(layout.length / unit) * unit for unit in _PADDING_UNITS]
    if len(digits) not in padded_lengths:
        raise GlonavError(f"the string has {len(digits)} bits, and the table {layout.length}")
    return _without_padding(layout, digits)


def _digits_of(layout: Layout, given: Any) -> str:
    """Give the binary digits of one string, with any padding that it has."""
    if is_bitstring(given):
        return str(given.bin)
    if isinstance(given, str):
        return _digits_of_text(layout, given)
    if isinstance(given, bytes | bytearray | memoryview):
        return "".join(f"{byte:08b}" for byte in bytes(given))
    if isinstance(given, CheckedString):
        return str(given.bits.bin)
    numbers = numbers_in(given)
    if numbers is None or numbers.ndim > 1:
        raise GlonavError(f"this {type(given).__name__} is no string: {_FORMS}")
    return binary_digits(as_bits(numbers))


def _digits_of_text(layout: Layout, text: str) -> str:
    """Text is binary if it has a 0 or 1 for each bit of the table, and else hex."""
    digits = _SEPARATORS.sub("", text).lower()
    binary = digits.removeprefix("0b")
    is_about_as_long = 2 * len(binary) > layout.length  # hex has a quarter of the digits
    if is_about_as_long and not binary.strip("01"):
        return binary
    digits = digits.removeprefix("0x")
    if not _HEX.fullmatch(digits):
        raise GlonavError(f"{text[:80]!r} is neither hex nor binary digits")
    return f"{int(digits, 16):0{4 * len(digits)}b}"


def _without_padding(layout: Layout, digits: str) -> int:
    """Dumps pad a string in front or behind. Only check bits and fixed fields can tell which."""
    if code_of(layout):
        spare = len(digits) - layout.length
        readings = set()
        for string, padding in (digits[spare:], digits[:spare]), (digits[:-spare], digits[-spare:]):
            value = int(string, 2)
            if "1" not in padding:
                readings.add(value)
        if len(readings) > 1:
            readings = {value for value in readings if _is_sound(layout, value)}
        if len(readings) == 1:
            return readings.pop()
    raise GlonavError(
        f"the string has {len(digits)} bits and the table {layout.length}, and nothing tells which are padding: "
        "give glonav.decode_string(...) of it, or its exact bits"
    )


def _is_sound(layout: Layout, value: int) -> bool:
    return not doubts_about(layout, from_ints([value], layout.length))
