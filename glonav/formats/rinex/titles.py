"""What says whose a record is: the satellite's name, and the title line that version 4 puts in front."""

import re
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from glonav.errors import InputError
from glonav.formats.rinex.version import Version
from glonav.records.codes import MessageCode
from glonav.records.names import LAST_SLOT, NO_SLOT, sat_name

# A title is one line.
TITLE_LINES = 1

_TITLE = re.compile(r" *> *(?P<type>\w+) +R ?(?P<slot>\d\d?)? +(?P<message>\w+)")
_NAME = re.compile(rb" *(?:[Rr] ?)?(\d\d?) ")
# A record's name lies within this many bytes of its start.
_NAME_REACH = 8
_LONGEST_QUOTE = 8


class RecordType(StrEnum):
    """The types of record of version 4: ephemeris, system time offset, Earth orientation and ionosphere."""

    EPH = "EPH"
    STO = "STO"
    EOP = "EOP"
    ION = "ION"


class Title(NamedTuple):
    """What a line such as "> EPH R05 FDMA" says. The slot is `NO_SLOT` where it names only the system."""

    record_type: RecordType
    slot: int
    message: MessageCode

    def line(self) -> str:
        """Return the line with its line end. All titles have the same length."""
        name = "R  " if self.slot == NO_SLOT else sat_name(self.slot)
        return f"> {self.record_type} {name} {self.message.text}\n"


@lru_cache(maxsize=1024)
def read_title(line: bytes) -> Title:
    """Return what the title of a GLONASS record says, or raise `InputError`."""
    match = _TITLE.match(line.decode().upper())
    if not match:
        raise InputError("damaged record: its first line names no kind, satellite and message")
    digits = match["slot"] or ""
    quote = f"{match['type'][:_LONGEST_QUOTE]} R{digits} {match['message'][:_LONGEST_QUOTE]}"
    unknown = InputError(f"record of an unknown kind: {quote}")
    try:
        title = Title(RecordType(match["type"]), int(digits or NO_SLOT), MessageCode.of(match["message"]))
    except ValueError:
        raise unknown from None
    if title.slot > LAST_SLOT:
        raise unknown
    # An ephemeris is of one satellite and one signal.
    if title.record_type is RecordType.EPH and (title.slot == NO_SLOT or title.message is MessageCode.LXOC):
        raise unknown
    return title


def slot_in(record: bytes) -> int:
    """Return the slot in the name that an ephemeris starts with, such as "R05" or " 5", or else `NO_SLOT`."""
    return _slot_in_start(record[:_NAME_REACH])


def write_name(slot: int, version: Version) -> str:
    """Return the name that an ephemeris starts with: "R05", or in version 2 " 5"."""
    if version.is_2:
        return f"{slot:2}"
    return sat_name(slot)


@lru_cache(maxsize=1024)
def _slot_in_start(start: bytes) -> int:
    match = _NAME.match(start)
    if not match or int(match[1]) > LAST_SLOT:
        return NO_SLOT
    return int(match[1])
