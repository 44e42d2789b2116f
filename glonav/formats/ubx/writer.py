"""Writes FDMA strings as u-blox UBX."""

from itertools import pairwise

import numpy as np

from glonav.formats.fields import raw_fields
from glonav.formats.ubx.packet import (
    CHANNEL_OFFSET,
    CHECKSUM_SIZE,
    GLONASS_ID,
    HEADER,
    L1OF_ID,
    LEAP_SECONDS_VALID,
    OVERHEAD,
    SFRBX,
    SYNC,
    TIMEGPS,
    TOW_VALID,
    WEEK_VALID,
    MessageId,
    checksums,
    payloads_of,
)
from glonav.framing.batch import Batch
from glonav.layouts.fdma_timing import FRAME_SECONDS, LAST_FRAME, SUPERFRAME_SECONDS
from glonav.time.calendar import DAY, GPS_EPOCH, MOSCOW, WEEK
from glonav.time.leaps import LeapTable
from glonav.types import Bytes, Ints

# 1970-01-04, in seconds since 1970.
_A_SUNDAY = 3 * DAY
_SFRBX_VERSION = 2
# The 32-bit pieces of an RXM-SFRBX: three hold the string, and the last holds its place in the week.
_STRING_PIECES = 3
_PIECES = 4


def write_ubx(batch: Batch, leaps: LeapTable) -> bytes:
    """Return the strings as RXM-SFRBX, with a NAV-TIMEGPS before each frame: other decoders need it for the date."""
    if not batch.size:
        return b""
    frames_since_1970 = batch.utc // FRAME_SECONDS
    first_rows = np.flatnonzero(np.diff(frames_since_1970, prepend=-1))
    string_packets = _string_packets(batch)
    time_packets = _time_packets(batch.utc[first_rows], leaps)

    parts = []
    frame_rows = pairwise([*first_rows.tolist(), batch.size])
    for time_packet, (start, stop) in zip(time_packets, frame_rows, strict=True):
        parts.append(time_packet.tobytes())
        parts.append(string_packets[start:stop].tobytes())
    return b"".join(parts)


def write_notice(text: str) -> bytes:
    """Return ASCII text as an INF-NOTICE. Bare text would stop a reader that expects only packets."""
    payload = np.frombuffer(text.encode("ascii"), np.uint8)
    packets = _blank_packets(MessageId.INF_NOTICE, len(payload), 1)
    payloads_of(packets)[:] = payload
    packets[:, -CHECKSUM_SIZE:] = checksums(packets)
    return packets.tobytes()


def _string_packets(batch: Batch) -> Bytes:
    """Return a packet of RXM-SFRBX for each string."""
    seconds_of_week = (batch.utc + MOSCOW - _A_SUNDAY) % WEEK
    pieces = batch.packed.astype(">u8").view(">u4")

    packets = _blank_packets(MessageId.RXM_SFRBX, SFRBX.itemsize, batch.size)
    fields = raw_fields(SFRBX, payloads_of(packets))
    fields["gnssId"] = GLONASS_ID
    fields["svId"] = batch.slot
    fields["sigId"] = L1OF_ID
    fields["freqId"] = batch.channel + CHANNEL_OFFSET
    fields["numWords"] = _PIECES
    fields["version"] = _SFRBX_VERSION
    fields["string"] = pieces[:, :_STRING_PIECES]
    fields["frame"] = seconds_of_week // FRAME_SECONDS % LAST_FRAME + 1
    fields["superframe"] = seconds_of_week // SUPERFRAME_SECONDS + 1
    packets[:, -CHECKSUM_SIZE:] = checksums(packets)
    return packets


def _time_packets(labels: Ints, leaps: LeapTable) -> Bytes:
    """Return a packet of NAV-TIMEGPS for each UTC label."""
    gps_times = leaps.to_count(labels)
    weeks, seconds = np.divmod(gps_times - GPS_EPOCH, WEEK)

    packets = _blank_packets(MessageId.NAV_TIMEGPS, TIMEGPS.itemsize, len(labels))
    fields = raw_fields(TIMEGPS, payloads_of(packets))
    fields["iTOW"] = 1000 * seconds
    fields["week"] = weeks
    fields["leapS"] = gps_times - labels
    fields["valid"] = TOW_VALID | WEEK_VALID | LEAP_SECONDS_VALID
    packets[:, -CHECKSUM_SIZE:] = checksums(packets)
    return packets


def _blank_packets(message: MessageId, payload_size: int, count: int) -> Bytes:
    """Return `count` packets that have their header, and zeros for payload and checksum."""
    packets = np.zeros((count, payload_size + OVERHEAD), np.uint8)
    header = raw_fields(HEADER, packets)
    header["sync"] = int.from_bytes(SYNC, "little")
    header["message"] = message.value
    header["length"] = payload_size
    return packets
