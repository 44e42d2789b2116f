from math import degrees, pi

import pytest

from glonav.assembly import cdma
from glonav.assembly.set_kinds import CDMA_SET_KINDS
from glonav.framing.batch import CORRECTED
from glonav.layouts.catalogue import L1OC
from glonav.records.codes import MessageCode
from glonav.records.kinds import (
    ALMANAC,
    CLOCK,
    EARTH_ROTATION,
    EPHEMERIS,
    IONOSPHERE,
    LEAP_SECOND,
    LONG_TERM,
    TIME,
    YAW_TURN,
)
from tests.assembly.builders import (
    QUARTER_PAST_THREE,
    anchor,
    as_times,
    by_kind,
    calendar_of,
    cdma_string,
    cells,
    epochs,
    heard_in,
    rows_of,
)

L3 = CDMA_SET_KINDS["L3OC"]
T_B = "2024-03-01T12:15:00"
# One LSB of a term of type 31 and of one of type 32, in SI.
AX0, AX3 = 1000 * 2**-42, 1000 * 2**-80


def type_10(**words):
    """Sent five minutes before its t_b, which is 15:15 on day 61 of block 8."""
    return cdma_string(10, **{"n4": 8, "n_t": 61, "t_b": QUARTER_PAST_THREE, "ts": QUARTER_PAST_THREE - 300} | words)


def types_11_and_12(**words):
    return cdma_string(11, ts=QUARTER_PAST_THREE - 297, **words), cdma_string(12, ts=QUARTER_PAST_THREE - 294)


def type_20(**words):
    return cdma_string(20, **{"slot": 21, "n_a": 61, "t_lambda": 600} | words)


def type_31(**words):
    return cdma_string(31, **{"t_b": QUARTER_PAST_THREE, "ax0": AX0} | words)


def type_32(**words):
    return cdma_string(32, **{"t_b": QUARTER_PAST_THREE, "ax3": AX3} | words)


def decoded(*strings, calendar=None):
    """The records of L3OC strings. By default `near` is their day."""
    return by_kind(cdma.records(L3, heard_in(*strings), calendar or calendar_of(near="2024-03-01T12:00")))


def test_type_10_gives_the_date_and_time_at_which_it_was_sent():
    assert as_times(cdma.dates(L3, heard_in(type_10()))["time"]) == ["2024-03-01T12:10:00"]


def test_n_t_dates_t_b_so_a_string_from_before_midnight_is_of_the_day_before():
    assert as_times(cdma.dates(L3, heard_in(type_10(t_b=900, ts=86100)))["time"]) == ["2024-02-29T20:55:00"]


def test_there_is_no_date_without_a_possible_type_10():
    assert not cdma.dates(L3, heard_in(type_20()))
    assert not cdma.dates(L3, heard_in(type_10(n4=0)))


def test_types_10_to_12_make_an_ephemeris_at_t_b():
    record = decoded(type_10(tau=2**-20, p1=3), *types_11_and_12(x=1000), calendar=calendar_of())[EPHEMERIS]
    assert rows_of(record, "slot", "message", "tau", "x", "p1") == [(2, MessageCode.L3OC, 2**-20, 1000, None)]
    assert (epochs(record), as_times(record["sent"])) == ([T_B], ["2024-03-01T12:10:00"])


def test_type_10_alone_gives_a_clock_time_parameters_and_a_notice():
    calendar = calendar_of()
    records = decoded(type_10(tau_c=2**-31, kp=3), calendar=calendar)
    assert epochs(records[CLOCK]) == epochs(records[TIME]) == [T_B]
    assert rows_of(records[TIME], "tau_c", "tau_gps") == [(2**-31, None)]
    assert (epochs(records[LEAP_SECOND]), cells(records[LEAP_SECOND], "step")) == (["2024-04-01T00:00:00"], [-1])
    assert calendar.notes == []


def test_type_12_adds_tau_gps():
    records = decoded(type_10(), cdma_string(12, ts=QUARTER_PAST_THREE - 294, tau_gps=2**-30))
    assert cells(records[TIME], "tau_gps") == [2**-30, None]


@pytest.mark.parametrize(("flags", "healthy"), [({}, True), ({"h_j": 1}, False), ({"l_j": 1}, False)])
def test_h_or_l_in_any_of_its_strings_makes_a_record_unhealthy(flags, healthy):
    assert cells(decoded(type_10(**flags))[CLOCK], "healthy") == [healthy]
    assert cells(decoded(type_10(), *types_11_and_12(**flags))[EPHEMERIS], "healthy") == [healthy]


@pytest.mark.parametrize("words", [{"n4": 0}, {"n_t": 1462}, {"slot": 0}], ids=str)
def test_a_type_10_with_an_impossible_date_or_no_satellite_is_left_out_with_a_note(words):
    calendar = calendar_of()
    assert len(decoded(type_10(**words), type_10(), calendar=calendar)[CLOCK]) == 1
    assert calendar.notes == ["some type 10 strings have an impossible date or no satellite, and are left out"]


@pytest.mark.parametrize(("t_b", "doubt"), [(86310, None), (86400, "t_b = 86400 s is beyond the day")])
def test_t_b_must_lie_within_the_day(t_b, doubt):
    assert cells(decoded(type_10(t_b=t_b))[CLOCK], "suspect") == [doubt]


def test_a_type_10_under_a_wrong_label_is_doubted_and_gives_no_notice():
    records = decoded(type_10(labelled=3))
    assert cells(records[CLOCK], "suspect") == ["misfiled: the input labels it R03, but the strings say R02"]
    assert not records[LEAP_SECOND]


