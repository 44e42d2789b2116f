"""What a request for satellite states gives back."""

from dataclasses import replace

import numpy as np
import pytest

import glonav
from glonav import GlonavError
from tests.support import needs
from tests.support.samples import ALL_MESSAGES, STATION, golden

LIGHT, EARTH_RATE = 299792458, 7.292115e-5
AT = "2024-01-01T12:20"


@pytest.fixture(scope="module")
def station():
    return glonav.read(STATION)


def test_each_row_has_a_status_and_no_number_without_a_state(station):
    first, second = station.ephemerides[:2]
    nav = glonav.read(golden(first, replace(second, healthy=False)))
    times = ["2024-01-01T12:45:00", "2024-01-01T12:45:01"]
    states = nav.states(["R01", "R02", "R09"], times)
    assert states.status.tolist() == [["ok", "too old"], ["unhealthy", "too old"], ["no record"] * 2]
    assert np.array_equal(np.isnan(states.position).any(axis=-1), ~states.ok)
    assert np.array_equal(np.isnan(states.clock), ~states.ok)
    assert np.isfinite(nav.states("R02", times[0], unhealthy=True).position).all()


def test_a_warning_of_ill_health_counts_against_the_healthy_copies_of_its_t_b(station):
    record = station.ephemerides[0]
    nav = glonav.read(golden(replace(record, copies=50), replace(record, healthy=False, copies=1)))
    assert (len(nav.ephemerides), nav.states("R01", record.epoch).status) == (2, "unhealthy")


def test_the_clock_has_beta_and_the_drift_is_its_rate():
    nav = glonav.read(ALL_MESSAGES)
    record = next(record for record in nav.ephemerides if record.message == "L3OC")
    state = nav.states("R05", "2024-01-01T12:25:00", message="L3OC")
    assert record.beta
    assert state.clock == pytest.approx(-record.tau + 600 * record.gamma + 600**2 * record.beta, abs=1e-18)
    assert state.drift == pytest.approx(record.gamma + 1200 * record.beta, abs=1e-24)
    assert (state.record, state.reference_point) == (record, "centre of mass")
    assert nav.states("R05", "2024-01-01T12:25:00").reference_point == "phase centre"


def test_one_instant_on_three_scales_gives_one_state(station):
    readings = {"utc": "12:20:00", "gps": "12:20:18", "glonass": "15:20:00"}
    assert (
        len({tuple(station.states(1, f"2024-01-01T{at}", scale=scale).position) for scale, at in readings.items()}) == 1
    )


def test_times_in_any_order_give_the_same_states(station):
    times = np.datetime64("2024-01-01T12:00") + np.arange(0, 4000, 7).astype("m8[s]")
    order = np.random.default_rng(0).permutation(len(times))
    assert station.states(None, times[order]).position == pytest.approx(
        station.states(None, times).position[:, order], abs=1e-6
    )


def test_the_state_at_transmission_explains_the_pseudorange(station):
    receiver = np.array([2845456.0, 2160954.0, 5265993.0])
    reception, sats, flight = glonav.Instant("2024-01-01T12:20:18", "gps"), list(station.satellites), np.zeros(8)
    for _ in range(4):
        true = [station.states(sat, reception - seconds) for sat, seconds in zip(sats, flight, strict=True)]
        x, y, z = np.array([state.position for state in true]).T
        cos, sin = np.cos(EARTH_RATE * flight), np.sin(EARTH_RATE * flight)
        turned = np.array([cos * x + sin * y, cos * y - sin * x, z]).T
        flight = np.linalg.norm(turned - receiver, axis=1) / LIGHT
    ranges = LIGHT * (flight - [state.clock for state in true])
    assert station.transmission(sats, reception, ranges).position == pytest.approx(np.array([x, y, z]).T, abs=1e-5)
    assert station.transmission(sats, reception, ranges, rotate=True).position == pytest.approx(turned, abs=1e-5)


def test_pandas_takes_the_columns_as_they_are():
    pandas, nav = needs.module("pandas"), glonav.read(ALL_MESSAGES)
    records = pandas.DataFrame(nav.ephemerides.columns())
    states = pandas.DataFrame(nav.states(None, ["2024-01-01T12:15", "2024-01-01T12:45"]).columns())
    assert len(records.query("message == 'FDMA'").merge(states, left_on=["epoch", "x"], right_on=["time", "x"])) == 4


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [({"model": "kepler"}, "not an orbit model"), ({"max_age": 1e6}, "from 0 to 21600"), ({"scale": "ut1"}, "ut1")],
)
def test_what_cannot_be_given_is_refused(station, settings, complaint):
    with pytest.raises(GlonavError, match=complaint):
        station.states("R01", "2024-01-01T12:20", **settings)


def test_an_fdma_carrier_needs_the_channel_of_a_record_and_a_cdma_carrier_does_not(station):
    states = station.states([1, 2, 9], AT)
    assert np.array_equal(states.frequency("L1OF"), [1602.5625e6, 1599.75e6, np.nan], equal_nan=True)
    assert states.frequency("L3OC").tolist() == [1202.025e6] * 3


def test_a_row_without_a_record_has_its_name_but_no_reference_point(station):
    states = station.states(["R02", "R09", "R01"], AT)
    assert states.sat.tolist() == ["R02", "R09", "R01"]
    assert [record and record.sat for record in states.record] == ["R02", None, "R01"]
    assert states.reference_point.tolist() == ["phase centre", "", "phase centre"]
    assert repr(states) == "<States, shape (3,), 2 ok>"


def test_with_no_record_at_all_every_row_says_so(station):
    states = station.states("R01", [AT, AT], message="L3OC")
    assert (states.status.tolist(), states.record.tolist()) == (["no record"] * 2, [None] * 2)
    assert states.reference_point.tolist() == ["", ""]
    assert np.isnan(states.frequency()).all()


def test_the_columns_have_a_row_for_each_satellite_and_time(station):
    states = station.states(["R01", "R02"], [AT, "2024-01-01T12:21"])
    columns = states.columns()
    assert list(columns) == [
        "time",
        "sat",
        "x",
        "y",
        "z",
        "vx",
        "vy",
        "vz",
        "clock",
        "drift",
        "status",
        "reference_point",
    ]
    assert columns["sat"].tolist() == ["R01", "R01", "R02", "R02"]
    assert [str(time)[11:16] for time in columns["time"]] == ["12:20", "12:21"] * 2
    third_row = [columns[name][2] for name in ("x", "y", "z", "vx", "vy", "vz")]
    assert third_row == [*states.position[1, 0], *states.velocity[1, 0]]
