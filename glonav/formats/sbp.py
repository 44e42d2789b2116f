"""Reads Swift Navigation SBP, binary and as JSON: MSG_EPHEMERIS_GLO and its deprecated forms.

A packet is a header, a payload and a CRC. The offsets of a message count from the start of its payload.
"""

import json
import re
from base64 import b64decode
from binascii import crc_hqx
from collections import defaultdict

import numpy as np

from glonav.errors import InputError
from glonav.formats.fields import integer_within, nearest_t_b, raw_fields
from glonav.framing import decoded
from glonav.framing.batch import Batch
from glonav.framing.counts import Counts
from glonav.framing.lines import LineReader
from glonav.framing.packets import PacketReader
from glonav.framing.protocol import crc16_is_sound
from glonav.framing.reader import gps_seconds, gps_to_utc
from glonav.records.table import Table
from glonav.time.calendar import MOSCOW
from glonav.types import Array, Bools, Bytes, Ints

_PREAMBLE = b"\x55"
HEADER = decoded.message(
    6,
    ("msg_type", 1, "<u2"),
    ("sender", 3, "<u2"),
    ("length", 5, "u1"),  # of the payload
)
# The CRC covers all that lies between it and the preamble.
_CRC_SIZE = 2

# The values of all four forms are in SI units.
EPHEMERIS_GLO = decoded.message(
    92,
    ("sat", 0, "u1"),  # the slot
    ("tow", 2, "<u4"),  # t_b in s of the GPS week
    ("wn", 6, "<u2"),
    ("ura", 8, "<f4"),  # F_T in m
    ("valid", 16, "u1"),
    ("health", 17, "u1"),  # 0 is healthy
    ("gamma", 18, "<f4"),
    ("tau", 22, "<f4"),
    ("d_tau", 26, "<f4"),
    ("pos", 30, "3<f8"),
    ("vel", 54, "3<f8"),
    ("acc", 78, "3<f4"),
    ("fcn", 90, "u1"),  # the channel + 8
)
# The deprecated forms B, C and D start alike. C and D also end alike, but for one more byte in D.
_DEPRECATED_START = (
    ("sat", 0, "u1"),
    ("tow", 2, "<u4"),
    ("wn", 6, "<u2"),
    ("ura", 8, "<f8"),
    ("valid", 20, "u1"),
    ("health", 21, "u1"),
    ("gamma", 22, "<f8"),
    ("tau", 30, "<f8"),
)
_DEP_B_END = (
    ("pos", 38, "3<f8"),
    ("vel", 62, "3<f8"),
    ("acc", 86, "3<f8"),
)
_DEP_C_END = (
    ("d_tau", 38, "<f8"),
    ("pos", 46, "3<f8"),
    ("vel", 70, "3<f8"),
    ("acc", 94, "3<f8"),
    ("fcn", 118, "u1"),
)
MESSAGES = {
    0x008B: EPHEMERIS_GLO,
    0x0088: decoded.message(120, *_DEPRECATED_START, *_DEP_C_END),
    0x0087: decoded.message(119, *_DEPRECATED_START, *_DEP_C_END),
    0x0085: decoded.message(110, *_DEPRECATED_START, *_DEP_B_END),
}
_ADVICE = "switch on MSG_EPHEMERIS_GLO (139)"
_UNKNOWN_FCN = (0, 255)
_CHANNEL_OFFSET = 8
# The type, the sender and the CRC each have two bytes.
_LARGEST_NUMBER = 0xFFFF
_MSG_TYPE = re.compile(r'"msg_type"\s*:\s*"?([^,}\s"]*)')
_NOT_A_MESSAGE = "damaged line: it is not one JSON object with a `payload` in base64"


class SbpReader(PacketReader):
    """Finds the packets of a binary SBP log, and unpacks the GLONASS ephemerides."""

    name = "sbp"
    title = "Swift SBP"
    advice = _ADVICE
    sync = _PREAMBLE
    header = HEADER.itemsize
    weak = True

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        return any(_PREAMBLE + msg_type.to_bytes(2, "little") in data for msg_type in MESSAGES)

    def measure(self, heads: Bytes) -> tuple[Array, Bools]:
        header = raw_fields(HEADER, heads)
        lengths = header["length"].astype(np.int32)
        wanted = np.zeros(len(heads), np.bool_)
        for msg_type, table in MESSAGES.items():
            wanted |= (header["msg_type"] == msg_type) & (lengths == table.itemsize)
        return HEADER.itemsize + lengths + _CRC_SIZE, wanted

    def sound(self, packets: Bytes) -> Bools:
        return crc16_is_sound(packets[:, len(_PREAMBLE) : -_CRC_SIZE], packets[:, -_CRC_SIZE:])

    def label(self, packet: bytes) -> str:
        msg_type = np.frombuffer(packet, HEADER, count=1)["msg_type"][0]
        return f"message {msg_type}"

    def unpack(self, packets: Bytes, places: Ints) -> list[Table]:
        # No two types have the same size, so all these packets have the type of the first.
        msg_type = int(raw_fields(HEADER, packets)["msg_type"][0])
        payloads = packets[:, HEADER.itemsize : -_CRC_SIZE]
        return [_ephemerides(msg_type, payloads, places, self.counts)]


