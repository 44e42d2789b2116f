"""The library beside its Python peers, the start-up time, and two cores against one."""

import gzip
import io
import os
import sys
import warnings
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import georinex
import numpy as np
import pyrtklib
from common import GLONAV, MB, best, captures, repeated, row, run, table
from pyubx2 import UBXReader

import glonav

sys.path.append(str(Path(__file__).parent.parent))
from tests.support.peers import geph_of, gtime_of

DAY_OF_RINEX = "rinex/BRDC00IGS_R_20230010000_01D_MN.rnx.gz"


def strings_to_fields() -> None:
    """Both get a log of nothing but GLONASS strings; pyubx2 gets a part of it, and rates are compared."""
    log = glonav.simulate(duration=86400).ubx()
    part = log[: len(log) // 100]
    ours = best(lambda: glonav.read_fields(log)) / len(log)
    peer = best(lambda: sum(1 for _ in UBXReader(io.BytesIO(part), protfilter=2, quitonerror=0)), 3) / len(part)
    row(
        "UBX strings to fields",
        f"{1 / ours / 32e6:.1f} M strings/s",
        f"pyubx2: {1 / peer / 32e6:.3f} M/s",
        f"{peer / ours:.0f}x",
    )


def states() -> None:
    """A fresh `Navigation` each time, so that the integration is timed too. pyrtklib gets one satellite."""
    log = glonav.simulate(start="2024-01-01", duration=86400).ubx()
    times = np.datetime64("2024-01-01") + np.arange(86400).astype("m8[s]")
    fresh = [glonav.read(log) for _ in range(5)]
    records = [record for record in fresh[0].ephemerides if record.sat == "R01"]
    ours = best(lambda: fresh.pop().states(None, times)) / (24 * 86400)
    position, clock, variance = (pyrtklib.Arr1Ddouble(size) for size in (3, 1, 1))
    calls = [
        (gtime_of(record.epoch + timedelta(0, offset)), geph)
        for record in records
        for geph in [geph_of(record)]
        for offset in range(-900, 900)
    ]
    peer = best(lambda: [pyrtklib.geph2pos(time, geph, position, clock, variance) for time, geph in calls], 3) / len(
        calls
    )
    row(
        "a day of states, 24 satellites at 1 Hz",
        f"{1e-6 / ours:.1f} M/s",
        f"pyrtklib: {1e-6 / peer:.2f} M/s",
        f"{peer / ours:.0f}x",
    )


def rinex(folder: Path) -> None:
    path = folder / "day.rnx"
    path.write_bytes(gzip.decompress((captures() / DAY_OF_RINEX).read_bytes()))
    ours, peer = best(lambda: glonav.read(path)), best(lambda: georinex.load(path, use={"R"}), 3)
    row("a day's merged RINEX 3", f"{ours * 1e3:.0f} ms", f"georinex: {peer * 1e3:.0f} ms", f"{peer / ours:.0f}x")


def corrections() -> None:
    """From `datetime64` readings to instants on three scales, against the three equations on float seconds."""
    nav = glonav.read(glonav.simulate(start="2024-01-01", duration=86400, messages="L3OC", sats=5).text())
    clock, record = nav.clock(5), nav.ephemerides[0]
    for title, span in ("one t_b", 1800), ("a day's 48 t_b", 86400):
        t = np.linspace(0, span - 1, 10**6)
        readings = np.datetime64("2024-01-01T03:00") + (t * 1e9).astype("m8[ns]")

        def bare(t=t):
            dt = t - 900.0
            glonass = t + record.tau - record.gamma * dt - record.beta * dt**2
            return glonass, glonass + 1e-9 + 1e-15 * dt - 10800, glonass + (18 - 10800 + 1e-8)

        def engine(readings=readings):
            result = clock.correct(readings)
            return result.glonass, result.utc, result.gps

        ours, peer = best(engine, 15), best(bare, 15)
        row(
            f"a million corrections, {title}",
            f"{ours * 1e3:.1f} ms",
            f"bare NumPy: {peer * 1e3:.1f} ms",
            f"{ours / peer:.1f}x the time",
        )


def start_up() -> None:
    ours = run(GLONAV, "decode", captures() / "ubx/qzsl6tool_20230919-114418.ubx", repeats=15).seconds
    peer = run(sys.executable, "-c", "import numpy", repeats=15).seconds
    row(
        "`glonav decode` of a small log",
        f"{ours * 1e3:.0f} ms",
        f"`import numpy`: {peer * 1e3:.0f} ms",
        f"{ours / peer:.1f}x the time",
    )


def archive(folder: Path) -> None:
    from distributed import Client, LocalCluster

    data = (captures() / "ubx/algafix_ublox_run.ubx").read_bytes()
    (files := folder / "archive").mkdir()
    for index in range(400):
        repeated(data, 2 * MB, files / f"{index}.ubx")
    one, two = (run(GLONAV, "decode", files, "--jobs", jobs).seconds for jobs in (1, 2))
    row("400 files of 2 MB, `--jobs 2`", f"{two:.1f} s", f"one process: {one:.1f} s", f"{one / two:.1f}x")
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**settings) as cluster, Client(cluster) as client:
        two = best(lambda: glonav.read(files, executor=client.get_executor()), 3)
    one = best(lambda: glonav.read(files), 3)
    row("the same on two Dask workers", f"{two:.1f} s", f"one process: {one:.1f} s", f"{one / two:.1f}x")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}, NumPy {np.__version__}")
    table("work", "glonav", "beside", "ratio")
    with TemporaryDirectory() as scratch:
        strings_to_fields()
        states()
        rinex(Path(scratch))
        corrections()
        start_up()
        archive(Path(scratch))
