"""Corrected time from the clock strings, with no orbit."""

from fractions import Fraction

import pytest

import glonav
from tests.support.logs import written
from tests.support.samples import changed, dump, golden, strings, utc, with_words

AT = "2024-01-01T15:20:00"


def only(listed, *types):
    return [string for string in listed if string.type in types]


def kinds(records):
    return [record.kind for record in records if not record.suspect]


@pytest.mark.parametrize(
    ("message", "types"), [("FDMA", (2, 3, 4, 5)), ("FDMA", (3, 4, 5)), ("L1OC", (10, 12)), ("L3OC", (10, 12))]
)
def test_the_clock_strings_give_what_the_whole_message_gives(message, types):
    whole, alone = (glonav.read(dump(sent)) for sent in (strings(message), only(strings(message), *types)))
    assert (len(alone.ephemerides), len(alone.clock_parameters), len(whole.clock_parameters)) == (0, 1, 0)
    assert alone.clock(2).correct(AT).gps == whole.clock(2).correct(AT).gps


def test_real_l3oc_types_10_and_12(captures):
    """The words are those that gnsstk's tests give for these strings."""
    sent = only(list(glonav.read_strings(captures / "cdma/l3oc_R11_20220503.txt")), 10, 12)
    result = glonav.read(dump(sent, tagged=False)).clock("R11").correct("2022-05-03T13:16:40")
    exact = Fraction(-3.990534241893329e-05) - Fraction(-9.201528428093297e-13) * 100
    assert result.satellite_to_glonass == pytest.approx(float(exact), abs=2e-12)
    assert result.glonass_to_gps == pytest.approx(48.9e-9, abs=0.1e-9)


def test_type_10_alone_gives_utc_but_no_gps_time():
    result = glonav.read(dump(only(strings("L3OC"), 10))).clock(2).correct(AT)
    assert (result.utc.iso(0), result.gps.iso()) == ("2024-01-01T12:20:00", "NaT")


def test_t_b_is_broadcast_else_given_else_assumed():
    def t_b(types, **given):
        (record,) = glonav.read(dump(only(strings(), *types)), **given).clock_parameters
        return record.epoch, record.t_b_source

    assert t_b((2, 3, 4), t_b="15:00") == (utc("2024-01-01T12:15"), "broadcast")
    assert t_b((3, 4), t_b="15:00") == (utc("2024-01-01T12:00"), "given")
    assert t_b((3, 4)) == (utc("2024-01-01T12:15"), "assumed")


def test_strings_of_two_frames_make_no_clock():
    frames = strings(start="2024-01-01T12:29:30", duration=60)
    assert "clock" not in kinds(glonav.read(dump([frames[2], frames[18], frames[19]])).records)


def test_clocks_are_merged_voted_on_and_screened():
    frames = only(strings(duration=120), 2, 3, 4, 5)
    frames[2] = changed(frames[2], tau=0.0)
    clocks = [(r.copies, r.suspect) for r in glonav.read(dump(frames)).records if r.kind == "clock"]
    assert clocks == [(3, None), (1, "outvoted on tau, 3 to 1")]
    assert not glonav.read(dump(with_words(frames, 2, t_b=100 * 900))).clock_parameters


def test_a_clock_is_outvoted_by_the_ephemeris_of_its_t_b():
    frames = strings(duration=90)
    nav = glonav.read(dump(frames[:30] + with_words(frames[31:], 4, tau=0.0)))
    assert (len(nav.ephemerides), [bool(r.suspect) for r in nav.records if r.kind == "clock"]) == (1, [True])


@pytest.mark.parametrize(("message", "types"), [("FDMA", (2, 3, 4, 5)), ("L3OC", (10,))])
def test_the_live_decoder_and_check_know_clocks(message, types, tmp_path):
    sent, path = only(strings(message, duration=60), *types), tmp_path / "golden.jsonl"
    assert "clock" in kinds(glonav.Decoder().feed(dump(sent)))
    glonav.check(dump(sent), path, update=True)
    changes = glonav.check(dump(with_words(sent, types[-2:][0], tau=0.0)), path).differences
    assert [(change.kind, change.word) for change in changes] == [("clock", "tau")]


@pytest.mark.parametrize("number", [3, 5, 7, 15])
def test_l_n_counts_in_whichever_string_it_is_raised(number):
    nav = glonav.read(dump(with_words(strings(), number, l_n=1)))
    assert [record.healthy for record in nav.ephemerides] == [False]
    assert {(record.kind, record.l_n) for record in nav.records} == {("ephemeris", 1), ("time", 1), ("almanac", 1)}


def test_cdma_carries_l_with_every_kind():
    nav = glonav.read(dump([changed(string, l_j=1) for string in strings("L3OC")]))
    assert {record.l_j for record in nav.records} == {1}
    assert len({record.kind for record in nav.records}) == 5


def test_what_a_first_generation_satellite_does_not_send_is_null():
    sent = with_words(with_words(with_words(strings(), 4, model=0, f_t=0), 5, tau_gps=0.0), 3, p=0)
    nav = glonav.read(dump(sent))
    for back in nav, glonav.read(written(nav, "out.rnx")), glonav.read(written(nav, "out.rtcm3"), near=AT):
        record = back.ephemerides[0]
        assert (record.accuracy, record.p, record.p4, record.l_n, record.p1) == (None, None, None, None, 1)
        assert back.time_parameters[0].tau_gps is None
    assert glonav.read(dump(with_words(sent, 4, f_t=3))).ephemerides[0].accuracy == 4


def test_real_rtcm_with_m_0_claims_no_accuracy(captures):
    nav = glonav.read(captures / "rtcm3/rtklib_GMSD7_20121014.rtcm3", near="2012-10-14")
    accuracies = {record.accuracy for record in nav.ephemerides if record.model == 0}
    assert (None in accuracies, 1.0 in accuracies) == (True, False)


def test_a_clock_survives_a_golden_file():
    nav = glonav.read(dump(only(strings(), 3, 4, 5)))
    assert glonav.read(golden(*nav.records)).records == nav.records
