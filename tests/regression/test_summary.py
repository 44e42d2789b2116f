from dataclasses import replace

import pytest

from glonav import Difference
from glonav.regression.differences import in_lsbs
from glonav.regression.summary import summary_lines

TAU = Difference(
    change="changed", kind="ephemeris", sat="R01", message="FDMA", epoch="noon", word="tau", found=1, expected=2
)


def headings(differences):
    return [line for line in summary_lines(differences) if not line.startswith(" ")]


@pytest.mark.parametrize(
    ("against", "text"),
    [
        ("golden file", "tau is 1, expected 2"),
        ("decoder", "tau: broadcast 1, reference 2"),
        ("strings", "tau: broadcast 2, receiver 1"),
    ],
)
def test_the_sides_are_named_by_what_they_are(against, text):
    assert str(replace(TAU, against=against)) == f"R01 FDMA noon ephemeris: {text}"


def test_ten_differences_are_listed_and_more_are_summed_up():
    assert list(summary_lines([TAU] * 10)) == [str(TAU)] * 10
    assert list(summary_lines([TAU] * 11)) == ["ephemeris tau: 11 differences", f"  {TAU}", f"  {TAU}"]


def test_each_word_gives_its_three_commonest_causes():
    causes = ["rare"] + ["odd"] * 2 + [f"mixed: at {hour}" for hour in range(1200)] + ["sign"] * 4 + ["bit"] * 3
    differences = [replace(TAU, hint=cause) for cause in causes]
    others = [replace(TAU, change="extra", word=None, against="decoder"), replace(TAU, change="not compared")]
    assert headings(differences + others) == [
        "ephemeris tau: 1,200 differences; mixed",
        "ephemeris tau: 4 differences; sign",
        "ephemeris tau: 3 differences; bit",
        "ephemeris tau: 3 more, of other causes",
        "ephemeris, only in the broadcast: 1 difference",
        "tau, not compared: 1 difference",
    ]


def test_a_gap_has_three_decimals_unless_that_hides_it():
    assert (in_lsbs(2.46912, 2), in_lsbs(2e-4, 2)) == (1.235, 1e-4)
