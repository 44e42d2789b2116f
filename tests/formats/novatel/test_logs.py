import struct

import pytest

import glonav
from glonav.formats.novatel.logs import crc32
from tests.support import messages
from tests.support.messages import ALMANAC, DELTA_TAU, EPHEMERIS, assert_has, laid_out, record
from tests.support.novatel import GLOALMANAC, GLOCLOCK, GLOEPHEMERIS, packet
from tests.support.samples import utc


def ephemeris(**changed):
    return record(packet(723, laid_out(144, GLOEPHEMERIS, **changed)), "novatel")


def almanac(**changed):
    return record(packet(718, struct.pack("<I", 1) + laid_out(76, GLOALMANAC, **changed)), "novatel", "almanac")


def test_the_crc_starts_from_zero_and_is_not_inverted():
    # So zeros stay zero, and the last bit to come in leaves just the reflected polynomial.
    assert (crc32(bytes(9)), crc32(b"\x80")) == (0, 0xEDB88320)


def test_every_field_of_gloephemeris():
    assert_has(ephemeris(), EPHEMERIS, delta_tau=DELTA_TAU, model=1, b_n=3, p=2, f_t=6, e_n=9, t_k=messages.T_K)


@pytest.mark.parametrize(
    ("flags", "words"),
    [(0b00011, (3, 0, 0, 0)), (0b00100, (0, 1, 0, 0)), (0b01000, (0, 0, 1, 0)), (0b110000, (0, 0, 0, 1))],
)
def test_the_flags_are_p1_to_p4(flags, words):
    found = ephemeris(flags=flags)
    assert (found.p1, found.p2, found.p3, found.p4) == words


def test_an_ephemeris_is_not_dated_by_n_t_which_bynav_has_a_day_too_small():
    assert ephemeris(N_T=messages.DAY_NUMBER - 1).epoch == EPHEMERIS.epoch


def test_every_field_of_gloclock():
    messages.assert_time_corrections(packet(719, laid_out(64, GLOCLOCK)), "novatel")


def test_kp_and_n4_of_gloclock_date_a_leap_second():
    leap = record(packet(719, laid_out(64, GLOCLOCK, KP=3)), "novatel", glonav.LeapSecond.kind)
    assert (leap.step, leap.epoch) == (-1, utc("2024-04-01T00:00"))


def test_every_field_of_gloalmanac():
    assert_has(almanac(), ALMANAC)


def test_an_almanac_with_health_1_is_unhealthy():
    assert not almanac(health=1).healthy


@pytest.mark.parametrize(("slot", "sat"), [(37, "R37"), (38, "R01")])
def test_unicore_adds_37_to_the_slot_of_an_almanac(slot, sat):
    assert almanac(slot=slot).sat == sat


def test_an_almanac_late_in_the_moscow_day_keeps_that_day():
    assert almanac(time=334_817_000, t_lambda=86_399).epoch == utc("2024-01-10T20:59:59")
