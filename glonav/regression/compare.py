"""`check`."""

from __future__ import annotations

import os
from collections.abc import Iterable

from glonav.errors import GlonavError, InputError, warn
from glonav.files.dataset import Dataset
from glonav.files.output import refuse_input, write_whole
from glonav.files.sources import Input, expand
from glonav.formats.jsonl import write_jsonl
from glonav.navigation import Navigation, dataset_of, read
from glonav.records.table import Tables
from glonav.regression.differences import Comparison
from glonav.regression.first_release import migrate
from glonav.regression.golden import read_golden
from glonav.regression.matching import against_golden, against_other
from glonav.regression.reference_file import (
    CSV_TABLES,
    GOLDEN_FILES,
    JSON_TABLES,
    content_of,
    is_archive,
    is_pipe,
    rereadable,
)
from glonav.regression.scope import Scope
from glonav.regression.second_release import without_unknown_frame_times
from glonav.regression.word_table import read_word_table
from glonav.time.calendar import utc_text
from glonav.types import Satellites, When


def check(
    source: Input | Navigation,
    against: Input | Navigation,
    *,
    update: bool = False,
    near: When | None = None,
    repair: bool = False,
    t_b: str | None = None,
    kinds: str | Iterable[str] = (),
    sats: Satellites | None = None,
    ignore: str | Iterable[str] = (),
    tolerance: float = 0.0,
) -> Comparison:
    """Compare an input with a golden file, with a decoder's CSV or JSON, or with anything else that glonav reads.

    Against a golden file every record and word must match. Against the others, the records that both hold are
    compared on the words that both carry. `update` writes the golden file anew, and returns what that changed.
    `kinds` and `sats` narrow the comparison, `ignore` leaves words out, and `tolerance` allows each measured word so
    many least significant bits. `near`, `repair` and `t_b` are those of `read`.
    """
    scope = Scope.parse(kinds, sats, ignore, tolerance)
    nav = source if isinstance(source, Navigation) else read(source, near=near, repair=repair, t_b=t_b)
    dataset = dataset_of(nav)
    if update:
        return _update(dataset, against)
    if isinstance(against, Navigation):
        return against_other(dataset.tables, dataset_of(against).tables, scope)

    sources = [rereadable(source) for source in expand(against)]
    content = content_of(sources[0]) if len(sources) == 1 else None
    if content in GOLDEN_FILES:
        golden = read_golden(sources[0])
        for what, line in golden.unknown.items():
            warn(f"{sources[0].name}: line {line}: no release up to this one writes the {what}; it is not compared")
        return _against_golden_file(dataset.tables, golden.tables, scope)
    if content in JSON_TABLES + CSV_TABLES:
        table = read_word_table(sources[0], content in JSON_TABLES, dataset.tables)
        if table.unknown:
            warn(f"{sources[0].name}: not compared, since no record has such a word: {', '.join(table.unknown)}")
        return against_other(dataset.tables, table.tables, scope)
    if near is None and nav.ephemerides:  # the input dates a reference that cannot date itself
        near = utc_text(nav.ephemerides[0].epoch)
    reference = read(sources, near=near)  # type: ignore[arg-type]
    return against_other(dataset.tables, dataset_of(reference).tables, scope)


def _against_golden_file(found: Tables, golden: Tables, scope: Scope) -> Comparison:
    found, golden = migrate(found, without_unknown_frame_times(golden), scope)
    return against_golden(found, golden, scope)


def _update(dataset: Dataset, path: Input | Navigation) -> Comparison:
    """Writes the golden file anew, and gives how the input differs from the one that was there."""
    if not isinstance(path, str | os.PathLike) or is_pipe(os.fspath(path)):
        raise GlonavError("only a golden file that is given by its name can be updated")
    name = os.fspath(path)
    refuse_input(name, dataset.paths)
    if dataset.summary.failures:
        raise InputError(f"{name} is not updated, because the input is not whole: {dataset.summary.failures[0]}")
    old_tables = Tables()
    if os.path.exists(name):
        (old_file,) = expand(name)
        if content_of(old_file) not in GOLDEN_FILES or is_archive(old_file):
            raise GlonavError(f"{name}: this is not a golden file, so it is not written over")
        old_tables = read_golden(old_file).tables
    write_whole(name, write_jsonl(dataset.tables.values()))
    return _against_golden_file(dataset.tables, old_tables, Scope())
