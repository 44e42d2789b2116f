"""Instants: how they are made, counted and shown."""

import warnings
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from glonav import GlonavError, GlonavWarning, Instant
from glonav.time.instant import as_gps, as_instant, counts_of, from_parts, parts
from glonav.time.leaps import leap_table

NOON = "2024-01-01T12:00:00"
NOON_LABEL = 1704110400
# A table with one more leap second, at the end of 2089.
LONGER_TABLE = leap_table().with_steps({int(datetime(2090, 1, 1, tzinfo=UTC).timestamp()): 1})


def noon_and_unknown(scale):
    return as_instant([NOON, None], scale, leap_table())


def gps_noon_plus(fraction):
    """With a fraction outside 0 to 1, as a correction leaves it."""
    return from_parts(np.array(NOON_LABEL), np.array(fraction), "gps", leap_table())


@pytest.mark.parametrize(
    ("text", "scale"),
    [("12:00:00", "utc"), ("15:00:00", "glonass"), ("15:00:00", "satellite"), ("12:00:18", "gps"), ("12:00:18", "GPS")],
)
def test_one_moment_has_one_count_on_every_scale(text, scale):
    instant = Instant(f"2024-01-01T{text}.25", scale)
    assert parts(instant) == (NOON_LABEL + 18, 0.25)
    assert (instant.iso(2), instant.scale) == (f"2024-01-01T{text}.25", scale.lower())


def test_the_counts_are_shaped_like_the_instant():
    assert counts_of(Instant([[NOON], [NOON]], "utc")).tolist() == [[NOON_LABEL + 18]] * 2


@pytest.mark.parametrize(("text", "scale"), [("2016-12-31T23:59:60.5", "utc"), ("2017-01-01T02:59:60.5", "glonass")])
def test_an_instant_is_read_as_gps_time_by_whole_seconds(text, scale):
    assert as_gps(Instant(text, scale)) == Instant("2017-01-01T00:00:17.5", "gps")


@pytest.mark.parametrize(
    ("value", "scale", "complaint"),
    [
        ("2023-12-31T23:59:60", "utc", "second 60 exists only"),
        ("2016-12-31T23:59:60", "glonass", "second 60 exists only"),
        ("2016-12-31T23:59:60", "gps", "never in GPS time"),
        (["2016-12-31T23:59:60", "2017-12-31T23:59:60"], "utc", "second 60 exists only"),
        ("2023-02-30", "utc", "not a date and time"),
        ("2023-01-01T00:00Z", "gps", "names a time zone"),
        ("2023-01-01", "tai", "not a time scale"),
        (215088.0, "gps", "Instant.from_gps"),
        (np.datetime64("NaT", "s"), "utc", "NaT"),
        (Instant(NOON, "gps"), "utc", "this is a gps time, not a utc time"),
        ([Instant(NOON, "utc"), Instant(NOON, "gps")], "utc", "this is a gps time, not a utc time"),
    ],
)
def test_what_is_no_instant_is_refused(value, scale, complaint):
    with pytest.raises(GlonavError, match=complaint):
        Instant(value, scale)


def test_second_60_can_stand_among_other_times():
    texts = ["2016-12-31T23:59:59", "2016-12-31T23:59:60", "2017-01-01T00:00:00"]
    assert Instant(texts, "utc").iso(0).tolist() == texts


def test_a_time_with_no_scale_takes_the_default_but_an_instant_keeps_its_own():
    assert as_instant(NOON, None, leap_table()).scale == "utc"
    assert as_instant(NOON, None, leap_table(), default="satellite").scale == "satellite"
    assert as_instant(Instant(NOON, "gps"), None, leap_table(), default="satellite").scale == "gps"


def test_a_list_of_instants_is_one_array_on_their_scale():
    joined = as_instant([Instant(NOON, "gps") + 0.5], None, leap_table())
    assert (joined.scale, joined.iso(1).tolist()) == ("gps", [NOON + ".5"])
    assert as_instant([], None, leap_table()).shape == (0,)


@pytest.mark.parametrize(("scale", "gained"), [("utc", 1), ("glonass", 1), ("gps", 0)])
def test_under_another_leap_table_an_instant_keeps_its_reading(scale, gained):
    given = Instant("2090-06-01T00:00:00.123456789012345", scale)
    moved = as_instant(given, None, LONGER_TABLE)
    assert moved.iso(15) == "2090-06-01T00:00:00.123456789012345"
    assert counts_of(moved) - counts_of(given) == gained
    assert moved - given == 0


def test_an_instant_that_needs_no_new_count_is_passed_on_as_it_is():
    utc, gps = Instant(NOON, "utc"), Instant(NOON, "gps")
    assert as_instant(utc, "utc", leap_table()) is utc
    assert as_instant(gps, "gps", LONGER_TABLE) is gps


