"""An RTCM 3 packet: the preamble, six zero bits, ten bits of length, the payload, and a CRC-24 of all that."""

import numpy as np

from glonav.bits.checks import CRC24, crc
from glonav.bits.packed import from_bytes, to_bytes
from glonav.types import Bools, Bytes

PREAMBLE = b"\xd3"
# In bytes: what comes before the payload, and what after it.
HEAD_SIZE = 3
CRC_SIZE = 3
LONGEST_PAYLOAD = 1023
_LONGEST_PACKET = HEAD_SIZE + LONGEST_PAYLOAD + CRC_SIZE
# Packets of up to this many bytes, as those of message 1020 are, get a CRC table for their own size.
_LONGEST_WITH_OWN_TABLE = 64


def has_right_crc(packets: Bytes) -> Bools:
    """Tell which packets, all of one size, end with the right CRC."""
    size = packets.shape[1]
    if size > _LONGEST_WITH_OWN_TABLE:
        # Leading zeros change no CRC, so one table serves every long packet.
        packets = np.pad(packets, ((0, 0), (_LONGEST_PACKET - size, 0)))
    code = crc(CRC24, 8 * packets.shape[1])
    return np.asarray(code.syndromes_of_bytes(packets) == 0)


def packets_of(payloads: Bytes) -> bytes:
    """Return the packets that hold these payloads, all of one size, one after the other."""
    count, payload_size = payloads.shape
    size = HEAD_SIZE + payload_size + CRC_SIZE
    packets = np.zeros((count, size), np.uint8)
    packets[:, :HEAD_SIZE] = list(PREAMBLE + payload_size.to_bytes(2))
    packets[:, HEAD_SIZE:-CRC_SIZE] = payloads
    sealed = crc(CRC24, 8 * size).seal(from_bytes(packets))
    return to_bytes(sealed, 8 * size).tobytes()
