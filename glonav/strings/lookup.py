"""The bit table of a type of string, for users."""

from functools import cache
from numbers import Integral

from glonav.bits.layout import Layout
from glonav.errors import GlonavError, warn
from glonav.layouts import fdma
from glonav.layouts.catalogue import LEAP_FORMS, ORDINARY
from glonav.records.names import message_name
from glonav.strings.decoding import require_frame
from glonav.types import Message


def layout(message: Message, type: int, *, frame: int | None = None) -> Layout:
    """The bit table of one type of string, such as `layout("L3OC", 10)` or `layout("FDMA", 4)`.

    FDMA strings 14 and 15 have one table in frame 5 and another in frames 1 to 4, so give their `frame`.
    Without it they get the table of frames 1 to 4, and a warning.
    """
    if not isinstance(message, str) or not isinstance(type, Integral):
        raise GlonavError(f'a table is named by a message and a number, such as "L3OC", 10; not {message!r}, {type!r}')
    name = message_name(message)
    require_frame(frame)
    if name == "FDMA" and type in fdma.IN_FRAME_5 and frame is None:
        warn(f"this is the table of FDMA string {type} in frames 1 to 4; frame 5 has another, so give its frame")
    return _for_one_type(_table_of(name, int(type), frame or 1), int(type))


def _table_of(message: Message, number: int, frame: int) -> Layout:
    if (message, number) in LEAP_FORMS:
        return LEAP_FORMS[message, number].other
    form = ORDINARY[message]
    if number in form.by_type:
        return form.layout_of(number, frame)
    leap_types = [leap_type for leap_message, leap_type in LEAP_FORMS if leap_message == message]
    known = ", ".join(map(str, sorted([*leap_types, *form.by_type])))
    raise GlonavError(f"glonav has no table for {message} type {number}, only for {known}; a Layout makes your own")


@cache
def _for_one_type(table: Layout, number: int) -> Layout:
    """Give a copy of a table in which the type is fixed, so that it is filled in, and another is noticed."""
    fields = [field._replace(fixed=number) if field.name == "type" else field for field in table]
    return Layout(table.name, table.length, fields, descending=table.descending, inferred=table.inferred)
