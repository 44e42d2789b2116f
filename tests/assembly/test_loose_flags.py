"""Flags in strings that make no record. R02 is healthy for the half hour from 12:00 UTC, which has 60 frames."""

import pytest

import glonav
from glonav.assembly.loose_flags import FLAG_NOT_PLACED, ONLY_THE_FLAG
from tests.assembly.test_loose import SENT, heard
from tests.support.samples import changed, dump

HEALTHY = SENT[: 15 * 60]


def with_flag(listed, number, **flag):
    return [changed(string, **flag) if string.type == number else string for string in listed]


def flags_of(listed, **settings):
    records = glonav.read(dump(listed, **settings)).records
    return [
        (record.sat, f"{record.epoch:%H:%M}", record.healthy) for record in records if record.suspect == ONLY_THE_FLAG
    ]


@pytest.mark.parametrize(
    "later",
    [
        with_flag(heard((70, 1, 2)), 2, b_n=4),
        with_flag(heard((70, 3)), 3, l_n=1),
        with_flag(heard((119, 1, 5)), 5, l_n=1),
    ],
    ids=["B_n", "l_n by its tag", "l_n by t_k"],
)
def test_a_flag_without_a_record_makes_its_half_hour_unhealthy(later):
    assert flags_of(HEALTHY + later) == [("R02", "12:45", False)]
    states = glonav.read(dump(HEALTHY + later)).states("R02", ["2024-01-01T12:29", "2024-01-01T12:31"])
    assert states.status.ravel().tolist() == ["ok", "unhealthy"]


def test_a_b_n_below_4_is_no_flag():
    assert flags_of(HEALTHY + with_flag(heard((70, 1, 2)), 2, b_n=3)) == []


def test_a_flag_that_a_record_shows_adds_nothing():
    assert flags_of(with_flag(heard((0, 1, 2, 3, 4, 5), (1, 1, 2), (2, 1, 2)), 2, b_n=4)) == []


@pytest.mark.parametrize(("frames", "count"), [([(61, 1, 2)], 0), ([(61, 1, 2), (62, 1, 2)], 1)])
def test_against_a_healthy_record_of_its_t_b_it_takes_two_frames(frames, count):
    assert len(flags_of(heard((60, 1, 2, 3, 4, 5)) + with_flag(heard(*frames), 2, b_n=4))) == count


@pytest.mark.parametrize("settings", [{"tagged": False}, {"named": False}])
def test_it_takes_a_day_and_a_name(settings):
    assert flags_of(with_flag(heard((70, 1, 2)), 2, b_n=4), **settings) == []


@pytest.mark.parametrize(("settings", "is_said"), [({"tagged": False}, True), ({"named": False}, True), ({}, False)])
def test_a_flag_without_a_time_or_a_name_gives_a_warning(settings, is_said):
    nav = glonav.read(dump(HEALTHY + with_flag(heard((70, 3)), 3, l_n=1), **settings))
    assert (FLAG_NOT_PLACED in nav.summary.warnings) == is_said


@pytest.mark.parametrize("settings", [{"tagged": False}, {"tagged": False, "named": False}])
def test_that_warning_is_not_given_where_a_record_shows_the_flag(settings):
    nav = glonav.read(dump(with_flag(heard((0, 1, 2, 3, 4, 5), (1, 3)), 3, l_n=1), **settings))
    assert FLAG_NOT_PLACED not in nav.summary.warnings
