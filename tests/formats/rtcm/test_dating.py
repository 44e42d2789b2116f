"""How a stream of message 1020 is dated, whatever its encoder put into the date words."""

from functools import cache

import pytest

import glonav
from tests.support import rtcm
from tests.support.logs import written
from tests.support.samples import STATION, orbits


@cache
def _station_messages():
    return rtcm.messages_in(written(glonav.read(STATION), "out.rtcm3"))


def stream(only=None, **words):
    """Return message 1020 of each ephemeris of the station, with other words in all of them or `only` in one."""
    packets = []
    for index, message in enumerate(_station_messages()):
        if only in (None, index):
            message = message | words
        packets.append(rtcm.packet(rtcm.payload(**message)))
    return b"".join(packets)


@pytest.mark.parametrize("words", [{}, {"N4": 0}, {"N4": 2}, {"N4": 0, "N_T": 0, "N_A": 0}])
def test_near_dates_a_stream_whatever_its_date_words(words):
    assert orbits(glonav.read(stream(**words), near="2024-01-01T12:00")) == orbits(glonav.read(STATION))


@pytest.mark.parametrize("words", [{"N4": 0}, {"N_T": 0}])
def test_without_near_a_stream_with_no_date_is_reported_and_not_guessed(words):
    nav = glonav.read(stream(**words))
    assert not nav.records
    assert "--near would date them" in nav.summary.warnings[0]


@pytest.mark.parametrize("words", [{"N4": 2}, {"N_T": 0}])
def test_the_other_messages_date_one_whose_words_are_wrong(words):
    with pytest.warns(glonav.GlonavWarning, match="--near would confirm them"):
        assert orbits(glonav.read(stream(only=3, **words))) == orbits(glonav.read(STATION))


def test_a_day_number_that_the_others_contradict_is_suspect():
    nav = glonav.read(stream(only=3, N_T=20), near="2024-01-01T12:00")
    assert {record.suspect for record in nav.records} == {None, "N_T = 20 disagrees with the messages around it"}


@pytest.mark.parametrize("start", ["2023-12-31T20:59:00", "2024-03-01T20:59:00"])
def test_moscow_midnight(start):
    log = glonav.simulate(start=start, duration=120, sats=(1, 2)).ubx()
    assert orbits(glonav.read(written(glonav.read(log), "out.rtcm3"), near=start)) == orbits(glonav.read(log))
