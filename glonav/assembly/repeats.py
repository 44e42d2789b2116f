"""Most of what is heard has been heard before. Equal rows are counted, and only one is kept."""

import numpy as np

from glonav.framing.counts import FILE_SPAN
from glonav.records.columns import Kind
from glonav.records.groups import Groups
from glonav.records.kinds import RecordKind
from glonav.records.table import Table, Tables, concatenate
from glonav.types import Array

# The columns that say how a row was heard, and how each is combined over the row's repeats.
_OVER_REPEATS: dict[str, np.ufunc] = {
    "copies": np.add,
    "repaired": np.add,
    "first": np.minimum,
    "last": np.maximum,
    "utc": np.fmin,
    "last_utc": np.fmax,
    "clock": np.fmin,
    "last_clock": np.fmax,
    "sent": np.fmin,
    "last_sent": np.fmax,
    "lead": np.fmin,
    "last_lead": np.fmax,
    "time_of_day": np.fmin,
    "last_time_of_day": np.fmax,
}
# Counting costs nearly as much for ten rows as for a thousand, so a table of up to this many rows is only stored.
_SMALL_TABLE_ROWS = 256
# This many tables may wait before they are counted together. The more rows have been counted already, the longer it
# pays to wait before they are all counted again, so one more table may wait for each so many of those rows.
_TABLES_THAT_MAY_WAIT = 100
_ROWS_FOR_ONE_MORE_TABLE = 100


def content(table: Table) -> list[str]:
    """The names of the columns on which repeats agree. P3 is not one, since it changes from frame to frame."""
    return [name for name in table.names if name not in _OVER_REPEATS and name != "p3"]


def hearing_of(table: Table, groups: Groups) -> dict[str, Array]:
    """The columns that say how each group of repeats was heard."""
    columns = {"copies": groups.reduce(np.add, table["copies"])}
    for name in table.names:
        if name == "p3":
            columns[name] = _p3_of_first_frame(table, groups)
        elif name in _OVER_REPEATS and name not in columns:
            columns[name] = groups.reduce(_OVER_REPEATS[name], table[name])
    return columns


def distinct(table: Table) -> Table:
    """One row for each group of repeats, which says how often and where they were heard."""
    # Most records of a file differ in satellite or epoch, and two columns are quicker to compare than fifty.
    if isinstance(table.kind, RecordKind) and Groups(table["slot"], table["epoch"]).all_alone:
        return table
    names = content(table)
    keys = [table[name] for name in names]
    if table.kind.is_judged_by_file:
        keys.append(table["first"] // FILE_SPAN)
    groups = Groups(*keys)
    if groups.all_alone:
        return table
    one_of_each = table.view(groups.firsts).converted(table.kind, only=names)
    return one_of_each.having(**hearing_of(table, groups))


class Repeats:
    """The distinct rows of every kind so far. Those of several files add up to those of all the files."""

    def __init__(self) -> None:
        self._parts: dict[Kind, list[Table]] = {}

    def add(self, table: Table) -> None:
        """Take in more rows. The table itself is left as it is."""
        if not table:
            return
        if len(table) > _SMALL_TABLE_ROWS:
            table = distinct(table)
        parts = self._parts.setdefault(table.kind, [])
        parts.append(table.having())
        counted_rows = len(parts[0])
        if len(parts) > _TABLES_THAT_MAY_WAIT + counted_rows // _ROWS_FOR_ONE_MORE_TABLE:
            self._parts[table.kind] = [distinct(concatenate(parts, consume=True))]

    def take_all(self) -> Tables:
        """Give up the rows. Each table is in order of first hearing, which does not depend on how the input was cut."""
        tables = Tables()
        for kind in list(self._parts):
            table = distinct(concatenate(self._parts.pop(kind), consume=True))
            table.keep(table["first"].argsort(kind="stable"))
            tables[kind] = table
        return tables


def _p3_of_first_frame(table: Table, groups: Groups) -> Array:
    """For each group the P3 of the earliest row that has one, or the lowest P3 if no such row tells its time."""
    when = table["lead"] if "lead" in table.kind else table["sent"]
    when = np.where(np.isnan(table["p3"]), np.nan, when)
    earliest = groups.reduce(np.fmin, when)[groups.of_row]
    is_considered = (when == earliest) | np.isnan(earliest)
    return groups.reduce(np.fmin, np.where(is_considered, table["p3"], np.nan))
