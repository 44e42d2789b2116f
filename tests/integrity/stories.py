"""A story such as "AAbA" has a letter for each t_b. Records with one letter agree, and a space is a t_b not heard."""

from itertools import groupby

import numpy as np

from glonav.integrity.stretches import Relation, Stretch, Stretches


def related(stretches, letters, otherwise=Relation.DISAGREE, unknown=()):
    """The stretches, of which those with one letter agree. `unknown` lists pairs that are out of each other's reach."""
    relations = np.full((len(stretches), len(stretches)), Relation.UNKNOWN)
    for later in range(len(stretches)):
        for earlier in range(later):
            if (earlier, later) not in unknown:
                agree = letters[earlier] == letters[later]
                relations[later, later - earlier - 1] = Relation.AGREE if agree else otherwise
    return Stretches(stretches, relations)


def told(story, otherwise=Relation.DISAGREE, unknown=()):
    stretches, letters, first = [], [], 0
    for letter, run in groupby(story):
        size = len(list(run))
        last = first + size - 1
        if letter != " ":
            stretches.append(Stretch(first, last, 1800 * first, 1800 * last, size))
            letters.append(letter)
        first += size
    return related(stretches, letters, otherwise, unknown)
