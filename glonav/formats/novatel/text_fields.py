"""The strings and numbers in the fields of one NovAtel log in text. A field that cannot be right is an `InputError`."""

import math
import re
from functools import cache
from typing import NamedTuple

import numpy as np

from glonav.errors import InputError
from glonav.formats.fields import MessageTable, integer_within, number_within, quoted, whole_seconds
from glonav.formats.novatel import logs
from glonav.formats.novatel.logs import CHANNEL_OFFSET, SLOT_OFFSET
from glonav.framing import decoded
from glonav.framing.batch import NO_TIME, OneString, Signal, known_slot
from glonav.framing.reader import STRINGS_IN_FRAME, gps_seconds, gps_to_utc
from glonav.layouts.catalogue import FDMA
from glonav.layouts.fdma_timing import LAST_FRAME
from glonav.records.names import LOWEST_CHANNEL
from glonav.time.calendar import DAY, LAST_BLOCK, MOSCOW, WEEK
from glonav.types import Floats

# The logs by their names, without the "GLO" in front. EPH is Unicore's.
RECORD_LOGS = {
    "EPHEMERIS": logs.EPHEMERIS_LOG,
    "EPH": logs.EPHEMERIS_LOG,
    "CLOCK": logs.CLOCK_LOG,
    "ALMANAC": logs.ALMANAC_LOG,
}
# The fields that come before the strings. Each string is followed by a spare field.
STRING_LOGS = {
    "RAWFRAME": ("frame", "sloto", "freqo", "week", "seconds", "decoder", "sigchan", "count"),
    "RAWEPHEM": ("sloto", "freqo", "sigchan", "week", "seconds", "count"),
    "RAWSTRING": ("slot", "freq"),
}
_HEADER = ("name", "port", "sequence", "idle time", "time status", "week", "seconds")
_FIELDS_PER_STRING = 2
_STRING = re.compile(r"[0-9A-Fa-f]{22}")
_LENGTH = FDMA.length
# Three spare bits come before a string.
_STRING_MASK = (1 << _LENGTH) - 1
_COUNT = re.compile(r"[0-9]{1,2}")
_LAST_WEEK = 0xFFFF
_BYTE_VALUES = 256
# No real field comes near this, and sums and products of such numbers do not overflow.
_LARGEST_NUMBER = 1e14
# An abbreviated log has no CRC, and nothing later would notice an impossible value in these fields.
_LIMITS: dict[str, tuple[float, float]] = {
    "week": (0, _LAST_WEEK),
    "time": (0, WEEK),
    "e_time": (0, 1000 * WEEK),
    "t_offset": (MOSCOW - 100, MOSCOW + 100),  # three hours, less the leap seconds since 1980
    "N4": (0, LAST_BLOCK),
    "sat_type": (0, 3),
    "health": (0, 15),
    "Tk": (0, DAY),
    "P": (0, 3),
    "Ft": (0, 512),  # ComNav gives metres
    "age": (0, 31),
    "TlambdaN": (0, DAY),
    "lambdaN": (-math.tau, math.tau),
    "ArgPerig": (-math.tau, math.tau),
    "deltaTD": (-(2**-8), 2**-8),
    "tau": (-(2**-9), 2**-9),
}


class TextLog(NamedTuple):
    """One log: its name without the "GLO", the line that it starts on, and the fields of its header and its body."""

    name: str
    line: int
    header: list[str]
    body: list[str]


class _Cell(NamedTuple):
    """How text gives one number of a table. It lies from `low` to `high`, and times `factor` has the table's unit."""

    name: str
    low: float
    high: float
    is_integer: bool
    factor: int = 1


def has_count(log: TextLog) -> bool:
    """Return whether a field of the log says how many strings or almanacs follow."""
    return log.name == "ALMANAC" or "count" in STRING_LOGS.get(log.name, ())


def fields_needed(log: TextLog) -> int:
    """Return how many fields make the body whole, as far as the fields so far tell."""
    if not has_count(log):
        if log.name in STRING_LOGS:
            return len(STRING_LOGS[log.name]) + 1  # GLORAWSTRING is whole with its one string
        return len(_cells(RECORD_LOGS[log.name].table))

    # The count is the last of the fields in front.
    if log.name == "ALMANAC":
        in_front = 1
        per_item = len(_cells(logs.GLOALMANAC))
    else:
        in_front = len(STRING_LOGS[log.name])
        per_item = _FIELDS_PER_STRING
    if len(log.body) < in_front or not _COUNT.fullmatch(log.body[in_front - 1]):
        return in_front
    return in_front + per_item * int(log.body[in_front - 1])


