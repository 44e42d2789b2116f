"""Dating, merging, screening and voting."""

from dataclasses import replace

import pytest

import glonav
from tests.support import wrap
from tests.support.samples import MESSAGES, changed, dump, flipped, golden, strings, utc, with_words


def suspects(nav):
    return [record.suspect for record in nav.records if record.suspect]


def test_a_set_that_cannot_be_dated_is_reported_with_what_would_date_it():
    undated = dump(strings()[:4], tagged=False)
    nav = glonav.read(undated)
    assert not nav.records
    assert "cannot be dated" in nav.summary.warnings[0]
    assert "--near" in nav.summary.warnings[0]
    assert glonav.read(undated, near="2023-11-01").ephemerides[0].epoch == utc("2024-01-01T12:15")


def test_another_satellites_string_5_gives_the_block():
    nav = glonav.read(dump(strings()[:4] + strings(sats=3)[3:5], tagged=False))
    assert [(record.sat, record.epoch) for record in nav.ephemerides] == [("R02", utc("2024-01-01T12:15"))]


def test_n_a_of_the_day_before_may_lie_in_the_block_before():
    nav = glonav.read(dump(with_words(strings(), 5, n_a=1461), tagged=False), near="2024-06-01")
    assert nav.time_parameters[0].epoch == utc("2023-12-30T21:00")
    assert {record.epoch.year for record in nav.almanacs} == {2023}


def test_logs_of_different_blocks_keep_their_own_dates():
    years = 2016, 2020, 2024
    logs = [
        dump(strings(start=f"{year}-03-01T12:00:00", duration=60, sats=year - 2015), tagged=False) for year in years
    ]
    assert [record.epoch for record in glonav.read(logs).ephemerides] == [utc(f"{y}-03-01T12:15") for y in years]


@pytest.mark.parametrize(("message", "copies"), [("FDMA", 5), ("L1OC", 15), ("L3OC", 10)])
def test_repeats_merge_across_frames_and_files(message, copies):
    log = dump(strings(message, duration=150))
    assert [record.copies for record in glonav.read(log).ephemerides] == [copies]
    assert [record.copies for record in glonav.read(log, b"# station 2\n" + log).ephemerides] == [2 * copies]


def test_turning_unhealthy_makes_a_second_record_that_is_never_outvoted():
    frames = strings(duration=150)
    nav = glonav.read(dump(frames[:60] + with_words(frames[60:], 2, b_n=4)))
    assert [(record.healthy, record.copies) for record in nav.ephemerides] == [(True, 4), (False, 1)]
    assert nav.clock("R02").correct("2024-01-01T15:15").healthy is False


def test_a_tie_trusts_neither():
    frames = strings(duration=60)
    frames[18] = changed(frames[18], tau=0.0)
    assert suspects(glonav.read(dump(frames))) == ["as many copies disagree on tau"] * 2


@pytest.mark.parametrize(
    ("number", "words", "reason"),
    [
        (1, {"x": 1e6}, "off the GLONASS orbit"),
        (2, {"t_b": 100 * 900}, "outside 15 to 1425 min"),
        (4, {"n_t": 1500}, "out of range"),
        (5, {"tau_c": 0.01}, "beyond the 1 ms"),
        (7, {"delta_t": 0.0}, "period 43200 s"),
    ],
)
def test_a_word_outside_its_range_makes_the_record_suspect(number, words, reason):
    assert reason in suspects(glonav.read(dump(with_words(strings(), number, **words))))[0]


@pytest.mark.parametrize("word", ["tau_c", "ut1_utc", "ut1_utc_dot"])
def test_a_stored_value_that_no_string_could_hold_is_suspect(word):
    records = [
        replace(r, **{word: 1e29}) if hasattr(r, word) else r for r in glonav.read(dump(strings("L3OC"))).records
    ]
    nav = glonav.read(golden(*records))
    assert suspects(nav)[0].startswith(f"{word} = 1e+29 is outside its range")
    assert nav.clock("R02").correct("2024-01-01T15:15").ut1.iso() == "NaT"


def test_a_suspect_record_is_used_by_nothing_else(tmp_path):
    nav = glonav.read(dump(with_words(strings(), 1, x=1e6) + strings(sats=3)))
    assert nav.states("R02", "2024-01-01T12:15").status == "no record"
    assert nav.write(tmp_path / "out.rnx").left_out["suspect records"] == 1
    with pytest.raises(glonav.GlonavError, match=r"R02 has no trusted ephemeris; that of R02 .* is suspect"):
        nav.clock("R02")


@pytest.mark.parametrize("tagged", [True, False])
def test_an_almanac_comes_only_from_the_two_strings_of_one_frame(tagged):
    frames = strings(duration=60)
    lost = [flipped(string, 20, 21) for string in frames[6:21]]
    nav = glonav.read(dump(frames[:6] + lost + frames[21:23], tagged))
    assert not [record for record in nav.records if record.kind == "almanac"]


