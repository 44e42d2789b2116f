import pytest

from glonav.assembly.set_kinds import (
    CDMA_SET_KINDS,
    FDMA_ALMANAC,
    FDMA_CLOCK,
    FDMA_EARTH,
    FDMA_EPHEMERIS,
    FDMA_TIME,
)
from glonav.assembly.sets import Assembler
from glonav.framing.batch import BAD, CORRECTED, OneString
from glonav.framing.words import words_in
from glonav.layouts.catalogue import L1OC, L3OC
from tests.assembly.builders import (
    QUARTER_PAST_THREE,
    batch_of,
    by_kind,
    cdma_string,
    cells,
    fdma_frame,
    label,
    rows_of,
)

L3 = CDMA_SET_KINDS["L3OC"]
REPAIRED = {"status": CORRECTED}
AT_15_10_30 = {"t_k_hours": 15, "t_k_minutes": 10, "t_k_seconds": 30}
EPHEMERIS = {1: AT_15_10_30, 2: {"t_b": QUARTER_PAST_THREE}, 3: {}, 4: {}}


def sets_in(*strings):
    return by_kind(Assembler().feed(batch_of(*strings, start=100)))


def sets_of(words_by_number, **container):
    """The sets of one FDMA frame."""
    return sets_in(*fdma_frame(words_by_number, **container))


def only(*numbers):
    return {number: {} for number in numbers}


def counts(sets):
    return {kind.name: len(table) for kind, table in sets.items()}


def cdma_frame(*types, form=L3OC, **words):
    seconds = {"L1OC": 2, "L3OC": 3}[form.message]
    return [cdma_string(number, form, ts=600 + seconds * (number - 10), **words) for number in types]


# FDMA


@pytest.mark.parametrize(
    ("numbers", "expected"),
    [
        ((1, 2, 3, 4), {"FDMA ephemeris": 1}),
        ((2, 3, 4), {"FDMA clock": 1}),
        ((1, 3, 4), {"FDMA clock": 1}),
        ((3, 4), {"FDMA clock": 1}),
        ((1, 2, 4), {}),
        ((1, 2, 3), {}),
        ((5,), {"FDMA time": 1}),
        ((5, 6, 7), {"FDMA time": 1, "FDMA almanac": 1}),
        ((5, 6, 9, 10, 13), {"FDMA time": 1}),
        ((6, 7), {}),
    ],
)
def test_which_fdma_strings_make_which_sets(numbers, expected):
    assert counts(sets_of(only(*numbers))) == expected


def test_a_batch_of_bad_strings_makes_no_sets():
    assert sets_of(EPHEMERIS, status=BAD) == {}


def test_a_set_has_what_the_container_says_of_its_last_string():
    frame = EPHEMERIS | {4: {"utc": 7000, "channel": -4}}
    sets = sets_of(frame, labelled=9)[FDMA_EPHEMERIS]
    assert rows_of(sets, "label", "first", "last", "utc", "channel", "copies") == [(9, 103, 103, 7000, -4, 1)]


def test_a_missing_time_tag_or_channel_is_not_known():
    sets = sets_in(*fdma_frame(EPHEMERIS), *fdma_frame(EPHEMERIS, clock=30, utc=7000))[FDMA_EPHEMERIS]
    assert rows_of(sets, "utc", "channel") == [(None, None), (7000, None)]


def test_an_ephemeris_keeps_t_k_and_p3_beside_its_strings_so_that_repeats_are_equal():
    later = EPHEMERIS | {1: {"t_k_hours": 15, "t_k_minutes": 16}, 3: {"p3": 1, "l_n": 1}}
    sets = sets_in(*fdma_frame(EPHEMERIS), *fdma_frame(later, clock=330))[FDMA_EPHEMERIS]
    assert rows_of(sets, "lead", "p3", "flagged") == [(-270, 0, False), (60, 1, True)]
    assert sets["strings"][0].tolist() == sets["strings"][1].tolist()


