"""What may count against a satellite: which of its records, and when the others can serve as its reference."""

from dataclasses import replace

import numpy as np

from glonav.framing.summary import Summary
from glonav.records.codes import OriginCode
from glonav.records.groups import NO_ROW, match
from glonav.records.names import slot_of
from glonav.records.selection import clean_copies, is_suspect, trusted
from glonav.records.table import Table
from glonav.reporting.promises.terms import Promise
from glonav.time.calendar import to_label
from glonav.types import Bools

# A copy from one of these has passed check bits of its own, so two equal ones are no accident.
_CHECKED_ORIGINS = (OriginCode.STRINGS, OriginCode.RTCM)
# The median of fewer satellites may well be a faulty one, which would then seem to have no error.
ENOUGH_FOR_A_MEDIAN = 12


def was_broadcast(records: Table) -> Bools:
    """Tell which records their satellite is taken to have sent. The others may be faults of reception or decoding.

    A trusted record was sent. So was a suspect one that passed its check twice. So was one that no trusted copy
    contradicts, unless it rests only on repaired strings or on a receiver's own decoding.
    """
    is_repeated = (clean_copies(records) > 1) & np.isin(records["origin"], _CHECKED_ORIGINS)
    is_first_hand = (clean_copies(records) > 0) & (records["origin"] != OriginCode.RECEIVER)
    is_unopposed = is_first_hand & ~has_a_trusted_copy(records)
    return np.asarray(~is_suspect(records) | is_repeated | is_unopposed)


def has_a_trusted_copy(records: Table, *same_words: str) -> Bools:
    """Tell which records share their satellite, message and epoch, and any words named, with a trusted one."""
    names = ("slot", "message", "epoch", *same_words)
    copies = trusted(records)
    rows = match([records[name] for name in names], [copies[name] for name in names])
    return np.asarray(rows != NO_ROW)


def takeovers(summary: Summary) -> list[tuple[int, int]]:
    """Give the slot and the UTC label of each event in which another satellite takes a slot."""
    events = [event for event in summary.events if event.kind == "new satellite"]
    return [(slot_of(event.sat), to_label(event.epoch)) for event in events if event.sat]


def unless_most_are_broken(rows: list[Promise]) -> list[Promise]:
    """Withdraw the verdicts on a few satellites if most are broken. Their median is then no reference."""
    broken_count = sum(row.verdict == "broken" for row in rows)
    if len(rows) >= ENOUGH_FOR_A_MEDIAN or 2 * broken_count <= len(rows):
        return rows
    doubt = f"most of these {len(rows)} clocks disagree, and nothing tells which are right"
    return [replace(row, verdict="unknown", basis=f"{row.basis}; {doubt}") for row in rows]
