"""A table of states. Those here come from the equations of motion in `tests/integrity/made.py`, not from glonav."""

from datetime import timedelta

import pandas
import pytest

import glonav
from tests.integrity.made import at, ephemeris
from tests.support.samples import ALL_MESSAGES, golden

TAU, GAMMA = 1e-4, 2**-35
NAV = glonav.read(golden(*(ephemeris(hours, tau=TAU, gamma=GAMMA) for hours in (0, 0.5))))


def row(hours=0.2, late=0, **columns):
    record = ephemeris(hours + late / 3600)
    state = dict(zip(("x", "y", "z", "vx", "vy", "vz"), (*record.position, *record.velocity), strict=True))
    return {"sat": "R01", "time": at(hours)} | state | columns


def hints(*table, source=NAV, **options):
    return {each.word or each.change: each.hint for each in glonav.check(source, table, **options).differences}


def test_right_states_pass():
    comparison = glonav.check(NAV, [row(0.1), row(0.9)], complete=True)
    assert str(comparison) == "no differences: 2 states compared, 0 only in the input, 0 only in the reference"


@pytest.mark.parametrize("form", ["csv", "jsonl"])
@pytest.mark.parametrize("message", ["FDMA", "L3OC"])
def test_our_own_output_is_such_a_table(cli, form, message):
    table = cli("orbit", ALL_MESSAGES, "--message", message, "--site", "0,0,0", "--format", form).out
    assert cli("check", ALL_MESSAGES, "--against", "-", "--complete", stdin=table).status == 0


def test_so_is_a_data_frame_of_states():
    states = NAV.states("R01", [at(0.1), at(0.3)])
    assert glonav.check(NAV, pandas.DataFrame(states.columns()), complete=True).compared == 2


@pytest.mark.parametrize(
    ("word", "error", "options", "differs"),
    [
        ("x", 0.04, {}, False),
        ("x", 0.06, {}, True),
        ("x", 0.09, {"tolerance": 1}, False),
        ("x", 0.11, {"tolerance": 1}, True),
        ("x", 5, {"ignore": "x"}, False),
        ("vz", 0.0009, {}, False),
        ("vz", 0.0011, {}, True),
        ("clock", 0.9e-10, {}, False),
        ("clock", 1.1e-10, {}, True),
        ("drift", 0.9e-13, {}, False),
        ("drift", 1.1e-13, {}, True),
    ],
)
def test_the_limit_of_each_column(word, error, options, differs):
    record = ephemeris(0.05)
    right = {"x": record.position[0], "vz": record.velocity[2], "clock": -TAU + GAMMA * 180, "drift": GAMMA}
    assert list(hints(row(0.05, **{word: right[word] + error}), **options)) == [word] * differs


def test_either_record_within_half_an_hour_may_have_been_used():
    assert hints(row(0.2, clock=-TAU + GAMMA * 720), row(0.2, clock=-TAU - GAMMA * 1080)) == {}


def test_a_wrong_row_is_held_to_the_nearest_record():
    (difference,) = glonav.check(NAV, [row(0.3, clock=TAU)]).differences
    assert (difference.found, difference.hint) == (pytest.approx(-TAU - GAMMA * 720, abs=1e-13), "fits a flipped sign")
    assert str(difference).startswith("R01 FDMA 2024-01-10 00:33:00+00:00 state: clock: broadcast -0.0001")


def test_a_blank_is_a_difference():
    assert hints(row(z=None)) == {"z": "the reference gives no value"}


@pytest.mark.parametrize(
    ("late", "bug"), [(18, "GPS time"), (-18, "GPS time"), (1, "one leap second"), (10800, "Moscow")]
)
def test_a_wrong_time_scale_is_named(late, bug):
    assert bug in hints(row(late=late))["x"]


def test_rows_out_of_reach_and_satellites_without_a_row_are_named():
    ours = golden(ephemeris(0), ephemeris(0, slot=2), ephemeris(0, slot=3, healthy=False))
    table = [row(0.4), row(0.6), row(0.4, message="L3OC"), row(0.4, cn0=40)]
    assert glonav.check(ours, table).not_compared == (
        "the unknown column 'cn0'",
        "2 states that the input has no record for",
        "R02, which the reference lacks",
    )
    assert list(hints(*table, source=ours, complete=True)) == ["cn0", "missing", "extra"]
    assert hints(row(0.4), row(0.4, sat="R02"), source=ours, sats=1, complete=True) == {}


def test_whole_metres_are_too_few_digits():
    x, y, z = (round(metres) for metres in ephemeris(0.2).position)
    assert len(glonav.check(NAV, [row(x=x, y=y, z=z)]).not_compared) == 3


@pytest.mark.parametrize(
    ("columns", "options", "complaint"),
    [
        ({"time": "noon"}, {}, "<list>: record 1: 'noon' is not a date and time"),
        ({"time": None}, {}, "record 1: it has no `time`"),
        ({"sat": "G01"}, {}, "record 1: 'G01' is not a GLONASS satellite"),
        ({"time": at(0) - timedelta(hours=3)}, {}, "nothing in common"),
        ({}, {"ignore": "position,velocity"}, "nothing was compared"),
    ],
)
def test_what_cannot_be_compared_is_an_error(columns, options, complaint):
    with pytest.raises(glonav.GlonavError, match=complaint):
        glonav.check(NAV, [row(**columns)], **options)


def test_one_wrong_column_does_not_hold_the_others_to_the_wrong_record():
    source = golden(ephemeris(0), ephemeris(0.5, metres=2))
    assert list(hints(row(0.25, clock=1.0), source=source)) == ["clock"]


def test_the_precise_model_is_named():
    state = NAV.states("R01", at(0.2), model="precise")
    x, y, z = state.position.tolist()
    assert set(hints(row(x=x, y=y, z=z)).values()) == {"fits the precise model, where the simplified one is meant"}


@pytest.mark.parametrize(
    ("word", "decimals"), [("x", 1), ("vx", 3), ("clock", 9), ("drift", 13)], ids=["0.1 m", "1 mm/s", "1 ns", "1e-13"]
)
def test_the_digits_that_a_complete_comparison_needs(word, decimals):
    value = row(0.21, clock=-TAU + GAMMA * 756, drift=GAMMA)[word]
    enough, too_few = (row(0.21, **{word: f"{value:.{count}f}"}) for count in (decimals, decimals - 1))
    assert (list(hints(enough, complete=True)), list(hints(too_few, complete=True))) == ([], [word])


def test_a_wrong_row_that_names_no_message_is_held_to_fdma():
    source = golden(ephemeris(0, message="L3OC"), ephemeris(0))
    assert {each.message for each in glonav.check(source, [row(x=1.0)]).differences} == {"FDMA"}
