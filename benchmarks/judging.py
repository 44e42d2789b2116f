"""What faults cost in time: `glonav.read` of RINEX with many wrong records, beside sound RINEX."""

import warnings
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from common import best, row, table
from records import days_of_rinex

import glonav
from glonav.formats.rinex.writer import RinexWriter
from glonav.formats.written import Written
from glonav.navigation import dataset_of
from glonav.records.kinds import EPHEMERIS
from glonav.records.names import opposite
from glonav.records.table import Tables
from glonav.time.calendar import DAY
from glonav.time.leaps import leap_table

ONE_PLANE = range(1, 9)
MISFILED_SHARE = 0.07


def as_rinex(ephemerides) -> bytes:
    return b"".join(RinexWriter(Tables({EPHEMERIS: ephemerides}), "3.05", leap_table(), Written()).chunks())


def with_a_noisy_clock(ephemerides, sigma: float):
    """Each tau of R01 is off by a normal error of `sigma` seconds."""
    noise = np.random.default_rng(1).normal(0, sigma, len(ephemerides))
    return ephemerides.having(tau=ephemerides["tau"] + np.where(ephemerides["slot"] == 1, noise, 0))


def with_misfiled_records(ephemerides):
    """Some records are filed under the opposite satellite, as in the IGS merge of 2024-01-01."""
    is_misfiled = np.random.default_rng(1).random(len(ephemerides)) < MISFILED_SHARE
    slots = ephemerides["slot"]
    return ephemerides.having(slot=np.where(is_misfiled, opposite(slots), slots))


def compare(work: str, faulty, beside: str, other) -> None:
    readings = [partial(glonav.read, as_rinex(ephemerides)) for ephemerides in (faulty, other)]
    seconds, other_seconds = best(*readings, rounds=3)
    row(work, f"{seconds:.2f} s", f"{beside}: {other_seconds:.2f} s", f"{seconds / other_seconds:.1f}x")


def main() -> None:
    with TemporaryDirectory() as name:
        sound = dataset_of(glonav.read(days_of_rinex(100, Path(name)))).tables[EPHEMERIS]
    table("100 days", "time", "beside", "ratio")
    plane = sound.take(np.isin(sound["slot"], ONE_PLANE))
    for sigma, text in (200e-9, "200 ns"), (1e-6, "1 µs"), (100e-6, "100 µs"):
        compare(f"eight satellites, one clock with {text} of noise", with_a_noisy_clock(plane, sigma), "sound", plane)
    misfiled = with_misfiled_records(sound)
    ten_days = misfiled.take(misfiled["epoch"] < misfiled["epoch"][0] + 10 * DAY)
    compare("24 satellites, 7 % of the records misfiled", misfiled, "10 days", ten_days)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main()
