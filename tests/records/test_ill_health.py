"""The flag outlives the record: in states, clocks and written files."""

from dataclasses import replace

import numpy as np
import pytest

import glonav
from tests.integrity.made import almanac, at, clock, ephemeris, run
from tests.support.feeding import Feeding
from tests.support.logs import written
from tests.support.samples import golden

# Hours of `made.py`. The half hour of the record at 1 runs from 0.75 up to 1.25.
SECOND = 1 / 3600
HOURS = [0.75 - SECOND, 0.75, 1.25 - SECOND, 1.25]
NO_ORBIT = np.zeros(6)


def around(*flagged, use="trusted", **keys):
    """R01 with some records in place of its healthy one of hour 1, and R02, which is healthy throughout."""
    healthy = [*run(0, 2, channel=1, **keys), *run(1.5, 2, channel=1, **keys), *run(0, 5, slot=2, channel=-4, **keys)]
    return glonav.read(golden(*healthy, *flagged), use=use)


def health(nav, hours=HOURS, sat="R01", **how):
    """At each hour, whether the state is usable. The clock must say the same."""
    times = [at(hour) for hour in hours]
    is_ok = (nav.states(sat, times, **how).status != "unhealthy").tolist()
    assert nav.clock(sat, **how).correct(times, "glonass").healthy.tolist() == is_ok
    return is_ok


FLAGGED = {
    "no orbit": ephemeris(1, state=NO_ORBIT, healthy=False),
    "a wrong clock": ephemeris(1, ns=9e5, healthy=False),
    "another's state": ephemeris(1, state_of=(2, 1), healthy=False),
    "only a clock": clock(1, healthy=False),
    "a suspect clock": clock(1, healthy=False, suspect="said the file"),
}


@pytest.mark.parametrize("use", ["trusted", "confirmed"])
@pytest.mark.parametrize("name", FLAGGED)
def test_the_half_hour_of_a_flagged_record_is_unhealthy_whatever_its_verdict(name, use):
    nav = around(FLAGGED[name], use=use)
    assert health(nav) == [True, False, False, True]
    assert health(nav, sat="R02") == [True] * 4


def test_a_suspect_record_without_a_flag_leaves_its_half_hour_to_the_others():
    assert health(around(ephemeris(1, ns=9e5))) == [True] * 4


def test_the_numbers_are_those_of_the_nearest_trusted_record_and_a_clock_says_so():
    nav = around(FLAGGED["a wrong clock"])
    assert np.isnan(nav.states("R01", at(0.9)).clock)
    assert nav.states("R01", at(0.9), unhealthy=True).record.epoch == at(0.5)
    with pytest.warns(glonav.GlonavWarning, match="R01 calls itself unhealthy in a record that is not used"):
        result = nav.clock("R01").correct(at(0.9), "glonass")
    assert (result.healthy, result.satellite_to_glonass) == (False, 0)


def test_a_signal_that_left_in_that_half_hour_is_unhealthy_too():
    sent = around(FLAGGED["no orbit"]).transmission(["R01", "R02"], at(1), 2e7)
    assert sent.status.tolist() == ["unhealthy", "ok"]


def test_the_flag_holds_for_as_long_as_its_record_would_be_the_nearest():
    nav = glonav.read(golden(*run(0, 2), FLAGGED["no orbit"]))
    assert health(nav, [0.5, 3], max_age="4h") == [True, False]


@pytest.mark.parametrize("use", ["trusted", "all"])
def test_a_healthy_record_of_the_same_t_b_does_not_hide_the_flag(use):
    assert health(around(ephemeris(1), FLAGGED["a wrong clock"], use=use)) == [True, False, False, True]


def test_a_flag_that_only_a_repair_has_made_does_not_outweigh_a_clean_copy():
    invented = replace(FLAGGED["a wrong clock"], repaired=1)
    assert health(around(ephemeris(1), invented)) == [True] * 4
    assert health(around(invented)) == [True, False, False, True]


