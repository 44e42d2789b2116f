"""Reads the logs of all three generations of PocketSDR.

    $NAV,time,satellite,signal,prn,errors,bits,hex      the third generation
    $GSTR,time,signal,prn,hex                           the others; CDMA strings have tags of their own

The time is in seconds since the receiver started. The prn is the channel of an FDMA signal, and the slot of a CDMA one.
The hex digits hold the string left-aligned in whole bytes.
"""

import math
import re
from typing import NamedTuple

from glonav.errors import InputError
from glonav.formats.fields import integer_within, quoted, whole_seconds
from glonav.framing.batch import L1, L2, NO_SLOT, OneString, known_slot
from glonav.framing.counts import Counts
from glonav.framing.lines import LineReader
from glonav.framing.reader import FDMA_HEAD_BITS
from glonav.layouts.catalogue import FDMA, L1OC, L3OC
from glonav.records.names import HIGHEST_CHANNEL, LOWEST_CHANNEL

# The length of each signal's strings, and the band of each FDMA signal.
_LENGTHS = {"G1CA": FDMA.length, "G2CA": FDMA.length, "G1OCD": L1OC.length, "G3OCD": L3OC.length}
_BANDS = {"G1CA": L1, "G2CA": L2}
_TAGS = ("$NAV", "$GSTR", "$GSTR1", "$GSTR3", "$G1OCD", "$G3OCD")
# A tag may come after a few quotes or spaces.
_TAG_STARTS_WITHIN = 4
_SEPARATORS = re.compile(r"[\s,;\"]+")
# A spreadsheet that separates its fields by semicolons or tabs may write the time as 12,500.
_DECIMAL_COMMA = re.compile(r"([;\t]\d+),(\d+[;\t])")
_SATELLITE = re.compile(r"R(?P<slot>\d\d)")
_STRING_LINE = re.compile(rb"(?i)\$(?:NAV|GSTR[13]?|G[13]OCD)\W")
_ANY_LINE = re.compile(rb"(?m)^(\$(?:CH|LOG|OBS|POS|TIME|NAV|LNAV|CNAV|INAV|FNAV|SBAS)),\d")
# In seconds. No receiver runs for so long.
_LATEST_TIME = 2**40
_LAST_PRN = 255


class _Fields(NamedTuple):
    """The fields of a line that are read. `satellite` is empty in the older logs."""

    time: str
    satellite: str
    signal: str
    prn: str
    digits: str


class PocketSdrReader(LineReader):
    """Reads the GLONASS strings in a PocketSDR log."""

    name = "pocketsdr"
    title = "PocketSDR"
    advice = "track G1CA, G2CA, G1OCD or G3OCD"

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        # The slot that the last string of each channel and band was given.
        self._slots: dict[tuple[int, int], int] = {}

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        return bool(_STRING_LINE.search(data))

    @classmethod
    def contents(cls, data: bytes) -> list[str]:
        return [f"{name.decode()} lines" for name in _ANY_LINE.findall(data)]

    def read_line(self, line: str) -> None:
        fields = _glonass_fields(line)
        if fields is None:
            return
        length = _LENGTHS[fields.signal]
        value = _string_value(fields.digits, length)
        clock = whole_seconds(fields.time, "the time", _LATEST_TIME)
        named = _SATELLITE.fullmatch(fields.satellite)
        slot = known_slot(int(named["slot"])) if named else NO_SLOT

        if fields.signal in _BANDS:
            band = _BANDS[fields.signal]
            channel = integer_within(fields.prn, "the channel", LOWEST_CHANNEL, HIGHEST_CHANNEL)
            slot = self._steady_slot(slot, channel, band, starts_frame=_string_number(value) == 1)
            self.strings.append(OneString(length, value, self.position, slot, channel, band, clock=clock))
        else:
            if slot == NO_SLOT:
                slot = known_slot(integer_within(fields.prn, "the slot", 0, _LAST_PRN))
            self.strings.append(OneString(length, value, self.position, slot, clock=clock))

    def _steady_slot(self, slot: int, channel: int, band: int, starts_frame: bool) -> int:
        """Return the slot to give an FDMA string whose line names `slot`, which may be `NO_SLOT`.

        PocketSDR names the satellite only after string 4. A slot that changed within a frame would split that frame,
        so a channel that has had no slot gets one only at the next string 1.
        """
        was_unnamed = self._slots.get((channel, band)) == NO_SLOT
        if was_unnamed and not starts_frame:
            return NO_SLOT
        self._slots[channel, band] = slot
        return slot


def _glonass_fields(line: str) -> _Fields | None:
    """Return the fields of a line that holds a GLONASS string, or None for any other line."""
    if "$" not in line[:_TAG_STARTS_WITHIN]:
        return None
    if ";" in line or "\t" in line:
        line = _DECIMAL_COMMA.sub(r"\1.\2", line)
    tag, *texts = _SEPARATORS.split(line.upper().strip(' \t",;'))
    if tag not in _TAGS:
        return None
    try:
        if tag == "$NAV":
            time, satellite, signal, prn, *_, digits = texts
        else:
            satellite = ""
            time, signal, prn, *_, digits = texts
    except ValueError:
        raise InputError("damaged line: too few fields") from None

    if signal in _LENGTHS:
        return _Fields(time, satellite, signal, prn, digits)
    if not _LENGTHS.keys().isdisjoint(texts):
        raise InputError("damaged line: a field before the signal is missing, or split by a decimal comma")
    return None


def _string_number(value: int) -> int:
    """Return the number of an FDMA string."""
    return value >> (FDMA.length - FDMA_HEAD_BITS)


def _string_value(digits: str, length: int) -> int:
    """Return the string of `length` bits that is left-aligned in the hex digits."""
    size = math.ceil(length / 8)
    if len(digits) != 2 * size:
        raise InputError(f"damaged line: {len(digits)} hex digits for {length} bits")
    try:
        data = bytes.fromhex(digits)
    except ValueError:
        raise InputError(f"damaged line: {quoted(digits)} is not all hex digits") from None
    return int.from_bytes(data) >> (8 * size - length)
