"""Satellites as a site sees them."""

import math

import numpy as np
import pytest

import glonav
from glonav.orbit.sighting import Horizon, Sighting
from tests.support import needs
from tests.support.samples import STATION

AT = "2024-01-01T12:20"
# WGS 84, in metres.
EQUATORIAL_RADIUS, POLAR_RADIUS = 6378137, 6356752.3142


@pytest.fixture(scope="module")
def station():
    return glonav.read(STATION)


def seen_from_the_origin_of_the_map(east, north, up, velocity=(0, 0, 0)):
    """At latitude and longitude 0, up is x, east is y and north is z. Every carrier is given as 1 GHz."""
    position = np.array([EQUATORIAL_RADIUS + up, east, north], float)
    return Sighting(Horizon(0, 0, 0), position, np.array(velocity, float), lambda _: 1e9, lambda: {"sat": ["R01"]})


@pytest.mark.parametrize(
    ("site", "position"),
    [
        ((0, 0, 0), (EQUATORIAL_RADIUS, 0, 0)),
        ((0, 90, 100), (0, EQUATORIAL_RADIUS + 100, 0)),
        ((-90, 0, 100), (0, 0, -POLAR_RADIUS - 100)),
    ],
)
def test_a_site_stands_on_the_wgs_84_ellipsoid(site, position):
    assert Horizon(*site).position == pytest.approx(position, abs=1e-4)


def test_the_axes_of_a_site_are_east_north_and_up():
    site, root = Horizon(30, 90, 0), math.sqrt(3) / 2
    wanted = np.array([[-1, 0, 0], [0, -1 / 2, root], [0, root, 1 / 2]])
    assert np.array([site.east, site.north, site.up]) == pytest.approx(wanted, abs=1e-15)


def test_sites_reach_the_poles_a_full_turn_and_from_20_km_down_to_a_million_up():
    assert Horizon([90, -90], [360, -360], [-19_999, 0.999e9]).position.shape == (2, 3)


@pytest.mark.parametrize(
    "site", [(90.1, 0, 0), (-90.1, 0, 0), (0, 360.1, 0), (0, -360.1, 0), (0, 0, -2e4), (0, 0, 1e9), (np.nan, 0, 0)]
)
def test_any_other_site_is_refused(site):
    with pytest.raises(glonav.GlonavError, match="a site is"):
        Horizon(*site)


@pytest.mark.parametrize(("east", "north", "degrees"), [(0, 1, 0), (1, 1, 45), (1, 0, 90), (0, -1, 180), (-1, 0, 270)])
def test_the_azimuth_runs_from_north_through_east(east, north, degrees):
    assert math.degrees(seen_from_the_origin_of_the_map(east, north, 1).azimuth) == pytest.approx(degrees)


@pytest.mark.parametrize(("up", "degrees"), [(5, 45), (0, 0), (-5, -45)])
def test_the_elevation_is_negative_below_the_horizon(up, degrees):
    assert math.degrees(seen_from_the_origin_of_the_map(3, 4, up).elevation) == pytest.approx(degrees)


def test_the_range_rate_is_the_velocity_along_the_line_of_sight():
    seen = seen_from_the_origin_of_the_map(3e6, 0, 4e6, velocity=(1000, 500, 3000))
    assert (seen.range, seen.range_rate) == (5e6, 0.8 * 1000 + 0.6 * 500)


def test_a_satellite_that_recedes_has_a_lower_carrier():
    assert seen_from_the_origin_of_the_map(0, 0, 2e7, velocity=(299.792458, 0, 0)).doppler() == pytest.approx(-1000)


def test_its_columns_come_after_those_of_the_states():
    columns = seen_from_the_origin_of_the_map(0, 0, 2e7).columns()
    dopplers = [f"doppler_{signal}" for signal in ("l1of", "l2of", "l1oc", "l2oc", "l3oc")]
    assert list(columns) == ["sat", "azimuth", "elevation", "range", "range_rate", *dopplers]
    assert columns["range"].tolist() == [2e7]


def test_a_row_without_a_state_is_nan_and_not_above_the_horizon(station):
    seen = station.states(["R01", "R09"], AT).seen_from(0, -130)
    assert np.isnan([seen.azimuth, seen.elevation, seen.range, seen.doppler()]).tolist() == [[False, True]] * 4
    assert repr(seen) == "<Sighting, shape (2,), 1 above the horizon>"
    assert seen.columns()["status"].tolist() == ["ok", "no record"]


@pytest.mark.parametrize("site", [(55.75, 37.62, 150), (-33.9, -70.7, 3000), (89.9, 180, 0), (0, 0, -50)])
@pytest.mark.parametrize("model", ["simplified", "almanac"])
def test_angles_agree_with_rtklib(station, site, model):
    rtk, states = needs.module("pyrtklib"), station.states(None, AT, model=model)
    seen = states.seen_from(*site)
    geodetic, receiver, satellite, line, angles = (rtk.Arr1Ddouble(3) for _ in range(5))
    geodetic[0], geodetic[1], geodetic[2] = math.radians(site[0]), math.radians(site[1]), site[2]
    rtk.pos2ecef(geodetic, receiver)
    for row, position in enumerate(states.position.tolist()):
        satellite[0], satellite[1], satellite[2] = position
        rtk.geodist(satellite, receiver, line)
        rtk.satazel(geodetic, line, angles)
        assert (seen.azimuth[row], seen.elevation[row]) == pytest.approx((angles[0], angles[1]), abs=1e-9, rel=0)
        assert seen.range[row] == pytest.approx(math.dist(position, [receiver[n] for n in range(3)]), abs=1e-6, rel=0)


def test_doppler_is_the_change_of_the_range(station):
    seen = station.states("R02", glonav.Instant(AT, "utc") + np.array([-0.5, 0, 0.5])).seen_from(55.75, 37.62)
    assert seen.range_rate[1] == pytest.approx(seen.range[2] - seen.range[0], abs=1e-3)
    assert seen.doppler("L1OF")[1] == pytest.approx(-seen.range_rate[1] * 1599.75e6 / 299792458)
    with pytest.raises(glonav.GlonavError, match="a site is"):
        station.states("R02", AT).seen_from(2849830, 2196249, 5248950)
