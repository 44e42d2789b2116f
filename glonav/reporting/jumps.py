"""How far two ephemerides of one satellite are apart: at a change of t_b, and between its messages."""

import numpy as np

from glonav.integrity.agreement import gaps_between
from glonav.records.clocks import one_per_epoch
from glonav.records.codes import MessageCode
from glonav.records.columns import Column, Kind
from glonav.records.groups import NO_ROW, nearest
from glonav.records.kinds import CLOCK, EPHEMERIS
from glonav.records.table import Table, Tables, View, concatenate, values_in
from glonav.time.calendar import HALF_HOUR, HOUR

# The longest spacing of t_b. Records that are further apart did not follow each other.
LONGEST_SPACING = HOUR

GAPS = Kind(
    "gaps",
    (
        EPHEMERIS["slot"],
        EPHEMERIS["message"],
        EPHEMERIS["epoch"],
        Column("clock", np.float64, "s", "the second record's clock - the first's, midway between them"),
        Column("orbit", np.float64, "m", "the distance between their positions there"),
    ),
)


def all_clocks(tables: Tables) -> Table:
    """Give the clocks of all ephemerides, whatever their verdict, and then those that came alone."""
    return concatenate([tables[EPHEMERIS].converted(CLOCK), tables[CLOCK]])


def in_order(records: Table) -> View:
    """Give one record for each message, satellite and epoch, sorted in that order."""
    whole = records.whole if isinstance(records, View) else records  # the table that each `index` counts in
    rows = [np.zeros(0, np.int64)]
    for message in values_in(records["message"]):
        own = records.view(records["message"] == message)
        rows.append(one_per_epoch(own).index)
    return whole.view(np.concatenate(rows))


def successive(records: Table) -> tuple[View, View]:
    """Give each record that has a later one of its satellite and message, and the next such one."""
    ordered = in_order(records)
    has_a_next = (np.diff(ordered["slot"]) == 0) & (np.diff(ordered["message"]) == 0)
    rows = np.flatnonzero(has_a_next)
    return ordered.view(rows), ordered.view(rows + 1)


def cdma_with_fdma(records: Table) -> tuple[View, View]:
    """Give for each CDMA record the FDMA one of its satellite that is nearest, within half an hour, and itself."""
    ordered = in_order(records)
    is_fdma = ordered["message"] == MessageCode.FDMA
    return with_the_nearest(ordered.view(is_fdma), ordered.view(~is_fdma), HALF_HOUR)


def with_the_nearest(witnesses: Table, records: Table, reach: float) -> tuple[View, View]:
    """Give for each record the nearest witness of its satellite within `reach` seconds, if it has one, and itself."""
    rows = nearest(records, witnesses, reach)
    is_paired = rows != NO_ROW
    return witnesses.view(rows[is_paired]), records.view(is_paired)


def jumps(ephemerides: Table) -> Table:
    """Give the gaps at each change of t_b of a healthy satellite."""
    earlier, later = successive(ephemerides)
    is_a_change = later["epoch"] - earlier["epoch"] <= LONGEST_SPACING
    is_healthy = (earlier["healthy"] != 0) & (later["healthy"] != 0)
    chosen = is_a_change & is_healthy
    return _gaps(earlier.view(chosen), later.view(chosen))


def between_messages(ephemerides: Table) -> Table:
    """Give the gaps from FDMA to CDMA."""
    return _gaps(*cdma_with_fdma(ephemerides))


def _gaps(before: Table, after: Table) -> Table:
    """Give the `GAPS` of pairs of records. Each row is named after the second of its pair."""
    gaps = gaps_between(before, after, exactly=True)
    names = after.converted(GAPS, only=("slot", "message", "epoch"))
    return names.having(clock=gaps.clock, orbit=gaps.orbit)
