"""The reader of RTCM 3 message 1020, which holds the words of FDMA strings 1 to 5."""

import numpy as np

from glonav.bits.codec import extract_field
from glonav.bits.packed import from_bytes
from glonav.formats.rtcm.packet import CRC_SIZE, HEAD_SIZE, LONGEST_PAYLOAD, PREAMBLE, has_right_crc
from glonav.formats.rtcm.weeks import BYTES_READ, NO_WEEK, gps_weeks_in, has_a_week
from glonav.framing.counts import Week
from glonav.framing.decoded import UNKNOWN_SATELLITE
from glonav.framing.packets import PacketReader
from glonav.framing.protocol import column, rows_at
from glonav.framing.words import frame_start, masked, timing_from_t_b, words_in
from glonav.layouts.rtcm import CHANNEL_OFFSET, MESSAGE_1020
from glonav.records.codes import MessageCode, OriginCode
from glonav.records.columns import MANY_ROWS
from glonav.records.hearing import DAY_SHIFT, LAST_LEAD, LEAD
from glonav.records.kinds import EPHEMERIS, TIME
from glonav.records.names import NO_SLOT
from glonav.records.stages import SetKind
from glonav.records.table import Table, values_in
from glonav.types import Array, Bools, Bytes, Ints

SETS = SetKind(
    "RTCM 1020",
    MessageCode.FDMA,
    layouts=(MESSAGE_1020,),
    makes=(EPHEMERIS, TIME),
    columns=(EPHEMERIS["p3"], LEAD, LAST_LEAD, DAY_SHIFT),
    of_system=True,
    rows_kept_live=MANY_ROWS,
    is_judged_by_file=True,
)

_PAYLOAD_SIZE = MESSAGE_1020.length // 8
_PACKET_SIZE = HEAD_SIZE + _PAYLOAD_SIZE + CRC_SIZE
# Some encoders add up to this many bytes to the payload.
_MOST_PADDING = 8
# Every payload starts with the number of its message, in the top 12 bits of two bytes.
_NUMBER_END = HEAD_SIZE + 2
_BITS_AFTER_NUMBER = 4


class RtcmReader(PacketReader):
    """Reads each message 1020 into a row of the kind `SETS`, and of other messages only the week."""

    name = "rtcm"
    title = "RTCM 3"
    advice = "switch on message 1020"
    sync = PREAMBLE
    header = _NUMBER_END
    usual_sizes = (_PACKET_SIZE,)

    def find(self, data: Bytes) -> Ints:
        starts = np.flatnonzero(data[:-1] == PREAMBLE[0])
        # Six zero bits follow the preamble, which leaves two bits for the high byte of the length.
        high_bytes = data[starts + 1]
        return starts[high_bytes <= LONGEST_PAYLOAD >> 8]

    def measure(self, heads: Bytes) -> tuple[Array, Bools]:
        payload_sizes = column(heads, len(PREAMBLE), ">u2")
        sizes = payload_sizes + np.int32(HEAD_SIZE + CRC_SIZE)
        numbers = column(heads, HEAD_SIZE, ">u2") >> _BITS_AFTER_NUMBER
        has_its_size = (sizes >= _PACKET_SIZE) & (sizes <= _PACKET_SIZE + _MOST_PADDING)
        return sizes, (numbers == MESSAGE_1020["type"].fixed) & has_its_size

    def sound(self, packets: Bytes) -> Bools:
        return has_right_crc(packets)

    def label(self, packet: bytes) -> str:
        number = int.from_bytes(packet[HEAD_SIZE:_NUMBER_END]) >> _BITS_AFTER_NUMBER
        return f"message {number}"

    def tells_time(self, heads: Bytes) -> Bools:
        numbers = column(heads, HEAD_SIZE, ">u2") >> _BITS_AFTER_NUMBER
        return has_a_week(numbers) & (column(heads, len(PREAMBLE), ">u2") >= BYTES_READ)

    def read_time(self, data: Bytes, starts: Ints, sizes: Array, position: int) -> None:
        """Note the weeks of Galileo and BeiDou. Their hours are not taken, since a caster repeats old ephemerides."""
        weeks = gps_weeks_in(rows_at(data, starts + HEAD_SIZE, BYTES_READ))
        for week in values_in(weeks[weeks != NO_WEEK]):
            is_new = Week(week) not in self.counts.weeks  # only a new week is worth a CRC
            if is_new and self.any_is_sound(data, starts[weeks == week], sizes[weeks == week]):
                self.counts.weeks.add(Week(week))

    def unpack(self, packets: Bytes, places: Ints) -> list[Table]:
        """Keep the payloads as bits. Most are repeats, so `words_of` reads them only once those have been counted."""
        payloads = from_bytes(packets[:, HEAD_SIZE : HEAD_SIZE + _PAYLOAD_SIZE])
        is_named = extract_field(MESSAGE_1020, payloads, "slot") != NO_SLOT
        self.counts.lose(UNKNOWN_SATELLITE, places[~is_named])
        if not is_named.any():
            return []
        if not is_named.all():
            payloads = payloads[is_named]
            places = places[is_named]
        t_k = frame_start(MESSAGE_1020, payloads)
        t_b = extract_field(MESSAGE_1020, payloads, "t_b")
        timing = timing_from_t_b(t_k, t_b)
        # Encoders that have no t_k send zero, so that value is no evidence of a midnight.
        timing["day_shift"][t_k == 0] = 0
        messages = Table(
            SETS,
            len(places),
            strings=masked([MESSAGE_1020], [payloads]),
            p3=extract_field(MESSAGE_1020, payloads, "p3"),
            first=places,
            last=places,
            **timing,
        )
        return [messages]


def words_of(messages: Table) -> Table:
    """Return the words of a table of `SETS`, under the names that records have. Date and health are still to come."""
    words = words_in(messages)
    return words.having(
        message=MessageCode.FDMA,
        origin=OriginCode.RTCM,
        channel=words["channel_code"] - CHANNEL_OFFSET,
        c_n=np.where(words["has_c_n"], words["c_n"], np.nan),
    )
