import math

import pytest

from glonav.records.kinds import EARTH_ROTATION, IONOSPHERE, TIME
from tests.support.rinex import T_B, cdma, ephemeris, fdma, header, label, numbers, read, record, write

NOON = T_B - 900
FDMA_WORDS = {"sent": NOON, "channel": -4, "e_n": 3, "delta_tau": 2**-28, "f_t": 2, "c_n": 1, "l_n": 0}
FDMA_WORDS |= {"p": 3, "p1": 1, "p2": 1, "p3": 1, "p4": 0, "model": 1}


@pytest.mark.parametrize("version", ["3.04", "3.05", "4.02"])
def test_an_fdma_ephemeris(version):
    assert write(version, ephemeris(**FDMA_WORDS)).body == fdma(version)


def test_version_2_has_fortran_exponents_and_seconds_of_the_day():
    assert write("2.11", ephemeris(**FDMA_WORDS)).body == fdma("2.11", frame_time=43200).replace("E", "D")


def test_a_cdma_ephemeris():
    words = {"sent": NOON, "beta": 2**-50, "delta_tau": 2**-28, "h_j": 0, "l_j": 0, "model": 2, "r_e": 1, "r_t": 2}
    words |= {"e_e": 1, "e_t": 2, "p2": 1, "dx_pc": -0.75, "dy_pc": 0.5, "dz_pc": 2.0, "f_e": -3, "f_t": 4}
    assert write("4.02", ephemeris("L1OC", slot=63, **words)).body == cdma("L1OC", "R63")


def test_no_line_ends_in_a_blank():
    expected = fdma(
        frame_time=0.9999e9, channel=None, age=None, status=None, delay=0.999999999999e9, urai=15, health_flags=None
    )
    assert write("4.02", ephemeris()).body == "> EPH R05 FDMA\n" + expected


@pytest.mark.parametrize(("version", "columns"), [("2.11", 79), ("3.04", 80), ("3.05", 80)])
def test_before_version_4_an_unknown_channel_and_age_are_fillers_that_read_back_as_unknown(version, columns):
    body = write(version, ephemeris()).body
    assert [len(line) for line in body.splitlines()[:4]] == [columns] * 4
    back = read(header(version), body)
    assert (back.cells("channel", "e_n"), back.notes) == ((None, None), [])


def test_time_parameters_are_two_sto_records():
    time = record(TIME, "L3OC", sent=NOON, tau_c=2**-28, tau_c_dot=2**-45, tau_gps=-(2**-25))
    assert write("4.02", time).body.splitlines() == [
        "> STO R05 LXOC",
        "    2024 01 01 12 15 00 GLUT                                  UTC(SU)".ljust(80),
        "    " + numbers(129600, -(2**-28), -(2**-45), 0),
        "> STO R05 LXOC",
        "    2024 01 01 12 15 00 GLGP".ljust(80),
        "    " + numbers(129600, 2**-25, 0, 0),
    ]


def test_an_sto_record_of_fdma_names_its_moscow_date_and_is_written_only_for_a_known_word():
    time = record(TIME, slot=0, epoch=label("2023-12-31 21:00"), sent=NOON, tau_c=2**-28)
    assert write("4.02", time).body.splitlines() == [
        "> STO R   FDMA",
        "    2024 01 01 00 00 00 GLUT                                  UTC(SU)".ljust(80),
        "    " + numbers(129600, -(2**-28), 0, 0),
    ]


def test_an_eop_record_has_zero_for_an_unknown_word():
    quarter_arcsecond = math.pi / 180 / 3600 / 4
    earth = record(EARTH_ROTATION, "L1OC", sent=NOON, y_p=quarter_arcsecond, ut1_utc=0.5, ut1_utc_dot=2**-10 / 86400)
    assert write("4.02", earth).body.splitlines() == [
        "> EOP R05 LXOC",
        "    2024 01 01 12 15 00" + numbers(0, 0, 0),
        "    " + numbers(None, 0.25, 0, 0),
        "    " + numbers(129600, 0.5, 2**-10, 0),
    ]


def test_an_ion_record():
    body = write("4.02", record(IONOSPHERE, "L3OC", c_a=1.5, c_f107=141.0, c_ap=5.0)).body
    assert body.splitlines() == ["> ION R05 LXOC", "    2024 01 01 12 15 00" + numbers(1.5, 141, 5)]
