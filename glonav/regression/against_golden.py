"""The input against a golden file. Every record must be on both sides, with every key the same."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from glonav.errors import GlonavError
from glonav.records.kinds import EPHEMERIS, RecordKind
from glonav.records.names import opposite, sat_name
from glonav.records.table import Table, Tables
from glonav.regression.comparison import Comparison, Findings
from glonav.regression.differences import Difference
from glonav.regression.explaining import changed_words
from glonav.regression.first_release import came_later, migrate
from glonav.regression.golden import NOT_GIVEN
from glonav.regression.moved import moves, same_words, satellite_bug
from glonav.regression.pairing import one_to_one
from glonav.regression.rows import difference_in, one_sided, rows_of, without_gaps
from glonav.regression.search import NO_PAIRS, Pairs, other_rows
from glonav.regression.second_release import without_unknown_frame_times
from glonav.regression.words import exactly


def against_golden(found: Tables, golden: Tables, findings: Findings) -> Comparison:
    """Compares our records with those of a golden file, as far as the release that wrote it could know them."""
    scope = findings.scope
    for kind in scope.kinds:
        _leave_out_absent_keys(kind, scope.rows(golden[kind]), findings)
    found, golden = migrate(found, without_unknown_frame_times(golden), scope)
    counts = np.zeros(3, np.int64)
    for kind in scope.kinds:
        counts += _compare_kind(scope.rows(found[kind]), scope.rows(golden[kind]), findings)
    if scope.is_narrowed and not counts.any():
        raise GlonavError("nothing was compared: neither side has a record of these kinds and satellites")
    compared, only_ours, only_theirs = counts.tolist()
    return findings.comparison(compared, only_ours, only_theirs)


def _leave_out_absent_keys(kind: RecordKind, golden: Table, findings: Findings) -> None:
    """Adds to the findings each key that every release writes, and that some record of a golden file lacks."""
    for key in kind.stored_keys:
        column = key.columns[0].name
        if came_later(kind, key) or column in findings.scope.ignored or key.name in findings.scope.ignored:
            continue
        if np.any(golden[column] == NOT_GIVEN):
            hint = f"the golden file lacks this key in some {kind} records"
            what = f"{key.name}, which some {kind} records of the golden file lack"
            findings.leave_out(what, [findings.uncomparable("column", hint, key.name)])


def _compare_kind(ours: Table, theirs: Table, findings: Findings) -> tuple[int, int, int]:
    """Adds the differences of one kind. Counts the records that both hold, that only we do, and that only they do."""
    differing = partial(exactly, findings.scope)
    pairs = one_to_one(ours, theirs, differing)
    findings.differences += changed_words(ours, theirs, pairs, differing, findings.against)

    extra = ours.view(other_rows(ours, pairs.ours))
    missing = without_gaps(theirs.view(other_rows(theirs, pairs.theirs)))
    alike = NO_PAIRS
    if ours.kind is EPHEMERIS:
        alike = same_words(extra, missing, findings.scope)
    is_redated = extra["slot"][alike.ours] == missing["slot"][alike.theirs]
    redated = alike.only(is_redated)
    findings.differences += moves(*redated.views(extra, missing), findings)
    findings.differences += _missing(extra, missing, redated, alike.only(~is_redated))
    still_extra = extra.view(other_rows(extra, redated.ours))
    findings.differences += one_sided(still_extra, "extra", findings.against)

    redated_count = len(redated.theirs)
    return len(pairs.ours) + redated_count, len(still_extra), len(missing) - redated_count


def _missing(extra: Table, missing: Table, redated: Pairs, renamed: Pairs) -> Iterator[Difference]:
    """Gives a difference for each `missing` record that is not redated. A renamed one gets a hint."""
    hints = {}
    for our_row, their_row in zip(renamed.ours.tolist(), renamed.theirs.tolist(), strict=True):
        slot = int(extra["slot"][our_row])
        bug = satellite_bug(missing["slot"][their_row] == opposite(slot))
        hints[their_row] = f"{bug}: the input has it under {sat_name(slot)}"
    rows = other_rows(missing, redated.theirs)
    for number, row in zip(rows.tolist(), rows_of(missing.view(rows)), strict=True):
        yield difference_in(row, "missing", "golden file", hint=hints.get(number))
