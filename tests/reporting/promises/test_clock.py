"""The promise on each clock. `made` gives right records with a clock of zero, so each error here is a known one."""

import re
from dataclasses import replace
from itertools import compress

import pytest

import glonav
from tests.integrity.made import clock, ephemeris, series
from tests.reporting.precise import sp3_of_clocks
from tests.support.samples import golden

HOURS = 0, 0.5, 1, 1.5
OTHERS = [ephemeris(hour, slot) for slot in (2, 3, 4) for hour in HOURS]


def judged(records, precise=None, sat="R01", **options):
    """The verdict, the value in ns, and the basis."""
    rows = glonav.promises(glonav.read(golden(*records), **options), precise)
    (row,) = [row for row in rows if (row.promise, row.sat) == ("clock", sat)]
    return row.verdict, None if row.value is None else round(row.value * 1e9, 1), row.basis


def measured(records, truth=0, hours=HOURS, **options):
    """R01's true clock is `truth` ns behind, and the product's reference clock runs off by 5 µs an hour."""
    precise = sp3_of_clocks(lambda slot, hour: 5e-6 * hour - truth * 1e-9 * (slot == 1), hours, relativity=True)
    return judged([*records, *OTHERS], precise, **options)


def test_the_broadcast_alone_never_keeps_it():
    assert judged(series(0, 0, 0))[:2] == ("unknown", 0)
    assert judged(series(0))[:2] == ("unknown", None)


@pytest.mark.parametrize("make", [ephemeris, clock])
@pytest.mark.parametrize(("jump", "verdict"), [(11, "unknown"), (11.4, "broken")])
def test_a_clock_is_wrong_by_at_least_half_its_jumps(jump, verdict, make):
    assert judged(series(0, jump, 0, make=make))[:2] == (verdict, jump / 2)


def test_a_drift_across_a_gap_or_while_unhealthy_is_no_jump():
    assert judged([ephemeris(0), ephemeris(1.25, ns=100)])[:2] == ("unknown", None)
    assert judged([ephemeris(0), ephemeris(0.5, ns=100, healthy=False)])[:2] == ("unknown", None)


@pytest.mark.parametrize("make", [ephemeris, clock])
def test_a_step_breaks_it_however_many_records_are_right(make):
    records = series(*[0] * 20, *[160] * 20, make=make)
    assert judged(records) == (
        "broken",
        160,
        "its clock steps by 160 ns between 2024-01-10T09:45:00Z and 2024-01-10T10:15:00Z",
    )


def test_a_step_breaks_it_across_a_time_of_ill_health():
    records = [*series(0, 0), ephemeris(1, healthy=False), *series(3000, 3000, start=1.5)]
    assert judged(records)[:2] == ("broken", 3000)


def test_the_largest_breach_is_given():
    assert judged(series(0, 0, 200, 200, 900, 900, 600, 600))[:2] == ("broken", 700)


@pytest.mark.parametrize("place", [5, 1.01], ids=["far", "200 km behind"])
def test_another_satellite_in_the_slot_is_no_step(place):
    later = [ephemeris(hour, ns=50_000, state_of=(place, hour)) for hour in range(2, 28)]
    nav = glonav.read(golden(*series(0, 0, 0, 0), *later))
    assert [event.kind for event in nav.summary.events] == ["new satellite"]
    assert glonav.promises(nav)[1].verdict == "unknown"


def test_two_messages_that_disagree_break_it():
    records = [*series(0, 0), *series(400, 400, message="L3OC")]
    assert judged(records) == ("broken", 400, "its L3OC clock of 2024-01-10T00:45:00Z is 400 ns from that of FDMA")


@pytest.mark.parametrize("use", ["trusted", "confirmed", "all"])
def test_a_wrong_clock_breaks_it_though_it_is_set_aside_and_the_rest_is_right(use):
    verdict, value, basis = measured(series(0, 0, 300, 0), use=use)
    assert (verdict, value, "set aside as suspect" in basis) == ("broken", 300, True)


@pytest.mark.parametrize(
    "wrong",
    [
        [ephemeris(1, ns=5000, state_of=(5, 1))],
        [ephemeris(1, ns=5000, repaired=1)],
        [ephemeris(1, ns=5000, origin="receiver")],
        [ephemeris(1, ns=5000, origin="strings"), ephemeris(1, copies=5)],
        [ephemeris(1, ns=5000, origin="rinex", copies=2), ephemeris(1, copies=5)],
        [ephemeris(1, ns=3), ephemeris(1, copies=5)],
    ],
    ids=["misfiled", "repaired", "receiver", "outvoted", "outvoted files", "outvoted and small"],
)
def test_a_suspect_clock_that_may_be_the_receivers_fault_neither_breaks_nor_keeps_it(wrong):
    verdict, value, basis = measured([ephemeris(0), ephemeris(0.5), *wrong, ephemeris(1.5)])
    assert (verdict, value, basis[-3:]) == ("unknown", 0, ": 1")


