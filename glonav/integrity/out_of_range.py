"""Words that no satellite can have sent."""

from collections.abc import Iterator

import numpy as np

from glonav.integrity.doubt import Doubt, rows_where
from glonav.integrity.off_orbit import ECCENTRICITY
from glonav.layouts import cdma, fdma
from glonav.records.codes import MessageCode
from glonav.records.columns import Kind
from glonav.records.kinds import ALMANAC, CLOCK, COMPONENTS, EARTH_ROTATION, EPHEMERIS, IONOSPHERE, TIME
from glonav.records.table import Table
from glonav.time.calendar import DAY
from glonav.time.engine import TAU_C_LIMIT

# The largest size of each word in FDMA (ICD tables 4.5 and 4.9) and in CDMA (the L3 ICD).
# Real accelerations exceed the FDMA ICD's limit, so the field's is used.
_CLOCK = {
    "tau": (2**-9, 2**-7),
    "gamma": (2**-30, 2**-30),
    "beta": (np.inf, 2**-43),
    "delta_tau": (15 * 2**-30, 2**-21),
}
_LIMITS: dict[Kind, dict[str, tuple[float, float]]] = {
    EPHEMERIS: _CLOCK | {"acceleration": (15e3 * 2**-30, 1e3 * 2**-25)},
    CLOCK: _CLOCK,
    TIME: {"tau_c": (np.inf, 256), "tau_c_dot": (np.inf, 2**-37), "tau_gps": (1.9e-3, 2e-3)},
    EARTH_ROTATION: {"ut1_utc": (1, 256), "ut1_utc_dot": (2**-7 / DAY, 2**-7 / DAY)},
    ALMANAC: {"eccentricity": (ECCENTRICITY, ECCENTRICITY), "channel": (13, 13)},
    IONOSPHERE: {"c_a": (4, 4), "c_f107": (500, 500), "c_ap": (500, 500)},
}
# A file may have rounded a value at its limit upwards.
_SLACK = 1 + 1e-9


def out_of_range(records: Table) -> Iterator[Doubt]:
    for word, (fdma_limit, cdma_limit) in _LIMITS[records.kind].items():
        sizes = np.abs(records.stack(COMPONENTS.get(word, (word,)))).max(axis=0)
        limits = np.where(records["message"] == MessageCode.FDMA, fdma_limit, cdma_limit)
        for row in rows_where(records, sizes > limits * _SLACK):
            yield Doubt(row, f"{word} = {sizes[row.index]:.3g} is outside its range of {limits[row.index]:.3g}")


def no_t_b(records: Table) -> Iterator[Doubt]:
    spacing = np.where(records["message"] == MessageCode.FDMA, fdma.T_B_STEP, cdma.T_B_STEP)
    for row in rows_where(records, records["epoch"] % spacing != 0):
        yield Doubt(row, f"the epoch is not a multiple of {spacing[row.index]} s, as every t_b is")


def far_from_utc(times: Table) -> Iterator[Doubt]:
    """CDMA's tau_c has room for whole seconds, which do not count."""
    tau_c = times["tau_c"] - np.where(times["message"] == MessageCode.FDMA, 0, np.rint(times["tau_c"]))
    for row in rows_where(times, np.abs(tau_c) > TAU_C_LIMIT):
        yield Doubt(row, f"tau_c = {row.tau_c:.3g} s is beyond the 1 ms that the system allows")
