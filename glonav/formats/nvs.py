"""NVS BINR: the ephemerides of message 0xF7. A frame has no length and, in real files, no checksum."""

import re
import struct

import numpy as np

from glonav.framing import decoded
from glonav.framing.batch import Batch
from glonav.framing.counts import Counts
from glonav.framing.reader import Reader, gps_seconds
from glonav.records.table import Table
from glonav.time.calendar import WEEK

# Its unit of time is the millisecond.
EPHEMERIS = decoded.message(
    93,
    *(("slot", 1, "u1"), ("carrier", 2, "i1"), ("XYZ", 3, "3<f8"), ("V", 27, "3<f8"), ("A", 51, "3<f8")),
    *(("t_b", 75, "<f8"), ("gamma", 83, "<f4"), ("tau", 87, "<f4"), ("E_n", 91, "<u2")),
)
# A data byte 0x10 is sent twice. 0xF5 holds measurements, and with them the time.
_FRAME = re.compile(rb"\x10(\xf5|\xf7(?=\x02))((?:[^\x10]++|\x10\x10)*+)(\x10\x03|\x10\xff)?", re.DOTALL)
_LONGEST_PACKET, _MOST_WAITING = 4096, 1000


class NvsReader(Reader):
    name, title, advice = "nvs", "NVS BINR", "switch on the raw data with message 0xF4"

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        self._time = np.nan
        # Ephemerides by place, which wait for the first time message.
        self._waiting: dict[int, bytes] = {}

    def feed(self, data: bytes) -> list[Batch | Table]:
        return self._scan(self.leftover + data, final=False)

    def close(self) -> list[Batch | Table]:
        return self._scan(self.leftover, final=True)

    def _scan(self, data: bytes, final: bool) -> list[Batch | Table]:
        stop, timed = len(data) if final else max(len(data) - 2, 0), list[tuple[int, bytes, float]]()
        for frame in _FRAME.finditer(data):
            if not (frame[3] or final) and frame.end() >= len(data) - 1 and len(frame[2]) < _LONGEST_PACKET:
                stop = frame.start()
                break
            stop = max(stop, frame.end())
            self._read(frame[1], frame[2].replace(b"\x10\x10", b"\x10") * bool(frame[3]), self.position + frame.start())
            if not np.isnan(self._time) or len(self._waiting) > _MOST_WAITING:
                timed += self._release()
        timed += self._release() if final else []
        self.leftover, self.position = data[stop:], self.position + stop
        return [self._ephemerides(*zip(*timed, strict=True))] if timed else []

    def _read(self, kind: bytes, body: bytes, place: int) -> None:
        if kind == b"\xf7" and len(body) == EPHEMERIS.itemsize:
            self._waiting[place] = body
        elif kind == b"\xf7":
            self.counts.lose("frame with a false length", [place])
        elif len(body) % 30 == 27:
            milliseconds, week = struct.unpack_from("<dH", body)
            self._time = gps_seconds(week, milliseconds / 1000) if 0 <= milliseconds < 1000 * WEEK else self._time

    def _release(self) -> list[tuple[int, bytes, float]]:
        return [(place, self._waiting.pop(place), self._time) for place in list(self._waiting)]

    def _ephemerides(self, places: tuple[int, ...], bodies: tuple[bytes, ...], times: tuple[float, ...]) -> Table:
        f = decoded.fields_of(EPHEMERIS, np.frombuffer(b"".join(bodies), np.uint8).reshape(len(bodies), -1))
        self.counts.note("BINR gives no health flag and has no checksum; its ephemerides are taken as healthy")
        return decoded.ephemerides(
            # To the hour, so that repeats are equal. The week wraps at 1024.
            decoded.places_of(np.array(places), wrapped=np.round(np.array(times) / 3600) * 3600),
            self.counts,
            slot=f["slot"],
            channel=f["carrier"],
            t_b=np.rint(f["t_b"] / 1000),
            e_n=f["E_n"],
            position=f["XYZ"],
            velocity=1e3 * f["V"],
            acceleration=1e6 * f["A"],
            tau=f["tau"] / 1000,
            gamma=f["gamma"],
        )