def test_an_outvoted_clock_that_passed_its_check_in_two_frames_was_sent():
    wrong = ephemeris(1, ns=5000, origin="strings", copies=2)
    assert judged([*series(0, 0, 0, 0, copies=9), wrong])[:2] == ("broken", 5000)


@pytest.mark.parametrize("keys", [{"metres": 5000}, {"ns": 5000, "healthy": False, "suspect": "nonsense"}])
def test_a_suspect_copy_with_the_trusted_clock_or_with_a_flag_does_not_count(keys):
    assert measured([*series(0, 0, 0, 0, copies=2), ephemeris(1, **keys)])[:2] == ("kept", 0)


def test_records_that_are_a_little_off_do_not_keep_it_by_being_set_aside():
    assert measured([*series(5, 5), *series(16, 16, start=1, suspect="said the file")])[0] == "unknown"


@pytest.mark.parametrize(("ns", "outcome"), [(3, ("kept", 3)), (90, ("unknown", 90)), (140, ("broken", 140))])
def test_each_message_is_measured(ns, outcome):
    assert measured([*series(0, 0, 0, 0), *series(ns, ns, ns, ns, message="L3OC")])[:2] == outcome


def test_the_bias_of_a_product_may_change_from_file_to_file():
    early = sp3_of_clocks(lambda slot, hour: 40e-9 * (slot == 1), HOURS[:3], relativity=True)
    late = sp3_of_clocks(lambda slot, hour: -40e-9 * (slot == 1), HOURS[3:], relativity=True)
    assert judged([*series(0, 0, 0, 0), *OTHERS], [early, late])[:2] == ("unknown", 40)


def test_where_most_of_a_few_clocks_are_off_the_right_one_is_not_blamed():
    precise = sp3_of_clocks(lambda slot, hour: {1: 0, 2: 1e-6, 3: 3e-6, 4: None}[slot], HOURS, relativity=True)
    assert [judged([*series(0, 0, 0, 0), *OTHERS], precise, sat)[0] for sat in ("R01", "R02")] == ["unknown"] * 2


@pytest.mark.parametrize(("hour", "count"), [(0.2, 1), (0.3, 0), (-0.2, 1), (-0.3, 0)])
def test_a_record_is_compared_only_within_its_half_hour(hour, count):
    records = [ephemeris(1, slot) for slot in (1, 2, 3, 4)]
    assert f"; {count} of its 1 " in judged(records, sp3_of_clocks(lambda slot, hour: 0, [1 + hour]))[2]


def test_the_system_is_told_by_whom_it_is_broken_or_else_what_it_needs():
    assert judged(series(0, 0, 900, 900), sat=None)[2].startswith("broken by R01")
    assert judged(series(0, 0), sat=None)[2].endswith("only precise clocks could show it kept")


def test_clocks_without_an_orbit_are_not_counted_as_compared():
    verdict, _, basis = measured([ephemeris(0), *series(0, 0, 0, make=clock, start=0.5)])
    assert (verdict, "1 of its 4 records were compared" in basis) == ("unknown", True)


def test_satellites_with_a_bias_that_rise_and_set_do_not_move_the_reference():
    """With the plain median of each epoch, the clock of R01 would seem to step by 40 ns."""
    hours = [half / 2 for half in range(6)]
    records = [ephemeris(hour, slot, ns=ns) for hour in hours for slot, ns in ((1, 0), (2, 40), (3, 0), (4, 40))]
    is_down = {3: lambda hour: hour > 1.5, 4: lambda hour: hour < 1}

    def clocks(slot, hour):
        return None if slot in is_down and is_down[slot](hour) else 0

    verdict, _, basis = judged(records, sp3_of_clocks(clocks, hours, relativity=True))
    assert (verdict, ", 0.0 ns without a daily bias" in basis) == ("unknown", True)


def test_among_few_satellites_a_biased_one_leaves_the_others_unknown_but_a_broken_one_does_not():
    assert measured(series(20, 20, 20, 20), sat="R02")[0] == "unknown"
    assert measured(series(900, 900, 900, 900), sat="R02")[0] == "kept"


