import math

import numpy as np
import pytest

from glonav.regression.comparison import Findings
from glonav.regression.printed import Printed, judge_digits
from glonav.regression.scope import Scope


def judged(ours, printed, digit, **options):
    """The LSB is 1."""
    findings = Findings(Scope(**options), "decoder")
    judge_digits(findings, "gamma", np.array(ours), Printed(np.array(printed), np.full(len(ours), digit)), 1.0)
    comparison = findings.comparison(1, 0, 0)
    return [each.hint.partition(":")[0] for each in comparison.differences], len(comparison.not_compared)


@pytest.mark.parametrize("ours", [[3.0, -4.0], [0.0, 0.0]])
def test_a_column_in_which_every_value_would_print_as_zero_fails(ours):
    assert judged(ours, [0.0, 0.0], 10) == (["printed too coarsely to tell anything"], 0)


def test_a_column_that_hides_only_the_last_bits_is_left_out_or_fails_when_complete():
    assert judged([3.0, 6.0], [0.0, 10.0], 10) == ([], 1)
    assert judged([3.0, 6.0], [0.0, 10.0], 10, complete=True) == (["printed too coarsely to show a wrong last bit"], 0)


@pytest.mark.parametrize(
    ("ours", "printed", "digit", "options"),
    [
        ([3.2], [3.0], 1, {}),
        ([0.0], [0.0], 1.5, {}),
        ([120.0], [120.0], 10, {}),
        ([26.0], [30.0], 10, {"tolerance": 9}),
        ([math.nan], [0.0], 10, {}),
    ],
    ids=["to the LSB", "one LSB would show", "exact", "tolerated", "unknown"],
)
def test_a_column_with_enough_digits_is_fine(ours, printed, digit, options):
    assert judged(ours, printed, digit, **options) == ([], 0)


def test_a_gap_is_held_to_half_a_digit_or_to_what_is_allowed_and_a_blank_to_nothing():
    theirs = Printed(np.array([10, 10, np.nan, np.nan, 10]), np.array([10, 1, 0, np.nan, 1]))
    gaps = theirs.gaps_from(np.array([14, 14, 1, 1, np.nan]), 2.0)
    assert gaps.tolist() == pytest.approx([4 / 5.01, 2, math.inf, 0, 0])


@pytest.mark.parametrize(("share", "differs"), [(0.9e-12, False), (1.5e-12, True)])
def test_a_number_may_always_have_been_cut_to_13_digits(share, differs):
    theirs = Printed(np.array([1 + share]), np.zeros(1))
    assert bool(theirs.gaps_from(np.ones(1), 0.0)[0] > 1) is differs
