"""RTCM 3: message 1020. It holds the words of FDMA strings 1 to 5."""

import numpy as np

from glonav.bits.checks import CRC24, crc
from glonav.bits.codec import extract
from glonav.bits.packed import from_bytes
from glonav.framing.packets import PacketReader
from glonav.framing.protocol import column
from glonav.framing.words import frame_start, masked, timing_from_t_b, words_in
from glonav.layouts.rtcm import MESSAGE_1020
from glonav.records.codes import MessageCode, OriginCode
from glonav.records.columns import MANY_ROWS
from glonav.records.hearing import DAY_SHIFT, LAST_LEAD, LEAD
from glonav.records.kinds import EPHEMERIS, TIME
from glonav.records.names import HIGHEST_CHANNEL
from glonav.records.stages import SetKind
from glonav.records.table import Table
from glonav.types import Array, Bools, Bytes, Ints

SETS = SetKind(
    "RTCM 1020",
    MessageCode.FDMA,
    layouts=(MESSAGE_1020,),
    makes=(EPHEMERIS, TIME),
    columns=(EPHEMERIS["p3"], LEAD, LAST_LEAD, DAY_SHIFT),
    of_system=True,
    rows_kept_live=MANY_ROWS,
)
CHANNEL_OFFSET = 7
PAYLOAD = MESSAGE_1020.length // 8
_LONGEST = 1029


class RtcmReader(PacketReader):
    name, title = "rtcm", "RTCM 3"
    advice = "switch on message 1020"
    sync, header, usual_sizes = b"\xd3", 5, (PAYLOAD + 6,)

    def find(self, data: Bytes) -> Ints:
        starts = np.flatnonzero(data[:-1] == self.sync[0])
        return starts[data[starts + 1] < 4]

    def measure(self, heads: Bytes) -> tuple[Array, Bools]:
        sizes = column(heads, 1, ">u2") + np.int32(6)
        # Some encoders pad the payload.
        return sizes, (column(heads, 3, ">u2") >> 4 == 1020) & (sizes >= PAYLOAD + 6) & (sizes <= PAYLOAD + 14)

    def sound(self, frames: Bytes) -> Bools:
        size = frames.shape[1]
        if size > 64:  # leading zeros change no CRC, so one table serves every long frame
            frames, size = np.pad(frames, ((0, 0), (_LONGEST - size, 0))), _LONGEST
        return np.asarray(crc(CRC24, 8 * size).syndromes_of_bytes(frames) == 0)

    def label(self, frame: bytes) -> str:
        return f"message {int.from_bytes(frame[3:5]) >> 4}"

    def unpack(self, frames: Bytes, places: Ints) -> list[Table]:
        """Most messages are repeats, so their words are read only once those have been counted."""
        payloads = from_bytes(frames[:, 3 : 3 + PAYLOAD])
        t_k, words = frame_start(MESSAGE_1020, payloads), extract(MESSAGE_1020, payloads, ("t_b", "p3"))
        timing = timing_from_t_b(t_k, words["t_b"])
        timing["day_shift"] *= t_k != 0  # encoders that have no t_k send zero
        strings = masked([MESSAGE_1020], [payloads])
        return [Table(SETS, len(frames), strings=strings, p3=words["p3"], first=places, last=places, **timing)]


def words_of(messages: Table) -> Table:
    """Under the names that the records have. They are still to be dated."""
    words = words_in(messages)
    l_n = np.maximum(words["l_n"], words["l_n_5"] & words["has_string_5"])
    channel = words["channel_code"] - CHANNEL_OFFSET
    return words.having(
        message=MessageCode.FDMA,
        origin=OriginCode.RTCM,
        channel=np.where(channel <= HIGHEST_CHANNEL, channel, np.nan),
        c_n=np.where(words["has_c_n"], words["c_n"], np.nan),
        l_n=l_n,
        healthy=(words["b_n"] < 4) & (l_n == 0),
    ).take(words["slot"] > 0)
