"""What the rules that count copies share: who the rivals are, what each weighs, and the reason against a loser."""

from collections.abc import Iterator
from math import isnan
from typing import NamedTuple

from glonav.integrity.findings import Doubt
from glonav.records.codes import OriginCode, WitnessCode
from glonav.records.groups import Groups
from glonav.records.kinds import COMPONENTS, record_kind
from glonav.records.table import Row, Table
from glonav.types import Array

# Only so many rivals are heard against a record. That bounds the work, and one that matters is a frequent one.
MOST_RIVALS = 32
_WORDS_NAMED = 3
_VECTOR_OF = {part: name for name, parts in COMPONENTS.items() for part in parts}


class Weight(NamedTuple):
    """A record's copies in a vote. Each count breaks the ties of the one before.

    So one clean copy beats any number that a receiver decoded itself, and one of those any number of repaired ones.
    """

    clean_and_not_of_a_receiver: int
    clean: int
    repaired: int


def weight(row: Row) -> Weight:
    """Return the weight of a record in a vote."""
    clean = row.copies - row.repaired
    if row.origin == OriginCode.RECEIVER:
        return Weight(0, clean, row.repaired)
    return Weight(clean, clean, row.repaired)


def is_clean(row: Row) -> bool:
    """Tell whether at least one copy of a record rests on no repaired string."""
    return bool(row.copies > row.repaired)


def has_neighbours(row: Row) -> bool:
    """Tell whether an earlier or later record of its satellite has confirmed a record."""
    return bool(row.confirmed_by & WitnessCode.NEIGHBOURS)


def rivals(records: Table, *columns: Array) -> Iterator[list[Row]]:
    """Give each group of several records that have one satellite and message and agree on these columns.

    The heaviest record of a group comes first.
    """
    for rows in Groups(records["slot"], records["message"], *columns).crowded():
        yield sorted(records.rows(rows), key=weight, reverse=True)


def outvoted(loser: Row, winner: Row) -> Doubt:
    """Return the doubt about a record that has lost a vote, or tied it."""
    words = ", ".join(_differing_words(loser, winner)[:_WORDS_NAMED]) or "the epoch"
    if loser.origin == OriginCode.RECEIVER and winner.origin != OriginCode.RECEIVER:
        return Doubt(loser, f"the receiver's own decoding differs from the broadcast in {words}")
    if weight(loser) == weight(winner):
        return Doubt(loser, f"as many copies disagree on {words}")
    reason = f"outvoted on {words}, {winner.copies} to {loser.copies}"
    if not is_clean(loser):
        reason += " repaired"
    return Doubt(loser, reason)


def _differing_words(one: Row, other: Row) -> list[str]:
    """Return the keys on which two records differ, but for P3, which changes from frame to frame."""
    names = []
    for word in record_kind(one.table).words:
        are_both_unknown = isnan(one[word]) and isnan(other[word])
        if word != "p3" and one[word] != other[word] and not are_both_unknown:
            names.append(_VECTOR_OF.get(word, word))
    return list(dict.fromkeys(names))