def test_a_flag_counts_as_its_record_would_among_the_messages():
    of_cdma = replace(FLAGGED["no orbit"], message="L3OC")
    assert health(around(ephemeris(1), of_cdma), [1]) == [True]
    assert health(around(of_cdma), [1]) == [False]
    assert health(around(of_cdma), [1], message="FDMA") == [True]
    assert health(around(ephemeris(1, message="L3OC"), FLAGGED["no orbit"]), [1]) == [False]


def test_a_suspect_almanac_keeps_its_flag_unless_its_day_has_a_trusted_one():
    def status(*almanacs):
        return glonav.read(golden(*almanacs)).states("R01", [at(1), at(24)], model="almanac").status.tolist()

    flagged = almanac(24, healthy=False, period=43000)
    assert status(almanac(healthy=True), flagged) == ["ok", "unhealthy"]
    assert status(almanac(24, healthy=True), flagged) == ["ok", "ok"]


@pytest.mark.parametrize(
    ("name", "settings"), [("out.rnx", {}), ("out.rnx", {"rinex": "2.11"}), ("out.rtcm3", {})], ids=range(3)
)
@pytest.mark.parametrize("fault", FLAGGED)
def test_a_written_file_has_the_flag_and_none_of_the_wrong_numbers(fault, name, settings):
    with pytest.warns(glonav.GlonavWarning, match="an unhealthy record of zeros is written"):
        data = written(around(FLAGGED[fault]), name, **settings)
    back = glonav.read(data, near=at(1))
    (marker,) = (record for record in back.records if not record.healthy)
    assert (marker.sat, marker.epoch, marker.channel, marker.tau, marker.position) == ("R01", at(1), 1, 0, (0, 0, 0))
    assert health(back) == [True, False, False, True]


def test_the_flag_of_a_cdma_record_is_written_too():
    nav = around(replace(FLAGGED["no orbit"], message="L3OC"), message="L3OC")
    assert health(glonav.read(written(nav, "out.rnx"))) == [True, False, False, True]


@pytest.mark.parametrize(
    ("flagged", "count"),
    [
        ([FLAGGED["no orbit"], FLAGGED["only a clock"]], 10),
        ([FLAGGED["no orbit"], ephemeris(1, healthy=False)], 10),
        ([replace(FLAGGED["no orbit"], epoch=at(6))], 10),
        ([replace(FLAGGED["no orbit"], epoch=at(6.5))], 9),
    ],
    ids=["two flags", "a trusted flag", "4 h from a healthy record", "further"],
)
def test_a_file_gets_one_record_for_a_flag_and_only_where_a_healthy_one_could_stand_in(flagged, count):
    assert written(around(*flagged), "out.rnx").count(b"> EPH") == count


@pytest.mark.parametrize("fault", ["no orbit", "only a clock"])
def test_a_live_feed_passes_the_flag_on_once_for_a_satellite_that_it_has_served(monkeypatch, fault):
    flagged = FLAGGED[fault]
    stream = golden(*run(0, 2, channel=1), flagged, replace(flagged, tau=1e-8), replace(flagged, sat="R09"))
    feed = Feeding(monkeypatch, "rinex")
    back = glonav.read(feed.give(stream) + feed.close())
    assert [(record.sat, record.channel, record.copies) for record in back.records] == [("R01", 1, 1)] * 3
    assert health(back, [0.5, 0.9]) == [True, False]


@pytest.mark.parametrize(("healthy_count", "is_said"), [(2, True), (4, False)])
def test_the_list_of_the_last_clocks_tells_of_a_later_flag(cli, healthy_count, is_said):
    ran = cli("time", "-", stdin=golden(*run(0, healthy_count), FLAGGED["no orbit"]))
    assert ("R01 calls itself unhealthy at 2024-01-10T01:15:00Z" in ran.err) == is_said


def test_a_flag_whose_epoch_is_no_t_b_is_written_at_the_nearest():
    nav = around(ephemeris(1 + 4 / 60, state_of=(1, 1), healthy=False))
    with pytest.warns(glonav.GlonavWarning, match="flags itself"):
        data = written(nav, "flagged.rtcm3")
    assert [
        record.epoch
        for record in glonav.read(data, near=at(1)).records
        if record.kind == "ephemeris" and not record.healthy
    ] == [at(1)]