class SbpJsonReader(LineReader):
    """Reads SBP with one JSON object to a line.

    It decodes the payload, since the named fields may be absent, and are cut to the digits of a float32.
    """

    name = "sbp-json"
    title = "Swift SBP as JSON"
    advice = _ADVICE
    splits = False

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        # By type, then by line.
        self._payloads: defaultdict[int, dict[int, bytes]] = defaultdict(dict)

    @classmethod
    def contents(cls, data: bytes) -> list[str]:
        msg_types = _MSG_TYPE.findall(data.decode("latin-1"))
        return [f"message {msg_type}" for msg_type in msg_types if msg_type.isdecimal()]

    def read_line(self, line: str) -> None:
        match = _MSG_TYPE.search(line)
        if match is None:
            return
        msg_type = integer_within(match[1], "msg_type", 0, _LARGEST_NUMBER)
        if msg_type in MESSAGES:
            self._payloads[msg_type][self.position] = _checked_payload(msg_type, _json_message(line))

    def drain(self) -> list[Batch | Table]:
        found: list[Batch | Table] = []
        for msg_type, by_line in self._payloads.items():
            joined = b"".join(by_line.values())
            payloads = np.frombuffer(joined, np.uint8).reshape(len(by_line), -1)
            found.append(_ephemerides(msg_type, payloads, np.array(list(by_line)), self.counts))
        self._payloads.clear()
        return found


def _json_message(line: str) -> dict[str, object]:
    """Return the object that describes a line's packet. It is the line's own, or lies in that one's `data`."""
    # The line may be an element of one long array.
    text = line.strip().removeprefix("[").rstrip(",]")
    try:
        message = json.loads(text)
    except (ValueError, RecursionError):
        raise InputError(_NOT_A_MESSAGE) from None
    if isinstance(message, dict):
        message = message.get("data", message)
    if not isinstance(message, dict):
        raise InputError(_NOT_A_MESSAGE)
    return message


def _checked_payload(msg_type: int, message: dict[str, object]) -> bytes:
    """Return the payload of a JSON message. Its CRC is checked if the message has both that and the sender."""
    encoded = message.get("payload")
    if not isinstance(encoded, str):
        raise InputError(_NOT_A_MESSAGE)
    try:
        payload = b64decode(encoded, validate=True)
    except ValueError:
        raise InputError(_NOT_A_MESSAGE) from None
    if len(payload) != MESSAGES[msg_type].itemsize:
        # A payload that has lost or gained bytes is counted with those that fail their CRC.
        raise InputError("frame with a bad checksum")

    if "sender" in message and message.get("crc") is not None:
        sender = integer_within(str(message["sender"]), "sender", 0, _LARGEST_NUMBER)
        crc = integer_within(str(message["crc"]), "crc", 0, _LARGEST_NUMBER)
        header = np.array((msg_type, sender, len(payload)), HEADER).tobytes()
        if crc != crc_hqx(header[len(_PREAMBLE) :] + payload, 0):
            raise InputError("frame with a bad checksum")
    return payload


def _ephemerides(msg_type: int, payloads: Bytes, places: Ints, counts: Counts) -> Table:
    """Return the ephemerides in payloads of one type, and count those that the receiver marks as not valid."""
    table = MESSAGES[msg_type]
    valid = raw_fields(table, payloads)["valid"] != 0
    counts.lose("ephemeris that the receiver marks as not valid", places[~valid])
    fields = decoded.fields_of(table, payloads[valid])

    labels = gps_to_utc(gps_seconds(fields["wn"], fields["tow"]))
    # Rounding lets a leap second that the table lacks do no harm.
    day, t_b = nearest_t_b(labels + MOSCOW)
    return decoded.ephemerides(
        decoded.places_of(places[valid]),
        counts,
        slot=fields["sat"],
        channel=decoded.unless_filler(fields.get("fcn", np.nan), _UNKNOWN_FCN) - _CHANNEL_OFFSET,
        day=day,
        t_b=t_b,
        healthy=fields["health"] == 0,
        position=fields["pos"],
        velocity=fields["vel"],
        acceleration=fields["acc"],
        f_t=decoded.accuracy_index(fields["ura"]),
        tau=fields["tau"],
        gamma=fields["gamma"],
        delta_tau=fields.get("d_tau", np.nan),
    )
