"""Records with round values, for tests that need a few and care only about some of their keys."""

from datetime import UTC, datetime, timedelta

import glonav
from glonav.records.objects import table_of

# 15:15 in Moscow, on day 1 of block 8.
T_B = datetime(2024, 1, 1, 12, 15, tzinfo=UTC)
T_B_LABEL = 1_704_111_300


def later(seconds):
    return T_B + timedelta(seconds=seconds)


def ephemeris(**keys):
    state = {"position": (1e7, 2e7, 3e6), "velocity": (100.0, 200.0, 300.0), "acceleration": (1e-6, 2e-6, 3e-6)}
    return glonav.Ephemeris(**_usual(tau=1e-4, gamma=1e-12, **state) | keys)


def clock(**keys):
    return glonav.ClockParameters(**_usual(tau=1e-4, gamma=1e-12) | keys)


def time_parameters(**keys):
    return glonav.TimeParameters(**_usual(tau_c=1e-8, tau_c_dot=0.0, tau_gps=2e-8) | keys)


def almanac(**keys):
    angles = {"node_longitude": 1.0, "inclination": 1.13, "perigee": 0.5}
    return glonav.Almanac(**_usual(tau_a=0.0, eccentricity=1e-3, period=40544.0, period_rate=0.0, **angles) | keys)


def earth_rotation(**keys):
    return glonav.EarthRotation(**_usual(ut1_utc=0.25, ut1_utc_dot=0.0) | keys)


def ionosphere(**keys):
    return glonav.Ionosphere(**_usual(message="L3OC", c_a=1.0, c_f107=70.0, c_ap=15.0) | keys)


def leap_second(**keys):
    return glonav.LeapSecond(**_usual(step=1) | keys)


def table(*records):
    return table_of(records)


def _usual(**keys):
    return {"sat": "R01", "message": "FDMA", "epoch": T_B} | keys
