import math

import pytest

from glonav.formats.rinex.ephemeris_words import cdma_fields, fdma_fields
from glonav.formats.rinex.fields import FIELDS
from glonav.formats.rinex.version import Version
from glonav.records.kinds import YAW_TURN
from tests.support.rinex import T_B, cdma, ephemeris, fdma, header, label, read

STATUS = ("p", "p1", "p2", "p3", "p4", "model")
# From the lowest bit: P in two, P1 in two, P2, P3, P4, and M in two.
STATUS_CASES = [
    (0b01_0_0_0_00_10, (2, 0, 0, 0, 0, 1)),
    (0b01_0_0_0_11_01, (1, 3, 0, 0, 0, 1)),
    (0b10_0_0_1_00_00, (0, 0, 1, 0, 0, 2)),
    (0b10_0_1_0_00_00, (0, 0, 0, 1, 0, 2)),
    (0b11_1_0_0_00_00, (0, 0, 0, 0, 1, 3)),
]


def read_fdma(**fields):
    return read(header(), fdma(**fields))


def read_cdma(**fields):
    return read(header("4.02"), cdma(**fields))


def field(name, version=3.05, **words):
    """A field that is worked out for an FDMA ephemeris, with None for a blank."""
    value = fdma_fields(ephemeris(**words).converted(FIELDS), Version(version))[name].item()
    return None if math.isnan(value) else value


@pytest.mark.parametrize(("flags", "words"), [*STATUS_CASES, (None, (None,) * 6)])
def test_the_status_flags_are_split_and_joined(flags, words):
    assert read_fdma(status=flags).cells(*STATUS) == words
    known = {name: word for name, word in zip(STATUS, words, strict=True) if word is not None}
    assert field("status_flags", **known) == flags


def test_one_unknown_status_flag_leaves_the_field_blank():
    assert field("status_flags", p1=0, p2=0, p3=0, p4=0, model=1) is None


@pytest.mark.parametrize(
    ("flags", "c_n", "l_n"), [(0b000, None, 0), (0b010, 0, 0), (0b011, 1, 0), (0b100, None, 1), (None, None, None)]
)
def test_the_health_flags_are_split_and_joined(flags, c_n, l_n):
    assert read_fdma(health_flags=flags).cells("c_n", "l_n") == (c_n, l_n)
    known = {name: word for name, word in {"c_n": c_n, "l_n": l_n}.items() if word is not None}
    assert field("health_flags", **known) == flags


def test_c_n_counts_only_where_it_is_said_to_be_given():
    assert read_fdma(health_flags=0b001).column("c_n") == [None]


@pytest.mark.parametrize(
    ("health", "flags", "b_n", "healthy"),
    [(0, 0, 0, True), (0, None, 0, True), (1, 0, 4, False), (12, None, 4, False), (0, 0b100, 0, False)],
)
def test_b_n_or_l_n_makes_a_satellite_unhealthy(health, flags, b_n, healthy):
    assert read_fdma(health=health, health_flags=flags).cells("b_n", "healthy") == (b_n, healthy)


@pytest.mark.parametrize(
    ("words", "before_3_05", "from_3_05"),
    [
        ({"healthy": True, "b_n": 3, "l_n": 0}, 0, 0),
        ({"healthy": False, "b_n": 3, "l_n": 1}, 1, 0),
        ({"healthy": False, "l_n": 1}, 1, 0),
        ({"healthy": False, "b_n": 4, "l_n": 1}, 1, 1),
        ({"healthy": False, "l_n": 0}, 1, 1),
        ({"healthy": False}, 1, 1),
    ],
)
def test_l_n_goes_into_the_health_field_only_where_it_has_no_place_of_its_own(words, before_3_05, from_3_05):
    assert (field("faulty", 3.04, **words), field("faulty", 3.05, **words)) == (before_3_05, from_3_05)


@pytest.mark.parametrize(("written", "f_t"), [(0, 0), (14, 14), (15, None), (None, None)])
def test_an_f_t_of_15_is_unknown(written, f_t):
    result = read_fdma(urai=written)
    assert (result.column("f_t"), result.notes) == ([f_t], [])