@pytest.mark.parametrize(
    ("week", "seconds", "text"),
    [
        (0, 0, "1980-01-06T00:00:00.00"),
        (1024, 0.25, "1999-08-22T00:00:00.25"),
        (2048, -0.25, "2019-04-06T23:59:59.75"),
        (2295, "36h", "2024-01-01T12:00:00.00"),
    ],
)
def test_gps_weeks_count_from_6_january_1980(week, seconds, text):
    assert Instant.from_gps(week, seconds).iso(2) == text


def test_a_separate_fraction_keeps_the_picoseconds_of_a_gps_time():
    assert Instant.from_gps(2295, 129600.5, 1e-12).iso() == NOON + ".500000000001"


@pytest.mark.parametrize(
    "given", [(2295.5, 0), (2295, np.nan), (2295, 0, np.inf), (0, 1e11), (0, -1e11), (100_000, 2e10, 2e10)]
)
def test_a_gps_time_needs_a_whole_week_and_under_1e11_s_in_all(given):
    with pytest.raises(GlonavError, match="a whole week number and finite seconds"):
        Instant.from_gps(*given)


def test_a_gps_time_may_come_close_to_1e11_s():
    assert Instant.from_gps(0, 1e11 - 1).to_gps() == divmod(10**11 - 1, 604800)


@pytest.mark.parametrize(("fraction", "seconds"), [(0.25, 129600.25), (2.25, 129602.25), (-0.25, 129599.75)])
def test_a_gps_time_gives_its_week_and_seconds(fraction, seconds):
    assert gps_noon_plus(fraction).to_gps() == (2295, seconds)


def test_a_fraction_can_carry_a_gps_time_into_the_week_before():
    assert gps_noon_plus(-129600.25).to_gps() == (2294, 604799.75)


def test_only_gps_time_has_a_week():
    with pytest.raises(GlonavError, match="this is a utc time"):
        Instant(NOON, "utc").to_gps()


def test_elapsed_time_counts_leap_seconds_and_keeps_picoseconds():
    start = Instant("2016-12-31T23:59:59.000000000001", "utc")
    assert (start + 1).iso() == "2016-12-31T23:59:60.000000000001"
    assert Instant("2017-01-01T00:00:00.000000000001", "utc") - start == 2


def test_a_duration_is_added_and_subtracted():
    start = Instant(NOON + ".5", "gps")
    assert (start + np.array([1.25, -1.25])).iso(2).tolist() == ["2024-01-01T12:00:01.75", "2024-01-01T11:59:59.25"]
    assert (start - "10m").iso(1) == "2024-01-01T11:50:00.5"
    assert Instant("2024-01-01T12:00:02.25", "gps") - start == 1.75


def test_under_1e11_s_can_be_added():
    start = Instant(NOON, "gps")
    assert (start + (1e11 - 1)) - start == 1e11 - 1


@pytest.mark.parametrize("seconds", [1e11, -1e11, np.nan, [0, np.inf]])
def test_more_cannot(seconds):
    with pytest.raises(GlonavError, match="only finite seconds"):
        Instant(NOON, "gps") + seconds


def test_scales_are_never_mixed():
    with pytest.raises(GlonavError, match="cannot subtract a gps time from a utc time"):
        Instant("2023-01-01", "utc") - Instant("2023-01-01", "gps")


def test_instants_are_equal_row_by_row_and_only_on_one_scale():
    noon = Instant(NOON, "utc")
    assert (noon + np.array([0, 1e-12, 1]) == noon).tolist() == [True, False, False]
    assert noon != Instant("2024-01-01T12:00:18", "gps")
    assert noon != NOON


def test_an_array_of_instants_has_a_length_and_rows():
    three = Instant(NOON, "utc") + np.array([0, 1.5, 3])
    assert (three.shape, len(three), three[1].iso(1)) == ((3,), 3, "2024-01-01T12:00:01.5")


def test_only_an_empty_array_of_instants_is_false():
    assert [bool(Instant(value, "utc")) for value in ([], [NOON], NOON)] == [False, True, True]


def test_one_count_is_spread_over_several_fractions():
    assert counts_of(gps_noon_plus([0.25, 0.5])).tolist() == [NOON_LABEL, NOON_LABEL]


def test_text_has_12_decimals_unless_told():
    noon = Instant(NOON, "utc")
    assert noon.iso() == str(noon) == NOON + ".000000000000"
    assert repr(noon) == f"Instant('{NOON}.000000000000', 'utc')"
    assert repr(Instant([NOON], "gps")) == "<Instant gps, shape (1,)>"


@pytest.mark.parametrize(("decimals", "ending"), [(0, ""), (1, ".0"), (3, ".031"), (15, ".031250000000000")])
def test_text_has_from_0_to_15_decimals(decimals, ending):
    assert gps_noon_plus(1 / 32).iso(decimals) == NOON + ending


@pytest.mark.parametrize("decimals", [-1, 16])
def test_other_decimals_are_refused(decimals):
    with pytest.raises(GlonavError, match="from 0 to 15"):
        Instant(NOON, "utc").iso(decimals)


