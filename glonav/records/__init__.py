"""Records, and the strict table that holds rows of one kind as named columns.

`schema.py` declares each key of a record once. `kinds.py` makes the kinds of table from it, and `stages.py` those of
the stages before a record. `table.py` is the table itself, and `objects.py` turns its rows into record objects.
"""

from glonav.records.schema import (
    Almanac,
    ClockParameters,
    EarthRotation,
    Ephemeris,
    Ionosphere,
    LeapSecond,
    LongTermModel,
    Record,
    TimeParameters,
    YawTurn,
)
from glonav.records.sequence import Records

__all__ = [
    "Almanac",
    "ClockParameters",
    "EarthRotation",
    "Ephemeris",
    "Ionosphere",
    "LeapSecond",
    "LongTermModel",
    "Record",
    "Records",
    "TimeParameters",
    "YawTurn",
]
