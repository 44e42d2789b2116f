"""Bits in the forms that users hold them in: `bitstring.Bits`, lists and arrays of 0 and 1, digits and bytes."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Mapping
from math import ceil
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from glonav.bits.packed import from_bytes, from_ints
from glonav.bits.soundness import code_of, fails_its_check, wrong_fixed_fields
from glonav.errors import GlonavError
from glonav.types import Array, Bools, Bytes, Packed

if TYPE_CHECKING:
    from glonav.bits.layout import Layout

HEX = re.compile(r"[0-9A-Fa-f]+")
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
    def message(self) -> str: ...
    @property
    def table(self) -> str | None: ...
    @property
    def fields(self) -> Mapping[str, Any]: ...
    @property
    def bits(self) -> Any: ...


# One string or several. `bitstring.Bits` is an iterable of bits.
GivenBits = str | bytes | CheckedString | Array | Iterable[Any]


class GivenStrings(NamedTuple):
    """What a user gave to be decoded. `is_one` tells one string from rows. The masks are what its `String`s say."""

    strings: Packed
    is_one: bool
    is_bad: Bools
    has_another_table: Bools


def is_bitstring(given: object) -> bool:
    """Whether this is a `bitstring.Bits`. Only a program that has imported that package can hold one."""
    bitstring = sys.modules.get("bitstring")
    return bitstring is not None and isinstance(given, bitstring.Bits)


def numbers_in(given: object) -> Array | None:
    """Give an array of numbers as it is, and a flat list of numbers as an array. Anything else gives None."""
    if isinstance(given, list | tuple):
        is_numbers = bool(given) and all(isinstance(item, Real | np.bool_) for item in given)
        if not is_numbers:
            return None
    elif not hasattr(given, "__array__"):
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
    is_no_bit = (numbers != 0) & (numbers != 1)
    if is_no_bit.any():
        index = np.argwhere(is_no_bit)[0].tolist()
        raise GlonavError(f"the value at {index} is {numbers[is_no_bit][0]}, but a bit is 0 or 1")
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
        no_row = np.zeros(len(numbers), np.bool_)
        return GivenStrings(_packed_rows(layout, numbers), is_one=False, is_bad=no_row, has_another_table=no_row)

    is_one = numbers is not None or not is_a_collection(given)
    items = [given] if is_one else list(given)
    values = []
    for index, item in enumerate(items):
        try:
            values.append(_value_of(layout, item))
        except GlonavError as problem:
            place = "" if is_one else f"at index {index}, "
            raise GlonavError(f"{place}{problem}") from None

    checked = [item if isinstance(item, CheckedString) else None for item in items]
    is_bad = np.array([string is not None and string.status == "bad" for string in checked], np.bool_)
    has_another_table = np.array([_has_another_table(layout, string) for string in checked], np.bool_)
    return GivenStrings(from_ints(values, layout.length), is_one, is_bad, has_another_table)


def _has_another_table(layout: Layout, string: CheckedString | None) -> bool:
    """Whether a `String` was decoded with another of its message's tables, as FDMA string 14 is in another frame."""
    if string is None or string.table in (None, layout.name) or "payload" in string.fields:
        return False
    is_of_its_message = layout.name.startswith(f"{string.message} ")
    return is_of_its_message and not layout.partial


def is_a_collection(given: object) -> bool:
    """Whether a loop over this gives its content. Over a dict or a DataFrame it would give only the names."""
    if isinstance(given, str | bytes | bytearray | memoryview | Mapping) or is_bitstring(given):
        return False
    is_a_data_frame = hasattr(given, "columns") and hasattr(given, "iloc")
    has_no_axis = isinstance(given, np.ndarray) and given.ndim == 0
    return isinstance(given, Iterable) and not is_a_data_frame and not has_no_axis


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
    """Text is binary if it has only 0 and 1, after 0b or about one for each bit of the table. Else it is hex."""
    digits = _SEPARATORS.sub("", text).lower()
    binary = digits.removeprefix("0b")
    is_about_as_long = 2 * len(binary) > layout.length  # hex has a quarter of the digits
    if (is_about_as_long or digits.startswith("0b")) and not binary.strip("01"):
        return binary
    digits = digits.removeprefix("0x")
    if not HEX.fullmatch(digits):
        raise GlonavError(f"{text[:80]!r} is neither hex nor binary digits")
    return f"{int(digits, 16):0{4 * len(digits)}b}"


def _without_padding(layout: Layout, digits: str) -> int:
    """Dumps pad a string with zeros in front or behind. Only a table with check bits can tell which."""
    spare = len(digits) - layout.length
    readings = set()
    for string, padding in (digits[spare:], digits[:spare]), (digits[:-spare], digits[-spare:]):
        if "1" not in padding:
            readings.add(int(string, 2))
    faults = {value: _faults_of(layout, value) for value in readings}
    likeliest = [value for value in readings if faults[value] == min(faults.values())]
    if code_of(layout) and len(likeliest) == 1:
        return likeliest[0]
    raise GlonavError(
        f"the string has {len(digits)} bits and the table {layout.length}, and nothing tells which are padding: "
        "give glonav.decode_string(...) of it, or its exact bits"
    )


def _faults_of(layout: Layout, value: int) -> tuple[int, bool]:
    """Count the wrong fixed fields of a string, and tell whether its check bits fail. The first weighs more."""
    strings = from_ints([value], layout.length)
    return len(wrong_fixed_fields(layout, strings)), bool(fails_its_check(layout, strings)[0])
