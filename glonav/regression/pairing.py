"""Which row of one side is the same record as a row of the other."""

import numpy as np

from glonav.records.codes import MessageCode, OriginCode
from glonav.records.groups import NO_ROW, Groups, match, slot_and_epoch
from glonav.records.kinds import record_kind
from glonav.records.names import LAST_SLOT, NO_SLOT
from glonav.records.table import Table
from glonav.records.words import in_lsb
from glonav.regression.reach import Reach
from glonav.regression.reference_kind import identity_of
from glonav.regression.search import MOST_CANDIDATES, Pairs, best_within, joined, runs
from glonav.regression.words import Differing, difference_counts
from glonav.types import Array, Bools, Floats, Ints

# Rivals of one epoch are tried against each other in batches of this many, so that the work stays linear.
_RIVALS_AT_ONCE = 16
# The sources that cannot mark a record as suspect, and so pass each one off as right.
_WITHOUT_VERDICTS = (OriginCode.RINEX, OriginCode.RTCM, OriginCode.RECEIVER)


def one_to_one(ours: Table, theirs: Table, differing: Differing) -> Pairs:
    """Pairs records of one satellite, message and epoch, each at most once. Among rivals, the most alike go first."""
    pairs = _of_one_batch(_batch_keys(ours), _batch_keys(theirs))
    is_contested = _is_repeated(pairs.ours) | _is_repeated(pairs.theirs)
    contested = pairs.only(is_contested)
    counts = difference_counts(differing, ours, theirs, contested)
    return joined([pairs.only(~is_contested), _first_come(contested.only(counts.argsort(kind="stable")))])


def closest(ours: Table, theirs: Table, reach: Reach, differing: Differing) -> Pairs:
    """Pairs each of theirs with the one of ours that could be the same record, and differs least."""
    are_all_named = NO_SLOT not in ours["slot"] and NO_SLOT not in theirs["slot"]
    our_spares = is_spare(ours)
    their_spares = is_spare(theirs)
    # The search gives up on a crowd, so the records that count come first in it.
    order = our_spares.argsort(kind="stable")

    def in_our_order(pairs: Pairs) -> Pairs:
        return Pairs(order[pairs.ours], pairs.theirs)

    def is_possible(pairs: Pairs) -> Bools:
        return _could_be_one(ours, theirs, in_our_order(pairs), our_spares, their_spares)

    def merits(pairs: Pairs) -> list[Array]:
        pairs = in_our_order(pairs)
        apart = np.abs(ours["epoch"][pairs.ours] - theirs["epoch"][pairs.theirs])
        return [-difference_counts(differing, ours, theirs, pairs), -apart]

    offered = _search_offsets(ours, are_all_named) + ours["epoch"]
    offsets = _search_offsets(theirs, are_all_named)
    found = best_within(offered[order], offsets + reach.earliest, offsets + reach.latest, merits, is_possible)
    pairs = in_our_order(found)

    twins = _twins_in_crowds(ours, theirs)
    twins = twins.only(_could_be_one(ours, theirs, twins, our_spares, their_spares))
    return joined([pairs.only(~np.isin(pairs.theirs, twins.theirs)), twins])


def is_spare(records: Table) -> Bools:
    """Tells which records are suspect, and stand beside a trusted one of the same satellite, message and epoch."""
    is_suspect = records["suspect"].astype(np.bool_)
    if not is_suspect.any():
        return is_suspect
    groups = Groups(*identity_of(records))
    are_all_suspect = groups.reduce(np.minimum, is_suspect)
    return np.asarray(is_suspect & ~are_all_suspect[groups.of_row])


