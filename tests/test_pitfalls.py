"""One test for each kind of fault that users of other decoders have met."""

import math
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise

import numpy as np
import pytest

import glonav
from glonav.layouts.catalogue import layouts_of
from tests.support import wrap
from tests.support.samples import (
    LEAP_SECOND,
    MESSAGES,
    STATION,
    changed,
    dump,
    flipped,
    golden,
    strings,
    utc,
    with_words,
)


def test_signed_words_are_sign_magnitude_and_minus_zero_survives():
    negative, minus_zero = (changed(strings()[2], raw=True, gamma=bits).hex for bits in (0b10000000101, 0b10000000000))
    assert glonav.decode_string(negative).fields["gamma"] == -5 * 2**-40
    assert glonav.decode_string(minus_zero).fields["gamma"] == 0
    assert glonav.encode_string(glonav.decode_string(minus_zero)) == minus_zero


@pytest.mark.parametrize("message", MESSAGES)
def test_no_field_is_one_bit_off_or_short(message):
    for layout in layouts_of(message):
        spans = [sorted((field.first, field.last)) for field in layout.fields]
        assert sorted(bit for low, high in spans for bit in range(low, high + 1)) == [*range(1, layout.length + 1)]


def test_the_day_comes_from_the_strings_and_not_from_a_stale_reference():
    untimed = dump(strings(start="2011-03-05T08:00:00"), tagged=False)
    assert glonav.read(untimed, near="2020-06-01").ephemerides[0].epoch == utc("2011-03-05T08:15")


def test_n_t_counts_from_the_first_year_of_the_block():
    frame = with_words(with_words(strings(), 4, n_t=1461), 5, n4=6, n_a=1461)
    assert glonav.read(dump(frame, tagged=False)).ephemerides[0].epoch == utc("2019-12-31T12:15")


def test_the_leap_count_is_not_fixed_and_the_three_hours_apply_once():
    clock = glonav.read(LEAP_SECOND).clock("R05")
    before, after = clock.correct("2017-01-01T02:45:00"), clock.correct("2017-01-01T03:15:00")
    assert (before.t_b.iso(0), after.t_b.iso(0)) == ("2016-12-31T23:45:00", "2017-01-01T00:15:00")
    assert (after.t_b - before.t_b, before.gps_utc, after.gps_utc) == (1801, 17, 18)


@pytest.mark.parametrize(
    ("message", "cut", "tagged"),
    [
        *(("FDMA", cut, True) for cut in (1, 2, 3)),
        # Without time tags nothing tells a string 4 of another frame: docs/limits.md says so.
        *(("FDMA", cut, False) for cut in (1, 2)),
        *((message, cut, False) for message in ("L1OC", "L3OC") for cut in (1, 2)),
    ],
)
def test_strings_of_two_frames_make_no_trusted_record(message, cut, tagged):
    stream = strings(message, duration=1830)
    later = [string for string in stream if string.time >= utc("2024-01-01T12:30")]
    assert not glonav.read(dump(stream[:cut] + later[cut:5], tagged), near="2024-01-01").ephemerides


def test_two_antipodal_satellites_on_one_channel_make_no_trusted_record():
    one, other = strings(sats=6, duration=60), strings(sats=2, duration=60)
    at_once = [string for pair in zip(one, other, strict=True) for string in pair]
    in_turn = one[:2] + other[17:]
    for mixed in at_once, in_turn:
        assert not glonav.read(wrap.ubx(mixed, label=lambda _: 255)).ephemerides
    assert len(glonav.read(wrap.ubx(at_once)).ephemerides) == 2, "with slots the two are kept apart"


@pytest.mark.parametrize("cut", [1, 2, 3])
def test_antipodal_satellites_within_one_frame_are_caught_by_the_almanac(cut):
    nav = glonav.read(wrap.ubx(strings(sats=6)[:cut] + strings(sats=2)[cut:], label=lambda _: 255))
    assert [record.suspect is not None for record in nav.records if record.kind == "ephemeris"] == [True]


