"""Dates for RTCM ephemerides. Encoders often send zero or a wrong date word, so none is believed alone."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from glonav.assembly.dating import STALE_DAYS, Calendar
from glonav.assembly.doubts import doubt, doubt_wrong_t_b
from glonav.assembly.shared import at_epochs
from glonav.records.kinds import EPHEMERIS, TIME, as_records
from glonav.records.table import Table
from glonav.records.words import without_unsent
from glonav.time.calendar import (
    BLOCK_DAYS,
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
from glonav.types import Floats

_NEIGHBOURS = 12
_NEAREST_LAST = np.argsort(-np.abs(np.arange(2 * _NEIGHBOURS + 1) - _NEIGHBOURS), kind="stable")
_WHAT = "RTCM ephemerides"


def records(words: Table, calendar: Calendar) -> Iterator[Table]:
    """From the words of messages 1020, in order of first hearing."""
    epochs = day_start(_days(words, calendar) + words["day_shift"]) + words["t_b"]
    around = np.lib.stride_tricks.sliding_window_view(
        np.pad(epochs, _NEIGHBOURS, constant_values=np.nan), 2 * _NEIGHBOURS + 1
    )
    agreeing, dated = (np.abs(around - epochs[:, None]) < DAY // 2).sum(axis=1), (~np.isnan(around)).sum(axis=1)
    alone = ~np.isnan(epochs) & (agreeing <= 2) & (4 * agreeing <= dated)
    doubt(words, alone, lambda row: f"N_T = {row.n_t} disagrees with the messages around it")
    words = at_epochs(words, _by_neighbours(words, epochs, around, calendar))
    words = words.take(~np.isnan(words["epoch"]))
    yield _time_parameters(words)
    doubt_wrong_t_b(words)
    # t_k = 0 is a filler, unless it fits.
    filler = (np.abs(words["sent"] - words["epoch"]) > HOUR) & ((words["sent"] + MOSCOW) % DAY == 0)
    times = {name: np.where(filler, np.nan, words[name]) for name in ("sent", "last_sent")}
    yield as_records(EPHEMERIS, without_unsent(words, words["model"] == 0), **times)


def _days(words: Table, calendar: Calendar) -> Floats:
    """The Moscow day of each message that has a day number."""
    agreed, days = _agreed_days(words), np.full(len(words), np.nan)
    numbered = words.having(n4=0).view(valid_date(1, words["n_t"]))
    numbers = numbered["n_t"]
    by_n4 = np.array([agreed.get(number, np.nan) for number in numbers.tolist()])
    if not numbered:
        return days
    if calendar.near is not None:
        found = nearest_day(numbers, np.array(moscow_day(calendar.near)))
        if ((np.abs(found - moscow_day(calendar.near)) > STALE_DAYS) | (np.abs(found - by_n4) > 0)).any():
            calendar.note("the date words of some RTCM messages are far from --near: check the dates")
    elif calendar.knows_a_date:
        found, doubts = calendar.days(numbered, "n_t", _WHAT, np.zeros(len(numbered)))
        found = np.where(np.isnan(found) | doubts.astype(np.bool_), by_n4, found)
    elif agreed:
        calendar.note("RTCM dates rest on the N4 that most satellites share; --near would confirm them")
        references = np.array(list(agreed.values()))
        candidates = nearest_day(numbers[:, None], references)
        found = candidates[np.arange(len(numbers)), np.abs(candidates - references).argmin(axis=1)]
    else:
        return days
    days[numbered.index] = found
    return days


def _agreed_days(words: Table) -> dict[int, int]:
    """By day number, the day whose N4 at least two satellites, and most of them, give."""
    told = words.view((words["has_string_5"] > 0) & valid_date(words["n4"], words["n_t"]))
    votes: defaultdict[int, Counter[int]] = defaultdict(Counter)
    for day, _ in dict.fromkeys(zip(day_of(told["n4"], told["n_t"]).tolist(), told["slot"].tolist(), strict=True)):
        votes[(day - day_of(1, 1)) % BLOCK_DAYS + 1][day] += 1
    best = ((number, *days.most_common(1)[0], days.total()) for number, days in votes.items())
    return {number: day for number, day, count, total in best if count >= 2 and 2 * count > total}


def _by_neighbours(words: Table, epochs: Floats, around: Floats, calendar: Calendar) -> Floats:
    """A message with no day number takes the day of those around it, so a stream can run for days."""
    epochs = epochs.copy()
    for row in np.flatnonzero(np.isnan(epochs)).tolist():
        near = around[row][_NEAREST_LAST]
        dated, before = (times[~np.isnan(times)] for times in (near, epochs[max(row - _NEIGHBOURS, 0) : row]))
        known = dated if dated.size else before
        reference = _now(known) if known.size else calendar.moments(words.view(np.array([row])), _WHAT)[0]
        epochs[row] = nearest_label(words["t_b"][row], reference)
        if not dated.size and not np.isnan(reference):
            calendar.note("RTCM messages without N_T are dated within 12 h of --near or the other input")
    return epochs


def _now(epochs: Floats) -> float:
    """Their median, which one stale message cannot move; but in a sparse stream, where that lags, the last of them."""
    median = np.sort(epochs)[(len(epochs) - 1) // 2]
    return float(median if 2 * (np.abs(epochs - median) <= HOUR).sum() > len(epochs) else epochs[-1])


def _time_parameters(words: Table) -> Table:
    today = moscow_day(words["epoch"]).astype(np.int64)
    days = nearest_day(words["n_a"], today)
    dated = valid_date(1, words["n_a"]) & (np.abs(days - today) <= STALE_DAYS)
    # Zero is a real value of tau_c, but beside a false N^A it is a filler too.
    no_tau_c, no_tau_gps = words["tau_c"] == 0, words["tau_gps"] == 0
    times = words.having(
        epoch=day_start(np.where(dated, days, today)),
        tau_c=np.where(no_tau_c & ~dated, np.nan, words["tau_c"]),
        tau_c_dot=np.where(no_tau_c & ~dated, np.nan, 0.0),
        tau_gps=np.where(no_tau_gps & (no_tau_c | ~dated), np.nan, words["tau_gps"]),
        **dict.fromkeys(("sent", "last_sent"), np.nan),
    )
    told = (words["has_string_5"] > 0) & ~(no_tau_c & no_tau_gps)
    return as_records(TIME, without_unsent(times, words["model"] == 0).view(told))
