"""The stages before a record: sets of strings, and the words that are read from them."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from glonav.bits.field import Field, U
from glonav.bits.layout import Layout
from glonav.records import hearing
from glonav.records.codes import MessageCode
from glonav.records.columns import FEW_ROWS, Column, Kind, optional_number
from glonav.records.kinds import EPHEMERIS, RecordKind
from glonav.records.names import NO_SLOT

_OF_EVERY_SET = (
    Column("strings", np.uint64, "", "the strings side by side, with zeros for what changes from frame to frame"),
    Column("label", np.int16, "", "the slot that the container gave", NO_SLOT),
    Column("flagged", np.bool_, "", "whether a string of its FDMA frame has l_n set", False),
    Column("corrected", np.bool_, "", "whether one of its strings was repaired", False),
    EPHEMERIS["copies"],
    hearing.FIRST,
    hearing.LAST,
    hearing.TIME_TAG,
)
# What dating adds to the words of a set.
_OF_DATING = (
    Column("n4", np.int64, "", "the four-year block, or 0 where the set does not tell it", 0),
    optional_number("day", "day", "the Moscow day that it is for, counted from 1970"),
    hearing.LEAD,
    hearing.LAST_LEAD,
    hearing.DAY_SHIFT,
)


class SetKind(Kind):
    """A kind of set: the strings that make one record, with what their frame says about them.

    The strings are of one `message` and have these `layouts`, in order. `makes` names the kinds of record that they
    give, and `columns` what this kind has beyond those of every set. With `may_be_named_by_label`, a set whose strings
    name no satellite is about the one that the container gave.
    """

    def __init__(
        self,
        name: str,
        message: MessageCode,
        layouts: Sequence[Layout],
        makes: Sequence[RecordKind],
        columns: Sequence[Column],
        *,
        may_be_named_by_label: bool = False,
        of_system: bool = False,
        rows_kept_live: int = FEW_ROWS,
        is_judged_by_file: bool = False,
    ) -> None:
        super().__init__(
            name,
            (*_OF_EVERY_SET, *columns),
            of_system=of_system,
            rows_kept_live=rows_kept_live,
            is_judged_by_file=is_judged_by_file,
        )
        self.message = message
        self.layouts = tuple(layouts)
        self.makes = tuple(makes)
        self.may_be_named_by_label = may_be_named_by_label

    @cached_property
    def kind_of_words(self) -> Kind:
        """The kind of table in which such sets become records.

        It has the set's own columns, one for each word of its layouts, and those of the records that it makes.
        """
        of_layouts = [_column_of(word) for layout in self.layouts for word in data_words(layout)]
        of_records = [column for kind in self.makes for column in kind]
        return Kind(f"words of {self.name}", [*of_layouts, *self, *_OF_DATING, *of_records])


def data_words(layout: Layout) -> list[Field]:
    """The fields of a layout that say something: not the fixed, reserved and check bits."""
    return [field for field in layout.fields if field.is_data and field.fixed is None]


def set_kind(kind: Kind) -> SetKind:
    """The kind of a table of sets. Any other kind raises `TypeError`."""
    if not isinstance(kind, SetKind):
        raise TypeError(f"a table of the kind {kind.name!r} holds no sets")
    return kind


def _column_of(word: Field) -> Column:
    is_whole = word.coding == U and isinstance(word.scale, int)
    return Column(word.name, np.int64 if is_whole else np.float64, word.si_unit, word.meaning)
