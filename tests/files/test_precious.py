import gzip
import zipfile

import pytest

from glonav.files.precious import _description_of_rinex, what_would_be_lost
from tests.support import wrap
from tests.support.logs import logs
from tests.support.rows import csv_file, json_line
from tests.support.samples import dump, flipped, strings


@pytest.fixture
def loss(tmp_path):
    def of(data):
        (tmp_path / "old").write_bytes(data)
        return what_would_be_lost(str(tmp_path / "old"))

    return of


def rinex(version, file_type, body=""):
    return f"{version:>9}{'':11}{file_type:<40}RINEX VERSION / TYPE\n{body}".encode()


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"some words\n",
        b"# a note\n",
        json_line(),
        gzip.compress(json_line()),
        b"a title\n" + json_line(),
        csv_file(),
        b"<!DOCTYPE html>\n$GNGGA,",
        b"# Synthetic strings from glonav simulate.\n" + dump(strings()),
        rinex("2.11", "GLONASS NAV DATA"),
        rinex("2.11", "GLONASS NAV DATA") * 2,
        rinex("3.00", "N: GNSS NAV DATA", "R01 2024 01 01"),
    ],
    ids=range(12),
)
def test_an_earlier_output_or_plain_text_may_be_replaced(loss, data):
    assert loss(data) is None


@pytest.mark.parametrize(
    ("data", "what"),
    [
        (wrap.ubx(strings()), "a log (u-blox UBX)"),
        (wrap.ubx_frame(b"\x01\x07", bytes(92)), "a log (u-blox UBX)"),
        (dump(strings()).decode().encode("utf-16"), "a log (text dump)"),
        (dump([flipped(strings()[0], 20)]), "a log (text dump)"),
        (b"$GNGGA,1,2", "a log (NMEA)"),
        (b"#cV2024  1  1", "SP3 orbits"),
        (b"%PDF-1.7", "a PDF"),
        (b"sat,epoch,tau\n", "a table of decoded words"),
        (json_line(without=["schema"]), "a table of decoded words"),
        (b"[" + json_line() + b"]", "a table of decoded words"),
        (json_line(schema=2), "JSON Lines that this release cannot read"),
        (bytes(range(1, 32)), "binary data that glonav did not write"),
        (b"words " * 100 + b"\0", "binary data that glonav did not write"),
        (gzip.compress(json_line())[:12], "a file that cannot be read"),
        (rinex("3.04", "OBSERVATION DATA"), "a RINEX file of observations or other measurements"),
        (rinex("2.11", "G") + rinex("2.11", "O"), "a RINEX file of observations or other measurements"),
        (rinex("2.11", "G") + rinex("2.11", "N"), "a RINEX file of GPS"),
        (rinex("2.11", "N: GPS NAV DATA"), "a RINEX file of GPS"),
        (rinex("3.04", "N: GNSS NAV DATA", "E11 2024 01 01"), "a RINEX file with other systems' data"),
        (rinex("4.00", "N: GNSS NAV DATA", "> EPH G01 LNAV"), "a RINEX file with other systems' data"),
        (b"3 Notes\n" + rinex("2.11", "GLONASS NAV DATA"), "a RINEX file that glonav did not write"),
        (rinex("", "GLONASS NAV DATA"), "a RINEX file that glonav did not write"),
    ],
    ids=range(22),
)
def test_anything_else_is_named(loss, data, what):
    assert loss(data) == what


def test_another_system_is_found_megabytes_into_a_rinex_file(loss):
    body = "R01 2024 01 01\n" * 150_000 + "G01 2024 01 01\n"
    assert loss(rinex("3.04", "N: GNSS NAV DATA", body)) == "a RINEX file with other systems' data"


def test_rtcm_is_ours_only_if_it_has_nothing_but_message_1020_and_none_twice(loss):
    ours = logs()["rtcm"]
    assert loss(ours) is None
    assert loss(ours + ours[:51]) == loss(ours + b"other") == "a log (RTCM 3)"


def test_an_archive_is_precious_whatever_it_holds(tmp_path):
    with zipfile.ZipFile(tmp_path / "old.zip", "w") as archive:
        archive.writestr("golden.jsonl", json_line())
    assert what_would_be_lost(str(tmp_path / "old.zip")) == "an archive"


@pytest.mark.parametrize("joint", [" 0.000000000000E+00", "   "], ids=["no line end", "shifted"])
def test_a_later_header_is_found_out_of_its_columns(loss, joint):
    data = rinex("2.11", "G", joint) + rinex("2.11", "O")
    assert loss(data) == "a RINEX file of observations or other measurements"


@pytest.mark.parametrize("later", [rinex("2.11", "O"), b"E11 2024 01 01\n"], ids=["header", "record"])
def test_other_data_are_found_wherever_a_chunk_ends(later):
    start = rinex("3.04", "N")
    for cut in range(len(later)):
        assert _description_of_rinex(start + later[:cut], iter([later[cut:]])) is not None
