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
    assert {record.suspect for record in nav.records} == {
        None,
        "misdated: N_T = 20 disagrees with the messages around it",
    }


@pytest.mark.parametrize("start", ["2023-12-31T20:59:00", "2024-03-01T20:59:00"])
def test_moscow_midnight(start):
    log = glonav.simulate(start=start, duration=120, sats=(1, 2)).ubx()
    assert orbits(glonav.read(written(glonav.read(log), "out.rtcm3"), near=start)) == orbits(glonav.read(log))


def of_another_system(number, week, width):
    """An ephemeris of Galileo or BeiDou that is all zeros but for its number, its satellite and its week."""
    bits = f"{number:012b}{5:06b}{week:0{width}b}".ljust(62 * 8, "0")
    return rtcm.packet(int(bits, 2).to_bytes(62))


# GPS week 2295 starts on 2023-12-31.
WEEKS = [(1045, 2295 - 1024, 12), (1046, 2295 - 1024, 12), (1042, 2295 - 1356, 13)]


@pytest.mark.parametrize("week", WEEKS)
@pytest.mark.parametrize("n4", [0, 2])
def test_the_week_of_galileo_or_beidou_gives_the_year_wherever_it_comes(week, n4):
    for data in of_another_system(*week) + stream(N4=n4), stream(N4=n4) + of_another_system(*week):
        nav = glonav.read(data)
        assert (orbits(nav), nav.summary.warnings) == (orbits(glonav.read(STATION)), ())


def test_a_live_stream_is_dated_by_such_a_week_too():
    decoder = glonav.Decoder()
    records = decoder.feed(of_another_system(*WEEKS[0]) + stream(N4=0))
    assert sum(record.kind == "ephemeris" for record in records) == 16


@pytest.mark.parametrize(
    "packet",
    [
        of_another_system(1019, 2295 % 1024, 10),
        of_another_system(1046, 0, 12),
        of_another_system(1046, 2295 - 1024 - 20, 12),
        of_another_system(*WEEKS[0])[:-1] + b"?",
    ],
    ids=["GPS", "zero", "far from N_T", "damaged"],
)
def test_other_weeks_date_nothing(packet):
    nav = glonav.read(packet + stream(N4=0))
    assert not nav.records
    assert "--near would date them" in nav.summary.warnings[-1]


def test_a_week_does_not_give_the_day():
    assert not glonav.read(of_another_system(*WEEKS[0]) + stream(N4=0, N_T=0)).records


def test_near_is_warned_of_where_the_week_denies_it():
    nav = glonav.read(of_another_system(*WEEKS[0]) + stream(N4=0), near="2020-01-01T12:00")
    assert nav.summary.warnings == ("the date words of some RTCM messages are far from --near: check the dates",)


def test_the_week_of_another_file_does_not_overrule_n4():
    beside = of_another_system(1046, 2086 - 1024, 12) + stream(N4=0, slot=24)[:51]
    for files in (beside, stream()), (stream(), beside):
        years = {record.sat: record.epoch.year for record in glonav.read(*files).ephemerides}
        assert (years.pop("R24"), set(years.values())) == (2020, {2024})
