from itertools import permutations

import pytest

import glonav
from glonav.assembly.rtcm_health import SIGN_FOR_L_N, with_health
from glonav.formats.rtcm.reader import SETS
from glonav.framing.counts import FILE_SPAN
from tests.assembly.builders import calendar_of, cells, table_of
from tests.support import rtcm
from tests.support.logs import written

NORTHWARDS = {"slot": 9, "vz": 3000.0}


def southwards(*slots, **words):
    """Messages as a NetR9 writes them."""
    return [{"slot": slot, "vz": -3000.0, "l_n": 1} | words for slot in slots]


def judged(*messages):
    """The health of each message, and whether the pattern was noted."""
    calendar = calendar_of()
    words = with_health(table_of(SETS.kind_of_words, *messages, l_n=0, has_string_5=1, first=0, last=0), calendar)
    return cells(words, "healthy"), calendar.notes == [SIGN_FOR_L_N]


@pytest.mark.parametrize(
    ("words", "healthy"),
    [
        ({}, True),
        ({"l_n": 1}, False),
        ({"l_n_5": 1}, False),
        ({"b_n": 4}, False),
        ({"l_n_5": 1, "has_string_5": 0}, True),
    ],
)
def test_either_l_n_or_b_n_makes_a_message_unhealthy(words, healthy):
    assert judged(words) == ([healthy], False)


def test_the_sign_of_vz_in_place_of_l_n_is_no_flag():
    assert judged(NORTHWARDS, *southwards(1, 2, 3)) == ([True] * 4, True)


@pytest.mark.parametrize("flag", [{"l_n_5": 1}, {"b_n": 4}])
def test_the_other_flags_of_such_a_stream_still_count(flag):
    assert judged(NORTHWARDS, *southwards(1, 2, 3), *southwards(4, **flag)) == ([True] * 4 + [False], True)


@pytest.mark.parametrize(
    "messages",
    [
        [NORTHWARDS, *southwards(1, 2, 2)],
        [NORTHWARDS, *southwards(1, 2), *southwards(3, l_n_5=1)],
        [NORTHWARDS, *southwards(1, 2), *southwards(3, b_n=4)],
        [NORTHWARDS | {"vz": -1.0}, *southwards(1, 2, 3)],
        southwards(1, 2, 3, 4),
    ],
    ids=["two satellites", "a second l_n", "B_n", "one without it", "none northwards"],
)
def test_short_of_the_whole_pattern_the_flags_stand(messages):
    healthy, is_noted = judged(*messages)
    assert (healthy[1:], is_noted) == ([False] * 3, False)


def test_each_file_is_a_stream_of_its_own():
    in_second_file = {"first": FILE_SPAN, "last": FILE_SPAN}
    netr9_file = NORTHWARDS | in_second_file, *southwards(1, 2, 3, **in_second_file)
    assert judged(NORTHWARDS, *southwards(8), *netr9_file) == ([True, False, True, True, True, True], True)


def test_messages_that_other_files_have_too_still_show_the_pattern_in_any_order():
    sound = rtcm.messages_in(written(glonav.read(glonav.simulate(duration=30).ubx()), "sound.rtcm3"))
    netr9 = [message | {"l_n": int(message["vz"] < 0)} for message in sound]
    files = [b"".join(rtcm.packet(rtcm.payload(**words)) for words in file) for file in (sound, netr9, sound[::-1])]
    for order in permutations(files):
        assert [record.healthy for record in glonav.read(*order).ephemerides] == [True] * len(sound)


def test_a_real_netr9_has_only_healthy_satellites_also_when_it_is_live(captures):
    path = captures / "rtcm3/swift_netr9_STR24.rtcm3"
    nav = glonav.read(path)
    assert ([record.healthy for record in nav.ephemerides], SIGN_FOR_L_N in nav.summary.warnings) == ([True] * 13, True)
    given = [record for record in glonav.Decoder().feed(path.read_bytes()) if record.kind == "ephemeris"]
    assert list({record.sat: record.healthy for record in given}.values()) == [True] * 13
