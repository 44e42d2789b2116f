"""Why a record disagrees with a right one: it is misdated, misfiled or off its orbit, or has a wrong clock."""

from collections.abc import Sequence

import numpy as np

from glonav.integrity.agreement import ANOTHER_SATELLITE, REACH, gaps_between, on_one_orbit, redated
from glonav.orbit.elements import NODE_RATE, elements_of, within_half_a_turn
from glonav.records.groups import NO_ROW, nearest
from glonav.records.kinds import EPHEMERIS
from glonav.records.names import sat_name
from glonav.records.table import Table, values_in
from glonav.records.words import t_b_steps_of
from glonav.time.calendar import DAY, HOUR, MINUTE
from glonav.types import Floats, Ints

# A satellite flies further than this between the two closest t_b, so a smaller gap is no wrong date.
_LEAST_MISDATED = 200e3  # m
# The time in which the node of an orbit goes once round the Earth.
_NODE_DAY = 360 / NODE_RATE  # s


def reasons_against(wrong: Table, right: Table, right_names: Sequence[str], all_records: Table) -> list[str]:
    """Return a reason for each wrong record, from the right record in the same row of `right`.

    `right_names` say what the right ones are, such as "its records before". `all_records` are those of all satellites.
    """
    gaps = gaps_between(right, wrong)
    reasons = []
    for pair, name in enumerate(right_names):
        what, size = gaps.at(pair).worst()
        cause = "off its orbit" if what == "orbit" else "wrong clock"
        reasons.append(f"{cause}: {size} from {name}")

    far = np.flatnonzero(gaps.orbit > ANOTHER_SATELLITE)
    for pair, owner in zip(far.tolist(), owners_of(wrong.view(far), all_records).tolist(), strict=True):
        if owner != NO_ROW:
            reasons[pair] = misfiled(all_records["slot"][owner])

    far = np.flatnonzero(gaps.orbit > _LEAST_MISDATED)
    for pair, lateness in zip(far.tolist(), _lateness(wrong.view(far), right.view(far)).tolist(), strict=True):
        if lateness:
            reasons[pair] = misdated(lateness)
    return reasons


def misfiled(owner: int) -> str:
    """Return the reason against a record that has the state of the satellite in another slot."""
    return f"misfiled: this is the state of {sat_name(owner)}"


def misdated(lateness: float) -> str:
    """Return the reason against a record whose epoch is so many seconds after the true one, or before if negative."""
    size = abs(lateness)
    if size == DAY:
        span = "a day"
    elif size % DAY == 0:
        span = f"{size / DAY:g} days"
    elif size >= HOUR:
        span = f"{size / HOUR:g} h"
    else:
        span = f"{size / MINUTE:g} min"
    return f"misdated: this is its state of {span} {'earlier' if lateness > 0 else 'later'}"


def owners_of(states: Table, all_records: Table, reach: float = REACH) -> Ints:
    """For each ephemeris of `states`, return the nearest record of the one other satellite on whose orbit it lies.

    That is a row of `all_records` within `reach` seconds, or `NO_ROW` if there is no such satellite, or more than one.
    """
    owners = np.full(len(states), NO_ROW)
    if not states:
        return owners
    slots = np.array(values_in(all_records["slot"]))
    asked = np.arange(len(states)).repeat(len(slots))
    wanted = Table(EPHEMERIS, len(asked), slot=np.tile(slots, len(states)), epoch=states["epoch"][asked])
    candidates = nearest(wanted, all_records, reach)
    is_another = (candidates != NO_ROW) & (wanted["slot"] != states["slot"][asked])
    asked, candidates = asked[is_another], candidates[is_another]

    fits = on_one_orbit(all_records.view(candidates), states.view(asked))
    owners[asked[fits]] = candidates[fits]
    owners[np.bincount(asked[fits], minlength=len(states)) > 1] = NO_ROW
    return owners


def _lateness(wrong: Table, right: Table) -> Floats:
    """Return by how many seconds each wrong ephemeris is dated too late, or 0 unless a shift of up to a day mends it.

    The plane of an orbit stands nearly still among the stars, so the longitude of its node tells the time of day.
    """
    lateness = np.zeros(len(wrong))
    if not wrong:
        return lateness
    expected_nodes = elements_of(right).node - NODE_RATE * (wrong["epoch"] - right["epoch"])
    within_a_day = within_half_a_turn(elements_of(wrong).node - expected_nodes) / NODE_RATE
    t_b_steps = t_b_steps_of(wrong)
    for days in (-1, 0, 1):
        guesses = np.rint((within_a_day + days * _NODE_DAY) / t_b_steps) * t_b_steps
        fits = on_one_orbit(right, redated(wrong, -guesses))
        lateness[fits] = guesses[fits]
    return lateness
