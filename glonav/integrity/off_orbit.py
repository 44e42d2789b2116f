"""Every real GLONASS orbit lies well within these limits."""

from collections.abc import Iterator

import numpy as np

from glonav.integrity.doubt import Doubt, rows_where
from glonav.orbit.constants import EARTH_RATE, GM
from glonav.records.table import Table
from glonav.records.words import POSITION, VELOCITY
from glonav.types import Bools, Floats

SEMI_MAJOR_AXIS = 25.4e6, 25.62e6
INCLINATION = 62.0, 68.0
ECCENTRICITY = 0.01
PERIOD = 40200.0, 40900.0


def off_orbit(ephemerides: Table) -> Iterator[Doubt]:
    """A state of strings from two frames, or with a wrong sign, is no GLONASS orbit."""
    axis, inclination, eccentricity = _elements(ephemerides)
    for wrong, figures, fault in (
        (~((axis > 0) & np.isfinite(inclination)), axis, "the state is no closed orbit"),
        (_outside(axis, SEMI_MAJOR_AXIS), axis / 1000, "semi-major axis {:.0f} km"),
        (_outside(inclination, INCLINATION), inclination, "inclination {:.1f} deg"),
        (eccentricity > ECCENTRICITY, eccentricity, "eccentricity {:.3f}"),
    ):
        for row in rows_where(ephemerides, wrong):
            yield Doubt(row, f"off the GLONASS orbit: {fault.format(figures[row.index])}")


def almanac_off_orbit(almanacs: Table) -> Iterator[Doubt]:
    degrees = np.degrees(almanacs["inclination"])
    for row in rows_where(almanacs, _outside(almanacs["period"], PERIOD) | _outside(degrees, INCLINATION)):
        yield Doubt(row, f"off the GLONASS orbit: period {row.period:.0f} s, inclination {degrees[row.index]:.1f} deg")


def _outside(values: Floats, limits: tuple[float, float]) -> Bools:
    return ~((limits[0] < values) & (values < limits[1]))


def _elements(ephemerides: Table) -> tuple[Floats, Floats, Floats]:
    """Semi-major axis (m), inclination (deg) and eccentricity."""
    x, y, z, vx, vy, vz = (ephemerides[name] for name in (*POSITION, *VELOCITY))
    vx, vy = vx - EARTH_RATE * y, vy + EARTH_RATE * x
    with np.errstate(all="ignore"):
        axis = 1 / (2 / np.sqrt(x * x + y * y + z * z) - (vx * vx + vy * vy + vz * vz) / GM)
        momentum = np.sqrt((y * vz - z * vy) ** 2 + (z * vx - x * vz) ** 2 + (x * vy - y * vx) ** 2)
        eccentricity = np.sqrt(np.maximum(1 - momentum**2 / (GM * axis), 0))
        return axis, np.degrees(np.arccos((x * vy - y * vx) / momentum)), eccentricity
