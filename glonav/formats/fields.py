"""The fields of a receiver's message: numbers at their offsets, flags within a number, and numbers written as text."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from glonav.errors import InputError
from glonav.framing import decoded
from glonav.framing.lines import whole_number
from glonav.layouts.fdma import T_B_STEP
from glonav.time.calendar import DAY
from glonav.types import Array, Bytes, Floats

# A message's table, as `decoded.message` makes it.
MessageTable = np.dtype[np.void]
_LONGEST_QUOTE = 30


class Flag(NamedTuple):
    """Some bits of a number, where bit 0 is the lowest."""

    lowest: int
    width: int = 1


def raw_fields(table: MessageTable, rows: Bytes) -> Array:
    """Return the rows of bytes as an array whose columns have the names and types of `table`.

    Nothing is copied or widened, so this is quick, and a value that is set in the result is set in `rows`.
    """
    return rows[:, : table.itemsize].view(table)[:, 0]


def offset_of(table: MessageTable, name: str) -> int:
    """Return the byte at which the field `name` starts."""
    assert table.fields is not None
    return table.fields[name][1]


def split_flags(numbers: Array, flags: Mapping[str, Flag]) -> dict[str, Floats]:
    """Return the value of each named flag in each of the numbers."""
    return {name: decoded.bits(numbers, flag.lowest, flag.width) for name, flag in flags.items()}


def nearest_t_b(moscow_times: Floats) -> tuple[Floats, Floats]:
    """Return the Moscow day and the t_b, in seconds of that day, nearest to each time in Moscow seconds since 1970."""
    rounded = np.rint(moscow_times / T_B_STEP) * T_B_STEP
    return np.divmod(rounded, DAY)


def quoted(text: str) -> str:
    """Return a field of text in quotes, cut to a length that suits a message."""
    if len(text) > _LONGEST_QUOTE:
        return f"{text[:_LONGEST_QUOTE]!r}..."
    return repr(text)


def number_within(text: str, name: str, low: float, high: float) -> float:
    """Return the number that `text` spells, or raise an `InputError` about `name` unless it is from `low` to `high`."""
    try:
        number = float(text.replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        number = math.nan
    if not low <= number <= high:
        raise _refusal(text, name, f"a number from {low:.13g} to {high:.13g}")
    return number


def integer_within(text: str, name: str, low: int, high: int) -> int:
    """Return the integer that `text` spells, or raise an `InputError` about `name` unless it is from `low` to `high`.

    A form such as 9.6E+01 is refused, since it is how a spreadsheet writes what it has rounded.
    """
    try:
        return whole_number(text, low, high)
    except ValueError:
        raise _refusal(text, name, f"a whole number from {low} to {high}") from None


def whole_seconds(text: str, name: str, latest: int) -> int:
    """Return the whole seconds of a time such as "300587.068", or raise an `InputError` about `name`.

    The time must be from 0 to `latest`. An exponent is refused, as `integer_within` refuses it.
    """
    seconds = number_within(text, name, 0, latest)
    if "e" in text.lower():
        raise _refusal(text, name, "a number written in full")
    return int(seconds)


def _refusal(text: str, name: str, expected: str) -> InputError:
    return InputError(f"damaged line: {quoted(text)} for {name} is not {expected}")
