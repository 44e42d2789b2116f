"""How much a column of printed numbers can tell. Each number is held to the digits that its column shows."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from glonav.formats.typed_rows import last_digit, printed_number
from glonav.regression.comparison import Findings
from glonav.types import Floats, Ints

# Any rounding that a format does is far below half an LSB, so a gap of that size is a difference.
HALF_AN_LSB = 0.49
# With room for the rounding of the subtraction.
HALF_A_DIGIT = 0.501
# The share of a number that is lost if it is printed with 13 digits, as RINEX does.
THIRTEEN_DIGITS = 1e-12

# A column of nothing but "0" or "0.0" means exactly zero, and shows no rounding.
_DIGIT_OF_PLAIN_ZERO = 0.1
_DECIMALS = re.compile(r"[.,](\d+)")
_EXPONENT = re.compile("[eEdD]")


class Printed(NamedTuple):
    """A column of a table, with the size of each number's last digit.

    A blank cell has NaN for its value. A row whose table has no such column has NaN for its digit too.
    """

    values: Floats
    digits: Floats

    def rows(self, numbers: Ints) -> "Printed":
        """Gives these rows of the column."""
        return Printed(self.values[numbers], self.digits[numbers])

    def gaps_from(self, ours: Floats, allowed: Floats | float) -> Floats:
        """Gives each row's gap from our value as a multiple of what is allowed, so above 1 is a difference.

        A blank is infinitely far from a value. Where we have no value, or the table no column, it is zero.
        """
        gaps = np.abs(ours - self.values) / allowed_gaps(self.values, self.digits, allowed)
        gaps[np.isnan(self.values)] = np.inf
        gaps[np.isnan(ours) | np.isnan(self.digits)] = 0
        return np.asarray(gaps)


def last_digits_of(texts: Sequence[str | None]) -> Floats:
    """Gives the size of the last digit of each number in a column. None is a blank cell, and gets zero.

    Printing drops trailing zeros, so each number is held to the most digits that its column shows.
    """
    sizes = np.zeros(len(texts))
    numbers = {row: printed_number(text) for row, text in enumerate(texts) if text is not None}
    if not numbers:
        return sizes
    finest = min(map(last_digit, numbers.values()))
    most_digits = max(len(number.as_tuple().digits) for number in numbers.values())
    # A format with exponents, such as %e or %g, prints a zero only for zero.
    has_exponents = any(_EXPONENT.search(text) for text in texts if text is not None)
    has_only_plain_zeros = finest >= _DIGIT_OF_PLAIN_ZERO and not any(numbers.values())
    for row, number in numbers.items():
        if number:
            with_most_digits = 10.0 ** (number.adjusted() - most_digits + 1)
            sizes[row] = max(finest, with_most_digits)
        elif not has_exponents and not has_only_plain_zeros:
            sizes[row] = finest
    return sizes


def last_digit_of_times(texts: Sequence[str | None]) -> float:
    """Gives the size, in seconds, of the finest digit that a column of times shows."""
    decimals = 0
    for text in texts:
        match = _DECIMALS.search(text or "")
        if match:
            decimals = max(decimals, len(match[1]))
    return float(f"1e-{decimals}")


def allowed_gaps(values: Floats, digits: Floats, at_least: Floats | float) -> Floats:
    """Gives the largest gap from each printed value that is no difference."""
    by_printing = np.fmax(HALF_A_DIGIT * digits, THIRTEEN_DIGITS * np.abs(values))
    return np.asarray(np.fmax(at_least, by_printing))


def judge_digits(findings: Findings, word: str, ours: Floats, theirs: Printed, lsbs: Floats | float) -> None:
    """Adds to the findings if a column has too few digits to show a wrong last bit, or to show anything at all."""
    coarsest = np.broadcast_to((1 + findings.scope.tolerance) * lsbs, ours.shape)
    is_compared = ~np.isnan(ours + theirs.values + theirs.digits + coarsest)
    if not is_compared.any():
        return
    ours = ours[is_compared]
    digits = theirs.digits[is_compared]
    coarsest = coarsest[is_compared]
    gaps = np.abs(ours - theirs.values[is_compared])

    # Here it agrees, but a decoder that gives zero, or the wrong sign, would print just the same.
    if (gaps <= digits).all() and (digits / 2 > np.maximum(np.abs(ours), coarsest)).all():
        hint = f"printed too coarsely to tell anything: its last digit is {digits.min():g}; print more digits"
        findings.differences.append(findings.uncomparable("column", hint, word))
        return

    # A value that is met exactly, as 120.0 is, may have few digits because it needs no more.
    is_coarse = (digits > coarsest) & (gaps > 0)
    if is_coarse.any():
        hint = f"printed too coarsely to show a wrong last bit: its last digit is {digits[is_coarse].max():g}"
        findings.leave_out(
            f"the last bits of {word}, which has too few digits", [findings.uncomparable("column", hint, word)]
        )
