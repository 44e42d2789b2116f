"""Tables of observations, and selections."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

import glonav
from tests.support.samples import ALL_MESSAGES, STATION, golden

NAV = glonav.read(STATION)
TABLE = pd.DataFrame({"sat": ["R01", "R02", "R01"], "time": pd.date_range("2024-01-01 12:20", periods=3, freq="min")})
AT = "2024-01-01T12:20"


def test_paired_states_are_the_diagonal():
    paired, crossed = (NAV.states(TABLE.sat, TABLE.time, paired=choice) for choice in (True, False))
    assert (paired.position.shape, crossed.position.shape) == ((3, 3), (3, 3, 3))
    assert paired.position[0].round(1).tolist() == [-16661852.6, -19297860.7, 1071009.3]
    assert paired.position == pytest.approx(crossed.position[range(3), range(3)], abs=1e-6, rel=0)
    with pytest.raises(glonav.GlonavError, match="shapes do not match"):
        NAV.states(["R01", "R02"], TABLE.time, paired=True)


@pytest.mark.parametrize(
    "ranges",
    [
        np.ma.array([21e6, 22e6, 23e6], mask=[0, 1, 0]),
        pd.Series([21e6, None, 23e6], dtype="Float64"),
        *([21e6, value, 23e6] for value in (np.nan, None, 0, -1, np.inf)),
    ],
)
def test_a_missing_pseudorange_costs_only_its_row(ranges):
    sent, whole = (
        NAV.transmission(TABLE.sat, TABLE.time, given, rotate=True) for given in (ranges, [21e6, 22e6, 23e6])
    )
    assert sent.status.tolist() == ["ok", "no range", "ok"]
    assert np.isnan([*sent.position[1], sent.clock[1]]).all()
    assert np.array_equal(sent.position[::2], whole.position[::2])
    assert NAV.transmission("R01", AT, 0).status == "no range"


def test_so_does_a_missing_time():
    times = TABLE.time.where([True, False, True])
    for states in NAV.states(TABLE.sat, times, paired=True), NAV.transmission(TABLE.sat, times, 21e6):
        assert states.status.tolist() == ["ok", "no time", "ok"]
        assert pd.DataFrame(states.columns())[["time", "x"]].isna().sum().tolist() == [1, 1]
    assert NAV.states("R01", np.datetime64("NaT", "s")).status == "no time"


@pytest.mark.parametrize("minutes", [600, "10m", timedelta(minutes=10), np.timedelta64(10, "m"), pd.Timedelta("10min")])
def test_any_duration(minutes):
    times = ["2024-01-01T12:24:59", "2024-01-01T12:25:01"]
    assert NAV.states("R01", times, max_age=minutes).status.tolist() == ["ok", "too old"]
    assert NAV.clock("R01", max_age=minutes).correct(times, "utc", strict=False).status.tolist() == ["ok", "too old"]
    assert (glonav.Instant(AT, "utc") - minutes).iso(0) == "2024-01-01T12:10:00"
    assert glonav.Instant.from_gps(0, minutes).iso(0) == "1980-01-06T00:10:00"
    assert glonav.correct_time_of_day(minutes, t_b=minutes, tau=0.5, gamma=1e-6).glonass == 600.5
    assert glonav.simulate(duration=minutes, sats=1).text().count(b" R01 ") == 300


def test_select():
    nav = glonav.read(ALL_MESSAGES)
    part = nav.select("R05", start="2024-01-01T12:45", message="FDMA")
    assert [(e.sat, e.message, e.t_b) for e in part.ephemerides] == [("R05", "FDMA", 56700)]
    assert {record.sat for record in part.records} == {"R05"}
    assert part.clock("R05").correct("2024-01-01T15:45").gps == nav.clock("R05", "FDMA").correct("2024-01-01T15:45").gps
    assert (len(nav.select(stop="2024-01-01T12:15").ephemerides), len(nav.select("R20").ephemerides)) == (6, 0)


def test_read_joins_navigations(tmp_path):
    assert glonav.read(NAV.select(["R01", "R02"]), NAV.select("R07")).satellites == ("R01", "R02", "R07")
    joined = glonav.read([NAV, glonav.read(ALL_MESSAGES)])
    assert joined.records == glonav.read(golden(*NAV.records), golden(*glonav.read(ALL_MESSAGES).records)).records
    (log := tmp_path / "log").write_bytes(STATION.read_bytes())
    with pytest.raises(glonav.GlonavError, match="this is an input"):
        glonav.read(glonav.read(log)).write(log)
