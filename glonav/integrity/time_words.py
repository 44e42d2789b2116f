"""tau_c and tau_gps are the same for every satellite, to a few nanoseconds."""

from collections.abc import Iterator

import numpy as np

from glonav.integrity.agreement import duration_text
from glonav.integrity.doubt import Confirmed, Doubt, Finding, Remark, rows_where
from glonav.records.clocks import TIME_REACH
from glonav.records.codes import WitnessCode
from glonav.records.groups import Groups
from glonav.records.table import Table, values_in
from glonav.records.words import flagged
from glonav.time.calendar import moscow_day
from glonav.types import Floats, Ints

_LIMIT = 100e-9
_WORDS = ("tau_c", "tau_gps")
# Bounds the work; a value that matters is a frequent one.
_VALUES_COMPARED = 500


def flagged_and_contradicted(times: Table) -> Iterator[Doubt]:
    invalid = flagged(times)
    for row in rows_where(times, invalid):
        sound = ~invalid & (np.abs(times["epoch"] - row.epoch) <= TIME_REACH)
        for word in _WORDS:
            if (gap := np.fmin.reduce(np.abs(times[word][sound] - row[word]), initial=np.nan)) > _LIMIT:
                yield Doubt(row, f"its sender flags it as invalid, and {word} is {gap * 1e9:,.0f} ns from the others'")


def against_other_satellites(times: Table) -> Iterator[Finding]:
    """A value that no other satellite shares, where others of that day and the days around it share theirs."""
    days, sound = moscow_day(times["epoch"]), ~flagged(times)
    backed = np.zeros(len(times), np.bool_)
    for word in _WORDS if len(times) > 1 else ():
        values = times[word] - np.rint(times[word])  # CDMA's tau_c has room for whole seconds
        groups = Groups(times["slot"], days, values, sound)
        witnesses = groups.firsts[np.argsort(-groups.reduce(np.add, times["copies"]), kind="stable")]
        witnesses = witnesses[sound[witnesses] & ~np.isnan(values[witnesses])]
        for day in values_in(days[witnesses]):
            near = witnesses[np.abs(days[witnesses] - day) <= 1][:_VALUES_COMPARED]
            rows = np.flatnonzero((days == day) & ~np.isnan(values))
            gaps, peers = (_gaps_to_others(times, values, chosen, near) for chosen in (rows, near))
            backed[rows[gaps <= _LIMIT]] = True
            shared = values[near[(peers <= _LIMIT) & (days[near] == day)]]
            for row in times.rows(rows[(gaps > _LIMIT) & sound[rows]]):
                if shared.size:
                    gap = duration_text(np.abs(shared - values[row.index]).min())
                    yield Doubt(row, f"{word} is {gap} from that of the other satellites")
                else:
                    gap = duration_text(gaps[rows.searchsorted(row.index)])
                    yield Remark(
                        (row,), "disagreement", f"{word} is {gap} from another's, and nothing tells which is right"
                    )
    yield Confirmed(times, np.flatnonzero(backed), WitnessCode.OTHER_SATELLITES)


def _gaps_to_others(times: Table, values: Floats, rows: Ints, witnesses: Ints) -> Floats:
    """To the nearest value of another sender, or NaN. Two records that name none are of two senders."""
    slots = times["slot"]
    other = np.where(slots[rows, None] > 0, slots[rows, None] != slots[witnesses], rows[:, None] != witnesses)
    gaps = np.where(other, np.abs(values[rows, None] - values[witnesses]), np.nan)
    return np.asarray(np.fmin.reduce(gaps, axis=1))
