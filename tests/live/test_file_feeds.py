import json
import re

import pytest

import glonav
from tests.integrity.made import at, ephemeris
from tests.support import needs
from tests.support.feeding import Feeding, frame
from tests.support.logs import written
from tests.support.rinex import GPS, fdma, header
from tests.support.samples import ALL_MESSAGES, dump, essence, golden, orbits, strings

HALF_PAST = "2024-01-01T12:30:00"


def titles(text):
    return "".join(re.findall(r"> (\w)", text.decode()))


@pytest.mark.parametrize("version", ["2.11", "3.05", "4.02"])
def test_each_ephemeris_is_written_once_as_it_comes_and_the_header_once(monkeypatch, version):
    feed, chunks, text, counts = Feeding(monkeypatch, "rinex", rinex=version), [], b"", []
    for chunk in frame() * 3, frame(3), frame(start=HALF_PAST):
        chunks.append(chunk)
        text += feed.give(chunk)
        counts.append(len(glonav.read(text).ephemerides))
    assert (text.split()[0].decode(), text.count(b"END OF HEADER"), counts) == (version, 1, [1, 2, 3])
    assert orbits(glonav.read(text)) == orbits(glonav.read(b"".join(chunks)))


def test_sto_records_go_out_in_threes_and_the_rest_at_the_end(monkeypatch):
    feed = Feeding(monkeypatch, "rinex")
    outputs = [feed.give(frame(slot)) for slot in (1, 2, 3, 4)] + [feed.close()]
    assert list(map(titles, outputs)) == ["E", "ESSS", "ESSS", "E", "SS"]
    whole = glonav.read(written(glonav.read([frame(slot) for slot in (1, 2, 3, 4)]), "out.rnx"))
    assert glonav.read(b"".join(outputs)).records == whole.records


def test_convbin_reads_every_ephemeris_of_a_live_file(monkeypatch, tmp_path):
    feed = Feeding(monkeypatch, "rinex")
    (tmp_path / "live.rnx").write_bytes(feed.give(*(frame(slot) for slot in range(1, 9))) + feed.close())
    needs.run_program("convbin", "-r", "rinex", "-v", "3.04", "-n", tmp_path / "back.rnx", tmp_path / "live.rnx")
    assert glonav.read(tmp_path / "back.rnx").satellites == tuple(f"R0{slot}" for slot in range(1, 9))


@pytest.mark.filterwarnings("ignore::glonav.GlonavWarning")
def test_a_live_file_of_all_messages_has_the_ephemerides_of_a_stored_one(monkeypatch):
    feed = Feeding(monkeypatch, "rinex")
    text = feed.give(*ALL_MESSAGES.read_bytes().splitlines(keepends=True)) + feed.close()
    live, stored = glonav.read(text), glonav.read(written(glonav.read(ALL_MESSAGES), "out.rnx"))
    assert orbits(live) == orbits(stored)
    assert essence(live.time_parameters) == essence(stored.time_parameters)


def test_a_healthy_frame_of_a_flagged_t_b_is_not_written(monkeypatch):
    feed = Feeding(monkeypatch, "rinex")
    text = feed.give(frame(b_n=4), frame()) + feed.close()
    assert [record.healthy for record in glonav.read(text).ephemerides] == [False]
    assert sum(feed.written.left_out.values()) == 1


def test_one_healthy_frame_of_the_next_t_b_is_not_written_either(monkeypatch):
    feed = Feeding(monkeypatch, "rinex")
    text = feed.give(frame(b_n=4), frame(start=HALF_PAST), frame(start="2024-01-01T13:00:00", b_n=4)) + feed.close()
    assert [record.healthy for record in glonav.read(text).ephemerides] == [False, False]


@pytest.mark.filterwarnings("ignore:where a satellite flags itself")
def test_a_flag_with_a_wrong_date_is_written_at_the_t_b_that_it_ends(monkeypatch):
    text = Feeding(monkeypatch, "rinex", rinex="3.04").give(frame() * 3, frame(b_n=4, n_t=700, x=1e6))
    assert [line[:23] for line in text.splitlines() if line.startswith(b"R")] == [b"R02 2024 01 01 12 15 00"] * 2
    assert glonav.read(text).states("R02", "2024-01-01T12:15").status == "unhealthy"


@pytest.mark.filterwarnings("ignore:where a satellite flags itself")
@pytest.mark.parametrize(("hour", "flagged_hours"), [(4, [4]), (10, [])])
def test_a_later_flag_is_written_at_its_own_t_b_if_an_ephemeris_could_stand_in_for_it(monkeypatch, hour, flagged_hours):
    others = [ephemeris(hour, slot=slot) for slot in (2, 3)]
    flag = ephemeris(hour, healthy=False, suspect="off its orbit")
    lines = Feeding(monkeypatch, "jsonl").give(golden(ephemeris(0), *others, flag))
    assert [record.epoch for record in glonav.read(lines).records if not record.healthy] == list(map(at, flagged_hours))


def test_what_waits_for_a_header_in_vain_is_counted(monkeypatch):
    feed = Feeding(monkeypatch, "rinex")
    assert feed.give(frame()[96:]) + feed.close() == b""
    assert feed.written.left_out == {"other records, with no ephemeris to start the file": 1}


def test_cdma_alone_starts_no_file_of_version_3_and_says_why(monkeypatch):
    feed = Feeding(monkeypatch, "rinex", rinex="3.05")
    assert feed.give(dump(strings("L3OC"))) == feed.wait(4) == b""
    assert "no output in 4 s: CDMA records, which RINEX 3.05 cannot hold" in feed.said[0]


def test_the_other_systems_of_a_followed_file_are_counted(monkeypatch):
    feed = Feeding(monkeypatch, "rinex")
    feed.give((header() + GPS + fdma() + GPS).encode())
    feed.close()
    assert feed.written.left_out["records of other systems"] == 2


@pytest.mark.parametrize(("use", "sats"), [("trusted", ["R02", "R04"]), ("confirmed", ["R04"])])
def test_json_lines_have_the_records_in_use(monkeypatch, use, sats):
    lines = Feeding(monkeypatch, "jsonl", use=use).give(frame(2), frame(3, x=1e6), frame(4), frame(4)).splitlines()
    assert [row["sat"] for row in map(json.loads, lines) if row["kind"] == "ephemeris"] == sats


def test_json_lines_keep_the_flag_of_a_suspect_record(monkeypatch):
    with pytest.warns(glonav.GlonavWarning, match="flags itself"):
        lines = Feeding(monkeypatch, "jsonl").give(frame(), frame(start=HALF_PAST, b_n=4, x=1e6) * 3).splitlines()
    rows = [row for row in map(json.loads, lines) if row["kind"] == "ephemeris"]
    assert [(row["healthy"], row["position"][0] == 0) for row in rows] == [(True, False), (False, True)]
