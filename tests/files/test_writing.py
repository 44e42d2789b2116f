from dataclasses import replace

import pytest

import glonav
from glonav.files.writing import target_of, write_records
from glonav.navigation import dataset_of
from tests.support.rtcm import messages_in
from tests.support.samples import STATION, dump, golden, strings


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


@pytest.mark.parametrize("name", ["x.23g", "X.23G.gz", "x.23n"])
def test_a_name_of_version_2_still_gets_4_02_with_a_warning_that_names_the_option(name):
    with pytest.warns(glonav.GlonavWarning, match=r"its name suggests version 2; --rinex 2\.11 writes that"):
        assert target_of(name, None, None) == ("rinex", "RINEX 4.02")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("name", "rinex"), [("x.23g", "2.11"), ("x.23g", "3.04"), ("x.23p", None)])
def test_a_version_that_was_asked_for_and_a_name_of_version_3_get_no_warning(name, rinex):
    assert target_of(name, None, rinex)[0] == "rinex"


@pytest.mark.parametrize(
    ("use", "sats"), [(None, "R02 R03 R04"), ("all", "R02 R03 R04"), ("trusted", "R03 R04"), ("confirmed", "R04")]
)
def test_convert_to_json_lines_heeds_use_only_when_it_is_given(cli, tmp_path, use, sats):
    write_records(tmp_path / "in.jsonl", three_ephemerides("all"), None)
    option = ("--use", use) if use else ()
    ran = cli("convert", tmp_path / "in.jsonl", "--to", "jsonl", "-o", "-", *option)
    assert [row["sat"] for row in ran.rows] == sats.split()
    assert ("left out: 1 suspect records" in ran.err) == ("R02" not in sats)


def test_json_lines_of_the_trusted_records_keep_the_flag_of_a_suspect_one(cli):
    healthy, later = glonav.read(STATION).select("R01").ephemerides
    flagged = replace(later, healthy=False, b_n=4, suspect="off its orbit")
    rows = cli("convert", "-", "--to", "jsonl", "--use", "trusted", "-o", "-", stdin=golden(healthy, flagged)).rows
    assert [(row["healthy"], row["position"] == [0, 0, 0]) for row in rows] == [(True, False), (False, True)]


def test_a_record_that_message_1020_cannot_hold_costs_only_itself(tmp_path):
    first, second = glonav.read(STATION).select("R01").ephemerides
    with pytest.warns(glonav.GlonavWarning, match="R01 2024-01-01T12:15:00Z is left out: e_n = 40 does not fit"):
        written = glonav.read(replace(first, e_n=40), second).write(tmp_path / "a.rtcm3")
    assert [message["t_b"] for message in messages_in((tmp_path / "a.rtcm3").read_bytes())] == [63]
    assert written.left_out == {"ephemerides with a word that does not fit RTCM": 1}


@pytest.mark.filterwarnings("ignore::glonav.GlonavWarning")
@pytest.mark.parametrize("unfit", [{"e_n": 40}, {"channel": None}])
def test_the_flag_of_such_a_record_is_still_written(tmp_path, unfit):
    first, second = glonav.read(STATION).select("R01").ephemerides
    glonav.read(first, replace(second, healthy=False, b_n=4, **unfit)).write(tmp_path / "a.rtcm3")
    sent = messages_in((tmp_path / "a.rtcm3").read_bytes())
    assert [(message["t_b"], message["B_n"]) for message in sent] == [(61, 0), (63, 1)]


def test_the_other_systems_of_a_real_mixed_file_are_counted(captures, tmp_path):
    path = captures / "rinex/PERT00AUS_R_20172780000_01D_MN.rnx"
    body = path.read_text().partition("END OF HEADER")[2]
    others = [line for line in body.splitlines() if line[:1] in ("G", "E", "C", "J", "S", "I")]
    assert glonav.read(path).write(tmp_path / "a.rnx").left_out["records of other systems"] == len(others) > 100
