import pytest

from glonav.integrity.faults import faults_among
from glonav.integrity.stretches import Relation, Stretch
from tests.integrity.stories import related, told


def judged(story, **settings):
    """The story with an x for each wrong record."""
    marks = list(story)
    for fault in faults_among(told(story, **settings)):
        marks[fault.stretch.first : fault.stretch.last + 1] = "x" * fault.stretch.size
    return "".join(marks)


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
    assert judged("AbbbbbbA", otherwise=Relation.ANOTHER_SATELLITE) == "AxxxxxxA"
    assert judged("ABBBBBBBA", otherwise=Relation.ANOTHER_SATELLITE) == "ABBBBBBBA"
    assert judged("AbbbbbbbA") == "AxxxxxxxA"


def test_only_the_nearest_neighbour_decides_on_a_lone_record():
    assert judged("AAb   C") == "AAx   x"
    assert judged("C  b AA") == "x  x AA"
    assert judged("AA   bC") == "AA   xx"


@pytest.mark.parametrize("unknown", [(0, 1), (1, 2), (0, 2)])
def test_there_and_back_needs_a_disagreement_at_both_ends_and_two_ends_that_agree(unknown):
    assert judged("AAAbbbAAA", unknown=[unknown]) == "AAAbbbAAA"


def test_a_lone_record_stands_if_its_nearest_neighbour_does_not_disagree():
    assert judged("AA  bCC", unknown=[(1, 2)]) == "AA  bCC"
    assert judged("AAb  CC", unknown=[(0, 1)]) == "AAb  CC"


def test_a_fault_has_the_standing_stretches_that_disagree_on_each_side():
    inside, at_the_end = faults_among(told("AAb AAc"))
    assert (inside.before.last, inside.after.first) == (1, 4)
    assert (at_the_end.before.last, at_the_end.after) == (5, None)


def test_a_rival_for_a_t_b_loses_to_a_longer_chain_even_with_a_chain_of_its_own():
    before, right = Stretch(0, 1, 0, 1800, 2), Stretch(2, 2, 3600, 3600, 1)
    rival, after = Stretch(3, 3, 3600, 3600, 1), Stretch(4, 4, 5400, 5400, 1)
    faults = faults_among(related([before, right, rival, after], "AAbb"))
    assert [fault.stretch for fault in faults] == [rival, after]
