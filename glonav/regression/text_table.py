"""Another decoder's table, and its columns as values. A cell that cannot be read is an error that names its place."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from glonav.errors import GlonavError, InputError
from glonav.formats.typed_rows import is_blank_cell, real_number
from glonav.formats.word_tables import Subject, TextRow, subject_of
from glonav.records.codes import MessageCode
from glonav.records.names import message_name, slot_of
from glonav.regression.printed import Printed, last_digits_of
from glonav.time.instant import Instant, as_instant
from glonav.time.leaps import LeapTable
from glonav.types import Ints

# In place of the code of a message, where a row does not say which it is of.
ANY_MESSAGE = -1

_Value = TypeVar("_Value")


class TextTable(NamedTuple):
    """The rows of one file, with the `name` by which messages call it, and the `columns` that any row has."""

    name: str
    rows: list[TextRow]
    columns: tuple[str, ...]

    @classmethod
    def of(cls, name: str, rows: Iterable[TextRow]) -> "TextTable":
        """Gives the table of these rows. Raises `InputError` if there are none, or if one cannot be read."""
        try:
            listed = list(rows)
        except InputError as problem:
            raise InputError(f"{name}: {problem}") from None
        if not listed:
            raise InputError(f"{name}: the table has no rows")
        columns: dict[str, str] = {}
        for row in listed:
            columns |= row.cells
        return cls(name, listed, tuple(columns))

    @property
    def subject(self) -> Subject:
        """What the rows are. If the columns do not settle it, reading the rows will say what they lack."""
        if "hex" in self.columns and "epoch" not in self.columns:
            # A record may have its raw bits beside it. Among single strings, few have a t_b.
            are_records = "sat" in self.columns and None not in self.texts("t_b")
            return Subject.RECORDS if are_records else Subject.STRINGS
        return subject_of(self.columns) or Subject.RECORDS

    def each(self, read: Callable[[dict[str, str]], _Value]) -> list[_Value]:
        """Gives what `read` makes of the cells of each row. Its error gets the file's name and the row's place."""
        values = []
        for place, cells in self.rows:
            try:
                values.append(read(cells))
            except GlonavError as problem:
                raise InputError(f"{self.name}: {place}: {problem}") from None
        return values

    def texts(self, column: str) -> list[str | None]:
        """Gives the cells of a column. One that is blank, or that an object of JSON lacks, is None."""
        cells = (row.cells.get(column, "") for row in self.rows)
        return [None if is_blank_cell(text) else text for text in cells]

    def numbers(self, column: str) -> Printed:
        """Gives a column of numbers with their digits."""
        values = np.array(self.each(lambda cells: real_number(column, cells.get(column, ""))))
        if column not in self.columns:
            return Printed(values, np.full(len(values), np.nan))
        return Printed(values, last_digits_of(self.texts(column)))

    def instants(self, column: str, scale: str, leaps: LeapTable) -> Instant:
        """Gives a column of dates and times on a scale. A blank is an unknown instant."""
        try:
            return as_instant(self.texts(column), scale, leaps)
        except GlonavError:
            self.each(lambda cells: _one_instant(cells.get(column, ""), scale, leaps))  # finds the row
            raise

    def require(self, column: str) -> None:
        """Raises `InputError` for the first row that has no value in a column."""
        for row, text in zip(self.rows, self.texts(column), strict=True):
            if text is None:
                raise InputError(f"{self.name}: {row.place}: it has no `{column}`")

    def slots(self) -> Ints:
        """Gives the satellite of each row, which every row must name."""
        column = "slot" if "slot" in self.columns and "sat" not in self.columns else "sat"
        self.require(column)
        self.each(refuse_two_satellites)
        return np.array(self.each(lambda cells: slot_of(cells[column])))

    def messages(self) -> Ints:
        """Gives the code of each row's message, or `ANY_MESSAGE`."""
        return np.array(self.each(_message_of))


def refuse_two_satellites(cells: dict[str, str]) -> None:
    """Raises `GlonavError` if a row's `slot` is not its `sat`, where both are to name the same satellite."""
    sat = cells.get("sat", "")
    slot = cells.get("slot", "").removesuffix(".0")  # pandas makes floats of a column that has a blank
    if not is_blank_cell(sat) and not is_blank_cell(slot) and slot_of(sat) != slot_of(slot):
        raise InputError(f"its `sat` is {sat}, but its `slot` is {slot}")


def columns_of(tables: Sequence[TextTable]) -> list[str]:
    """Names the columns that any of the tables has."""
    return list(dict.fromkeys(column for table in tables for column in table.columns))


def end_to_end(columns: Sequence[Printed]) -> Printed:
    """Gives one column of several tables as one."""
    values = np.concatenate([column.values for column in columns])
    return Printed(values, np.concatenate([column.digits for column in columns]))


def _one_instant(text: str, scale: str, leaps: LeapTable) -> None:
    if not is_blank_cell(text):
        as_instant(text, scale, leaps)


def _message_of(cells: dict[str, str]) -> int:
    text = cells.get("message", "")
    if is_blank_cell(text):
        return ANY_MESSAGE
    return MessageCode.of(message_name(text))
