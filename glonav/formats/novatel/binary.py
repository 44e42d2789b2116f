"""Reads the binary logs of NovAtel OEM and Unicore. A packet is a header, a body and a CRC of both."""

from enum import IntEnum

import numpy as np

from glonav.bits.packed import from_bytes
from glonav.formats.fields import MessageTable, raw_fields
from glonav.formats.novatel import logs
from glonav.formats.novatel.logs import ADVICE, CHANNEL_OFFSET, SLOT_OFFSET, crc32
from glonav.framing import decoded
from glonav.framing.batch import NO_FRAME, NO_TIME, Batch, channels_of, known_slot, make_batch
from glonav.framing.packets import PacketReader
from glonav.framing.protocol import LONGEST_PACKET
from glonav.framing.reader import STRINGS_IN_FRAME, gps_seconds, gps_to_utc
from glonav.layouts.catalogue import FDMA
from glonav.layouts.fdma_timing import LAST_FRAME
from glonav.records.table import Table, values_in
from glonav.types import Array, Bools, Bytes, Ints, Packed


class LogId(IntEnum):
    """The id of a log."""

    GLOEPH = 107  # Unicore's, with the body of GLOEPHEMERIS
    GLOALMANAC = 718
    GLOCLOCK = 719
    GLORAWFRAME = 721
    GLORAWSTRING = 722
    GLOEPHEMERIS = 723
    GLORAWEPHEM = 792


# There are three forms of header. The third byte tells them apart, and each has the body's length at another place.
_LONG = 0x12
_SHORT = 0x13
_UNICORE = 0xB5
HEADER_START = decoded.message(
    10,
    ("form", 2, "u1"),
    ("long header size", 3, "u1"),
    ("short body size", 3, "u1"),
    ("id", 4, "<u2"),
    ("unicore body size", 6, "<u2"),
    ("long body size", 8, "<u2"),
)
LONG_HEADER = decoded.message(
    28,
    ("week", 14, "<u2"),
    ("ms", 16, "<u4"),  # of the GPS week
)
_SHORT_HEADER_SIZE = 12
_UNICORE_HEADER_SIZE = 24
_CRC_SIZE = 4

# The starts of the bodies that hold strings. The strings follow, each as 11 bytes and a spare one.
GLORAWSTRING = decoded.message(
    2,
    ("slot", 0, "u1"),  # without an offset
    ("freq", 1, "i1"),  # the channel, without an offset
)
GLORAWEPHEM = decoded.message(
    20,
    ("sloto", 0, "<u2"),  # the slot + 37
    ("freqo", 2, "<u2"),  # the channel + 7
    ("week", 8, "<u2"),  # the low half of four bytes
    ("time", 12, "<u4"),  # t_b in ms of the GPS week
)
GLORAWFRAME = decoded.message(
    28,
    ("frame", 0, "<u4"),  # 1 to 5
    ("sloto", 4, "<u2"),  # the slot + 37
    ("freqo", 6, "<u2"),  # the channel + 7
    ("week", 8, "<u2"),  # the low half of four bytes
    ("time", 12, "<u4"),  # the start of the frame in ms of the GPS week
)
_STRING_SIZE = 11
_STRING_STEP = 12
# The sizes of two bodies when they are padded in full.
_PADDED_GLORAWSTRING_SIZE = 16
_PADDED_GLOCLOCK_SIZE = 68
_ALMANAC_COUNT_SIZE = 4

