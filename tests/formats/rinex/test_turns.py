import pytest

from glonav.formats.rinex.fields import FIELDS
from glonav.formats.rinex.turns import YawTurns
from glonav.records.kinds import YAW_TURN
from glonav.records.table import Table, concatenate
from tests.support.rinex import T_B, ephemeris, record

WORDS = {"psi_in": 0.5, "sn": 1, "omega_in": 1e-3, "omega_dot": 1e-5, "omega_max": 2e-3, "tau_1": 10.0, "tau_2": 90.0}


def turn(after=0, message="L3OC", **cells):
    return record(YAW_TURN, message, epoch=T_B + after, **WORDS, **cells)


def fields(count=1):
    return concatenate([ephemeris("L3OC")] * count).converted(FIELDS)


def starts(*turns, count=1):
    """The start of the turn that each of some ephemerides gets, in seconds of the day. Their own is second 44100."""
    return YawTurns(concatenate(turns)).put_into(fields(count))["t_in"].tolist()


def test_a_turn_goes_into_the_first_ephemeris_only():
    turns = YawTurns(turn(60))
    first = turns.put_into(fields(2))
    assert {word: first[word].tolist() for word in WORDS} == {word: [value, 0] for word, value in WORDS.items()}
    assert turns.put_into(fields())["t_in"].tolist() == [0]
    assert (turns.placed, turns.unplaced) == (1, 0)


def test_without_turns_the_fields_are_zero():
    assert YawTurns(Table(YAW_TURN)).put_into(fields())["psi_in"].tolist() == [0]


@pytest.mark.parametrize(("after", "start"), [(7200, 51300), (7201, 0), (-7200, 36900), (-7201, 0)])
def test_a_turn_is_within_2_h_of_its_ephemeris(after, start):
    assert starts(turn(after)) == [start]


def test_a_turn_of_another_satellite_stays_unplaced():
    turns = YawTurns(turn(slot=6))
    turns.put_into(fields())
    assert (turns.placed, turns.unplaced) == (0, 1)


def test_turns_of_the_same_message_come_first_and_then_the_nearest():
    assert starts(turn(1, "L1OC"), turn(-300), turn(200), count=3) == [44300, 43800, 44101]
