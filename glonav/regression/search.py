"""For each row of the reference, the best of our rows that lie near it. Time and memory stay in step with the input."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from glonav.records.groups import Groups
from glonav.records.table import Table
from glonav.types import Array, Bools, Ints

# No row has more real candidates than this: every satellite's tau_c of three days are about half as many.
MOST_CANDIDATES = 256
_PAIRS_AT_ONCE = 1 << 16


class Pairs(NamedTuple):
    """Numbers of rows in our table and in theirs. Entries at the same index go together."""

    ours: Ints
    theirs: Ints

    def only(self, chosen: Bools | Ints) -> "Pairs":
        """Gives some of the pairs, by a mask or by their indices."""
        return Pairs(self.ours[chosen], self.theirs[chosen])

    def views(self, ours: Table, theirs: Table) -> tuple[Table, Table]:
        """Gives the paired rows of the two tables, as two tables of one length."""
        return ours.view(self.ours), theirs.view(self.theirs)


NO_PAIRS = Pairs(np.zeros(0, np.int64), np.zeros(0, np.int64))


def joined(parts: Sequence[Pairs]) -> Pairs:
    """Gives several sets of pairs as one, in the order of their rows."""
    ours = np.concatenate([NO_PAIRS.ours, *(part.ours for part in parts)])
    theirs = np.concatenate([NO_PAIRS.theirs, *(part.theirs for part in parts)])
    return Pairs(ours, theirs).only(theirs.argsort(kind="stable"))


def other_rows(table: Table, rows: Ints) -> Ints:
    """Gives the numbers of a table's rows, without these."""
    return np.delete(np.arange(len(table)), rows)


def best_within(
    offered: Array,
    lowest: Array,
    highest: Array,
    merits: Callable[[Pairs], Sequence[Array]],
    is_possible: Callable[[Pairs], Bools] | None = None,
) -> Pairs:
    """Pairs each of their rows with the best of ours whose `offered` value lies from its `lowest` to its `highest`.

    The highest of the `merits` wins, and later merits break ties. A row with no possible candidate stays unpaired.
    """
    chosen = []
    for pairs in _candidates(offered, lowest, highest):
        if is_possible:
            pairs = pairs.only(is_possible(pairs))
        rivals = Groups(pairs.theirs)
        if not rivals.all_alone:
            pairs = pairs.only(rivals.best(*merits(pairs)))
        chosen.append(pairs)
    return joined(chosen)


def runs(starts: Ints, sizes: Ints) -> Ints:
    """Gives `size` numbers from each `start` on: starts of 5 and 20 with sizes of 2 and 3 give 5, 6, 20, 21, 22."""
    numbers_before = sizes.cumsum() - sizes
    return np.asarray((starts - numbers_before).repeat(sizes) + np.arange(sizes.sum()))


def _candidates(offered: Array, lowest: Array, highest: Array) -> Iterator[Pairs]:
    """Gives the pairs that lie near enough, a block at a time. All pairs of one of their rows are in one block."""
    order = offered.argsort(kind="stable")
    rising = offered[order]
    starts = rising.searchsorted(lowest)
    stops = rising.searchsorted(highest, "right")
    sizes = np.minimum(stops - starts, MOST_CANDIDATES)

    rows = np.flatnonzero((sizes > 0) & ~np.isnan(lowest))
    if rows.size == 0:
        return
    block_numbers = sizes[rows].cumsum() // _PAIRS_AT_ONCE
    for block in np.split(rows, np.flatnonzero(np.diff(block_numbers)) + 1):
        yield Pairs(order[runs(starts[block], sizes[block])], block.repeat(sizes[block]))
