"""The library beside its Python peers, the start-up time, and two cores against one."""

import gzip
import io
import os
import sys
import warnings
from datetime import timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import dask
import georinex
import numpy as np
import pyrtklib
from common import GLONAV, MB, Process, best, captures, repeated, row, table
from distributed import Client, LocalCluster
from pyubx2 import UBXReader

import glonav
from glonav.formats.ubx.packet import SFRBX_SIZE

sys.path.append(str(Path(__file__).parent.parent))
from tests.support.peers import geph_of, gtime_of

DAY_OF_RINEX = "rinex/BRDC00IGS_R_20230010000_01D_MN.rnx.gz"
KEEP_FREED_MEMORY = {"distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None}


def strings_to_fields() -> None:
    """Both get a log of nothing but GLONASS strings; pyubx2 gets a part of it, and rates are compared."""
    log = glonav.simulate(duration=86400).ubx()
    part = log[: len(log) // 100]

    def parse() -> None:
        for _ in UBXReader(io.BytesIO(part), protfilter=2, quitonerror=0):
            pass

    ours, peer = best(lambda: glonav.read_fields(log), parse, rounds=5)
    ours, peer = len(log) / SFRBX_SIZE / ours / 1e6, len(part) / SFRBX_SIZE / peer / 1e6
    row("UBX strings to fields", f"{ours:.1f} M/s", f"pyubx2: {peer:.3f} M/s", f"{ours / peer:.0f}x")


def states() -> None:
    """A fresh `Navigation` each time, so that the integration is timed too. pyrtklib gets one satellite."""
    log = glonav.simulate(start="2024-01-01", duration=86400).ubx()
    times = np.datetime64("2024-01-01") + np.arange(86400).astype("m8[s]")
    fresh = [glonav.read(log) for _ in range(5)]
    records = [(record.epoch, geph_of(record)) for record in fresh[0].ephemerides if record.sat == "R01"]
    calls = [(gtime_of(epoch + timedelta(0, offset)), geph) for epoch, geph in records for offset in range(-900, 900)]
    position, clock, variance = (pyrtklib.Arr1Ddouble(size) for size in (3, 1, 1))

    def integrate() -> None:
        for time, geph in calls:
            pyrtklib.geph2pos(time, geph, position, clock, variance)

    ours, peer = best(lambda: fresh.pop().states(None, times), integrate, rounds=len(fresh))
    ours, peer = 24 * len(times) / ours / 1e6, len(calls) / peer / 1e6
    row("a day of states, 24 satellites at 1 Hz", f"{ours:.1f} M/s", f"pyrtklib: {peer:.2f} M/s", f"{ours / peer:.0f}x")


def rinex(folder: Path) -> None:
    path = folder / "day.rnx"
    path.write_bytes(gzip.decompress((captures() / DAY_OF_RINEX).read_bytes()))
    ours, peer = best(lambda: glonav.read(path).ephemerides, lambda: georinex.load(path, use={"R"}), rounds=25)
    row("a day's merged RINEX 3", f"{ours * 1e3:.1f} ms", f"georinex: {peer * 1e3:.0f} ms", f"{peer / ours:.1f}x")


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

        slower(f"a million corrections, {title}", "bare NumPy", *best(engine, bare, rounds=15))


def start_up() -> None:
    ours = Process(GLONAV, "decode", captures() / "ubx/qzsl6tool_20230919-114418.ubx")
    peer = Process(sys.executable, "-c", "import numpy")
    slower("`glonav decode` of a small log", "`import numpy`", *best(ours, peer, rounds=15))


def slower(work: str, beside: str, ours: float, peer: float) -> None:
    row(work, f"{ours * 1e3:.1f} ms", f"{beside}: {peer * 1e3:.1f} ms", f"{ours / peer:.1f}x the time")


def archive(count: int, size: int) -> None:
    """`--jobs` is timed as a whole process, and Dask from Python on a cluster that is already up."""
    data = (captures() / "ubx/algafix_ublox_run.ubx").read_bytes()
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with TemporaryDirectory() as files:
        for index in range(count):
            repeated(data, size * MB, Path(files, f"{index}.ubx"))
        times = best(*(Process(GLONAV, "decode", files, "--jobs", jobs) for jobs in (1, 2)), rounds=3)
        with dask.config.set(KEEP_FREED_MEMORY), LocalCluster(**settings) as cluster, Client(cluster) as client:
            times += best(*(partial(glonav.read, files, executor=on) for on in (None, client.get_executor())), rounds=3)
    pairs = times[:2], times[2:]
    row(f"{count} files of {size} MB", *(f"{one:.1f} s to {two:.1f} s: {one / two:.1f}x" for one, two in pairs))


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
    table("archive", "`--jobs 2`", "two Dask workers")
    archive(400, 2)
    archive(64, 30)
