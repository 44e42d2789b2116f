"""Every vector against the second transcription of the tables and the documents' equations, not against glonav."""

import json
import math
from collections import defaultdict
from functools import cache

import pytest

import glonav
from fixtures.make_vectors.__main__ import cases_by_file
from tests.support import oracle, transcription_cdma, transcription_fdma
from tests.support.samples import FIXTURES
from tests.support.transcription_checks import RANGE_ROUNDING

FOLDER = FIXTURES / "conformance"
WORD_FILES = "words-fdma.jsonl", "words-l1oc.jsonl", "words-l1oc-inferred.jsonl", "words-l3oc.jsonl"
REJECTED = {"rejected": True}


@cache
def cases(*names):
    return [json.loads(line) for name in names for line in (FOLDER / name).read_text().splitlines()]


def string_and_table(case):
    string = int(case["hex"], 16)
    return string, oracle.table_of(case["message"], string, case["length"], case.get("frame"))


def assert_same_words(words, table, string):
    expected = oracle.words_of(table, string)
    if "h_n" in expected:
        expected["channel"] = expected["h_n"] - 32 * (expected["h_n"] >= 25)
    assert words.keys() == expected.keys()
    for name, value in expected.items():
        assert math.isclose(words[name], value, rel_tol=1e-15), name
        assert math.copysign(1, words[name]) == math.copysign(1, value), name


@pytest.mark.parametrize("name", WORD_FILES)
def test_each_string_is_sound_and_has_the_words_of_the_transcription(name):
    for case in cases(name):
        string, table = string_and_table(case)
        assert (len(case["hex"]), table.length) == (math.ceil(case["length"] / 4), case["length"])
        assert oracle.is_sound(string, table.length), case["id"]
        assert_same_words(case["right"][0]["words"], table, string)

        rows = oracle.rows_and_values(table, string)
        assert all(value == row.fixed for row, value in rows if row.fixed is not None), case["id"]
        for row, value in rows:
            assert is_in_its_range(row, value) or REJECTED in case["right"], case["id"]


def is_in_its_range(row, value):
    # Real satellites send ages of 0, and FDMA accelerations, which have 5 bits, beyond their range.
    if row.limits is None or row.name in ("e_e", "e_t") or (row.unit, row.width) == ("km/s^2", 5):
        return True
    low, high = row.limits
    return min(low, low * RANGE_ROUNDING) <= value <= high * RANGE_ROUNDING


def spelt(value):
    """As text, which tells minus zero from zero."""
    return f"{value:.13e}"


def every_string_type():
    for number, table in transcription_fdma.STRINGS.items():
        yield ("FDMA", number, False), table
    for number, table in transcription_fdma.FRAME_5.items():
        yield ("FDMA", number, True), table
    for message in "L1OC", "L3OC":
        for number in 1, 2, *transcription_cdma.PAYLOADS:
            yield (message, number, False), transcription_cdma.string(message, number)


def test_every_word_of_every_string_type_has_zero_both_extremes_and_a_walking_one():
    tried = defaultdict(set)
    for case in cases(*WORD_FILES):
        if "word" in case:
            words = case["right"][0]["words"]
            value = words[case["word"]]
            tried[case["message"], words["type"], case.get("frame") == 5, case["word"]].add(spelt(value))
    for key, table in every_string_type():
        for row, _ in oracle.rows_and_values(table, 0):
            if row.coding not in "US" or row.fixed is not None or row.name == "type":
                continue
            ones = 2**row.width - 1
            patterns = 0, ones, ones >> (row.coding == "S"), *(1 << bit for bit in range(row.width))
            shift = table.length - table.start(row) - row.width
            alone = table._replace(rows=[own for own in table.rows if own.first == row.first])
            values = [oracle.words_of(alone, bits << shift)[row.name] for bits in patterns]
            assert set(map(spelt, values)) <= tried[(*key, row.name)], (key, row.name)


def test_slots_above_24_and_every_channel_must_be_decoded():
    settled = [case["right"][0]["words"] for case in cases(*WORD_FILES) if REJECTED not in case["right"]]
    assert {words["slot"] for words in settled if "tau" in words and "e_n" in words} >= set(range(24, 32))
    assert {words["slot"] for words in settled if "beta" in words} >= {25, 32, 63}
    assert {words.get("channel") for words in settled} >= set(range(-7, 14))


def test_only_what_is_inferred_of_l1oc_is_marked_so():
    for case in cases(*WORD_FILES):
        number = case["right"][0]["words"]["type"]
        has_inferred_reserved_bits = number in (11, 12) and case["id"].endswith("reserved")
        is_inferred = case["message"] == "L1OC" and (number not in (10, 11, 12) or has_inferred_reserved_bits)
        assert (case.get("inferred", False), "INFERRED" in case["source"]) == (is_inferred, is_inferred), case["id"]


