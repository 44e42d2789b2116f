"""Records as the values that a difference shows."""

from collections.abc import Iterator, Mapping

import numpy as np

from glonav.formats.jsonl import output_values
from glonav.records.kinds import record_kind
from glonav.records.table import Table
from glonav.records.values import Value
from glonav.regression.differences import Against, Change, Difference
from glonav.regression.golden import NOT_GIVEN

# One record as the flat keys of the output, with its `kind`.
Row = Mapping[str, Value]


def rows_of(table: Table) -> Iterator[Row]:
    """Gives each record of a table as the output would have it."""
    words = list(record_kind(table).flat_keys)
    for block in table.blocks():
        records = without_gaps(block)
        columns = [output_values(records, word) for word in words]
        for values in zip(*columns, strict=True):
            yield dict(zip(words, values, strict=True), kind=table.kind.name)


def without_gaps(table: Table) -> Table:
    """Gives a copy of a table in which each key that a golden file does not give is "not known"."""
    table = table.having()
    for name in table.names:
        not_known = table.kind[name].not_known
        if table[name].dtype.kind == "f" and isinstance(not_known, float | int):
            table[name] = np.where(table[name] == NOT_GIVEN, not_known, table[name])
    return table


def difference_in(
    row: Row,
    change: Change,
    against: Against,
    word: str | None = None,
    found: Value = None,
    lsb: float | None = None,
    source: str | None = None,
    hint: str | None = None,
) -> Difference:
    """Gives a difference that names the record in `row`. For a changed `word`, that is the reference's record."""
    return Difference(
        change=change,
        kind=str(row["kind"]),
        sat=None if row["sat"] is None else str(row["sat"]),
        message=str(row["message"]),
        epoch=str(row["epoch"]),
        word=word,
        found=found,
        expected=None if word is None else row[word],
        lsb=lsb,
        source=source,
        hint=hint,
        against=against,
    )


def one_sided(records: Table, change: Change, against: Against) -> Iterator[Difference]:
    """Gives a difference for each of some records that the other side lacks."""
    for row in rows_of(records):
        yield difference_in(row, change, against)
