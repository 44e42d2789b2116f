"""References that must not pass in silence, and the tables of someone who is writing a decoder."""

import json
import re
from contextlib import nullcontext
from dataclasses import replace
from datetime import timedelta

import pytest

import glonav
from glonav.testing import assert_matches
from tests.support.logs import written
from tests.support.samples import ALL_MESSAGES, STATION, golden

NAV = glonav.read(STATION)


def table(line, header="sat,epoch,tau,x", records=NAV.ephemerides):
    return "\n".join([header, *map(line, records)]).encode()


def rinex_with(change):
    """All but the first two ephemerides are changed."""
    text = written(NAV, "out.rnx", rinex="3.04").decode()
    for record in NAV.ephemerides[2:]:
        sat, epoch = change(record)
        text = text.replace(
            f"{record.sat} {record.epoch:%Y %m %d %H %M %S}", f"{sat.lower()} {epoch:%Y %m %d %H %M %S}"
        )
    return text.replace("\nr", "\nR").encode()


@pytest.mark.parametrize(
    ("seconds", "hint"), [(10800, "Moscow time"), (86400, "one day"), (18, "leap seconds"), (1800, "1800 s apart")]
)
def test_the_same_words_at_another_epoch(seconds, hint):
    differences = glonav.check(NAV, rinex_with(lambda e: (e.sat, e.epoch + timedelta(seconds=seconds)))).differences
    assert [(d.word, hint in d.hint) for d in differences] == [("epoch", True)] * 14


def test_the_same_words_under_the_opposite_satellite():
    reference = rinex_with(lambda e: (f"R{(int(e.sat[1:]) + 3) % 8 + 1:02}", e.epoch))
    differences = glonav.check(NAV, reference).differences
    assert [(d.word, "opposite slot" in d.hint) for d in differences] == [("sat", True)] * 14


@pytest.mark.parametrize(("name", "version"), [("out.rnx", "2.11"), ("out.rnx", "4.02"), ("out.rtcm3", None)])
def test_a_flipped_tau_c(name, version):
    flipped = glonav.read(golden(*NAV.ephemerides, *(replace(t, tau_c=-t.tau_c) for t in NAV.time_parameters)))
    differences = glonav.check(NAV, written(flipped, name, rinex=version)).differences
    assert {(d.word, d.hint) for d in differences} == {("tau_c", "fits a flipped sign")}


def test_what_was_not_compared_is_named():
    text = str(glonav.check(NAV, written(NAV, "out.rnx", rinex="2.11")))
    assert re.search(
        "not compared in ephemeris records: delta_tau.*\n(.*\n)*.*only the input holds them: almanac", text
    )


def test_a_key_that_no_release_has_written_is_reported(cli):
    ran = cli("check", STATION, "--against", "-", stdin=golden(*NAV.records).replace(b'"p4"', b'"P4"'))
    assert "line 1: no release up to this one writes the key 'P4'" in ran.err


@pytest.mark.parametrize("form", [".3f", ".13g", ".6e", "g"])
def test_a_table_is_held_to_the_digits_that_it_printed(form):
    def line(record, error=0):
        return f"{record.sat},{record.epoch:%Y-%m-%d %H:%M:%S},{record.tau:.9e},{record.position[0] + error:{form}}"

    assert glonav.check(NAV, table(line)).compared == 16
    assert glonav.check(NAV, table(line))
    assert {d.word for d in glonav.check(NAV, table(lambda record: line(record, 200))).differences} == {"x"}


def test_zero_is_no_rounding_and_coarse_digits_are_named():
    assert not glonav.check(NAV, table(lambda e: f"{e.sat},{e.epoch},0,{e.position[0]}"))
    comparison = glonav.check(NAV, table(lambda e: f"{e.sat},{e.epoch},{e.tau:.6f},{e.position[0]}"))
    assert comparison.not_compared == ("the last bits of tau, which has too few digits",)


