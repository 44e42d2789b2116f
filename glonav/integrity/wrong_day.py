"""The right orbit on the wrong day. It lies where the next satellite of its plane is, so it looks like a new one.

Where a series jumps, the later track is tried a day earlier and a day later. Tracks that then join make a dispute, and
those of them that need no shift against each other are one side of it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from glonav.integrity.agreement import on_one_orbit, redated
from glonav.integrity.causes import misdated
from glonav.integrity.findings import Doubt, Finding
from glonav.integrity.series import LONGEST_GAP_IN_A_TRACK, Series
from glonav.integrity.sides import outside_votes, won_by_length
from glonav.integrity.slot_place import IN_PLACE, MOST_OUTNUMBERED, OFF_PLACE, place_votes
from glonav.records.table import Table
from glonav.time.calendar import DAY, HOUR, MOSCOW
from glonav.types import Bools, Ints

# A record counts as of the same time as a misdated one if their epochs are this close.
_SAME_TIME = HOUR


@dataclass
class _Side:
    """The `rows` of the tracks that are dated alike, and the `edges` at which they meet those of another side."""

    rows: list[int] = field(default_factory=list)
    edges: list[int] = field(default_factory=list)


class _Merit(NamedTuple):
    """What speaks for a side. Each field breaks the ties of the one before."""

    by_almanac_or_another_message: float
    by_place: float
    has_no_moscow_date: bool


# The sides by how many days each is dated later than the first track.
_Dispute = dict[int, _Side]


def wrong_day_by_witness(series: Series, almanacs: Table) -> Iterator[Doubt]:
    """Doubt the sides of a dispute that lose by a witness. This comes before any count: the wrong ones may be more.

    The almanac and another message decide first, and then the slot's place. After those, a side is wrong if it is a day
    late and all from 21:00 to 24:00 UTC, since its writer has paired the Moscow date with the UTC time.
    """
    disputes = _disputes(series)
    if not disputes:
        return
    records = series.records
    is_after_midnight = _is_after_moscow_midnight(records)
    # Records of those hours may all be misdated alike, so they do not say where the slots are.
    place_witnesses = records.view(~is_after_midnight)
    edges = np.array([edge for dispute in disputes for side in dispute.values() for edge in side.edges])
    by_outside = np.zeros(len(records))
    by_outside[edges] = outside_votes(records.view(edges), records, almanacs)
    by_place = np.zeros(len(records))
    by_place[edges] = place_votes(records.view(edges), place_witnesses)

    lateness = np.zeros(len(records), np.int64)
    for dispute in disputes:
        merits = {}
        for days, side in dispute.items():
            has_moscow_date = _fits_the_moscow_date(dispute, days, is_after_midnight)
            merits[days] = _Merit(by_outside[side.edges].mean(), by_place[side.edges].mean(), not has_moscow_date)
        right = _only_best(merits)
        if right is None:
            continue
        # A satellite may be off its place, so only the almanac or another message outweighs any number of records.
        is_borne_out = merits[right].by_almanac_or_another_message > 0
        if _is_far_outnumbered(dispute[right], dispute) and not is_borne_out:
            continue
        for days, side in dispute.items():
            lateness[side.rows] = (days - right) * DAY

    lateness += _lateness_of_the_undisputed(series, lateness, place_witnesses)
    for row in records.rows(np.flatnonzero(lateness)):
        yield Doubt(row, misdated(lateness[row.index]))


def wrong_day_by_count(series: Series) -> Iterator[Finding]:
    """In each dispute that is left, doubt all but the side with the most healthy records. In a tie, doubt all."""
    records = series.records
    for dispute in _disputes(series):
        merits = {days: (records["healthy"][side.rows].sum(), len(side.rows)) for days, side in dispute.items()}
        right = _only_best(merits)
        for days, side in dispute.items():
            if days == right:
                continue
            if right is None:
                reason = "misdated by a day, unless its other records are; nothing tells which"
            else:
                reason = misdated((days - right) * DAY)
                winner = dispute[right]
                conflict = "some of its records are dated a day off"
                yield from won_by_length(records, np.array(winner.rows), np.array(side.rows), winner.edges[0], conflict)
            for row in records.rows(side.rows):
                yield Doubt(row, reason)


def _disputes(series: Series) -> list[_Dispute]:
    jumps = series.jumps(LONGEST_GAP_IN_A_TRACK)
    if not jumps.size:
        return []
    earlier = series.records.view(jumps)
    later = series.records.view(jumps + 1)
    days_late = np.zeros(len(jumps), np.int64)
    for days in (1, -1):
        days_late[on_one_orbit(earlier, redated(later, -days * DAY))] = days

    disputes: list[_Dispute] = []
    last_track = None
    days = 0
    for row, step in zip(jumps[days_late != 0].tolist(), days_late[days_late != 0].tolist(), strict=True):
        if series.track[row] != last_track:
            days = 0
            disputes.append({days: _Side(rows=series.rows_of_track(row).tolist())})
        dispute = disputes[-1]
        dispute[days].edges.append(row)

        days += step
        side = dispute.setdefault(days, _Side())
        side.rows += series.rows_of_track(row + 1).tolist()
        side.edges.append(row + 1)
        last_track = series.track[row + 1]
    return disputes


def _only_best(merits: Mapping[int, tuple[float, ...]]) -> int | None:
    """Return the key of the highest merit, or None if two share it."""
    best = [days for days, merit in merits.items() if merit == max(merits.values())]
    return best[0] if len(best) == 1 else None


def _is_far_outnumbered(side: _Side, dispute: _Dispute) -> bool:
    return any(len(other.rows) > MOST_OUTNUMBERED * len(side.rows) for other in dispute.values())


def _is_after_moscow_midnight(records: Table) -> Bools:
    """Tell which epochs lie in the three hours in which the date in Moscow is a day ahead of that of UTC."""
    return np.asarray((records["epoch"] + MOSCOW) % DAY < MOSCOW)


def _fits_the_moscow_date(dispute: _Dispute, days: int, is_after_midnight: Bools) -> bool:
    """Tell whether a side lies wholly in those three hours, and is a day later than one that does not."""
    day_before = dispute.get(days - 1)
    if day_before is None or is_after_midnight[day_before.rows].all():
        return False
    return bool(is_after_midnight[dispute[days].rows].all())


def _lateness_of_the_undisputed(series: Series, lateness: Ints, place_witnesses: Table) -> Ints:
    """Find the satellites whose records are all misdated, and so have no dispute. Return their lateness in seconds.

    Such a track lies wholly at times at which other satellites are misdated, and the same shift puts it in its place.
    """
    records = series.records
    found = np.zeros(len(records), np.int64)
    for shift in (DAY, -DAY):
        proven = np.sort(records["epoch"][lateness == shift])
        proven_before = proven.searchsorted(records["epoch"] - _SAME_TIME, "left")
        proven_until = proven.searchsorted(records["epoch"] + _SAME_TIME, "right")
        is_candidate = (proven_until > proven_before) & (lateness == 0)
        candidates = np.flatnonzero(~np.isin(series.track, series.track[~is_candidate]))
        if not candidates.size:
            continue
        as_dated = place_votes(records.view(candidates), place_witnesses)
        shifted = place_votes(redated(records.view(candidates), -shift), place_witnesses)
        found[candidates[(as_dated == OFF_PLACE) & (shifted == IN_PLACE)]] = shift
    return found
