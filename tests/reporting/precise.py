"""A small SP3 file with known errors."""

from datetime import datetime, timedelta
from functools import cache

import numpy as np

import glonav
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
