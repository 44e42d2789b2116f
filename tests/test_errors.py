"""Warnings point at the caller's line, however deep in glonav they arise."""

import warnings

import pytest

import glonav
from glonav.testing import assert_matches
from tests.support.samples import NOISY, STATION

NOON = "2024-01-01T12:20"
BARE = glonav.Clock.from_words(t_b="2024-01-01T15:15", tau=0, gamma=0)
CALLS = {
    "read": lambda: glonav.read(NOISY),
    "a generator": lambda: list(glonav.read_strings(NOISY)),
    "a cached property": lambda: BARE.correct("2024-01-01T15:20").utc,
    "through another public method": lambda: BARE.correct("2024-01-01T15:20").columns(),
    "transmission": lambda: glonav.read(STATION).transmission("R01", NOON, 2e7),
    "a late instant": lambda: glonav.Instant("2300-01-01", "gps").to_datetime64(),
    "a test": lambda: assert_matches(NOISY, NOISY),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_a_warning_points_at_the_line_that_called_glonav(call):
    with pytest.warns(glonav.GlonavWarning) as heard:
        call()
    assert {(warning.filename, warning.lineno) for warning in heard} == {(__file__, call.__code__.co_firstlineno)}


def test_transmission_warns_unless_something_names_the_scale():
    nav = glonav.read(STATION)
    instant = glonav.Instant(NOON, "gps")
    with warnings.catch_warnings(action="error"):
        in_utc = nav.transmission("R01", NOON, 2e7, scale="utc")
        nav.transmission("R01", instant, 2e7)
        nav.transmission("R01", [instant, instant], 2e7)
    with pytest.warns(glonav.GlonavWarning, match='give scale="gps" or scale="utc"'):
        assert nav.transmission("R01", NOON, 2e7).position.tolist() == in_utc.position.tolist()


def test_pseudoranges_in_another_unit_get_a_warning_and_text_an_error():
    nav = glonav.read(STATION)
    with warnings.catch_warnings(action="error"):
        nav.transmission("R01", NOON, [101e3, 0, float("nan")], scale="utc")
    with pytest.warns(glonav.GlonavWarning, match="under 100 km"):
        nav.transmission("R01", NOON, [2e7, 99e3], scale="utc")
    with pytest.raises(glonav.GlonavError, match="a pseudorange must be a number"):
        nav.transmission("R01", NOON, "far", scale="utc")
