"""Records that are not in use, but still bear on an answer: by their health flags, and as the cause of an error."""

from typing import NamedTuple

import numpy as np

from glonav.time.calendar import label_text
from glonav.time.choice import midpoints
from glonav.types import Array, Bools, Floats, Ints

# A UTC label after every epoch.
_END_OF_TIME = 2.0**34
# With this, one number orders flags by slot and then by epoch.
_SLOT_SPACING = 2 * _END_OF_TIME


class SetAside(NamedTuple):
    """Records that are suspect or unconfirmed: their senders' `names`, their `epochs`, and their `reasons` or None."""

    names: Array
    epochs: Floats
    reasons: Array

    def cause(self, first: float = 0, last: float = _END_OF_TIME) -> str:
        """Return the end of an error message about the record nearest the middle of two UTC labels, or "".

        Without the labels, it is about the latest record.
        """
        rows = np.flatnonzero((self.epochs >= first) & (self.epochs <= last))
        if not rows.size:
            return ""
        row = rows[np.abs(self.epochs[rows] - (first + last) / 2).argmin()]
        record = f"that of {self.names[row]} for {label_text(self.epochs[row].item())}"
        if self.reasons[row]:
            return f"; {record} is suspect: {ascii(self.reasons[row])[1:-1]}"
        return f"; nothing confirms {record}"


class UnusedRecords(NamedTuple):
    """For one satellite's clock: its `clocks` and all `times` that are set aside, and the epochs of its `flags`."""

    clocks: SetAside
    times: SetAside
    flags: Floats


_NONE = np.zeros(0)
NONE_UNUSED = UnusedRecords(SetAside(_NONE, _NONE, _NONE), SetAside(_NONE, _NONE, _NONE), _NONE)


class Flags:
    """The epochs at which satellites call themselves unhealthy, in records that are not the chosen ones.

    An instance with none is falsy. The epochs and all times are seconds from one origin.
    """

    def __init__(self, slots: Ints, epochs: Floats) -> None:
        order = np.lexsort((epochs, slots))
        self._slots = slots[order]
        self._epochs = epochs[order]
        self._edges = midpoints(self._slots * _SLOT_SPACING + self._epochs)

    def __bool__(self) -> bool:
        return bool(self._epochs.size)

    def outweigh(self, slots: Ints | int, times: Floats, dt: Floats) -> Bools:
        """Tell at which times a flagged record would be chosen, if it were in use. `dt` is from the one that is."""
        nearest = self._edges.searchsorted(slots * _SLOT_SPACING + times, "right")
        from_flag = times - self._epochs[nearest]
        # Midway between two records the later is taken, and at one epoch the flagged.
        wins_the_tie = (np.abs(from_flag) == np.abs(dt)) & (from_flag <= dt)
        is_nearer = (np.abs(from_flag) < np.abs(dt)) | wins_the_tie
        return np.asarray(is_nearer & (self._slots[nearest] == slots))
