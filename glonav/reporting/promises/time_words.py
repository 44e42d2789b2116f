"""The three promises on GLONASS time itself, from tau_c and tau_gps."""

import numpy as np

from glonav.integrity.findings import duration_text
from glonav.records.names import NO_SLOT, sat_name
from glonav.records.selection import is_suspect
from glonav.records.table import Table, values_in
from glonav.records.words import flagged
from glonav.reporting.promises.evidence import was_broadcast
from glonav.reporting.promises.terms import GPS, OFFSET, UTC, Promise
from glonav.reporting.statistics import rms
from glonav.time.calendar import MOSCOW, moscow_day, to_datetime
from glonav.types import Floats


def utc_promise(times: Table) -> Promise:
    """Judge the promise on UTC(SU). Of two values of tau_c, one is wrong by at least half their difference."""
    days = _days_with_several(times, "tau_c")
    if not days:
        return UTC.row("unknown", None, "needs two values of tau_c for one day, from named satellites")
    worst = max(days, key=lambda day: np.ptp(day["tau_c"]))
    least_error = np.ptp(worst["tau_c"]) / 2
    basis = f"at least this: half the spread of tau_c on {_date_of(worst)}"
    if least_error <= UTC.limit:
        return UTC.row("unknown", least_error, f"{basis}; only a UTC(SU) reference could show it kept")
    return UTC.row("broken", least_error, f"{basis}, where {_furthest_out(worst, 'tau_c')}")


def gps_promise(times: Table) -> Promise:
    """Judge the promise on GPS time. The values of tau_gps are no nearer to the truth, in rms, than to their mean."""
    days = _days_with_several(times, "tau_gps")
    if not days:
        return GPS.row("unknown", None, "needs two values of tau_gps for one day, from named satellites")
    worst = max(days, key=_scatter_of_tau_gps)
    least_error = _scatter_of_tau_gps(worst)
    basis = f"at least this: the rms of tau_gps about its mean on {_date_of(worst)}"
    if least_error <= GPS.limit:
        return GPS.row("unknown", least_error, f"{basis}; only measurements of both systems could show it kept")
    return GPS.row("broken", least_error, f"{basis}, where {_furthest_out(worst, 'tau_gps')}")


def offset_promise(times: Table) -> Promise:
    """Judge the promise on the offset from UTC(SU). tau_c is the system's own measure of it."""
    values = _usable(times, "tau_c")
    days_beyond = [day for day in _by_day(values) if _senders_beyond(day)]
    for day in days_beyond:
        beyond = _senders_beyond(day)
        if beyond == _senders(day) and len(beyond - {NO_SLOT}) > 1:
            basis = f"tau_c as broadcast: all {len(beyond)} senders have it beyond 1 ms on {_date_of(day)}"
            return OFFSET.row("broken", _offsets(day).max(), basis)
    for day in days_beyond:
        beyond = _senders_beyond(day)
        within = _senders(day) - beyond
        if len(within) <= len(beyond):
            senders = f"{len(beyond)} of {len(_senders(day))} senders"
            basis = f"tau_c is beyond 1 ms from {senders} on {_date_of(day)}, which may be their own fault"
            return OFFSET.row("unknown", _offsets(day).max(), basis)

    sound = values.view(~is_suspect(values) & (_offsets(values) <= OFFSET.limit))
    if not sound:
        return OFFSET.row("unknown", None, "needs a trusted tau_c that its sender does not flag as invalid")
    basis = "tau_c as broadcast: the largest that is trusted, without whole seconds"
    if days_beyond:
        basis += "; the senders of values beyond 1 ms are outnumbered"
    return OFFSET.row("kept", _offsets(sound).max(), basis)


def _usable(times: Table, word: str) -> Table:
    """Give the records that have this word, were sent so, and are not flagged as invalid."""
    return times.view(was_broadcast(times) & ~flagged(times) & ~np.isnan(times[word]))


def _by_day(times: Table) -> list[Table]:
    """Give the records of each Moscow day, in order."""
    days = moscow_day(times["epoch"])
    return [times.view(days == day) for day in values_in(days)]


def _days_with_several(times: Table, word: str) -> list[Table]:
    """Give the days on which values can be compared. Those that name no sender may be another program's mistake."""
    values = _usable(times, word)
    named = values.view(values["slot"] != NO_SLOT)
    return [day for day in _by_day(named) if len(day) > 1]


def _scatter_of_tau_gps(day: Table) -> float:
    return rms(day["tau_gps"] - day["tau_gps"].mean())


def _furthest_out(day: Table, word: str) -> str:
    """Say which satellite's value is furthest from the median of its day."""
    gaps = np.abs(day[word] - np.median(day[word]))
    return f"that of {sat_name(day['slot'][gaps.argmax()])} is {duration_text(gaps.max())} from the median"


def _offsets(times: Table) -> Floats:
    """Give the size of each tau_c without its whole seconds."""
    return np.asarray(np.abs(times["tau_c"] - np.rint(times["tau_c"])))


def _senders(times: Table) -> set[int]:
    """Give the slots that sent these records. All that name none count as one."""
    return set(times["slot"].tolist())


def _senders_beyond(times: Table) -> set[int]:
    return _senders(times.view(_offsets(times) > OFFSET.limit))


def _date_of(day: Table) -> str:
    moscow_time = to_datetime(day["epoch"].item(0) + MOSCOW)
    return f"{moscow_time:%Y-%m-%d}"
