"""When the bulk of a file's ephemerides starts. A header often has no date of its own, and is taken to be of that day.

The first record does not tell: a receiver writes those that it has stored first, and they may be years old.
"""

from collections import Counter

import numpy as np

from glonav.records.groups import Groups
from glonav.time.calendar import DAY, HOUR
from glonav.types import Floats

# A day's file may start this early, with a record of the day before.
EARLY_START = HOUR


class Bulk:
    """Counts the epochs of a file by UTC day. It is false until it has been given one."""

    def __init__(self) -> None:
        self._counts: Counter[int] = Counter()
        self._earliest: dict[int, int] = {}

    def __bool__(self) -> bool:
        return bool(self._counts)

    def add(self, epochs: Floats) -> None:
        """Count the epochs of more ephemerides."""
        days = Groups(epochs // DAY)
        for earliest, count in zip(days.reduce(np.minimum, epochs).tolist(), days.sizes.tolist(), strict=True):
            day = int(earliest // DAY)
            self._counts[day] += count
            self._earliest[day] = min(int(earliest), self._earliest.get(day, int(earliest)))

    @property
    def start(self) -> int:
        """The first epoch of the first day that has at least half as many records as the fullest."""
        most = max(self._counts.values())
        first_day = min(day for day, count in self._counts.items() if 2 * count >= most)
        return self._earliest[first_day]
