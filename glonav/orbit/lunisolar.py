"""The pull of Moon and Sun, after the CDMA General Description."""

from typing import NamedTuple

import numpy as np

from glonav.time.calendar import DAY, MOSCOW
from glonav.types import Floats

_J2000 = 946728000
_CENTURY = 36525 * DAY
_SIDEREAL = (7.03270726e-8, 2.23603658710194e-2, 6.7465784654e-6, -2.1332e-12, -1.452308e-10, -1.784e-13)


class _Body(NamedTuple):
    """A Kepler ellipse in the ecliptic. The angles are polynomials in centuries since J2000."""

    gm: float
    axis: float
    eccentricity: float
    inclination: float
    anomaly: tuple[float, ...]
    node: tuple[float, ...]
    perigee: tuple[float, ...]


_MOON = _Body(
    4902.799e9,
    384385.243e3,
    0.054900489,
    0.0898041080,
    (2.3555557435, 8328.6914257190, 0.0001545547),
    (2.1824391966, -33.7570459536, 0.0000362262),
    (1.4547885346, 71.0176852437, -0.0001801481),
)
_SUN = _Body(
    1.3271244e20,
    1.49598e11,
    0.016719,
    0.0,
    (6.2400601269, 628.3019551714, -2.6820e-6),
    (0.0,),
    (-7.6281824375, 0.0300101976, 7.9741e-6),
)


def turn(vectors: Floats, angle: Floats | float) -> Floats:
    """Vectors (3, ...) as seen from axes that have turned by `angle` about z."""
    cos, sin = np.cos(angle), np.sin(angle)
    x, y, z = vectors
    return np.array([cos * x + sin * y, cos * y - sin * x, z])


def eccentric_anomaly(mean: Floats, eccentricity: Floats | float) -> Floats:
    """The E that solves Kepler's equation, E - e sin E = M, for the mean anomaly M."""
    anomaly = mean
    for _ in range(4):  # Newton's method; enough for any eccentricity below 0.1
        anomaly = anomaly - (anomaly - eccentricity * np.sin(anomaly) - mean) / (1 - eccentricity * np.cos(anomaly))
    return anomaly


def bodies_at(labels: Floats, earth_rate: float) -> list[tuple[float, Floats]]:
    """GM and Earth-fixed position (3, n) of Moon and Sun at UTC labels."""
    midnight = (labels + MOSCOW) // DAY * DAY
    days = (midnight - _J2000) / DAY
    sidereal = 2 * np.pi * ((0.7790572732640 + 1.00273781191135448 * days) % 1) + _polynomial(_SIDEREAL, days / 36525)
    centuries = (labels - _J2000) / _CENTURY
    angle = sidereal + earth_rate * (labels - midnight)
    return [(body.gm, turn(_inertial(body, centuries), angle)) for body in (_MOON, _SUN)]


def tidal_acceleration(position: Floats, gm: float, body: Floats) -> Floats:
    """The pull of a body on a satellite, less its pull on the Earth's centre. Both positions are (3, n)."""
    towards = body - position
    return np.asarray(gm * (towards / (towards**2).sum(0) ** 1.5 - body / (body**2).sum(0) ** 1.5))


def _polynomial(terms: tuple[float, ...], argument: Floats) -> Floats:
    return np.asarray(np.polyval(terms[::-1], argument))


def _inertial(body: _Body, centuries: Floats) -> Floats:
    """The body's position (3, n) on equatorial axes that do not turn, with x towards the equinox."""
    anomaly = eccentric_anomaly(_polynomial(body.anomaly, centuries), body.eccentricity)
    node, perigee = _polynomial(body.node, centuries), _polynomial(body.perigee, centuries)
    along, across = np.cos(anomaly) - body.eccentricity, np.sqrt(1 - body.eccentricity**2) * np.sin(anomaly)
    x, y, _ = body.axis * turn(np.array([along, across, 0 * along]), node - perigee)
    x, y, z = turn(np.array([x, y * np.cos(body.inclination), y * np.sin(body.inclination)]), -node)
    obliquity = 0.4090926006 - 0.0002270711 * centuries
    return np.array([x, y * np.cos(obliquity) - z * np.sin(obliquity), y * np.sin(obliquity) + z * np.cos(obliquity)])