# The sizes that the body of each log may have after a long header. Some bodies are padded.
_BODY_SIZES = {
    LogId.GLORAWSTRING: range(GLORAWSTRING.itemsize + _STRING_SIZE, _PADDED_GLORAWSTRING_SIZE + 1),
    LogId.GLORAWEPHEM: [GLORAWEPHEM.itemsize + count * _STRING_STEP for count in range(1, STRINGS_IN_FRAME + 1)],
    LogId.GLORAWFRAME: [GLORAWFRAME.itemsize + count * _STRING_STEP for count in range(1, STRINGS_IN_FRAME + 1)],
    LogId.GLOEPHEMERIS: [logs.GLOEPHEMERIS.itemsize],
    LogId.GLOCLOCK: range(logs.GLOCLOCK.itemsize, _PADDED_GLOCLOCK_SIZE + 1),
    LogId.GLOALMANAC: [
        _ALMANAC_COUNT_SIZE + count * logs.GLOALMANAC.itemsize for count in range(1, logs.MOST_ALMANACS + 1)
    ],
}
_LOG_NAMES = {42: "BESTPOS", 43: "RANGE", 140: "RANGECMP"}


def _packet_size(start: MessageTable, strings: int) -> int:
    """Return the size of a packet whose body has this start and so many strings."""
    return LONG_HEADER.itemsize + start.itemsize + strings * _STRING_STEP + _CRC_SIZE


