import warnings
from dataclasses import replace
from datetime import timedelta

import pytest

import glonav
from glonav.formats.rtcm.writer import write_rtcm
from glonav.formats.written import Written
from glonav.records.objects import table_of
from glonav.records.table import Tables
from tests.support import messages, rtcm
from tests.support.samples import ALL_MESSAGES, dump, golden, strings, utc

EPHEMERIS = glonav.Ephemeris(
    **vars(messages.EPHEMERIS),
    message="FDMA",
    frame_time=utc("2024-01-10T12:02:30"),
    delta_tau=messages.DELTA_TAU,
    b_n=0,
    c_n=1,
    l_n=0,
    p=3,
    p1=1,
    p2=1,
    p3=1,
    p4=1,
    e_n=9,
    f_t=6,
    model=2,
)
TIME = glonav.TimeParameters(
    sat="R02", message="FDMA", epoch=utc("2024-01-09T21:00"), tau_c=messages.TAU_C, tau_gps=messages.TAU_GPS
)
OTHER = replace(EPHEMERIS, sat="R07")
MISFIT = "ephemerides with a word that does not fit RTCM"
ZEROS = "ephemerides' unknown minor words, which RTCM can only give as zero"


def write(ephemerides, times=()):
    """Return the messages that are written for these records, and the counts."""
    tables = [table_of(list(records)) for records in (ephemerides, times) if records]
    written = Written()
    data = b"".join(write_rtcm(Tables({table.kind: table for table in tables}), written))
    return rtcm.messages_in(data), written


def message(time=TIME, **changed):
    (only,), _ = write([replace(EPHEMERIS, **changed)], [time])
    return only


def test_each_word_goes_into_its_field():
    assert write([EPHEMERIS], [TIME]) == ([rtcm.MESSAGE], Written({"ephemeris": 1, "time": 1}, {}))


def test_without_time_parameters_the_words_of_string_5_are_zero():
    found, written = write([replace(EPHEMERIS, l_n=1)])
    zeros = dict.fromkeys(("extra_data", "N_A", "tau_c", "N4", "tau_GPS", "second_l_n"), 0)
    assert found == [rtcm.MESSAGE | zeros | {"l_n": 1}]
    assert (dict(written.records), written.left_out) == ({"ephemeris": 1}, {})


def test_n_a_is_the_day_of_the_time_parameters():
    found = message(replace(TIME, epoch=utc("2024-01-08T21:00")))
    assert (found["N_A"], found["N_T"]) == (9, 10)


def test_time_parameters_are_counted_once_if_carried_and_else_as_left_out():
    stale = replace(TIME, epoch=utc("2023-06-01T21:00"))
    _, written = write([EPHEMERIS, OTHER], [TIME, stale])
    assert written == Written({"ephemeris": 2, "time": 1}, {"time records that no ephemeris carries": 1})


@pytest.mark.parametrize(
    ("words", "b_n", "l_n"),
    [({"b_n": 3}, 0, 0), ({"b_n": 4}, 1, 0), ({"healthy": False}, 1, 0), ({"healthy": False, "l_n": 1}, 0, 1)],
)
def test_ill_health_shows_in_l_n_or_else_in_b_n(words, b_n, l_n):
    found = message(**words)
    assert (found["B_n"], found["l_n"], found["second_l_n"]) == (b_n, l_n, l_n)


@pytest.mark.parametrize(("c_n", "is_valid"), [(0, 1), (None, 0)])
def test_a_flag_says_whether_c_n_is_known(c_n, is_valid):
    found = message(c_n=c_n)
    assert (found["C_n"], found["C_n_valid"]) == (0, is_valid)


@pytest.mark.parametrize(("model", "f_t"), [(1, 15), (None, 15), (0, 0)])
def test_an_unknown_f_t_claims_no_accuracy_and_is_zero_in_the_first_generation(model, f_t):
    assert message(f_t=None, model=model)["F_T"] == f_t


@pytest.mark.parametrize("word", ["p", "p1", "p2", "p3", "p4", "l_n", "delta_tau", "e_n", "model"])
def test_an_unknown_minor_word_is_counted(word):
    _, written = write([replace(EPHEMERIS, **{word: None}), OTHER])
    assert written.left_out == {ZEROS: 1}


def test_an_unknown_tau_gps_is_zero_and_counted():
    (found,), written = write([EPHEMERIS], [replace(TIME, tau_gps=None)])
    assert (found["tau_GPS"], written.left_out) == (0, {ZEROS: 1})


def test_the_words_that_the_first_generation_does_not_send_are_not_counted():
    (found,), written = write([replace(EPHEMERIS, model=0, p=None)])
    assert (found["P"], written.left_out) == (0, {})


@pytest.mark.parametrize("word", ["p1", "p2", "p3", "delta_tau", "e_n"])
def test_the_words_that_the_first_generation_does_send_are_counted(word):
    _, written = write([replace(EPHEMERIS, model=0, **{word: None})])
    assert written.left_out == {ZEROS: 1}


@pytest.mark.parametrize(
    ("sent", "t_k"),
    [(utc("2024-01-10T12:14:29"), (15, 14, 0)), (utc("2024-01-10T11:59:59"), (14, 59, 1)), (None, (0, 0, 0))],
)
def test_t_k_is_the_start_of_the_frame_in_moscow_or_zero(sent, t_k):
    found = message(frame_time=sent)
    assert (found["t_k_hours"], found["t_k_minutes"], found["t_k_half"]) == t_k


