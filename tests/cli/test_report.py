"""`glonav report --format`. The page has its tests in tests/reporting."""

import csv
import subprocess
import sys
from dataclasses import asdict

import pytest

import glonav
from tests.reporting.precise import sp3
from tests.support.samples import ROOT, STATION


def test_the_rows_are_those_of_python(cli, tmp_path):
    (tmp_path / "day.sp3").write_bytes(sp3())
    ran = cli("report", STATION, "--format", "jsonl", "--precise", tmp_path / "day.sp3")
    assert ran.rows == [asdict(row) for row in glonav.promises(STATION, sp3())]
    assert (ran.status, len(ran.rows), "wrote" in ran.err) == (0, 5 + 2 * 8, False)


def test_csv_goes_to_a_file_that_the_next_run_replaces(cli, tmp_path):
    for _ in range(2):
        ran = cli("report", STATION, "--format", "csv", "-o", tmp_path / "out.csv")
        assert (ran.status, ran.out, ran.err.endswith("out.csv, as CSV\n")) == (0, "", True)
    heading, first, *_ = csv.reader((tmp_path / "out.csv").read_text().splitlines())
    assert heading == ["promise", "sat", "limit", "value", "basis", "verdict"]
    assert first[:4] + first[5:] == ["clock", "", "5.6e-09", "", "unknown"]


def test_the_rows_need_no_matplotlib():
    program = "import sys; sys.modules['matplotlib'] = None; from glonav.cli import main; main()"
    words = sys.executable, "-c", program, "report", STATION, "--format", "csv"
    assert subprocess.run(words, cwd=ROOT, capture_output=True, check=True).stdout.startswith(b"promise,sat")


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ((), "the page needs --output"),
        (("--format", "csv", "--site", "1,2"), "--site adds the sky to the page"),
        (("--format", "csv", "--precise", "missing.sp3"), "missing.sp3: no such file"),
        (("--format", "csv", "-o", STATION), "this is an input"),
    ],
)
def test_what_cannot_be_done_is_refused_with_no_output(cli, words, complaint):
    ran = cli("report", STATION, *words)
    assert (ran.status, ran.out, complaint in ran.err) == (2, "", True)


@pytest.mark.parametrize("words", ["report --format csv --precise", "accuracy --against"])
def test_sp3_files_that_the_shell_has_made_inputs_are_refused(cli, words):
    ran = cli(*words.split(), "1.SP3.gz", "2.SP3.gz", STATION)
    assert (ran.status, "2.SP3.gz is given as an input: repeat --" in ran.err) == (2, True)


def test_a_real_sp3_file_is_not_taken_for_symbols(cli, captures):
    assert "it holds SP3 orbits" in cli("decode", min(captures.glob("sp3/*"))).err


def test_a_file_in_the_folder_of_precise_is_an_input_and_is_never_replaced(cli, tmp_path):
    (tmp_path / "day.sp3").write_bytes(sp3())
    ran = cli("report", STATION, "--precise", tmp_path, "--format", "csv", "-o", tmp_path / "day.sp3", "--force")
    assert (ran.status, "this is an input" in ran.err, (tmp_path / "day.sp3").read_bytes()) == (2, True, sp3())
