"""tau_c and tau_gps are the same for every satellite, to a few nanoseconds.

For each day, the values of that day and of the two beside it are sorted into camps, which are over 100 ns apart.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from glonav.integrity.findings import Confirmed, Doubt, Finding, Remark, duration_text, rows_where, rows_within
from glonav.records.codes import OriginCode, WitnessCode
from glonav.records.names import NO_SLOT
from glonav.records.table import Row, Table, values_in
from glonav.records.words import TIME_WORDS, flagged
from glonav.time.calendar import moscow_day
from glonav.time.choice import TIME_REACH
from glonav.types import Bools, Floats, Ints

_LIMIT = 100e-9  # s
# Satellites get a new value one by one, so two camps can both be right. The words have been reset by some
# hundred nanoseconds, but no step has been as large as this.
LARGEST_STEP = 1e-6  # s


class _Camp(NamedTuple):
    """Sound values of one word from `lowest` to `highest`, with their `senders` and their `rows` of the day itself.

    `size` counts the senders, and each further file whose header has the very same value.
    """

    lowest: float
    highest: float
    senders: set[int]
    size: int
    rows: Ints

    def distance(self, other: "_Camp") -> float:
        """Return the seconds between the nearest values of two camps."""
        return max(other.lowest - self.highest, self.lowest - other.highest)


def flagged_and_contradicted(times: Table) -> Iterator[Doubt]:
    """Doubt a value that its sender calls invalid, if it is over 100 ns from every sound one within three days."""
    is_flagged = flagged(times)
    if not is_flagged.any():
        return
    sound = times.view(~is_flagged)
    sound = sound.view(sound["epoch"].argsort(kind="stable"))
    for row in rows_where(times, is_flagged):
        near = rows_within(sound, row.epoch, TIME_REACH)
        for word in TIME_WORDS:
            gap = np.fmin.reduce(np.abs(near[word] - row[word]), initial=np.nan)
            if gap > _LIMIT:
                yield Doubt(row, f"its sender flags it as invalid, and {word} is {duration_text(gap)} from the others'")


def against_other_satellites(times: Table) -> Iterator[Finding]:
    """Confirm the values that another satellite shares, and judge those that the main camp of their day does not."""
    if len(times) < 2:
        return
    days = moscow_day(times["epoch"])
    # Each record that names no sender counts as one more sender.
    senders = np.where(times["slot"] == NO_SLOT, -1 - np.arange(len(times)), times["slot"])
    is_of_a_header = (times["slot"] == NO_SLOT) & (times["origin"] == OriginCode.RINEX)
    further_files = np.where(is_of_a_header, times["copies"] - 1, 0)
    is_sound = ~flagged(times)
    by_day = days.argsort(kind="stable")
    sorted_days = days[by_day]

    is_shared = np.zeros(len(times), np.bool_)
    is_disputed = np.zeros(len(times), np.bool_)
    for day in values_in(days):
        near = by_day[sorted_days.searchsorted(day - 1, "left") : sorted_days.searchsorted(day + 1, "right")]
        today = near[days[near] == day]
        for word in TIME_WORDS:
            witnesses = near[is_sound[near] & ~np.isnan(times[word][near])]
            camps = _camps(times[word], senders, further_files, witnesses, today)
            for camp in camps:
                is_shared[today] |= _backed_by(camp, times[word][today], senders[today])
            for finding in _against_the_main_camp(times, word, camps):
                if isinstance(finding, Remark):
                    is_disputed[finding.rows[0].index] = True
                yield finding
    yield Confirmed(times, np.flatnonzero(is_shared & ~is_disputed), WitnessCode.OTHER_SATELLITES)


def _camps(values: Floats, senders: Ints, further_files: Ints, witnesses: Ints, today: Ints) -> list[_Camp]:
    if not witnesses.size:
        return []
    witnesses = witnesses[values[witnesses].argsort(kind="stable")]
    borders = np.flatnonzero(np.diff(values[witnesses]) > _LIMIT) + 1
    camps = []
    for rows in np.split(witnesses, borders):
        of_today = rows[np.isin(rows, today)]
        own_senders = set(senders[rows].tolist())
        size = len(own_senders) + further_files[rows].sum()
        camps.append(_Camp(values[rows[0]], values[rows[-1]], own_senders, size, of_today))
    return camps


def _backed_by(camp: _Camp, values: Floats, senders: Ints) -> Bools:
    """Tell which values lie in a camp, or within the limit of it, that has another sender than their own."""
    is_near = (values >= camp.lowest - _LIMIT) & (values <= camp.highest + _LIMIT)
    if len(camp.senders) > 1:
        return is_near
    return is_near & ~np.isin(senders, list(camp.senders))


def _against_the_main_camp(times: Table, word: str, camps: list[_Camp]) -> Iterator[Doubt | Remark]:
    """Judge each camp of the day against the largest of those that have other senders than its own."""
    for camp in camps:
        others = [other for other in camps if other.senders - camp.senders and other is not camp]
        if not camp.rows.size or not others:
            continue
        main = max(others, key=lambda other: (other.rows.size > 0, other.size))
        if _stands(camp, main):
            continue
        gap = camp.distance(main)
        for row in times.rows(camp.rows):
            if _loses(camp, main):
                yield Doubt(row, f"{word} is {duration_text(gap)} from that of the other satellites")
            else:
                yield _undecided(row, word, gap)


def _stands(camp: _Camp, main: _Camp) -> bool:
    """Tell whether a camp is one side of a real step, or has several senders and no equal on its day."""
    if _share_senders(camp, main):
        return camp.distance(main) <= LARGEST_STEP
    if camp.size == 1:
        return False
    return camp.size > main.size or not main.rows.size


def _loses(camp: _Camp, main: _Camp) -> bool:
    """Tell whether a camp is outnumbered on its day, and is a lone sender or further off than any real step."""
    is_outnumbered = main.rows.size > 0 and main.size > camp.size
    if not is_outnumbered or _share_senders(camp, main):
        return False
    return camp.size == 1 or camp.distance(main) > LARGEST_STEP


def _share_senders(camp: _Camp, other: _Camp) -> bool:
    """Tell whether several satellites have gone from one camp to the other, as they do at a step."""
    return len(camp.senders & other.senders) > 1


def _undecided(row: Row, word: str, gap: float) -> Remark:
    text = f"{word} is {duration_text(gap)} from another's, and nothing tells which is right"
    return Remark((row,), "disagreement", text)
