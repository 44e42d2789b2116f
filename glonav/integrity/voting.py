"""A check code passes some corrupt strings, but a t_b has one set of words, and its repeats say which."""

from collections.abc import Iterator

import numpy as np

from glonav.integrity.findings import Confirmed, Doubt
from glonav.integrity.ties import closest_to_neighbours
from glonav.integrity.votes import is_clean, outvoted, rivals, weight
from glonav.records.codes import TbSourceCode, WitnessCode
from glonav.records.groups import NO_ROW, match
from glonav.records.kinds import record_kind
from glonav.records.selection import clean_copies
from glonav.records.table import Row, Table
from glonav.records.words import CLOCK_WORDS, in_lsb


def by_repeats(records: Table) -> Iterator[Confirmed]:
    """Confirm each record that has two clean copies."""
    yield Confirmed(records, np.flatnonzero(clean_copies(records) > 1), WitnessCode.REPEATS)


def one_winner(records: Table) -> Iterator[Doubt]:
    """Doubt all but the heaviest record of a t_b. A tie goes to the one closest to its neighbours, or else to none.

    A satellite that turns unhealthy within a t_b makes a second record, which has a vote of its own.
    """
    has_clock = record_kind(records).has_clock
    health = [records["healthy"]] if has_clock else []
    ties = []
    for best, *others in rivals(records, records["epoch"], *health):
        tied = [best]
        for row in others:
            if weight(row) < weight(best):
                yield outvoted(row, best)
            else:
                tied.append(row)
        if len(tied) > 1:
            ties.append(tied)

    winners = closest_to_neighbours(records, ties) if has_clock else [None] * len(ties)
    for tied, winner in zip(ties, winners, strict=True):
        yield from _losers_of_a_tie(tied, winner)


def repaired_against_clean(records: Table) -> Iterator[Doubt]:
    """Doubt a repaired record beside a clean one of the other health, unless it only adds a flag to the same words."""
    if not records["repaired"].any():
        return
    main_words = record_kind(records).main_words
    for best, *others in rivals(records, records["epoch"]):
        for row in others:
            has_other_words = any(row[word] != best[word] for word in main_words)
            if is_clean(best) and not is_clean(row) and (row.healthy or has_other_words):
                yield outvoted(row, best)


def clock_against_ephemeris(clocks: Table, ephemerides: Table) -> Iterator[Doubt]:
    """Let a clock and an ephemeris of one t_b vote, if tau, gamma or beta differ by more than a last bit.

    A clock whose t_b was not broadcast has no vote.
    """
    keys = "slot", "message", "epoch"
    twins = match([clocks[key] for key in keys], [ephemerides[key] for key in keys])
    clocks = clocks.view(twins != NO_ROW)
    ephemerides = ephemerides.view(twins[twins != NO_ROW])
    differs = np.zeros(len(clocks), np.bool_)
    for word in CLOCK_WORDS:
        differs |= np.abs(in_lsb(clocks, word) - in_lsb(ephemerides, word)) > 1

    for pair in np.flatnonzero(differs).tolist():
        clock = Row(clocks, pair)
        ephemeris = Row(ephemerides, pair)
        has_a_vote = clock.t_b_source == TbSourceCode.BROADCAST
        if not has_a_vote or weight(clock) <= weight(ephemeris):
            yield Doubt(clock, "the ephemeris of this t_b has other clock words")
        if has_a_vote and weight(ephemeris) <= weight(clock):
            yield Doubt(ephemeris, f"outvoted on its clock words, {clock.copies} to {ephemeris.copies}")


def _losers_of_a_tie(tied: list[Row], winner: Row | None) -> Iterator[Doubt]:
    if winner is None:
        yield outvoted(tied[0], tied[1])
        for row in tied[1:]:
            yield outvoted(row, tied[0])
        return
    for row in tied:
        if row is not winner:
            yield Doubt(row, f"{outvoted(row, winner).reason}, and the other lies closer to its neighbours")