def test_unknown_f_t_and_delta_tau_are_written_as_the_standard_asks():
    assert (field("f_t"), field("delta_tau")) == (15, 999999999.999)
    assert (field("f_t", f_t=0), field("delta_tau", delta_tau=0.0)) == (0, 0)


def test_the_zeros_of_the_first_generation_are_words_that_it_does_not_send():
    assert read_fdma(status=0, health_flags=0, urai=0).cells("p", "p4", "l_n", "f_t", "p1") == (*[None] * 4, 0)
    words = {"model": 0, "p1": 1, "p2": 0, "p3": 0}
    assert (field("status_flags", **words), field("health_flags", **words)) == (0b0100, 0)
    assert field("health_flags", **words, l_n=1) == 0b100


def test_the_frame_time_is_when_a_record_was_first_and_last_sent():
    noon = T_B - 900
    assert read_fdma().cells("sent", "last_sent") == (noon, noon)
    assert read_cdma().cells("sent", "last_sent") == (noon, noon)


@pytest.mark.parametrize(("frame_time", "lead"), [(None, -840), (129600, -900)])
def test_a_cdma_frame_time_may_stand_one_field_early(frame_time, lead):
    assert read_cdma(spare=129660, frame_time=frame_time).column("sent") == [T_B + lead]


def test_the_minor_words_of_cdma():
    words = {"model": 2, "r_e": 1, "r_t": 2, "e_e": 1, "e_t": 2, "p2": 1, "f_e": -3, "f_t": 4}
    words |= {"dx_pc": -0.75, "dy_pc": 0.5, "dz_pc": 2}
    assert read_cdma().cells(*words) == tuple(words.values())


def test_an_age_is_rounded_to_6_h():
    assert read_cdma(orbit_age=0.3).column("e_e") == [1]


@pytest.mark.parametrize(("h_j", "l_j", "healthy"), [(0, 0, True), (None, None, True), (1, 0, False), (0, 1, False)])
def test_h_j_or_l_j_makes_a_satellite_unhealthy(h_j, l_j, healthy):
    assert read_cdma(health=h_j, validity=l_j).cells("h_j", "l_j", "healthy") == (h_j, l_j, healthy)


@pytest.mark.parametrize(("words", "h_j"), [({"healthy": False}, 1), ({}, 0), ({"healthy": False, "h_j": 0}, 0)])
def test_an_unknown_h_j_is_written_from_the_health(words, h_j):
    assert cdma_fields(ephemeris("L3OC", **words).converted(FIELDS))["h_j"].tolist() == [h_j]


def test_the_sources_of_orbit_and_clock_share_a_field():
    assert cdma_fields(ephemeris("L3OC", r_e=3, r_t=2).converted(FIELDS))["origins"].tolist() == [0b11_10]


def test_a_phase_centre_that_lacks_a_component_is_unknown():
    assert read_cdma(pc_y=None).cells("dx_pc", "dy_pc", "dz_pc") == (None, None, None)


def test_a_record_whose_yaw_words_are_zero_or_blank_has_no_turn():
    assert not read_cdma(t_in=100, yaw=None).tables[YAW_TURN]


def test_the_words_of_a_yaw_turn():
    rate = math.pi * 2**-12
    result = read_cdma(
        yaw=math.pi / 2, sn=1, yaw_rate=rate, yaw_acceleration=rate / 64, top_yaw_rate=2 * rate, tau_1=10, validity=1
    )
    words = {"psi_in": math.pi / 2, "sn": 1, "omega_in": rate, "omega_dot": rate / 64, "omega_max": 2 * rate}
    words |= {"tau_1": 10, "tau_2": 0, "l_j": None}
    assert result.cells(*words, kind=YAW_TURN) == tuple(words.values())


@pytest.mark.parametrize(("t_in", "start"), [(45000.04, "2024-01-01 12:30:00.03125"), (60, "2024-01-02 00:01")])
def test_a_yaw_turn_starts_at_the_nearest_such_time_of_day_in_32nds_of_a_second(t_in, start):
    assert read_cdma(t_in=t_in, tau_2=1).column("epoch", YAW_TURN) == [label(start)]
