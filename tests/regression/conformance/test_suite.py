"""Answers with one bug each, made from the right ones, and what the report says of them."""

import copy
import math

import numpy as np
import pytest

from glonav.regression.conformance.answers import Answers
from glonav.regression.conformance.suite import judge
from glonav.regression.conformance.text import closing_lines, report_lines
from glonav.regression.conformance.vectors import read_cases
from tests.support import oracle

CASES = read_cases()
LSB = 2**-30
SIGN_BIT = 2**21


def report_of(prefixes, change=lambda case, answer: answer, problem=None, errors=""):
    """The report on the cases whose ids start so. `change` may spoil each right answer, or give None for no answer."""
    cases = [case for case in CASES if case.id.startswith(prefixes)]
    answers = {case.id: change(case, copy.deepcopy(case.right[0])) for case in cases}
    given = {name: answer for name, answer in answers.items() if answer is not None}
    return judge(cases, Answers(given, problem, errors))


def with_word(word, read):
    """`read` takes a word's right value and the string."""

    def change(case, answer):
        if word in answer.get("words", {}):
            answer["words"][word] = read(answer["words"][word], int(case.question["hex"], 16))
        return answer

    return change


def failures(report):
    return {result.word: result.hint for result in report.results if result.verdict == "failed"}


def bits_of_tau(string, later=0):
    return (string >> (58 - later)) % (2 * SIGN_BIT)


def sign_magnitude(bits):
    return SIGN_BIT - bits if bits >= SIGN_BIT else bits


def twos_complement(bits):
    return bits - 2 * SIGN_BIT if bits >= SIGN_BIT else bits


def test_the_right_answers_pass_every_case():
    report = report_of("")
    assert (report.has_failed, report.cases, report.unknown_names) == (False, {"passed": len(CASES)}, [])


@pytest.mark.parametrize(
    ("read", "hint"),
    [
        (
            lambda tau, string: twos_complement(bits_of_tau(string)) * LSB,
            "fits sign-magnitude read as two's complement",
        ),
        (lambda tau, string: bits_of_tau(string) * LSB, "fits a signed word read as unsigned"),
        (lambda tau, string: -SIGN_BIT * LSB if bits_of_tau(string) == SIGN_BIT else tau, "fits minus zero taken"),
        (lambda tau, string: abs(tau), "fits a sign bit that is ignored"),
        (lambda tau, string: -tau, "fits a flipped sign"),
        (lambda tau, string: tau / 2, "fits a wrong scale, by a factor of 2^-1"),
        (lambda tau, string: tau + 0.25, "fits a constant of +0.25 that is added"),
        (lambda tau, string: 1, "it is always the same"),
        (lambda tau, string: float(f"{tau:g}"), "printed with %.6g"),
        (lambda tau, string: float(f"{tau:f}"), "printed with %.6f"),
        (lambda tau, string: sign_magnitude(bits_of_tau(string) & ~8) * LSB, "fits bit 62 being lost"),
        (lambda tau, string: math.fmod(tau, 2**16 * LSB), "fits a word that is cut to its lowest 16 bits"),
        (lambda tau, string: sign_magnitude(bits_of_tau(string, 1)) * LSB, "fits a word that is read one bit too late"),
        (
            lambda tau, string: sign_magnitude(bits_of_tau(string, -3)) * LSB,
            "fits a word that is read 3 bits too early",
        ),
        (lambda tau, string: twos_complement(bits_of_tau(string, 1)) * LSB, "too late, and as two's complement"),
        (lambda tau, string: None if tau < 0 else tau, "it is null, absent or no number"),
        (lambda tau, string: math.nan if tau < 0 else tau, "it is null, absent or no number"),
        (lambda tau, string: 10**400 if tau < 0 else tau, "it is null, absent or no number"),
        (lambda tau, string: str(tau), "it is null, absent or no number"),
    ],
)
def test_a_bug_in_a_word_is_named(read, hint):
    found = failures(report_of("fdma-4/", with_word("tau", read)))
    assert list(found) == ["tau"]
    assert hint in found["tau"]


