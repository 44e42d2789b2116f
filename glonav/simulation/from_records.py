"""A constellation from the ephemerides of an input. Between and beyond them it is integrated."""

from collections import defaultdict

import numpy as np

from glonav.errors import GlonavError
from glonav.navigation import Navigation, dataset_of
from glonav.records.clocks import in_force
from glonav.records.codes import MessageCode
from glonav.records.groups import cells_at
from glonav.records.kinds import CLOCK, TIME
from glonav.records.names import HIGHEST_CHANNEL, slot_of
from glonav.records.schema import Ephemeris
from glonav.records.table import Table
from glonav.simulation.truth import CHANNELS, SEGMENT, Truth, fill_gaps, lunisolar_accelerations, segment_epochs
from glonav.time.calendar import DAY, to_label
from glonav.time.leaps import LeapTable
from glonav.types import Floats, Ints

_LONGEST_EXTRAPOLATION = 31 * DAY


def from_records(nav: Navigation, wanted: Ints, leaps: LeapTable) -> Truth:
    """Gives the satellites of an input at the `wanted` t_b."""
    given: defaultdict[tuple[int, int], list[Ephemeris]] = defaultdict(list)
    for record in nav.ephemerides:
        given[to_label(record.epoch), slot_of(record.sat)].append(record)
    first = int(wanted[0])
    last = int(wanted[-1])
    anchors = _nearest_epochs(list(given), first, last)
    if not anchors:
        raise GlonavError("the input has no trusted ephemeris within 31 days of the span to simulate")
    slots = sorted(anchors)

    epochs = segment_epochs(min(first, *anchors.values()), max(last, *anchors.values()) + 1)
    state, clock = _states_and_clocks(nav, slots, epochs)
    fill_gaps(state, clock, epochs, leaps.to_count(epochs))
    acceleration = lunisolar_accelerations(state, epochs)

    rows = np.isin(epochs, wanted)
    offsets = _offsets(nav, slots, wanted)
    return Truth(
        wanted, slots, _channels(nav, slots), state[rows], acceleration[rows], clock[rows], offsets, dict(given)
    )


def _nearest_epochs(records: list[tuple[int, int]], first: int, last: int) -> dict[int, int]:
    """Gives for each slot the epoch that is nearest to a span, if any is near enough. `records` are (epoch, slot)."""

    def distance(epoch: int) -> int:
        return max(first - epoch, epoch - last, 0)

    nearest: dict[int, int] = {}
    for epoch, slot in sorted(records, key=lambda record: (distance(record[0]), record[0])):
        if distance(epoch) <= _LONGEST_EXTRAPOLATION:
            nearest.setdefault(slot, epoch)
    return nearest


def _states_and_clocks(nav: Navigation, slots: list[int], epochs: Ints) -> tuple[Floats, Floats]:
    """Gives the `state` and `clock` of a `Truth`. Both are NaN at a t_b that no record's half hour holds."""
    states = nav.states(slots, epochs.astype("M8[s]"), model="precise", max_age=SEGMENT / 2, unhealthy=True)
    betas = np.where(np.isnan(states.drift), np.nan, 0.0)
    state_by_satellite = np.dstack([states.position, states.velocity])
    clock_by_satellite = np.dstack([-states.clock, states.drift, betas])
    return state_by_satellite.swapaxes(0, 1).copy(), clock_by_satellite.swapaxes(0, 1).copy()


def _offsets(nav: Navigation, slots: list[int], epochs: Ints) -> Floats:
    """Gives tau_c, its rate and tau_gps as they were in force. A word that the input lacks is sent as zero."""
    senders = Table(CLOCK, len(epochs) * len(slots), message=MessageCode.FDMA)
    senders["slot"] = np.tile(slots, len(epochs))
    senders["epoch"] = epochs.repeat(len(slots))
    times = dataset_of(nav).used[TIME]
    with_tau_c = in_force(times, "tau_c", senders)
    with_tau_gps = in_force(times, "tau_gps", senders)
    tau_c = cells_at(times, "tau_c", with_tau_c)
    tau_c_dot = cells_at(times, "tau_c_dot", with_tau_c)
    tau_gps = cells_at(times, "tau_gps", with_tau_gps)
    words = np.stack([tau_c, tau_c_dot, tau_gps], axis=1)
    return np.asarray(np.nan_to_num(words)).reshape(len(epochs), len(slots), -1)


def _channels(nav: Navigation, slots: list[int]) -> list[int]:
    """Gives each satellite's latest channel, or else the usual one of its slot."""
    channels = {slot: CHANNELS[(slot - 1) % len(CHANNELS)] for slot in slots}
    for record in nav.ephemerides:
        if record.channel is not None and record.channel <= HIGHEST_CHANNEL:
            channels[slot_of(record.sat)] = record.channel
    return [channels[slot] for slot in slots]