def test_each_bad_string_fails_its_check_and_may_be_repaired_only_if_one_bit_does_it():
    for case in cases("check-bits.jsonl"):
        string = int(case["hex"], 16)
        length = case["length"]
        assert not oracle.is_sound(string, length)
        assert case["right"][0] == REJECTED
        bits = [int(number) for number in case["id"].split("wrong-")[1].split("-")]
        for bit in bits:
            string ^= 1 << (bit - 1 if length == 85 else length - bit)
        assert oracle.is_sound(string, length)
        assert len(case["right"]) == (2 if len(bits) == 1 else 1)
        if len(bits) == 1:
            assert_same_words(case["right"][1]["words"], oracle.table_of(case["message"], string, length), string)


def test_each_time_is_that_of_exact_arithmetic():
    for case in cases("time.jsonl"):
        words = oracle.words_of_all(case["message"], case["strings"])
        expected = oracle.corrected(words, oracle.gps_seconds(case["at"], "moscow"))
        (right,) = case["right"]
        for name, scale in ("glonass", "moscow"), ("utc", "utc"), ("gps", "gps"):
            assert abs(oracle.gps_seconds(right[name], scale) - expected[name]) < 2e-12, (case["id"], name)


@pytest.mark.parametrize("word", ["tau", "gamma", "beta", "tau_c", "tau_c_dot", "tau_gps"])
def test_each_clock_word_has_each_sign(word):
    values = [oracle.words_of_all(case["message"], case["strings"])[word] for case in cases("time.jsonl")]
    assert min(values) < 0 < max(values)


def test_each_orbit_is_that_of_the_equations_of_motion():
    for case in cases("orbit.jsonl"):
        words = oracle.words_of_all(case["message"], case["strings"])
        dt = oracle.gps_seconds(case["at"], "utc") - oracle.t_b_of(words)
        position, velocity = oracle.simplified_model(words, float(dt))
        (right,) = case["right"]
        # The printed answer is 1 cm from its own equations, and CDMA's rate of the Earth makes up to 7 mm.
        assert math.dist(position, right["position"]) < 0.02, case["id"]
        assert math.dist(velocity, right["velocity"]) < 5e-5, case["id"]


@pytest.mark.parametrize(
    ("name", "printed", "metres"),
    [
        ("fdma-orbit/edition-5.1", (-14836563.872, 19249935.476, 7924017.196), 2),
        ("fdma-orbit/general-description", (7523174.853, -10506962.176, 21999239.866), 0.5),  # words of 0.5 m, 1 mm/s
    ],
)
def test_the_worked_examples_that_were_integrated_anew_are_near_their_printed_answers(name, printed, metres):
    (case,) = [case for case in cases("orbit.jsonl") if case["id"] == name]
    assert math.dist(case["right"][0]["position"], printed) < metres


@pytest.mark.parametrize("case", cases("other-models.jsonl"), ids=lambda case: case["task"])
def test_the_strings_of_the_other_worked_examples_lead_to_their_printed_answers(case):
    nav = glonav.read("".join(f"R05 {text}\n" for text in case["strings"]).encode(), use="all")
    state = nav.states("R01" if case["task"] == "almanac" else "R05", case["at"], model=case["task"])
    # The almanac's delta_i lies a quarter of an LSB from the nearest that can be sent, which is up to 18 m.
    assert math.dist(state.position, case["right"][0]["position"]) < (18 if case["task"] == "almanac" else 0.05)


def test_the_files_are_those_that_the_script_makes_and_each_case_names_its_source():
    made = cases_by_file()
    assert {path.name for path in FOLDER.glob("*.jsonl")} == made.keys()
    for name, own in made.items():
        if name == "orbit.jsonl":  # its last digits depend on the machine
            assert [case | {"right": None} for case in own] == [case | {"right": None} for case in cases(name)]
        else:
            assert own == cases(name), f"{name}: run `make fixtures`"
    every = cases(*made)
    assert len({case["id"] for case in every}) == len(every)
    assert all(case["source"] and case["about"] for case in every)


def test_t_b_cannot_be_guessed_from_the_time_of_sending():
    seen = defaultdict(set)
    for case in cases("time.jsonl", "orbit.jsonl"):
        words = oracle.words_of_all(case["message"], case["strings"][:2])
        sent = words["ts"] if "ts" in words else 3600 * words["t_k_hours"] + 60 * words["t_k_minutes"]
        seen[case["message"], "is sent after t_b"].add(sent > words["t_b"])
        seen[case["message"], "is at hh:15 or hh:45"].add(words["t_b"] % 1800 == 900)
    assert list(seen.values()) == [{True, False}] * 6
