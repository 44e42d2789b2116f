"""A story such as "AAbA" has a letter for each t_b. Records with one letter agree, and a space is a t_b not heard."""

from itertools import groupby

import pytest

from glonav.integrity.agreement import Gaps
from glonav.integrity.chains import Chains, Stretch


def chains(stretches, letters, metres=1000.0):
    links = {}
    for later, letter in zip(stretches, letters, strict=True):
        links[later] = {}
        for earlier, other in zip(stretches[: len(links) - 1], letters, strict=False):
            agree = letter == other
            links[later][earlier] = Gaps(later.start - earlier.end, 0 if agree else metres, 0), agree
    return Chains(links)


def told(story, metres=1000.0):
    stretches, letters, first = [], [], 0
    for letter, run in groupby(story):
        size = len(list(run))
        last = first + size - 1
        if letter != " ":
            stretches.append(Stretch(1800 * first, 1800 * last, first, last, size))
            letters.append(letter)
        first += size
    return chains(stretches, letters, metres)


def judged(story, metres=1000.0):
    """The story with an x for each wrong record."""
    marks = list(story)
    for fault in told(story, metres).faults:
        marks[fault.stretch.first : fault.stretch.last + 1] = "x" * fault.stretch.size
    return "".join(marks)


def test_a_stretch_knows_its_size_and_its_distance_to_another():
    early, late = Stretch(100, 300, 4, 6, 9), Stretch(1000, 1100, 7, 8, 2)
    assert (early.size, early.distance(late), late.distance(early)) == (3, 700, 700)


@pytest.mark.parametrize(
    ("story", "verdict"),
    [
        ("AbA", "AxA"),
        ("AbbbbbbbA", "AxxxxxxxA"),
        ("AbbccA", "AxxxxA"),
        ("AAbAAcAA", "AAxAAxAA"),
        ("AbbcbbA", "AxxxxxA"),
    ],
)
def test_there_and_back_is_wrong_however_long(story, verdict):
    assert judged(story) == verdict


@pytest.mark.parametrize(("story", "verdict"), [("AAb", "AAx"), ("bAA", "xAA"), ("A Ab", "A Ax"), ("bAAc", "xAAx")])
def test_a_lone_record_loses_to_a_longer_chain(story, verdict):
    assert judged(story) == verdict


@pytest.mark.parametrize("story", ["AAAABB", "AABBBB", "AAABBCCC", "AAAB B", "AB", "ABC"])
def test_a_lasting_step_and_a_disagreement_without_witness_stand(story):
    assert judged(story) == story


@pytest.mark.parametrize(("story", "verdict"), [("AAAAbbAAAAbb", "AAAAxxAAAAxx"), ("bbAAAAbbAAAA", "xxAAAAxxAAAA")])
def test_what_agrees_with_a_wrong_stretch_is_no_lasting_step(story, verdict):
    assert judged(story) == verdict


def test_another_satellite_at_both_ends_outweighs_only_three_times_its_records():
    assert judged("AbbbbbbA", metres=3.1e6) == "AxxxxxxA"
    assert judged("ABBBBBBBA", metres=3.1e6) == "ABBBBBBBA"
    assert judged("AbbbbbbbA", metres=2.9e6) == "AxxxxxxxA"


def test_there_and_back_needs_a_disagreement_at_both_ends():
    first, middle, last = Stretch(0, 0, 0, 0, 1), Stretch(1800, 5400, 1, 3, 3), Stretch(7200, 7200, 4, 4, 1)
    links = {first: {}, middle: {}, last: {first: (Gaps(7200, 0, 0), True), middle: (Gaps(1800, 1000, 0), False)}}
    assert Chains(links).faults == []


def test_only_the_nearest_neighbour_decides_on_a_lone_record():
    assert judged("AAb   C") == "AAx   x"
    assert judged("C  b AA") == "x  x AA"
    assert judged("AA   bC") == "AA   xx"


def test_of_two_chains_of_one_length_that_with_more_copies_stands():
    copies = [1, 2, 1, 2]
    stretches = [Stretch(1800 * place, 1800 * place, place, place, copies[place]) for place in range(4)]
    assert [stretch.first for stretch in chains(stretches, "ABAB").standing] == [1, 3]


def test_a_fault_has_its_gaps_to_the_standing_records_on_each_side():
    inside, at_the_end = told("AAb AAc").faults
    assert (inside.before.time, inside.after.time) == (1800, 3600)
    assert (at_the_end.before.time, at_the_end.after) == (1800, None)


@pytest.mark.parametrize(("story", "steps"), [("AABB", [(0, 2, True)]), ("AB", [(0, 1, False)]), ("AbA", [])])
def test_a_step_is_witnessed_if_both_sides_have_two_records(story, steps):
    assert [(earlier.first, later.first, witnessed) for earlier, later, _, witnessed in told(story).steps()] == steps


def test_only_standing_stretches_confirm_each_other():
    assert sorted({stretch.first for stretch in told("AAb bAAcc").agreeing()}) == [0, 5]


def test_a_rival_for_a_t_b_loses_to_a_longer_chain_even_with_a_chain_of_its_own():
    before, right = Stretch(0, 1800, 0, 1, 2), Stretch(3600, 3600, 2, 2, 1)
    rival, after = Stretch(3600, 3600, 3, 3, 1), Stretch(5400, 5400, 4, 4, 1)
    assert chains([before, right, rival, after], "AAbb").standing == [before, right]
