import io
from datetime import timedelta
from itertools import pairwise

import numpy as np
import pytest

import glonav
from tests.support import needs
from tests.support.samples import MESSAGES, golden, orbits, utc


def test_the_seed_settles_every_byte():
    first, again, other = (glonav.simulate(duration=30, seed=seed, bit_error_rate=1e-3).text() for seed in (1, 1, 2))
    assert first == again
    assert first.splitlines()[1:] != other.splitlines()[1:]


@pytest.mark.parametrize("message", MESSAGES)
def test_a_stream_decodes_to_what_went_in_and_its_almanac_fits(message):
    stream = glonav.simulate(start="2024-02-28T20:50", duration=1200, messages=message)
    nav = glonav.read(stream.text())
    assert (orbits(nav), len(nav.ephemerides), nav.summary.rejected) == (orbits(stream), 48, {})
    assert not [record for record in nav.records if record.suspect]
    coarse, fine = (nav.states(None, "2024-02-28T21:00", model=model).position for model in ("almanac", "simplified"))
    assert np.linalg.norm(coarse - fine, axis=1).max() < 3000


@pytest.mark.parametrize("start", ["2024-01-01T19:00", "2016-12-31T22:00"], ids=["midnight", "leap second"])
def test_orbits_and_clocks_are_continuous_from_one_t_b_to_the_next(start):
    records = glonav.simulate(start=start, duration=4 * 3600, messages="L3OC", sats=9).ephemerides
    for old, new in pairwise(glonav.read(golden(record)) for record in records):
        midpoint = old.ephemerides[0].epoch + timedelta(0, 900)
        before, after = old.states(9, midpoint), new.states(9, midpoint)
        assert np.linalg.norm(after.position - before.position) < 2
        assert after.clock == pytest.approx(before.clock, abs=0.1e-9)


@pytest.mark.parametrize("message", MESSAGES)
@pytest.mark.parametrize(
    ("start", "step"), [("2016-12-31T23:00", 0), ("2024-06-30T23:00", 1), ("2024-06-30T23:00", -1)]
)
def test_every_date_is_right_across_a_leap_second(message, start, step):
    stream = glonav.simulate(start=start, duration=7200, messages=message, sats=3, leap_second=step)
    nav = glonav.read(b"\n".join(line[21:] for line in stream.text().splitlines()[1:]))
    assert [record.epoch for record in nav.ephemerides] == [utc(start) + timedelta(0, 900 + 1800 * n) for n in range(4)]
    assert {(notice.epoch, notice.step) for notice in nav.leap_seconds} == {
        (utc(start) + timedelta(0, 3600), step or 1)
    }
    assert (orbits(nav), nav.summary.rejected) == (orbits(stream), {})


def test_errors_and_losses_come_at_the_rates_asked_for():
    counts = glonav.read(glonav.simulate(duration=1800, bit_error_rate=1e-3, loss_rate=0.2).ubx()).summary.strings
    assert sum(counts.values()) / (24 * 900) == pytest.approx(0.8, abs=0.01)
    assert counts["bad"] / sum(counts.values()) == pytest.approx(1 - 0.999**85, abs=0.01)


@pytest.mark.parametrize("repair", [False, True])
def test_heavy_damage_gives_no_wrong_ephemeris(repair):
    stream = glonav.simulate(duration=3600, bit_error_rate=4e-3, loss_rate=0.1)
    assert orbits(glonav.read(stream.ubx(), repair=repair)) == orbits(stream)


def test_a_day_of_real_rinex_is_sent_word_for_word(captures):
    day = glonav.read(captures / "rinex/brdc0130.22g")
    nav = glonav.read(glonav.simulate(day).ubx())
    comparison = glonav.check(nav, day)
    assert (comparison.differences, comparison.compared) == ((), len(day.ephemerides))
    assert {record.sat for record in nav.almanacs} == set(day.satellites)


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"duration": 0}, "above 0"),
        ({"duration": 1e9}, "at most 400 days"),
        ({"loss_rate": 2}, "from 0 to 1"),
        ({"leap_second": 2}, "must be -1, 0 or 1"),
        ({"seed": -1}, "must not be negative"),
        ({"messages": ()}, "nothing to send"),
        ({"sats": 30}, "has no R30"),
        ({"start": "1990-01-01"}, "1996 to 2099"),
        ({"messages": "L3OC"}, "UBX holds only FDMA"),
    ],
)
def test_what_cannot_be_sent_is_refused_and_leaves_no_file(tmp_path, settings, complaint):
    with pytest.raises(glonav.GlonavError, match=complaint):
        glonav.simulate(**settings).write(tmp_path / "out.ubx")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("name", "form"), [("out.ubx", "ubx"), ("out.txt", "text")])
def test_the_name_of_the_file_chooses_its_form(tmp_path, name, form):
    stream = glonav.simulate(duration=30, sats=1)
    stream.write(tmp_path / name)
    assert (tmp_path / name).read_bytes() == getattr(stream, form)()


def test_a_simulation_shows_its_messages_and_span():
    stream = glonav.simulate(start="2024-03-01T10:00", duration=90, messages=("FDMA", "L3OC"))
    assert repr(stream) == "<Simulation: FDMA, L3OC from 2024-03-01T10:00:00Z to 2024-03-01T10:01:30Z>"


def test_a_ubx_file_is_nothing_but_packets_and_opens_in_pygnssutils():
    reader = needs.module("pygnssutils").GNSSReader
    data = glonav.simulate(duration=30, sats=1).ubx()
    raw, messages = zip(*reader(io.BytesIO(data), quitonerror=2), strict=True)
    assert b"".join(raw) == data
    assert [message.identity for message in messages] == ["INF-NOTICE", "NAV-TIMEGPS", *["RXM-SFRBX"] * 15]
    assert b"Synthetic strings" in raw[0]


def test_a_simulated_file_may_be_written_over_without_force(cli, tmp_path):
    assert [cli("simulate", "--duration", 30, "-o", tmp_path / "out.ubx").status for _ in range(2)] == [0, 0]
