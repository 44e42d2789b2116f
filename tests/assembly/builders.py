"""Strings, tables and calendars that hold only what a test is about.

Most tests play on 1 March 2024, which is day 61 of block 8. Moscow's 15:15 is 12:15 UTC.
"""

from datetime import date, datetime, timedelta
from math import isnan, nan

from glonav.assembly.dating import DATES, Calendar
from glonav.assembly.repeats import Repeats
from glonav.assembly.sets import Assembler
from glonav.bits.codec import pack
from glonav.framing.batch import OneString, to_batches
from glonav.layouts.catalogue import FDMA, L3OC
from glonav.records.columns import REQUIRED
from glonav.records.table import Table, Tables, concatenate

QUARTER_PAST_THREE = 15 * 3600 + 15 * 60
_OF_THE_CONTAINER = ("channel", "signal", "frame", "clock", "utc", "status")


def label(text):
    """The UTC label of ISO text."""
    return (datetime.fromisoformat(text) - datetime(1970, 1, 1)) // timedelta(seconds=1)


def day(text):
    """The number of a date, counted from 1970."""
    return (date.fromisoformat(text) - date(1970, 1, 1)).days


def fdma_string(number, labelled=2, layout=None, **given):
    """A string that its container gives to the slot `labelled`. It takes columns of a batch, and words in SI."""
    return _string(layout or FDMA.by_type[number], number, labelled, given)


def cdma_string(number, form=L3OC, labelled=0, **given):
    """Like `fdma_string`. The word `slot` is 2 unless it is given."""
    return _string(form.by_type[number], number, labelled, {"slot": 2} | given)


def _string(layout, number, labelled, given):
    columns = {name: given.pop(name) for name in _OF_THE_CONTAINER if name in given}
    zeros = {field.name: 0 for field in layout.fields if field.is_data and field.fixed is None}
    pieces = pack(layout, zeros | {"type": number} | given)
    padding = 64 * pieces.size - layout.length
    value = int.from_bytes(pieces.astype(">u8").tobytes()) >> padding
    return OneString(layout.length, value, place=0, slot=labelled, **columns)


def fdma_frame(words_by_number, **container):
    """The strings of these numbers, each with its words. Unless told otherwise, they have one time on the clock."""
    container = {"clock": 0} | container
    return [fdma_string(number, **(container | words)) for number, words in words_by_number.items()]


def batch_of(*strings, start=0):
    """The strings, all of one length, at the places from `start` on."""
    (batch,) = to_batches(string._replace(place=place) for place, string in enumerate(strings, start))
    return batch


def heard_in(*strings):
    """The distinct sets that these strings make."""
    repeats = Repeats()
    for sets in Assembler().feed(batch_of(*strings)):
        repeats.add(sets)
    return repeats.take_all()


def table_of(kind, *rows, **in_every_row):
    """A table with a row for each dict. A required column that is not given is zero."""
    zeros = {column.name: 0 for column in kind if column.not_known is REQUIRED}
    return Table.from_rows(kind, [zeros | in_every_row | row for row in rows])


def anchor(on, **columns):
    """A row of `DATES` for the Moscow noon of a date. Unless told otherwise, it was heard twice, at place 0."""
    first = columns.get("first", 0)
    return {"time": label(f"{on}T09:00"), "slot": 1, "copies": 2, "first": first, "last": first} | columns


def calendar_of(*anchors, hours=None, near=None):
    """`hours` gives the place at which the receiver's clock first showed each hour, which is ISO text like `near`."""
    places = {label(hour) // 3600: place for hour, place in (hours or {}).items()}
    return Calendar(table_of(DATES, *anchors), places, near and label(near))


def by_kind(tables):
    """The rows of all these tables, in one table for each kind."""
    joined = Tables()
    for table in tables:
        joined[table.kind] = concatenate([joined[table.kind], table])
    return joined


def cells(table, name):
    """A column as a list, with None for NaN."""
    return [None if cell != cell else cell for cell in table[name].tolist()]


def rows_of(table, *names):
    """Some columns as a tuple for each row, with None for NaN."""
    return list(zip(*(cells(table, name) for name in names), strict=True))


def as_times(labels):
    """UTC labels as ISO text, with None for NaN."""
    start = datetime(1970, 1, 1)
    return [None if isnan(at) else (start + timedelta(seconds=at)).isoformat() for at in labels.tolist()]


def epochs(table):
    return as_times(table["epoch"])


def tag(text):
    """A cell of the column `utc`."""
    return nan if text is None else label(text)