@pytest.mark.parametrize(("fraction", "text"), [(2.25, "12:00:02.25"), (-2.25, "11:59:57.75")])
def test_whole_seconds_in_the_fraction_are_shown_as_seconds(fraction, text):
    assert gps_noon_plus(fraction).iso(2) == f"2024-01-01T{text}"


def test_rounding_carries_into_the_next_day():
    assert Instant("2023-12-31T23:59:59.9996", "gps").iso(3) == "2024-01-01T00:00:00.000"
    assert Instant("2023-12-31T23:59:59.9994", "gps").iso(3) == "2023-12-31T23:59:59.999"


def test_rounding_carries_into_a_leap_second():
    assert Instant("2016-12-31T23:59:59.9996", "utc").iso(3) == "2016-12-31T23:59:60.000"


@pytest.mark.parametrize("scale", ["utc", "glonass", "gps"])
@pytest.mark.filterwarnings("error")
def test_a_datetime64_is_the_reading_to_the_nanosecond(scale):
    stamp = Instant(NOON + ".1234567894", scale).to_datetime64()
    assert (stamp, stamp.dtype) == (np.datetime64(NOON + ".123456789"), "M8[ns]")


@pytest.mark.parametrize(("inside", "beyond"), [("2262-04-11", "2262-04-12"), ("1677-09-22", "1677-09-21")])
def test_a_time_beyond_the_years_of_datetime64_is_nat_and_not_another_date(inside, beyond):
    with warnings.catch_warnings(action="error"):
        assert Instant(inside, "utc").to_datetime64() == np.datetime64(inside)
    with pytest.warns(GlonavWarning, match="ends in 1677 and 2262"):
        assert np.isnat(Instant([inside, beyond], "utc").to_datetime64()).tolist() == [False, True]


@pytest.mark.parametrize(("scale", "offset"), [("utc", timedelta(0)), ("glonass", timedelta(hours=3)), ("gps", None)])
def test_a_datetime_is_the_reading_to_the_microsecond_in_the_zone_of_its_scale(scale, offset):
    moment = Instant(NOON + ".1234564", scale).to_datetime()
    assert (moment.replace(tzinfo=None), moment.utcoffset()) == (datetime(2024, 1, 1, 12, 0, 0, 123456), offset)


@pytest.mark.parametrize("scale", ["utc", "gps"])
@pytest.mark.filterwarnings("error")
def test_an_unknown_instant_is_nat(scale):
    assert noon_and_unknown(scale).iso(0).tolist() == [NOON, "NaT"]
    assert np.isnat(noon_and_unknown(scale).to_datetime64()).tolist() == [False, True]
    with pytest.raises(GlonavError, match="an unknown instant"):
        noon_and_unknown(scale).to_datetime()


def test_an_unknown_gps_time_has_no_seconds_of_the_week():
    assert np.isnan(noon_and_unknown("gps").to_gps()[1]).tolist() == [False, True]


def test_second_60_is_never_passed_off_as_another_second():
    inserted = Instant("2016-12-31T23:59:60.5", "utc")
    with pytest.warns(GlonavWarning, match="second 60"):
        assert np.isnat(inserted.to_datetime64())
    with pytest.raises(GlonavError, match="second 60"):
        inserted.to_datetime()


def test_arrays_of_instants_compare_element_by_element_and_an_unknown_one_equals_none():
    times = noon_and_unknown("utc")
    later = times[0] + np.array([0, 1e-12])
    assert (times != times).tolist() == [False, True]
    assert (later != times[0]).tolist() == (later > times[0]).tolist() == [False, True]
    assert ((later <= times[0]).tolist(), (later >= times[0]).tolist()) == ([True, False], [True, True])
    assert (times < later[1]).tolist() == [True, False]


def test_instants_sort_through_a_leap_second():
    texts = ["2016-12-31T23:59:59", "2016-12-31T23:59:60", "2017-01-01T00:00:00"]
    assert [instant.iso(0) for instant in sorted(Instant(texts[::-1], "utc"))] == texts


def test_instants_of_two_scales_are_unequal_and_have_no_order():
    utc, gps = Instant("2024-01-01", "utc"), Instant("2024-01-01", "gps")
    assert utc != gps
    with pytest.raises(GlonavError, match="or compare them"):
        sorted([utc, gps])
    with pytest.raises(TypeError):
        sorted([utc, 5.0])


def test_one_instant_is_a_key_and_an_array_is_none():
    noon = Instant("2024-01-01T12:00", "utc")
    assert {noon: "noon"}[noon + 0.75 + 0.25 - 1] == "noon"
    with pytest.raises(TypeError, match="not hashable"):
        hash(noon_and_unknown("utc"))


def test_seconds_may_stand_before_the_instant_that_they_are_added_to():
    later = np.array([1, 2]) + Instant("2024-01-01T12:00", "utc")
    assert later.iso(0).tolist() == ["2024-01-01T12:00:01", "2024-01-01T12:00:02"]
