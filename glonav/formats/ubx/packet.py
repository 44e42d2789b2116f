"""The UBX packet, and the messages that hold strings or the receiver's time.

A packet is a header, a payload and two checksum bytes. The offsets of a message count from the start of its payload.
"""

from enum import IntEnum

import numpy as np

from glonav.framing import decoded
from glonav.types import Bytes

SYNC = b"\xb5\x62"
HEADER = decoded.message(
    6,
    ("sync", 0, "<u2"),
    ("message", 2, ">u2"),  # the class, then the id
    ("length", 4, "<u2"),  # of the payload
)
CHECKSUM_SIZE = 2
# The bytes of a packet that are not its payload.
OVERHEAD = HEADER.itemsize + CHECKSUM_SIZE


class MessageId(IntEnum):
    """The class and id of a message: 0x0213 is class 0x02, id 0x13."""

    NAV_SOL = 0x0106
    NAV_PVT = 0x0107
    NAV_TIMEGPS = 0x0120
    NAV_TIMEGAL = 0x0125
    NAV_SAT = 0x0135
    RXM_SFRBX = 0x0213
    RXM_RAWX = 0x0215
    TRK_SFRBX = 0x030F
    INF_NOTICE = 0x0402
    MGA_GLO = 0x1306
    MGA_INI = 0x1340


# RXM-SFRBX as it is for GLONASS. Other systems have other lengths.
SFRBX = decoded.message(
    24,
    ("gnssId", 0, "u1"),
    ("svId", 1, "u1"),  # the slot; 255 if it is unknown
    ("sigId", 2, "u1"),  # 0 is L1OF, 2 is L2OF
    ("freqId", 3, "u1"),  # the channel + 7
    ("numWords", 4, "u1"),
    ("version", 6, "u1"),
    ("string", 8, "3<u4"),  # left-aligned
    ("frame", 20, "u1"),  # 1 to 5
    ("superframe", 22, "<u2"),  # from 1, since the start of Sunday in Moscow
)
SFRBX_SIZE = SFRBX.itemsize + OVERHEAD
# The start of TRK-SFRBX, which the M8N gives in place of RXM-SFRBX. u-blox does not document it.
TRK_SFRBX = decoded.message(
    29,
    ("gnssId", 1, "u1"),
    ("svId", 2, "u1"),
    ("freqId", 4, "u1"),
    ("string", 13, "3<u4"),
    ("frame", 25, "u1"),
    ("superframe", 27, "<u2"),
)
GLONASS_ID = 6
L1OF_ID = 0
CHANNEL_OFFSET = 7

# The start of RXM-RAWX.
RAWX = decoded.message(
    16,
    ("rcvTow", 0, "<f8"),  # s of the GPS week
    ("week", 8, "<u2"),
)
TIMEGPS = decoded.message(
    16,
    ("iTOW", 0, "<u4"),  # ms of the GPS week
    ("week", 8, "<u2"),
    ("leapS", 10, "i1"),  # GPS time minus UTC, s
    ("valid", 11, "u1"),
)
# The start of NAV-TIMEGAL.
TIMEGAL = decoded.message(
    16,
    ("iTOW", 0, "<u4"),  # ms of the GPS week
    ("galWno", 12, "<u2"),  # the Galileo week
    ("valid", 15, "u1"),
)
# The bits of `valid`.
TOW_VALID = 0b001
WEEK_VALID = 0b010
LEAP_SECONDS_VALID = 0b100
# The start of NAV-SOL, and two bits of its `flags`.
SOL = decoded.message(
    16,
    ("iTOW", 0, "<u4"),  # ms of the GPS week
    ("week", 8, "<u2"),
    ("flags", 11, "u1"),
)
SOL_WEEK_SET = 0b0100
SOL_TOW_SET = 0b1000

# The sums of a packet of up to this size stay below 2**24, so a float32 holds them exactly.
_LONGEST_FOR_FLOAT32 = 256
# This many packets, as floats, fit in the processor's cache.
_BLOCK_ROWS = 4096


def payloads_of(packets: Bytes) -> Bytes:
    """Return the payloads of packets of one size, without copying them."""
    return packets[:, HEADER.itemsize : -CHECKSUM_SIZE]


def checksums(packets: Bytes) -> Bytes:
    """Return the two bytes that each of the packets should end in.

    The first is the sum of the bytes from the class to the end of the payload, and the second the sum of that sum's
    running totals, both modulo 256. So both are weighted sums, and a product of float matrices is NumPy's quickest way
    to those.
    """
    count, size = packets.shape
    is_short = size <= _LONGEST_FOR_FLOAT32
    covered = slice(len(SYNC), -CHECKSUM_SIZE)
    covered_size = size - len(SYNC) - CHECKSUM_SIZE

    weights = np.zeros((CHECKSUM_SIZE, size, 1), np.float32 if is_short else np.float64)
    weights[0, covered, 0] = 1
    weights[1, covered, 0] = np.arange(covered_size, 0, -1)

    sums = np.empty((CHECKSUM_SIZE, count, 1), weights.dtype)
    for start in range(0, count, _BLOCK_ROWS):
        block = slice(start, start + _BLOCK_ROWS)
        np.matmul(packets[block].astype(weights.dtype), weights, out=sums[:, block])
    integers = sums[:, :, 0].astype(np.int32 if is_short else np.int64)
    return integers.astype(np.uint8).T
