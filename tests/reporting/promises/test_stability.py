"""A clock x = D t^2 / 2 has the Allan deviation D tau / sqrt(2), which is a textbook result."""

import math
import statistics

import pytest

import glonav
from tests.integrity.made import ephemeris
from tests.reporting.precise import sp3_of_clocks
from tests.support.samples import golden

BROADCAST = golden(*(ephemeris(0, slot) for slot in (1, 2, 3, 5)))
THREE_DAYS = range(0, 72, 6)


def drifting(deviation, hour):
    drift = deviation * math.sqrt(2) / 86400
    return drift * (hour * 3600) ** 2 / 2


def stabilities(precise):
    rows = glonav.promises(BROADCAST, precise)
    return {row.sat: (row.verdict, row.value) for row in rows if row.promise == "stability"}


@pytest.mark.parametrize(("deviation", "verdict"), [(0.99e-13, "kept"), (1.01e-13, "broken")])
def test_it_is_the_allan_deviation_at_one_day_without_the_reference_clock(deviation, verdict):
    def clocks(slot, hour):
        offset_and_rate = slot * (1e-5 + 1e-8 * hour)
        return offset_and_rate + drifting(5e-12, hour) + drifting(deviation, hour) * (slot == 1)

    found = stabilities(sp3_of_clocks(clocks, THREE_DAYS))
    assert found["R01"] == (verdict, pytest.approx(deviation, rel=1e-3, abs=0))
    assert found["R02"] == ("kept", pytest.approx(0, abs=1e-16))
    assert (found["R05"], "R04" in found) == (("unknown", None), False)
    assert found[None][0] == ("broken" if verdict == "broken" else "unknown")


def test_daily_files_with_their_own_reference_clocks_serve_in_any_order():
    def day(number):
        hours = range(24 * number, 24 * number + 25, 6)
        return sp3_of_clocks(lambda slot, hour: number**2 * 1e-6 + drifting(5e-14, hour) * (slot == 1), hours)

    assert stabilities([day(2), day(0), day(1)])["R01"] == ("kept", pytest.approx(5e-14, rel=1e-3, abs=0))


@pytest.mark.parametrize(
    ("last_hour", "deviation", "verdict"),
    [(48, 1e-12, "unknown"), (49, 1e-12, "broken"), (58, 0, "unknown"), (59, 0, "kept")],
)
def test_it_takes_over_two_days_to_break_it_and_two_and_a_half_to_keep_it(last_hour, deviation, verdict):
    precise = sp3_of_clocks(lambda slot, hour: drifting(deviation, hour) * (slot == 1), range(last_hour + 1))
    assert stabilities(precise)["R01"][0] == verdict


def test_precise_clocks_of_other_days_do_not_speak_for_the_input():
    later = sp3_of_clocks(lambda slot, hour: 0, range(78, 150, 6))
    assert stabilities([sp3_of_clocks(lambda slot, hour: 0, [0]), later])["R01"] == ("unknown", None)
    with pytest.raises(glonav.GlonavError, match=r"the input is of 2024-01-10T00:15 .* SP3 file of 2024-01-13T06:15"):
        stabilities(later)


def test_another_satellite_in_the_slot_is_no_instability():
    records = [ephemeris(0), ephemeris(1), *(ephemeris(hour, ns=5e4, state_of=(5, hour)) for hour in range(2, 28))]
    precise = sp3_of_clocks(lambda slot, hour: -5e-5 * (slot == 1 and hour > 1), THREE_DAYS)
    (row,) = [
        row for row in glonav.promises(golden(*records), precise) if (row.promise, row.sat) == ("stability", "R01")
    ]
    assert (row.verdict, row.basis.endswith("another satellite took its slot")) == ("unknown", True)


def test_a_satellite_that_is_never_healthy_is_judged_and_that_is_said():
    rows = glonav.promises(golden(ephemeris(healthy=False)), sp3_of_clocks(lambda slot, hour: 0, THREE_DAYS))
    assert [row.verdict for row in rows if row.sat] == ["unknown", "kept"]
    assert rows[3].basis.endswith("2024-01-10T00:15 to 2024-01-12T18:15; it calls itself unhealthy throughout")


def test_it_needs_three_satellites():
    precise = sp3_of_clocks(lambda slot, hour: 0 if slot < 3 else None, THREE_DAYS)
    assert set(stabilities(precise).values()) == {("unknown", None)}


def test_days_of_broadcast_clocks_do_not_decide_it():
    rows = glonav.promises(golden(*(ephemeris(hour, slot) for hour in THREE_DAYS for slot in (1, 2, 3))))
    assert [(row.verdict, row.value) for row in rows if row.promise == "stability"] == [("unknown", None)] * 4


def test_three_real_days_give_the_median_of_an_independent_script(captures):
    rows = glonav.promises(captures / "rinex/brdc0790.19g.gz", captures.glob("sp3/*_2019*"))
    kept = [row.value for row in rows if (row.promise, row.verdict) == ("stability", "kept")]
    assert (len(kept), statistics.median(kept)) == (20, pytest.approx(2.6e-14, abs=0.05e-14))


def test_missing_clocks_are_no_coverage():
    precise = sp3_of_clocks(lambda slot, hour: None if slot == 1 and hour < 24 and hour not in (0, 6) else 0, range(72))
    assert [stabilities(precise)[sat][0] for sat in ("R01", "R02")] == ["unknown", "kept"]


def test_where_most_of_a_few_clocks_drift_the_steady_one_is_not_blamed():
    precise = sp3_of_clocks(lambda slot, hour: drifting(1e-12 * (slot - 1), hour) if slot < 4 else None, THREE_DAYS)
    assert {verdict for verdict, _ in stabilities(precise).values()} == {"unknown"}


def test_the_precise_clock_of_another_satellite_is_not_taken_for_this_one():
    swapped = sp3_of_clocks(lambda slot, hour: 0, THREE_DAYS).replace(b"PR04", b"PR05")
    assert stabilities(swapped)["R05"][0] == "unknown"


def test_a_file_that_was_made_from_the_broadcast_decides_nothing():
    first_line, rest = sp3_of_clocks(lambda slot, hour: 0, THREE_DAYS, relativity=True).split(b"\n", 1)
    for orbit_type, verdict in (b"FIT", "kept"), (b"BCT", "unknown"):
        rows = glonav.promises(BROADCAST, first_line.ljust(52) + orbit_type + b"\n" + rest)
        assert [row.verdict for row in rows if row.sat == "R01"] == [verdict] * 2