class NovatelReader(PacketReader):
    """Finds the packets of a binary NovAtel or Unicore log, and unpacks those of GLONASS."""

    name = "novatel"
    title = "NovAtel binary"
    advice = ADVICE
    sync = b"\xaa\x44"
    header = HEADER_START.itemsize
    usual_sizes = (
        _packet_size(GLORAWSTRING, strings=1),
        _packet_size(GLORAWEPHEM, strings=4),
        _packet_size(GLORAWFRAME, strings=STRINGS_IN_FRAME),
    )

    def measure(self, heads: Bytes) -> tuple[Array, Bools]:
        header = raw_fields(HEADER_START, heads)
        return _packet_sizes(header), _are_wanted(header)

    def sound(self, packets: Bytes) -> Bools:
        # The CRC of any bytes that end in their own CRC is zero.
        return np.array([crc32(packet.tobytes()) == 0 for packet in packets], np.bool_)

    def label(self, packet: bytes) -> str:
        log_id = int(np.frombuffer(packet, HEADER_START, count=1)["id"][0])
        return _LOG_NAMES.get(log_id, f"log {log_id}")

    def unpack(self, packets: Bytes, places: Ints) -> list[Batch | Table]:
        ids = raw_fields(HEADER_START, packets)["id"]
        found = []
        for log_id in values_in(ids):
            chosen = ids == log_id
            found.append(self._unpack_log(LogId(log_id), packets[chosen], places[chosen]))
        return found

    def _unpack_log(self, log_id: LogId, packets: Bytes, places: Ints) -> Batch | Table:
        header_size = _UNICORE_HEADER_SIZE if log_id is LogId.GLOEPH else LONG_HEADER.itemsize
        bodies = packets[:, header_size:-_CRC_SIZE]
        if log_id is LogId.GLORAWSTRING:
            return _single_strings(packets, bodies, places)
        if log_id is LogId.GLORAWEPHEM:
            return _several_strings(GLORAWEPHEM, bodies, places)
        if log_id is LogId.GLORAWFRAME:
            return _several_strings(GLORAWFRAME, bodies, places)
        if log_id is LogId.GLOCLOCK:
            return self._records(logs.CLOCK_LOG, bodies, places)
        if log_id is LogId.GLOALMANAC:
            almanacs = bodies[:, _ALMANAC_COUNT_SIZE:].reshape(-1, logs.GLOALMANAC.itemsize)
            return self._records(logs.ALMANAC_LOG, almanacs, places.repeat(len(almanacs) // len(bodies)))
        return self._records(logs.EPHEMERIS_LOG, bodies, places)

    def _records(self, log: logs.RecordLog, rows: Bytes, places: Ints) -> Table:
        return log.records(decoded.fields_of(log.table, rows), places, self.counts)


def _packet_sizes(header: Array) -> Array:
    """Return the size of the packet that each `HEADER_START` announces, or 0 if it cannot start one."""
    forms = header["form"]
    long = header["long body size"].astype(np.int32) + header["long header size"] + _CRC_SIZE
    short = header["short body size"].astype(np.int32) + _SHORT_HEADER_SIZE + _CRC_SIZE
    unicore = header["unicore body size"].astype(np.int32) + _UNICORE_HEADER_SIZE + _CRC_SIZE
    sizes = np.select([forms == _LONG, forms == _SHORT, forms == _UNICORE], [long, short, unicore], default=0)
    sizes[sizes > LONGEST_PACKET] = 0
    return np.asarray(sizes)


def _are_wanted(header: Array) -> Bools:
    """Return which rows of `HEADER_START` announce a GLONASS log, with a body of a size that it can have."""
    wanted = np.zeros(len(header), np.bool_)
    is_long = (header["form"] == _LONG) & (header["long header size"] == LONG_HEADER.itemsize)
    for log_id, body_sizes in _BODY_SIZES.items():
        rows = np.flatnonzero(is_long & (header["id"] == log_id.value))
        if rows.size:
            wanted[rows] = np.isin(header["long body size"][rows], body_sizes, kind="table")

    is_gloeph = (header["form"] == _UNICORE) & (header["id"] == LogId.GLOEPH.value)
    wanted |= is_gloeph & (header["unicore body size"] == logs.GLOEPHEMERIS.itemsize)
    return wanted


def _single_strings(packets: Bytes, bodies: Bytes, places: Ints) -> Batch:
    """Return the strings of GLORAWSTRING. Only the header has a time."""
    header = raw_fields(LONG_HEADER, packets)
    fields = raw_fields(GLORAWSTRING, bodies)
    clock, utc = _clock_and_utc(header["week"].astype(np.int64), header["ms"].astype(np.int64) // 1000)
    return make_batch(
        FDMA.length,
        _left_aligned(bodies[:, GLORAWSTRING.itemsize :]),
        place=places,
        slot=known_slot(fields["slot"].astype(np.int64)),
        channel=channels_of(fields["freq"]),
        clock=clock,
        utc=utc,
    )


def _several_strings(start: MessageTable, bodies: Bytes, places: Ints) -> Batch:
    """Return the strings of GLORAWFRAME or GLORAWEPHEM, as `start` says. Those of one body share its fields."""
    strings = bodies[:, start.itemsize :].reshape(-1, _STRING_STEP)
    strings_per_body = len(strings) // len(bodies)
    fields = raw_fields(start, bodies).repeat(strings_per_body)
    clock, utc = _clock_and_utc(fields["week"].astype(np.int64), fields["time"].astype(np.int64) // 1000)
    frame = np.full(len(strings), NO_FRAME)
    if start is GLORAWFRAME:
        frame = np.where(fields["frame"] <= LAST_FRAME, fields["frame"], NO_FRAME)
    return make_batch(
        FDMA.length,
        _left_aligned(strings),
        place=places.repeat(strings_per_body),
        slot=known_slot(fields["sloto"].astype(np.int64) - SLOT_OFFSET),
        channel=channels_of(fields["freqo"], CHANNEL_OFFSET),
        frame=frame,
        clock=clock,
        utc=utc,
    )


def _clock_and_utc(weeks: Ints, seconds: Ints) -> tuple[Ints, Ints]:
    """Return GPS weeks and seconds of the week as GPS seconds since 1970, and as UTC labels.

    A receiver that has no time yet counts from week 0. That is still a steady clock, but its UTC is `NO_TIME`.
    """
    clock = gps_seconds(weeks, seconds)
    return clock, np.where(weeks > 0, gps_to_utc(clock), NO_TIME)


def _left_aligned(rows: Bytes) -> Packed:
    """Return the string in the first 11 bytes of each row, without the three spare bits that NovAtel puts in front."""
    spare_bits = 8 * _STRING_SIZE - FDMA.length
    bits = np.unpackbits(rows[:, :_STRING_SIZE], axis=1)
    return from_bytes(np.packbits(bits[:, spare_bits:], axis=1))
