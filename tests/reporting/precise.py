"""Small SP3 files with known errors."""

from datetime import datetime, timedelta
from functools import cache

import numpy as np

import glonav
from tests.integrity import made
from tests.support.samples import STATION


@cache
def station():
    return glonav.read(STATION)


@cache
def sp3(system="GPS", sats=(1, 2, 3), ahead=18):
    """Each satellite 2 m further out than broadcast, and R01's clock 10 ns behind."""
    lines = ["#cP2024  1  1 12 20  0.00000000", f"%c R  cc {system} ccc"]
    for when in datetime(2024, 1, 1, 12, 20), datetime(2024, 1, 1, 12, 25):
        lines.append(f"*  {when + timedelta(0, ahead):%Y %m %d %H %M %S}.00000000")
        for sat in sats:
            state = station().states(sat, when)
            position = state.position * (1 + 2 / np.linalg.norm(state.position)) / 1000
            clock = state.clock + 2 * state.position @ state.velocity / 299792458**2 - 10e-9 * (sat == 1)
            lines.append(f"PR{sat:02}" + "".join(f"{value:14.6f}" for value in (*position, clock * 1e6)))
    return "\n".join([*lines, "EOF"]).encode()


def sp3_of_clocks(clocks, hours, relativity=False):
    """Precise clocks `clocks(slot, hour)` in seconds, or None, for R01 to R04 on their orbits of `made.ephemeris`.

    With `relativity`, the clocks hold the relativistic term, as broadcast ones do, and it is taken out for the file.
    """
    lines = ["#cP2024  1 10  0 15  0.00000000", "%c R  cc UTC ccc"]
    for hour in hours:
        lines.append(f"*  {made.at(hour):%Y %m %d %H %M %S}.00000000")
        for slot in 1, 2, 3, 4:
            record = made.ephemeris(hour, slot)
            relativistic_term = -2 * np.dot(record.position, record.velocity) / 299792458**2 if relativity else 0
            clock = clocks(slot, hour)
            microseconds = 999999.999999 if clock is None else (clock - relativistic_term) * 1e6
            numbers = *np.divide(record.position, 1000), microseconds
            lines.append(f"PR{slot:02}" + "".join(f"{value:14.6f}" for value in numbers))
    return "\n".join([*lines, "EOF"]).encode()
