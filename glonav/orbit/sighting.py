"""Satellites as a site on the Earth sees them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from glonav.errors import GlonavError
from glonav.orbit.carriers import SIGNALS
from glonav.orbit.constants import SPEED_OF_LIGHT
from glonav.types import Array, Floats

# WGS 84, on which receivers and maps give a site. The ellipsoid of PZ-90 is 1 m smaller.
_SEMI_MAJOR_AXIS = 6378137.0
_FLATTENING = 1 / 298.257223563
_ECCENTRICITY_SQUARED = _FLATTENING * (2 - _FLATTENING)
# The heights that a site may have, in metres: from below the sea floor to beyond the Moon.
_LOWEST = -2e4
_HIGHEST = 1e9


class Horizon:
    """A site that is fixed on the Earth: its position, and its unit vectors east, north and up.

    It takes geodetic degrees, and metres above the ellipsoid. Arrays of them make several sites.
    """

    def __init__(self, latitude: ArrayLike, longitude: ArrayLike, height: ArrayLike) -> None:
        lat, lon, h = np.broadcast_arrays(*(np.asarray(part, np.float64) for part in (latitude, longitude, height)))
        if not ((np.abs(lat) <= 90) & (np.abs(lon) <= 360) & (h > _LOWEST) & (h < _HIGHEST)).all():
            raise GlonavError("a site is a latitude within 90 degrees, a longitude within 360, and a height in metres")
        lat, lon = np.radians(lat), np.radians(lon)
        self.up: Floats = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)
        self.east: Floats = np.stack([-np.sin(lon), np.cos(lon), np.zeros_like(lon)], axis=-1)
        self.north = np.cross(self.up, self.east)
        normal = _SEMI_MAJOR_AXIS / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(lat) ** 2)
        self.position: Floats = (normal + h)[..., None] * self.up
        self.position[..., 2] -= _ECCENTRICITY_SQUARED * normal * np.sin(lat)


class Sighting:
    """What `States.seen_from` gives, shaped like the states. A row without a state is NaN.

    It is the geometry at the states' own time. For the way that a signal took, use the states of
    `transmission(..., rotate=True)`.
    """

    azimuth: Floats
    """Radians from north towards east, from 0 to 2 pi."""
    elevation: Floats
    """Radians above the horizon."""
    range: Floats
    """Metres."""
    range_rate: Floats
    """Metres per second; positive as the satellite recedes."""

    def __init__(
        self,
        site: Horizon,
        position: Floats,
        velocity: Floats,
        frequency_of: Callable[[str], Floats],
        leading_columns: Callable[[], dict[str, Array]],
    ) -> None:
        """`frequency_of` gives each row's carrier of a signal, and `leading_columns` what `columns` starts with."""
        self._frequency_of = frequency_of
        self._leading_columns = leading_columns
        line = position - site.position
        east, north, up = ((line * axis).sum(axis=-1) for axis in (site.east, site.north, site.up))
        self.azimuth = np.arctan2(east, north) % (2 * np.pi)
        self.elevation = np.arctan2(up, np.hypot(east, north))
        self.range = np.linalg.norm(line, axis=-1)
        self.range_rate = (line * velocity).sum(axis=-1) / self.range

    def doppler(self, signal: str = "L1OF") -> Floats:
        """The shift of a signal's carrier in Hz, from motion alone; NaN where the channel is not known."""
        return -self.range_rate / SPEED_OF_LIGHT * self._frequency_of(signal)

    def columns(self) -> dict[str, Array]:
        """The columns of the states, then these. Each signal's Doppler is a column such as `doppler_l1of`."""
        own = {name: getattr(self, name) for name in ("azimuth", "elevation", "range", "range_rate")}
        own |= {f"doppler_{signal.lower()}": self.doppler(signal) for signal in SIGNALS}
        return self._leading_columns() | {name: np.ravel(values) for name, values in own.items()}

    def __repr__(self) -> str:
        return f"<Sighting, shape {self.range.shape}, {np.count_nonzero(self.elevation > 0)} above the horizon>"
