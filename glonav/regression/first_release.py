"""Golden files of the first release. One step takes out what it could not know, so that the rest compares as usual.

A key that a golden file lacks is never compared, so a later key needs only the `added` of its row in the schema.
"""

from functools import partial

import numpy as np

from glonav.records.codes import OriginCode
from glonav.records.keys import Key
from glonav.records.kinds import CLOCK, EPHEMERIS, RecordKind, record_kind
from glonav.records.objects import column_of
from glonav.records.table import Table, Tables
from glonav.records.words import FLAGS, SINCE_GLONASS_M
from glonav.regression.golden import NOT_GIVEN
from glonav.regression.pairing import one_to_one
from glonav.regression.reference_kind import IDENTITY
from glonav.regression.scope import Scope
from glonav.regression.words import exactly
from glonav.types import Bools, Ints

# The first release left these null in a record from strings. Later ones take them from the rest of the log.
_FILLED_IN_LATER = ("channel", "c_n")
# What a receiver's own record changes in one that the first release took from RTCM or strings alone.
_BOOKKEEPING = ("copies", "frame_time", "t_k", "p3")


def migrate(found: Tables, golden: Tables, scope: Scope) -> tuple[Tables, Tables]:
    """Gives the input and the golden file as they can be compared. A later release's file leaves both as they are.

    The input loses the records that the first release could not have had, and in the golden file the keys that it
    could not know become `NOT_GIVEN`.
    """
    old_rows = [_is_old(table) for table in golden.values() if table]
    if not any(rows.any() for rows in old_rows):
        return found, golden
    is_wholly_old = all(rows.all() for rows in old_rows)
    has_strings = any((table["origin"] == OriginCode.STRINGS).any() for table in found.values())

    new_found = Tables(found)
    new_golden = Tables(golden)
    for kind in scope.kinds:
        ours = found[kind]
        theirs = golden[kind]
        our_rows, their_rows = one_to_one(ours, theirs, partial(_differing, scope))
        if len(their_rows):
            new_golden[kind] = _without_the_unknowable(ours.view(our_rows), theirs, their_rows)
        if is_wholly_old:
            stays = ~_read_only_since(ours, has_strings)
            stays[our_rows] = True
            new_found[kind] = ours.view(stays)
    return new_found, new_golden


def came_later(kind: RecordKind, key: Key) -> bool:
    """Whether a key is one that the first release did not write."""
    is_a_flag_of_another_kind = key.name in FLAGS and kind is not EPHEMERIS
    return key.added > 0 or key.name in ("origin", "confirmed_by") or is_a_flag_of_another_kind


def _is_old(golden: Table) -> Bools:
    """Tells which rows are from the first release. It wrote no `origin`."""
    return np.asarray((golden["origin"] == OriginCode.UNKNOWN) | (golden["origin"] == NOT_GIVEN))


def _read_only_since(ours: Table, has_strings: bool) -> Bools:
    """Tells which of our records the first release would not have given.

    It had no clock records, did not read a receiver's own, and read RTCM only from a log without strings.
    """
    if ours.kind is CLOCK:
        return np.ones(len(ours), np.bool_)
    is_new: Bools = ours["origin"] == OriginCode.RECEIVER
    if has_strings:
        is_new |= ours["origin"] == OriginCode.RTCM
    return is_new


def _differing(scope: Scope, ours: Table, theirs: Table) -> dict[str, Bools]:
    """Tells which words of paired rows differ after the migration. That chooses among rivals of one epoch."""
    return exactly(scope, ours, _without_the_unknowable(ours, theirs, np.arange(len(theirs))))


def _without_the_unknowable(ours: Table, golden: Table, rows: Ints) -> Table:
    """Gives `golden` with `NOT_GIVEN` for what could not be known of its `rows`, which are paired with `ours`."""
    migrated = golden.having()
    theirs = golden.view(rows)
    is_old = _is_old(theirs)
    for word, key in record_kind(ours).flat_keys.items():
        (column,) = key.columns
        if column.name in IDENTITY or column.dtype is object:  # every release knew these
            continue
        is_unknowable = is_old & _could_not_know(word, ours, theirs)
        if is_unknowable.any():
            cells = golden[column.name].copy()
            cells[rows[is_unknowable]] = NOT_GIVEN
            migrated[column.name] = cells
    return migrated


def _could_not_know(word: str, ours: Table, theirs: Table) -> Bools:
    """Tells for paired rows where the first release could not have had our value of a word."""
    is_from_receiver: Bools = ours["origin"] == OriginCode.RECEIVER
    if word in _BOOKKEEPING:
        return is_from_receiver

    was_null = np.isnan(column_of(theirs, word))
    unknowable: Bools = was_null & is_from_receiver
    if word in _FILLED_IN_LATER:
        unknowable |= was_null & (ours["origin"] == OriginCode.STRINGS)

    # It gave zero for a word that a first-generation satellite does not send, and the accuracy of that zero.
    sent_word = "f_t" if word == "accuracy" else word
    if sent_word in SINCE_GLONASS_M:
        unknowable |= np.isnan(column_of(ours, word)) & (theirs[sent_word] == 0)
    return unknowable
