"""A check code passes some corrupt strings, but a t_b has one set of words, and its repeats say which."""

from collections.abc import Iterator

import numpy as np

from glonav.integrity.agreement import gaps_between
from glonav.integrity.doubt import RIVALS_HEARD, Confirmed, Doubt, is_clean, outvoted, rivals, weight
from glonav.records.codes import TbSourceCode, WitnessCode
from glonav.records.groups import match
from glonav.records.kinds import LONG_TERM, record_kind
from glonav.records.selection import clean_copies
from glonav.records.table import Row, Table
from glonav.records.words import CLOCK_WORDS, in_lsb
from glonav.time.calendar import HOUR

# 99 % of right records agree this well with one an hour away.
_USUAL_METRES, _USUAL_SECONDS = 5.0, 7e-9


def by_repeats(records: Table) -> Iterator[Confirmed]:
    yield Confirmed(records, np.flatnonzero(clean_copies(records) > 1), WitnessCode.REPEATS)


def one_winner(records: Table) -> Iterator[Doubt]:
    """A satellite that turns unhealthy makes a second record, which stands apart."""
    kind = record_kind(records)
    health = [records["healthy"]] if kind.has_clock else []
    for same_health in rivals(records, records["epoch"], *health):
        best, *others = sorted(same_health, key=weight, reverse=True)
        tied = [best, *(other for other in others if weight(other) == weight(best))]
        winner = _closest_to_neighbours(tied) if len(tied) > 1 else best
        for row in (row for row in same_health if row is not winner):
            if winner and row in tied:
                yield Doubt(row, f"{outvoted(row, winner).reason}, and the other lies closer to its neighbours")
            else:
                yield outvoted(row, winner or (others[0] if row is best else best))
    if not (kind.has_clock and records["repaired"].any()):
        return
    for same_epoch in rivals(records, records["epoch"]):
        best = max(same_epoch, key=weight)
        for row in (row for row in same_epoch if is_clean(best) and not is_clean(row)):
            if row.healthy == 1 or any(abs(row[word] - best[word]) > 0 for word in kind.main_words):
                yield outvoted(row, best)


def _closest_to_neighbours(tied: list[Row]) -> Row | None:
    """For a fault too small to break the limits. The winner must be much closer, in its orbit or in its clock."""
    table, epoch = tied[0].table, tied[0].epoch
    if table.kind is LONG_TERM or len(tied) > RIVALS_HEARD:
        return None
    own = (table["slot"] == tied[0].slot) & (table["message"] == tied[0].message) & (table["healthy"] != 0)
    if not (near := np.flatnonzero(own & (table["epoch"] != epoch) & (np.abs(table["epoch"] - epoch) <= HOUR))).size:
        return None
    gaps = gaps_between(table, np.repeat([row.index for row in tied], len(near)), np.tile(near, len(tied)))
    sizes = np.nan_to_num([gaps.orbit / _USUAL_METRES, np.abs(gaps.clock) / _USUAL_SECONDS])
    misses = np.median(sizes.max(axis=0).reshape(len(tied), -1), axis=1)
    best, second = misses.argsort()[:2]
    return tied[best] if misses[second] > max(1, 3 * misses[best]) else None


def clock_against_ephemeris(clocks: Table, ephemerides: Table) -> Iterator[Doubt]:
    """Those of one t_b vote on tau, gamma and beta. A clock whose t_b was not broadcast has no vote."""
    keys = "slot", "message", "epoch"
    twins = match([clocks[key] for key in keys], [ephemerides[key] for key in keys])
    paired = np.flatnonzero(twins >= 0)
    differ = [in_lsb(clocks, word)[paired] != in_lsb(ephemerides, word)[twins[paired]] for word in CLOCK_WORDS]
    paired = paired[np.any(differ, axis=0)]
    for clock, whole in zip(clocks.rows(paired), ephemerides.rows(twins[paired]), strict=True):
        votes = clock.t_b_source == TbSourceCode.BROADCAST
        if not votes or weight(clock) <= weight(whole):
            yield Doubt(clock, "the ephemeris of this t_b has other clock words")
        if votes and weight(whole) <= weight(clock):
            yield Doubt(whole, f"outvoted on its clock words, {clock.copies} to {whole.copies}")
