import warnings

import numpy as np
import pytest

from glonav.errors import GlonavWarning
from glonav.formats.rinex.held import held_records
from glonav.formats.rinex.version import Version
from glonav.formats.written import Written
from glonav.records.kinds import ALMANAC, EARTH_ROTATION, EPHEMERIS, IONOSPHERE, LEAP_SECOND, TIME, YAW_TURN
from tests.support.rinex import by_kind, ephemeris, label, record

SURPLUS = "time records beyond the one that the header holds"


def held(version, *records, has_header=True):
    written = Written()
    return held_records(by_kind(*records), Version(version), written, has_header=has_header), written.left_out


@pytest.mark.parametrize(
    ("version", "table"),
    [
        (2.11, ephemeris()),
        (2.11, record(TIME)),
        (3.04, record(LEAP_SECOND, step=-1)),
        (4.02, ephemeris("L1OC")),
        *((4.02, record(kind, "L3OC")) for kind in (TIME, EARTH_ROTATION, IONOSPHERE, YAW_TURN)),
    ],
)
def test_what_a_version_holds(version, table):
    tables, left_out = held(version, table)
    assert (len(tables[table.kind]), left_out) == (1, {})


@pytest.mark.parametrize(
    ("version", "table", "reason"),
    [
        (3.05, ephemeris("L1OC"), "CDMA records, which RINEX 3.05 cannot hold"),
        (4.02, record(ALMANAC), "almanac records, which RINEX cannot hold"),
        (4.02, record(EARTH_ROTATION), "earth rotation records, which RINEX cannot hold"),
        (2.11, record(LEAP_SECOND, step=1), "leap second records, which RINEX cannot hold"),
        (4.02, record(LEAP_SECOND), "leap second records, which RINEX cannot hold"),
        (4.02, record(LEAP_SECOND, step=0), "leap second records, which RINEX cannot hold"),
    ],
)
def test_what_is_left_out_is_counted(version, table, reason):
    tables, left_out = held(version, table)
    assert (len(tables[table.kind]), left_out) == (0, {reason: 1})


@pytest.mark.parametrize(("word", "highest"), [("p", 3), ("p2", 1), ("c_n", 1), ("l_n", 1), ("r_e", 3)])
def test_a_flag_that_would_spill_into_others_is_left_out_alone(word, highest):
    tables, left_out = held(3.05, ephemeris(**{word: highest}), ephemeris(**{word: highest + 1}))
    np.testing.assert_array_equal(tables[EPHEMERIS][word], [highest, np.nan])
    assert left_out == {f"values of {word} that are outside its range": 1}


def test_each_message_has_its_own_ranges():
    tables, _ = held(4.02, ephemeris(model=4), ephemeris("L3OC", model=4))
    np.testing.assert_array_equal(tables[EPHEMERIS]["model"], [np.nan, 4])


def test_a_word_that_a_rule_judges_is_written_as_it_is():
    tables, left_out = held(3.05, ephemeris(tau=9e29, b_n=100))
    assert (tables[EPHEMERIS]["tau"].tolist(), left_out) == ([9e29], {})


@pytest.mark.parametrize("table", [ephemeris(), record(TIME)], ids=["ephemeris", "time"])
def test_two_digits_of_year_cannot_date_an_ephemeris_after_2079(table):
    last, too_late = (table.having(epoch=label(time)) for time in ("2079-12-31 23:59:59", "2080-01-01"))
    assert held(2.11, last)[1] == held(3.04, too_late)[1] == {}
    expected = {"records after 2079, which RINEX 2.11 cannot date": 1} if table.kind is EPHEMERIS else {}
    assert held(2.11, too_late)[1] == expected


def day(date, **cells):
    """Time parameters that hold from Moscow midnight at the end of this UTC date."""
    return record(TIME, epoch=label(f"{date} 21:00"), **cells)


@pytest.mark.parametrize(("first", "date"), [("2024-01-01 19:45", "2023-12-31"), ("2024-01-01 20:15", "2024-01-01")])
def test_the_header_holds_the_moscow_day_an_hour_after_the_first_ephemeris(first, date):
    ephemerides = ephemeris(epoch=label(first)), ephemeris(epoch=label("2024-01-09"))
    tables, left_out = held(3.05, *ephemerides, day("2023-12-30", copies=9), day("2023-12-31"), day("2024-01-01"))
    assert (tables[TIME]["epoch"].tolist(), left_out) == ([label(f"{date} 21:00")], {SURPLUS: 2})


def test_of_that_day_the_header_holds_what_was_heard_most_often():
    tables, _ = held(3.05, ephemeris(), *(day("2023-12-31", copies=copies) for copies in (1, 3, 2)))
    assert tables[TIME]["copies"].tolist() == [3]


@pytest.mark.parametrize(("version", "left_out"), [(3.05, {SURPLUS: 2}), (4.02, {})])
def test_without_a_header_only_version_4_holds_time_records(version, left_out):
    assert held(version, record(TIME), record(TIME), has_header=False)[1] == left_out


@pytest.mark.parametrize(
    ("kind", "message"), [(TIME, "FDMA"), (TIME, "L3OC"), (IONOSPHERE, "L3OC"), (EARTH_ROTATION, "L1OC")]
)
def test_a_flagged_record_gives_way_to_a_sound_one(kind, message):
    with warnings.catch_warnings(action="error"):
        tables, left_out = held(4.02, record(kind, message, l_j=1), record(kind, message, slot=6))
    assert (tables[kind]["slot"].tolist(), left_out) == ([6], {"records that their sender flags as invalid": 1})


@pytest.mark.parametrize(("flagged", "sound"), [("FDMA", "L3OC"), ("L3OC", "FDMA")])
def test_without_a_sound_one_of_its_family_it_is_written_with_a_warning(flagged, sound):
    with pytest.warns(GlonavWarning, match="the only time records are from satellites that flag"):
        tables, left_out = held(4.02, record(TIME, flagged, l_n=1), record(TIME, sound))
    assert (len(tables[TIME]), left_out) == (2, {})


def test_a_flagged_ephemeris_is_written_as_it_has_a_place_for_its_flag():
    assert held(4.02, ephemeris(l_n=1), ephemeris())[1] == {}


@pytest.mark.parametrize(
    ("version", "date", "is_held"),
    [
        (3.05, "2023-12-29", True),
        (3.05, "2023-12-28", False),
        (3.05, "2024-01-03", True),
        (3.05, "2024-01-04", False),
        (2.11, "2019-06-01", True),
    ],
)
def test_a_header_without_a_date_holds_no_time_record_that_is_over_3_days_off(version, date, is_held):
    tables, left_out = held(version, ephemeris(epoch=label("2024-01-01 12:00")), day(date))
    assert len(tables[TIME]) == is_held
    assert left_out == ({} if is_held else {"time records of other days, which the header cannot date": 1})
