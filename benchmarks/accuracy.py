"""Broadcast orbits and clocks of 2023-01-01 against CODE's final ones, and almanacs against ephemerides."""

import gzip
from datetime import datetime

import numpy as np
from common import captures, row, table

import glonav

SP3 = "sp3/COD0MGXFIN_20230010000_01D_05M_ORB.SP3.gz"
BROADCAST = "rinex/BRDC00IGS_R_20230010000_01D_MN.rnx.gz"
ALMANACS = "ubx/gpsd_ublox-glo.log", "ubx/swift_rxm_sfrbx.ubx", "ubx/algafix_ublox_run.ubx"


def read_sp3():
    """GPS times, and for each satellite x, y, z in metres and the clock in seconds; NaN where there is none."""
    times, values = [], {}
    for line in gzip.decompress((captures() / SP3).read_bytes()).decode().splitlines():
        if line.startswith("* "):
            times.append(datetime(*(int(float(part)) for part in line[1:].split())))
        elif line.startswith("PR"):
            x, y, z, clock = (float(line[at : at + 14]) for at in range(4, 60, 14))
            state = [x * 1e3, y * 1e3, z * 1e3] if x else [np.nan] * 3
            values.setdefault(line[1:4], []).append([*state, clock * 1e-6 if clock < 9e5 else np.nan])
    return times, values


def main() -> None:
    times, precise = read_sp3()
    truth, nav = np.array(list(precise.values())), glonav.read(captures() / BROADCAST)
    table("model", "states", "orbit, median m", "orbit, 95 % m", "radial, mean m", "clock, rms ns")
    for model in "simplified", "precise":
        states = nav.states(list(precise), times, scale="gps", model=model)
        error = states.position - truth[..., :3]
        miss = np.linalg.norm(error, axis=-1)
        radial = (error * truth[..., :3]).sum(-1) / np.linalg.norm(truth[..., :3], axis=-1)
        clock = states.clock - truth[..., 3]
        clock = clock[:, ~np.isnan(clock).all(axis=0)]
        clock -= np.nanmedian(clock, axis=0)  # the two products keep different reference clocks
        figures = np.nanmedian(miss), np.nanpercentile(miss, 95), np.nanmean(radial), np.nanmean(clock**2) ** 0.5 * 1e9
        row(model, np.isfinite(miss).sum(), *(f"{figure:.2f}" for figure in figures))
    table("log", "satellites", "almanac from ephemeris, median km", "largest km")
    for name in ALMANACS:
        nav = glonav.read(captures() / name)
        coarse = [nav.states(record.sat, record.epoch, model="almanac").position for record in nav.ephemerides]
        miss = np.linalg.norm(np.array(coarse) - [record.position for record in nav.ephemerides], axis=1) / 1000
        row(name, len(nav.satellites), f"{np.nanmedian(miss):.2f}", f"{np.nanmax(miss):.2f}")


if __name__ == "__main__":
    main()
