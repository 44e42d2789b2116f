import json
import shutil
from dataclasses import replace

import pytest

import glonav
from glonav.testing import assert_matches
from tests.support.logs import written
from tests.support.samples import ALL_MESSAGES, STATION, dump, golden, strings, with_words

LOG = dump(with_words(strings(), 4, tau=-1234 * 2**-30))


def edited(**words):
    """The golden file of LOG with other words in its ephemeris."""
    first, *rest = glonav.read(LOG).records
    return golden(replace(first, **words), *rest)


def test_one_bit_of_tau_fails_with_all_that_locates_it(cli, tmp_path):
    (tmp_path / "golden.jsonl").write_bytes(edited(tau=-1235 * 2**-30))
    ran = cli("check", "-", "--against", tmp_path / "golden.jsonl", stdin=LOG)
    assert ran.status == 1
    assert ran.out.splitlines() == [
        f"R02 FDMA 2024-01-01T12:15:00Z ephemeris: tau is {-1234 * 2**-30}, expected {-1235 * 2**-30}",
        "    +1 LSB; FDMA string 4, bits 80-59; only bit 59 differs",
    ]
    with pytest.raises(AssertionError, match=r"tau is .*\n.*only bit 59 differs\n1 difference"):
        assert_matches(LOG, tmp_path / "golden.jsonl")


@pytest.mark.parametrize(
    ("steps", "hint"),
    [
        (1234 - 2**21, "two's complement"),
        (2**21 + 1234, "read as unsigned"),
        (1234, "flipped sign"),
        (-2468, "one-bit shift"),
        (-617, "one-bit shift"),
        (-1.234, "factor of 1000"),
    ],
)
def test_a_known_kind_of_fault_is_named(steps, hint):
    (difference,) = glonav.check(LOG, edited(tau=steps * 2**-30)).differences
    assert (difference.word, hint in difference.hint) == ("tau", True)


def test_a_difference_that_fits_no_known_fault_gets_no_hint():
    assert glonav.check(LOG, edited(tau=-1301 * 2**-30)).differences[0].hint is None


def test_mixed_frames_are_named():
    old, new = (record for record in glonav.read(STATION).ephemerides if record.sat == "R02")
    stale = {name: (*getattr(new, name)[:2], getattr(old, name)[2]) for name in ("position", "velocity")}
    differences = glonav.check(STATION, glonav.read(golden(old, replace(new, **stale)))).differences
    hint = "fits mixed frames: the string of 2024-01-01T12:15:00Z"
    assert [(difference.word, difference.hint) for difference in differences] == [("z", hint), ("vz", hint)]


def test_missing_and_extra_records_are_differences():
    first, second, *rest = glonav.read(LOG).records
    comparison = glonav.check(LOG, golden(second, replace(first, sat="R07"), *rest))
    assert [(d.change, d.sat) for d in comparison.differences] == [("missing", "R07"), ("extra", "R02")]
    assert not comparison


def test_a_golden_file_may_have_been_through_other_tools():
    respelled = edited().replace(b'12:15:00Z"', b'15:15:00+03:00"').replace(b'"copies": 1,', b'"copies": 1.0,')
    assert glonav.check(LOG, respelled)
    assert glonav.read(respelled).records == glonav.read(LOG).records


def test_a_key_that_the_golden_file_lacks_is_no_difference():
    rows = [json.loads(line) for line in edited().splitlines()]
    del rows[0]["p4"]
    assert glonav.check(LOG, "\n".join(map(json.dumps, rows)).encode()).compared == len(rows)
    assert glonav.check(LOG, "\r\n".join(map(json.dumps, rows)).encode("utf-16"))


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        (b'"schema": 1', b'"schema": 2', "line 1: schema 2 is newer"),
        (b'"tau": ', b'"tau": ,', "line 1: damaged record"),
    ],
)
def test_a_newer_or_damaged_golden_file_is_refused_and_not_updated(cli, tmp_path, old, new, complaint):
    (path := tmp_path / "golden.jsonl").write_bytes(before := edited().replace(old, new))
    for options in (), ("--update",):
        ran = cli("check", "-", "--against", path, *options, stdin=LOG)
        assert (ran.status, complaint in ran.err, path.read_bytes()) == (2, True, before)


@pytest.mark.parametrize("indent", [None, 2])
def test_a_golden_file_saved_as_a_json_array_is_held_as_strictly(indent):
    first, *rest = map(json.loads, edited().splitlines())

    def differences(*rows):
        found = glonav.check(LOG, json.dumps(rows, indent=indent).encode()).differences
        return [difference.word or difference.change for difference in found]

    assert differences(first, *rest) == []
    assert differences(first, *rest[1:]) == ["extra"]
    assert differences(first | {"copies": 7}, *rest) == ["copies"]


def test_update_writes_what_decode_prints(cli, tmp_path):
    path = tmp_path / "golden.jsonl"
    assert cli("check", STATION, "--against", path).status == 2
    for log in ALL_MESSAGES, STATION:
        assert cli("check", log, "--against", path, "--update").status == 0
        assert path.read_text() == cli("decode", log, "--format", "jsonl").out
        assert cli("check", log, "--against", path)[:2] == (0, "")


def test_update_leaves_other_kinds_of_file_alone(cli, tmp_path):
    shutil.copy(STATION, other := tmp_path / "other.ubx")
    assert cli("check", ALL_MESSAGES, "--against", other, "--update").status == 2
    assert other.read_bytes() == STATION.read_bytes()


def test_the_helper_updates_only_on_request(tmp_path, monkeypatch):
    monkeypatch.delenv("GLONAV_UPDATE", raising=False)
    with pytest.raises(glonav.InputError):
        assert_matches(LOG, tmp_path / "golden.jsonl")
    monkeypatch.setenv("GLONAV_UPDATE", "1")
    assert_matches(LOG, tmp_path / "golden.jsonl")
    assert (tmp_path / "golden.jsonl").read_bytes() == edited()


@pytest.mark.parametrize(("name", "version"), [("out.rnx", "2.11"), ("out.rnx", "4.02"), ("out.rtcm3", None)])
def test_other_input_is_compared_on_what_both_hold(name, version):
    reference = written(glonav.read(dump(strings() + strings(sats=3))), name, rinex=version)
    comparison = glonav.check(dump(strings() + strings(sats=4) + strings(sats=5)), reference)
    assert (bool(comparison), comparison.compared, comparison.only_in_input, comparison.only_in_reference) == (
        True,
        1,
        2,
        1,
    )
    assert [difference.word for difference in glonav.check(LOG, reference).differences] == ["tau"]


def test_nothing_in_common_is_an_error():
    with pytest.raises(glonav.GlonavError, match="no ephemeris in common"):
        glonav.check(LOG, dump(strings(sats=3)))