def test_a_corrupt_string_that_passes_hamming_is_outvoted():
    frames = strings(duration=90)
    frames[18] = changed(frames[18], tau=frames[18].fields["tau"] + 2**-28)
    nav = glonav.read(dump(frames))
    assert [(record.tau, record.copies) for record in nav.ephemerides] == [(frames[3].fields["tau"], 2)]
    assert [record.suspect for record in nav.records if record.suspect] == ["outvoted on tau, 2 to 1"]


def test_real_corrupt_strings_that_pass_hamming_are_suspect(captures):
    nav = glonav.read(captures / "ubx/algafix_ublox_run.ubx")
    assert nav.summary.strings == {"ok": 9434}
    assert sorted(record.kind for record in nav.records if record.suspect) == ["almanac", "time"]


def test_repair_is_opt_in_and_marked():
    frame = strings()
    frame[3] = flipped(frame[3], 70)
    assert not glonav.read(dump(frame)).ephemerides
    assert [s.status for s in glonav.read_strings(dump(frame), repair=True)][2:5] == ["ok", "corrected", "ok"]
    (record,) = glonav.read(dump(frame), repair=True).ephemerides
    assert (record.tau, record.repaired) == (strings()[3].fields["tau"], 1)


def test_repaired_strings_never_outvote_a_clean_one():
    frames = strings(duration=120)
    for at in 18, 33, 48:
        frames[at] = flipped(changed(frames[at], tau=0.0), 30)
    assert [record.tau for record in glonav.read(dump(frames), repair=True).ephemerides] == [frames[3].fields["tau"]]


def test_an_all_zero_string_is_not_accepted():
    frame = strings()
    nav = glonav.read(wrap.ubx([*frame, replace(frame[0], hex="0" * 22)]))
    assert nav.summary.rejected == {"string 0 or a wrong idle bit": 1}


@pytest.mark.parametrize(("message", "unit"), [("L1OC", 2), ("L3OC", 3)])
def test_each_cdma_signal_has_its_own_time_stamp_unit(message, unit):
    assert glonav.decode_string(changed(strings(message)[0], raw=True, ts=15795).hex).fields["ts"] == 15795 * unit


def test_l1oc_types_11_and_12_are_not_laid_out_as_l3oc():
    holders = [next(s.type for s in strings(message) if "vy" in s.fields) for message in ("L1OC", "L3OC")]
    assert holders == [12, 11]


def test_an_unknown_slot_is_named_by_string_4_and_high_slots_are_ordinary():
    frame = with_words(strings(), 4, slot=26)
    for log in wrap.ubx(frame, label=lambda _: 255), wrap.sbf(frame, svid=lambda _: 62), wrap.sbf(frame, lambda _: 64):
        assert [(record.sat, record.channel) for record in glonav.read(log).ephemerides] == [("R26", -4)]


def test_a_missing_channel_stays_unknown_until_the_almanac_supplies_it():
    assert glonav.read(dump(strings()[:5])).ephemerides[0].channel is None
    assert glonav.read(dump(strings())).ephemerides[0].channel == -4


@pytest.mark.parametrize(("b_n", "l_n", "healthy"), [(0, 0, True), (3, 0, True), (4, 0, False), (0, 1, False)])
def test_health_is_the_top_bit_of_b_n_and_l_n(b_n, l_n, healthy):
    frame = with_words(with_words(strings(), 2, b_n=b_n), 3, l_n=l_n)
    assert glonav.read(dump(frame)).ephemerides[0].healthy is healthy


def test_almanac_c_n_1_is_healthy():
    nav = glonav.read(dump(with_words(with_words(strings(), 6, c_n=1), 8, c_n=0)))
    assert {record.sat: record.healthy for record in nav.almanacs}.items() >= {"R01": True, "R02": False}.items()


