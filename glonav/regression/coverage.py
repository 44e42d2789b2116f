"""The records that only one side holds."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from glonav.records.codes import MessageCode
from glonav.records.groups import NO_ROW, Groups, match
from glonav.records.kinds import RecordKind, record_kind
from glonav.records.table import Table, Tables, values_in
from glonav.regression.comparison import Findings
from glonav.regression.differences import Change
from glonav.regression.reach import is_loosely_dated
from glonav.regression.reference_kind import identity_of
from glonav.regression.rows import one_sided
from glonav.regression.search import Pairs
from glonav.regression.summary import counted
from glonav.types import Bools


class Counts(NamedTuple):
    """How many distinct records both sides hold, and how many only one does."""

    compared: int
    only_ours: int
    only_theirs: int


@dataclass(frozen=True)
class Paired:
    """The two sides' records of one kind, and which of them go together."""

    ours: Table
    theirs: Table
    pairs: Pairs

    @cached_property
    def counts(self) -> Counts:
        """How many records there are. Those of one satellite, message and epoch count as one."""
        our_paired, their_paired = self.pairs.views(self.ours, self.theirs)
        compared = len(_distinct(our_paired))
        only_theirs = len(_distinct(self.theirs)) - len(_distinct(their_paired))
        return Counts(compared, len(_distinct(self.ours)) - compared, only_theirs)


def account_for_the_rest(ours: Tables, theirs: Tables, paired: dict[RecordKind, Paired], findings: Findings) -> None:
    """Adds the unpaired records to the findings. The reference owes none of a kind or message that it never gives."""
    never_given = []
    for kind in findings.scope.kinds:
        our_rest = ours[kind]
        their_rest = theirs[kind]
        for other_kind, records in paired.items():
            # A clock may have found its partner in an ephemeris, and the other way round.
            if other_kind is kind or (other_kind.has_clock and kind.has_clock):
                our_paired, their_paired = records.pairs.views(records.ours, records.theirs)
                our_rest = _without(our_rest, our_paired)
                their_rest = _without(their_rest, their_paired)

        is_given = np.isin(our_rest["message"], _messages_of(theirs[kind]))
        never_given += _names(our_rest.view(~is_given), is_whole_kind=not theirs[kind])
        is_owed = is_given & ~our_rest["suspect"].astype(np.bool_)
        # A header, or a column beside the ephemerides, need not give every satellite's copy of the system's words.
        if not is_loosely_dated(theirs[kind]).all():
            _leave_out(our_rest.view(is_owed), "extra", "the reference lacks", findings)
        _leave_out(their_rest.view(_says_something(their_rest)), "missing", "the input lacks", findings)
    if never_given:
        findings.notes.append(f"not compared, since only the input holds them: {', '.join(never_given)} records")


def _messages_of(records: Table) -> list[int]:
    messages = values_in(records["message"])
    if MessageCode.LXOC in messages:
        messages += [MessageCode.L1OC, MessageCode.L3OC]
    return messages


def _names(records: Table, is_whole_kind: bool) -> list[str]:
    """Names some records for a note: "almanac", or "L3OC almanac" if the reference has others of that kind."""
    if records and is_whole_kind:
        return [records.kind.name]
    return [f"{MessageCode(message).text} {records.kind}" for message in values_in(records["message"])]


def _says_something(records: Table) -> Bools:
    """Tells which records are not just the blank tau_c, or the like, in a row that is about something else."""
    kind = record_kind(records)
    if not kind.of_system:
        return np.ones(len(records), np.bool_)
    return np.asarray(~np.isnan(records.stack(kind.words)).all(axis=0) | ~is_loosely_dated(records))


def _leave_out(records: Table, change: Change, why: str, findings: Findings) -> None:
    records = _distinct(records)
    if records:
        what = counted(len(records), f"{records.kind} record")
        findings.leave_out(f"{what} that {why}", one_sided(records, change, findings.against))


def _distinct(records: Table) -> Table:
    return records.view(np.sort(Groups(*identity_of(records)).firsts))


def _without(records: Table, others: Table) -> Table:
    return records.view(match(identity_of(records), identity_of(others)) == NO_ROW)
