"""`check`."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any

from glonav.errors import GlonavError, InputError, warn
from glonav.files.dataset import Dataset
from glonav.files.output import refuse_input, write_whole
from glonav.files.sources import Input, Source, chunks_of, expand
from glonav.formats.jsonl import write_jsonl
from glonav.navigation import Navigation, dataset_of, read
from glonav.records.table import Tables
from glonav.regression.differences import Comparison
from glonav.regression.golden import Golden, read_golden
from glonav.regression.matching import against_golden, against_other
from glonav.regression.scope import Scope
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
    if not isinstance(against, Navigation):
        sources = [_rereadable(source) for source in expand(against)]
        if len(sources) == 1 and (golden := read_golden(sources[0])):
            for what, line in golden.unknown.items():
                warn(f"{sources[0].name}: line {line}: no release up to this one writes the {what}; it is not compared")
            return against_golden(dataset.tables, golden.tables, scope)
        if len(sources) == 1 and (words := read_word_table(sources[0], dataset.tables)):
            if words[1]:
                warn(f"{sources[0].name}: not compared, since no record has such a word: {', '.join(words[1])}")
            return against_other(dataset.tables, words[0], scope)
        if near is None and nav.ephemerides:  # the input dates a reference that cannot date itself
            near = utc_text(nav.ephemerides[0].epoch)
        against = read(sources, near=near)  # type: ignore[arg-type]
    return against_other(dataset.tables, dataset_of(against).tables, scope)


def _rereadable(source: Source) -> Source:
    """A pipe is looked at twice: once for whether it is a golden file."""
    content = source.content
    if isinstance(content, bytes | OSError) or (isinstance(content, str) and not _is_pipe(content)):
        return source
    with source.open() as file:
        return Source(source.name, b"".join(chunks_of(file)))


def _is_pipe(path: str) -> bool:
    return os.path.exists(path) and not os.path.isfile(path)


def _update(dataset: Dataset, path: Any) -> Comparison:
    if not isinstance(path, str | os.PathLike) or _is_pipe(os.fspath(path)):
        raise GlonavError("only a golden file that is given by its name can be updated")
    refuse_input(path, dataset.paths)
    if dataset.summary.failures:
        raise InputError(
            f"{os.fspath(path)} is not updated, because the input is not whole: {dataset.summary.failures[0]}"
        )
    old = read_golden(expand(path)[0]) if os.path.exists(path) else Golden(Tables(), {})
    if old is None:
        raise GlonavError(f"{os.fspath(path)}: this is not a golden file, so it is not written over")
    write_whole(path, write_jsonl(dataset.tables.values()))
    return against_golden(dataset.tables, old.tables, Scope())
