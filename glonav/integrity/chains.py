"""A chain is stretches of one series that agree with each other, across the records and the gaps between them.

Take the stretches A1 B1 A2 C1 A3, where those of one letter agree. The chains are A1 A2 A3, then B1, and C1.
"""

from bisect import bisect_left

from glonav.integrity.stretches import Relation, Stretches

# The numbers of its stretches, in order of time.
Chain = list[int]

# Another satellite's records may come at both ends of a day, so they outweigh only so many times their own number.
_MOST_ENCLOSED = 3


def strongest_first(stretches: Stretches) -> list[Chain]:
    """Return chains that hold each stretch once.

    The chain with the most records comes first, and of equals that with the most copies. But a chain goes before one
    that lies between its two ends and disagrees with both: there and back is wrong, however long it lasts.
    """
    chains = _longest_chains(stretches)
    chains.sort(key=lambda chain: (-size_of(chain, stretches), -_copies_of(chain, stretches), chain[0]))
    rank_of_stretch = {}
    for rank, chain in enumerate(chains):
        rank_of_stretch.update(dict.fromkeys(chain, rank))

    # A chain takes the turn of the first one that it encloses, and goes before that one since it starts earlier.
    turns = list(range(len(chains)))
    for rank, outer in enumerate(chains):
        between = {rank_of_stretch[number] for number in range(outer[0], outer[-1])}
        for inner_rank in between:
            if inner_rank < rank and _encloses(outer, chains[inner_rank], stretches):
                turns[rank] = min(turns[rank], turns[inner_rank])
    in_turn = sorted(range(len(chains)), key=lambda rank: (turns[rank], chains[rank][0]))
    return [chains[rank] for rank in in_turn]


def size_of(chain: Chain, stretches: Stretches) -> int:
    """Return the number of records in a chain."""
    return sum(stretches[number].size for number in chain)


def around(numbers: list[int], number: int) -> tuple[int | None, int | None]:
    """Return those of the sorted `numbers` that come just before and just after another, or None where none does."""
    index = bisect_left(numbers, number)
    before = numbers[index - 1] if index > 0 else None
    after = numbers[index] if index < len(numbers) else None
    return before, after


def _copies_of(chain: Chain, stretches: Stretches) -> int:
    return sum(stretches[number].copies for number in chain)


def _longest_chains(stretches: Stretches) -> list[Chain]:
    """Take out the longest chain, then the longest of what is left, and so on.

    Stretches that no agreement links are searched apart, so that the work grows only in step with their number.
    """
    chains = []
    waiting = [dict(enumerate(stretches.leads))]
    while waiting:
        for leads in _linked_groups(waiting.pop()):
            chain = _longest_chain(leads, stretches)
            chains.append(chain)
            if len(chain) < len(leads):
                waiting.append(_without(leads, set(chain)))
    return chains


def _linked_groups(leads: dict[int, list[int]]) -> list[dict[int, list[int]]]:
    """Split stretches, each given with its leads, into the groups that are linked directly or through others."""
    links = {number: list(own_leads) for number, own_leads in leads.items()}
    for number, own_leads in leads.items():
        for lead in own_leads:
            links[lead].append(number)

    groups = []
    unseen = set(leads)
    for number in leads:
        if number not in unseen:
            continue
        unseen.remove(number)
        members = [number]
        for member in members:  # the list grows as it is walked
            found = unseen.intersection(links[member])
            unseen -= found
            members += found
        groups.append({member: leads[member] for member in sorted(members)})
    return groups


def _longest_chain(leads: dict[int, list[int]], stretches: Stretches) -> Chain:
    """Return the chain with the most records, and then copies, among stretches that are given with their leads."""
    # For each stretch, the records and copies of the best chain that ends with it, and the stretch before it there.
    merits: dict[int, tuple[int, int]] = {}
    best_leads: dict[int, int] = {}
    for number, own_leads in leads.items():
        size, copies = 0, 0
        if own_leads:
            best_leads[number] = max(own_leads, key=merits.__getitem__)
            size, copies = merits[best_leads[number]]
        merits[number] = size + stretches[number].size, copies + stretches[number].copies

    backwards = [max(merits, key=merits.__getitem__)]
    while backwards[-1] in best_leads:
        backwards.append(best_leads[backwards[-1]])
    return backwards[::-1]


def _without(leads: dict[int, list[int]], taken: set[int]) -> dict[int, list[int]]:
    rest = {}
    for number, own_leads in leads.items():
        if number not in taken:
            rest[number] = [lead for lead in own_leads if lead not in taken]
    return rest


def _encloses(outer: Chain, inner: Chain, stretches: Stretches) -> bool:
    """Tell whether one chain has stretches before and after all of another, and disagrees with it on both sides."""
    before, _ = around(outer, inner[0])
    _, after = around(outer, inner[-1])
    if not (stretches.disagree(before, inner[0]) and stretches.disagree(inner[-1], after)):
        return False
    if stretches.relation(before, inner[0]) is Relation.ANOTHER_SATELLITE:
        return size_of(inner, stretches) <= _MOST_ENCLOSED * size_of(outer, stretches)
    return True
