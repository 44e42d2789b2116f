"""Version 2 files whose first line does not say GLONASS. Only the content tells their records from those of GPS."""

import re

from glonav.errors import InputError
from glonav.formats.rinex.body import Records
from glonav.formats.rinex.pending import PendingText, written_lines

# Version 2 has the type G for GLONASS, but some programs write the N of GPS, the R of version 3, or nothing.
# Where there is nothing, the R of the line's label is read.
_VAGUE_TYPES = ("N", "R")
# The last number of a record's third line is the channel in GLONASS. In the other systems it is the root of the
# semi-major axis, from 5,153 to 6,494 m^0.5. It is spelt 5.153D+03 or 0.5153D+04.
_ROOT_OF_AN_AXIS = re.compile(
    rb"""
    (?: .*+ \n \s*+ ){2}
    .* (?: [56]\.\d{1,30} [DE]\+0{1,2}3 | \.[56]\d{1,30} [DE]\+0{1,2}4 ) [ ]*+ \n
    """,
    re.IGNORECASE | re.VERBOSE,
)
# A GLONASS record has four lines, to which some programs add the fifth of 3.05. A Keplerian one has eight.
_MOST_GLONASS_LINES = 5

READ_AS_GLONASS = "its first line does not say GLONASS, but its records are of that form and were read so"


def is_vague(file_type: str) -> bool:
    """Tell whether a version 2 file with this letter for its type may hold GLONASS records or others."""
    return file_type in _VAGUE_TYPES


def without_other_systems(records: Records) -> Records:
    """Return the records that have no Keplerian orbit."""
    kept = Records([], [])
    for text, place in zip(records.texts, records.places, strict=True):
        if not _ROOT_OF_AN_AXIS.match(text):
            kept.texts.append(text)
            kept.places.append(place)
    return kept


def of_glonass_length(records: Records, pending: PendingText) -> Records:
    """Return the records that are short enough for GLONASS. The others are damaged, and are lost in `pending`."""
    kept = Records([], [])
    for text, place in zip(records.texts, records.places, strict=True):
        line_count = len(written_lines(text.split(b"\n")))
        if line_count > _MOST_GLONASS_LINES:
            pending.lose(InputError(f"damaged record: it has {line_count} lines, but no orbit of GPS"), place)
            continue
        kept.texts.append(text)
        kept.places.append(place)
    return kept
