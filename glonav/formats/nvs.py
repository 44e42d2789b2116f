"""Reads NVS BINR: the ephemerides of message 0xF7, dated by the time in message 0xF5.

A packet is the byte 0x10, an id, the data, and the bytes 0x10 0x03. A data byte 0x10 is sent twice. A packet has no
length and, in real files, no checksum. Offsets count from the start of the data, with the doubling undone.
"""

import math
import re
from typing import NamedTuple

import numpy as np

from glonav.framing import decoded
from glonav.framing.batch import Batch
from glonav.framing.counts import Counts
from glonav.framing.reader import Reader, gps_seconds
from glonav.records.table import Table
from glonav.time.calendar import HOUR, WEEK

EPHEMERIS = decoded.message(
    93,
    ("slot", 1, "u1"),
    ("carrier", 2, "i1"),  # the channel
    ("XYZ", 3, "3<f8"),  # m
    ("V", 27, "3<f8"),  # m/ms
    ("A", 51, "3<f8"),  # m/ms^2
    ("t_b", 75, "<f8"),  # ms of the Moscow day
    ("gamma", 83, "<f4"),
    ("tau", 87, "<f4"),  # ms
    ("E_n", 91, "<u2"),  # days
)
# The start of message 0xF5. A measurement of `_MEASUREMENT_SIZE` bytes follows for each tracked signal.
MEASUREMENTS = decoded.message(
    27,
    ("time", 0, "<f8"),  # ms of the week, UTC
    ("week", 8, "<u2"),  # modulo 1024
)
_MEASUREMENT_SIZE = 30
_EPHEMERIS_ID = b"\xf7"
_ESCAPE = b"\x10"
_PACKET = re.compile(
    rb"""
    \x10
    (?P<id> \xf5 | \xf7(?=\x02) )        # an ephemeris starts with its system, and GLONASS is 2
    (?P<data> (?: [^\x10]++ | \x10\x10 )*+ )
    (?P<end> \x10\x03 | \x10\xff )?      # the second form announces a checksum
    """,
    re.VERBOSE,
)
# It takes three bytes to tell that a packet of ours starts, so the last two of a chunk wait for the next.
_HELD_BACK = 2
_LONGEST_DATA = 4096
# When more ephemerides than this have come before any time, they are passed on without one.
_MOST_WAITING = 1000


class _Ephemeris(NamedTuple):
    """The data of one message 0xF7, its place, and the receiver's time when it came, which may be NaN."""

    place: int
    data: bytes
    time: float


class NvsReader(Reader):
    """Finds the packets of a BINR log, and unpacks the GLONASS ephemerides."""

    name = "nvs"
    title = "NVS BINR"
    advice = "switch on the raw data with message 0xF4"

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        self._time = math.nan
        # The data of the ephemerides that wait for the first time message, by place.
        self._waiting: dict[int, bytes] = {}

    def feed(self, data: bytes) -> list[Batch | Table]:
        return self._scan(self.leftover + data, final=False)

    def close(self) -> list[Batch | Table]:
        return self._scan(self.leftover, final=True)

    def _scan(self, buffer: bytes, final: bool) -> list[Batch | Table]:
        """Read the packets in `buffer`. Unless it is `final`, one that may go on is left for the next chunk."""
        stop = len(buffer) if final else max(len(buffer) - _HELD_BACK, 0)
        ready: list[_Ephemeris] = []
        for packet in _PACKET.finditer(buffer):
            if not final and _may_go_on(packet, len(buffer)):
                stop = packet.start()
                break
            stop = max(stop, packet.end())
            self._read_packet(packet)
            if not math.isnan(self._time) or len(self._waiting) > _MOST_WAITING:
                ready += self._release()
        if final:
            ready += self._release()
        self.leftover = buffer[stop:]
        self.position += stop
        if not ready:
            return []
        return [_ephemerides(ready, self.counts)]

    def _read_packet(self, packet: re.Match[bytes]) -> None:
        data = packet["data"].replace(2 * _ESCAPE, _ESCAPE)
        is_whole = packet["end"] is not None
        place = self.position + packet.start()
        if packet["id"] == _EPHEMERIS_ID:
            if is_whole and len(data) == EPHEMERIS.itemsize:
                self._waiting[place] = data
            else:
                self.counts.lose("frame with a false length", [place])
        elif is_whole and _has_size_of_measurements(data):
            milliseconds, week = np.frombuffer(data, MEASUREMENTS, count=1).item()
            if 0 <= milliseconds < 1000 * WEEK:
                self._time = gps_seconds(week, milliseconds / 1000)

    def _release(self) -> list[_Ephemeris]:
        """Give the present time to the ephemerides that wait, and return them."""
        released = [_Ephemeris(place, data, self._time) for place, data in self._waiting.items()]
        self._waiting.clear()
        return released


def _has_size_of_measurements(data: bytes) -> bool:
    """Return whether the data are as long as the start of message 0xF5 and a whole number of measurements."""
    after_start = len(data) - MEASUREMENTS.itemsize
    return after_start >= 0 and after_start % _MEASUREMENT_SIZE == 0


def _may_go_on(packet: re.Match[bytes], buffer_size: int) -> bool:
    """Return whether a packet lacks its end only because the buffer ends."""
    if packet["end"] is not None or len(packet["data"]) >= _LONGEST_DATA:
        return False
    # The buffer may end on a 0x10, whose meaning only the next byte tells.
    return packet.end() >= buffer_size - len(_ESCAPE)


def _ephemerides(messages: list[_Ephemeris], counts: Counts) -> Table:
    joined = b"".join(message.data for message in messages)
    fields = decoded.fields_of(EPHEMERIS, np.frombuffer(joined, np.uint8).reshape(len(messages), -1))
    places = np.array([message.place for message in messages])
    times = np.array([message.time for message in messages])
    # The times are rounded to the hour, so that the repeats of an ephemeris are equal.
    rounded_times = np.round(times / HOUR) * HOUR
    counts.note("BINR gives no health flag and has no checksum; its ephemerides are taken as healthy")
    return decoded.ephemerides(
        decoded.places_of(places, wrapped=rounded_times),
        counts,
        slot=fields["slot"],
        channel=fields["carrier"],
        t_b=np.rint(fields["t_b"] / 1000),
        e_n=fields["E_n"],
        position=fields["XYZ"],
        velocity=1e3 * fields["V"],
        acceleration=1e6 * fields["A"],
        tau=fields["tau"] / 1000,
        gamma=fields["gamma"],
    )
