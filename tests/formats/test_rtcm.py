import pytest

import glonav
from glonav.bits.checks import CRC24, crc
from glonav.bits.codec import extract, pack
from glonav.bits.packed import from_ints, to_ints
from glonav.layouts.rtcm import MESSAGE_1020
from tests.support.logs import written
from tests.support.samples import ALL_MESSAGES, STATION, dump, orbits, strings


def rtcm(source=STATION, only=None, **words):
    """Message 1020 of each ephemeris, with other words in all of them or `only` in one."""
    data, frames = written(glonav.read(source), "out.rtcm3"), []
    for index, at in enumerate(range(0, len(data), 51)):
        fields = extract(MESSAGE_1020, from_ints([int.from_bytes(data[at + 3 : at + 48])], 360))
        (payload,) = to_ints(pack(MESSAGE_1020, fields | (words if only in (None, index) else {})), 360)
        frames += to_ints(crc(CRC24, 408).seal(from_ints([(0xD3002D << 360 | payload) << 24], 408)), 408)
    return b"".join(frame.to_bytes(51) for frame in frames)


@pytest.mark.parametrize("words", [{}, {"n4": 0}, {"n4": 2}, {"n4": 0, "n_t": 0, "n_a": 0}])
def test_near_dates_a_stream_whatever_its_date_words(words):
    assert orbits(glonav.read(rtcm(**words), near="2024-01-01T12:00")) == orbits(glonav.read(STATION))


@pytest.mark.parametrize("words", [{"n4": 0}, {"n_t": 0}])
def test_without_near_a_stream_with_no_date_is_reported_and_not_guessed(words):
    nav = glonav.read(rtcm(**words))
    assert not nav.records
    assert "--near would date them" in nav.summary.warnings[0]


@pytest.mark.parametrize("words", [{"n4": 2}, {"n_t": 0}])
def test_the_other_messages_date_one_whose_words_are_wrong(words):
    with pytest.warns(glonav.GlonavWarning, match="--near would confirm them"):
        assert orbits(glonav.read(rtcm(only=3, **words))) == orbits(glonav.read(STATION))


def test_a_day_number_that_the_others_contradict_is_suspect():
    nav = glonav.read(rtcm(only=3, n_t=20), near="2024-01-01T12:00")
    assert {record.suspect for record in nav.records} == {None, "N_T = 20 disagrees with the messages around it"}


@pytest.mark.parametrize("start", ["2023-12-31T20:59:00", "2024-03-01T20:59:00"])
def test_moscow_midnight(start):
    log = glonav.simulate(start=start, duration=120, sats=(1, 2)).ubx()
    assert orbits(glonav.read(rtcm(log), near=start)) == orbits(glonav.read(log))


def test_what_rtcm_cannot_hold_is_counted(tmp_path):
    result = glonav.read(ALL_MESSAGES, dump(strings())).write(tmp_path / "out.rtcm3")
    assert (result.records["ephemeris"], result.left_out["CDMA records, which RTCM cannot hold"]) == (5, 62)
    result = glonav.read(dump(strings(sats=9)[:5] + strings())).write(tmp_path / "out.rtcm3")
    assert result.left_out["ephemerides with an unknown channel, which RTCM cannot hold"] == 1
