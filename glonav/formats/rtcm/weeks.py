"""The weeks in the ephemerides of Galileo and BeiDou. They tell the year, which message 1020 mostly lacks.

That of GPS is of no use, since it is counted modulo 1024.
"""

from typing import NamedTuple

import numpy as np

from glonav.framing.protocol import column
from glonav.types import Array, Bools, Bytes, Ints


class _WeekField(NamedTuple):
    """The `width` of a message's week in bits, and the GPS week in which its count starts."""

    width: int
    first_gps_week: int


_WEEK_FIELDS = {1042: _WeekField(13, 1356), 1045: _WeekField(12, 1024), 1046: _WeekField(12, 1024)}
# The week follows the number of the message and that of the satellite, within the first 32 bits of the payload.
_NUMBER_BITS = 12
_BITS_BEFORE_WEEK = 18
_BITS_READ = 32
BYTES_READ = _BITS_READ // 8
# In place of a week of zero, which is a filler.
NO_WEEK = 0


def has_a_week(numbers: Array) -> Bools:
    """Tell which numbers are those of a message with such a week."""
    found = np.zeros(len(numbers), np.bool_)
    for number in _WEEK_FIELDS:
        found |= numbers == number
    return found


def gps_weeks_in(payloads: Bytes) -> Ints:
    """Return the GPS week of each such message from its first `BYTES_READ` bytes, or `NO_WEEK`."""
    bits = column(payloads, 0, ">u4").astype(np.int64)
    numbers = bits >> (_BITS_READ - _NUMBER_BITS)
    gps_weeks = np.full(len(bits), NO_WEEK)
    for number, field in _WEEK_FIELDS.items():
        bits_after_week = _BITS_READ - _BITS_BEFORE_WEEK - field.width
        weeks = (bits >> bits_after_week) & ((1 << field.width) - 1)
        is_given = (numbers == number) & (weeks != 0)
        gps_weeks[is_given] = field.first_gps_week + weeks[is_given]
    return gps_weeks
