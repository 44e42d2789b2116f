"""Our records as pyrtklib takes them."""

import pyrtklib

from glonav import Ephemeris


def gtime_of(moment):
    """pyrtklib only subtracts these, so the scale does not matter."""
    time = pyrtklib.gtime_t()
    time.time, time.sec = int(moment.timestamp()), 0.0
    return time


def geph_of(record: Ephemeris):
    geph = pyrtklib.geph_t()
    geph.toe, geph.taun, geph.gamn = gtime_of(record.epoch), record.tau, record.gamma
    for axis in range(3):
        geph.pos[axis], geph.vel[axis], geph.acc[axis] = (
            record.position[axis],
            record.velocity[axis],
            record.acceleration[axis],
        )
    return geph