def test_p1_is_a_table_and_not_a_formula():
    records = [glonav.read(dump(with_words(strings(), 1, p1=code))).ephemerides[0] for code in range(4)]
    assert [record.interval // 60 for record in records] == [0, 30, 45, 60]


@pytest.mark.parametrize("tagged", [True, False])
def test_strings_14_and_15_of_frame_5_are_no_almanac(tagged):
    superframe = strings(duration=150)
    # A real almanac's bits in their place: the reserved bits are often filled.
    frame_5 = superframe[60:73] + [replace(superframe[at + 60], hex=superframe[at].hex) for at in (13, 14)]
    nav = glonav.read(dump(frame_5, tagged))
    assert sorted(record.sat for record in nav.records if record.kind == "almanac") == ["R21", "R22", "R23", "R24"]


@pytest.mark.parametrize("name", ["3.05.rnx", "4.02.rnx", "1020.rtcm3"])
def test_delta_tau_and_age_survive_export_and_so_do_the_units(tmp_path, name):
    nav = glonav.read(dump(with_words(strings(), 4, delta_tau=-3 * 2**-30, e_n=17)))
    nav.write(tmp_path / name, rinex=name[:4] if name.endswith("rnx") else None)
    (record,) = glonav.read(tmp_path / name, near="2024-01-01").ephemerides
    assert (record.delta_tau, record.e_n, record.position) == (-3 * 2**-30, 17, nav.ephemerides[0].position)


@pytest.mark.parametrize(("version", "lines"), [("2.11", 4), ("3.04", 4), ("3.05", 5)])
def test_the_fifth_rinex_line_starts_with_3_05(tmp_path, version, lines):
    glonav.read(dump(strings())).write(tmp_path / "out", rinex=version)
    assert (tmp_path / "out").read_text().partition("END OF HEADER\n")[2].count("\n") == lines
    assert not glonav.read(tmp_path / "out").summary.rejected


def test_the_equations_of_motion_are_not_the_misprinted_ones():
    """The FDMA ICD's example leaves 1.3 m unexplained; the misprints cost 103 km and 43 m."""
    start = {
        "position": (-14081752.701, 18358958.252, 10861302.124),
        "velocity": (-1025.76358, 1086.72147, -3157.32343),
    }
    record = glonav.Ephemeris(
        sat="R01", message="FDMA", epoch=utc("2007-11-15T03:15"), tau=0, gamma=0, acceleration=(0, 0, 0), **start
    )
    state = glonav.read(golden(record)).states("R01", "2007-11-15T03:30")
    assert math.dist(state.position, (-14836563.872, 19249935.476, 7924017.196)) < 1.4


@pytest.mark.parametrize("dt", [-60, 60])
def test_the_acceleration_on_its_own_moves_the_satellite_its_way(dt):
    record, push = glonav.read(STATION).ephemerides[0], np.array([4e-6, -5e-6, 6e-6])
    still, pushed = (
        glonav.read(golden(replace(record, acceleration=tuple(a)))).states(1, record.epoch + timedelta(0, dt))
        for a in (0 * push, push)
    )
    assert pushed.position - still.position == pytest.approx(push * dt**2 / 2, rel=0.01)


def test_no_relativistic_term_is_added_to_the_clock():
    nav = glonav.read(STATION)
    for record in nav.ephemerides:
        state = nav.states(record.sat, record.epoch + timedelta(0, 600))
        assert state.clock == pytest.approx(-record.tau + 600 * record.gamma, abs=1e-18)


@pytest.fixture(scope="module")
def three_days():
    """One stream of all messages, since most of its cost is the orbits that they share."""
    stream = glonav.simulate(start="2023-12-30T09:00", duration=72 * 3600, messages=MESSAGES, sats=7)
    untimed_lines = [line[21:] for line in stream.text().splitlines()[1:]]
    return stream.ephemerides, untimed_lines


@pytest.mark.parametrize(("message", "hex_digits"), [("FDMA", 22), ("L1OC", 63), ("L3OC", 75)])
def test_epochs_rise_across_every_midnight_of_72_hours_and_the_four_year_rollover(three_days, message, hex_digits):
    all_sent, lines = three_days
    sent = [record for record in all_sent if record.message == message]
    nav = glonav.read(b"\n".join(line for line in lines if len(line.rpartition(b" ")[2]) == hex_digits))
    epochs = [record.epoch for record in nav.ephemerides]
    assert (epochs[0], len(epochs)) == (utc("2023-12-30T09:15"), 144)
    assert {later - earlier for earlier, later in pairwise(epochs)} == {timedelta(minutes=30)}
    assert [record.position for record in nav.ephemerides] == [record.position for record in sent]
    assert not [record for record in nav.records if record.suspect]