@pytest.mark.parametrize(
    ("prefix", "word", "read", "hint"),
    [
        ("fdma-4/", "e_n", lambda age, _: age - 32 if age >= 16 else age, "fits an unsigned word read as signed"),
        ("fdma-4/", "e_n", lambda age, _: 16 - age if age >= 16 else age, "fits an unsigned word read as signed"),
        ("fdma-4/", "e_n", lambda age, _: age * age, None),
        ("fdma-2/", "b_n", lambda health, _: health >= 4, "fits bit 80 alone"),
        ("fdma-1/", "t_k_seconds", lambda seconds, _: seconds // 30, "fits the bits as a whole number"),
        ("fdma-7/", "channel", lambda channel, _: channel % 32, "fits H_n taken for the channel"),
        ("l3oc-11/", "x", lambda x, _: float(np.float32(x)), "fits a float of 32 bits"),
        ("l3oc-11/", "x", lambda x, _: x / 1000, "fits a factor of 1000"),
    ],
)
def test_bugs_of_other_words(prefix, word, read, hint):
    found = failures(report_of(prefix, with_word(word, read)))[word]
    assert found is None if hint is None else found.startswith(hint)


@pytest.mark.parametrize(("error", "has_failed"), [(0.49, False), (-0.51, True)])
def test_a_word_is_right_within_half_its_lsb(error, has_failed):
    assert report_of("fdma-4/", with_word("tau", lambda tau, _: tau + error * LSB)).has_failed is has_failed


def test_a_flag_may_be_true_or_false():
    assert not report_of("fdma-4/", with_word("p4", lambda flag, _: bool(flag))).has_failed


def test_a_failure_gives_its_place_its_bug_and_its_smallest_case():
    report = report_of("fdma-4/", with_word("tau", lambda tau, _: abs(tau)))
    assert list(report_lines(report)) == [
        "FDMA",
        "  string 4                FAILED: tau",
        "                          passed: type, delta_tau, e_n, p4, f_t, n_t, slot, model, check bits",
        "L1OC: not covered",
        "L3OC: not covered",
        "",
        "FAILED tau (FDMA string 4, bits 80-59) in 4 cases",
        "  fits a sign bit that is ignored",
        f"  smallest case (tau: minus one LSB): expected {-LSB}, got {LSB}",
        '  {"id": "fdma-4/tau/minus-one-LSB", "task": "words", "message": "FDMA", "hex": "048000040000000000852D", '
        '"length": 85}',
    ]
    assert list(closing_lines(report)) == ["262 cases: 258 passed, 4 failed, 0 not covered"]


def test_what_is_skipped_or_never_given_is_not_covered_and_a_misspelt_name_is_listed():
    def change(case, answer):
        if "words" not in answer or case.table != "FDMA string 4" or case.word == "slot":
            return {"skipped": True}
        return {"words": {"tau": answer["words"]["tau"], "NT": 1, "check": 0}, "cn0": 40} | case.question

    report = report_of(("fdma-3/", "fdma-4/"), change)
    assert list(report_lines(report))[1:4] == [
        "  string 4                passed: tau (73 of 87 cases)",
        "                          not covered: type, delta_tau, e_n, p4, f_t, n_t, slot, model, check bits",
        "  not covered at all      string 3",
    ]
    assert (report.has_failed, report.unknown_names) == (False, ["cn0", "NT"])
    assert next(closing_lines(report)).endswith("no such name: cn0, NT")


@pytest.mark.parametrize("answer", [{"skipped": True}, {"words": {}}, {"words": {"TauN": 1}}])
def test_a_run_that_compares_nothing_fails(answer):
    report = report_of("fdma-3/", lambda *_: answer)
    assert (report.has_failed, list(report_lines(report))) == (True, [])
    assert report.problems[0].hint.startswith("nothing was compared")


def test_an_inferred_layout_fails_nobody_and_proves_nothing():
    wrong = with_word("tau_a", lambda value, _: -value)
    report = report_of(("l1oc-20/", "l1oc-11/"), wrong)
    assert not report.has_failed
    assert "  type 20 (inferred)      differs: tau_a" in report_lines(report)
    assert list(closing_lines(report))[-1].endswith(" differ from an inferred layout, which is no failure")
    assert report_of("l1oc-20/").has_failed


def test_a_missing_answer_fails_and_standard_error_is_shown():
    report = report_of("l1oc-20/ts/", lambda case, answer: None, "it died", "1\n2\n3\n4\n5\n6\n")
    assert list(closing_lines(report)) == [
        "FAILED: it died",
        "FAILED: 19 of 19 cases got no answer before that; the first is l1oc-20/ts/zero",
        "the command's standard error ends with:",
        *("  2", "  3", "  4", "  5", "  6"),
        "19 cases: 0 passed, 19 failed, 0 not covered",
    ]


def test_rejecting_a_sound_string_fails_unless_a_word_is_out_of_its_range():
    def rejecting(word, above):
        return lambda case, answer: {"rejected": True} if answer.get("words", {}).get(word, 0) > above else answer

    report = report_of("fdma-4/", rejecting("slot", 24))
    assert failures(report) == {"rejection": "it rejects sound strings for their slot, from 25 to 31"}
    assert next(result.about for result in report.results if result.failed) == "slot: R25"
    assert not report_of("fdma-4/", rejecting("n_t", 1461)).has_failed
    assert failures(report_of("fdma-4/", lambda *_: {"rejected": True})) == {
        "rejection": "it rejects strings whose check bits are right"
    }


@pytest.mark.parametrize(
    ("prefix", "word", "has_failed"),
    [("fdma-4/model/zero", "f_t", False), ("fdma-4/model/zero", "tau", True), ("fdma-4/n_t/zero", "tau", False)],
)
def test_a_word_may_be_left_out_if_it_is_not_sent_or_another_is_out_of_its_range(prefix, word, has_failed):
    def without(case, answer):
        if case.id == prefix:
            del answer["words"][word]
        return answer

    assert report_of("fdma-4/", without).has_failed is has_failed


@pytest.mark.parametrize(("slot_error", "wrong_bits", "has_failed"), [(0, 1, False), (1, 1, True), (0, 2, True)])
def test_one_wrong_bit_may_be_repaired_and_two_may_not(slot_error, wrong_bits, has_failed):
    sound = next(case for case in CASES if case.id == "fdma-4/wrong-1").right[1]["words"]

    def repairing(case, answer):
        if "wrong" in case.id and case.id.count("-") == 1 + wrong_bits:
            return {"words": sound | {"slot": sound["slot"] + slot_error}}
        return answer

    assert list(failures(report_of("fdma-4/", repairing))) == ["check bits"] * has_failed


def test_frame_5_read_as_an_almanac_fails():
    def as_almanac(case, answer):
        return {"words": answer["words"] | {"perigee": 0.0}}

    assert "frame 5 read as an almanac" in failures(report_of("fdma-15-frame-5/", as_almanac))["frame"]


@pytest.mark.parametrize("prefix", ["fdma-3/", "fdma-time/", "fdma-orbit/"])
@pytest.mark.parametrize("answer", [{}, {"skipped": False}, {"words": [math.nan] * 50}, {"velocity": [0, 0, 0]}])
def test_an_answer_of_no_known_form_fails(prefix, answer):
    (result,) = report_of(prefix, lambda *_: answer).results
    assert (result.word, result.verdict, len(str(result.answer)) <= 100) == ("answer", "failed", True)


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("2024-03-05T12:25:00.25000000009", None),
        ("2024-03-05T12:25:00.25000000011", "no known bug fits: it is +1.1e-10 s off"),
        ("2024-03-05T09:25:00.25", "fits the 3 h of Moscow time, left out or applied twice"),
        ("noon", "it is not a date and time such as 2023-09-19T14:44:30.25"),
        ("NaT", "it is null, absent or no number here"),
        ("2024-03-05T12:25:00.250000002", "no known bug fits: it is +2e-09 s off"),
        (1.5, "a time must be ISO text"),
    ],
)
def test_a_time_is_iso_text_and_right_within_a_tenth_of_a_nanosecond(text, hint):
    report = report_of("fdma-time/zero", lambda *_: {"glonass": text})
    assert failures(report).get("glonass") == hint
    assert [result.verdict for result in report.results[1:]] == ["not covered"] * 2


