"""The tables of the SBF blocks that hold GLONASS data. Offsets count from the `$` that starts a block."""

from enum import IntEnum

import numpy as np

from glonav.formats.fields import raw_fields
from glonav.framing import decoded
from glonav.framing.reader import gps_seconds
from glonav.time.calendar import WEEK
from glonav.types import Array, Bools, Bytes, Ints


class Block(IntEnum):
    """The number of a block."""

    GLO_NAV = 4004
    GLO_ALM = 4005
    GLO_RAW_CA = 4026
    GLO_TIME = 4036


HEADER = decoded.message(
    8,
    ("CRC", 2, "2u1"),  # of all that follows it
    ("ID", 4, "<u2"),  # the low 13 bits are the block's number, the top 3 its revision
    ("Length", 6, "<u2"),  # of the whole block
)
TIME_STAMP = decoded.message(
    14,
    ("TOW", 8, "<u4"),  # ms of the GPS week
    ("WNc", 12, "<u2"),
)
# The time stamp of GLORawCA is the end of the string.
GLO_RAW_CA = decoded.message(
    32,
    ("SVID", 14, "u1"),
    ("Source", 17, "u1"),  # the low 5 bits are the signal
    ("FreqNr", 18, "u1"),  # the channel + 8
    ("NAVBits", 20, "3<u4"),  # the string, left-aligned
)
GLO_NAV = decoded.message(
    100,
    ("SVID", 14, "u1"),
    ("FreqNr", 15, "u1"),  # the channel + 8
    ("XYZ", 16, "3<f8"),  # km
    ("dXYZ", 40, "3<f4"),  # km/s
    ("ddXYZ", 52, "3<f4"),  # km/s^2
    ("gamma", 64, "<f4"),
    ("tau", 68, "<f4"),  # s
    ("dtau", 72, "<f4"),  # s
    ("P1", 82, "u1"),  # minutes
    ("P2", 83, "u1"),
    ("E", 84, "u1"),  # days
    ("B", 85, "u1"),
    ("tb", 86, "<u2"),  # minutes of the Moscow day
    ("M", 88, "u1"),
    ("P", 89, "u1"),
    ("l", 90, "u1"),
    ("P4", 91, "u1"),
    ("N_T", 92, "<u2"),
    ("F_T", 94, "<u2"),  # cm
    ("C", 96, "u1"),  # from revision 1 on
)
GLO_ALM = decoded.message(
    60,
    ("SVID", 14, "u1"),
    ("FreqNr", 15, "u1"),  # the channel + 8
    ("epsilon", 16, "<f4"),
    ("Delta_i", 24, "<f4"),  # semicircles
    ("lambda", 28, "<f4"),  # semicircles
    ("t_ln", 32, "<f4"),  # s of the Moscow day
    ("omega", 36, "<f4"),  # semicircles
    ("Delta_T", 40, "<f4"),  # s/orbit
    ("dDelta_T", 44, "<f4"),  # s/orbit^2
    ("tau", 48, "<f4"),  # s
    ("C", 53, "u1"),  # 1 is healthy
    ("N", 54, "<u2"),
    ("M", 56, "u1"),
    ("N_4", 57, "u1"),
)
GLO_TIME = decoded.message(
    40,
    ("SVID", 14, "u1"),  # of the sender
    ("N_4", 16, "u1"),
    ("KP", 17, "u1"),
    ("N", 18, "<u2"),
    ("tau_GPS", 20, "<f4"),  # s
    ("tau_c", 24, "<f8"),  # s
    ("B1", 32, "<f4"),  # s
    ("B2", 36, "<f4"),  # s/day
)
# GLONav in revision 0, which has no C.
OLD_GLO_NAV_SIZE = 96
CHANNEL_OFFSET = 8
UNKNOWN_FREQ_NR = (0, 255)
# The bits of ID that are the block's number.
NUMBER_MASK = 0x1FFF
_UNKNOWN_WEEK = 0xFFFF

# The slot of each SVID, or 0. SVID 62 is a satellite whose slot the receiver does not know yet.
_SLOTS = np.zeros(256, np.int16)
_SLOTS[38:62] = range(1, 25)
_SLOTS[63:69] = range(25, 31)


def slots_of(svids: Array) -> Array:
    """Return the slot that each SVID stands for, or 0 if it stands for none."""
    return _SLOTS.take(svids.astype(np.intp))


def block_numbers(blocks: Bytes) -> Array:
    """Return the number of each block, without its revision."""
    return np.asarray(raw_fields(HEADER, blocks)["ID"] & NUMBER_MASK)


def time_stamps(blocks: Bytes) -> tuple[Ints, Bools]:
    """Return the GPS time of each block to the nearest second, and whether it is known.

    A receiver that has no time yet sets all the bits of the time stamp.
    """
    fields = raw_fields(TIME_STAMP, blocks)
    weeks = fields["WNc"].astype(np.int64)
    milliseconds = fields["TOW"].astype(np.int64)
    seconds = (milliseconds + 500) // 1000
    known = (milliseconds <= 1000 * WEEK) & (weeks != _UNKNOWN_WEEK)
    return gps_seconds(weeks, seconds), known
