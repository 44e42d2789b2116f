"""A record at the wrong epoch is still paired, so that its other faults are named too."""

from dataclasses import replace
from datetime import timedelta

import pytest

import glonav
from glonav.regression.moved import epoch_bug
from tests.support.samples import STATION, golden

NAV = glonav.read(STATION).select("R02")
FIRST, SECOND = NAV.ephemerides
# The sign bit of x, y or z, in metres.
SIGN_BIT = 2**26 * 2**-11 * 1000


def row(record, seconds=0, **words):
    x, y, z = record.position
    epoch = record.epoch + timedelta(seconds=seconds)
    return {"sat": record.sat, "epoch": epoch, "tau": record.tau, "x": x, "y": y, "z": z} | words


def hints(*table, source=NAV):
    return {each.word: each.hint for each in glonav.check(source, table).differences}


@pytest.mark.parametrize("seconds", [-900, -870, -30, 870])
def test_t_k_for_t_b_and_twos_complement_are_both_named(seconds):
    x, y, _ = SECOND.position
    found = hints(row(FIRST), row(SECOND, seconds, x=-SIGN_BIT - x, y=-SIGN_BIT - y))
    assert found.pop("epoch") == "fits t_k, the start of the frame, taken for t_b"
    assert found == dict.fromkeys("xy", "fits sign-magnitude read as two's complement")


def test_an_epoch_that_is_no_t_b_is_paired_even_if_every_word_is_wrong():
    assert list(hints(row(FIRST), row(SECOND, -870, tau=1.0, x=1.0, y=1.0, z=1.0))) == ["epoch", "tau", "x", "y", "z"]


@pytest.mark.parametrize(("words", "is_paired"), [({}, True), ({"tau": 1.0}, False)])
def test_a_possible_t_b_needs_one_long_word_that_agrees(words, is_paired):
    assert ("epoch" in hints(row(FIRST), row(SECOND, 900, x=1.0, y=1.0, z=1.0, **words))) is is_paired


@pytest.mark.parametrize(("wrong", "is_paired"), [({"x": 1.0}, True), ({"x": 1.0, "y": 1.0}, False)])
def test_moscow_time_and_a_wrong_word_need_two_words_of_the_state(wrong, is_paired):
    assert ("epoch" in hints(row(FIRST), row(SECOND, 10800, **wrong))) is is_paired


def test_a_record_with_another_epochs_orbit_is_paired_with_that_if_its_clock_is_not_its_own():
    assert list(hints(row(FIRST, 1800, tau=1.0))) == ["epoch", "tau"]


def test_a_record_with_its_own_clock_and_another_epochs_orbit_is_of_mixed_frames():
    mixed = "fits mixed frames: the string of 2024-01-01T12:15:00Z"
    source = glonav.read(STATION).select("R01")
    first, second = source.ephemerides
    assert hints(row(first, 1800, tau=second.tau), source=source) == dict.fromkeys("xyz", mixed)


def test_a_string_of_a_t_b_that_neither_side_has_is_told_by_its_distance():
    found = hints(row(FIRST, z=FIRST.position[2] + 1234567.89, vz=1.23456))
    assert found == dict.fromkeys(("z", "vz"), "fits mixed frames: a string of another t_b")


def test_a_clock_that_keeps_its_tau_is_not_taken_for_a_moved_one():
    table = [{"sat": "R02", "epoch": FIRST.epoch + timedelta(hours=hours), "tau": FIRST.tau} for hours in (0, -5)]
    assert hints(*table, source=NAV.select(stop=FIRST.epoch)) == {}


@pytest.mark.parametrize(
    ("shift", "hint"),
    [
        (900, "t_k, the start of the frame, taken for t_b"),
        (930, "930 s apart"),
        (18, "18 s fits leap seconds"),
        (-37, "37 s fits leap seconds"),
        (11, "11 s fits leap seconds"),
        (38, "38 s apart"),
        (3, "3 s apart"),
        (10800 - 870, "t_k, the start of the frame, in Moscow time"),
        (-10800, "3 h fits Moscow time"),
        (10818, "3 h fits Moscow time"),
        (75600, "21 h fits"),
        (-86400, "a slip of one day"),
        (1461 * 86400, "a slip of 1461 days"),
    ],
)
def test_a_shift_names_its_bug(shift, hint):
    assert hint in epoch_bug(shift)


@pytest.mark.parametrize(("seconds", "ours"), [(7200, "12:45"), (-7200, "12:15")])
def test_of_two_records_with_the_same_words_it_is_the_nearer(seconds, ours):
    source = golden(FIRST, replace(FIRST, epoch=SECOND.epoch))
    (difference,) = glonav.check(source, [row(FIRST, seconds)]).differences
    assert ours in difference.found


@pytest.mark.parametrize(("seconds", "ours"), [(900, "12:45"), (870, "12:15"), (-30, "12:15")])
def test_with_only_its_time_to_go_by_a_frame_belongs_to_the_t_b_of_its_half_hour(seconds, ours):
    source = golden(FIRST, replace(SECOND, tau=FIRST.tau))
    first, *_ = glonav.check(source, [row(FIRST, seconds, x=1.0, y=1.0, z=1.0)]).differences
    assert ours in first.found


def test_zeros_are_no_sign_of_the_same_record():
    source = golden(replace(FIRST, velocity=(0.0, 0.0, 1.0)), SECOND)
    wrong = row(FIRST, -3600, x=1.0, y=1.0, z=1.0, tau=1.0, vx=0.0, vy=0.0)
    assert hints(row(SECOND, vx=SECOND.velocity[0], vy=SECOND.velocity[1]), wrong, source=source) == {}


def test_one_coordinate_is_sign_enough_within_the_half_hour():
    assert "epoch" in hints(row(FIRST), row(SECOND, 900, tau=1.0, y=1.0, z=1.0))


@pytest.mark.parametrize(("metres", "is_far"), [(900.123, False), (1100.123, True)])
def test_a_kilometre_is_too_far_for_one_t_b(metres, is_far):
    found = hints(row(FIRST, z=FIRST.position[2] + metres, vz=1.23456))
    assert ("mixed frames" in str(found["z"])) is is_far
