from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from glonav.formats.rinex.grid import read_grid
from glonav.formats.rinex.version import Version
from tests.support.rinex import FDMA, T_B, fdma

NUMBERS = [T_B, *(float(f"{value:.12E}") for value in FDMA.values())]


def grid(text, version="3.04"):
    numbers, problems = read_grid(text.encode().split(b"\n")[:-1], 4, Version(float(version)))
    return numbers, {record: str(problem) for record, problem in problems.items()}


@pytest.mark.parametrize("version", ["2.11", "3.04"])
def test_usual_lines_are_read_all_at_once(version):
    with patch("glonav.formats.rinex.grid.read_numbers", side_effect=AssertionError):
        numbers, problems = grid(fdma(version) * 2, version)
    assert numbers.shape == (2, 4, 4)
    assert numbers.reshape(2, 16).tolist() == [NUMBERS, NUMBERS]
    assert not problems


@pytest.mark.parametrize("version", ["2.11", "3.04"])
def test_lines_that_have_lost_their_columns_give_the_same_numbers(version):
    squeezed = "".join(" ".join(line.split()) + "\n" for line in fdma(version).splitlines())
    numbers, problems = grid(squeezed, version)
    assert numbers.ravel().tolist() == NUMBERS
    assert not problems


def test_a_damaged_record_is_named_with_its_first_problem():
    _, problems = grid(fdma("3.04") + fdma("3.04", vx="one", vy="two") + fdma("3.04"))
    assert problems == {1: "damaged record: 'onE' is cut short or is no number"}


@pytest.mark.parametrize(
    ("sound", "damaged"),
    [
        ("E+00\n", "E+001x\n"),
        ("\n     1.6", "\n  7  1.6"),
        ("R05 2024", "R05x2024"),
        ("R05 2024", "R   2024"),
        ("01 12 15 00", "1 1 15 0  x"),
    ],
    ids=["after the last field", "in the indent", "after the name", "no slot", "after the epoch"],
)
def test_damage_outside_the_fields_is_seen(sound, damaged):
    _, problems = grid(fdma("3.04").replace(sound, damaged, 1))
    assert list(problems) == [0]


def nothing_is_usual(fields):
    return np.zeros(len(fields)), np.zeros(len(fields), bool)


@pytest.mark.parametrize("version", ["2.11", "3.04"])
@settings(max_examples=100)
@given(edits=st.lists(st.tuples(st.integers(4, 310), st.sampled_from("0159 -+.eDx")), min_size=1, max_size=3))
def test_both_ways_read_an_edited_record_alike(version, edits):
    characters = list(fdma(version))
    for place, character in edits:
        if characters[place] != "\n":
            characters[place] = character
    text = "".join(characters)
    at_once, problems = grid(text, version)
    with patch("glonav.formats.rinex.grid.read_usual_fields", nothing_is_usual):
        one_by_one, same_problems = grid(text, version)
    assert problems == same_problems
    if not problems:
        np.testing.assert_array_equal(at_once, one_by_one)
