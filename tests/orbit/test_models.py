"""The worked examples of the CDMA General Description, in its units: km and s."""

import math
from collections import defaultdict
from datetime import timedelta
from itertools import zip_longest

import numpy as np
import pytest

import glonav
from glonav.orbit.constants import EARTH_RATE
from glonav.orbit.dynamics import polynomial_force, runge_kutta_step
from tests.support import needs
from tests.support.samples import STATION, golden, utc


def metres(*kilometres):
    return tuple(1000 * value for value in kilometres)


def ephemeris(moscow, position, velocity, acceleration):
    state = {"position": metres(*position), "velocity": metres(*velocity), "acceleration": metres(*acceleration)}
    return glonav.Ephemeris(sat="R01", message="L3OC", epoch=utc(moscow) - timedelta(hours=3), tau=0, gamma=0, **state)


def assert_state(records, moscow, model, position, velocity, within):
    state = glonav.read(golden(*records)).states("R01", moscow, scale="glonass", model=model)
    assert math.dist(state.position, metres(*position)) < within
    assert math.dist(state.velocity, metres(*velocity)) < within / 100


START = "2012-09-07T03:15", (7003.008789, -12206.626953, 21280.765625), (0.7835417, 2.8042530, 1.3525150)


def test_simplified_within_2_cm():
    """The printed answer leaves the printed acceleration out."""
    end = (7523.174853, -10506.962176, 21999.239866), (0.95012609, 2.85568710, 1.04068137)
    assert_state([ephemeris(*START, (0, 0, 0))], "2012-09-07T03:25", "simplified", *end, 0.02)


def test_precise_within_5_mm():
    end = (7523.174819, -10506.961965, 21999.239413), (0.950126007, 2.855687825, 1.040679862)
    assert_state([ephemeris(*START, (0, 1.7e-9, -5.41e-9))], "2012-09-07T03:25", "precise", *end, 0.005)


def test_long_term_within_1_cm():
    record = ephemeris(
        "2013-01-12T08:30",
        (2290.0216875, 19879.8775810, 15820.0775420),
        (-0.43945587147, 2.12254652940, -2.61032191480),
        (-2.2591848392e-9, 2.4629116524e-9, -3.3505784813e-9),
    )
    raw = (-6, 5, -7), (-2925, 23186, -2449), (25804, 3845, -2351), (-12640, -27547, 14099), (2100, 40061, -21993)
    terms = {
        f"a{order}": metres(*(count * 2**power for count in raw[order]))
        for order, power in enumerate((-42, -54, -67, -80, -95))
    }
    model = glonav.LongTermModel(sat="R01", message="L3OC", epoch=record.epoch, **terms)
    end = (-5994.7163090, 9242.4696773, -22981.9999270), (-2.21922119660, -2.24157215710, -0.32535557997)
    assert_state([record, model], "2013-01-12T12:30", "long-term", *end, 0.01)


def test_almanac_within_1_mm():
    record = glonav.Almanac(
        sat="R01",
        message="L3OC",
        epoch=utc("2007-12-22") + timedelta(hours=-3, seconds=33571.625),
        tau_a=0,
        node_longitude=-0.293967247009277 * math.pi,
        inclination=math.radians(64.8) - 0.00012947082519531 * math.pi,
        eccentricity=0.000432968139648438,
        perigee=0.57867431640625 * math.pi,
        period=40544.01953124999975,
        period_rate=6.103515625e-5,
    )
    position = 10697.1164874360654, 21058.2924241863210, -9635.67933963303405
    velocity = -0.686100809921691084, -1.13654864124521881, -3.24998587740305799
    assert_state([record], "2007-12-23T14:15", "almanac", position, velocity, 0.001)


def test_arcs_are_within_1_mm_of_the_plain_integration_at_every_second():
    record = glonav.read(STATION).ephemerides[0]
    force = polynomial_force(np.array(record.acceleration).reshape(1, 3, 1))
    steps = np.array([-1.0, 1.0])  # backwards and forwards at once
    plain = [np.array([(*record.position, *record.velocity)] * 2).T]
    for _ in range(1800):
        plain.append(runge_kutta_step(plain[-1], 0.0, steps, EARTH_RATE, force))
    nav = glonav.read(golden(record))
    for column, step in enumerate(steps):
        ours = nav.states(record.sat, glonav.Instant(record.epoch, "utc") + step * np.arange(1801))
        assert np.linalg.norm(ours.position - np.array(plain)[:, :3, column], axis=1).max() < 1e-3


def one_for_each_satellite(records):
    """All the records, in groups within which no other can be chosen in a record's place."""
    by_satellite = defaultdict(list)
    for record in records:
        by_satellite[record.sat].append(record)
    for group in zip_longest(*by_satellite.values()):
        yield [record for record in group if record is not None]


def test_simplified_agrees_with_rtklib_within_1_cm_on_real_records(captures):
    pyrtklib, peers = needs.module("pyrtklib"), needs.module("tests.support.peers")
    position, clock, variance = (pyrtklib.Arr1Ddouble(size) for size in (3, 1, 1))
    records = glonav.read(captures / "ubx").ephemerides
    assert records, "the captures gave no ephemeris to compare"
    for group in one_for_each_satellite(records):
        rows = [(record, record.epoch + timedelta(0, dt)) for record in group for dt in range(-900, 901, 75)]
        sats, times = [record.sat for record, _ in rows], [time for _, time in rows]
        ours = glonav.read(golden(*group)).states(sats, times, unhealthy=True, paired=True)
        for at, (record, time) in enumerate(rows):
            pyrtklib.geph2pos(peers.gtime_of(time), peers.geph_of(record), position, clock, variance)
            assert math.dist(ours.position[at], [position[axis] for axis in range(3)]) < 0.01
            assert ours.clock[at] == pytest.approx(clock[0], abs=1e-15)
