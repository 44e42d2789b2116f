"""Right records of one orbital plane, ways to spoil them, and ways to read what a rule finds.

Times are hours from `START`. The orbits come from the ICD's equations of motion, typed here, and not from glonav.
"""

import math
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import cache

import numpy as np

from glonav import Almanac, ClockParameters, EarthRotation, Ephemeris, TimeParameters
from glonav.integrity.findings import Confirmed, Doubt, Remark, Unconfirmed
from glonav.integrity.series import Series
from glonav.records.objects import table_of
from glonav.records.table import View

START = datetime(2024, 1, 10, 0, 15, tzinfo=UTC)
GM = 398600.4418e9
EARTH_RADIUS = 6378136.0
EARTH_RATE = 7.292115e-5
J2 = 1082625.75e-9
RADIUS = 25.51e6
INCLINATION = 64.8
_STEP = 100


def at(hours):
    return START + timedelta(hours=hours)


def on_orbit(latitude=0.0, axis=RADIUS, inclination=INCLINATION, eccentricity=0.0):
    """The Earth-fixed state at perigee, `latitude` degrees past an ascending node that lies on the x axis."""
    u, i = math.radians(latitude), math.radians(inclination)
    radius = axis * (1 - eccentricity)
    speed = math.sqrt(GM * (1 + eccentricity) / radius)
    position = radius * np.array([math.cos(u), math.sin(u) * math.cos(i), math.sin(u) * math.sin(i)])
    velocity = speed * np.array([-math.sin(u), math.cos(u) * math.cos(i), math.cos(u) * math.sin(i)])
    return np.concatenate([position, velocity - np.cross([0, 0, EARTH_RATE], position)])


def _rates(state):
    x, y, z, vx, vy, vz = state.tolist()
    r = math.hypot(x, y, z)
    central = -GM / r**3
    oblate = -1.5 * J2 * GM * EARTH_RADIUS**2 / r**5
    polar = 5 * z * z / r**2
    ax = (central + oblate * (1 - polar) + EARTH_RATE**2) * x + 2 * EARTH_RATE * vy
    ay = (central + oblate * (1 - polar) + EARTH_RATE**2) * y - 2 * EARTH_RATE * vx
    az = (central + oblate * (3 - polar)) * z
    return np.array([vx, vy, vz, ax, ay, az])


@cache
def _state(slot, hours):
    """R01 crosses the equator at `START`, and each further slot follows 45 degrees behind."""
    if hours == 0:
        return on_orbit(-45.0 * (slot - 1))
    hour_before = math.ceil(hours) - 1
    state = _state(slot, hour_before)
    seconds = (hours - hour_before) * 3600
    steps = math.ceil(seconds / _STEP)
    dt = seconds / steps
    for _ in range(steps):
        k1 = _rates(state)
        k2 = _rates(state + k1 * dt / 2)
        k3 = _rates(state + k2 * dt / 2)
        k4 = _rates(state + k3 * dt)
        state = state + (k1 + 2 * k2 + 2 * k3 + k4) * dt / 6
    return state


def ephemeris(hours=0, slot=1, *, metres=0.0, ns=0.0, state=None, state_of=None, **keys):
    """A right record, unless z is off by `metres`, tau by `ns`, or the state is that of another (slot, hours)."""
    if state is None:
        state = _state(*(state_of or (slot, hours)))
    x, y, z, *velocity = state.tolist()
    orbit = {"position": (x, y, z + metres), "velocity": tuple(velocity), "acceleration": (0.0, 0.0, 0.0)}
    return Ephemeris(**(_common(hours, slot) | {"tau": ns * 1e-9, "gamma": 0.0} | orbit | keys))


def clock(hours=0, slot=1, *, ns=0.0, **keys):
    return ClockParameters(**(_common(hours, slot) | {"tau": ns * 1e-9, "gamma": 0.0} | keys))


def almanac(hours=0, slot=1, **keys):
    """At `START` it is the orbit that `ephemeris` gives R01. The period is the draconic one."""
    inclination = math.radians(INCLINATION)
    oblateness = 1.5 * J2 * (EARTH_RADIUS / RADIUS) ** 2 * (3 - 2.5 * math.sin(inclination) ** 2)
    period = 2 * math.pi * math.sqrt(RADIUS**3 / GM) * (1 - oblateness)
    zeros = dict.fromkeys(("tau_a", "node_longitude", "eccentricity", "perigee", "period_rate"), 0.0)
    return Almanac(**(_common(hours, slot) | zeros | {"inclination": inclination, "period": period} | keys))


def time_words(hours=0, slot=1, *, ns=0.0, **keys):
    """Its tau_c is `ns`."""
    return TimeParameters(**(_common(hours, slot) | {"tau_c": ns * 1e-9} | keys))


def earth_rotation(hours=0, slot=1, **keys):
    return EarthRotation(**(_common(hours, slot) | {"ut1_utc": 0.0, "ut1_utc_dot": 0.0} | keys))


def _common(hours, slot):
    return {"sat": f"R{slot:02}" if slot else None, "message": "FDMA", "epoch": at(hours)}


def series(*ns, make=ephemeris, start=0, **keys):
    """Records half an hour apart, whose clocks are off by these amounts."""
    return [make(start + place / 2, ns=error, **keys) for place, error in enumerate(ns)]


def run(first, count, slot=1, *, late=0, orbit_of=None, **keys):
    """Ephemerides half an hour apart from the hour `first`. They are dated so many hours `late`, or of another slot."""
    hours = [first + place / 2 for place in range(count)]
    return [ephemeris(hour + late, slot, state_of=(orbit_of or slot, hour), **keys) for hour in hours]


def turned(records, degrees=0.5):
    """The ephemerides with their orbits turned about the Earth's axis, as in the outage of April 2014."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

    def turn(x, y, z):
        return cos * x - sin * y, sin * x + cos * y, z

    return [replace(record, position=turn(*record.position), velocity=turn(*record.velocity)) for record in records]


def bystanders(hours=0, slots=(3, 4, 6, 7)):
    """One record of each of four more satellites, which show where the slots are."""
    return [ephemeris(hours, slot) for slot in slots]


def in_series(*records):
    return Series.of(table(*records))


def table(*records, **columns):
    """The records as a table, with further columns that are given as lists."""
    return table_of(records).having(**{name: np.array(cells) for name, cells in columns.items()})


def doubts(findings):
    """The first reason for each doubted row, by its number."""
    reasons = {}
    for finding in findings:
        if isinstance(finding, Doubt):
            reasons.setdefault(_number(finding.row.table, finding.row.index), finding.reason)
    return reasons


def doubted(findings):
    """The numbers of the doubted rows."""
    return sorted(doubts(findings))


def confirmed(findings):
    """The numbers of the rows that have a witness."""
    witnessed = [finding for finding in findings if isinstance(finding, Confirmed)]
    return sorted({_number(finding.table, row) for finding in witnessed for row in finding.rows})


def unconfirmed(findings):
    """The numbers of the rows for which no witness is to count."""
    cleared = [finding for finding in findings if isinstance(finding, Unconfirmed)]
    return sorted({_number(finding.table, row) for finding in cleared for row in finding.rows})


def remarks(findings):
    """The row, kind and text of each remark."""
    said = [finding for finding in findings if isinstance(finding, Remark)]
    return [(_number(remark.rows[0].table, remark.rows[0].index), remark.kind, remark.text) for remark in said]


def _number(rows, index):
    return int(rows.index[index] if isinstance(rows, View) else index)
