"""A slot has a place in its plane. That decides between rivals, but condemns nobody alone: satellites are moved.

For slot j in plane p = (j - 1) // 8, the node less 120 p degrees, and the argument of latitude plus 45 j - 15 p
degrees, are the same for all satellites at one instant.
"""

from collections.abc import Iterator

import numpy as np

from glonav.integrity.agreement import REACH
from glonav.integrity.causes import reasons_against
from glonav.integrity.findings import Doubt
from glonav.integrity.series import Series
from glonav.integrity.sides import duration_of
from glonav.layouts.cdma import NOMINAL_PERIOD
from glonav.orbit.elements import NODE_RATE, elements_of, within_half_a_turn
from glonav.records.groups import Groups
from glonav.records.names import LAST_REGULAR_SLOT, SLOTS_IN_A_PLANE
from glonav.records.table import Table, values_in
from glonav.time.calendar import DAY
from glonav.types import Array, Floats, Ints

IN_PLACE = 1
OFF_PLACE = -1
# A slot's place does not speak for records against more than so many times their number.
MOST_OUTNUMBERED = 10

# In degrees, for the node and the argument of latitude. 99.9 % of 40,491 real records were within 4.3 and 11.4 of the
# median, and those under a wrong name or day over 20 off.
_IN_PLACE_WITHIN = np.array([[5.0], [12.0]])
_OFF_PLACE_BEYOND = 20.0
_LATITUDE_RATE = 360 / NOMINAL_PERIOD  # degrees a second
# The places are known only where so many satellites share one pattern, and such a share of the witnesses.
_FEWEST_SATELLITES = 4
_LEAST_SHARE = 2 / 3


def out_of_place(series: Series) -> Iterator[Doubt]:
    """Where a series jumps to another satellite, doubt the track that is off the slot's place if the other is in it.

    A track of over a day stands, since a slot may pass to a satellite that is still on its way there.
    """
    jumps = series.jumps(REACH)
    if not jumps.size:
        return
    records = series.records
    # Each jump is looked at from both its sides.
    rows = np.append(jumps, jumps + 1)
    rivals = np.append(jumps + 1, jumps)
    votes = place_votes(records.view(rows), records)
    votes_of_rivals = np.roll(votes, len(jumps))
    is_contested = (votes == OFF_PLACE) & (votes_of_rivals == IN_PLACE)
    rows, rivals = rows[is_contested], rivals[is_contested]

    names = ["its records that are in the slot's place"] * len(rows)
    reasons = reasons_against(records.view(rows), records.view(rivals), names, records)
    for row, rival, reason in zip(rows.tolist(), rivals.tolist(), reasons, strict=True):
        track = series.rows_of_track(row)
        if _may_lose(records, track, series.rows_of_track(rival)):
            for record in records.rows(track):
                yield Doubt(record, reason)


def place_votes(asked: Table, witnesses: Table) -> Ints:
    """For each ephemeris of `asked`, return `IN_PLACE`, `OFF_PLACE`, or 0 where that cannot be told.

    The places follow from the healthy `witnesses` of its own day and of the two days beside that.
    """
    witnesses = witnesses.view(witnesses["healthy"] & (witnesses["slot"] <= LAST_REGULAR_SLOT))
    witnesses = witnesses.view(_one_for_each_satellite_and_day(witnesses))
    witness_days = witnesses["epoch"] // DAY
    witness_angles = _reduced_angles(witnesses)

    votes = np.zeros(len(asked), np.int64)
    days = asked["epoch"] // DAY
    angles = _reduced_angles(asked)
    for day in values_in(days):
        is_near = np.abs(witness_days - day) <= 1
        usual = _usual_angles(witness_angles[:, is_near], witnesses["slot"][is_near])
        if usual is None:
            continue
        rows = np.flatnonzero((days == day) & (asked["slot"] <= LAST_REGULAR_SLOT))
        errors = np.abs(within_half_a_turn(angles[:, rows] - usual))
        votes[rows[(errors <= _IN_PLACE_WITHIN).all(axis=0)]] = IN_PLACE
        votes[rows[(errors > _OFF_PLACE_BEYOND).any(axis=0)]] = OFF_PLACE
    return votes


def _may_lose(records: Table, off_place: Ints, in_place: Ints) -> bool:
    """Tell whether a track is short enough to lose to one in place. Unhealthy records beat only fewer than they are."""
    if duration_of(records, off_place) > DAY:
        return False
    if records["healthy"][in_place].any():
        return len(off_place) <= MOST_OUTNUMBERED * len(in_place)
    return len(off_place) < len(in_place)


def _one_for_each_satellite_and_day(ephemerides: Table) -> Ints:
    """Return the row of each satellite's record that is nearest to the middle of each UTC day."""
    days, seconds = np.divmod(ephemerides["epoch"], DAY)
    return np.sort(Groups(ephemerides["slot"], days).best(-np.abs(seconds - DAY / 2)))


def _reduced_angles(ephemerides: Table) -> Floats:
    """Return the node and the argument of latitude (2, n), in degrees, without what slot and time account for."""
    elements = elements_of(ephemerides)
    slots = ephemerides["slot"]
    planes = (slots - 1) // SLOTS_IN_A_PLANE
    node = elements.node - 120 * planes + NODE_RATE * ephemerides["epoch"]
    latitude_argument = elements.latitude_argument + 45 * slots - 15 * planes - _LATITUDE_RATE * ephemerides["epoch"]
    return np.array([node, latitude_argument])


def _usual_angles(angles: Floats, slots: Array) -> Floats | None:
    """Return the median (2, 1) of reduced angles, or None unless enough of the witnesses are in place by it."""
    if not slots.size:
        return None
    # On a circle, the median is the value that is nearest to all others.
    distances = np.abs(within_half_a_turn(angles[:, :, np.newaxis] - angles[:, np.newaxis, :]))
    medians = np.take_along_axis(angles, distances.sum(axis=2).argmin(axis=1, keepdims=True), axis=1)
    is_in_place = (np.abs(within_half_a_turn(angles - medians)) <= _IN_PLACE_WITHIN).all(axis=0)
    if len(values_in(slots[is_in_place])) < _FEWEST_SATELLITES or is_in_place.mean() < _LEAST_SHARE:
        return None
    return medians
