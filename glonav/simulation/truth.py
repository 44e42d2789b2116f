"""The orbits and clocks that a simulation broadcasts, at each t_b."""

from dataclasses import dataclass, field

import numpy as np

from glonav.orbit.constants import PRECISE_EARTH_RATE
from glonav.orbit.dynamics import integrate, lunisolar_force
from glonav.records.schema import Ephemeris
from glonav.time.calendar import HALF_HOUR
from glonav.types import Floats, Ints

# Each t_b is the middle of a segment of so many seconds, in which its words are sent.
SEGMENT = HALF_HOUR
# The channel of each of the slots 1 to 24. Opposite satellites share one.
CHANNELS = (1, -4, 5, 6, 1, -4, 5, 6, -2, -7, 0, -1, -2, -7, 0, -1, 4, -3, 3, 2, 4, -3, 3, 2)
# Places on the last axis of `Truth.clock`.
TAU, GAMMA, BETA = range(3)

_STEPS_IN_A_SEGMENT = 20


@dataclass
class Truth:
    """A constellation, as it is or as its faults show it.

    Each array has a row for each t_b in `epochs`, and a column for each satellite in `slots`.
    On their last axis, `state` has position and velocity, `acceleration` the pull of Moon and Sun, `clock` tau, gamma
    and beta, and `offsets` tau_c, its rate and tau_gps.
    """

    epochs: Ints
    slots: list[int]
    channels: list[int]
    state: Floats
    acceleration: Floats
    clock: Floats
    offsets: Floats
    # The source's own ephemerides by (t_b, slot), whose words are sent as they are.
    given: dict[tuple[int, int], list[Ephemeris]] = field(default_factory=dict)
    # The kind of fault that was planted, by (t_b, slot).
    wrong: dict[tuple[int, int], str] = field(default_factory=dict)


def segment_epochs(start: int, stop: int) -> Ints:
    """Gives each t_b, hh:15 or hh:45, whose half hour meets the span between two UTC labels."""
    first_segment = start // SEGMENT
    last_segment = (stop - 1) // SEGMENT
    return np.arange(first_segment, last_segment + 1) * SEGMENT + SEGMENT // 2


def fill_gaps(state: Floats, clock: Floats, epochs: Ints, counts: Ints) -> None:
    """Carries orbits and clocks into the rows that are NaN, in place: forwards, and then backwards.

    `counts` are the epochs in seconds that go on through leap seconds.
    """
    rows = range(len(epochs))
    for row in rows[1:]:
        _carry(state, clock, epochs, counts, row - 1, row)
    for row in reversed(rows[1:]):
        _carry(state, clock, epochs, counts, row, row - 1)


def _carry(state: Floats, clock: Floats, epochs: Ints, counts: Ints, source: int, target: int) -> None:
    """Fills one row from its neighbour, for the satellites that it lacks."""
    is_lacking = np.isnan(state[target, :, 0]) & ~np.isnan(state[source, :, 0])
    if not is_lacking.any():
        return
    dt = float(counts[target] - counts[source])
    force = lunisolar_force(np.array([epochs[source]], np.float64))
    step = dt / _STEPS_IN_A_SEGMENT
    path = integrate(state[source, is_lacking].T, 0, step, _STEPS_IN_A_SEGMENT, PRECISE_EARTH_RATE, force)
    state[target, is_lacking] = path[-1].T

    carried = clock[source].copy()
    carried[:, TAU] -= clock[source, :, GAMMA] * dt
    clock[target] = np.where(np.isnan(clock[target]), carried, clock[target])


def lunisolar_accelerations(state: Floats, epochs: Ints) -> Floats:
    """Gives the pull of Moon and Sun on each satellite at each t_b."""
    row_count, satellite_count, _ = state.shape
    force = lunisolar_force(epochs.repeat(satellite_count).astype(np.float64))
    positions = state[..., :3].reshape(-1, 3).T
    return force(0, positions).T.reshape(row_count, satellite_count, 3)
