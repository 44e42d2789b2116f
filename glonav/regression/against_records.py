"""The input against another decoder's records: those that both hold, on the words that both carry."""

from functools import partial

import numpy as np

from glonav.errors import GlonavError
from glonav.records.groups import NO_ROW, match
from glonav.records.kinds import ALMANAC, CLOCK, EPHEMERIS, YAW_TURN, RecordKind, record_kind
from glonav.records.objects import column_of
from glonav.records.table import Table, Tables, concatenate
from glonav.records.words import CLOCK_AND_ORBIT
from glonav.regression.comparison import Comparison, Findings
from glonav.regression.coverage import Paired, account_for_the_rest
from glonav.regression.explaining import changed_words
from glonav.regression.moved import moved_records, moves, wrong_starts
from glonav.regression.pairing import closest
from glonav.regression.printed import Printed, judge_digits
from glonav.regression.reach import reach_of
from glonav.regression.reference_kind import ReferenceKind, last_digits, reference_kind
from glonav.regression.scope import Scope
from glonav.regression.search import NO_PAIRS, Pairs, joined, other_rows
from glonav.regression.words import beyond_rounding, gaps_of, lsbs_of, stated_words
from glonav.time.calendar import label_text
from glonav.types import Floats


def against_records(found: Tables, reference: Tables, findings: Findings) -> Comparison:
    """Compares two sets of records. Raises `GlonavError` if they have no record, or no word, in common."""
    scope = findings.scope
    our_t_b = np.concatenate([found[EPHEMERIS]["epoch"], found[CLOCK]["epoch"]])
    ours = _in_scope(found, scope)
    theirs = _in_scope(reference, scope)
    theirs[EPHEMERIS] = _without_our_markers(theirs[EPHEMERIS], ours)

    paired: dict[RecordKind, Paired] = {}
    for kind in scope.kinds:
        our_records = ours[kind]
        their_records = theirs[kind]
        if kind is CLOCK:
            our_records, their_records = _clocks(ours, theirs, paired.get(EPHEMERIS))
        if our_records and their_records:
            paired[kind] = _compare_kind(our_records, their_records, our_t_b, findings)

    leading = _leading_kind(paired, scope)
    if leading not in paired or not paired[leading].counts.compared:
        spans = f"the input has {_span(ours[leading])}, and the reference has {_span(theirs[leading])}"
        raise GlonavError(f"no {leading} in common: {spans}")
    _note_other_kinds(paired, leading, findings)
    compared_words = []
    for records in paired.values():
        compared_words += _account_for_the_words(records, findings)
    if not set(compared_words) - {"t_b"}:  # the records were paired by that
        raise GlonavError("nothing was compared: the reference gives no word of the input's, under glonav's names")
    account_for_the_rest(ours, theirs, paired, findings)
    return findings.comparison(*paired[leading].counts)


def _in_scope(tables: Tables, scope: Scope) -> Tables:
    return Tables({kind: scope.rows(table) for kind, table in tables.items()})


def _without_our_markers(ephemerides: Table, ours: Tables) -> Table:
    """Drops the unhealthy ephemerides of zeros that `convert` writes for the flag of a record that it leaves out."""
    is_marker = ephemerides["healthy"] == 0
    if not is_marker.any():
        return ephemerides
    is_marker &= (ephemerides.stack(CLOCK_AND_ORBIT) == 0).all(axis=0)
    is_explained = np.zeros(len(ephemerides), np.bool_)
    for records in ours[EPHEMERIS], ours[CLOCK]:
        flags = records.view(records["suspect"].astype(np.bool_) & (records["healthy"] == 0))
        twins = match([ephemerides["slot"], ephemerides["epoch"]], [flags["slot"], flags["epoch"]])
        is_explained |= twins != NO_ROW
    return ephemerides.view(~(is_marker & is_explained))


