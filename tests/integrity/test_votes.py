import pytest

from glonav.integrity.votes import is_clean, outvoted, rivals, weight
from tests.integrity.made import clock, ephemeris, table


def reason(loser, winner):
    return outvoted(*table(loser, winner).rows()).reason


@pytest.mark.parametrize(
    ("stronger", "weaker"),
    [
        ({"copies": 2}, {"copies": 1}),
        ({"copies": 1}, {"copies": 9, "repaired": 9}),
        ({"copies": 1}, {"copies": 9, "origin": "receiver"}),
        ({"copies": 1, "origin": "receiver"}, {"copies": 9, "repaired": 9}),
        ({"copies": 2, "repaired": 1}, {"copies": 1}),
    ],
)
def test_clean_copies_weigh_most_then_a_receivers_and_then_repaired_ones(stronger, weaker):
    first, second = table(clock(**stronger), clock(**weaker)).rows()
    assert weight(first) > weight(second)


def test_one_copy_without_repair_makes_a_record_clean():
    rows = table(clock(copies=3, repaired=2), clock(copies=3, repaired=3)).rows()
    assert list(map(is_clean, rows)) == [True, False]


def test_rivals_share_satellite_message_and_the_given_columns():
    records = table(clock(), clock(slot=2), clock(message="L3OC"), clock(1), clock())
    assert [[row.index for row in rows] for rows in rivals(records, records["epoch"])] == [[0, 4]]


def test_the_reason_gives_the_words_and_the_votes():
    assert reason(ephemeris(metres=1, p3=0), ephemeris(copies=3, p3=1)) == "outvoted on position, 3 to 1"


def test_the_reason_names_three_words_at_most():
    loser = clock(ns=1, gamma=1e-12, beta=1e-15, e_n=3)
    assert reason(loser, clock(copies=2)) == "outvoted on tau, gamma, beta, 2 to 1"


def test_where_all_words_agree_the_reason_names_the_epoch():
    assert reason(clock(1), clock(copies=2)) == "outvoted on the epoch, 2 to 1"


def test_the_reason_tells_a_tie_a_repair_and_a_receivers_own_decoding():
    assert reason(clock(ns=1), clock()) == "as many copies disagree on tau"
    assert reason(clock(ns=1, copies=2, repaired=2), clock()) == "outvoted on tau, 1 to 2 repaired"
    own = clock(ns=1, origin="receiver")
    assert reason(own, clock()) == "the receiver's own decoding differs from the broadcast in tau"
    assert reason(own, clock(origin="receiver", copies=2)) == "outvoted on tau, 2 to 1"


def test_the_heaviest_rival_comes_first():
    records = table(clock(), clock(copies=3), clock(copies=2))
    assert [[row.index for row in rows] for rows in rivals(records)] == [[1, 2, 0]]


def test_a_word_that_only_one_of_two_has_is_named():
    assert reason(clock(e_n=3), clock(copies=2)) == "outvoted on e_n, 2 to 1"
