"""Which stretches of a series are wrong. The chains are taken strongest first, and each must fit those that stand."""

from bisect import insort
from typing import NamedTuple

from glonav.integrity.chains import around, size_of, strongest_first
from glonav.integrity.stretches import Relation, Stretch, Stretches


class Fault(NamedTuple):
    """A wrong stretch, and the standing ones `before` and `after` it. Each is None unless it disagrees with it."""

    stretch: Stretch
    before: Stretch | None
    after: Stretch | None


def faults_among(stretches: Stretches) -> list[Fault]:
    """Return the wrong stretches. What lies wholly before or after the others, and is not alone, is a lasting step."""
    faults = []
    standing: list[int] = []
    # For each standing stretch, the number of records in its chain.
    strengths: dict[int, int] = {}
    for chain in strongest_first(stretches):
        size = size_of(chain, stretches)
        sides = {number: around(standing, number) for number in chain}
        is_contradicted = any(
            _goes_there_and_back(stretches, number, *sides[number])
            or _loses_to_a_neighbour(stretches, number, *sides[number], size, strengths)
            for number in chain
        )
        for number, (before, after) in sides.items():
            fault = _as_a_fault(stretches, number, before, after)
            # What agrees with a wrong stretch, and not with its own neighbours, is no lasting step either.
            if is_contradicted and (fault.before or fault.after):
                faults.append(fault)
            else:
                insort(standing, number)
                strengths[number] = size
    return faults


def _goes_there_and_back(stretches: Stretches, number: int, before: int | None, after: int | None) -> bool:
    """Tell whether a stretch disagrees with the standing ones on both its sides, while those two agree."""
    disagrees_with_both = stretches.disagree(before, number) and stretches.disagree(number, after)
    return disagrees_with_both and stretches.relation(before, after) is Relation.AGREE


def _loses_to_a_neighbour(
    stretches: Stretches, number: int, before: int | None, after: int | None, size: int, strengths: dict[int, int]
) -> bool:
    """Tell whether the nearest standing stretch disagrees and has a longer chain, where that decides.

    It decides against a lone record, and against a rival for its own t_b. `size` is that of the stretch's chain.
    """
    distances = {}
    if before is not None:
        distances[before] = stretches[number].start - stretches[before].end
    if after is not None:
        distances[after] = stretches[after].start - stretches[number].end

    for neighbour, distance in distances.items():
        is_nearest = distance == min(distances.values())
        shares_a_t_b = distance == 0
        can_decide = size == 1 or shares_a_t_b
        disagrees = stretches.disagree(min(neighbour, number), max(neighbour, number))
        if is_nearest and can_decide and disagrees and strengths[neighbour] > size:
            return True
    return False


def _as_a_fault(stretches: Stretches, number: int, before: int | None, after: int | None) -> Fault:
    fault = Fault(stretches[number], None, None)
    if before is not None and stretches.disagree(before, number):
        fault = fault._replace(before=stretches[before])
    if after is not None and stretches.disagree(number, after):
        fault = fault._replace(after=stretches[after])
    return fault