def strings_in(log: TextLog) -> list[OneString]:
    """Return the strings in a log of `STRING_LOGS`: every field of 22 hex digits, wherever it is."""
    names = STRING_LOGS[log.name]
    if len(log.header) < len(_HEADER) or len(log.body) <= len(names):
        raise InputError("damaged line: too few fields")
    # The body's time, where it has one, replaces the header's.
    fields = dict(zip(_HEADER, log.header, strict=False))
    fields.update(zip(names, log.body, strict=False))

    frame = integer_within(fields.get("frame", "0"), "the frame number", 0, LAST_FRAME)
    slot, channel = _sender(fields)
    week = integer_within(fields["week"], "the week", 0, _LAST_WEEK)
    seconds = whole_seconds(fields["seconds"], "the time of week", WEEK)
    clock = gps_seconds(week, seconds)
    # A receiver that has no time yet counts from week 0.
    utc = int(gps_to_utc(clock)) if week > 0 else NO_TIME

    signal = Signal.UNKNOWN.value
    strings = []
    for text in filter(_STRING.fullmatch, log.body):
        value = int(text, 16) & _STRING_MASK
        strings.append(OneString(_LENGTH, value, log.line, slot, channel, signal, frame, clock, utc))
    return strings


def check_strings(log: TextLog) -> None:
    """Raise an `InputError` if a log of `STRING_LOGS` has an impossible count, or no string where one belongs."""
    first = len(STRING_LOGS[log.name])
    if has_count(log):
        integer_within(log.body[first - 1], "the count of strings", 1, STRINGS_IN_FRAME)
    for text in log.body[first::_FIELDS_PER_STRING]:
        if not _STRING.fullmatch(text):
            raise InputError(f"damaged line: {quoted(text)} is not 22 hex digits")


def rows_in(log: TextLog) -> list[list[float]]:
    """Return the numbers of each record in a log of `RECORD_LOGS`, in the order and the units of its table."""
    table = RECORD_LOGS[log.name].table
    cells = _cells(table)
    texts = log.body
    if table is logs.GLOALMANAC:
        texts = _without_count(texts, len(cells))
    elif table is logs.GLOCLOCK and len(texts) == len(cells) + 1:
        texts = texts[:-1]  # Unicore adds a field.
    elif len(texts) != len(cells):
        raise InputError(f"damaged line: {len(texts)} fields, not {len(cells)}")

    rows = []
    for start in range(0, len(texts), len(cells)):
        texts_of_record = texts[start : start + len(cells)]
        rows.append(list(map(_number, cells, texts_of_record)))
    return rows


def by_name(table: MessageTable, rows: Floats) -> decoded.Fields:
    """Return rows from `rows_in` as the fields of their table, as `decoded.fields_of` does for bytes."""
    as_floats = np.dtype([(name, np.float64, table[name].shape) for name in table.names or ()])
    named = rows.view(as_floats)[:, 0]
    return {name: named[name].copy() for name in table.names or ()}


def _sender(fields: dict[str, str]) -> tuple[int, int]:
    """Return the slot and the channel that the fields in front of the strings name."""
    highest = _BYTE_VALUES - 1
    if "sloto" in fields:
        slot = integer_within(fields["sloto"], "the slot", 0, highest) - SLOT_OFFSET
        channel = integer_within(fields["freqo"], "the channel", LOWEST_CHANNEL, highest) - CHANNEL_OFFSET
    else:
        slot = integer_within(fields["slot"], "the slot", 0, highest)
        channel = integer_within(fields["freq"], "the channel", LOWEST_CHANNEL, highest)
        if channel >= _BYTE_VALUES // 2:
            channel -= _BYTE_VALUES  # a signed byte, printed as unsigned
    return known_slot(slot), channel


def _without_count(texts: list[str], width: int) -> list[str]:
    """Return the fields of the almanacs in the body of a GLOALMANAC, each of which has `width` of them."""
    if len(texts) == width:
        return texts  # Unicore has one satellite in a log, and no count.
    count = integer_within(texts[0], "the count of almanacs", 0, logs.MOST_ALMANACS)
    if len(texts) - 1 != count * width:
        raise InputError(f"damaged line: {len(texts) - 1} fields for {count} almanacs")
    return texts[1:]


@cache
def _cells(table: MessageTable) -> list[_Cell]:
    """Return a cell for each number of a table."""
    cells = []
    for name in table.names or ():
        field = table[name]
        cells += [_cell(name, field.base.name)] * math.prod(field.shape)
    return cells


def _cell(name: str, binary_type: str) -> _Cell:
    """Return how text gives a field that has a type such as "uint16" in the binary log."""
    if name == "time":  # of GLOALMANAC, which is in s in text, and in ms in the table
        return _Cell(name, *_LIMITS[name], is_integer=False, factor=1000)
    if np.issubdtype(binary_type, np.integer) and not name.startswith("reserved"):
        of_type = np.iinfo(binary_type)
        low, high = _LIMITS.get(name, (of_type.min, of_type.max))
        return _Cell(name, low, high, is_integer=True)
    low, high = _LIMITS.get(name, (-_LARGEST_NUMBER, _LARGEST_NUMBER))
    return _Cell(name, low, high, is_integer=False)


def _number(cell: _Cell, text: str) -> float:
    if cell.is_integer:
        return integer_within(text, cell.name, int(cell.low), int(cell.high))
    return cell.factor * number_within(text, cell.name, cell.low, cell.high)
