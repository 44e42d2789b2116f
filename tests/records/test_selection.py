from datetime import UTC, datetime

import pytest

from glonav import GlonavError
from glonav.records.kinds import CLOCK, TIME
from glonav.records.selection import Selection, clean_copies, in_use, trusted
from glonav.records.table import Tables
from tests.support.records import almanac, clock, earth_rotation, ionosphere, later, leap_second, table, time_parameters

VERDICTS = table(clock(sat="R01", confirmed_by=("repeats",)), clock(sat="R02"), clock(sat="R03", suspect="a reason"))
ONE_HOUR = Selection.parse(None, "2024-01-01T12:15", "2024-01-01T13:15", None)


@pytest.mark.parametrize(("use", "slots"), [("confirmed", [1]), ("trusted", [1, 2]), ("all", [1, 2, 3])])
def test_which_records_are_in_use(use, slots):
    assert in_use(Tables({CLOCK: VERDICTS}), use)[CLOCK]["slot"].tolist() == slots


def test_another_choice_is_refused():
    with pytest.raises(GlonavError, match="'some' is no choice of records to use"):
        in_use(Tables(), "some")


def test_a_suspect_record_is_not_trusted():
    assert trusted(VERDICTS).index.tolist() == [0, 1]


def test_a_repaired_copy_is_not_clean():
    assert clean_copies(table(clock(copies=5, repaired=2))).tolist() == [3]


def test_without_limits_everything_is_chosen():
    ends = table(clock(epoch=datetime(1970, 1, 1, tzinfo=UTC)), clock(epoch=datetime(2199, 1, 1, tzinfo=UTC)))
    assert Selection.parse(None, None, None, None).rows(ends).tolist() == [True, True]


def test_a_span_may_be_one_instant_but_may_not_run_backwards():
    assert Selection.parse(None, later(0), later(0), None).rows(table(clock())).tolist() == [True]
    with pytest.raises(GlonavError, match="is before the start"):
        Selection.parse(None, later(1), later(0), None)


@pytest.mark.parametrize("make", [clock, lambda **keys: time_parameters(message="L3OC", **keys)])
def test_both_ends_of_the_span_are_included(make):
    records = table(*(make(epoch=later(seconds)) for seconds in (-1, 0, 3600, 3601)))
    assert ONE_HOUR.rows(records).tolist() == [False, True, True, False]


@pytest.mark.parametrize("make", [almanac, earth_rotation, ionosphere, time_parameters])
def test_a_record_of_a_moscow_day_is_chosen_if_the_span_touches_that_day(make):
    midnight = -(15 * 3600 + 15 * 60)
    records = table(*(make(epoch=later(midnight + seconds)) for seconds in (-1, 0, 86399, 86400)))
    assert ONE_HOUR.rows(records).tolist() == [False, True, True, False]


def test_a_notice_is_chosen_as_long_as_its_leap_second_lies_ahead():
    notices = table(*(leap_second(epoch=later(seconds)) for seconds in (-1, 0, 80 * 86400)))
    assert ONE_HOUR.rows(notices).tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("message", "chosen"), [("l1of", [True, False, False, False]), ("L3OC", [False, False, True, True])]
)
def test_a_record_of_either_cdma_message_goes_with_each_but_not_with_fdma(message, chosen):
    records = table(*(time_parameters(message=name) for name in ("FDMA", "L1OC", "L3OC", "LXOC")))
    assert Selection.parse(None, None, None, message).rows(records).tolist() == chosen


@pytest.mark.parametrize(("sat", "clocks", "senders"), [("R02", [2], [2]), ("R09", [], [1, 2])])
def test_the_words_of_the_system_come_from_others_only_if_the_chosen_sent_none(sat, clocks, senders):
    tables = Tables({CLOCK: VERDICTS, TIME: table(time_parameters(sat="R01"), time_parameters(sat="R02"))})
    chosen = Selection.parse([sat], None, None, None).of(tables)
    assert (chosen[CLOCK]["slot"].tolist(), chosen[TIME]["slot"].tolist()) == (clocks, senders)
