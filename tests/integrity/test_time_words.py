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


def test_one_satellite_that_is_a_second_off_loses_to_the_others():
    found = compared(*(time_words(slot=slot, message="L3OC", tau_c=tau_c) for slot, tau_c in ((1, 0), (2, 0), (3, 1))))
    assert doubts(found) == {2: "tau_c is 1,000,000,000 ns from that of the other satellites"}


def of_slots(slots, ns, hours=0):
    return [time_words(hours, slot, ns=ns) for slot in slots]


def test_several_satellites_lose_to_more_only_by_over_a_microsecond():
    assert doubted(compared(*of_slots((1, 2, 3), 0), *of_slots((4, 5), -1010))) == [3, 4]
    found = compared(*of_slots((1, 2, 3), 0), *of_slots((4, 5), -990))
    assert (doubted(found), [row for row, _, _ in remarks(found)], confirmed(found)) == ([], [3, 4], [0, 1, 2])


def test_two_camps_of_one_size_are_both_remarked_on():
    found = compared(*of_slots((1, 2), 0), *of_slots((3, 4), 5000))
    assert (doubted(found), len(remarks(found)), confirmed(found)) == ([], 4, [])


def test_satellites_that_go_from_one_value_to_another_make_a_step_and_no_dispute():
    found = compared(*of_slots((1, 2, 3), 0), *of_slots((1, 2), 990))
    assert (doubted(found), remarks(found), confirmed(found)) == ([], [], [0, 1, 2, 3, 4])


def test_a_step_of_several_satellites_that_is_larger_than_any_known_is_kept_with_a_remark():
    found = compared(*of_slots((1, 2, 3), 0), *of_slots((1, 2), 1010))
    assert (doubted(found), [row for row, *_ in remarks(found)], confirmed(found)) == ([], [3, 4], [0, 1, 2])


def test_one_satellite_alone_makes_no_step():
    assert doubted(compared(*of_slots((1, 2, 3), 0), *of_slots((1,), 200))) == [3]
    assert compared(time_words(), time_words(ns=200))[:-1] == []


def test_the_camp_of_another_day_says_nothing_against_several_satellites():
    found = compared(*of_slots((1, 2, 3), 0), *of_slots((4, 5), 5000, hours=24))
    assert (doubted(found), remarks(found)) == ([], [])


def test_a_camp_of_the_same_day_counts_before_a_larger_one_of_another():
    found = compared(*of_slots((1, 2, 3), 0), *of_slots((4, 5), 5000, hours=24), time_words(24, 6, ns=5200))
    assert doubts(found) == {5: "tau_c is 200 ns from that of the other satellites"}


def test_a_record_with_one_word_in_dispute_is_not_confirmed_by_the_other():
    assert confirmed(compared(time_words(tau_gps=0.0), time_words(slot=2, ns=200, tau_gps=0.0))) == []


@pytest.mark.parametrize(("ns", "backed"), [(-99, [1]), (99, [1]), (-101, []), (101, [])])
def test_a_flagged_value_is_confirmed_within_100_ns_of_a_sound_one(ns, backed):
    assert confirmed(compared(time_words(), time_words(slot=2, ns=ns, l_n=1))) == backed


@pytest.mark.parametrize(("origin", "lost"), [("rinex", []), ("receiver", [0])])
def test_each_header_that_has_a_value_is_one_more_sender_of_it(origin, lost):
    many_files = time_words(slot=None, copies=9, origin=origin)
    assert doubted(compared(many_files, time_words(slot=None, ns=200), time_words(slot=None, ns=201))) == lost
    assert doubted(compared(many_files, time_words(slot=None, ns=200))) == ([1] if origin == "rinex" else [])
