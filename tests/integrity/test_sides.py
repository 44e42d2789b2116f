import numpy as np
import pytest

from glonav.integrity.sides import duration_of, outside_votes, won_by_length
from tests.integrity.made import almanac, clock, ephemeris, remarks, table, unconfirmed


def test_the_votes_of_the_almanac_and_of_another_message_add_up():
    asked = table(ephemeris(1), ephemeris(1, metres=20e3), ephemeris(1, metres=60e3))
    assert outside_votes(asked, table(ephemeris(1, message="L3OC")), table(almanac())).tolist() == [2, -1, -2]


def test_the_duration_of_a_side():
    assert duration_of(table(clock(0), clock(1), clock(3)), np.array([1, 2])) == 7200


@pytest.mark.parametrize(
    ("last_hour", "loser", "is_said"), [(26, [0, 1], True), (26.5, [0, 1], False), (3, [0], False)]
)
def test_a_win_by_length_is_said_unless_it_is_by_a_day_or_against_one_record(last_hour, loser, is_said):
    records = table(clock(0), clock(0.5), clock(1.5), clock(2), clock(last_hour))
    found = list(won_by_length(records, np.array([2, 3, 4]), np.array(loser), 3, "they differ"))
    remark = 3, "disagreement", "they differ; 3 records are trusted against 2, only because they are more"
    assert (unconfirmed(found), remarks(found)) == (([2, 3, 4], [remark]) if is_said else ([], []))
