import struct

import pytest

import glonav
from glonav.formats.sbf.reader import SbfReader
from glonav.framing.counts import Counts
from tests.support import messages, wrap
from tests.support.messages import ALMANAC, DAY_NUMBER, DELTA_TAU, EPHEMERIS, N4, Reading, assert_has, laid_out, record
from tests.support.samples import utc

TIME_STAMP = {"ms": (8, "I", 303_000_000), "week": (12, "H", messages.GPS_WEEK)}
GLO_NAV = TIME_STAMP | {
    "SVID": (14, "B", 39),
    "channel": (15, "B", 4),
    "position": (16, "3d", messages.POSITION_KM),
    "velocity": (40, "3f", messages.VELOCITY_KM),
    "acceleration": (52, "3f", messages.ACCELERATION_KM),
    "gamma": (64, "f", EPHEMERIS.gamma),
    "tau": (68, "f", EPHEMERIS.tau),
    "delta tau": (72, "f", DELTA_TAU),
    "P1": (82, "B", 45),
    "P2": (83, "B", 1),
    "E_n": (84, "B", 9),
    "B_n": (85, "B", 3),
    "t_b": (86, "H", 915),
    "M": (88, "B", 1),
    "P": (89, "B", 2),
    "l_n": (90, "B", 0),
    "P4": (91, "B", 1),
    "N_T": (92, "H", DAY_NUMBER),
    "F_T": (94, "H", 250),
    "C_n": (96, "B", 1),
}
GLO_ALM = TIME_STAMP | {
    "SVID": (14, "B", 40),
    "channel": (15, "B", 13),
    "eccentricity": (16, "f", ALMANAC.eccentricity),
    "delta i": (24, "f", messages.DELTA_I),
    "node longitude": (28, "f", messages.NODE_LONGITUDE),
    "t_lambda": (32, "f", messages.T_LAMBDA),
    "perigee": (36, "f", messages.PERIGEE),
    "delta T": (40, "f", messages.DELTA_T),
    "its rate": (44, "f", ALMANAC.period_rate),
    "tau": (48, "f", ALMANAC.tau_a),
    "C_n": (53, "B", 1),
    "N_A": (54, "H", DAY_NUMBER),
    "M": (56, "B", 1),
    "N4": (57, "B", N4),
}
GLO_TIME = TIME_STAMP | {
    "SVID": (14, "B", 39),
    "N4": (16, "B", N4),
    "KP": (17, "B", 0),
    "N_A": (18, "H", DAY_NUMBER),
    "tau_GPS": (20, "f", messages.TAU_GPS),
    "tau_c": (24, "d", messages.TAU_C),
    "B1": (32, "f", messages.B1),
    "B2": (36, "f", messages.B2),
}


def block(number, size, fields, **changed):
    return wrap.sbf_block(number, laid_out(size, fields, **changed)[8:])


def glo_nav(size=100, **changed):
    return block(4004, size, GLO_NAV, **changed)


def test_every_field_of_glonav():
    found = record(glo_nav(), "sbf")
    assert_has(found, EPHEMERIS, delta_tau=DELTA_TAU, e_n=9, b_n=3, model=1, l_n=0, f_t=2, c_n=1, healthy=True)
    assert (found.p1, found.p2, found.p, found.p4) == (2, 1, 2, 1)


@pytest.mark.parametrize(("minutes", "code"), [(0, 0), (30, 1), (60, 3)])
def test_p1_is_given_in_minutes(minutes, code):
    assert record(glo_nav(P1=minutes), "sbf").p1 == code


def test_l_n_makes_a_satellite_unhealthy():
    assert not record(glo_nav(l_n=1), "sbf").healthy


@pytest.mark.parametrize(("size", "given", "c_n"), [(100, 0, 0), (100, 2, None), (96, 0, None)])
def test_c_n_is_known_from_revision_1_on_if_it_is_0_or_1(size, given, c_n):
    assert record(glo_nav(size, C_n=given), "sbf").c_n == c_n


def test_the_time_stamp_picks_the_four_year_block():
    assert record(glo_nav(week=messages.GPS_WEEK - 209), "sbf").epoch.year == 2020


def test_without_a_time_stamp_the_date_comes_from_elsewhere():
    assert record(glo_nav(ms=2**32 - 1, week=65_535), "sbf", near="2016-01-10").epoch.year == 2016


def test_every_field_of_gloalm():
    assert_has(record(block(4005, 60, GLO_ALM), "sbf", "almanac"), ALMANAC)


def test_an_almanac_with_c_n_0_is_unhealthy():
    assert not record(block(4005, 60, GLO_ALM, C_n=0), "sbf", "almanac").healthy


def test_every_field_of_glotime():
    messages.assert_time_corrections(block(4036, 40, GLO_TIME), "sbf")
    assert record(block(4036, 40, GLO_TIME), "sbf", "time").sat == "R02"


def test_kp_and_n4_of_glotime_date_a_leap_second():
    leap = record(block(4036, 40, GLO_TIME, KP=3, week=65_535), "sbf", glonav.LeapSecond.kind)
    assert (leap.step, leap.epoch) == (-1, utc("2024-04-01T00:00"))


def test_blocks_of_one_size_are_told_apart_by_their_number():
    log = block(4036, 60, GLO_TIME) + block(4005, 60, GLO_ALM) + wrap.sbf_block(4026, bytes(52))
    reading = Reading(SbfReader, log)
    assert (sorted(reading.record_places), reading.string.place) == ([0, 60], 120)


def test_many_repeats_are_read_once_and_keep_their_count_and_span():
    contents = [laid_out(100, GLO_NAV, C_n=c_n)[14:] for c_n in (1, 0)]
    stamps = [struct.pack("<IH", 1000 * (18 + row), messages.GPS_WEEK) for row in range(2000)]
    log = b"".join(wrap.sbf_block(4004, stamp + contents[row % 4 == 1]) for row, stamp in enumerate(stamps))
    reader = SbfReader(Counts())
    (table,) = reader.feed(log) + reader.close()
    assert table["copies"].tolist() == [1500, 500]
    assert (table["first"].tolist(), table["last"].tolist()) == ([0, 100], [199_900, 199_700])
    assert table["utc"].tolist() == [messages.WEEK_START, messages.WEEK_START + 1]


def test_every_repeat_counts_as_a_copy():
    assert [record.copies for record in glonav.read(glo_nav() * 3, container="sbf").ephemerides] == [3]
