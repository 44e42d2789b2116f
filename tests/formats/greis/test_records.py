import struct

import pytest

import glonav
from glonav.formats.greis.reader import GreisReader
from tests.support import messages
from tests.support.messages import ALMANAC, DAY_NUMBER, DELTA_TAU, EPHEMERIS, N4, Reading, assert_has, laid_out, record
from tests.support.samples import utc
from tests.support.wrap import greis_message

NE = {
    "slot": (0, "B", 2),
    "k": (1, "b", -4),
    "day": (2, "h", DAY_NUMBER),
    "t_k": (4, "i", messages.T_K),
    "t_b": (8, "i", messages.T_B),
    "health": (12, "B", 0),
    "E_n": (13, "B", 9),
    "flags": (14, "B", 0),
    "position": (15, "3d", messages.POSITION_KM),
    "velocity": (39, "3f", messages.VELOCITY_KM),
    "acceleration": (51, "3f", messages.ACCELERATION_KM),
    "tau": (71, "f", EPHEMERIS.tau),
    "gamma": (75, "f", EPHEMERIS.gamma),
    "delta tau": (79, "f", DELTA_TAU),
    "F_T": (83, "B", 6),
    "N4": (84, "B", N4),
    "flags2": (85, "H", 0b01_0000),
    "signal": (87, "B", 0),
}
NA = {
    "slot": (0, "B", 3),
    "k": (1, "b", 5),
    "N_A": (2, "h", DAY_NUMBER),
    "t_lambda": (4, "f", messages.T_LAMBDA),
    "flags": (8, "B", 0b11),
    "tau": (9, "f", ALMANAC.tau_a),
    "eccentricity": (21, "f", ALMANAC.eccentricity),
    "node longitude": (25, "f", messages.NODE_LONGITUDE),
    "perigee": (29, "f", messages.PERIGEE),
    "delta T": (33, "f", messages.DELTA_T),
    "its rate": (37, "f", ALMANAC.period_rate),
    "delta i": (41, "f", messages.DELTA_I),
}
NU = {
    "tau_c": (0, "d", messages.TAU_C),
    "tau_GPS": (8, "f", messages.TAU_GPS),
    "B1": (12, "f", messages.B1),
    "B2": (16, "f", messages.B2),
    "KP": (20, "B", 0),
    "N4": (21, "B", N4),
    "N_A": (22, "h", DAY_NUMBER),
}


def ne(length=88, **changed):
    return greis_message(b"NE", laid_out(length - 1, NE, **changed))


def rd(year=2024, month=1, day=10):
    return greis_message(b"RD", struct.pack("<HBBB", year, month, day, 1))


def hours_noted(log):
    return list(Reading(GreisReader, log).counts.hours)


def hour(text):
    return utc(text).timestamp() // 3600


def test_every_field_of_ne():
    found = record(ne(), "greis")
    assert_has(found, EPHEMERIS, delta_tau=DELTA_TAU, e_n=9, f_t=6, model=1, t_k=messages.T_K, suspect=None)


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"health": 0b0_0001}, {"b_n": 4}),
        ({"health": 0b0_1000}, {}),
        ({"health": 0b1_0000}, {"c_n": 0}),
        ({"health": 0b1_1000}, {"c_n": 1}),
        ({"flags": 0b00_0011}, {"p1": 3}),
        ({"flags": 0b00_0100}, {"p2": 1}),
        ({"flags": 0b00_1000}, {"p3": 1}),
        ({"flags": 0b111_0000}, {"b_n": 3}),
        ({"flags2": 0b001_0001}, {"l_n": 1}),
        ({"flags2": 0b001_0110}, {"p": 3}),
        ({"flags2": 0b001_1000}, {"p4": 1}),
        ({"flags2": 0b011_0000}, {"model": 3}),
        ({"flags2": 0b101_0000}, {"l_n": 1}),
    ],
    ids=str,
)
def test_each_flag_of_ne_sets_its_word_and_no_other(changed, words):
    expected = {"b_n": 0, "c_n": None, "p1": 0, "p2": 0, "p3": 0, "l_n": 0, "p": 0, "p4": 0, "model": 1} | words
    found = record(ne(**changed), "greis")
    assert {name: getattr(found, name) for name in expected} == expected
    assert "doubts" not in str(found.suspect)


@pytest.mark.parametrize("health", [0b010, 0b100])
def test_a_record_whose_clock_or_orbit_the_receiver_doubts_is_suspect(health):
    assert record(ne(health=health), "greis").suspect == "the receiver itself doubts it"


def test_a_record_from_a_cdma_signal_is_suspect():
    assert record(ne(103, signal=0), "greis").suspect is None
    assert record(ne(103, signal=1), "greis").suspect == "the receiver took it from another signal than FDMA"


def test_old_firmware_lacks_the_words_after_gamma_and_is_dated_by_rd():
    assert_has(record(rd() + ne(80), "greis"), EPHEMERIS, delta_tau=None, f_t=None, model=None, l_n=None)


def test_the_epoch_of_ne_is_the_receivers_time_if_it_has_a_date():
    assert hours_noted(ne()) == [hour("2024-01-10T12:00")]
    assert hours_noted(ne(N4=0)) == []


def test_every_field_of_na():
    assert_has(record(rd() + greis_message(b"NA", laid_out(46, NA)), "greis", "almanac"), ALMANAC)


@pytest.mark.parametrize(("flags", "healthy", "model"), [(0b101, True, 0), (0b110, False, 1)])
def test_the_flags_of_na(flags, healthy, model):
    found = record(rd() + greis_message(b"NA", laid_out(46, NA, flags=flags)), "greis", "almanac")
    assert (found.healthy, found.model) == (healthy, model)


def test_every_field_of_nu():
    messages.assert_time_corrections(greis_message(b"NU", laid_out(24, NU)), "greis")


def test_kp_and_n4_of_nu_date_a_leap_second():
    leap = record(greis_message(b"NU", laid_out(24, NU, KP=3)), "greis", glonav.LeapSecond.kind)
    assert (leap.step, leap.epoch) == (-1, utc("2024-04-01T00:00"))


def test_rd_gives_noon_of_its_date():
    assert hours_noted(rd(2024, 3, 31)) == [hour("2024-03-31T12:00")]


@pytest.mark.parametrize(("year", "count"), [(1995, 0), (1996, 1), (2099, 1), (2100, 0), (65_535, 0)])
def test_rd_is_believed_from_1996_to_2099(year, count):
    assert len(hours_noted(rd(year))) == count
