import re
from dataclasses import replace

import pytest

import glonav
from glonav.records.kinds import TIME
from glonav.records.objects import table_of
from glonav.records.table import Table
from glonav.reporting import figures
from tests.support import needs
from tests.support.samples import ALL_MESSAGES, FIXTURES, NOISY, STATION, dump, golden, strings


@pytest.fixture
def page(cli, tmp_path):
    needs.module("matplotlib")

    def make(source, stdin=None):
        assert cli("report", source, "-o", tmp_path / "out.html", stdin=stdin).status == 0
        return (tmp_path / "out.html").read_text(encoding="utf-8")

    return make


def test_the_page_is_self_contained_and_has_every_chart(page):
    html = page(ALL_MESSAGES)
    assert set(re.findall(r'(?:src|href)="(\w+):', html)) == {"data"}
    assert html.count("<img") == 5
    assert "The capture is clean." in html
    assert "5.6&nbsp;ns&nbsp;rms" in html


def test_a_damaged_capture_says_so(page):
    assert "The capture has faults (rejected: 10" in page(NOISY)


def test_a_capture_without_a_record_still_gets_a_page(page):
    assert "no whole ephemeris" in page("-", dump(strings()[:2]))


def test_text_from_the_input_stays_text(page, tmp_path):
    record = replace(glonav.read(STATION).ephemerides[0], suspect="<script>alert(1)</script>")
    (path := tmp_path / "<b onload=x>&.jsonl").write_bytes(golden(record))
    html = page(path)
    assert not re.search("<script|<b onload", html)
    assert "&lt;script&gt;" in html
    assert "&lt;b onload=x&gt;&amp;.jsonl" in html


def test_a_clock_jump_is_measured_and_breaks_the_promise():
    old, new = (
        record for record in glonav.read(ALL_MESSAGES).ephemerides if (record.sat, record.message) == ("R05", "L3OC")
    )
    for jump, kept in (0, True), (40e-9, False):
        records = table_of([old, replace(new, tau=new.tau - jump)])
        steps = figures.jumps(records)
        assert steps["clock"] == pytest.approx([jump], abs=0.1e-9)
        assert [promise.kept for promise in figures.promises(records, Table(TIME), steps)] == [kept, *[None] * 4]


def test_without_matplotlib_one_line_says_what_to_install(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("glonav.errors.find_spec", lambda name: None)
    ran = cli("report", STATION, "-o", tmp_path / "out.html")
    assert (ran.status, ran.err.count("\n"), 'pip install ".[plot]"' in ran.err) == (2, 1, True)


def test_the_page_leads_with_suspect_records_and_events(cli, tmp_path):
    faults = "wrong-clock,R01", "clock-step,R02"
    cli(
        "report",
        "-",
        "-o",
        tmp_path / "out.html",
        stdin=glonav.simulate(duration=10800, sats=(1, 2), faults=faults).ubx(),
    )
    page = (tmp_path / "out.html").read_text()
    assert (
        page.index("its clock steps by") < page.index("ns from its clock before and after") < page.index("The promises")
    )


def test_precise_products_give_the_promise_a_measured_figure(cli, captures, tmp_path):
    day, precise = captures / "rinex/BRDC00IGS_R_20230010000_01D_MN.rnx.gz", captures / "sp3"
    cli("report", day, "--precise", precise, "-o", tmp_path / "out.html")
    assert "3.2 to 8.6 ns rms" in (tmp_path / "out.html").read_text()


def test_a_site_adds_the_sky(cli):
    needs.module("matplotlib")
    page = cli("report", FIXTURES / "sky.ubx", "--site", "55.75,37.62,150", "-o", "-").out
    count = int(re.search(r"(\d+) satellites are above the horizon at 55.75° N", page)[1])
    assert len((FIXTURES / "pseudoranges.csv").read_text().splitlines()) - 1 <= count < 14
    assert 'alt="Sky plot"' in page
