import pytest

from glonav.integrity.time_words import against_other_satellites, flagged_and_contradicted
from tests.integrity.made import confirmed, doubted, doubts, remarks, table, time_words


def compared(*records):
    return list(against_other_satellites(table(*records)))


@pytest.mark.parametrize("word", ["tau_c", "tau_gps"])
def test_a_flagged_value_is_wrong_over_100_ns_from_every_sound_one(word):
    sound = [time_words(**{word: value}) for value in (50e-9, 900e-9)]
    flagged = [time_words(slot=2, l_n=1, **{word: value}) for value in (149e-9, 151e-9)]
    found = flagged_and_contradicted(table(*sound, *flagged))
    assert doubts(found) == {3: f"its sender flags it as invalid, and {word} is 101 ns from the others'"}


@pytest.mark.parametrize(("hours", "lost"), [(72, [1]), (73, [])])
def test_a_sound_value_contradicts_a_flagged_one_for_three_days(hours, lost):
    assert doubted(flagged_and_contradicted(table(time_words(hours), time_words(ns=500, l_j=1)))) == lost


def test_flagged_values_stand_where_there_are_no_others():
    assert doubted(flagged_and_contradicted(table(time_words(l_n=1), time_words(slot=2, ns=500, l_n=1)))) == []


@pytest.mark.parametrize("word", ["tau_c", "tau_gps"])
@pytest.mark.parametrize("ns", [99, 101])
def test_a_value_over_100_ns_from_what_the_others_share_is_wrong(word, ns):
    values = {1: 50, 2: 40, 3: 50 + ns}
    found = compared(*(time_words(slot=slot, **{"tau_c": None, word: value * 1e-9}) for slot, value in values.items()))
    if ns < 100:
        assert (doubts(found), confirmed(found)) == ({}, [0, 1, 2])
    else:
        assert doubts(found) == {2: f"{word} is 101 ns from that of the other satellites"}
        assert confirmed(found) == [0, 1]


def test_two_satellites_that_disagree_are_both_believed_with_a_remark():
    found = compared(time_words(ns=20), time_words(slot=2, ns=220))
    text = "tau_c is 200 ns from another's, and nothing tells which is right"
    assert remarks(found) == [(0, "disagreement", text), (1, "disagreement", text)]
    assert (doubted(found), confirmed(found)) == ([], [])


def test_a_satellite_does_not_confirm_itself():
    assert confirmed(compared(time_words())) == []
    assert confirmed(compared(time_words(), time_words(ns=1))) == []


def test_two_records_that_name_no_sender_are_of_two_senders():
    assert confirmed(compared(time_words(slot=None), time_words(slot=None, ns=1))) == [0, 1]
    assert confirmed(compared(time_words(slot=None), time_words(slot=None, ns=200))) == []


@pytest.mark.parametrize(("hours", "backed"), [(24, [0, 1]), (48, [])])
def test_the_days_before_and_after_are_witnesses_too(hours, backed):
    assert confirmed(compared(time_words(), time_words(hours, slot=2))) == backed


def test_what_is_shared_on_another_day_condemns_nobody():
    found = compared(time_words(), time_words(slot=2), time_words(24, slot=3, ns=200))
    assert (doubted(found), [row for row, _, _ in remarks(found)]) == ([], [2])


def test_a_flagged_value_is_no_witness_and_is_left_to_its_own_rule():
    assert confirmed(compared(time_words(), time_words(slot=2, l_n=1))) == [1]
    assert doubted(compared(time_words(), time_words(slot=2), time_words(slot=3, ns=200, l_n=1))) == []


def test_the_whole_seconds_of_tau_c_do_not_count():
    assert confirmed(compared(time_words(), time_words(slot=2, message="L3OC", tau_c=1.0))) == [0, 1]


@pytest.mark.parametrize(("frequent", "is_witness"), [(499, True), (500, False)])
def test_only_the_500_most_frequent_values_are_witnesses(frequent, is_witness):
    of_r01 = [time_words(ns=place / 100, copies=2) for place in range(frequent)]
    assert (1 in confirmed(compared(time_words(slot=2), *of_r01))) == is_witness
