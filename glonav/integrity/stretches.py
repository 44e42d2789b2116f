"""A stretch is records of one series that follow each other within an hour, and of which each agrees with the next."""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from glonav.integrity.agreement import REACH, clock_gaps_between, gaps_between, leads_there
from glonav.integrity.series import Series, of_row_before
from glonav.records.kinds import EPHEMERIS
from glonav.records.selection import clean_copies
from glonav.records.table import Table
from glonav.time.calendar import HOUR
from glonav.types import Array, Ints

# Across a longer gap the limits are too wide to make one stretch of two.
_LONGEST_GAP = HOUR
# Each stretch is compared with so many before it. That bounds the work where nearly every record is wrong.
_STRETCHES_COMPARED = 64


class Stretch(NamedTuple):
    """`first` and `last` are its rows in the `Series`, and `start` and `end` their epochs. `copies` are clean ones."""

    first: int
    last: int
    start: float
    end: float
    copies: int

    @property
    def size(self) -> int:
        """The number of its records."""
        return self.last - self.first + 1


class Relation(IntEnum):
    """How the last record of one stretch lies to the first of a later one."""

    UNKNOWN = 0
    AGREE = 1
    DISAGREE = 2
    ANOTHER_SATELLITE = 3


class Stretches:
    """The stretches of one series, known by their numbers in order of time, and how they lie to each other.

    `relations[later, back]` is the `Relation` of a stretch to the one that lies `back` + 1 before it.
    `leads[later]` lists the stretches that end before that one starts and agree with it, the nearest first.
    """

    def __init__(self, stretches: list[Stretch], relations: Array) -> None:
        self._stretches = stretches
        self._relations = relations
        self.leads: list[list[int]] = [[] for _ in stretches]
        laters, backs = np.nonzero(relations == Relation.AGREE)
        for later, earlier in zip(laters.tolist(), (laters - backs - 1).tolist(), strict=True):
            if stretches[earlier].end < stretches[later].start:
                self.leads[later].append(earlier)

    def __len__(self) -> int:
        return len(self._stretches)

    def __getitem__(self, number: int) -> Stretch:
        return self._stretches[number]

    def relation(self, earlier: int | None, later: int | None) -> Relation:
        """Return how two stretches lie to each other. None stands for a stretch that is not there."""
        if earlier is None or later is None:
            return Relation.UNKNOWN
        back = later - earlier - 1
        if back >= self._relations.shape[1]:
            return Relation.UNKNOWN
        return Relation(self._relations.item(later, back))

    def disagree(self, earlier: int | None, later: int | None) -> bool:
        """Tell whether two stretches are known to disagree."""
        return self.relation(earlier, later) in (Relation.DISAGREE, Relation.ANOTHER_SATELLITE)


def troubled_stretches(series: Series) -> Iterator[Stretches]:
    """Give the stretches of each series in which some record disagrees with the next."""
    if not series.disagrees_with_next.any():
        return
    lasts = _last_rows(series)
    firsts = np.append(0, lasts[:-1] + 1)
    copies = np.add.reduceat(clean_copies(series.records), firsts)
    is_troubled = np.isin(series.number[firsts], series.number[series.disagrees_with_next])
    firsts, lasts, copies = firsts[is_troubled], lasts[is_troubled], copies[is_troubled]

    epochs = series.records["epoch"]
    columns = firsts, lasts, epochs[firsts], epochs[lasts], copies
    stretches = [Stretch(*cells) for cells in zip(*(column.tolist() for column in columns), strict=True)]
    relations = _relations(series, firsts, lasts)
    starts = np.flatnonzero(np.diff(series.number[firsts], prepend=-1))
    stops = np.append(starts[1:], len(stretches))
    for start, stop in zip(starts.tolist(), stops.tolist(), strict=True):
        yield Stretches(stretches[start:stop], relations[start:stop])


def _last_rows(series: Series) -> Ints:
    """Return the last row of each stretch. A record with a rival for its t_b is a stretch by itself."""
    next_is_a_rival = series.to_next.time == 0
    has_a_rival = next_is_a_rival | of_row_before(next_is_a_rival)
    goes_on = series.agrees_with_next & (series.to_next.time <= _LONGEST_GAP)
    next_has_a_rival = np.append(has_a_rival[1:], False)
    goes_on &= ~has_a_rival & ~next_has_a_rival
    return np.flatnonzero(~goes_on)


def _relations(series: Series, firsts: Ints, lasts: Ints) -> Array:
    """Return `Stretches.relations` for the stretches of all series, which have these first and last rows."""
    epochs = series.records["epoch"]
    is_compared = np.zeros((len(firsts), _STRETCHES_COMPARED), np.bool_)
    for back in range(min(_STRETCHES_COMPARED, len(firsts) - 1)):
        later_rows = firsts[back + 1 :]
        earlier_rows = lasts[: -back - 1]
        is_one_series = series.number[later_rows] == series.number[earlier_rows]
        is_compared[back + 1 :, back] = is_one_series & (epochs[later_rows] - epochs[earlier_rows] < REACH)

    laters, backs = np.nonzero(is_compared)
    relations = np.full(is_compared.shape, Relation.UNKNOWN, np.int8)
    earlier = series.records.view(lasts[laters - backs - 1])
    later = series.records.view(firsts[laters])
    relations[laters, backs] = _relations_of_pairs(earlier, later)
    return relations


def _relations_of_pairs(earlier: Table, later: Table) -> Array:
    """Return the `Relation` of each pair of records. Orbits are costly, so they are compared last."""
    relations = np.full(len(earlier), Relation.DISAGREE)
    may_agree = clock_gaps_between(earlier, later).agree
    if earlier.kind is EPHEMERIS:
        is_one_satellite = leads_there(earlier, later)
        relations[~is_one_satellite] = Relation.ANOTHER_SATELLITE
        may_agree &= is_one_satellite
    pairs = np.flatnonzero(may_agree)
    gaps = gaps_between(earlier.view(pairs), later.view(pairs))
    relations[pairs[gaps.agree]] = Relation.AGREE
    return relations
