import csv
import random

import pytest

from tests.support import wrap
from tests.support.samples import ALL_MESSAGES, LEAP_SECOND, NOISY, STATION, dump, strings

TABLES = [
    ("decode",),
    ("strings",),
    ("strings", "--explain"),
    ("time",),
    ("time", "--sat", "R05", "--at", "2017-01-01T02:59:60.5"),
    ("orbit",),
    ("orbit", "--step", "600.5"),
    ("orbit", "--model", "almanac"),
]


@pytest.mark.parametrize("words", TABLES, ids=" ".join)
def test_tables_fit_100_columns_and_end_with_counts(cli, words):
    ran = cli(*words, LEAP_SECOND)
    assert ran.status == 0
    assert 40 < max(map(len, (ran.out + ran.err).splitlines())) <= 100
    assert "read 1 file (text dump): 160 strings, 160 ok\nrejected: nothing\n" in ran.err


@pytest.mark.parametrize("command", ["decode", "strings", "time", "orbit"])
def test_csv_has_the_rows_of_jsonl(cli, command):
    rows = cli(command, ALL_MESSAGES, "--format", "jsonl").rows
    table = list(csv.DictReader(cli(command, ALL_MESSAGES, "--format", "csv").out.splitlines()))
    assert len(rows) > 5
    for row, cells in zip(rows, table, strict=True):
        plain = {key: value for key, value in row.items() if type(value) in (str, int, float)}
        assert {key: type(value)(cells[key]) for key, value in plain.items()} == plain


def test_the_tables_show_the_six_clock_words(cli):
    for command in "decode", "strings":
        assert {"tau", "gamma", "beta", "tau_c", "tau_c_dot", "tau_gps"} <= set(cli(command, ALL_MESSAGES).out.split())


def test_time_alone_lists_every_satellite_and_message(cli):
    rows = cli("time", ALL_MESSAGES, "--format", "jsonl").rows
    assert [row["sat"] + row["message"] for row in rows] == [
        s + m for s in ("R05", "R11") for m in ("FDMA", "L1OC", "L3OC")
    ]


def test_time_goes_back_from_any_scale(cli):
    def at(*words):
        return cli("time", STATION, "--sat", "5", "--format", "jsonl", "--at", *words).rows[0]

    forward = at("2024-01-01T15:20:00.25")
    for scale in "glonass", "utc", "gps":
        assert at(forward[scale], "--scale", scale)["satellite"] == "2024-01-01T15:20:00.250000000000"
    assert at("2024-01-01T15:20:00.25", "--gps-utc", 20)["gps"][17:] == "20" + forward["gps"][19:]


def test_time_shows_an_announced_leap_second(cli):
    out = cli("time", LEAP_SECOND, "--at", "2017-01-01T02:50").out
    assert "a leap second of +1 s is announced, just before 2017-01-01T00:00:00Z" in out


def test_orbit_includes_the_stop_and_counts_what_it_leaves_out(cli):
    window = "--start", "2024-01-01T13:10", "--stop", "2024-01-01T13:20", "--step", 300
    ran = cli("orbit", STATION, *window, "--sat", "R01", "--format", "jsonl")
    assert [row["time"] for row in ran.rows] == ["2024-01-01T13:10:00", "2024-01-01T13:15:00"]
    assert "FDMA gives the phase centre; rows left out: 1 too old" in ran.err


def test_verbose_says_where_each_loss_is(cli):
    assert "rejected: failed check bits: 10 (--verbose says where)" in cli("decode", NOISY).err
    assert f"{NOISY}: byte 263: failed check bits" in cli("decode", NOISY, "--verbose").err
    assert "10 corrected" in cli("decode", NOISY, "--repair").err


def test_no_whole_record_is_not_a_failure(cli):
    ran = cli("decode", "-", stdin=dump(strings()[:3]))
    assert (ran.status, ran.out, "no whole ephemeris" in ran.err) == (0, "", True)


