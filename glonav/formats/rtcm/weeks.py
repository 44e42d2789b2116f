"""The weeks in the ephemerides of Galileo and BeiDou. They tell the year, which message 1020 mostly lacks.

That of GPS is of no use, since it is counted modulo 1024.
"""

from typing import NamedTuple

from glonav.formats.rtcm.packet import HEAD_SIZE


class _WeekField(NamedTuple):
    """The `width` of a message's week in bits, and the GPS week in which its count starts."""

    width: int
    first_gps_week: int


WEEK_FIELDS = {1042: _WeekField(13, 1356), 1045: _WeekField(12, 1024), 1046: _WeekField(12, 1024)}
# The week follows the number of the message and that of the satellite, within the first 32 bits of the payload.
_BITS_BEFORE_WEEK = 18
_BITS_READ = 32
SHORTEST_PAYLOAD = _BITS_READ // 8


def gps_week_in(packet: bytes, number: int) -> int | None:
    """Return the GPS week of a packet that holds the message of this number, or None if its week is zero."""
    field = WEEK_FIELDS[number]
    bits = int.from_bytes(packet[HEAD_SIZE : HEAD_SIZE + SHORTEST_PAYLOAD])
    bits_after_week = _BITS_READ - _BITS_BEFORE_WEEK - field.width
    week = (bits >> bits_after_week) % (1 << field.width)
    if week == 0:
        return None
    return field.first_gps_week + week
