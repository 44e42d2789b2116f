import numpy as np
import pytest

from glonav.assembly.doubts import add_doubts, doubt, doubt_wrong_labels, doubt_wrong_t_b
from glonav.assembly.set_kinds import FDMA_EPHEMERIS
from tests.assembly.builders import cells, table_of

WORDS = FDMA_EPHEMERIS.kind_of_words


def test_the_chosen_rows_get_a_reason_unless_they_have_one():
    words = table_of(WORDS, {"slot": 1}, {"slot": 2, "suspect": "earlier"}, {"slot": 3})
    doubt(words, np.array([False, True, True]), lambda row: f"slot {row.slot}")
    assert cells(words, "suspect") == [None, "earlier", "slot 3"]


def test_a_doubt_does_not_reach_a_table_that_shares_the_column():
    words = table_of(WORDS, {"suspect": None}, {"suspect": "earlier"})
    sharing = words.having()
    doubt(words, np.array([True, True]), lambda row: "new")
    assert cells(sharing, "suspect") == [None, "earlier"]


def test_reasons_can_be_added_as_a_column():
    words = table_of(WORDS, {}, {"suspect": "earlier"}, {})
    add_doubts(words, np.array([None, "second", "third"]))
    assert cells(words, "suspect") == [None, "earlier", "third"]


@pytest.mark.parametrize(
    ("label", "slot", "reason"),
    [(2, 2, None), (0, 2, None), (2, 0, None), (3, 2, "misfiled: the input labels it R03, but the strings say R02")],
)
def test_a_label_is_wrong_only_if_the_strings_name_another_satellite(label, slot, reason):
    words = table_of(WORDS, {"label": label, "slot": slot})
    doubt_wrong_labels(words)
    assert cells(words, "suspect") == [reason]


def test_t_b_lies_within_the_day():
    words = table_of(WORDS, *({"t_b": 60 * minutes} for minutes in (-15, 0, 1425, 1440)))
    doubt_wrong_t_b(words)
    reasons = ["t_b = -15 min is outside 15 to 1425 min", None, None, "t_b = 1440 min is outside 15 to 1425 min"]
    assert cells(words, "suspect") == reasons
