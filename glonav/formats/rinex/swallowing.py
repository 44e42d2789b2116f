"""Where ephemerides may follow STO, EOP and ION records in a file that is written as its records come.

RTKLIB 2.4.3 does not know these records. It takes the line with the epoch for the first of the eight of a GPS
ephemeris, and so swallows whatever follows. A stored file has them at its end, where nothing does.
"""

import re

_LINES_SWALLOWED = 8
_RECORD = re.compile(rb">[^>]*")
_LINE_WITH_AN_EPOCH = re.compile(rb"    \d{4} ")


def harmless_length(records: bytes) -> int:
    """Return the length of the longest start of these records after which RTKLIB is ready for an ephemeris.

    Three STO records are such a start, as they have eight lines from the first epoch.
    """
    length = 0
    lines_to_swallow = 0
    for record in _RECORD.finditer(records):
        for line in record[0].splitlines():
            if not lines_to_swallow and _LINE_WITH_AN_EPOCH.match(line):
                lines_to_swallow = _LINES_SWALLOWED
            if lines_to_swallow:
                lines_to_swallow -= 1
        if not lines_to_swallow:
            length = record.end()
    return length
