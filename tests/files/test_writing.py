from dataclasses import replace

import pytest

import glonav
from glonav.files.writing import target_of, write_records
from glonav.navigation import dataset_of
from tests.support.samples import dump, golden, strings


@pytest.mark.parametrize(
    ("name", "to", "rinex", "target"),
    [
        ("a.rnx", None, None, ("rinex", "RINEX 4.02")),
        ("a", None, "2.11", ("rinex", "RINEX 2.11")),
        ("a.RTCM3", None, None, ("rtcm3", "RTCM 3")),
        ("a.rtcm", None, None, ("rtcm3", "RTCM 3")),
        ("a.jsonl.gz", None, None, ("jsonl", "JSON Lines")),
        ("a", "rtcm3", None, ("rtcm3", "RTCM 3")),
    ],
)
def test_the_format_is_that_asked_for_or_else_that_of_the_name(name, to, rinex, target):
    assert target_of(name, to, rinex) == target


def test_a_format_that_belies_the_name_gets_a_warning():
    with pytest.warns(glonav.GlonavWarning, match="written as RTCM 3, though its name suggests JSON"):
        assert target_of("a.jsonl", "rtcm3", None) == ("rtcm3", "RTCM 3")


def test_a_rinex_version_goes_only_with_rinex():
    with pytest.raises(glonav.GlonavError, match=r"a RINEX version does not go with a \.jsonl file"):
        target_of("a.jsonl", None, "3.04")


def three_ephemerides(use):
    """R02 is suspect, R03 is confirmed by nothing, and R04 is confirmed."""
    lines = []
    for sat, keys in (2, {"suspect": "outvoted"}), (3, {}), (4, {"confirmed_by": ("neighbours",)}):
        (record,) = glonav.read(dump(strings(sats=sat)[:5])).ephemerides
        lines.append(golden(replace(record, channel=sat, **keys)))
    return dataset_of(glonav.read(b"".join(lines), use=use))


@pytest.mark.parametrize(
    ("use", "count", "left_out"),
    [
        ("all", 3, {}),
        ("trusted", 2, {"suspect records": 1}),
        ("confirmed", 1, {"suspect records": 1, "records that nothing confirms": 1}),
    ],
)
def test_rinex_gets_the_records_in_use_and_the_rest_are_counted(tmp_path, use, count, left_out):
    written = write_records(tmp_path / "a.rnx", three_ephemerides(use), None)
    assert (tmp_path / "a.rnx").read_text().count("> EPH") == written.records["ephemeris"] == count
    assert (written.left_out, written.format) == (left_out, "RINEX 4.02")


def test_json_lines_gets_every_record(tmp_path):
    written = write_records(tmp_path / "a.jsonl", three_ephemerides("confirmed"), None)
    assert len((tmp_path / "a.jsonl").read_text().splitlines()) == written.records["ephemeris"] == 3
    assert written.left_out == {}


def test_rtcm_gets_a_packet_for_each_ephemeris_in_use(tmp_path):
    write_records(tmp_path / "a.rtcm3", three_ephemerides("trusted"), None)
    assert (tmp_path / "a.rtcm3").stat().st_size == 2 * 51


def test_a_version_may_be_given_as_a_number(tmp_path):
    write_records(tmp_path / "a.rnx", three_ephemerides("trusted"), 3.04)
    assert (tmp_path / "a.rnx").read_text().startswith("     3.04")


@pytest.mark.parametrize("to", ["rinex", "jsonl"])
def test_an_input_is_never_written_over(tmp_path, to):
    (tmp_path / "log").write_bytes(dump(strings()))
    with pytest.raises(glonav.GlonavError, match="this is an input"):
        write_records(tmp_path / "log", dataset_of(glonav.read(tmp_path / "log")), None, to)
