"""The three promises on GLONASS time itself, from tau_c and tau_gps."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from glonav.integrity.findings import duration_text
from glonav.records.names import NO_SLOT, sat_name
from glonav.records.selection import clean_copies, is_suspect
from glonav.records.table import Table, values_in
from glonav.records.words import flagged
from glonav.reporting.promises.evidence import was_broadcast
from glonav.reporting.promises.terms import GPS, OFFSET, UTC, Promise, Terms, worst_of
from glonav.time.calendar import MOSCOW, moscow_day, to_datetime
from glonav.types import Bools, Floats


class _LowerBound(NamedTuple):
    """The least that values of one true quantity can be wrong by, and what the basis calls that."""

    name: str
    of: Callable[[Floats], float]


_HALF_THE_SPREAD = _LowerBound("half the spread", lambda values: float(np.ptp(values)) / 2)
_SCATTER = _LowerBound("the standard deviation", lambda values: float(np.std(values)))


def utc_promise(times: Table) -> Promise:
    """Judge the promise on UTC(SU). Of two values of tau_c, one is wrong by at least half their difference."""
    return _by_disagreement(UTC, times, "tau_c", _HALF_THE_SPREAD, proof="a UTC(SU) reference")


def gps_promise(times: Table) -> Promise:
    """Judge the promise on GPS time. The values of tau_gps are no nearer to the truth, in rms, than to their mean."""
    return _by_disagreement(GPS, times, "tau_gps", _SCATTER, proof="measurements of both systems")


def _by_disagreement(terms: Terms, times: Table, word: str, bound: _LowerBound, proof: str) -> Promise:
    """Judge a promise by how far the values of a word are apart on their worst day. `proof` is what could keep it."""
    unproven = f"only {proof} could show it kept"
    # A value that names no sender may be another program's mistake.
    is_named = times["slot"] != NO_SLOT
    values = times.view(_has_valid(times, word) & was_broadcast(times) & is_named)
    days = [day for day in _by_day(values) if len(day) > 1]
    if not days:
        return terms.row("unknown", None, f"no day has two values of {word} from named satellites, and {unproven}")
    worst = max(days, key=lambda day: bound.of(day[word]))
    least_error = bound.of(worst[word])
    basis = f"a lower bound, {bound.name} of {word} on {_date_of(worst)}"
    if least_error <= terms.limit:
        return terms.row("unknown", least_error, f"{basis}; {unproven}")
    return terms.row("broken", least_error, f"{basis}, where {_furthest_out(worst, word)}")


def offset_promise(times: Table) -> Promise:
    """Judge the promise on the offset from UTC(SU) by its worst day. tau_c is the system's own measure of it."""
    values = times.view(_has_valid(times, "tau_c") & (clean_copies(times) > 0))
    verdicts = [_offset_of_one_day(day) for day in _by_day(values)]
    if not verdicts:
        return OFFSET.row("unknown", None, "needs a tau_c that its sender does not flag as invalid")
    return worst_of(verdicts)


def _offset_of_one_day(day: Table) -> Promise:
    offsets = np.abs(day["tau_c"] - np.rint(day["tau_c"]))
    is_beyond = offsets > OFFSET.limit
    senders = _senders(day)
    date = _date_of(day)

    certain_senders = _senders(day.view(is_beyond & was_broadcast(day)))
    if certain_senders == senders and len(senders - {NO_SLOT}) > 1:
        return OFFSET.row("broken", offsets.max(), f"tau_c as broadcast: all senders have it beyond 1 ms on {date}")

    senders_beyond = _senders(day.view(is_beyond))
    is_one_outlier = len(senders_beyond) == 1 and NO_SLOT not in senders_beyond and len(senders) > 2
    if senders_beyond and not is_one_outlier:
        share = f"{len(senders_beyond)} of {len(senders)} senders"
        basis = f"tau_c is beyond 1 ms from {share} on {date}, which may be their own fault or that of the receiver"
        return OFFSET.row("unknown", offsets.max(), basis)

    is_sound = ~is_suspect(day) & ~is_beyond
    if not is_sound.any():
        return OFFSET.row("unknown", None, f"every tau_c of {date} is suspect")
    basis = "tau_c as broadcast: the largest that is trusted, without whole seconds"
    if is_one_outlier:
        basis += f"; one sender alone has it beyond 1 ms on {date}"
    return OFFSET.row("kept", offsets[is_sound].max(), basis)


def _has_valid(times: Table, word: str) -> Bools:
    """Tell which records have this word, and are not flagged as invalid."""
    return np.asarray(~np.isnan(times[word]) & ~flagged(times))


def _by_day(times: Table) -> list[Table]:
    """Give the records of each Moscow day, in order."""
    days = moscow_day(times["epoch"])
    return [times.view(days == day) for day in values_in(days)]


def _furthest_out(day: Table, word: str) -> str:
    """Say which satellite's value is furthest from the median of its day."""
    gaps = np.abs(day[word] - np.median(day[word]))
    return f"that of {sat_name(day['slot'][gaps.argmax()])} is {duration_text(gaps.max())} from the median"


def _senders(times: Table) -> set[int]:
    """Give the slots that sent these records. All that name none count as one."""
    return set(times["slot"].tolist())


def _date_of(day: Table) -> str:
    moscow_time = to_datetime(day["epoch"].item(0) + MOSCOW)
    return f"{moscow_time:%Y-%m-%d}"