@pytest.mark.parametrize("word", ["tau", "gamma", "beta", "tau_c", "tau_c_dot", "tau_gps"])
def test_a_flipped_sign_in_the_equations_is_named(word):
    other_sign = {case.id: case.right[0] for case in CASES if case.task == "time"}

    def flipped(case, answer):
        return other_sign[case.id.replace("positive", "negative")]

    assert set(failures(report_of(f"l3oc-time/{word}-positive", flipped)).values()) == {
        f"fits a flipped sign of {word}"
    }


def test_a_time_with_too_few_digits_is_told_so():
    report = report_of("fdma-time/all", lambda case, answer: {"utc": answer["utc"][:-6]})
    assert failures(report) == {"utc": "it is right as far as its digits go: print 12 decimals"}


def test_a_scale_that_is_given_only_sometimes_fails():
    def change(case, answer):
        return answer | {"gps": None} if "leap" in case.id else answer

    assert list(failures(report_of("fdma-time/", change))) == ["gps"]


@pytest.mark.parametrize(
    ("bug", "late", "hint"),
    [
        ({}, 0, None),
        ({"j2": 0}, 0, "fits the J2 term left out"),
        ({"z_term": 1}, 0, "fits the ICD's misprint in dVz/dt"),
        ({"coriolis": 2}, 0, "fits the ICD's misprint in dVy/dt"),
        ({"lunisolar": 0}, 0, "fits the lunisolar acceleration left out"),
        ({"lunisolar": -1}, 0, "fits a flipped sign of the lunisolar acceleration"),
        ({}, 18, "fits GPS time taken for UTC"),
    ],
)
def test_a_bug_in_the_orbit_is_named(bug, late, hint):
    def integrated(case, answer):
        words = oracle.words_of_all(case.message, case.question["strings"])
        dt = oracle.gps_seconds(case.question["at"], "utc") - oracle.t_b_of(words)
        return {"position": oracle.simplified_model(words, float(dt) + late, **bug)[0]}

    found = failures(report_of("fdma-orbit/az-", integrated))
    assert found == {} if hint is None else found["position"].startswith(hint)


