"""The kinds of record: for each class of `schema.py` the kind of its table, and how such records behave."""

from collections.abc import Iterable

import numpy as np

from glonav.records import hearing
from glonav.records.columns import FEW_ROWS, MANY_ROWS, Column, Kind
from glonav.records.keys import keys_of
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
from glonav.records.table import Cells, Table
from glonav.records.words import CLOCK_AND_ORBIT, CLOCK_WORDS

COMMON_KEYS = {key.name: key for key in keys_of(Record)}
_HEARING = (hearing.FIRST, hearing.LAST, hearing.SENDER, hearing.LAST_SENT, hearing.EPOCH_ERROR)


class RecordKind(Kind):
    """The kind of a table of records. Its columns are those of the stored keys, and those of how it was heard.

    `keys` are those of the output, in order, and `flat_keys` the same with each vector split into its components.
    `words` names the columns that this kind has beyond those of every record.

    Two records that agree on the `main_words` and on health are one record. In a kind without main words, they must
    agree on all `words`. A `daily` record holds for its whole Moscow day.
    """

    def __init__(
        self,
        record_type: type[Record],
        *,
        main_words: tuple[str, ...] = (),
        daily: bool = False,
        of_system: bool = False,
        rows_kept_live: int = FEW_ROWS,
    ) -> None:
        self.record_type = record_type
        self.main_words = main_words
        self.daily = daily
        self.keys = {key.name: key for key in keys_of(record_type)}
        self.flat_keys = {part.name: part for key in self.keys.values() for part in key.flattened()}
        self.stored_keys = [key for key in self.keys.values() if not key.is_derived]
        own_keys = [key for key in self.stored_keys if key.name not in COMMON_KEYS]
        self.words = tuple(column.name for key in own_keys for column in key.columns)
        super().__init__(record_type.kind, self._declared(), of_system=of_system, rows_kept_live=rows_kept_live)

    @property
    def has_clock(self) -> bool:
        """Whether such a record holds a satellite's clock and health at a t_b."""
        return "tau" in self

    def _declared(self) -> Iterable[Column]:
        for key in self.stored_keys:
            yield from key.columns
        yield from _HEARING


EPHEMERIS = RecordKind(Ephemeris, main_words=CLOCK_AND_ORBIT, rows_kept_live=MANY_ROWS)
CLOCK = RecordKind(ClockParameters, main_words=CLOCK_WORDS, rows_kept_live=MANY_ROWS)
TIME = RecordKind(TimeParameters, of_system=True)
ALMANAC = RecordKind(Almanac, daily=True, rows_kept_live=MANY_ROWS)
EARTH_ROTATION = RecordKind(EarthRotation, daily=True, of_system=True)
IONOSPHERE = RecordKind(Ionosphere, daily=True, of_system=True)
LEAP_SECOND = RecordKind(LeapSecond, of_system=True)
LONG_TERM = RecordKind(LongTermModel)
YAW_TURN = RecordKind(YawTurn)

# In the order of the output. A new kind goes at the end.
KINDS = (EPHEMERIS, TIME, ALMANAC, EARTH_ROTATION, IONOSPHERE, LEAP_SECOND, LONG_TERM, YAW_TURN, CLOCK)
KIND_BY_NAME = {kind.name: kind for kind in KINDS}
# The names of the components of each vector.
COMPONENTS = {
    key.name: tuple(column.name for column in key.columns)
    for kind in KINDS
    for key in kind.stored_keys
    if key.is_vector
}


def record_kind(table: Table) -> RecordKind:
    """The kind of a table of records. Any other table raises `TypeError`."""
    if not isinstance(table.kind, RecordKind):
        raise TypeError(f"a table of the kind {table.kind.name!r} holds no records")
    return table.kind


def as_records(kind: RecordKind, source: Table, **columns: Cells) -> Table:
    """Records from the columns of `source` that their kind has, and from the further `columns`.

    A row whose epoch is NaN could not be dated, and is left out. Raises `ColumnError` if a needed column is missing.
    """
    table = source.converted(kind).having(**columns)
    table.require_whole()
    is_undated = np.isnan(table["epoch"])
    if is_undated.any():
        return table.take(~is_undated)
    return table


def csv_keys(kinds: Iterable[RecordKind]) -> list[str]:
    """The flat keys of these kinds in the order of the columns of CSV, where keys that were added come last."""
    keys = [key for kind in kinds for key in kind.flat_keys.values()]
    keys.sort(key=lambda key: key.added)
    return list(dict.fromkeys(key.name for key in keys))
