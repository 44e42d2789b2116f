"""The two sums that the figures of the report share."""

import numpy as np

from glonav.records.groups import Groups
from glonav.types import Array, Floats


def rms(values: Array) -> float:
    """Give the root mean square."""
    return float(np.sqrt(np.mean(np.square(values))))


def group_means(values: Floats, *keys: Array) -> Floats:
    """Give for each value the mean of all that have its keys."""
    groups = Groups(*keys)
    means = groups.reduce(np.add, values) / groups.sizes
    return np.asarray(means[groups.of_row])