@pytest.mark.parametrize(
    ("kind", "numbers", "own"),
    [
        (FDMA_EPHEMERIS, (1, 2, 3, 4, 5), [1, 2, 3, 4]),
        (FDMA_CLOCK, (2, 3, 4, 5), [2, 3, 4]),
        (FDMA_TIME, (2, 3, 4, 5, 6), [4, 5]),
        (FDMA_ALMANAC, (3, 5, 6, 7, 8), [5, 6, 7]),
    ],
    ids=str,
)
def test_a_set_is_corrected_only_by_a_repair_in_a_string_that_it_rests_on(kind, numbers, own):
    correcting = [number for number in numbers if sets_of(only(*numbers) | {number: REPAIRED})[kind]["corrected"][0]]
    assert correcting == own


def test_a_clock_holds_strings_2_to_4():
    words = words_in(sets_of({2: {"t_b": 900}, 3: {"gamma": 2**-40}, 4: {"tau": 2**-30}})[FDMA_CLOCK])
    assert rows_of(words, "t_b", "gamma", "tau") == [(900, 2**-40, 2**-30)]


def test_a_clock_is_timed_by_t_k_or_else_by_the_start_of_the_frame_of_its_time_tag():
    columns = "time_of_day", "last_time_of_day", "half_hour"
    tag = label("2024-03-01T22:30:59")
    assert rows_of(sets_of({1: AT_15_10_30} | only(3, 4), utc=tag)[FDMA_CLOCK], *columns) == [(54630, 54630, 30)]
    assert rows_of(sets_of(only(3, 4), utc=tag)[FDMA_CLOCK], *columns) == [(5430, 5430, 3)]
    assert rows_of(sets_of(only(3, 4))[FDMA_CLOCK], *columns) == [(None, None, None)]


def test_string_5_takes_the_day_and_the_sender_from_string_4_and_the_time_from_string_1():
    columns = "n_t", "sender", "time_of_day"
    frame = {1: AT_15_10_30, 4: {"n_t": 61, "slot": 7}, 5: {}}
    assert rows_of(sets_of(frame)[FDMA_TIME], *columns) == [(61, 7, 54630)]
    assert rows_of(sets_of(only(5))[FDMA_TIME], *columns) == [(0, 0, None)]


@pytest.mark.parametrize(("frame", "expected"), [({4: {"model": 0}}, True), ({4: {"model": 1}}, False), ({}, False)])
def test_only_a_string_4_with_m_zero_shows_the_first_generation(frame, expected):
    assert cells(sets_of(frame | only(5))[FDMA_TIME], "first_generation") == [expected]


def test_each_almanac_is_an_even_string_and_the_next_with_the_day_and_sender_of_its_frame():
    frame = {4: {"slot": 7, "model": 1}, 5: {"n_a": 61, "n4": 8}}
    for slot, even in enumerate((6, 8, 10, 12, 14), start=1):
        frame |= {even: {"slot": slot}, even + 1: {"t_lambda": 100 * slot}}
    words = words_in(sets_of(frame)[FDMA_ALMANAC])
    assert rows_of(words, "slot", "t_lambda") == [(1, 100), (2, 200), (3, 300), (4, 400), (5, 500)]
    assert set(rows_of(words, "n_a", "n4", "sender", "first_generation")) == {(61, 8, 7, False)}


def test_almanacs_of_several_frames_each_get_their_own_string_5():
    strings = fdma_frame({5: {"n_a": 60}} | only(6, 7)) + fdma_frame(only(1), clock=30)
    strings += fdma_frame({5: {"n_a": 61}} | only(6, 7), clock=60)
    assert cells(sets_in(*strings)[FDMA_ALMANAC], "n_a") == [60, 61]


def test_string_5_dates_an_almanac_even_as_the_last_string_of_a_batch():
    assert cells(sets_of({7: {}, 6: {}, 5: {"n_a": 61}})[FDMA_ALMANAC], "n_a") == [61]


def test_an_almanac_ignores_a_string_4_that_came_after_string_5():
    assert cells(sets_of({5: {}, 4: {"slot": 7}, 6: {}, 7: {}})[FDMA_ALMANAC], "sender") == [0]


