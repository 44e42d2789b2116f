"""Reads Android GnssLogger: the strings in its Nav lines of type 769, timed by the Raw line before them."""

import re

from glonav.errors import InputError
from glonav.formats.fields import integer_within, quoted
from glonav.framing.batch import L1, NO_CHANNEL, NO_FRAME, NO_TIME, OneString, known_slot
from glonav.framing.counts import Counts
from glonav.framing.lines import LineReader
from glonav.framing.reader import gps_seconds, gps_to_utc
from glonav.layouts.catalogue import FDMA
from glonav.layouts.fdma_timing import LAST_FRAME

# The fields of a Nav line that are read. The others are "Nav", the status and the string's number.
_SVID = 1
_TYPE = 2
_MESSAGE_ID = 4  # the frame
_FIRST_BYTE = 6  # the bytes are signed, and hold the string left-aligned
# The fields of a Raw line that are read. GPS time in ns is the first less the second.
_TIME_NANOS = 2
_FULL_BIAS_NANOS = 5

_GLONASS_L1 = 769
_LAST_TYPE = 0xFFFF
_LAST_SVID = 255
_UNKNOWN_FRAME = -1
_STRING_SIZE = 11
_SPARE_BITS = 8 * _STRING_SIZE - FDMA.length
# Until the phone knows the slot, and on some phones always, the svid is the channel + 100.
_CHANNEL_OFFSET = 100
_SVIDS_OF_CHANNELS = range(93, 106 + 1)
# GPS time in ns, from 1983 to 2138.
_PLAUSIBLE_NANOS = range(10**17, 5 * 10**18)
_NANOS_PER_SECOND = 10**9

_SEPARATORS = re.compile(r"[\s,;|\"'\ufffd]+")
# A Raw line has empty fields, so each separator counts.
_RAW_SEPARATOR = re.compile(r"[,;\t]")
_GLONASS_LINE = re.compile(rb"(?i)nav\W{1,40}\d[\d.e+]{0,11}\W{1,40}769")
# The type, and the 14 numbers that follow it.
_END_OF_GLONASS_LINE = re.compile(r",769(?:,-?\d{1,3}){14}\s*$")
_ANY_LINE = re.compile(rb"(?m)^(Raw|Fix|Nav|Status|Agc),[^,\n]*,[^,\n]*,[^,\n]*,")


class AndroidReader(LineReader):
    """Reads the GLONASS strings in a GnssLogger file."""

    name = "android"
    title = "Android GnssLogger"
    advice = "switch on Navigation Messages in GnssLogger; not every phone passes on those of GLONASS"

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        # The last Raw line and its number. Most lines are Raw lines, so one is only read when a string follows it.
        self._unread_raw: tuple[str, int] | None = None
        self._utc = NO_TIME
        # The time that the last string of each svid was given.
        self._last_utc: dict[int, int] = {}

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        return b"769" in data and bool(_GLONASS_LINE.search(data))

    @classmethod
    def contents(cls, data: bytes) -> list[str]:
        return [f"{name.decode()} lines" for name in _ANY_LINE.findall(data)]

    def read_line(self, line: str) -> None:
        line = line.lstrip(" \t\"',;")
        tag = line[:3].lower()
        if tag == "raw":
            self._unread_raw = line, self.position
        elif tag == "nav":
            self._read_nav([field for field in _SEPARATORS.split(line) if field])
        elif not line.startswith("#") and _END_OF_GLONASS_LINE.search(line):
            raise InputError("damaged line: it does not start with Nav")

    def _read_nav(self, fields: list[str]) -> None:
        if len(fields) <= _TYPE:
            raise InputError("damaged line: too few fields")
        is_heading = fields[_SVID].lower() == "svid"
        if is_heading:
            return
        if integer_within(fields[_TYPE], "the type", 0, _LAST_TYPE) != _GLONASS_L1:
            beside_the_type = fields[_TYPE - 1 : _TYPE + 2]
            if str(_GLONASS_L1) in beside_the_type:
                raise InputError("damaged line: a field before the type is missing, or there is one too many")
            return
        byte_fields = fields[_FIRST_BYTE:]
        if len(byte_fields) != _STRING_SIZE:
            raise InputError(f"damaged line: {len(byte_fields)} bytes, not {_STRING_SIZE}")

        svid = integer_within(fields[_SVID], "the svid", 0, _LAST_SVID)
        channel = svid - _CHANNEL_OFFSET if svid in _SVIDS_OF_CHANNELS else NO_CHANNEL
        frame = integer_within(fields[_MESSAGE_ID], "the frame number", _UNKNOWN_FRAME, LAST_FRAME)
        if frame == _UNKNOWN_FRAME:
            frame = NO_FRAME
        data = bytes(integer_within(field, "a byte", -128, 255) % 256 for field in byte_fields)
        value = int.from_bytes(data) >> _SPARE_BITS

        utc = self._utc_of_last_raw()
        # The time stands still in a log whose measurements have stopped. It still gives the date, but is no clock.
        clock = NO_TIME if self._last_utc.get(svid) == utc else utc
        self._last_utc[svid] = utc
        self.strings.append(
            OneString(FDMA.length, value, self.position, known_slot(svid), channel, L1, frame, clock, utc)
        )

    def _utc_of_last_raw(self) -> int:
        """Return the UTC of the last Raw line, or `NO_TIME`. A Raw line whose time cannot be right is counted."""
        if self._unread_raw is not None:
            line, line_number = self._unread_raw
            self._unread_raw = None
            try:
                self._utc = _utc_of(line)
            except InputError as problem:
                self._utc = NO_TIME
                self.lose(problem, line_number)
        return self._utc


def _utc_of(raw_line: str) -> int:
    """Return the UTC label of a Raw line, or `NO_TIME` if it is a heading, is cut short or has no GPS time yet."""
    fields = _RAW_SEPARATOR.split(raw_line.replace('"', ""), maxsplit=_FULL_BIAS_NANOS + 1)
    if len(fields) <= _FULL_BIAS_NANOS:
        return NO_TIME
    time = fields[_TIME_NANOS].strip()
    bias = fields[_FULL_BIAS_NANOS].strip()
    if bias.lower() in ("", "0", "fullbiasnanos"):
        return NO_TIME

    try:
        nanos = int(time) - int(bias)
    except ValueError:
        raise _no_gps_time(time, bias) from None
    if nanos not in _PLAUSIBLE_NANOS:
        raise _no_gps_time(time, bias)
    return int(gps_to_utc(gps_seconds(0, nanos // _NANOS_PER_SECOND)))


def _no_gps_time(time: str, bias: str) -> InputError:
    return InputError(f"damaged line: TimeNanos {quoted(time)} and FullBiasNanos {quoted(bias)} give no GPS time")
