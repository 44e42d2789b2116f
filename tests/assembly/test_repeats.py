from math import nan

import numpy as np
import pytest

from glonav.assembly.repeats import Repeats, content, distinct
from glonav.assembly.set_kinds import FDMA_CLOCK, FDMA_EPHEMERIS
from glonav.records.kinds import EPHEMERIS, TIME
from glonav.records.table import Table
from tests.assembly.builders import cells, rows_of, table_of


def equal_sets(size, start=0):
    places = np.arange(start, start + size)
    return Table(FDMA_EPHEMERIS, size, strings=7, first=places, last=places)


def test_the_content_is_all_but_how_a_row_was_heard_and_p3():
    sets = Table(FDMA_EPHEMERIS, 1, strings=7, label=2, copies=1, first=0, last=0, utc=0, lead=0, p3=1, flagged=True)
    assert content(sets) == ["strings", "label", "flagged"]


def test_repeats_are_counted_and_keep_their_first_and_last_hearing():
    rows = [
        {"copies": 2, "first": 5, "last": 9, "utc": 50, "lead": -30, "last_lead": 90},
        {"copies": 3, "first": 1, "last": 7, "utc": nan, "lead": -60, "last_lead": nan},
        {"copies": -1, "first": 3, "last": 3, "utc": 70, "lead": nan, "last_lead": 0},
    ]
    assert rows_of(distinct(table_of(FDMA_EPHEMERIS, *rows)), *rows[0]) == [(4, 1, 9, 50, -60, 90)]


def test_the_times_of_day_span_all_repeats():
    rows = {"time_of_day": 30, "last_time_of_day": 60}, {"time_of_day": 90, "last_time_of_day": 120}
    assert rows_of(distinct(table_of(FDMA_CLOCK, *rows)), *rows[0]) == [(30, 120)]


def test_equal_records_are_counted_too():
    rows = {"repaired": 1, "sent": 60, "last_sent": 60}, {"repaired": 1, "sent": 30, "last_sent": 90}
    assert rows_of(distinct(table_of(TIME, *rows)), "copies", *rows[0]) == [(2, 2, 30, 90)]


@pytest.mark.parametrize("other", [{"strings": 8}, {"label": 3}, {"flagged": True}, {"corrected": True}], ids=str)
def test_sets_that_differ_in_their_content_stay_apart(other):
    assert sorted(cells(distinct(table_of(FDMA_EPHEMERIS, {}, other, {})), "copies")) == [1, 2]


@pytest.mark.parametrize("other", [{"slot": 3}, {"tau_c": 1e-7}], ids=str)
def test_records_that_differ_stay_as_they_are(other):
    records = table_of(TIME, {}, other)
    assert distinct(records) is records


@pytest.mark.parametrize(("kind", "when"), [(FDMA_EPHEMERIS, "lead"), (EPHEMERIS, "sent")], ids=str)
@pytest.mark.parametrize(
    ("times_and_p3", "expected"),
    [
        ([(60, 0), (30, 1)], 1),
        ([(30, 0), (60, 1)], 0),
        ([(30, nan), (60, 1), (90, 0)], 1),
        ([(nan, 0), (60, 1)], 1),
        ([(nan, 1), (nan, 0)], 0),
    ],
)
def test_p3_is_that_of_the_earliest_frame_that_has_one_or_else_the_lowest(kind, when, times_and_p3, expected):
    rows = [{when: time, "p3": p3} for time, p3 in times_and_p3]
    assert cells(distinct(table_of(kind, *rows)), "p3") == [expected]


def test_the_rows_come_out_by_kind_in_order_of_first_hearing():
    repeats = Repeats()
    repeats.add(table_of(FDMA_EPHEMERIS, *({"strings": 9 - place, "first": place} for place in (5, 3, 8, 1))))
    repeats.add(table_of(TIME, {}))
    repeats.add(table_of(FDMA_EPHEMERIS, {"strings": 1, "first": 0}))
    tables = repeats.take_all()
    assert rows_of(tables[FDMA_EPHEMERIS], "strings", "first", "copies") == [(1, 0, 2), (8, 1, 1), (6, 3, 1), (4, 5, 1)]
    assert len(tables[TIME]) == 1
    assert repeats.take_all() == {}


def test_an_empty_table_adds_no_kind():
    repeats = Repeats()
    repeats.add(Table(TIME))
    assert repeats.take_all() == {}


def test_an_added_table_is_left_as_it_is():
    sets = equal_sets(2)
    repeats = Repeats()
    repeats.add(sets)
    repeats.add(sets)
    repeats.take_all()
    assert cells(sets, "first") == [0, 1]


@pytest.mark.parametrize(("tables", "size"), [(1, 300), (300, 1), (2, 150)])
def test_the_count_does_not_depend_on_how_the_rows_were_cut(tables, size):
    repeats = Repeats()
    for number in range(tables):
        repeats.add(equal_sets(size, start=number * size))
    assert rows_of(repeats.take_all()[FDMA_EPHEMERIS], "copies", "first", "last") == [(300, 0, 299)]


def rows_held(repeats):
    """The memory that is in use shows nowhere else."""
    return sum(len(part) for part in repeats._parts[FDMA_EPHEMERIS])


@pytest.mark.parametrize(("size", "held"), [(256, 256), (257, 1)])
def test_a_table_of_over_256_rows_is_counted_at_once(size, held):
    repeats = Repeats()
    repeats.add(equal_sets(size))
    assert rows_held(repeats) == held


@pytest.mark.parametrize(("first_size", "tables"), [(1, 101), (200, 103)])
def test_small_tables_wait_until_they_are_over_a_hundred_and_one_more_for_each_hundred_rows(first_size, tables):
    repeats = Repeats()
    repeats.add(equal_sets(first_size))
    for _ in range(tables - 2):
        repeats.add(equal_sets(1))
    assert rows_held(repeats) == first_size + tables - 2
    repeats.add(equal_sets(1))
    assert rows_held(repeats) == 1