@pytest.mark.parametrize(
    ("frame", "slot", "almanacs", "earth"), [(1, 5, 1, 0), (4, 20, 1, 0), (4, 15, 0, 0), (5, 25, 0, 1), (0, 5, 0, 0)]
)
def test_strings_14_and_15_are_read_by_the_number_of_their_frame(frame, slot, almanacs, earth):
    sets = sets_of({5: {}, 14: {"slot": slot}, 15: {}}, frame=frame)
    assert (len(sets[FDMA_ALMANAC]), len(sets[FDMA_EARTH])) == (almanacs, earth)


def test_the_earth_rotation_needs_strings_5_and_14():
    assert rows_of(sets_of({5: {"n_a": 61}, 14: {}}, frame=5)[FDMA_EARTH], "n_a", "first") == [(61, 101)]
    assert sets_of(only(14, 15), frame=5) == {}


def test_each_string_14_gets_the_number_of_its_own_frame():
    strings = fdma_frame(only(1)) + fdma_frame(only(5, 14), clock=30, frame=4)
    strings += fdma_frame(only(5, 14), clock=60, frame=5)
    assert cells(sets_in(*strings)[FDMA_EARTH], "first") == [104]


def test_an_assembler_that_withholds_makes_no_sets_of_a_first_frame():
    assert Assembler(withhold=True).feed(batch_of(*fdma_frame(EPHEMERIS))) == []


# CDMA


@pytest.mark.parametrize("form", [L1OC, L3OC], ids=["L1OC", "L3OC"])
@pytest.mark.parametrize(
    ("types", "names"),
    [
        ((10,), ["clock"]),
        ((10, 11), ["clock"]),
        ((10, 12), ["clock", "time"]),
        ((10, 11, 12), ["clock", "time", "ephemeris"]),
        ((11, 12), []),
        ((16, 20, 25, 31, 32), ["type 16", "type 20", "type 25", "type 31", "type 32"]),
    ],
)
def test_which_cdma_strings_make_which_sets(form, types, names):
    assert counts(sets_in(*cdma_frame(*types, form=form))) == {f"{form.message} {name}": 1 for name in names}


def test_the_strings_of_a_leap_second_make_no_sets():
    assert sets_in(OneString(200, 0x0494E << 180 | 10 << 174, place=0)) == {}


def test_the_lead_of_a_cdma_set_is_from_t_b_to_the_ts_of_type_10():
    strings = cdma_string(10, ts=86397, t_b=900), cdma_string(11, ts=0), cdma_string(12, ts=3, **REPAIRED)
    sets = sets_in(*strings)
    assert rows_of(sets[L3.ephemeris], "lead", "last_lead", "corrected") == [(-903, -903, True)]
    assert rows_of(sets[L3.clock], "lead", "corrected") == [(-903, False)]


@pytest.mark.parametrize(
    ("number", "word", "is_repeat"),
    [(10, "p1", True), (10, "kp", False), (10, "h_j", False), (20, "kp", True), (20, "h_j", True), (20, "l_j", False)],
)
def test_the_state_of_the_sender_is_part_of_type_10_but_not_of_a_single_string(number, word, is_repeat):
    (sets,) = sets_in(cdma_string(number), cdma_string(number, ts=30, **{word: 1})).values()
    first, second = sets["strings"].tolist()
    assert (first == second) == is_repeat


def test_a_single_string_must_be_sound_and_may_be_repaired():
    string = cdma_string(20, labelled=7)
    without_preamble = string._replace(value=string.value % 2**280)
    sets = sets_in(string, string._replace(status=BAD), without_preamble, string._replace(status=CORRECTED))
    assert rows_of(sets[L3.almanac], "first", "label", "corrected") == [(100, 7, False), (103, 7, True)]


def test_type_25_keeps_the_time_and_hour_at_which_it_was_sent():
    sets = sets_in(cdma_string(25, ts=7197), cdma_string(25, ts=7200))[L3.earth]
    assert rows_of(sets, "time_of_day", "hour") == [(7197, 1), (7200, 2)]


def test_joining_withheld_strings_does_not_count_single_strings_again():
    assert counts(by_kind(Assembler().join(batch_of(*cdma_frame(10, 20))))) == {"L3OC clock": 1}
