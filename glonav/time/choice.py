"""The choice of record: the nearest epoch."""

import numpy as np

from glonav.errors import GlonavError
from glonav.time.calendar import DAY
from glonav.time.parsing import parse_duration
from glonav.types import Array, Duration, Floats

DEFAULT_MAX_AGE = 1800.0
# tau_c and tau_gps are uploaded daily and drift by nanoseconds a day, so they are used this far from their epoch.
TIME_REACH = 3 * DAY
_MANY = 1000


def check_max_age(max_age: Duration, limit: float = np.inf) -> float:
    """The greatest age of a record in seconds. One that is negative or above `limit` is refused."""
    seconds = parse_duration(max_age)
    if not 0 <= seconds <= limit:
        raise GlonavError(f"the greatest age of a record must be from 0 to {limit:g} s, not {max_age}")
    return seconds


def midpoints(epochs: Floats) -> Floats:
    """Where the nearest of the sorted epochs changes."""
    return (epochs[1:] + epochs[:-1]) / 2


class Choice:
    """For each time, the record between whose edges it lies. On an edge the later is taken, as the satellite does."""

    def __init__(self, edges: Floats, times: Floats) -> None:
        self._shape = times.shape
        self._lengths: Array | None = None
        flat = times.ravel() if times.size > _MANY else None
        # One record, or times in order, are the usual cases, and need no search for each time.
        if flat is not None and not edges.size:
            self._index: Array = np.zeros((), np.int64)
        elif flat is not None and (flat[1:] >= flat[:-1]).all():
            first, last = edges.searchsorted(flat[[0, -1]], "right")
            self._index = np.arange(first, last + 1)
            self._lengths = np.diff(flat.searchsorted(edges[first:last]), prepend=0, append=flat.size)
        else:
            self._index = edges.searchsorted(times, "right")

    def spread(self, values: Array) -> Array:
        """The chosen record's value for each time, or one value where there is only one record."""
        chosen: Array = values[self._index]
        if self._lengths is None:
            return chosen
        if len(chosen) == 1:
            return np.broadcast_to(chosen[0], self._shape)
        return chosen.repeat(self._lengths).reshape(self._shape)
