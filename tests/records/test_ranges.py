import math

import numpy as np
import pytest

from glonav.records.codes import MessageCode
from glonav.records.ranges import Range, outside_their_ranges, range_of
from tests.integrity.made import clock, table


def test_a_range_takes_what_rounds_to_its_ends_and_what_is_not_known():
    values = np.array([-1.01, -1, -0.99, 6.99, 7, np.nan])
    assert Range(0, 6, 2).excludes(values).tolist() == [True, True, False, False, True, False]


@pytest.mark.parametrize(
    ("word", "message", "expected"),
    [
        ("f_t", "FDMA", (0, 15, 1)),
        ("f_t", "L3OC", (-15, 15, 1)),
        ("gamma", "FDMA", (-1023 * 2**-40, 1023 * 2**-40, 2**-40)),
        ("h_j", "FDMA", (0, 1, 1)),
        ("p4", "LXOC", (0, 1, 1)),
        ("e_n", "FDMA", (0, 255, 1)),
        ("channel", "FDMA", (-math.inf, math.inf, 1)),
    ],
)
def test_the_range_is_that_of_the_words_bits_in_its_own_message_or_else_in_another(word, message, expected):
    assert range_of(word, MessageCode.of(message)) == expected


def test_each_row_is_held_to_the_ranges_of_its_own_message():
    records = table(clock(f_t=-1, model=4), clock(f_t=-1, model=4, message="L3OC"), clock(f_t=16, model=3))
    assert outside_their_ranges(records, ("f_t", "model")).tolist() == [[True, False, True], [True, False, False]]
    assert outside_their_ranges(records, ()).shape == (0, 3)
