"""The numbers of a RINEX navigation file, which stand in fields of 19 columns."""

import re

import numpy as np

from glonav.errors import InputError
from glonav.types import Array, Bytes, Floats

WIDTH = 19
# The columns in front of the first field of a line, from version 3.
INDENT = 4
# No word comes near this size, and below it no product of two words overflows.
TOO_LARGE = 1e30
# What is written for a word, and for a frame time, that is not known. Other programs write such fillers too.
UNKNOWN = 0.999999999999e9
UNKNOWN_FRAME_TIME = 0.9999e9
_FILLERS_FROM = 9.99e8
_FILLERS_TO = 1.01e9
# Twelve or thirteen digits are written, and the last may be cut and not rounded.
_ROUNDING = 2e-11
# A smaller number would need three digits of exponent, for which a field has no room.
_SMALLEST_WRITTEN = 1e-99

# The digits are bounded, so that a search in a long run of them is quick.
_MANTISSA = r"[+-]?\d{0,30}\.\d{1,30}"
_USUAL_EXPONENT = r"E[+-]\d\d"
# Some programs write three digits of exponent, and Fortran then drops the E.
_LONG_EXPONENT = r"E?[+-]\d{3}(?![\d.])"
NUMBER = f"{_MANTISSA}(?:{_LONG_EXPONENT}|{_USUAL_EXPONENT})"
_NUMBER = re.compile(NUMBER)
_PLACE_OF_A_DROPPED_E = re.compile(r"(?<=\d)(?=[+-]\d{3}$)")
_TO_USUAL_SPELLING = str.maketrans("Dde,", "EEE.")


def read_numbers(line: str, count: int, indent: int) -> list[float]:
    """Return the `count` fields that follow `indent` columns, with NaN for a blank one, or raise `InputError`.

    A line that has all its numbers need not have them in their columns.
    """
    line = line.translate(_TO_USUAL_SPELLING)
    numbers = _NUMBER.findall(line)
    has_nothing_else = "".join(numbers) == "".join(line.split())
    if len(numbers) == count and has_nothing_else:
        _require_complete_last_exponent(numbers)
        return [_read_field(number) for number in numbers]

    line = line.expandtabs().rstrip()
    end = indent + count * WIDTH
    if line[:indent].strip() or len(line) > end:
        raise InputError("damaged record: a line has a wrong length or has lost its columns")
    return [_read_field(line[start : start + WIDTH]) for start in range(indent, end, WIDTH)]


def to_float(number: str) -> float:
    """Return the value of a number such as "1.5E-04", or "1.5-104" with its E dropped."""
    return float(_PLACE_OF_A_DROPPED_E.sub("E", number.strip()))


def without_fillers(values: Array) -> Floats:
    """Return the values with NaN in place of the filler for "not known", which is about 1e9."""
    sizes = np.abs(values)
    is_filler = (sizes >= _FILLERS_FROM) & (sizes <= _FILLERS_TO)
    return np.where(is_filler, np.nan, values)


def as_broadcast(values: Array, lsb: float | None, rounding: float = _ROUNDING) -> Floats:
    """Return the values, each as a multiple of `lsb` if it differs from one only by the file's relative `rounding`."""
    if lsb is not None:
        multiples = np.rint(values / lsb) * lsb
        is_rounded = np.abs(multiples - values) <= rounding * np.abs(values)
        values = np.where(is_rounded, multiples, values)
    return values + 0.0  # this turns minus zero into zero


def writable(values: Array | float) -> Floats:
    """Return the values with zero in place of minus zero, and of what is too small for two digits of exponent."""
    return np.where(np.abs(values) < _SMALLEST_WRITTEN, 0.0, values)


def write_numbers(values: Array) -> Bytes:
    """Return the field of each value, as an array of the shape (values, 19). NaN is left blank."""
    # Most columns take few values, so each is formatted once.
    distinct, index = np.unique(writable(values), return_inverse=True)
    template = b"%19.12E" * len(distinct)
    text = template % tuple(distinct.tolist())
    text = text.replace(b"NAN", b"   ")
    fields = np.frombuffer(text, np.uint8).reshape(-1, WIDTH)
    return fields.take(index, axis=0)


def _require_complete_last_exponent(numbers: list[str]) -> None:
    """Where exponents have three digits, a last one of two has been cut, and its number is not what it seems."""
    exponents = [number.partition("E")[2] for number in numbers]
    *others, last = exponents
    if others and len(last) == len("-04") and all(len(other) == len("-004") for other in others):
        raise InputError(f"damaged record: the exponent of {numbers[-1]!r} is cut short")


def _read_field(field: str) -> float:
    text = field.strip()
    if not text:
        return np.nan
    # A number that stops short of its field's end may have been cut, unless it ends with its exponent.
    is_complete = len(field.rstrip()) == WIDTH or _NUMBER.fullmatch(text)
    try:
        value = to_float(text)
    except ValueError:
        value = np.nan
    if not is_complete or np.isnan(value):
        raise InputError(f"damaged record: {text!r} is cut short or is no number")
    if abs(value) >= TOO_LARGE:
        raise InputError(f"damaged record: {text!r} is too large for any word")
    return value
