"""Evenly spaced instants."""

import math
from collections.abc import Iterator

import numpy as np

from glonav.errors import GlonavError
from glonav.time.instant import Instant, as_instant, from_parts, parts
from glonav.time.leaps import LeapTable
from glonav.time.parsing import ZONES, refuse_missing

MOST_ROWS = 20_000_000


class Grid:
    """From `start` to `stop`, which is included.

    Steps over a second go by the calendar, so that they keep to round times after a leap second; shorter ones
    go through second 60.
    """

    def __init__(self, start_text: str, stop_text: str, step: float, scale: str, leaps: LeapTable) -> None:
        start, stop = as_instant(start_text, scale, leaps), as_instant(stop_text, scale, leaps)
        refuse_missing(parts(start)[1] + parts(stop)[1])
        if not 1e-9 <= step < 1e10:
            raise GlonavError(f"the step must be a positive number of seconds, not {step:g}")
        self._step, self._scale, self._leaps = step, start.scale, leaps
        self._by_calendar = step > 1 and start.scale in ZONES
        (first, self._fraction), (last, last_fraction) = parts(start), parts(stop)
        if self._by_calendar:
            first, last = leaps.to_label(first)[0], leaps.to_label(last)[0]
        self._first = first
        # The UTC labels of its two ends, to the second.
        self.labels = tuple(int(leaps.to_label(parts(end)[0])[0]) for end in (start, stop))
        span = float(last - first + last_fraction - self._fraction)
        if span < 0:
            raise GlonavError(f"the stop, {stop.iso(3)}, is before the start, {start.iso(3)}")
        self.size = math.floor(span / step * (1 + 1e-12) + 1e-9) + 1

    def require_at_most(self, satellites: int) -> None:
        if (rows := self.size * satellites) > MOST_ROWS:
            raise GlonavError(f"{rows:,} rows are more than the limit of {MOST_ROWS:,}: use a longer --step")

    @property
    def decimals(self) -> int:
        """The decimals of a second that show every time of the grid in full: 0, 3, 6 or at most 9."""
        values = self._step, float(self._fraction)
        return next((count for count in (0, 3, 6) if all(abs(round(v, count) - v) < 1e-12 for v in values)), 9)

    def blocks(self, size: int) -> Iterator[Instant]:
        """The times of the grid in order, as arrays of at most `size`."""
        for at in range(0, self.size, size):
            seconds = self._fraction + self._step * np.arange(at, min(at + size, self.size))
            whole = np.floor(seconds)
            counts = self._first + whole.astype(np.int64)
            yield from_parts(
                self._leaps.to_count(counts) if self._by_calendar else counts, seconds - whole, self._scale, self._leaps
            )