def test_a_lone_n4_is_doubted_only_in_a_repaired_string():
    records = decoded(type_10(status=CORRECTED), type_10(slot=3), calendar=calendar_of(anchor("2020-03-01")))
    assert cells(records[CLOCK], "suspect") == ["N4 = 8 was heard once, and the rest of the input has N4 = 7", None]


def test_an_almanac_is_at_t_lambda_of_day_n_a_with_the_nominal_orbit_added():
    record = decoded(type_20(delta_i=pi / 128, delta_t=2, labelled=11))[ALMANAC]
    assert epochs(record) == ["2024-02-29T21:10:00"]
    assert rows_of(record, "slot", "sender", "period", "suspect") == [(21, 11, 40546, None)]
    assert degrees(record["inclination"].item()) == pytest.approx(64.8 + 180 / 128, abs=1e-12)


def test_the_anchors_of_its_subject_have_no_special_say_in_the_date_of_an_almanac():
    calendar = calendar_of(anchor("2024-03-01"), anchor("2020-03-01", slot=21, first=900))
    assert epochs(decoded(type_20(), calendar=calendar)[ALMANAC]) == ["2024-02-29T21:10:00"]


@pytest.mark.parametrize(
    ("words", "notes"),
    [
        ({"slot": 0}, []),
        ({"n_a": 0}, []),
        ({"orbit_type": 1}, ["almanacs with an orbit type other than 0 have no known layout, and are left out"]),
    ],
)
def test_an_empty_almanac_and_one_of_another_orbit_type_are_left_out(words, notes):
    calendar = calendar_of(near="2024-03-01")
    assert not decoded(type_20(**words), calendar=calendar)[ALMANAC]
    assert calendar.notes == notes


def test_a_record_of_a_deduced_bit_table_says_so():
    heard = heard_in(cdma_string(20, L1OC, n_a=61))
    records = by_kind(cdma.records(CDMA_SET_KINDS["L1OC"], heard, calendar_of(near="2024-03-01")))
    assert cells(records[ALMANAC], "inferred") == [True]
    assert cells(decoded(type_20())[ALMANAC], "inferred") == [False]


@pytest.mark.parametrize(("n_b", "found"), [(0, []), (1, ["2023-12-31T21:00:00"]), (61, ["2024-02-29T21:00:00"])])
def test_the_earth_rotation_is_for_the_start_of_day_n_b(n_b, found):
    assert epochs(decoded(cdma_string(25, n_b=n_b))[EARTH_ROTATION]) == found


def test_the_ionosphere_is_for_the_time_at_which_it_was_sent():
    record = decoded(cdma_string(25, ts=QUARTER_PAST_THREE, c_ap=12))[IONOSPHERE]
    assert (epochs(record), as_times(record["sent"]), cells(record, "c_ap")) == ([T_B], [T_B], [12])


def test_a_yaw_turn_starts_at_the_nearest_t_in():
    assert epochs(decoded(cdma_string(16, t_in=600, tau_2=10))[YAW_TURN]) == ["2024-03-01T21:10:00"]


def test_a_type_16_with_only_a_time_is_no_turn():
    turns = decoded(cdma_string(16, t_in=600), cdma_string(16, slot=3, t_in=600, tau_1=2))[YAW_TURN]
    assert cells(turns, "slot") == [3]


def test_types_31_and_32_of_one_satellite_and_t_b_make_a_model():
    model = decoded(type_32(), type_31())[LONG_TERM]
    assert rows_of(model, "slot", "ax0", "ax3", "copies", "repaired", "l_j") == [(2, AX0, AX3, 1, 0, 0)]
    assert epochs(model) == [T_B]


def test_half_a_model_is_none():
    assert not decoded(type_31())[LONG_TERM]
    assert not decoded(type_32())[LONG_TERM]
    assert not decoded(type_31(), type_32(slot=3))[LONG_TERM]
    assert not decoded(type_31(), type_32(t_b=900))[LONG_TERM]


def test_every_type_31_is_paired_with_every_type_32_of_its_t_b():
    firsts = type_31(), type_31(slot=3), type_31(ax0=2 * AX0)
    seconds = type_32(), type_32(ax3=2 * AX3), type_32(slot=4)
    models = decoded(*firsts, *seconds)[LONG_TERM]
    assert rows_of(models, "ax0", "ax3") == [(AX0, AX3), (AX0, 2 * AX3), (2 * AX0, AX3), (2 * AX0, 2 * AX3)]


def test_a_model_has_as_many_copies_as_its_rarer_half():
    assert cells(decoded(*[type_31()] * 3, *[type_32()] * 2)[LONG_TERM], "copies") == [2]


def test_a_repair_or_a_flag_in_either_half_counts_for_the_model():
    marks = {"status": CORRECTED, "l_j": 1}
    assert rows_of(decoded(type_31(**marks), type_32())[LONG_TERM], "repaired", "l_j") == [(1, 1)]
    assert rows_of(decoded(type_31(), type_32(**marks))[LONG_TERM], "repaired", "l_j") == [(1, 1)]


def test_a_model_of_all_zeros_or_of_no_satellite_is_left_out():
    assert len(decoded(type_31(ax0=0), type_32())[LONG_TERM]) == 1
    assert not decoded(type_31(ax0=0), type_32(ax3=0))[LONG_TERM]
    assert not decoded(type_31(slot=0), type_32(slot=0))[LONG_TERM]
