"""Words that are beyond the ranges of their ICD."""

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from glonav.integrity.findings import Doubt, rows_where
from glonav.integrity.off_orbit import ECCENTRICITY
from glonav.records.codes import MessageCode
from glonav.records.columns import Kind
from glonav.records.kinds import ALMANAC, CLOCK, COMPONENTS, EARTH_ROTATION, EPHEMERIS, IONOSPHERE, LEAP_SECOND, TIME
from glonav.records.names import HIGHEST_CHANNEL, HIGHEST_EARLY_CHANNEL, LOWEST_CHANNEL
from glonav.records.table import Table
from glonav.records.words import t_b_steps_of
from glonav.time.calendar import DAY, MOSCOW, to_label
from glonav.time.engine import TAU_C_LIMIT


class _Limit(NamedTuple):
    """The largest size of a word in SI: in FDMA (ICD tables 4.5 and 4.9), and in CDMA (the L3 ICD)."""

    fdma: float
    cdma: float


_CLOCK_LIMITS = {
    "tau": _Limit(2**-9, 2**-7),
    "gamma": _Limit(2**-30, 2**-30),
    "beta": _Limit(np.inf, 2**-43),
    "delta_tau": _Limit(15 * 2**-30, 2**-21),
}
_LIMITS: dict[Kind, dict[str, _Limit]] = {
    # Real accelerations exceed the FDMA ICD's limit, so that of the field is used.
    EPHEMERIS: _CLOCK_LIMITS | {"acceleration": _Limit(15e3 * 2**-30, 1e3 * 2**-25)},
    CLOCK: _CLOCK_LIMITS,
    TIME: {"tau_c": _Limit(np.inf, 256), "tau_c_dot": _Limit(np.inf, 2**-37), "tau_gps": _Limit(1.9e-3, 2e-3)},
    EARTH_ROTATION: {"ut1_utc": _Limit(1, 256), "ut1_utc_dot": _Limit(2**-7 / DAY, 2**-7 / DAY)},
    ALMANAC: {"eccentricity": _Limit(ECCENTRICITY, ECCENTRICITY)},
    IONOSPHERE: {"c_a": _Limit(4, 4), "c_f107": _Limit(500, 500), "c_ap": _Limit(500, 500)},
    LEAP_SECOND: {"step": _Limit(1, 1)},
}
# A file may have rounded a value at its limit upwards.
_SLACK = 1 + 1e-9
# The first ascending node of a day comes no later than this.
_LATEST_T_LAMBDA = 44100  # s
_END_OF_EARLY_CHANNELS = to_label(datetime(2006, 1, 1, tzinfo=UTC))


def out_of_range(records: Table) -> Iterator[Doubt]:
    """Doubt a record with a word that is larger than its ICD allows. Of a vector, the largest component counts."""
    is_fdma = records["message"] == MessageCode.FDMA
    for word, limit in _LIMITS[records.kind].items():
        sizes = np.abs(records.stack(COMPONENTS.get(word, [word]))).max(axis=0)
        limits = np.where(is_fdma, limit.fdma, limit.cdma)
        for row in rows_where(records, sizes > limits * _SLACK):
            yield Doubt(row, f"{word} = {sizes[row.index]:.3g} is outside its range of {limits[row.index]:.3g}")


def no_such_channel(records: Table) -> Iterator[Doubt]:
    """Doubt an ephemeris or almanac whose channel no satellite had in its day. It would give a wrong carrier."""
    highest = np.where(records["epoch"] < _END_OF_EARLY_CHANNELS, HIGHEST_EARLY_CHANNEL, HIGHEST_CHANNEL)
    for row in rows_where(records, (records["channel"] < LOWEST_CHANNEL) | (records["channel"] > highest)):
        yield Doubt(row, f"channel = {row.channel:g} is outside its range of {LOWEST_CHANNEL} to {highest[row.index]}")


def no_t_b(records: Table) -> Iterator[Doubt]:
    """Doubt an ephemeris or clock whose epoch cannot be a t_b. That of FDMA runs from 15 to 1425 min."""
    steps = t_b_steps_of(records)
    for row in rows_where(records, records["epoch"] % steps != 0):
        yield Doubt(row, f"misdated: the epoch is not a multiple of {steps[row.index]} s, as every t_b is")
    is_midnight = (records["epoch"] + MOSCOW) % DAY == 0
    for row in rows_where(records, is_midnight & (records["message"] == MessageCode.FDMA)):
        yield Doubt(row, "t_b = 0 min is outside 15 to 1425 min")


def late_node(almanacs: Table) -> Iterator[Doubt]:
    """Doubt an almanac whose epoch is too late to be the first ascending node of its Moscow day."""
    t_lambda = (almanacs["epoch"] + MOSCOW) % DAY
    for row in rows_where(almanacs, t_lambda > _LATEST_T_LAMBDA):
        yield Doubt(row, f"t_lambda = {t_lambda[row.index]:.0f} s is above {_LATEST_T_LAMBDA} s")


def far_from_utc(times: Table) -> Iterator[Doubt]:
    """Doubt a tau_c beyond 1 ms. That of CDMA has room for whole seconds, which only other satellites can judge."""
    whole_seconds = np.where(times["message"] == MessageCode.FDMA, 0, np.rint(times["tau_c"]))
    for row in rows_where(times, np.abs(times["tau_c"] - whole_seconds) > TAU_C_LIMIT):
        yield Doubt(row, f"tau_c = {row.tau_c:.3g} s is beyond the 1 ms that the system allows")
