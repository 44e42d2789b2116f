"""The orbits and clocks that a simulation broadcasts, at each t_b."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from glonav.errors import GlonavError
from glonav.navigation import Navigation, dataset_of
from glonav.orbit.almanac import almanac_states
from glonav.orbit.constants import PRECISE_EARTH_RATE
from glonav.orbit.dynamics import integrate, lunisolar_force
from glonav.records.clocks import in_force
from glonav.records.codes import MessageCode
from glonav.records.groups import cells_at
from glonav.records.kinds import CLOCK, TIME
from glonav.records.names import HIGHEST_CHANNEL, slot_of
from glonav.records.schema import Ephemeris
from glonav.records.table import Table
from glonav.time.calendar import DAY, MOSCOW, to_label
from glonav.time.leaps import LeapTable
from glonav.types import Floats, Ints

SEGMENT = 1800
CHANNELS = (1, -4, 5, 6, 1, -4, 5, 6, -2, -7, 0, -1, -2, -7, 0, -1, 4, -3, 3, 2, 4, -3, 3, 2)
PERIOD = 40544.0
_STEPS = 20
_LONGEST_EXTRAPOLATION = 31 * DAY


@dataclass
class Truth:
    """Arrays are (t_b, satellite, ...). `clock` is tau, gamma and beta; `offsets` is tau_c, its rate and tau_gps."""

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
    """Each t_b, hh:15 or hh:45, whose half hour meets the span."""
    return np.arange(start // SEGMENT, (stop - 1) // SEGMENT + 1) * SEGMENT + SEGMENT // 2


def nominal(epochs: Ints, leaps: LeapTable, random: np.random.Generator) -> Truth:
    """24 satellites in three planes, with seeded small eccentricities and clocks."""
    count = len(CHANNELS)
    plane, place = np.divmod(np.arange(count), 8)
    since_node = (plane / 24 - place / 8) % 1 * PERIOD
    elements = {
        "node_longitude": 2 * np.pi * plane / 3 + PRECISE_EARTH_RATE * since_node + random.uniform(0, 2 * np.pi),
        "inclination": np.radians(64.8 + random.uniform(-0.3, 0.3, count)),
        "eccentricity": random.uniform(2e-4, 2e-3, count),
        "perigee": random.uniform(-3, 3, count),
        "period": np.full(count, PERIOD),
        "period_rate": np.zeros(count),
    }
    bias, rate, phase = (random.uniform(-size, size, count) for size in (4e-4, 3e-12, np.pi))
    tau_c, tau_gps = random.uniform(-10e-9, 10e-9), random.uniform(-50e-9, 50e-9)
    state = np.full((len(epochs), count, 6), np.nan)
    state[0] = almanac_states(elements, since_node).T
    counts = leaps.to_count(epochs)
    elapsed = (counts - counts[0])[:, None]
    # A nanosecond once a revolution, as relativity gives, and so a beta that is not zero.
    turn = 2 * np.pi / PERIOD
    wave, slope = 1e-9 * np.sin(turn * elapsed + phase), 1e-9 * turn * np.cos(turn * elapsed + phase)
    clock = np.dstack([bias - rate * elapsed + wave, rate - slope, wave * turn**2 / 2])
    days = (epochs + MOSCOW) // DAY
    daily = np.stack(
        [tau_c + 2e-9 * np.sin(days / 3), np.full(len(epochs), 2**-49), tau_gps + 3e-9 * np.sin(days / 5)], 1
    )
    acceleration = fill(state, clock, epochs, counts)
    return Truth(
        epochs, list(range(1, count + 1)), list(CHANNELS), state, acceleration, clock, daily[:, None].repeat(count, 1)
    )


def from_records(nav: Navigation, wanted: Ints, leaps: LeapTable) -> Truth:
    """The source's ephemerides where it has them, and between and beyond them their integration."""
    given: defaultdict[tuple[int, int], list[Ephemeris]] = defaultdict(list)
    nearest: dict[int, tuple[int, int]] = {}
    channels: dict[int, int] = {}
    for record in nav.ephemerides:
        label, slot = to_label(record.epoch), slot_of(record.sat)
        given[label, slot].append(record)
        distance = max(int(wanted[0]) - label, label - int(wanted[-1]), 0)
        if distance <= _LONGEST_EXTRAPOLATION:
            nearest[slot] = min(nearest.get(slot, (distance, label)), (distance, label))
        if record.channel is not None and record.channel <= HIGHEST_CHANNEL:
            channels[slot] = record.channel
    if not nearest:
        raise GlonavError("the input has no trusted ephemeris within 31 days of the span to simulate")
    slots, anchors = sorted(nearest), [label for _, label in nearest.values()]
    epochs = segment_epochs(min(int(wanted[0]), *anchors), max(int(wanted[-1]), *anchors) + 1)
    states = nav.states(slots, epochs.astype("M8[s]"), model="precise", max_age=SEGMENT / 2, unhealthy=True)
    state = np.dstack([states.position, states.velocity]).transpose(1, 0, 2).copy()
    clock = np.dstack([-states.clock, states.drift, 0 * states.drift]).transpose(1, 0, 2).copy()
    acceleration = fill(state, clock, epochs, leaps.to_count(epochs))
    rows = np.isin(epochs, wanted)
    users = Table(
        CLOCK,
        len(wanted) * len(slots),
        slot=np.tile(slots, len(wanted)),
        epoch=wanted.repeat(len(slots)),
        message=MessageCode.FDMA,
    )
    times = dataset_of(nav).used[TIME]
    utc, gps = (in_force(times, word, users) for word in ("tau_c", "tau_gps"))
    words = cells_at(times, "tau_c", utc), cells_at(times, "tau_c_dot", utc), cells_at(times, "tau_gps", gps)
    offsets = np.nan_to_num(np.transpose(words)).reshape(len(wanted), len(slots), 3)
    assigned = [channels.get(slot, CHANNELS[(slot - 1) % len(CHANNELS)]) for slot in slots]
    return Truth(wanted, slots, assigned, state[rows], acceleration[rows], clock[rows], offsets, dict(given))


def fill(state: Floats, clock: Floats, epochs: Ints, counts: Ints) -> Floats:
    """Integrate into the rows that are NaN, forwards and then backwards. Returns the lunisolar accelerations."""
    last = len(epochs) - 1
    for origin, target in [(row, row + 1) for row in range(last)] + [(row, row - 1) for row in range(last, 0, -1)]:
        empty = np.isnan(state[target, :, 0]) & ~np.isnan(state[origin, :, 0])
        if empty.any():
            dt = float(counts[target] - counts[origin])
            force = lunisolar_force(epochs[origin : origin + 1].astype(np.float64))
            state[target, empty] = integrate(state[origin, empty].T, 0, dt / _STEPS, _STEPS, PRECISE_EARTH_RATE, force)[
                -1
            ].T
            carried = clock[origin] - np.outer(clock[origin, :, 1], [dt, 0, 0])
            clock[target] = np.where(np.isnan(clock[target]), carried, clock[target])
    force = lunisolar_force(epochs.repeat(state.shape[1]).astype(np.float64))
    return force(0, state[..., :3].reshape(-1, 3).T).T.reshape(len(epochs), -1, 3)
