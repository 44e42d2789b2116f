"""From pairs of rows to `Difference`s."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from glonav.formats.jsonl import output_values
from glonav.records.kinds import record_kind
from glonav.records.table import Table
from glonav.regression import words
from glonav.regression.differences import Difference
from glonav.regression.explaining import Row, explained, shifted
from glonav.regression.golden import NOT_GIVEN
from glonav.regression.scope import Scope
from glonav.time.calendar import DAY
from glonav.types import Ints

_AT_ONCE = 4096


def moved_records(ours: Table, theirs: Table, scope: Scope) -> Iterator[Difference]:
    rows = np.arange(len(ours))
    for found, expected in zip(rows_of(ours, rows), rows_of(theirs, rows), strict=True):
        yield from (difference for difference in shifted(found, expected) if difference.word not in scope.ignored)


def changed_words(
    ours: Table, theirs: Table, mine: Ints, wanted: Ints, differing: words.Differing
) -> Iterator[Difference]:
    for start in range(0, len(mine), _AT_ONCE):
        one, other = ours.view(mine[start : start + _AT_ONCE]), theirs.view(wanted[start : start + _AT_ONCE])
        changed = differing(one, other)
        rows = np.flatnonzero(np.any(list(changed.values()), axis=0))
        for at, found, expected in zip(rows.tolist(), rows_of(one, rows), rows_of(other, rows), strict=True):
            neighbours = partial(_neighbours, ours, theirs, one["slot"][at], one["message"][at], one["epoch"][at])
            yield from explained([word for word in changed if changed[word][at]], found, expected, neighbours)


def _neighbours(ours: Table, theirs: Table, slot: int, message: int, epoch: float) -> list[Row]:
    def near(side: Table) -> Ints:
        gaps = np.abs(side["epoch"] - epoch)
        rows = np.flatnonzero((side["slot"] == slot) & (side["message"] == message) & (gaps > 0) & (gaps < DAY))
        return rows[gaps[rows].argsort(kind="stable")[:4]]

    return [row for side in (ours, theirs) for row in rows_of(side, near(side))]


def without_gaps(table: Table) -> Table:
    """With what a golden file does not give as not known."""
    table = table.having()
    for name in table.names:
        not_known = table.kind[name].not_known
        if table[name].dtype.kind == "f" and isinstance(not_known, float | int):
            table[name] = np.where(table[name] == NOT_GIVEN, not_known, table[name])
    return table


def rows_of(table: Table, rows: Ints) -> list[Row]:
    if not len(rows):
        return []
    chosen = without_gaps(table.view(rows))
    columns = {word: output_values(chosen, word) for word in record_kind(table).flat_keys}
    return [dict(zip(columns, row, strict=True), kind=table.kind.name) for row in zip(*columns.values(), strict=True)]
