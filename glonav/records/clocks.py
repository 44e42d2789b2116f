"""From records to a satellite's clock: which record counts at each t_b, and which time words go with it."""

from collections.abc import Iterator

import numpy as np

from glonav.records.codes import MessageCode, TbSourceCode
from glonav.records.groups import NO_ROW, Groups, cells_at
from glonav.records.kinds import CLOCK, EARTH_ROTATION, EPHEMERIS, LEAP_SECOND, TIME
from glonav.records.names import NO_SLOT, sat_name
from glonav.records.selection import is_suspect
from glonav.records.spells import spells_of
from glonav.records.table import Table, Tables, View, concatenate, values_in
from glonav.records.words import CLOCK_WORDS, flagged
from glonav.time.calendar import DAY, HALF_HOUR
from glonav.time.choice import TIME_REACH, midpoints
from glonav.time.leaps import LeapTable
from glonav.types import Array, Bools, Floats, Ints

# UT1 - UTC is predicted well for a week.
UT1_REACH = 7 * DAY
# A leap second is announced within its quarter.
_LONGEST_QUARTER = 92 * DAY

_CLOCK_COLUMNS = ("slot", "message", "epoch", "copies", "healthy", "suspect", "t_b_source", *CLOCK_WORDS)
_MESSAGE_TEXTS = np.array([code.text for code in MessageCode])
_T_B_SOURCE_TEXTS = np.array([code.text for code in TbSourceCode])


def clocks_of(used: Tables, message: str | None) -> Table:
    """All clocks in one table: those in ephemerides, and those that came alone. A `message` of None takes every one."""
    in_ephemerides = used[EPHEMERIS].converted(CLOCK, _CLOCK_COLUMNS)
    alone = used[CLOCK].converted(CLOCK, _CLOCK_COLUMNS)
    clocks = concatenate([in_ephemerides, alone])
    if message is None:
        return clocks
    return clocks.view(clocks["message"] == MessageCode.of(message))


def one_per_epoch(records: Table) -> View:
    """One record for each satellite and epoch, sorted by slot and then by epoch.

    Where there are several, a trusted one comes first; then FDMA before L1OC before L3OC; then one that warns of ill
    health; then the one with the most copies.
    """
    groups = Groups(records["slot"], records["epoch"])
    if groups.all_alone:
        rows = groups.firsts
    else:
        is_unhealthy = records["healthy"] == 0
        rows = groups.best(~is_suspect(records), -records["message"], is_unhealthy, records["copies"])
    order = np.lexsort((records["epoch"][rows], records["slot"][rows]))
    return records.view(rows[order])


def in_force(times: Table, word: str, users: Table) -> Ints:
    """For each record of `users`, the row of `times` that gives `word`, such as "tau_c", at its epoch; or `NO_ROW`.

    A value that is not flagged as invalid comes first; then one that the record's own satellite sent; then one of the
    record's own message.
    """
    known = np.flatnonzero(~np.isnan(times[word]))
    spells = spells_of(times.view(known))
    order = np.lexsort((times["copies"][known[spells.rows]], spells.starts))
    offered = known[spells.rows[order]]
    starts = spells.starts[order]
    senders = times.view(offered)

    found = np.full(len(users), NO_ROW)
    groups = Groups(users["slot"], users["message"])
    for group, user in enumerate(users.rows(groups.firsts)):
        waiting = np.flatnonzero(groups.of_row == group)
        for is_candidate in _by_preference(senders, user.slot, user.message):
            candidates = offered[is_candidate]
            if not candidates.size:
                continue
            chosen = _latest(starts[is_candidate], users["epoch"][waiting], TIME_REACH)
            is_served = chosen != NO_ROW
            found[waiting[is_served]] = candidates[chosen[is_served]]
            waiting = waiting[~is_served]
            if not waiting.size:
                break
    return found


