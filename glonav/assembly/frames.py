"""The frames of a batch, and the strings that each holds. CDMA types 10 to 12 in a row count as a frame.

A set of strings is given out when its last member arrives, with only what had come by then. So the result does not
depend on where the input is cut.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from glonav.bits.codec import extract_field
from glonav.framing.batch import CORRECTED, Batch
from glonav.layouts import fdma
from glonav.layouts.catalogue import FDMA
from glonav.records.columns import Column, Kind
from glonav.records.table import Table, concatenate
from glonav.types import Array, Bools, Packed

# In place of a row of the batch, where a frame lacks the string. It is above every row, as if it were yet to come.
ABSENT = np.int32(np.iinfo(np.int32).max)
_STRINGS_WITH_L_N = (3, 5, 7, 9, 11, 13, 15)

# Where sets have been found, before their strings are copied out of the batch.
FOUND = Kind(
    "found sets",
    (
        Column("frame", np.int64, "", "the index of its frame in `Frames.rows`"),
        Column("row", np.int64, "", "the row in the batch of the string that completed it"),
        Column("flagged", np.bool_, "", "whether a string of its frame has l_n set", False),
        Column("copies", np.int64, "", "1; or -1, to take back a copy that was counted as sound", 1),
    ),
)


class Frames:
    """The strings of `batch`, sorted into frames by a `Joiner`.

    `rows[number, frame]` is the row in the batch of each frame's first string of that number, or `ABSENT`. The first
    `carried` rows of the batch were carried over from the batch before, and their sets have been given out already.
    `order` lists all rows frame after frame, and `starts` says where in that list each frame starts.
    `count` is the number of frames. `ended_at` has for each the row that showed its end, or `ABSENT` while it is open.
    """

    def __init__(self, batch: Batch, rows: Array, carried: int, order: Array, starts: Array, ended_at: Array) -> None:
        self.batch = batch
        self.rows = rows
        self.count = len(starts)
        self.ended_at = ended_at
        self._carried = carried
        self._order = order
        self._starts = starts

    def new_rows(self, wanted: Bools) -> Table:
        """A table of `FOUND` with each wanted row of the batch that has just come, repeated strings included."""
        is_new = self._order >= self._carried
        positions = np.flatnonzero(wanted[self._order] & is_new)
        frames = self._starts.searchsorted(positions, "right") - 1
        return Table(FOUND, len(positions), frame=frames, row=self._order[positions])

    def completed(self, numbers: Sequence[int]) -> Table:
        """A table of `FOUND` with each frame that has just come to hold the strings of all these numbers.

        l_n speaks for a whole FDMA frame, which is then `flagged`. Where it comes after the strings, the frame is
        given twice more: with `copies` -1, to take back what was counted as sound, and as flagged.
        """
        last_rows = np.maximum.reduce([self.rows[number] for number in numbers])
        frames = np.flatnonzero(self._has_just_come(last_rows))
        found = Table(FOUND, len(frames), frame=frames, flagged=False)
        if self._rows_with_l_n:
            flag_rows = self._first_rows_with_l_n(numbers)
            found["flagged"] = flag_rows[frames] <= last_rows[frames]
            late = np.flatnonzero(self._has_just_come(flag_rows) & (flag_rows > last_rows))
            taken_back = Table(FOUND, len(late), frame=late, flagged=False, copies=-1)
            given_again = Table(FOUND, len(late), frame=late, flagged=True, copies=1)
            found = concatenate([found, taken_back, given_again])
        found["row"] = last_rows[found["frame"]]
        return found

    def ended_without_one_of(self, numbers: Sequence[int]) -> Table:
        """A table of `FOUND` with each frame that has just ended, and lacks a string of these numbers."""
        lacks_one = np.maximum.reduce([self.rows[number] for number in numbers]) == ABSENT
        frames = np.flatnonzero(lacks_one & (self.ended_at != ABSENT))
        found = Table(FOUND, len(frames), frame=frames, row=self.ended_at[frames])
        if found and self._rows_with_l_n:
            found["flagged"] = self._first_rows_with_l_n(numbers)[frames] != ABSENT
        return found

    def has(self, number: int, found: Table) -> Bools:
        """For each row of `found`, whether its frame had the string of this number when the set was completed."""
        rows = self.rows[number].take(found["frame"])
        return np.asarray(rows <= found["row"])

    def string(self, number: int, found: Table) -> Packed:
        """For each row of `found`, the string of this number in its frame. It is all zeros where it had not come."""
        rows = self.rows[number].take(found["frame"])
        strings: Packed = self.batch.packed.take(rows, axis=0, mode="clip")
        is_missing = rows > found["row"]
        if is_missing.any():
            strings[is_missing] = 0
        return strings

    def corrected(self, numbers: Sequence[int], found: Table) -> Bools | bool:
        """For each row of `found`, whether one of these strings was repaired. A batch that is all OK gives False."""
        if not self.batch.status.any():
            return False
        any_is_repaired = np.zeros(len(found), np.bool_)
        for number in numbers:
            rows = self.rows[number].take(found["frame"])
            any_is_repaired |= self._is_repaired(rows) & self.has(number, found)
        return any_is_repaired

    def _has_just_come(self, rows: Array) -> Bools:
        return np.asarray((rows >= self._carried) & (rows != ABSENT))

    def _is_repaired(self, rows: Array) -> Bools:
        """Whether the string in each of these rows was repaired. For `ABSENT` the answer means nothing."""
        return np.asarray(self.batch.status.take(rows, mode="clip") == CORRECTED)

    def _first_rows_with_l_n(self, numbers_in_set: Sequence[int]) -> Array:
        """For every frame, the first row whose l_n counts against a set of these strings, or `ABSENT`."""
        first_rows = np.full(self.count, ABSENT)
        for number, rows in self._rows_with_l_n.items():
            # A wrong repair may have set the flag, so a repaired string speaks only for the sets that it is in.
            if number not in numbers_in_set:
                rows = np.where(self._is_repaired(rows), ABSENT, rows)
            first_rows = np.minimum(first_rows, rows)
        return first_rows

    @cached_property
    def _rows_with_l_n(self) -> dict[int, Array]:
        """By string number, `rows` with `ABSENT` wherever l_n is not set. A number that never has it is left out."""
        if self.batch.length != FDMA.length:
            return {}
        by_number = {}
        for number in _STRINGS_WITH_L_N:
            rows = self.rows[number]
            strings = self.batch.packed.take(rows, axis=0, mode="clip")
            l_n = extract_field(fdma.BY_TYPE[number], strings, "l_n")
            is_set = (l_n == 1) & (rows != ABSENT)
            if is_set.any():
                by_number[number] = np.where(is_set, rows, ABSENT)
        return by_number
