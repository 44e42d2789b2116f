import pytest

from glonav.errors import InputError
from glonav.formats.rinex.pending import PendingText, written_lines
from glonav.framing.counts import Counts


@pytest.fixture
def pending():
    pending = PendingText(Counts(), first_line=10)
    pending.text = b"\nb\nc\nd\n"
    return pending


def test_lines_are_counted_in_any_order(pending):
    assert [pending.line_of(place) for place in (0, 2, 3, 5, 1, 7)] == [10, 11, 12, 13, 11, 14]


def test_what_is_dropped_still_counts(pending):
    pending.drop_before(1)
    pending.drop_before(2)
    assert (pending.text, pending.bytes_before) == (b"c\nd\n", 3)
    assert pending.line_of(2) == 13


def test_a_loss_is_counted_by_its_cause_and_listed_with_its_line(pending):
    pending.lose(InputError("damaged record: why"), 3)
    assert pending.counts.losses == {"damaged record": 1}
    assert pending.counts.details == [(12, "damaged record: why")]


def test_stray_lines_are_counted_from_a_place(pending):
    pending.lose_strays(1, written_lines([b"b", b"  ", b"d"]))
    assert pending.counts.details == [(11, "line outside any record"), (13, "line outside any record")]