@pytest.mark.parametrize(
    ("name", "change", "hint"),
    [
        ("position", lambda x, y, z: [x + 0.049, y, z], "passes"),
        ("position", lambda x, y, z: [x, y, z + 0.051], "no known bug fits: it is 0.051 m off"),
        ("position", lambda x, y, z: [x / 1000, y / 1000, z / 1000], "fits a factor of 1000, as between km and m"),
        ("position", lambda x, y, z: [0, 0, 0], "no known bug fits: it is 2.56e+07 m off"),
        ("position", lambda x, y, z: [x, y, 1e300], None),
        ("position", lambda x, y, z: [x, y, None], None),
        ("position", lambda x, y, z: [x, y], "it must be a list of x, y and z"),
        ("velocity", lambda x, y, z: [x + 0.0009, y, z], "passes"),
        ("velocity", lambda x, y, z: [x + 0.0011, y, z], None),
    ],
)
def test_the_limits_of_a_state(name, change, hint):
    report = report_of("fdma-orbit/edition", lambda case, answer: answer | {name: change(*answer[name])})
    assert failures(report).get(name, "passes") == hint


@pytest.mark.parametrize("task", ["time", "orbit"])
@pytest.mark.parametrize("answer", [{"skipped": True}, None])
def test_a_time_or_orbit_that_is_skipped_or_unanswered_is_not_covered(task, answer):
    report = report_of(f"fdma-{task}/", lambda *_: answer)
    assert {(result.verdict, result.passed, result.failed) for result in report.results} == {("not covered", 0, 0)}
    assert report.problems[0][6:9] == (0, 0 if answer else report.cases.total(), 0)


@pytest.mark.parametrize(
    ("read", "hint"),
    [
        (lambda tau: math.copysign(abs(tau) - abs(tau) // (2**20 * LSB) * 2**20 * LSB, tau), "bit 79 being lost"),
        (lambda tau: math.copysign(abs(tau) // (2 * LSB) * 2 * LSB, tau), "bit 59 being lost"),
        (lambda tau: math.fmod(tau, 2 * LSB), "cut to its lowest 1 bits"),
        (lambda tau: math.fmod(tau, 2**19 * LSB), "cut to its lowest 19 bits"),
        (lambda tau: float(f"{tau:.7f}"), "%.7f"),
        (lambda tau: float(f"{tau:.8f}"), "%.8f"),
    ],
)
def test_bits_that_are_lost_at_either_end(read, hint):
    assert hint in failures(report_of("fdma-4/", with_word("tau", lambda tau, _: read(tau))))["tau"]


def test_at_most_20_unknown_names_are_listed_and_each_is_cut_to_40_letters():
    report = report_of("fdma-3/", lambda case, answer: answer | {case.id + "x" * 50: 1})
    assert [len(name) for name in report.unknown_names] == [40] * 20


def test_the_case_that_is_shown_has_the_commonest_cause():
    def change(case, answer):
        if case.id.endswith("zero"):
            return {"gps": "noon"}
        return {"gps": answer["gps"].replace(":18.", ":19.")}

    (result,) = [result for result in report_of(("fdma-time/zero", "fdma-time/tau-"), change).results if result.failed]
    assert (result.case["id"], result.hint) == (
        "fdma-time/tau-positive-after",
        "fits a wrong count of leap seconds: it is +1 s off",
    )


@pytest.mark.parametrize("digits", [6, 7, 8, 9, 10])
def test_too_few_digits_are_counted(digits):
    found = failures(report_of("l3oc-11/", with_word("x", lambda x, _: float(f"{x:.{digits}g}"))))
    assert f"%.{digits}g" in found["x"]


@pytest.mark.parametrize(("bits", "is_named"), [(8, True), (9, False)])
def test_a_shift_is_sought_up_to_a_byte(bits, is_named):
    read = with_word("tau", lambda _, string: sign_magnitude(bits_of_tau(string, bits)) * LSB)
    assert ("too late" in str(failures(report_of("fdma-4/", read))["tau"])) is is_named


@pytest.mark.parametrize(
    ("word", "read", "hint"),
    [
        ("model", lambda code: code >> 1, "bit 10 alone"),
        ("model", lambda code: code - 4 * (code >> 1), "read as signed"),
    ],
)
def test_a_word_of_two_bits(word, read, hint):
    assert hint in failures(report_of("fdma-4/", with_word(word, lambda value, _: read(value))))[word]


def test_a_long_list_of_words_is_wrapped_at_100_columns():
    assert 90 < max(map(len, report_lines(report_of("l3oc-10/mixed")))) <= 100