@pytest.mark.parametrize(("truth", "verdict"), [(5.5, "kept"), (5.7, "unknown"), (108.3, "unknown"), (108.5, "broken")])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_constant_error_breaks_it_only_beyond_any_bias_of_the_product(truth, verdict, sign):
    """That is 100 ns. The reference of four satellites adds 5.6 ns / sqrt(4) to the limit."""
    assert measured(series(0, 0, 0, 0), sign * truth)[:2] == (verdict, truth)


@pytest.mark.parametrize(("swing", "verdict"), [(8.3, "unknown"), (8.5, "broken")])
def test_an_error_that_varies_within_a_day_is_no_bias(swing, verdict):
    assert measured(series(20 + swing, 20 + swing, 20 - swing, 20 - swing))[0] == verdict


def test_the_bias_of_a_product_may_change_from_day_to_day():
    hours = 22, 23, 25, 26
    records = [ephemeris(hour, slot) for hour in hours for slot in (1, 2, 3, 4)]
    precise = sp3_of_clocks(lambda slot, hour: 20e-9 * (slot == 1 and hour > 24), hours, relativity=True)
    assert judged(records, precise)[:2] == ("unknown", 14.1)


@pytest.mark.parametrize(("hours", "verdict"), [([0, 0.5], "kept"), ([0], "unknown")])
def test_precise_clocks_must_cover_half_of_its_records(hours, verdict):
    found, _, basis = measured(series(0, 0, 0, 0), hours=hours)
    assert (found, f"; {len(hours)} of its 4 records" in basis) == (verdict, True)


@pytest.mark.parametrize(
    ("ns", "metres", "verdict"),
    [(195, 0, "unknown"), (205, 0, "broken"), (990, 2000, "unknown"), (1010, 2000, "broken")],
)
def test_precise_clocks_contradict_a_satellite_whose_every_record_is_suspect(ns, metres, verdict):
    assert measured(series(0, 0, ns, ns, metres=metres, suspect="said the file"))[0] == verdict


def test_a_wild_suspect_record_is_no_evidence():
    wild = replace(ephemeris(1, ns=5000), position=(0.0, 0.0, 0.0), velocity=(0.0, 0.0, 0.0))
    assert measured([ephemeris(0), ephemeris(0.5), wild])[0] == "unknown"


def test_another_satellite_under_the_name_is_not_measured():
    others = [ephemeris(hour, state_of=(6, hour), ns=50_000) for hour in HOURS]
    verdict, value, basis = measured(others)
    assert (verdict, value, "at 4 epochs the precise product has another satellite" in basis) == ("unknown", None, True)


def test_one_satellite_breaks_it_for_the_system_and_only_all_keep_it():
    assert measured(series(2, 2, 2, 2), sat=None)[:2] == ("kept", 2)
    assert measured(series(9, 9, 9, 9), sat=None) == ("unknown", None, "kept by 0 of 4 satellites, unknown for 4")
    broken = measured([*series(0, 0, 900, 900), *series(0, 0, 300, 300, slot=5)], sat=None)
    assert broken == ("broken", 636.4, "broken by R01, R05; kept by 3 of 5 satellites, unknown for 0")


def test_real_clocks_that_were_43_and_70_microseconds_off_break_it_and_no_other_does(captures):
    rows = glonav.promises(sorted(captures.glob("rinex/brdc0*.19g.gz")), sorted(captures.glob("sp3/*_2019*")))
    broken = [row for row in rows if (row.promise, row.verdict) == ("clock", "broken") and row.sat]
    largest = {
        row.sat: round(int(re.search(r"up to ([\d,]+) ns", row.basis)[1].replace(",", "")), -3) for row in broken
    }
    assert largest == {"R07": 43_000, "R19": 70_000}
    assert sum((row.promise, row.verdict) == ("clock", "kept") for row in rows) >= 5


@pytest.mark.parametrize("site", [(-31.8, 115.9), (52, 13), (0, -60)])
def test_what_one_station_sees_of_a_sound_real_day_breaks_nothing(captures, site):
    nav = glonav.read(captures.glob("rinex/BRDC00IGS_R_2023*"))
    columns = nav.ephemerides.columns()
    is_up = nav.states(columns["sat"], columns["epoch"], paired=True).seen_from(*site).elevation > 0
    rows = glonav.promises(compress(nav.ephemerides, is_up), captures.glob("sp3/*_2023*"))
    assert [row.sat for row in rows if row.verdict == "broken"] == []


@pytest.mark.parametrize("name", ["BRDC00IGS_R_2024*", "BRDC00GOP_R_2014*", "badg3170.15g"])
def test_real_records_that_are_misfiled_misdated_or_off_their_orbit_break_no_promise(captures, name):
    assert "broken" not in {row.verdict for row in glonav.promises(captures.glob(f"rinex/{name}"))}
