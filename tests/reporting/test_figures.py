from dataclasses import replace

import pytest

import glonav
from glonav import Accuracy
from glonav.records.kinds import EPHEMERIS, TIME
from glonav.records.table import Table
from glonav.reporting import figures
from tests.integrity.made import ephemeris, series, table, time_words
from tests.support.samples import ALL_MESSAGES

CLOCK, UTC, GPS, OFFSET, STABILITY = range(5)


def promises(ephemerides=(), times=(), measured=None):
    records = table(*ephemerides) if ephemerides else Table(EPHEMERIS)
    found = figures.promises(records, table(*times) if times else Table(TIME), figures.jumps(records), measured)
    return [(promise.figure, promise.kept) for promise in found]


def test_without_records_no_promise_is_decided():
    assert [kept for _, kept in promises()] == [None] * 5


def test_a_jump_is_between_healthy_records_of_one_satellite_up_to_an_hour_apart():
    others = ephemeris(2.25), ephemeris(2.75, healthy=False), ephemeris(3.25), ephemeris(3.5, slot=2)
    assert figures.jumps(table(ephemeris(0), ephemeris(1, ns=-4), *others))["clock"].tolist() == [4e-9]


def test_a_cdma_record_is_compared_with_an_fdma_one_up_to_half_an_hour_away():
    cdma = [ephemeris(hours, message="L3OC", ns=-4) for hours in (0.5, 0.75)]
    assert figures.between_messages(table(ephemeris(0), *cdma))["clock"].tolist() == [4e-9]


@pytest.mark.parametrize(("ns", "kept"), [(5.5, True), (5.7, False)])
def test_the_jumps_of_a_clock_are_promised_to_5_6_ns_and_a_step_is_no_jump(ns, kept):
    assert promises(series(0, ns, 900))[CLOCK] == (f"{ns} ns rms", kept)


@pytest.mark.parametrize(("scatter", "with_bias", "kept"), [(3.0, 5.5, True), (5.5, 5.7, None), (5.7, 9.0, False)])
def test_a_measured_clock_decides_only_if_both_figures_are_on_one_side(scatter, with_bias, kept):
    orbit = {f"{axis}_{figure}": 0 for axis in ("radial", "along", "across") for figure in ("mean", "rms")}
    clocks = {"clock_rms": with_bias * 1e-9, "clock_scatter": scatter * 1e-9}
    measured = Accuracy(sat=None, states=1, orbit_median=0, orbit_95=0, **orbit, **clocks)
    assert promises(measured=measured)[CLOCK] == (f"{scatter} to {with_bias} ns rms", kept)


@pytest.mark.parametrize(("ns", "kept"), [(990, True), (1010, False)])
def test_tau_c_is_promised_within_a_microsecond_of_the_days_mean(ns, kept):
    assert promises(times=[time_words(), time_words(slot=2, ns=2 * ns)])[UTC] == (f"{ns}.0 ns at most", kept)


@pytest.mark.parametrize(("ns", "kept"), [(29, True), (31, False)])
def test_tau_gps_is_promised_to_30_ns(ns, kept):
    times = [time_words(tau_gps=0.0), time_words(slot=2, tau_gps=2e-9 * ns), time_words(24, tau_gps=1e-6)]
    assert promises(times=times)[GPS] == (f"{ns}.0 ns rms", kept)


@pytest.mark.parametrize(("tau_c", "kept"), [(0.99e-3, True), (2.00099, True), (-1.01e-3, False)])
def test_tau_c_is_promised_within_a_millisecond_of_a_whole_second(tau_c, kept):
    assert promises(times=[time_words(tau_c=tau_c)])[OFFSET][1] is kept


@pytest.mark.parametrize(
    ("hours", "ns", "outcome"),
    [
        (24, 12, ("9.8e-14 over 24 h", True)),  # 12 ns / (sqrt(2) * 86400 s)
        (24, 13, ("1.1e-13 over 24 h", False)),
        (6, 3, ("9.8e-14 over 6 h", True)),
        (5, 3, ("needs 12 h of one satellite", None)),
    ],
)
def test_stability_is_the_allan_deviation_over_the_longest_interval_from_6_to_24_hours(hours, ns, outcome):
    records = [ephemeris(0, ns=100), ephemeris(hours, ns=150), ephemeris(2 * hours, ns=200 + ns)]
    assert promises(records)[STABILITY] == outcome


def test_a_clock_jump_is_measured_and_breaks_the_promise():
    old, new = (
        record for record in glonav.read(ALL_MESSAGES).ephemerides if (record.sat, record.message) == ("R05", "L3OC")
    )
    for jump, kept in (0, True), (40e-9, False):
        records = table(old, replace(new, tau=new.tau - jump))
        steps = figures.jumps(records)
        assert steps["clock"] == pytest.approx([jump], abs=0.1e-9)
        assert [promise.kept for promise in figures.promises(records, Table(TIME), steps)] == [kept, *[None] * 4]
