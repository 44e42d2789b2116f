"""Many fields to numbers at once, from their digits.

It makes reading a file several times quicker than `read_numbers` alone, and gives the same values to the last bit.
"""

import numpy as np

from glonav.formats.rinex.numbers import WIDTH
from glonav.types import Array, Bools, Bytes, Floats

# The columns of a usual field, such as "-1.234567890123E-04". Fortran may write " -.123456789012D-03".
_SIGN = 0
_UNITS_DIGIT = 1
_POINT = 2
_DECIMALS = range(3, 15)
_LETTER = 15
_EXPONENT_SIGN = 16
_EXPONENT_DIGITS = (17, 18)
# Setting these bits makes "e" of each of "D", "E", "d" and "e", and of nothing else.
_TO_SMALL_E = np.uint8(0x21)
# The powers of ten that a float holds exactly. A whole number divided by one is rounded as `float` rounds.
_EXACT_POWERS = np.array([float(10**power) for power in range(23)])


def read_usual_fields(fields: Bytes) -> tuple[Floats, Bools]:
    """Take fields of the shape (count, 19), and return their values and which of them are usual.

    A usual field is blank, which gives NaN, or like "-1.234567890123E-04". The value of any other means nothing.
    """
    columns = np.ascontiguousarray(fields.T)
    # Any character that is no digit gives 10 or more.
    digits = columns[[_UNITS_DIGIT, *_DECIMALS, *_EXPONENT_DIGITS]] - np.uint8(ord("0"))
    mantissa_digits = digits[: -len(_EXPONENT_DIGITS)]
    exponent_tens, exponent_units = digits[-len(_EXPONENT_DIGITS) :]
    lacks_units_digit = (columns[_SIGN] == ord(" ")) & _is_one_of(columns[_UNITS_DIGIT], " ", "-")
    mantissa_digits[0, lacks_units_digit] = 0

    is_usual = digits.max(axis=0) < 10
    is_usual &= _is_one_of(columns[_SIGN], " ", "-")
    is_usual &= columns[_POINT] == ord(".")
    is_usual &= (columns[_LETTER] | _TO_SMALL_E) == ord("e")
    is_usual &= _is_one_of(columns[_EXPONENT_SIGN], "+", "-")

    is_negative = (columns[_SIGN] == ord("-")) | (columns[_UNITS_DIGIT] == ord("-"))
    mantissa = _whole_numbers(mantissa_digits)
    mantissa = np.where(is_negative, -mantissa, mantissa)
    exponent = exponent_tens * np.int16(10) + exponent_units
    exponent = np.where(columns[_EXPONENT_SIGN] == ord("-"), -exponent, exponent)
    decimals = len(_DECIMALS) - exponent
    is_usual &= decimals >= 0
    values = mantissa / _EXACT_POWERS.take(decimals, mode="clip")

    tiny = np.flatnonzero(is_usual & (decimals >= len(_EXACT_POWERS)))
    values[tiny] = _read_as_text(fields[tiny])
    is_blank = (columns == ord(" ")).all(axis=0)
    return np.where(is_blank, np.nan, values), is_usual | is_blank


def _is_one_of(column: Array, one: str, other: str) -> Bools:
    return np.asarray((column == ord(one)) | (column == ord(other)))


def _whole_numbers(digits: Bytes) -> Floats:
    """Return the numbers that have these rows of digits, with the highest digit first."""
    numbers = np.zeros(digits.shape[1])
    for digit in digits:
        numbers *= 10
        numbers += digit
    return numbers


def _read_as_text(fields: Bytes) -> Floats:
    """Return the values of usual fields the slow way. The letter of each exponent is changed in place."""
    fields[:, _LETTER] = ord("E")
    return fields.view(f"S{WIDTH}")[:, 0].astype(np.float64)