def clock_words(clocks: Table, used: Tables, leaps: LeapTable) -> dict[str, Array]:
    """What the correction engine needs at each t_b, from the clocks of one satellite and the records in use.

    A t_b has several rows if the time words change while it holds. Each but the first then has a label in `starts`.
    """
    rows, starts, moments = _split_at_changes(clocks, used[TIME])
    clocks = clocks.view(rows)
    users = Table(CLOCK, len(clocks), slot=clocks["slot"], message=clocks["message"], epoch=moments)
    t_b = clocks["epoch"].astype(np.int64)
    words: dict[str, Array] = {name: np.array(clocks[name]) for name in CLOCK_WORDS}
    words["t_b"] = t_b
    words["starts"] = starts
    words["healthy"] = np.array(clocks["healthy"])
    words["message"] = _MESSAGE_TEXTS[clocks["message"]]
    words["t_b_source"] = _T_B_SOURCE_TEXTS[clocks["t_b_source"]]
    words |= _gps_words(used[TIME], users)
    words |= _utc_words(used[TIME], users, t_b)
    words |= _ut1_words(used[EARTH_ROTATION], clocks["slot"][0], t_b, leaps)
    words |= _leap_words(used[LEAP_SECOND], t_b)
    return words


def _split_at_changes(clocks: Table, times: Table) -> tuple[Ints, Floats, Floats]:
    """Split the time that each t_b serves wherever the log shows a change of the time words in it.

    Return for each part its row of `clocks`, its start or NaN for a first part, and a moment at which its words hold.
    """
    is_own = times["slot"] == clocks["slot"][0]
    spells = spells_of(times.view(is_own) if is_own.any() else times)
    changes = np.array(values_in(spells.starts[spells.was_seen]), np.float64)
    changed_rows = midpoints(clocks["epoch"]).searchsorted(changes, "right")
    is_in_reach = np.abs(changes - clocks["epoch"][changed_rows]) <= HALF_HOUR
    changes, changed_rows = changes[is_in_reach], changed_rows[is_in_reach]

    # The first part of a t_b that is split has the words of the second before its first change.
    first_moments = np.array(clocks["epoch"])
    is_first_change = np.diff(changed_rows, prepend=NO_ROW) > 0
    first_moments[changed_rows[is_first_change]] = changes[is_first_change] - 1
    rows = np.append(np.arange(len(clocks)), changed_rows)
    starts = np.append(np.full(len(clocks), np.nan), changes)
    order = rows.argsort(kind="stable")
    return rows[order], starts[order], np.append(first_moments, changes)[order]


def _by_preference(times: Table, slot: int, message: int) -> Iterator[Bools]:
    """Which rows may serve a satellite and message, as masks from the best choice to the last resort."""
    is_flagged = flagged(times)
    is_own = times["slot"] == slot
    is_same_message = times["message"] == message
    for is_considered in (~is_flagged, is_flagged):
        yield is_considered & is_own & is_same_message
        yield is_considered & is_own
        yield is_considered & is_same_message
        yield is_considered


def _gps_words(times: Table, users: Table) -> dict[str, Array]:
    """The tau_gps in force for each user, with its sender and its flag."""
    rows = in_force(times, "tau_gps", users)
    return {
        "tau_gps": cells_at(times, "tau_gps", rows),
        "tau_gps_source": _sender_names(times, rows),
        "tau_gps_invalid": _flagged_at(times, rows),
    }


def _utc_words(times: Table, users: Table, t_b: Ints) -> dict[str, Array]:
    """The tau_c in force for each user, moved to its t_b by its rate, with its sender and its flag."""
    rows = in_force(times, "tau_c", users)
    rate = np.nan_to_num(cells_at(times, "tau_c_dot", rows))
    elapsed = t_b - cells_at(times, "epoch", rows)
    return {
        "tau_c": cells_at(times, "tau_c", rows) + rate * elapsed,
        "tau_c_dot": rate,
        "tau_c_source": _sender_names(times, rows),
        "tau_c_invalid": _flagged_at(times, rows),
    }


