"""Version 2 files whose first line does not say GLONASS. Only the content tells their records from other systems'."""

import math

from glonav.errors import InputError
from glonav.formats.rinex.body import Records
from glonav.formats.rinex.fields import FIELDS_IN_A_LINE
from glonav.formats.rinex.header import NO_TYPE, Header
from glonav.formats.rinex.numbers import read_numbers
from glonav.formats.rinex.pending import PendingText
from glonav.formats.rinex.version import Version

# Version 2 has the type G for GLONASS, but some programs write the N of GPS, the R of version 3, or nothing.
_VAGUE_TYPES = ("N", "R", NO_TYPE)
_INDENT = Version(2.11).indent
# A record of GLONASS or SBAS has four lines, to which some programs add the fifth of 3.05.
_MOST_LINES_OF_A_STATE = 5
_LINES_OF_KEPLERIAN_ELEMENTS = 8
# Where GLONASS has its channel, GPS, Galileo and QZSS have the root of the semi-major axis, in m^0.5.
_ROOTS_OF_AN_AXIS = (5000, 7000)
# A geostationary satellite of SBAS is this far from the Earth's centre, in km.
_GEOSTATIONARY_RADII = (41_000, 43_000)

READ_AS_GLONASS = "its first line does not say GLONASS, but its records are of that form and were read so"


def is_untyped(header: Header) -> bool:
    """Tell whether a file's first line leaves open if it holds GLONASS records or others."""
    return header.version.is_2 and header.file_type in _VAGUE_TYPES


def sort_out(records: Records, pending: PendingText) -> tuple[Records, int]:
    """Return the records that may be of GLONASS, and the number of those of other systems.

    A record with too many lines may have swallowed the next, whose first line is damaged. It is lost in `pending`.
    """
    glonass = Records([], [])
    other_count = 0
    for text, place in zip(records.texts, records.places, strict=True):
        lines = [line for line in text.decode().splitlines() if line.strip()]
        is_keplerian = _is_within(_number_at(lines, line=2, field=3), _ROOTS_OF_AN_AXIS)
        most_lines = _LINES_OF_KEPLERIAN_ELEMENTS if is_keplerian else _MOST_LINES_OF_A_STATE
        if len(lines) > most_lines:
            pending.lose(InputError(f"damaged record: it has {len(lines)} lines"), place)
        elif is_keplerian or _is_geostationary(lines):
            other_count += 1
        else:
            glonass.texts.append(text)
            glonass.places.append(place)
    return glonass, other_count


def _is_geostationary(lines: list[str]) -> bool:
    position = [_number_at(lines, line, field=0) for line in (1, 2, 3)]
    return _is_within(math.hypot(*position), _GEOSTATIONARY_RADII)


def _number_at(lines: list[str], line: int, field: int) -> float:
    """Return one number of a record, or NaN if its line is missing or damaged. Both are counted from 0."""
    try:
        return read_numbers(lines[line], FIELDS_IN_A_LINE, _INDENT)[field]
    except (IndexError, InputError):
        return math.nan


def _is_within(value: float, limits: tuple[int, int]) -> bool:
    lowest, highest = limits
    return lowest <= value <= highest
