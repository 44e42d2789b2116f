"""Reads Septentrio SBF: the strings of GLORawCA, and the receiver's own records. SBF calls its packets blocks."""

import numpy as np

from glonav.formats.fields import offset_of, raw_fields
from glonav.formats.sbf.blocks import (
    CHANNEL_OFFSET,
    GLO_ALM,
    GLO_RAW_CA,
    GLO_TIME,
    HEADER,
    NUMBER_MASK,
    OLD_GLO_NAV_SIZE,
    UNKNOWN_FREQ_NR,
    Block,
    block_numbers,
    slots_of,
    time_stamps,
)
from glonav.formats.sbf.records import records
from glonav.framing.batch import L1, L2, NO_TIME, Batch, channels_of, make_batch
from glonav.framing.packets import PacketReader
from glonav.framing.protocol import LONGEST_PACKET, crc16_is_sound, packed_fdma
from glonav.framing.reader import gps_to_utc
from glonav.layouts.catalogue import FDMA
from glonav.layouts.fdma_timing import STRING_SECONDS
from glonav.records.table import Table
from glonav.types import Array, Bools, Bytes, Ints

# The least size of a block that we read, by its number. For the others it is more than any block has.
_LEAST_SIZES = np.full(NUMBER_MASK + 1, LONGEST_PACKET + 1, np.int32)
_LEAST_SIZES[Block.GLO_RAW_CA] = GLO_RAW_CA.itemsize
_LEAST_SIZES[Block.GLO_NAV] = OLD_GLO_NAV_SIZE
_LEAST_SIZES[Block.GLO_ALM] = GLO_ALM.itemsize
_LEAST_SIZES[Block.GLO_TIME] = GLO_TIME.itemsize
# A later revision only adds bytes at the end of a block. More than this many mean a damaged length.
_MOST_GROWTH = 32
# The size of every block is a multiple of this.
_ALIGNMENT = 4
_BLOCK_NAMES = {4027: "MeasEpoch", 4007: "PVTGeodetic", 5891: "GPSNav"}
# The bits of Source that are the signal.
_SIGNAL_MASK = 0x1F
# Signals 8 and 9 are on L1, 10 and 11 on L2.
_FIRST_L2_SIGNAL = 10


class SbfReader(PacketReader):
    """Finds the blocks of an SBF log, and unpacks those of GLONASS."""

    name = "sbf"
    title = "Septentrio SBF"
    advice = "switch on the GLORawCA block, or GLONav"
    sync = b"$@"
    header = HEADER.itemsize
    usual_sizes = (GLO_RAW_CA.itemsize,)

    def measure(self, heads: Bytes) -> tuple[Array, Bools]:
        sizes = raw_fields(HEADER, heads)["Length"].astype(np.int32)
        impossible = (sizes % _ALIGNMENT != 0) | (sizes < HEADER.itemsize) | (sizes > LONGEST_PACKET)
        sizes[impossible] = 0
        growth = sizes - _LEAST_SIZES.take(block_numbers(heads))
        return sizes, (growth >= 0) & (growth <= _MOST_GROWTH)

    def sound(self, packets: Bytes) -> Bools:
        covered = packets[:, offset_of(HEADER, "ID") :]
        return crc16_is_sound(covered, raw_fields(HEADER, packets)["CRC"])

    def can_wait(self, size: int) -> bool:
        return size > GLO_RAW_CA.itemsize

    def label(self, packet: bytes) -> str:
        number = int(block_numbers(np.frombuffer(packet, np.uint8)[np.newaxis])[0])
        return _BLOCK_NAMES.get(number, f"block {number}")

    def unpack(self, packets: Bytes, places: Ints) -> list[Batch | Table]:
        is_string = block_numbers(packets) == Block.GLO_RAW_CA.value
        if is_string.all():
            return [_strings(packets, places)]
        found: list[Batch | Table] = []
        if is_string.any():
            found.append(_strings(packets[is_string], places[is_string]))
        found.extend(records(packets[~is_string], places[~is_string], self.counts))
        return found


def _strings(blocks: Bytes, places: Ints) -> Batch:
    """Return the strings in GLORawCA blocks."""
    fields = raw_fields(GLO_RAW_CA, blocks)
    ends, known = time_stamps(blocks)
    starts = ends - STRING_SECONDS
    signals = fields["Source"] & _SIGNAL_MASK
    return make_batch(
        FDMA.length,
        packed_fdma(blocks, offset_of(GLO_RAW_CA, "NAVBits")),
        place=places,
        slot=slots_of(fields["SVID"]),
        channel=channels_of(fields["FreqNr"], CHANNEL_OFFSET, UNKNOWN_FREQ_NR),
        signal=np.where(signals < _FIRST_L2_SIGNAL, L1, L2),
        clock=np.where(known, starts, NO_TIME),
        utc=np.where(known, gps_to_utc(starts), NO_TIME),
    )