@pytest.mark.parametrize(
    ("sent", "n4", "n_t"),
    [("21:00:00", 7, 1461), ("21:00:01", 8, 1), ("21:45:00", 8, 1), ("21:45:01", 7, 1461)],
)
def test_the_date_is_that_of_the_frame_if_t_k_is_not_zero_and_within_an_hour_of_t_b(sent, n4, n_t):
    time = replace(TIME, epoch=utc("2023-12-30T21:00"))
    found = message(time, epoch=utc("2023-12-31T20:45"), frame_time=utc(f"2023-12-31T{sent}"))
    assert (found["t_b"], found["N4"], found["N_T"]) == (95, n4, n_t)


def test_a_tau_c_that_its_sender_flags_is_warned_of():
    with pytest.warns(glonav.GlonavWarning, match="flags its own data as invalid"):
        message(replace(TIME, l_n=1))


@pytest.mark.parametrize(("of_time", "of_ephemeris"), [(0, 0), (1, 1)])
def test_there_is_no_warning_if_l_n_tells_the_truth_about_tau_c(of_time, of_ephemeris):
    with warnings.catch_warnings(action="error"):
        assert message(replace(TIME, l_n=of_time), l_n=of_ephemeris)["tau_c"] == -16


def test_an_ephemeris_needs_a_channel():
    without = replace(OTHER, channel=None)
    (found,), written = write([replace(EPHEMERIS, channel=13), without])
    assert found["k_plus_7"] == 20
    assert written.left_out == {"ephemerides with an unknown channel, which RTCM cannot hold": 1}
    with pytest.raises(glonav.GlonavError, match="needs a trusted FDMA ephemeris with a known channel"):
        write([without])


@pytest.mark.parametrize(
    ("word", "value", "field", "steps"),
    [
        ("gamma", 1023.4 * 2**-40, "gamma_n", 1023),
        ("gamma", -1023.4 * 2**-40, "gamma_n", -1023),
        ("e_n", 31, "E_n", 31),
        ("channel", -7, "k_plus_7", 0),
    ],
)
def test_a_word_may_fill_its_field(word, value, field, steps):
    assert message(**{word: value})[field] == steps


@pytest.mark.parametrize(
    "words",
    [
        {"gamma": 1023.6 * 2**-40},
        {"gamma": -1023.6 * 2**-40},
        {"tau": 1e308},
        {"position": (0.0, -1e308, 0.0)},
        {"delta_tau": float("inf")},
        {"e_n": 32},
        {"e_n": 1.5},
        {"e_n": 32, "p": -1},
        {"channel": -8},
        {"epoch": utc("2024-01-10T12:15:01")},
        {"epoch": utc("9999-01-10T12:15")},
    ],
    ids=str,
)
def test_an_ephemeris_with_a_word_that_does_not_fit_is_counted_and_costs_no_other(words):
    with pytest.warns(glonav.GlonavWarning, match="^R02 .* is left out: .* does not fit RTCM message 1020"):
        found, written = write([OTHER, replace(EPHEMERIS, **words)], [TIME])
    assert found == [rtcm.MESSAGE | {"slot": 7}]
    assert written == Written({"ephemeris": 1, "time": 1}, {MISFIT: 1})


def test_the_warning_names_the_first_record_and_its_word():
    misfits = [replace(EPHEMERIS, e_n=40), replace(EPHEMERIS, sat="R03", e_n=50)]
    with pytest.warns(glonav.GlonavWarning, match="R02 2024-01-10T12:15:00Z is left out: e_n = 40 does not fit"):
        _, written = write([OTHER, *misfits])
    assert written.left_out == {MISFIT: 2}


def test_time_parameters_that_only_a_misfit_would_carry_are_counted_as_left_out():
    later = replace(OTHER, epoch=OTHER.epoch + timedelta(days=30))
    _, written = write([replace(EPHEMERIS, e_n=40), later], [TIME])
    assert written.left_out == {MISFIT: 1, "time records that no ephemeris carries": 1}


def test_it_is_an_error_if_no_ephemeris_fits():
    with pytest.raises(glonav.GlonavError, match="each has a word that does not fit message 1020"):
        write([replace(EPHEMERIS, e_n=40)])


@pytest.mark.parametrize("words", [{"tau_c": 1.0}, {"tau_c": -1e308}, {"tau_gps": 2**-9}], ids=str)
def test_time_parameters_that_do_not_fit_are_counted_and_others_stand_in(words):
    found, written = write([EPHEMERIS], [replace(TIME, **words), replace(TIME, sat="R07")])
    assert found == [rtcm.MESSAGE]
    assert written.left_out == {"time records with a word that does not fit RTCM": 1}


def test_a_suspect_record_of_json_lines_is_not_moved_to_the_nearest_t_b(cli, tmp_path):
    source = golden(replace(EPHEMERIS, epoch=utc("2024-01-10T12:20")), OTHER)
    ran = cli("convert", "-", "--use", "all", "-o", tmp_path / "out.rtcm3", stdin=source)
    assert (ran.status, "does not fit RTCM" in ran.err) == (0, True)
    assert [found["slot"] for found in rtcm.messages_in((tmp_path / "out.rtcm3").read_bytes())] == [7]


def test_what_rtcm_cannot_hold_is_counted(tmp_path):
    result = glonav.read(ALL_MESSAGES, dump(strings())).write(tmp_path / "out.rtcm3")
    assert (result.records["ephemeris"], result.left_out["CDMA records, which RTCM cannot hold"]) == (5, 62)
    assert "almanac records, which RTCM cannot hold" in result.left_out
    result = glonav.read(dump(strings(sats=9)[:5] + strings())).write(tmp_path / "out.rtcm3")
    assert result.left_out["ephemerides with an unknown channel, which RTCM cannot hold"] == 1