def _could_be_one(ours: Table, theirs: Table, pairs: Pairs, our_spares: Bools, their_spares: Bools) -> Bools:
    one, other = pairs.views(ours, theirs)
    is_unnamed = (one["slot"] == NO_SLOT) | (other["slot"] == NO_SLOT)
    is_one_satellite = is_unnamed | (one["slot"] == other["slot"])
    # The search keeps FDMA apart, so LXOC meets only the two messages that it stands for.
    is_lxoc = (one["message"] == MessageCode.LXOC) | (other["message"] == MessageCode.LXOC)
    is_one_message = is_lxoc | (one["message"] == other["message"])

    # A wrong record of ours excuses their copy of it, but not a decoder that made it from the strings and kept it.
    is_kept_by_a_decoder = (one["origin"] == OriginCode.STRINGS) & np.isin(other["origin"], _WITHOUT_VERDICTS)
    may_be_a_copy = their_spares[pairs.theirs] & ~is_kept_by_a_decoder
    return np.asarray(is_one_satellite & is_one_message & (may_be_a_copy | ~our_spares[pairs.ours]))


def _search_offsets(records: Table, by_satellite: bool) -> Floats:
    """Gives what to add to each epoch, so that FDMA and CDMA, and perhaps the satellites, lie far apart on one axis."""
    lanes = np.where(records["message"] == MessageCode.FDMA, 0, LAST_SLOT + 1)
    if by_satellite:
        lanes = lanes + records["slot"]
    return slot_and_epoch(records.having(slot=lanes, epoch=0.0))


def _twins_in_crowds(ours: Table, theirs: Table) -> Pairs:
    """Pairs records with the same words, where we have more of one epoch than the search would try."""
    occasions = Groups(*identity_of(ours))
    crowded = np.flatnonzero(occasions.sizes[occasions.of_row] > MOST_CANDIDATES)
    if crowded.size == 0:
        return Pairs(crowded, crowded)
    twins = match(_identity_and_words(theirs), _identity_and_words(ours.view(crowded)))
    their_rows = np.flatnonzero(twins != NO_ROW)
    return Pairs(crowded[twins[their_rows]], their_rows)


def _identity_and_words(records: Table) -> list[Array]:
    return identity_of(records) + _words_in_lsb(records)


def _words_in_lsb(records: Table) -> list[Array]:
    """Gives the words by which two records of one epoch are told apart, in whole LSB."""
    kind = record_kind(records)
    return [in_lsb(records, word) for word in kind.main_words or kind.words]


def _batch_keys(records: Table) -> list[Array]:
    """Gives the columns that a record shares with the rivals of its batch. A crowd is cut up in order of its words."""
    keys = [records["slot"], records["message"], np.rint(records["epoch"])]
    occasions = Groups(*keys)
    batches = np.zeros(len(records), np.int64)
    for rows in occasions.rows_of(occasions.sizes > _RIVALS_AT_ONCE):
        words = _words_in_lsb(records.view(rows))
        batches[rows[np.lexsort(words[::-1])]] = np.arange(len(rows)) // _RIVALS_AT_ONCE
    return [*keys, batches]


def _of_one_batch(our_keys: list[Array], their_keys: list[Array]) -> Pairs:
    """Gives every pair of rows whose keys are equal. A batch is named by the first of our rows in it."""
    our_batches = match(our_keys, our_keys)
    their_batches = match(their_keys, our_keys)
    order = our_batches.argsort(kind="stable")
    starts = our_batches[order].searchsorted(their_batches)
    sizes = our_batches[order].searchsorted(their_batches, "right") - starts
    return Pairs(order[runs(starts, sizes)], np.arange(len(sizes)).repeat(sizes))


def _is_repeated(rows: Ints) -> Bools:
    return np.asarray(np.bincount(rows)[rows] > 1)


def _first_come(pairs: Pairs) -> Pairs:
    """Keeps each pair unless an earlier one has taken either of its rows."""
    our_taken: set[int] = set()
    their_taken: set[int] = set()
    kept = []
    for index, (our_row, their_row) in enumerate(zip(pairs.ours.tolist(), pairs.theirs.tolist(), strict=True)):
        if our_row not in our_taken and their_row not in their_taken:
            our_taken.add(our_row)
            their_taken.add(their_row)
            kept.append(index)
    return pairs.only(np.array(kept, np.int64))