def _ut1_words(rotations: Table, slot: int, t_b: Ints, leaps: LeapTable) -> dict[str, Array]:
    """The UT1 - UTC in force at each t_b, moved there by its rate and by any leap second on the way."""
    rows = _rotation_in_force(rotations, slot, t_b)
    epochs = cells_at(rotations, "epoch", rows, absent=0).astype(np.int64)
    rate = cells_at(rotations, "ut1_utc_dot", rows, absent=0)
    without_leap_seconds = t_b - epochs
    with_leap_seconds = leaps.to_count(t_b) - leaps.to_count(epochs)
    leap_seconds = with_leap_seconds - without_leap_seconds
    return {
        "ut1_utc": cells_at(rotations, "ut1_utc", rows) + rate * without_leap_seconds + leap_seconds,
        "ut1_utc_dot": rate,
        "ut1_invalid": _flagged_at(rotations, rows),
    }


def _rotation_in_force(rotations: Table, slot: int, t_b: Ints) -> Ints:
    """For each t_b the row of `rotations` in force, or `NO_ROW`. One that is flagged as invalid is the last resort."""
    # `_latest` takes the last row of an epoch, so the best is sorted last: the satellite's own, then the one with the
    # most copies, then the one that comes first in the table.
    row_numbers = np.arange(len(rotations))
    order = np.lexsort((-row_numbers, rotations["copies"], rotations["slot"] == slot, rotations["epoch"]))
    is_flagged = flagged(rotations)[order]
    rows = np.full(len(t_b), NO_ROW)
    for candidates in (order[~is_flagged], order[is_flagged]):
        if candidates.size:
            chosen = _latest(rotations["epoch"][candidates], t_b, UT1_REACH)
            is_served_now = (rows == NO_ROW) & (chosen != NO_ROW)
            rows[is_served_now] = candidates[chosen[is_served_now]]
    return rows


def _leap_words(notices: Table, t_b: Ints) -> dict[str, Array]:
    """The leap second that lies ahead of each t_b. Both words are zero where none is announced."""
    steps = np.zeros(len(t_b), np.int64)
    epochs = np.zeros(len(t_b), np.int64)
    for notice in notices.rows():
        if np.isnan(notice.step) or notice.step == 0:
            continue
        is_ahead = (notice.epoch > t_b) & (notice.epoch - t_b <= _LONGEST_QUARTER)
        steps[is_ahead] = notice.step
        epochs[is_ahead] = notice.epoch
    return {"leap_step": steps, "leap_epoch": epochs}


def _flagged_at(records: Table, rows: Ints) -> Bools:
    """Which of these rows are flagged as invalid. `NO_ROW` picks the False that is appended."""
    return np.append(flagged(records), False)[rows]


def _sender_names(records: Table, rows: Ints) -> Array:
    slots = records["slot"].tolist()
    names: list[str | None] = []
    for row in rows.tolist():
        if row == NO_ROW:
            names.append(None)
        elif slots[row] == NO_SLOT:
            names.append("unnamed")
        else:
            names.append(sat_name(slots[row]))
    return np.array(names)


def _latest(starts: Array, times: Array, reach: float) -> Ints:
    """For each time, the index among the sorted `starts` of the last one up to it, or else of the next one.

    It is `NO_ROW` if neither is within `reach`. Of equal starts the last counts.
    """
    after = starts.searchsorted(times, "right")
    before = after - 1
    is_recent = (after > 0) & (times - starts[before] <= reach)

    next_start = starts[after.clip(max=len(starts) - 1)]
    is_soon = (after < len(starts)) & (next_start - times <= reach)
    last_with_next_start = starts.searchsorted(next_start, "right") - 1
    coming = np.where(is_soon, last_with_next_start, NO_ROW)
    return np.where(is_recent, before, coming)
