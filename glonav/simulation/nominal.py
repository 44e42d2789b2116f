"""A constellation of 24 satellites in three planes, with seeded small eccentricities and clocks."""

import numpy as np

from glonav.layouts.cdma import NOMINAL_PERIOD
from glonav.orbit.almanac import almanac_states
from glonav.orbit.constants import PRECISE_EARTH_RATE
from glonav.records.names import SLOTS_IN_A_PLANE
from glonav.simulation.truth import CHANNELS, Truth, fill_gaps, lunisolar_accelerations
from glonav.time.calendar import moscow_day
from glonav.time.leaps import LeapTable
from glonav.types import Floats, Ints

_COUNT = len(CHANNELS)
_PLANES = _COUNT // SLOTS_IN_A_PLANE
_INCLINATION_DEGREES = 64.8
# In seconds. Relativity moves a clock by about so much, once a revolution, which gives a beta that is not zero.
_RELATIVITY = 1e-9
_TAU_C_DOT = 2**-49


def nominal(epochs: Ints, leaps: LeapTable, random: np.random.Generator) -> Truth:
    """Gives the constellation at these t_b. Seeded streams depend on the order in which it draws its numbers."""
    counts = leaps.to_count(epochs)
    state = np.full((len(epochs), _COUNT, 6), np.nan)
    state[0] = _first_states(random)

    biases = random.uniform(-4e-4, 4e-4, _COUNT)
    rates = random.uniform(-3e-12, 3e-12, _COUNT)
    phases = random.uniform(-np.pi, np.pi, _COUNT)
    clock = clock_words(counts - counts[0], biases, rates, _RELATIVITY, phases)
    offsets = _daily_offsets(epochs, random)

    fill_gaps(state, clock, epochs, counts)
    slots = list(range(1, _COUNT + 1))
    return Truth(epochs, slots, list(CHANNELS), state, lunisolar_accelerations(state, epochs), clock, offsets)


def clock_words(elapsed: Ints, biases: Floats, rates: Floats, amplitude: float, phases: Floats) -> Floats:
    """Gives tau, gamma and beta after the `elapsed` seconds, for clocks that drift and swing once a revolution."""
    seconds = elapsed[:, np.newaxis]
    mean_motion = 2 * np.pi / NOMINAL_PERIOD
    angle = mean_motion * seconds + phases
    swing = amplitude * np.sin(angle)
    tau = biases - rates * seconds + swing
    gamma = rates - amplitude * mean_motion * np.cos(angle)
    beta = swing * mean_motion**2 / 2
    return np.dstack([tau, gamma, beta])


def _first_states(random: np.random.Generator) -> Floats:
    """Gives each satellite 45 degrees behind the one before, and each plane 15 degrees ahead of the one before."""
    plane, place = np.divmod(np.arange(_COUNT), SLOTS_IN_A_PLANE)
    revolutions_since_node = (plane / _COUNT - place / SLOTS_IN_A_PLANE) % 1
    since_node = revolutions_since_node * NOMINAL_PERIOD
    node_longitudes = 2 * np.pi * plane / _PLANES + PRECISE_EARTH_RATE * since_node
    elements = {
        "node_longitude": node_longitudes + random.uniform(0, 2 * np.pi),
        "inclination": np.radians(_INCLINATION_DEGREES + random.uniform(-0.3, 0.3, _COUNT)),
        "eccentricity": random.uniform(2e-4, 2e-3, _COUNT),
        "perigee": random.uniform(-3, 3, _COUNT),
        "period": np.full(_COUNT, float(NOMINAL_PERIOD)),
        "period_rate": np.zeros(_COUNT),
    }
    return almanac_states(elements, since_node).T


def _daily_offsets(epochs: Ints, random: np.random.Generator) -> Floats:
    """Gives tau_c, its rate and tau_gps. All satellites send the same, and they wander from day to day."""
    days = moscow_day(epochs)
    tau_c = random.uniform(-10e-9, 10e-9) + 2e-9 * np.sin(days / 3)
    tau_gps = random.uniform(-50e-9, 50e-9) + 3e-9 * np.sin(days / 5)
    of_each_t_b = np.stack([tau_c, np.full(len(epochs), _TAU_C_DOT), tau_gps], axis=1)
    return of_each_t_b[:, np.newaxis].repeat(_COUNT, axis=1)