@pytest.mark.parametrize("command", ["decode", "strings", "time", "orbit"])
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "no such file"),
        (b"", "is empty"),
        (b"Dear diary,\nnothing today.\n", "no GLONASS string in this text"),
        (random.Random(0).randbytes(5000), "no receiver log"),
    ],
    ids=["missing", "empty", "prose", "noise"],
)
def test_a_missing_empty_or_foreign_file_gets_one_line_and_status_2(cli, tmp_path, command, content, cause):
    path = tmp_path / "input"
    if content is not None:
        path.write_bytes(content)
    ran = cli(command, path, "--format", "csv")
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert ran.err.startswith(f"glonav: {path}: ")
    assert cause in ran.err


def test_one_unreadable_file_among_many_is_reported(cli, tmp_path):
    ran = cli("decode", tmp_path / "missing", STATION)
    assert (ran.status, ran.out) == (0, cli("decode", STATION).out)
    assert "missing: no such file" in ran.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("time", "--sat", "R09"), "R09 has no trusted ephemeris"),
        (("time", "--sat", "G05"), "not a GLONASS satellite"),
        (("time", "--at", "noon"), "not a date and time"),
        (("time", "--at", "2024-01-01T12:30"), "no ephemeris within 1800 s"),
        (("decode", "--near", "yesterday"), "not a date and time"),
        (("decode", "--from", "android"), "read as Android"),
        (("orbit", "--step", "0"), "positive number"),
        (("orbit", "--step", "1e-6"), "more than the limit of 20,000,000"),
        (("orbit", "--start", "2020-01-01"), "the epochs run from 2024-01-01T12:15:00Z"),
        (("orbit", "--model", "long-term"), "types 31 and 32"),
    ],
)
def test_a_request_that_cannot_be_met_names_the_cause(cli, words, cause):
    ran = cli(*words, STATION)
    assert (ran.status, ran.out, cause in ran.err) == (2, "", True)


def test_a_file_name_stays_text_in_a_csv(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "=1+1").write_bytes(wrap.ubx(strings()))
    assert {row["file"] for row in csv.DictReader(cli("strings", "=1+1", "--format", "csv").out.splitlines())} == {
        "'=1+1"
    }


def test_simulate_then_convert(cli, tmp_path):
    log, out = tmp_path / "log.txt.gz", tmp_path / "out.rnx"
    assert cli("simulate", "-o", log, "--duration", "1h", "--message", "all", "--sat", "R03").status == 0
    ran = cli("convert", log, "-o", out, "--rinex", "3.05")
    assert f"wrote {out}: 1 time, 2 ephemeris" in ran.err.replace("\n ", "")
    assert "CDMA records, which RINEX 3.05 cannot hold" in ran.err
    assert cli("check", log, "--against", out).status == 0


@pytest.mark.parametrize(
    "command",
    ["strings", "decode", "time", "orbit --start 2024-01-01T12:20", "convert -o - --to jsonl"],
)
def test_a_command_takes_strings_as_arguments(cli, command):
    typed = [string.hex for string in strings()[:5]]
    ran = cli(*command.split(), *typed)
    assert (ran.status, "R02" in ran.out) == (0, True)
    assert ran.out == cli(*command.split(), "-", stdin="\n".join(typed)).out


def test_a_string_that_the_shell_has_split_is_joined_again(cli):
    ran = cli("strings", "R07", "0419F510", "00000040", "009547", "--format", "jsonl")
    assert [(row["sat"], row["hex"], row["file"]) for row in ran.rows] == [
        ("R07", "0419F51000000040009547", "<argument>")
    ]
    assert "20240101: no such file" in cli("decode", "20240101", "20240102").err


@pytest.mark.parametrize("stray", ["12", "20150627", "040a0181"])
def test_an_argument_that_has_no_place_in_a_string_is_not_swallowed(cli, stray):
    ran = cli("strings", "0419F51000000040009547", stray, "--format", "jsonl", "--strict")
    assert (ran.status, ran.rows[0]["sat"], f"{stray}: no such file" in ran.err) == (1, "R05", True)