@pytest.mark.parametrize("write", [json.dumps, lambda rows: "\n".join(map(json.dumps, rows))], ids=["array", "lines"])
def test_json_with_vectors_and_a_t_b_for_the_epoch(write):
    rows = [{"sat": int(e.sat[1:]), "t_b": e.t_b, "position": e.position, "e_n": e.e_n} for e in NAV.ephemerides]
    rows[3]["e_n"] += 1
    assert [(d.sat, d.word) for d in glonav.check(NAV, write(rows).encode()).differences] == [("R04", "e_n")]


def test_a_damaged_cell_names_its_line(cli):
    ran = cli("check", STATION, "--against", "-", stdin=table(lambda e: f"{e.sat},{e.epoch},#REF!,1"))
    assert (ran.status, "line 2: damaged record: tau cannot be '#REF!'" in ran.err) == (2, True)


def test_a_golden_file_rounded_to_13_digits():
    lines = golden(*glonav.read(ALL_MESSAGES).records).splitlines()
    rows = (json.loads(line, parse_float=lambda text: float(f"{float(text):.13g}")) for line in lines)
    assert glonav.check(ALL_MESSAGES, "\n".join(map(json.dumps, rows)).encode())


def test_our_csv_is_a_reference_and_an_input(cli):
    text, records = cli("decode", ALL_MESSAGES, "--format", "csv").out, glonav.read(ALL_MESSAGES).records
    assert glonav.check(ALL_MESSAGES, text.encode())
    assert glonav.read(text.encode()).records == glonav.read(golden(*records)).records
    for command in "time", "orbit":
        assert cli(command, "-", stdin=text).out == cli(command, ALL_MESSAGES).out


def test_a_number_that_a_spreadsheet_has_rounded_is_not_passed_on(cli):
    tau, text = NAV.ephemerides[0].tau, cli("decode", STATION, "--format", "csv").out
    assert glonav.read(text.replace(repr(tau), f"{tau:.9E}").encode()).ephemerides[0].tau == tau
    assert (
        "tau has lost its last digits" in glonav.read(text.replace(repr(tau), f"{tau:.2E}").encode()).records[0].suspect
    )


@pytest.mark.parametrize(
    ("option", "value", "argument", "passes"),
    [
        *(("--kind", "time", "kinds", True), ("--kind", "ephemeris", "kinds", False)),
        *(("--sat", "R02", "sats", True), ("--sat", "R01", "sats", False)),
        *(("--ignore", "tau", "ignore", True), ("--ignore", "position", "ignore", False)),
        *(("--tolerance", 2, "tolerance", True), ("--tolerance", 1, "tolerance", False)),
    ],
)
def test_narrowing_the_comparison(cli, option, value, argument, passes):
    first, *rest = NAV.records
    reference = golden(replace(first, tau=first.tau + 2 * 2**-30), *rest)
    assert cli("check", STATION, "--against", "-", option, value, stdin=reference).status == (not passes)
    with nullcontext() if passes else pytest.raises(AssertionError, match="tau is"):
        assert_matches(NAV, reference, **{argument: value})


@pytest.mark.parametrize("options", [("--ignore", "tua"), ("--sat", "R20", "--kind", "ephemeris")])
def test_narrowing_to_nothing_is_an_error(cli, options):
    assert cli("check", STATION, "--against", STATION.with_suffix(".jsonl"), *options).status == 2


def test_the_suspect_records_of_our_csv_are_no_difference(cli):
    first = NAV.time_parameters[0]
    records = golden(*NAV.records, replace(first, tau_c=1e-3, suspect="outvoted"))
    assert glonav.check(records, cli("decode", "-", "--format", "csv", stdin=records).out.encode())


def test_a_table_of_some_words_is_no_input():
    with pytest.raises(glonav.InputError, match="only `check --against` takes"):
        glonav.read(table(lambda e: f"{e.sat},{e.epoch},{e.tau},1"))


def test_a_golden_record_under_another_satellite_gets_the_hint_too():
    first = NAV.records[0]
    comparison = glonav.check(NAV.select("R01"), golden(replace(first, sat="R05")), kinds="ephemeris")
    hint = "fits the opposite slot, on the same channel: the input has it under R01"
    assert f"missing from the input\n    {hint}" in str(comparison)
