import pytest

from glonav.integrity.findings import Remark, duration_text, length_text, rows_within
from tests.integrity import made
from tests.integrity.made import at, table, time_words


@pytest.mark.parametrize(("slot", "sat"), [(7, "R07"), (None, None)])
def test_a_remark_is_an_event_at_its_first_record(slot, sat):
    rows = table(time_words(2, slot, message="L1OC"), time_words()).rows()
    event = Remark(tuple(rows), "disagreement", "why").event()
    assert (event.kind, event.sat, event.message, event.epoch, event.text) == (
        "disagreement",
        sat,
        "L1OC",
        at(2),
        "why",
    )


def test_a_remark_may_have_a_time_of_its_own():
    rows = tuple(table(time_words()).rows())
    assert Remark(rows, "clock step", "why", when=at(5).timestamp()).event().epoch == at(5)


def test_lengths_are_in_metres_below_10_km():
    assert [length_text(9999), length_text(10e3), length_text(51e6)] == ["9,999 m", "10 km", "51,000 km"]


def test_durations_are_in_nanoseconds_without_a_sign():
    assert duration_text(-80e-6) == "80,000 ns"


def test_rows_within_a_reach_include_both_its_ends():
    in_order = made.table(*(made.time_words(hours) for hours in range(5)))
    assert rows_within(in_order, made.at(2).timestamp(), 3600).index.tolist() == [1, 2, 3]
