"""A golden file without `origin` is from the first release, and is held only to what that could know."""

import pytest

import glonav
from tests.support.rows import json_line

CLOCK = json_line(kind="clock", sat="R09", origin="strings", without=["position", "velocity", "acceleration"])


def differences(ours, golden):
    return [difference.word or difference.change for difference in glonav.check(ours, golden).differences]


@pytest.mark.parametrize(
    ("origin", "ours", "theirs"),
    [
        ("strings", {"f_t": None}, {"f_t": 0, "accuracy": 1.0}),
        ("rinex", {"p4": None}, {"p4": 0}),
        ("strings", {"channel": 1}, {"channel": None}),
        ("strings", {"c_n": 1}, {"c_n": None}),
        ("receiver", {"e_n": 3}, {"e_n": None}),
        ("receiver", {"copies": 2, "p3": 1}, {"copies": 1, "p3": 0}),
        ("receiver", {"frame_time": "2024-01-01T12:00:00Z"}, {"frame_time": "2024-01-01T12:00:30Z", "t_k": 54030}),
    ],
)
def test_what_only_the_first_release_could_not_know_is_no_difference_in_its_file(origin, ours, theirs):
    found = json_line(origin=origin, **ours)
    assert differences(found, json_line(**theirs)) == []
    assert differences(found, json_line(origin=origin, **theirs)) == list(theirs)


@pytest.mark.parametrize(
    ("origin", "word", "ours", "theirs"),
    [
        ("strings", "p4", None, 1),
        ("strings", "p4", 1, 0),
        ("strings", "e_n", None, 0),
        ("strings", "e_n", 3, None),
        ("strings", "channel", 1, 2),
        ("rtcm", "channel", 1, None),
        ("strings", "copies", 2, 1),
        ("receiver", "e_n", 3, 4),
    ],
)
def test_what_it_could_know_is_compared(origin, word, ours, theirs):
    assert differences(json_line(origin=origin, **{word: ours}), json_line(**{word: theirs})) == [word]


@pytest.mark.parametrize(
    "extra", [CLOCK, json_line(sat="R09", origin="receiver"), json_line(sat="R09", origin="rtcm")], ids=range(3)
)
def test_a_record_that_it_did_not_read_is_not_extra(extra):
    first = json_line(origin="strings")
    assert differences(first + extra, json_line()) == []
    assert differences(first + extra, first) == ["extra"]


@pytest.mark.parametrize("origin", ["strings", "rtcm", "rinex"])
def test_a_record_that_it_would_have_read_is_extra(origin):
    ours = json_line(origin=origin) + json_line(sat="R09", origin=origin)
    assert differences(ours, json_line()) == ["extra"]


def test_a_file_with_one_later_record_excuses_no_extra_one_but_still_the_words_of_its_old_rows():
    later = json_line(sat="R02", origin="strings")
    ours = json_line(origin="strings", channel=1) + later + CLOCK
    assert differences(ours, json_line(channel=None) + later) == ["extra"]


def test_an_empty_golden_file_is_of_no_release():
    assert differences(CLOCK, b"") == ["extra"]
