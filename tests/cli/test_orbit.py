"""The command `glonav orbit`."""

import math
from datetime import UTC, datetime

import pytest

import glonav
from tests.support import needs
from tests.support.samples import FIXTURES, STATION

SKY = FIXTURES / "sky.ubx"


@pytest.fixture(scope="module")
def station():
    return glonav.read(STATION)


def test_the_commands_select_alike(cli):
    options = "--sat", "R01,R02", "--start", "2024-01-01T12:30", "--stop", "2024-01-01T13:00"
    printed = cli("decode", STATION, *options, "--kind", "ephemeris", "--format", "jsonl").rows
    assert [(row["sat"], row["t_b"]) for row in printed] == [("R01", 56700), ("R02", 56700)]
    assert glonav.read(cli("convert", STATION, *options, "-o", "-").out.encode()).satellites == ("R01", "R02")
    assert cli("convert", STATION, "--sat", "R20", "-o", "-").status == 2
    assert len(cli("orbit", STATION, "--sat", "R01,R02", "--step", "5m", "--format", "jsonl").rows) == 14


def test_the_mask(cli):
    every, high = (
        cli("orbit", SKY, "--site", "-33.9,-70.7,500", "--format", "jsonl", *more) for more in ((), ("--mask", 10))
    )
    assert high.rows == [row for row in every.rows if row["elevation"] >= math.radians(10)] != []
    assert f"{24 - len(high.rows)} below the mask" in high.err


@pytest.mark.parametrize("scale", ["gps", "utc", "glonass"])
def test_rtklib_and_we_read_our_sp3(cli, station, tmp_path, scale):
    (path := tmp_path / "ours.sp3").write_text(
        cli("orbit", STATION, "--format", "sp3", "--step", "2m", "--scale", scale).out
    )
    ours = glonav.accuracy(station, path)[-1]
    assert (ours.states, ours.orbit_95 < 0.001, ours.clock_rms < 2e-12) == (128, True, True)
    rtk = needs.module("pyrtklib")
    theirs, time = rtk.nav_t(), rtk.gtime_t()
    rtk.readsp3(str(path), theirs, 0)
    state, clock, variance = rtk.Arr1Ddouble(6), rtk.Arr1Ddouble(2), rtk.Arr1Ddouble(1)
    time.time, time.sec = int(datetime(2024, 1, 1, 12, 22, 40, tzinfo=UTC).timestamp()), 0.0
    assert rtk.peph2pos(time, rtk.satid2no("R03"), theirs, 0, state, clock, variance) == 1
    wanted = station.states("R03", "2024-01-01T12:22:40", scale="gps")
    assert math.dist([state[axis] for axis in range(3)], wanted.position) < 0.05
    assert clock[0] == pytest.approx(wanted.clock, abs=1e-11)
