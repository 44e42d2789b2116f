"""`check`: which comparison a reference gets."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from typing import Protocol

from glonav.errors import GlonavError, InputError, warn
from glonav.files.dataset import Dataset
from glonav.files.expanding import Input, expand
from glonav.files.listing import list_strings
from glonav.files.output import refuse_input, write_whole
from glonav.files.seams import FileSequence
from glonav.files.stream import Options
from glonav.formats.jsonl import write_jsonl
from glonav.formats.word_tables import Subject
from glonav.framing.summary import Summary, warn_of
from glonav.navigation import Navigation, dataset_of, read
from glonav.records.kinds import EPHEMERIS
from glonav.records.table import Tables
from glonav.regression.against_golden import against_golden
from glonav.regression.against_records import against_records
from glonav.regression.against_states import against_states
from glonav.regression.against_strings import Heard, against_strings, strings_heard
from glonav.regression.against_times import against_times
from glonav.regression.comparison import Comparison, Findings
from glonav.regression.golden import Golden
from glonav.regression.record_table import read_record_tables
from glonav.regression.reference_file import Reference, is_pipe, open_reference, read_golden_to_replace
from glonav.regression.scope import Scope
from glonav.regression.string_table import Bits
from glonav.regression.text_table import columns_of
from glonav.time.calendar import label_text
from glonav.types import Satellites, When

# The end of the loss of a record, such as one of RINEX with NaN for a word. The name of its file comes before.
_DAMAGED_RECORD = re.compile(r"(line|byte) \d+: damaged record.*")
_COLUMNS_OF_A_TABLE = (
    "if it is a table, it needs the columns `epoch` or `t_b`, and a word; `hex` and a word; `time`, `x`, `y` and `z`; "
    "or `satellite`, and `glonass`, `utc` or `gps`"
)


class DataFrame(Protocol):
    """A table of pandas."""

    def reset_index(self) -> object: ...


AnyReference = Input | Navigation | Iterable[Mapping[str, object]] | DataFrame


def check(
    source: Input | Navigation,
    against: AnyReference,
    *,
    update: bool = False,
    near: When | None = None,
    repair: bool = False,
    t_b: str | None = None,
    kinds: str | Iterable[str] = (),
    sats: Satellites | None = None,
    ignore: str | Iterable[str] = (),
    tolerance: float = 0.0,
    complete: bool = False,
) -> Comparison:
    """Compare an input with a golden file, with another decoder's table, or with anything else that glonav reads.

    A table is CSV, JSON, a list of dicts or a DataFrame. It has records, single strings, states or corrected times.

    Against a golden file every record and word must match. Against the others, what both hold is compared, and the
    result names the rest. With `complete`, a record that only one side has is a difference too, and so is a column
    that is unknown or has too few digits.

    `update` writes the golden file anew, and returns what that changed. `kinds` and `sats` narrow the comparison,
    `ignore` leaves words or columns out, and `tolerance` allows each measured word so many least significant bits.
    `near`, `repair` and `t_b` are those of `read`.
    """
    scope = Scope.parse(kinds, sats, ignore, tolerance, complete)
    reference = Reference() if update else open_reference(against)
    if reference.subject is Subject.STRINGS:
        heard = None if isinstance(source, Navigation) else _hear_strings(source, repair)
        return compare_strings(heard, reference, scope, repair)
    nav = source if isinstance(source, Navigation) else read(source, near=near, repair=repair, t_b=t_b)
    if update:
        return update_golden(dataset_of(nav), against)
    return compare(dataset_of(nav), reference, scope, near)


def compare(dataset: Dataset, reference: Reference, scope: Scope, near: When | None) -> Comparison:
    """Compares an input's records with any reference but a table of single strings."""
    scope.refuse_misspelt_words(columns_of(reference.tables))
    findings = _findings_for(reference, scope)
    if reference.golden:
        return _against_golden_file(dataset, reference.golden, findings)
    if not reference.tables:
        return against_records(dataset.tables, _read_as_input(dataset, reference, findings, near), findings)
    if reference.subject is Subject.RECORDS:
        table = read_record_tables(reference.tables, dataset.tables)
        findings.leave_out_columns(table.unknown)
        return against_records(dataset.tables, table.tables, findings)
    scope.refuse_kinds(reference.subject.value)
    if reference.subject is Subject.STATES:
        return against_states(dataset, reference.tables, findings)
    return against_times(dataset, reference.tables, findings)


