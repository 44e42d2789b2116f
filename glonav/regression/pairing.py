"""Which row of one side is the same record as a row of the other."""

import numpy as np

from glonav.records.codes import MessageCode
from glonav.records.columns import Kind
from glonav.records.groups import Groups, slot_and_epoch
from glonav.records.kinds import ALMANAC, IONOSPHERE, YAW_TURN
from glonav.records.table import Table
from glonav.records.words import CLOCK_AND_ORBIT, POSITION
from glonav.regression.reference import IDENTITY
from glonav.regression.scope import Scope
from glonav.regression.words import Differing, allowance, beyond_rounding
from glonav.time.calendar import DAY, HOUR
from glonav.types import Array, Ints

Pairs = tuple[Ints, Ints]
# The epoch of these is a word itself, or the time at which each tool first heard them.
_REACH: dict[Kind, int] = {ALMANAC: HOUR, IONOSPHERE: HOUR, YAW_TURN: 60}
_MOST_CANDIDATES = 1000


def one_to_one(ours: Table, theirs: Table, differing: Differing) -> Pairs:
    """Rows of one satellite, message and epoch. Of several, those that differ least."""
    epochs = np.rint(np.concatenate([ours["epoch"], theirs["epoch"]]))
    groups, size = Groups(*(np.concatenate([ours[key], theirs[key]]) for key in IDENTITY[:2]), epochs), len(ours)
    rows = np.arange(size + len(theirs))
    lasts = groups.reduce(np.maximum, rows)
    shared = (groups.firsts < size) & (lasts >= size)
    simple = shared & (groups.sizes == 2)
    pairs = np.stack([groups.firsts[simple], lasts[simple] - size], axis=1)
    more: list[tuple[int, int]] = []
    for rows in groups.rows_of(shared & ~simple):
        grid = np.meshgrid(rows[rows < size], rows[rows >= size] - size, indexing="ij")
        mine, wanted = (side.ravel() for side in grid)
        taken: list[tuple[int, int]] = []
        for at in _count(differing, ours.view(mine), theirs.view(wanted)).argsort(kind="stable"):
            if not any(wanted[at] == other or mine[at] == one for one, other in taken):
                taken.append((mine[at], wanted[at]))
        more += taken
    pairs = np.concatenate([pairs, np.array(more, np.int64).reshape(-1, 2)])
    mine, wanted = pairs[pairs[:, 1].argsort()].T
    return mine, wanted


def closest(ours: Table, theirs: Table, differing: Differing) -> Pairs:
    """For each of theirs, the one of ours that could be the same record and differs least."""
    reach = np.full(len(theirs), _REACH.get(ours.kind, 0.5))
    if ours["slot"].all() and theirs["slot"].all():
        mine, wanted = _within(slot_and_epoch(ours), slot_and_epoch(theirs), reach)
    else:  # a file's header names no satellite, and its date is only about right
        reach[(theirs["slot"] == 0) | (not ours["slot"].all())] = DAY
        mine, wanted = _within(ours["epoch"], theirs["epoch"], reach)
    one, other = ours.view(mine), theirs.view(wanted)
    fit = (one["slot"] == other["slot"]) | (one["slot"] == 0) | (other["slot"] == 0)
    either_cdma = (np.minimum(one["message"], other["message"]) != MessageCode.FDMA) & (
        np.maximum(one["message"], other["message"]) == MessageCode.LXOC
    )
    fit &= (one["message"] == other["message"]) | either_cdma
    mine, wanted = mine[fit], wanted[fit]
    groups = Groups(wanted)
    if groups.all_alone:
        return mine, wanted
    one, other = ours.view(mine), theirs.view(wanted)
    best = np.sort(groups.best(-_count(differing, one, other), -np.abs(one["epoch"] - other["epoch"])))
    return mine[best], wanted[best]


def same_words(ours: Table, theirs: Table, scope: Scope) -> Pairs:
    """Records whose clock and orbit are the same, whatever their epoch and satellite."""
    key = next((word for word in (*POSITION, "tau") if not np.isnan(theirs[word]).all()), "tau")
    mine, wanted = _within(ours[key], theirs[key], allowance(scope, theirs, key))
    one, other = ours.view(mine), theirs.view(wanted)
    changed = beyond_rounding(scope._replace(ignored=scope.ignored - {key}), one, other)
    fit = ~np.any([changed[word] for word in CLOCK_AND_ORBIT if word in changed], axis=0)
    fit &= (one["message"] == MessageCode.FDMA) == (other["message"] == MessageCode.FDMA)
    one, other = one.view(fit), other.view(fit)
    best = np.sort(Groups(wanted[fit]).best(one["slot"] == other["slot"], -np.abs(one["epoch"] - other["epoch"])))
    return mine[fit][best], wanted[fit][best]


def _within(offered: Array, sought: Array, reach: Array) -> Pairs:
    order = offered.argsort(kind="stable")
    first, last = offered[order].searchsorted(sought - reach), offered[order].searchsorted(sought + reach, "right")
    sizes = np.minimum(last - first, _MOST_CANDIDATES) * ~np.isnan(sought)
    wanted = np.arange(len(sought)).repeat(sizes)
    return order[(first - sizes.cumsum() + sizes)[wanted] + np.arange(len(wanted))], wanted


def _count(differing: Differing, one: Table, other: Table) -> Ints:
    return np.asarray(np.sum([np.zeros(len(one), np.int64), *differing(one, other).values()], axis=0))
