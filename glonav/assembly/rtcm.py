"""RTCM messages 1020 to records. Encoders often send zero or a wrong date word, so none is believed alone."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from glonav.assembly.dating import (
    AGAINST_THE_COMPUTER,
    BY_THE_COMPUTER,
    STALE_DAYS,
    Calendar,
    Subject,
    day_number_of,
    is_day_number,
    n4_may_lag,
)
from glonav.assembly.doubts import doubt, doubt_wrong_t_b
from glonav.assembly.rtcm_health import with_health
from glonav.assembly.shared import at_epochs
from glonav.framing.counts import FILE_SPAN
from glonav.records.groups import Groups
from glonav.records.kinds import EPHEMERIS, TIME, as_records
from glonav.records.names import NO_SLOT
from glonav.records.table import Table, values_in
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
    words = with_health(words, calendar)
    days = _days(words, calendar) + words["day_shift"]
    epochs = day_start(days) + words["t_b"]
    doubt(
        words,
        _are_outliers(epochs, words["first"] // FILE_SPAN),
        lambda row: f"misdated: N_T = {row.n_t} disagrees with the messages around it",
    )
    has_unused_n_t = np.isnan(epochs) & is_day_number(words["n_t"])
    epochs = _filled_from_neighbours(words, epochs, calendar)
    if calendar.rests_on_the_computer:
        epochs = _without_other_days(words, epochs, has_unused_n_t, calendar)
    words = at_epochs(words, epochs).take(~np.isnan(epochs))
    words = _without_filler_t_k(words)
    yield _time_parameters(words)
    yield _ephemerides(words)


def _days(words: Table, calendar: Calendar) -> Floats:
    """The Moscow day of each message. It is NaN where there is no day number, or nothing to tell its block."""
    days = np.full(len(words), np.nan)
    numbered = words.view(is_day_number(words["n_t"]))
    if not numbered:
        return days
    if calendar.near is not None:
        days[numbered.index] = _days_by_near(numbered, calendar.near, calendar)
    else:
        days[numbered.index] = _days_by_the_input(numbered, calendar)
    return days


def _days_by_near(words: Table, near: int, calendar: Calendar) -> Ints:
    near_day = moscow_day(near)
    by_near = nearest_day(words["n_t"], np.array(near_day))
    by_the_stream = _first_known(calendar.days_by_own_file(words, "n_t"), _days_by_n4(words))
    is_far = np.abs(by_near - near_day) > STALE_DAYS
    is_denied = ~np.isnan(by_the_stream) & (by_the_stream != by_near)
    if is_far.any() or is_denied.any():
        calendar.note("the date words of some RTCM messages are far from --near: check the dates")
    return by_near


def _days_by_the_input(words: Table, calendar: Calendar) -> Floats:
    """The days by the first of these that tells.

    They are the other dates in each message's own file, the computer's clock, N4, and the dates of other files.
    """
    by_own_file = calendar.days_by_own_file(words, "n_t")
    by_other_files = np.full(len(words), np.nan)
    if calendar.knows_a_date:
        # The calendar is given no N4, since it would believe it.
        no_senders = np.full(len(words), NO_SLOT)
        by_other_files, doubts = calendar.days(words.having(n4=0), "n_t", _SUBJECT, no_senders)
        by_other_files[doubts.astype(np.bool_)] = np.nan
    by_n4 = _days_by_n4(words)

    # The computer's clock comes before N4, since whole streams have had a wrong one.
    by_computer = calendar.days_by_computer(words["n_t"], DAY * words["day_shift"].astype(np.int64) + words["t_b"])
    by_clocks = _first_known(by_own_file, by_computer)
    if (np.isnan(by_own_file) & ~np.isnan(by_computer) & (by_computer != by_n4)).any():
        calendar.note(BY_THE_COMPUTER)

    days = _first_known(by_clocks, by_n4, by_other_files)
    rests_on_n4 = np.isnan(by_clocks) & ~np.isnan(by_n4)
    is_unconfirmed = rests_on_n4 & (by_n4 != by_other_files)
    if is_unconfirmed.any():
        calendar.note("RTCM dates rest on the N4 that most satellites share; --near would confirm them")
    return _first_known(days, _days_by_agreed_days(words, by_n4))


def _days_by_agreed_days(words: Table, by_n4: Floats) -> Floats:
    """For a day number that too few satellites have, the day nearest to one that N4 gives; or NaN.

    A file with no N4 of its own may be of any year, so there the two must be only days apart.
    """
    has_n4 = ~np.isnan(by_n4)
    if not has_n4.any():
        return by_n4
    agreed_days = np.array(values_in(by_n4[has_n4].astype(np.int64)))
    days = _nearest_to_any(words["n_t"], agreed_days)
    is_close = np.abs(days[:, None] - agreed_days).min(axis=1) <= STALE_DAYS
    files = words["first"] // FILE_SPAN
    return np.where(is_close | np.isin(files, files[has_n4]), days, np.nan)


def _first_known(*choices: Floats) -> Floats:
    """For each row, the first of the choices that is not NaN."""
    chosen = choices[0]
    for choice in choices[1:]:
        chosen = np.where(np.isnan(chosen), choice, chosen)
    return chosen


def _days_by_n4(words: Table) -> Floats:
    """The day of each message by the N4 that is agreed in its own file, or else in the whole input; or NaN."""
    in_whole_input = _agreed_days(words)
    days = np.full(len(words), np.nan)
    files = Groups(words["first"] // FILE_SPAN)
    for rows in files.rows_of(np.ones(len(files), np.bool_)):
        agreed = in_whole_input | _agreed_days(words.view(rows))
        days[rows] = [agreed.get(number, np.nan) for number in words["n_t"][rows].tolist()]
    return days


def _agreed_days(words: Table) -> dict[int, int]:
    """For each day number, the day whose N4 is given by at least two satellites and by most of those that give one."""
    has_date = (words["has_string_5"] > 0) & valid_date(words["n4"], words["n_t"])
    with_date = words.view(has_date & ~n4_may_lag(words["n_t"], words["n_a"]))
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


def _neighbourhoods_in_own_file(epochs: Floats, files: Ints) -> Floats:
    """Like `_neighbourhoods`, with NaN for the messages of other files, which may be of any other time."""
    is_same_file = _neighbourhoods(files.astype(np.float64)) == files[:, None]
    return np.where(is_same_file, _neighbourhoods(epochs), np.nan)


def _are_outliers(epochs: Floats, files: Ints) -> Bools:
    """Which messages are half a day or more from nearly all of their dated neighbours in the same file."""
    around = _neighbourhoods_in_own_file(epochs, files)
    dated_count = np.count_nonzero(~np.isnan(around), axis=1)
    agrees = np.abs(around - epochs[:, None]) < DAY // 2
    agreeing_count = np.count_nonzero(agrees, axis=1)
    few_agree = (agreeing_count <= _OUTLIER_COUNT) & (agreeing_count <= _OUTLIER_SHARE * dated_count)
    return np.asarray(few_agree & ~np.isnan(epochs))


def _filled_from_neighbours(words: Table, epochs: Floats, calendar: Calendar) -> Floats:
    """The epochs, where each that is NaN has taken the day of those around it. So a stream can run for days."""
    files = words["first"] // FILE_SPAN
    around = _neighbourhoods_in_own_file(epochs, files)
    # Files that hold no date at all are taken for the parts of one stream.
    is_of_a_dateless_file = ~np.isin(files, files[~np.isnan(epochs)])
    filled = epochs.copy()
    for row in np.flatnonzero(np.isnan(epochs)).tolist():
        with_own_date = _without_nan(around[row][_FURTHEST_FIRST])
        before = slice(max(row - _NEIGHBOURS, 0), row)
        is_same_stream = (files[before] == files[row]) | (is_of_a_dateless_file[before] & is_of_a_dateless_file[row])
        filled_before = _without_nan(filled[before][is_same_stream])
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


def _without_other_days(words: Table, epochs: Floats, has_unused_n_t: Bools, calendar: Calendar) -> Floats:
    """The epochs, with NaN for the messages whose N_T and t_b are not those of the computer's clock.

    Their neighbours would make a stored ephemeris today's. Only one with a health flag keeps that date, as a suspect.
    """
    is_flag = has_unused_n_t & ~words["healthy"]
    doubt(words, is_flag, lambda _row: AGAINST_THE_COMPUTER)
    is_dropped = has_unused_n_t & ~is_flag & ~np.isnan(epochs)
    if is_dropped.any():
        calendar.undated[_SUBJECT] += int(is_dropped.sum())
    return np.where(is_dropped, np.nan, epochs)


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


def _without_filler_t_k(words: Table) -> Table:
    """Encoders that have no t_k send zero. It is believed only where t_b is close to midnight."""
    t_k_is_zero = (words["sent"] + MOSCOW) % DAY == 0
    is_filler = t_k_is_zero & (np.abs(words["sent"] - words["epoch"]) > HOUR)
    return words.having(
        sent=np.where(is_filler, np.nan, words["sent"]), last_sent=np.where(is_filler, np.nan, words["last_sent"])
    )


def _ephemerides(words: Table) -> Table:
    doubt_wrong_t_b(words)
    return as_records(EPHEMERIS, without_unsent(words, words["model"] == FIRST_GENERATION))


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
    )
    times = without_unsent(times, words["model"] == FIRST_GENERATION)
    return as_records(TIME, times.view((words["has_string_5"] > 0) & ~both_are_zero))
