"""RTCM messages 1020 to records. Encoders often send zero or a wrong date word, so none is believed alone."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from glonav.assembly.dating import STALE_DAYS, Calendar, Subject, day_number_of, is_day_number
from glonav.assembly.doubts import doubt, doubt_wrong_t_b
from glonav.assembly.shared import at_epochs
from glonav.records.kinds import EPHEMERIS, TIME, as_records
from glonav.records.names import NO_SLOT
from glonav.records.table import Table
from glonav.records.words import FIRST_GENERATION, without_unsent
from glonav.time.calendar import (
    DAY,
    HOUR,
    MOSCOW,
    day_of,
    day_start,
    moscow_day,
    nearest_day,
    nearest_label,
    valid_date,
)
from glonav.types import Bools, Floats, Ints

_SUBJECT = Subject("RTCM ephemerides", is_of_strings=False)
# A message is compared with this many before it, and as many after it.
_NEIGHBOURS = 12
_OFFSETS = np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1)
# The order that sorts those offsets from the furthest to the nearest.
_FURTHEST_FIRST = np.argsort(-np.abs(_OFFSETS), kind="stable")
# A date is an outlier if at most this many of those messages have it, itself included, and at most this share.
_OUTLIER_COUNT = 2
_OUTLIER_SHARE = 0.25
_FEWEST_SATELLITES_FOR_N4 = 2


def records(words: Table, calendar: Calendar) -> Iterator[Table]:
    """The time parameters and the ephemerides that the words of messages 1020 make.

    The rows must be in order of first hearing.
    """
    days = _days(words, calendar) + words["day_shift"]
    epochs = day_start(days) + words["t_b"]
    doubt(words, _are_outliers(epochs), lambda row: f"N_T = {row.n_t} disagrees with the messages around it")
    epochs = _filled_from_neighbours(words, epochs, calendar)
    words = at_epochs(words, epochs).take(~np.isnan(epochs))
    yield _time_parameters(words)
    yield _ephemerides(words)


def _days(words: Table, calendar: Calendar) -> Floats:
    """The Moscow day of each message. It is NaN where there is no day number, or nothing to tell its block."""
    days = np.full(len(words), np.nan)
    # The calendar is given no N4, since it would believe it.
    numbered = words.having(n4=0).view(is_day_number(words["n_t"]))
    if not numbered:
        return days
    numbers = numbered["n_t"]
    agreed = _agreed_days(words)
    by_n4 = np.array([agreed.get(number, np.nan) for number in numbers.tolist()])

    if calendar.near is not None:
        near_day = moscow_day(calendar.near)
        by_near = nearest_day(numbers, np.array(near_day))
        is_far = np.abs(by_near - near_day) > STALE_DAYS
        is_denied_by_n4 = ~np.isnan(by_n4) & (by_n4 != by_near)
        if is_far.any() or is_denied_by_n4.any():
            calendar.note("the date words of some RTCM messages are far from --near: check the dates")
        days[numbered.index] = by_near
    elif calendar.knows_a_date:
        no_senders = np.full(len(numbered), NO_SLOT)
        by_calendar, doubts = calendar.days(numbered, "n_t", _SUBJECT, no_senders)
        is_unsure = np.isnan(by_calendar) | doubts.astype(np.bool_)
        days[numbered.index] = np.where(is_unsure, by_n4, by_calendar)
    elif agreed:
        calendar.note("RTCM dates rest on the N4 that most satellites share; --near would confirm them")
        days[numbered.index] = _nearest_to_any(numbers, np.array(list(agreed.values())))
    return days


def _agreed_days(words: Table) -> dict[int, int]:
    """For each day number, the day whose N4 is given by at least two satellites and by most of those that give one."""
    with_date = words.view((words["has_string_5"] > 0) & valid_date(words["n4"], words["n_t"]))
    days = day_of(with_date["n4"], with_date["n_t"])
    satellites_by_day: defaultdict[int, set[int]] = defaultdict(set)
    for day, slot in zip(days.tolist(), with_date["slot"].tolist(), strict=True):
        satellites_by_day[day].add(slot)

    votes_by_number: defaultdict[int, Counter[int]] = defaultdict(Counter)
    for day, satellites in satellites_by_day.items():
        votes_by_number[day_number_of(day)][day] = len(satellites)

    agreed = {}
    for number, votes in votes_by_number.items():
        for day, count in votes.items():
            if count >= _FEWEST_SATELLITES_FOR_N4 and count > votes.total() / 2:
                agreed[number] = day
    return agreed


def _nearest_to_any(numbers: Ints, reference_days: Ints) -> Ints:
    """For each day number, the day that has it and is nearest to one of the references."""
    candidates = nearest_day(numbers[:, None], reference_days)
    best_references = np.abs(candidates - reference_days).argmin(axis=1)
    return np.asarray(candidates[np.arange(len(numbers)), best_references])


def _neighbourhoods(epochs: Floats) -> Floats:
    """For each message a row with the epochs at `_OFFSETS` from it. Those beyond the ends of the input are NaN."""
    padded = np.pad(epochs, _NEIGHBOURS, constant_values=np.nan)
    return np.lib.stride_tricks.sliding_window_view(padded, len(_OFFSETS))


def _are_outliers(epochs: Floats) -> Bools:
    """Which messages are half a day or more from nearly all of their dated neighbours."""
    around = _neighbourhoods(epochs)
    dated_count = np.count_nonzero(~np.isnan(around), axis=1)
    agrees = np.abs(around - epochs[:, None]) < DAY // 2
    agreeing_count = np.count_nonzero(agrees, axis=1)
    few_agree = (agreeing_count <= _OUTLIER_COUNT) & (agreeing_count <= _OUTLIER_SHARE * dated_count)
    return np.asarray(few_agree & ~np.isnan(epochs))


def _filled_from_neighbours(words: Table, epochs: Floats, calendar: Calendar) -> Floats:
    """The epochs, where each that is NaN has taken the day of those around it. So a stream can run for days."""
    around = _neighbourhoods(epochs)
    filled = epochs.copy()
    for row in np.flatnonzero(np.isnan(epochs)).tolist():
        with_own_date = _without_nan(around[row][_FURTHEST_FIRST])
        filled_before = _without_nan(filled[max(row - _NEIGHBOURS, 0) : row])
        if with_own_date.size:
            reference = _present_time(with_own_date)
        elif filled_before.size:
            reference = _present_time(filled_before)
        else:
            (reference,) = calendar.moments(words.view(np.array([row])), _SUBJECT)
        if not with_own_date.size and not np.isnan(reference):
            calendar.note("RTCM messages without N_T are dated within 12 h of --near or the other input")
        filled[row] = nearest_label(words["t_b"][row], reference)
    return filled


def _without_nan(epochs: Floats) -> Floats:
    return epochs[~np.isnan(epochs)]


def _present_time(epochs: Floats) -> float:
    """The time at a message, from the epochs of its neighbours, of which the nearest comes last.

    It is their median, which one stale message cannot move. But where the messages are hours apart the median lags
    behind, and the nearest neighbour's epoch is taken.
    """
    median = np.sort(epochs)[(len(epochs) - 1) // 2]
    close_count = np.count_nonzero(np.abs(epochs - median) <= HOUR)
    if close_count > len(epochs) / 2:
        return float(median)
    return float(epochs[-1])


def _ephemerides(words: Table) -> Table:
    doubt_wrong_t_b(words)
    # Encoders that have no t_k send zero. It is believed only where t_b is close to midnight.
    t_k_is_zero = (words["sent"] + MOSCOW) % DAY == 0
    is_filler = t_k_is_zero & (np.abs(words["sent"] - words["epoch"]) > HOUR)
    return as_records(
        EPHEMERIS,
        without_unsent(words, words["model"] == FIRST_GENERATION),
        sent=np.where(is_filler, np.nan, words["sent"]),
        last_sent=np.where(is_filler, np.nan, words["last_sent"]),
    )


def _time_parameters(words: Table) -> Table:
    """The records of the messages that hold string 5. Each is for day N^A, or for that of t_b if N^A is implausible."""
    day_of_t_b = moscow_day(words["epoch"]).astype(np.int64)
    day_of_n_a = nearest_day(words["n_a"], day_of_t_b)
    n_a_is_plausible = is_day_number(words["n_a"]) & (np.abs(day_of_n_a - day_of_t_b) <= STALE_DAYS)

    # Zero is a real value of either word. But it is a filler beside an implausible N^A, or where both are zero.
    tau_c_is_zero = words["tau_c"] == 0
    tau_gps_is_zero = words["tau_gps"] == 0
    both_are_zero = tau_c_is_zero & tau_gps_is_zero
    lacks_tau_c = tau_c_is_zero & ~n_a_is_plausible
    lacks_tau_gps = tau_gps_is_zero & ~n_a_is_plausible
    times = words.having(
        epoch=day_start(np.where(n_a_is_plausible, day_of_n_a, day_of_t_b)),
        tau_c=np.where(lacks_tau_c, np.nan, words["tau_c"]),
        tau_c_dot=np.where(lacks_tau_c, np.nan, 0.0),
        tau_gps=np.where(lacks_tau_gps, np.nan, words["tau_gps"]),
        sent=np.nan,
        last_sent=np.nan,
    )
    times = without_unsent(times, words["model"] == FIRST_GENERATION)
    return as_records(TIME, times.view((words["has_string_5"] > 0) & ~both_are_zero))
