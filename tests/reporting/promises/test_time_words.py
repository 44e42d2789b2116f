import pytest

import glonav
from tests.integrity.made import almanac, time_words
from tests.support.samples import golden

TWO_MS = 2e6  # ns


def row_of(promise, *records):
    (row,) = [row for row in glonav.promises(golden(*records)) if row.promise == promise]
    return row


def judged(promise, *records):
    row = row_of(promise, *records)
    return row.verdict, None if row.value is None else round(row.value * 1e9, 1)


def senders(*ns, **keys):
    return [time_words(slot=slot, ns=value, **keys) for slot, value in enumerate(ns, 1)]


def test_an_input_without_evidence_decides_nothing():
    rows = glonav.promises(golden(almanac()))
    assert [(row.promise, row.limit) for row in rows] == [
        ("clock", 5.6e-9),
        ("stability", 1e-13),
        ("utc", 1e-6),
        ("offset", 1e-3),
        ("gps", 30e-9),
    ]
    assert {(row.sat, row.value, row.verdict) for row in rows} == {(None, None, "unknown")}


@pytest.mark.parametrize(("ns", "verdict"), [(0, "unknown"), (1990, "unknown"), (2010, "broken")])
def test_utc_is_wrong_by_at_least_half_the_spread_of_tau_c_though_the_outlier_is_suspect(ns, verdict):
    assert judged("utc", *senders(0, 0, ns), *senders(0, 0, hours=96)) == (verdict, ns / 2)


def test_the_basis_names_the_moscow_day_and_the_outlier():
    basis = row_of("utc", *senders(5000, 0, 5000, hours=22)).basis
    assert basis.endswith("on 2024-01-11, where that of R02 is 5,000 ns from the median")


@pytest.mark.parametrize(("ns", "verdict"), [(29, "unknown"), (31, "broken")])
def test_gps_is_wrong_by_at_least_the_scatter_of_tau_gps_on_the_worst_day(ns, verdict):
    times = [time_words(tau_gps=-40e-9), time_words(slot=2, tau_gps=(2 * ns - 40) * 1e-9)]
    assert judged("gps", *times, *senders(0, 0, 0, hours=24, tau_gps=0.0)) == (verdict, ns)


@pytest.mark.parametrize("keys", [{"hours": 24}, {"slot": None}, {"l_n": 1}, {"repaired": 1, "suspect": "outvoted"}])
def test_a_value_of_another_day_or_of_no_sender_or_flagged_or_repaired_is_not_compared(keys):
    other = time_words(**{"slot": 2, "ns": 9000, "tau_gps": 1e-6} | keys)
    for promise in "utc", "gps":
        assert judged(promise, time_words(tau_gps=0.0), other) == ("unknown", None)


@pytest.mark.parametrize(
    ("ns", "outcome"),
    [
        ([10, -990_000], ("kept", 990_000)),
        ([1_010_000, 1_010_000], ("broken", 1_010_000)),
        ([-TWO_MS] * 3, ("broken", TWO_MS)),
        ([TWO_MS], ("unknown", TWO_MS)),
        ([TWO_MS, TWO_MS, 10], ("unknown", TWO_MS)),
        ([TWO_MS, 10], ("unknown", TWO_MS)),
        ([TWO_MS, TWO_MS, 10, 10, 10, 10], ("unknown", TWO_MS)),
        ([TWO_MS, 10, 10], ("kept", 10)),
    ],
)
def test_the_offset_is_broken_by_all_senders_and_kept_only_against_a_lone_one(ns, outcome):
    assert judged("offset", *senders(*ns)) == outcome


def test_one_day_breaks_the_offset_whatever_the_others_show():
    days = *senders(TWO_MS, 10), *senders(10, 10, hours=96), *senders(TWO_MS, TWO_MS, hours=192)
    assert judged("offset", *days) == ("broken", TWO_MS)


def test_a_header_that_names_no_sender_is_no_second_satellite():
    assert judged("offset", time_words(ns=TWO_MS), time_words(slot=None, ns=TWO_MS))[0] == "unknown"


def test_whole_seconds_are_no_offset_in_cdma_and_a_suspect_fdma_value_keeps_nothing():
    assert judged("offset", time_words(message="L3OC", tau_c=2.00099)) == ("kept", 990_000)
    assert judged("offset", time_words(tau_c=-0.99999)) == ("unknown", None)


def test_flagged_values_neither_keep_nor_break_the_offset():
    for ns in 10, TWO_MS:
        assert judged("offset", *senders(ns, ns, l_n=1)) == ("unknown", None)


@pytest.mark.parametrize(("origin", "verdict"), [("strings", "broken"), ("rtcm", "broken"), ("receiver", "unknown")])
def test_an_offset_that_grows_within_a_day_is_not_excused_by_the_earlier_values(origin, verdict):
    assert judged("offset", *senders(10, 10, 10), *senders(*[TWO_MS] * 3, copies=2, origin=origin))[0] == verdict


def test_a_repaired_value_alone_casts_no_doubt_on_the_offset():
    assert judged("offset", *senders(10, 10), *senders(TWO_MS, TWO_MS, repaired=1)) == ("kept", 10)


def test_values_that_name_no_sender_are_no_lone_outlier():
    assert judged("offset", *senders(10, 10), time_words(slot=None, ns=TWO_MS))[0] == "unknown"
