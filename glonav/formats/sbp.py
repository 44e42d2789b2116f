"""Swift Navigation SBP, binary and as JSON: MSG_EPHEMERIS_GLO and its deprecated forms."""

import json
import re
from base64 import b64decode
from binascii import crc_hqx
from collections import defaultdict

import numpy as np

from glonav.errors import InputError
from glonav.framing import decoded
from glonav.framing.batch import Batch
from glonav.framing.counts import Counts
from glonav.framing.lines import LineReader
from glonav.framing.packets import PacketReader
from glonav.framing.protocol import column, crc16_is_sound
from glonav.framing.reader import gps_seconds, gps_to_utc
from glonav.records.table import Table
from glonav.time.calendar import DAY, MOSCOW
from glonav.types import Array, Bools, Bytes, Ints

_START = (("sat", 0, "u1"), ("tow", 2, "<u4"), ("wn", 6, "<u2"))
_OLD = (*_START, ("ura", 8, "<f8"), ("valid", 20, "u1"), ("health", 21, "u1"), ("gamma", 22, "<f8"), ("tau", 30, "<f8"))
_OLD_STATE = (("d_tau", 38, "<f8"), ("pos", 46, "3<f8"), ("vel", 70, "3<f8"), ("acc", 94, "3<f8"), ("fcn", 118, "u1"))
MESSAGES = {
    0x008B: decoded.message(
        92,
        *(
            *_START,
            ("ura", 8, "<f4"),
            ("valid", 16, "u1"),
            ("health", 17, "u1"),
            ("gamma", 18, "<f4"),
            ("tau", 22, "<f4"),
        ),
        *(("d_tau", 26, "<f4"), ("pos", 30, "3<f8"), ("vel", 54, "3<f8"), ("acc", 78, "3<f4"), ("fcn", 90, "u1")),
    ),
    0x0088: decoded.message(120, *_OLD, *_OLD_STATE),
    0x0087: decoded.message(119, *_OLD, *_OLD_STATE),
    0x0085: decoded.message(110, *_OLD, ("pos", 38, "3<f8"), ("vel", 62, "3<f8"), ("acc", 86, "3<f8")),
}
_ADVICE = "switch on MSG_EPHEMERIS_GLO (139)"
_CHANNEL_OFFSET = 8
_TYPE = re.compile(r'"msg_type"\s*:\s*(\d+)')


def _ephemerides(number: int, payloads: Bytes, places: Ints, counts: Counts) -> Table:
    valid = decoded.fields_of(MESSAGES[number], payloads)["valid"] > 0
    counts.lose("ephemeris that the receiver marks as not valid", places[~valid])
    f = {"d_tau": np.nan, "fcn": np.nan} | dict(decoded.fields_of(MESSAGES[number], payloads[valid]))
    labels = gps_to_utc(gps_seconds(f["wn"], f["tow"]))
    # Rounding lets a leap second that the table lacks do no harm.
    day, t_b = np.divmod(np.rint((labels + MOSCOW) / 900) * 900, DAY)
    return decoded.ephemerides(
        decoded.places_of(places[valid]),
        counts,
        slot=f["sat"],
        channel=f["fcn"] - _CHANNEL_OFFSET,
        day=day,
        t_b=t_b,
        healthy=f["health"] == 0,
        position=f["pos"],
        velocity=f["vel"],
        acceleration=f["acc"],
        f_t=decoded.accuracy_index(np.asarray(f["ura"])),
        tau=f["tau"],
        gamma=f["gamma"],
        delta_tau=f["d_tau"],
    )


class SbpReader(PacketReader):
    name, title, advice = "sbp", "Swift SBP", _ADVICE
    sync, header, weak = b"U", 6, True

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        return any(cls.sync + number.to_bytes(2, "little") in data for number in MESSAGES)

    def measure(self, heads: Bytes) -> tuple[Array, Bools]:
        numbers, lengths = column(heads, 1, "<u2"), heads[:, 5].astype(np.int32)
        wanted = [(numbers == number) & (lengths == table.itemsize) for number, table in MESSAGES.items()]
        return lengths + 8, np.logical_or.reduce(wanted)

    def sound(self, frames: Bytes) -> Bools:
        return crc16_is_sound(frames[:, 1:-2], frames[:, -2:])

    def label(self, frame: bytes) -> str:
        return f"message {int.from_bytes(frame[1:3], 'little')}"

    def unpack(self, frames: Bytes, places: Ints) -> list[Table]:
        return [_ephemerides(int(column(frames, 1, "<u2")[0]), frames[:, 6:-2], places, self.counts)]


class SbpJsonReader(LineReader):
    """The payload is read, since the named fields may be absent, and are cut to the digits of a float32."""

    name, title, advice, splits = "sbp-json", "Swift SBP as JSON", _ADVICE, False

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        self._payloads: defaultdict[int, dict[int, bytes]] = defaultdict(dict)

    @classmethod
    def contents(cls, data: bytes) -> list[str]:
        return [f"message {number}" for number in _TYPE.findall(data.decode("latin-1"))]

    def read_line(self, line: str) -> None:
        if not (match := _TYPE.search(line)) or len(match[1]) > 5 or (number := int(match[1])) not in MESSAGES:
            return
        try:
            row = json.loads(line.strip().removeprefix("[").rstrip(",]"))
            row = row.get("data", row)
            payload = b64decode(row["payload"], validate=True)
            start = (
                number.to_bytes(2, "little") + int(row.get("sender", 0)).to_bytes(2, "little") + bytes([len(payload)])
            )
        except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
            raise InputError("damaged line: it is not one JSON object with a `payload` in base64") from None
        if len(payload) != MESSAGES[number].itemsize or (
            "sender" in row and row.get("crc") not in (None, crc_hqx(start + payload, 0))
        ):
            raise InputError("frame with a bad checksum")
        self._payloads[number][self.position] = payload

    def drain(self) -> list[Batch | Table]:
        found: list[Batch | Table] = []
        for number in list(self._payloads):
            lines = self._payloads.pop(number)
            payloads = np.frombuffer(b"".join(lines.values()), np.uint8).reshape(len(lines), -1)
            found.append(_ephemerides(number, payloads, np.array(list(lines)), self.counts))
        return found
