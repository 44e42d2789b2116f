import pytest

from glonav.formats.ubx.reader import UbxReader
from tests.support import messages
from tests.support.messages import ALMANAC, DAY_NUMBER, DELTA_TAU, EPHEMERIS, Reading, assert_has, laid_out, record
from tests.support.wrap import ubx_frame

DATE = ubx_frame(b"\x13\x40", laid_out(24, {"type": (0, "B", 0x10), "date": (4, "H5B", (2024, 1, 10, 12, 0, 0))}))
EPH = {
    "type": (0, "B", 1),
    "slot": (2, "B", 2),
    "F_T": (4, "B", 6),
    "B_n": (5, "B", 3),
    "M": (6, "B", 1),
    "k": (7, "b", -4),
    "position": (8, "3i", messages.POSITION_STEPS),
    "velocity": (20, "3i", messages.VELOCITY_STEPS),
    "acceleration": (32, "3b", messages.ACCELERATION_STEPS),
    "t_b": (35, "B", 61),
    "gamma": (36, "h", 3),
    "E_n": (38, "B", 9),
    "delta tau": (39, "b", -5),
    "tau": (40, "i", -123_457),
}
ALM = {
    "type": (0, "B", 2),
    "slot": (2, "B", 3),
    "N^A": (4, "H", DAY_NUMBER),
    "M": (6, "B", 1),
    "C_n": (7, "B", 1),
    "tau": (8, "h", -51),
    "eccentricity": (10, "H", 1_307),
    "node longitude": (12, "i", -400_001),
    "delta i": (16, "i", 10_003),
    "t_lambda": (20, "I", 576_016),
    "delta T": (24, "i", -1_359_871),
    "its rate": (28, "b", -7),
    "k": (29, "b", 5),
    "perigee": (30, "h", 7_001),
}
TIME = {
    "type": (0, "B", 3),
    "N^A": (2, "H", DAY_NUMBER),
    "tau_c": (4, "i", -1),
    "tau_GPS": (8, "i", 22),
    "B1": (12, "h", -79),
    "B2": (14, "h", 13),
}


def mga(size, fields, **changed):
    return ubx_frame(b"\x13\x06", laid_out(size, fields, **changed))


def test_every_field_of_the_ephemeris():
    found = record(DATE + mga(48, EPH), "ubx")
    assert_has(found, EPHEMERIS, f_t=6, b_n=3, model=1, e_n=9, delta_tau=DELTA_TAU)


def test_every_field_of_the_almanac():
    assert_has(record(DATE + mga(36, ALM), "ubx", "almanac"), ALMANAC)


def test_an_almanac_with_c_n_0_is_unhealthy():
    assert not record(DATE + mga(36, ALM, C_n=0), "ubx", "almanac").healthy


def test_tau_c_and_tau_gps_have_lsbs_of_their_own_and_are_marked_as_inferred():
    messages.assert_time_corrections(DATE + mga(20, TIME), "ubx")
    assert record(DATE + mga(20, TIME), "ubx", "time").inferred


@pytest.mark.parametrize("packet", [mga(48, EPH, type=2), mga(36, ALM, type=1), mga(49, EPH)])
def test_a_payload_whose_type_and_size_do_not_fit_holds_nothing(packet):
    assert Reading(UbxReader, packet).record_places == []


def test_a_record_keeps_its_place_among_payloads_of_another_type():
    assert Reading(UbxReader, mga(48, EPH, type=9) + mga(48, EPH)).record_places == [56]
