"""Every real GLONASS orbit lies well within these limits."""

from collections.abc import Iterator

import numpy as np

from glonav.integrity.findings import Doubt, rows_where
from glonav.orbit.elements import elements_of
from glonav.records.table import Table
from glonav.types import Bools, Floats

SEMI_MAJOR_AXIS = 25.4e6, 25.62e6  # m
INCLINATION = 62.0, 68.0  # degrees
ECCENTRICITY = 0.01
PERIOD = 40200.0, 40900.0  # s


def off_orbit(ephemerides: Table) -> Iterator[Doubt]:
    """Doubt a state that is no GLONASS orbit, as one of strings from two frames is, or one with a wrong sign."""
    axis, eccentricity, inclination, _, _ = elements_of(ephemerides)
    is_closed = (axis > 0) & np.isfinite(inclination)
    for row in rows_where(ephemerides, ~is_closed):
        yield Doubt(row, "off the GLONASS orbit: the state is no closed orbit")
    for row in rows_where(ephemerides, _outside(axis, SEMI_MAJOR_AXIS)):
        yield Doubt(row, f"off the GLONASS orbit: semi-major axis {axis[row.index] / 1000:.0f} km")
    for row in rows_where(ephemerides, _outside(inclination, INCLINATION)):
        yield Doubt(row, f"off the GLONASS orbit: inclination {inclination[row.index]:.1f} deg")
    for row in rows_where(ephemerides, eccentricity > ECCENTRICITY):
        yield Doubt(row, f"off the GLONASS orbit: eccentricity {eccentricity[row.index]:.3f}")


def almanac_off_orbit(almanacs: Table) -> Iterator[Doubt]:
    """Doubt an almanac whose period or inclination is not that of a GLONASS orbit."""
    degrees = np.degrees(almanacs["inclination"])
    for row in rows_where(almanacs, _outside(almanacs["period"], PERIOD) | _outside(degrees, INCLINATION)):
        yield Doubt(row, f"off the GLONASS orbit: period {row.period:.0f} s, inclination {degrees[row.index]:.1f} deg")


def _outside(values: Floats, limits: tuple[float, float]) -> Bools:
    """Tell which values are not between the limits. NaN is not."""
    lowest, highest = limits
    return ~((lowest < values) & (values < highest))
