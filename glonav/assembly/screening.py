"""Reasons not to trust a record that can be seen in the record alone."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from glonav.drafts import Draft
from glonav.orbit.constants import EARTH_RATE, GM
from glonav.records import Almanac, EarthRotation, Ephemeris, Ionosphere, TimeParameters

# Every real GLONASS orbit lies well within these.
SEMI_MAJOR_AXIS = 25.4e6, 25.62e6
INCLINATION = 62.0, 68.0
ECCENTRICITY = 0.01
PERIOD = 40200.0, 40900.0
# FDMA ICD tables 4.5 and 4.9, and the L3 ICD. Real accelerations exceed the ICD's limit, so the field's is used.
_FDMA_LIMITS = {
    "tau": 2**-9,
    "gamma": 2**-30,
    "delta_tau": 15 * 2**-30,
    "acceleration": 15e3 * 2**-30,
    "tau_gps": 1.9e-3,
}
_CDMA_LIMITS = {"tau": 2**-7, "gamma": 2**-30, "beta": 2**-43, "delta_tau": 2**-21, "acceleration": 1e3 * 2**-25}
_CDMA_LIMITS |= {"tau_c_dot": 2**-37, "tau_gps": 2e-3}
# GLONASS time is kept within 1 ms of UTC(SU), whole seconds apart.
TAU_C_LIMIT = 1e-3
_FDMA_UT1_LIMIT = 1.0
_IONOSPHERE_LIMITS = {"c_a": 4, "c_f107": 500, "c_ap": 500}


def screen(draft: Draft) -> str | None:
    return next(_faults(draft), None)


def _faults(draft: Draft) -> Iterator[str]:
    values, is_fdma = draft.values, draft.message == "FDMA"
    if draft.type is Ephemeris:
        yield from _orbit_faults(values["position"], values["velocity"])
        yield from _range_faults(values, _FDMA_LIMITS if is_fdma else _CDMA_LIMITS)
        if draft.epoch % (900 if is_fdma else 90):
            yield f"the epoch is not a multiple of {900 if is_fdma else 90} s, as every t_b is"
    elif draft.type is TimeParameters:
        yield from _range_faults(values, _FDMA_LIMITS if is_fdma else _CDMA_LIMITS)
        tau_c = values.get("tau_c") or 0.0
        if abs(tau_c if is_fdma else math.remainder(tau_c, 1)) > TAU_C_LIMIT:
            yield f"tau_c = {tau_c:.3g} s is beyond the 1 ms that the system allows"
    elif draft.type is Almanac:
        inclination = math.degrees(values["inclination"])
        if not PERIOD[0] < values["period"] < PERIOD[1] or not INCLINATION[0] < inclination < INCLINATION[1]:
            yield f"off the GLONASS orbit: period {values['period']:.0f} s, inclination {inclination:.1f} deg"
        yield from _range_faults(values, {"eccentricity": ECCENTRICITY, "channel": 13})
    elif draft.type is EarthRotation and is_fdma:
        yield from _range_faults(values, {"ut1_utc": _FDMA_UT1_LIMIT})
    elif draft.type is Ionosphere:
        yield from _range_faults(values, _IONOSPHERE_LIMITS)


def _range_faults(values: Mapping[str, Any], limits: Mapping[str, float]) -> Iterator[str]:
    for name, limit in limits.items():
        value = values.get(name)
        if value and (size := max(map(abs, value)) if isinstance(value, tuple) else abs(value)) > limit * (1 + 1e-9):
            yield f"{name} = {size:.3g} is outside its range of {limit:.3g}"


def _orbit_faults(position: Sequence[float], velocity: Sequence[float]) -> Iterator[str]:
    (x, y, z), (vx, vy, vz) = position, velocity
    vx, vy = vx - EARTH_RATE * y, vy + EARTH_RATE * x
    radius, momentum = math.hypot(x, y, z), math.hypot(y * vz - z * vy, z * vx - x * vz, x * vy - y * vx)
    energy = 2 / radius - (vx * vx + vy * vy + vz * vz) / GM if radius else 0.0
    if not (energy > 0 and 0 < momentum < math.inf):
        yield "off the GLONASS orbit: the state is no closed orbit"
        return
    axis, inclination = 1 / energy, math.degrees(math.acos(max(-1.0, min(1.0, (x * vy - y * vx) / momentum))))
    eccentricity = math.sqrt(max(1 - momentum * momentum * energy / GM, 0))
    if not SEMI_MAJOR_AXIS[0] < axis < SEMI_MAJOR_AXIS[1]:
        yield f"off the GLONASS orbit: semi-major axis {axis / 1000:.0f} km"
    elif not INCLINATION[0] < inclination < INCLINATION[1]:
        yield f"off the GLONASS orbit: inclination {inclination:.1f} deg"
    elif eccentricity > ECCENTRICITY:
        yield f"off the GLONASS orbit: eccentricity {eccentricity:.3f}"
