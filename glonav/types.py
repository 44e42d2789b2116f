"""Names for the types that pass between modules, and through the public interface."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Bools = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Packed = NDArray[np.uint64]

Message = Literal["FDMA", "L1OC", "L3OC"]
Model = Literal["simplified", "precise", "long-term", "almanac"]
Origin = Literal["strings", "receiver", "rtcm", "rinex"]
RinexVersion = Literal["2.11", "3.04", "3.05", "4.02"]
Scale = Literal["satellite", "glonass", "utc", "gps", "ut1"]
Use = Literal["confirmed", "trusted", "all"]
Witness = Literal["repeats", "neighbours", "another message", "almanac", "other satellites"]
# One date and time: ISO text, a `datetime` or a `datetime64`.
When = str | date | np.datetime64
# Seconds, text such as "30m", a `timedelta` or a `timedelta64`.
Duration = float | str | timedelta | np.timedelta64
Satellites = str | int | Sequence[str | int] | Array


class Site(NamedTuple):
    """Geodetic latitude and longitude in degrees, and the height above the ellipsoid in metres."""

    latitude: float
    longitude: float
    height: float = 0.0
