"""FDMA, L1OC and L3OC give one orbit to a few metres, and one clock to tens of nanoseconds."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from glonav.integrity.agreement import REACH, Gaps, gaps_between
from glonav.integrity.findings import Confirmed, Doubt, Finding, Remark
from glonav.integrity.votes import has_neighbours
from glonav.records.codes import MessageCode, WitnessCode
from glonav.records.groups import NO_ROW, nearest
from glonav.records.kinds import CLOCK, EPHEMERIS
from glonav.records.table import Row, Table, values_in
from glonav.time.calendar import HOUR
from glonav.types import Ints


def against_other_message(records: Table, others: Table) -> Iterator[Finding]:
    """Compare each record with the nearest one of each other message within an hour.

    Two that agree confirm each other. Of two that disagree, the one that its own neighbours do not confirm is wrong.
    """
    can_confirm = others.kind is EPHEMERIS or records.kind is CLOCK  # a clock says nothing of an orbit
    for own, twins in _pairs(records, others, HOUR):
        gaps = gaps_between(records.view(own), others.view(twins))
        if can_confirm:
            yield Confirmed(records, own[gaps.agree], WitnessCode.ANOTHER_MESSAGE)
        at_odds = gaps.disagree & others["healthy"][twins]
        yield from _of_disagreements(records.rows(own[at_odds]), others.rows(twins[at_odds]), gaps.at(at_odds))


def other_message_votes(asked: Table, ephemerides: Table) -> Ints:
    """For each orbit of `asked`, return 1 if its satellite's other messages agree, -1 if they do not, or else 0."""
    votes = np.zeros(len(asked), np.int64)
    witnesses = ephemerides.view(ephemerides["healthy"])
    for own, twins in _pairs(asked, witnesses, REACH):
        gaps = gaps_between(asked.view(own), witnesses.view(twins))
        votes[own[gaps.orbit_over_limit <= 1]] += 1
        votes[own[gaps.orbit_over_limit > 1]] -= 1
    return np.sign(votes)


def _pairs(records: Table, others: Table, reach: float) -> Iterator[tuple[Ints, Ints]]:
    """For each two messages, give rows of `records` of the one and their nearest rows of `others` of the other."""
    messages = sorted({*values_in(records["message"]), *values_in(others["message"])})
    for message, other_message in permutations(messages, 2):
        own = np.flatnonzero(records["message"] == message)
        offered = np.flatnonzero(others["message"] == other_message)
        twins = nearest(records.view(own), others.view(offered), reach)
        has_a_twin = twins != NO_ROW
        yield own[has_a_twin], offered[twins[has_a_twin]]


def _of_disagreements(rows: list[Row], twins: list[Row], gaps: Gaps) -> Iterator[Doubt | Remark]:
    """Judge records of one message that disagree with those of another. Each satellite gets one remark at most."""
    remarked_slots = set()
    for pair, (row, twin) in enumerate(zip(rows, twins, strict=True)):
        what, size = gaps.at(pair).worst()
        conflict = f"its {what} is {size} from that of the {MessageCode(twin.message).text} message"
        if has_neighbours(twin) and not has_neighbours(row):
            yield Doubt(row, conflict)
            continue
        is_undecided = has_neighbours(twin) == has_neighbours(row)
        # Each pair is seen from both its sides, and the remark is made on that of the newer message.
        if is_undecided and row.healthy and row.message > twin.message and row.slot not in remarked_slots:
            remarked_slots.add(row.slot)
            yield Remark((row, twin), "disagreement", f"{conflict}, and nothing tells which is right")