def _clocks(ours: Tables, theirs: Tables, ephemerides: Paired | None) -> tuple[Table, Table]:
    """Gives the two sides' clocks. One that came alone may be held against the clock in the other's ephemeris."""
    our_clocks = ours[CLOCK]
    their_clocks = theirs[CLOCK]
    if theirs[CLOCK]:
        our_clocks = _with_clocks_in(ours[EPHEMERIS], our_clocks)
    if ours[CLOCK]:
        unpaired = theirs[EPHEMERIS]
        if ephemerides:
            unpaired = unpaired.view(other_rows(unpaired, ephemerides.pairs.theirs))
        their_clocks = _with_clocks_in(unpaired, their_clocks)
    return our_clocks, their_clocks


def _with_clocks_in(ephemerides: Table, clocks: Table) -> Table:
    if not ephemerides:
        return clocks
    kind = reference_kind(CLOCK) if isinstance(ephemerides.kind, ReferenceKind) else CLOCK
    return concatenate([clocks.converted(kind), ephemerides.converted(kind)])


def _compare_kind(ours: Table, theirs: Table, our_t_b: Floats, findings: Findings) -> Paired:
    """Pairs the records of one kind, and adds their differences to the findings."""
    differing = partial(beyond_rounding, findings.scope)
    if findings.against == "strings":  # here the input is the decoder, and each of its records needs a partner
        swapped = closest(theirs, ours, reach_of(theirs, ours, our_t_b), lambda one, other: differing(other, one))
        pairs = Pairs(swapped.theirs, swapped.ours)
    else:
        pairs = closest(ours, theirs, reach_of(ours, theirs, our_t_b), differing)

    moved = NO_PAIRS
    if ours.kind is EPHEMERIS:
        moved = moved_records(ours, theirs, pairs, findings.scope)
    pairs = joined([pairs.only(~np.isin(pairs.theirs, moved.theirs)), moved])
    if record_kind(ours).has_clock:
        findings.differences += moves(*pairs.views(ours, theirs), findings)
    if ours.kind in (ALMANAC, YAW_TURN):
        findings.differences += wrong_starts(*pairs.views(ours, theirs), findings)
    findings.differences += changed_words(ours, theirs, pairs, differing, findings.against)
    return Paired(ours, theirs, pairs)


def _leading_kind(paired: dict[RecordKind, Paired], scope: Scope) -> RecordKind:
    """Gives the kind that is counted. A tau_c that agrees must not pass a reference of other hours or satellites."""
    if EPHEMERIS in paired:
        return EPHEMERIS
    return max(paired, key=lambda kind: paired[kind].counts, default=scope.kinds[0])


def _note_other_kinds(paired: dict[RecordKind, Paired], leading: RecordKind, findings: Findings) -> None:
    others = []
    for kind, records in paired.items():
        count = records.counts.compared
        if count and kind is not leading:
            others.append(f"{count:,} {kind}")
    if others:
        findings.notes.append(f"also compared: {', '.join(others)}")


def _account_for_the_words(records: Paired, findings: Findings) -> list[str]:
    """Notes the words that one side has and that were not compared, and names those that were."""
    ours, theirs = records.pairs.views(records.ours, records.theirs)
    gaps = gaps_of(findings.scope, ours, theirs)
    compared = []
    never = []
    not_always = []
    for word in stated_words(theirs):
        is_known = ~np.isnan(column_of(ours, word)) | ~np.isnan(theirs[word])
        is_compared = ~np.isnan(gaps.get(word, np.nan))
        if is_compared.any():
            compared.append(word)
            printed = Printed(theirs[word], last_digits(theirs, word))
            judge_digits(findings, word, column_of(ours, word), printed, lsbs_of(theirs, word))
            if (is_known & ~is_compared).any():
                not_always.append(word)
        elif is_known.any():
            never.append(word)
    if never:
        findings.notes.append(f"not compared in {ours.kind} records: {', '.join(never)}")
    if not_always:
        findings.notes.append(f"not compared in some {ours.kind} records: {', '.join(not_always)}")
    return compared


def _span(records: Table) -> str:
    if not records:
        return "none"
    epochs = records["epoch"]
    return f"{len(records)} from {label_text(float(epochs.min()))} to {label_text(float(epochs.max()))}"