def compare_strings(heard: dict[Bits, Heard] | None, reference: Reference, scope: Scope, repair: bool) -> Comparison:
    """Compares the strings of an input with a table of single strings."""
    scope.refuse_kinds(reference.subject.value)
    return against_strings(heard, reference.tables, _findings_for(reference, scope), repair)


def update_golden(dataset: Dataset, path: object) -> Comparison:
    """Writes the golden file anew, and gives how the input differs from the one that was there."""
    if not isinstance(path, str | os.PathLike) or is_pipe(os.fspath(path)):
        raise GlonavError("only a golden file that is given by its name can be updated")
    name = os.fspath(path)
    refuse_input(name, dataset.paths)
    if dataset.summary.failures:
        raise InputError(f"{name} is not updated, because the input is not whole: {dataset.summary.failures[0]}")
    old = read_golden_to_replace(*expand(name)) if os.path.exists(name) else Golden()
    if old is None:
        raise GlonavError(f"{name}: this is not a golden file, so it is not written over")
    write_whole(name, write_jsonl(dataset.tables.values()))
    return against_golden(dataset.tables, old.take_tables(), Findings(Scope(), "golden file"))


def _hear_strings(source: Input, repair: bool) -> dict[Bits, Heard]:
    files = FileSequence(repair)
    heard = strings_heard(list_strings(expand(source), Options.parse(None, repair), files))
    warn_of(files.summary())
    return heard


def _findings_for(reference: Reference, scope: Scope) -> Findings:
    findings = Findings(scope, "golden file" if reference.golden else "decoder")
    for failure in reference.unread:
        findings.leave_out_file(failure)
    return findings


def _against_golden_file(dataset: Dataset, golden: Golden, findings: Findings) -> Comparison:
    for what, place in golden.unknown.items():
        complaint = f"{place}: no release up to this one writes the {what}"
        warn(f"{complaint}; it is not compared")
        findings.leave_out(f"the unknown {what}", [findings.uncomparable("line", complaint)])
    return against_golden(dataset.tables, golden.take_tables(), findings)


def _read_as_input(dataset: Dataset, reference: Reference, findings: Findings, near: When | None) -> Tables:
    """Reads a reference such as RINEX, and adds to the findings what was lost of it."""
    ephemerides = dataset.used[EPHEMERIS]
    if near is None and ephemerides:  # the input dates a reference that cannot date itself
        near = label_text(float(ephemerides["epoch"][0]))
    try:
        theirs = reference.navigation or read(reference.inputs, near=near)
    except InputError as problem:
        if not reference.has_unknown_text:
            raise
        raise InputError(f"{problem}\n{_COLUMNS_OF_A_TABLE}") from None
    for failure in theirs.summary.failures:
        findings.leave_out_file(failure)
    # A reference that is the input's copy shares its damage.
    in_the_input = set(_damaged_records(dataset.summary).values())
    for loss, damage in _damaged_records(theirs.summary).items():
        if damage not in in_the_input:
            findings.differences.append(findings.uncomparable("line", f"the reference has a damaged record: {loss}"))
    return dataset_of(theirs).tables


def _damaged_records(summary: Summary) -> dict[str, str]:
    """Gives each loss of a damaged record: the whole of its text, and that text without the name of the file."""
    found = {}
    for loss in summary.losses:
        match = _DAMAGED_RECORD.search(loss)
        if match:
            found[loss] = match[0]
    return found
