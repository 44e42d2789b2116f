"""A check code passes some corrupt strings, but a t_b has one set of words, and its repeats say which."""

from collections.abc import Iterator

import numpy as np

from glonav.integrity.findings import Confirmed, Doubt
from glonav.integrity.ties import closest_to_neighbours
from glonav.integrity.votes import is_clean, outvoted, rivals, weight
from glonav.records.codes import TbSourceCode, WitnessCode
from glonav.records.groups import NO_ROW, match
from glonav.records.kinds import CLOCK, EPHEMERIS, RecordKind, record_kind
from glonav.records.selection import clean_copies
from glonav.records.table import Row, Table, concatenate
from glonav.records.words import CLOCK_WORDS, in_lsb
from glonav.types import Ints


def by_repeats(records: Table) -> Iterator[Confirmed]:
    """Confirm each record that has two clean copies."""
    yield Confirmed(records, np.flatnonzero(clean_copies(records) > 1), WitnessCode.REPEATS)


def one_winner(records: Table) -> Iterator[Doubt]:
    """Doubt all but the heaviest record of a t_b. A tie goes to the one closest to its neighbours, or else to none.

    A satellite that turns unhealthy within a t_b makes a second record, which has a vote of its own.
    """
    has_clock = record_kind(records).has_clock
    shared_columns = [records["epoch"]]
    if has_clock:
        shared_columns.append(records["healthy"])
    ties = []
    for best, *others in rivals(records, *shared_columns):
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

    A clock whose t_b was not broadcast has no vote, nor has an unhealthy record against a clean and healthy one.
    A tie goes to the one closest to the neighbouring ephemerides, or else to neither.
    """
    keys = "slot", "message", "epoch"
    twins = match([clocks[key] for key in keys], [ephemerides[key] for key in keys])
    paired = np.flatnonzero(twins != NO_ROW)
    differs = np.zeros(len(paired), np.bool_)
    for word in CLOCK_WORDS:
        differs |= np.abs(in_lsb(clocks.view(paired), word) - in_lsb(ephemerides.view(twins[paired]), word)) > 1
    paired = paired[differs]
    if not paired.size:
        return

    closest_ones = _closest_of_pairs(clocks, paired, ephemerides, twins[paired])
    for clock, ephemeris, closest in zip(
        clocks.rows(paired), ephemerides.rows(twins[paired]), closest_ones, strict=True
    ):
        winner = _winner_by_vote(clock, ephemeris) or closest
        if winner is not CLOCK:
            yield Doubt(clock, "the ephemeris of this t_b has other clock words")
        if winner is not EPHEMERIS:
            yield Doubt(ephemeris, f"outvoted on its clock words, {clock.copies} to {ephemeris.copies}")


def _winner_by_vote(clock: Row, ephemeris: Row) -> RecordKind | None:
    """Return the kind of the one that wins, or None in a tie."""
    if clock.t_b_source != TbSourceCode.BROADCAST:
        return EPHEMERIS
    if ephemeris.healthy and is_clean(ephemeris) and not clock.healthy:
        return EPHEMERIS
    if clock.healthy and is_clean(clock) and not ephemeris.healthy:
        return CLOCK
    if weight(clock) == weight(ephemeris):
        return None
    return CLOCK if weight(clock) > weight(ephemeris) else EPHEMERIS


def _closest_of_pairs(clocks: Table, paired: Ints, ephemerides: Table, twins: Ints) -> list[RecordKind | None]:
    """For pairs of a clock and an ephemeris, return the kind of that whose clock words the neighbours choose."""
    columns = ["slot", "message", "epoch", "healthy", *CLOCK_WORDS]
    parts = [ephemerides.converted(CLOCK, only=columns), clocks.view(paired).converted(CLOCK, only=columns)]
    as_clocks = concatenate(parts)
    ties = [as_clocks.rows([twin, len(ephemerides) + pair]) for pair, twin in enumerate(twins.tolist())]
    kinds: list[RecordKind | None] = []
    for (ephemeris, _), closest in zip(ties, closest_to_neighbours(as_clocks, ties), strict=True):
        if closest is None:
            kinds.append(None)
        else:
            kinds.append(EPHEMERIS if closest is ephemeris else CLOCK)
    return kinds


def _losers_of_a_tie(tied: list[Row], winner: Row | None) -> Iterator[Doubt]:
    if winner is None:
        yield outvoted(tied[0], tied[1])
        for row in tied[1:]:
            yield outvoted(row, tied[0])
        return
    for row in tied:
        if row is not winner:
            yield Doubt(row, f"{outvoted(row, winner).reason}, and the other lies closer to its neighbours")
