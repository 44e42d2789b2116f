"""Broadcast orbits and clocks against CODE's final ones, the promises, and almanacs against ephemerides."""

import numpy as np
from common import captures, row, table

import glonav

SP3 = "sp3/COD0MGXFIN_20230010000_01D_05M_ORB.SP3.gz"
BROADCAST = "rinex/BRDC00IGS_R_20230010000_01D_MN.rnx.gz"
ALMANACS = "ubx/gpsd_ublox-glo.log", "ubx/swift_rxm_sfrbx.ubx", "ubx/algafix_ublox_run.ubx"
DAYS = {
    "2019-03-20 to 22": ("rinex/brdc0*.19g.gz", "sp3/COD0MGXFIN_2019*"),
    "2023-01-01": (BROADCAST, SP3),
}


def promises() -> None:
    table("merged broadcast of", "promise", "kept", "unknown", "broken", "median of the kept")
    for days, patterns in DAYS.items():
        rows = glonav.promises(*(sorted(captures().glob(pattern)) for pattern in patterns))
        for promise in "clock", "stability":
            own = [found for found in rows if found.promise == promise and found.sat]
            verdicts = [found.verdict for found in own]
            broken = ", ".join(found.sat for found in own if found.verdict == "broken")
            kept = [found.value for found in own if found.verdict == "kept"]
            median = f"{np.median(kept):.1e}" if kept else ""
            row(days, f"`{promise}`", verdicts.count("kept"), verdicts.count("unknown"), broken, median)


def main() -> None:
    table("model", "states", "median m", "95 % m", "radial m", "along m", "across m", "clock ns", "scatter ns")
    for model in "simplified", "precise":
        found = glonav.accuracy(captures() / BROADCAST, captures() / SP3, model=model)[-1]
        axes = (
            f"{getattr(found, a + '_mean'):.2f}, {getattr(found, a + '_rms'):.2f}"
            for a in ("radial", "along", "across")
        )
        clocks = f"{found.clock_rms * 1e9:.2f}", f"{found.clock_scatter * 1e9:.2f}"
        row(model, found.states, f"{found.orbit_median:.2f}", f"{found.orbit_95:.2f}", *axes, *clocks)
    promises()
    table("log", "satellites", "almanac from ephemeris, median km", "largest km")
    for name in ALMANACS:
        nav = glonav.read(captures() / name)
        coarse = [nav.states(record.sat, record.epoch, model="almanac").position for record in nav.ephemerides]
        miss = np.linalg.norm(np.array(coarse) - [record.position for record in nav.ephemerides], axis=1) / 1000
        row(name, len(nav.satellites), f"{np.nanmedian(miss):.2f}", f"{np.nanmax(miss):.2f}")


if __name__ == "__main__":
    main()