@pytest.mark.parametrize("message", ["L1OC", "L3OC"])
def test_long_term_models_and_yaw_turns(message, tmp_path):
    sent = strings(message)[:3]
    service = {name: sent[0].fields[name] for name in ("ts", "slot", "h_j", "l_j", "p1", "p2", "kp", "a")}
    terms = {f"a{axis}{order}": 3 + order for axis in "xyz" for order in range(5)}
    payloads = {
        31: {"t_b": 610} | {name: n for name, n in terms.items() if n < 6},
        32: {"t_b": 610} | {name: n for name, n in terms.items() if n >= 6},
        16: {"t_in": 55000 * 32, "psi_in": 8192, "sn": 1, "omega_max": 9, "omega_in": 5, "omega_dot": 3},
    }
    payloads[16] |= {"tau_1": 64, "tau_2": 320}
    for number, words in payloads.items():
        digits = glonav.encode_string(service | words | {"type": number, "ts": 9}, message, raw=True)
        sent.append(replace(sent[0], hex=digits))
    nav = glonav.read(dump(sent))
    (model,), (turn,) = nav.long_term_models, nav.yaw_turns
    assert (model.epoch, model.a0[0], model.a4[2]) == (utc("2024-01-01T12:15"), 3000 * 2**-42, 7000 * 2**-95)
    assert (turn.epoch, turn.tau_2, turn.inferred) == (utc("2024-01-01T12:16:40"), 10, message == "L1OC")
    assert nav.states("R02", ["2024-01-01T16:15", "2024-01-01T16:16"], model="long-term").ok.tolist() == [True, False]
    nav.write(tmp_path / "out.rnx")
    assert glonav.read(tmp_path / "out.rnx").yaw_turns == (replace(turn, inferred=False, origin="rinex", l_j=None),)


@pytest.mark.parametrize("message", MESSAGES)
@pytest.mark.parametrize("step", [1, -1])
def test_an_announced_leap_second_that_the_table_lacks_is_applied_with_a_warning(message, step):
    sent = strings(message, start="2024-06-30T23:54:00", duration=480, leap_second=step)
    with pytest.warns(glonav.GlonavWarning, match="which the leap-second table lacks; it is applied"):
        clock = glonav.read(dump(sent)).clock("R02")
    assert clock.correct(["2024-07-01T02:59:50", "2024-07-01T03:00:10"]).gps_utc.tolist() == [18, 18 + step]


def test_a_broadcast_utc_minus_tai_that_the_table_lacks_is_applied_with_a_warning():
    with pytest.warns(glonav.GlonavWarning, match="UTC - TAI = -38 s, which the leap-second table lacks"):
        nav = glonav.read(dump(with_words(strings("L3OC"), 25, utc_tai=-38)))
    assert nav.clock("R02").correct("2024-01-01T15:15").gps_utc == 19


@pytest.mark.parametrize(("message", "at", "words"), [("FDMA", 73, {"kp": 1}), ("L3OC", 4, {"utc_tai": -38})])
def test_one_corrupt_string_cannot_add_a_leap_second(message, at, words):
    sent = strings(message, start="2024-06-30T23:55:00", duration=150)[: at + 2]
    sent[at] = changed(sent[at], **words)
    nav = glonav.read(dump(sent))
    assert nav.clock("R02").correct("2024-07-01T03:00:10").gps_utc == 18
    assert "it is not applied" in nav.summary.warnings[0]


def test_one_corrupt_string_heard_on_both_bands_is_still_one_string():
    sent = strings(start="2024-06-30T23:55:00", duration=150)
    sent[73] = changed(sent[73], kp=1)
    nav = glonav.read(wrap.ubx([string for string in sent for _ in range(2)]))
    assert nav.clock("R02").correct("2024-07-01T03:00:10").gps_utc == 18


def test_real_records_that_mix_two_frames_are_suspect(captures):
    """R14 and R27 of 00:45 have the z and vz of 00:15, yet a semi-major axis and an inclination that look right."""
    nav = glonav.read(captures / "cdma/178a_rnx.nav")
    for sat in "R14", "R27":
        records = (r for r in nav.records if (r.kind, r.sat, r.message) == ("ephemeris", sat, "FDMA"))
        by_minute = {record.epoch.minute: record for record in records if record.epoch.hour == 0}
        old, mixed = by_minute[15], by_minute[45]
        assert (mixed.position[2], mixed.velocity[2]) == (old.position[2], old.velocity[2])
        assert (old.suspect, "off the GLONASS orbit" in mixed.suspect) == (None, True)
    assert not [record for record in nav.ephemerides if record.message == "L1OC"]
    assert not [record for record in nav.ephemerides if (record.sat, record.message) == ("R26", "L3OC")]
