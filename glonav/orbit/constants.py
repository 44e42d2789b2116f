"""PZ-90, in SI."""

GM = 398600.4418e9
EARTH_RADIUS = 6378136.0
J2 = 1082625.75e-9
# The FDMA ICD and the almanac algorithm have the first; the other CDMA algorithms have the second.
EARTH_RATE = 7.292115e-5
PRECISE_EARTH_RATE = 7.2921151467e-5
SPEED_OF_LIGHT = 299792458.0
