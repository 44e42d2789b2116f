import pytest

from glonav.assembly import receivers
from glonav.framing import decoded
from glonav.records.kinds import ALMANAC, EARTH_ROTATION, EPHEMERIS, LEAP_SECOND, TIME
from glonav.records.table import Tables
from tests.assembly.builders import (
    QUARTER_PAST_THREE,
    as_times,
    by_kind,
    calendar_of,
    cells,
    day,
    epochs,
    label,
    table_of,
)

TODAY = day("2024-03-01")
T_B = "2024-03-01T12:15:00"
START_OF_THE_DAY = "2024-02-29T21:00:00"


def records_of(kind, row, calendar=None):
    """The records of one row of a receiver. By default `near` is ten days after `TODAY`."""
    heard = Tables({kind: table_of(kind, row, slot=2)})
    return by_kind(receivers.records(heard, calendar or calendar_of(near="2024-03-11T12:00")))


def ephemeris(calendar=None, **row):
    return records_of(decoded.EPHEMERIS, {"t_b": QUARTER_PAST_THREE} | row, calendar)[EPHEMERIS]


def of_the_system(**row):
    return records_of(decoded.TIME, {"day_number": 61, "ut1_utc": 0.25, "ut1_utc_dot": 0.0} | row)


def test_the_day_of_the_receiver_counts_before_its_day_number():
    record = ephemeris(day=TODAY, day_number=5, lead=-300)
    assert (epochs(record), as_times(record["sent"])) == ([T_B], ["2024-03-01T12:10:00"])


def test_a_day_number_is_placed_by_n4_or_else_by_the_calendar():
    assert epochs(ephemeris(day_number=61, n4=7)) == ["2020-03-01T12:15:00"]
    assert epochs(ephemeris(day_number=1)) == ["2024-01-01T12:15:00"]


@pytest.mark.parametrize("row", [{}, {"day_number": 0}], ids=str)
def test_an_ephemeris_with_no_day_takes_the_nearest_t_b(row):
    record = ephemeris(**row)
    assert (epochs(record), cells(record, "suspect")) == (["2024-03-11T12:15:00"], [None])


def test_a_time_from_a_wrapped_week_is_moved_by_1024_weeks():
    # 16 July 2004 is 7168 days before 1 March 2024.
    assert epochs(ephemeris(wrapped=label("2004-07-16T12:00"))) == [T_B]


def test_an_ephemeris_that_nothing_dates_is_left_out_with_a_note():
    calendar = calendar_of()
    assert not ephemeris(calendar, wrapped=label("2004-07-16T12:00"))
    assert calendar.notes == ["1 ephemerides of the receiver cannot be dated and are left out: --near would date them"]


def test_an_ephemeris_is_doubted_for_its_day_number_or_its_t_b():
    assert cells(ephemeris(day_number=1462), "suspect") == ["day number 1462 is out of range"]
    assert cells(ephemeris(day=TODAY, t_b=86400), "suspect") == ["t_b = 1440 min is outside 15 to 1425 min"]


def test_an_almanac_is_at_t_lambda_of_its_day():
    calendar = calendar_of(near="2024-03-11")
    records = records_of(decoded.ALMANAC, {"day_number": 1, "t_lambda": 600}, calendar)
    assert epochs(records[ALMANAC]) == ["2023-12-31T21:10:00"]
    assert calendar.notes == []


@pytest.mark.parametrize(("kind", "name"), [(decoded.ALMANAC, "almanacs"), (decoded.TIME, "time parameters")], ids=str)
def test_an_almanac_or_time_parameters_with_no_day_are_left_out_with_a_note(kind, name):
    calendar = calendar_of(near="2024-03-11")
    assert not any(records_of(kind, {}, calendar).values())
    assert calendar.notes == [f"1 {name} of the receiver have no day, and are left out"]


def test_the_words_of_the_system_are_for_the_start_of_their_day():
    records = of_the_system(tau_c=1e-7)
    assert epochs(records[TIME]) == epochs(records[EARTH_ROTATION]) == [START_OF_THE_DAY]
    assert cells(records[TIME], "tau_c_dot") == [0]


@pytest.mark.parametrize(("b1", "b2", "count"), [(0, 0, 0), (-0.25, 0, 1), (0, -1e-9, 1), (float("nan"), 0, 0)])
def test_zeros_for_b1_and_b2_mean_that_frame_5_was_not_heard(b1, b2, count):
    records = of_the_system(ut1_utc=b1, ut1_utc_dot=b2, kp=1)
    assert (len(records[TIME]), len(records[EARTH_ROTATION]), len(records[LEAP_SECOND])) == (1, count, count)


def test_kp_is_a_notice_for_the_end_of_the_quarter():
    notice = of_the_system(kp=3)[LEAP_SECOND]
    assert (epochs(notice), cells(notice, "step")) == (["2024-04-01T00:00:00"], [-1])


@pytest.mark.parametrize("row", [{}, {"kp": 4}, {"kp": 1, "suspect": "a reason"}], ids=str)
def test_a_missing_impossible_or_doubted_kp_is_no_notice(row):
    assert not of_the_system(**row)[LEAP_SECOND]
