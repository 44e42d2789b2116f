import re
from dataclasses import replace

import pytest

import glonav
from tests.integrity import made
from tests.reporting.precise import sp3
from tests.support import needs
from tests.support.samples import ALL_MESSAGES, FIXTURES, NOISY, STATION, dump, golden, strings

SITE = "--site", "55.75,37.62,150"


@pytest.fixture
def drawn_page(cli, tmp_path):
    needs.module("matplotlib")

    def make(*words, stdin=None):
        assert cli("report", *words, "-o", tmp_path / "out.html", "--force", stdin=stdin).status == 0
        return (tmp_path / "out.html").read_text(encoding="utf-8")

    return make


@pytest.fixture
def page(drawn_page, monkeypatch):
    """For tests of the text. The charts are built but not drawn, since drawing takes most of the time."""
    monkeypatch.setattr("glonav.reporting.charts.png", lambda figure: b"")
    return drawn_page


def test_the_page_is_self_contained_and_has_every_chart(drawn_page):
    html = drawn_page(ALL_MESSAGES)
    assert set(re.findall(r'(?:src|href)="(\w+):', html)) == {"data"}
    assert html.count("<img") == html.count("base64,iVBORw0KGgo") == 5  # the signature of PNG
    assert "The capture is clean." in html
    assert "5.6&nbsp;ns&nbsp;rms" in html


def test_a_damaged_capture_says_so(page):
    assert "The capture has faults (rejected: 10" in page(NOISY)


def test_a_capture_without_a_record_still_gets_a_page(page):
    html = page("-", *SITE, stdin=dump(strings()[:2]))
    assert "no whole ephemeris" in html
    assert "No trusted orbit." in html


def test_text_from_the_input_stays_text(page, tmp_path):
    record = replace(glonav.read(STATION).ephemerides[0], suspect="<script>alert(1)</script>")
    (path := tmp_path / "<b onload=x>&.jsonl").write_bytes(golden(record))
    html = page(path)
    assert not re.search("<script|<b onload", html)
    assert "&lt;script&gt;" in html
    assert "&lt;b onload=x&gt;&amp;.jsonl" in html


def test_a_broken_promise_and_an_unhealthy_satellite_are_named(page):
    html = page("-", stdin=golden(*made.series(0, 40), made.ephemeris(slot=2, healthy=False)))
    assert "Outside its promise: Satellite clock to GLONASS time." in html
    assert "unhealthy by their own flag: R02" in html


def test_a_suspect_record_of_any_kind_is_listed(page):
    records = [make(suspect="said the file") for make in (made.clock, made.time_words, made.almanac)]
    html = page("-", stdin=golden(*records, made.earth_rotation(slot=None, suspect="said the file")))
    assert html.count("<td>said the file</td>") == 4


def test_without_matplotlib_one_line_says_what_to_install(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("glonav.errors.find_spec", lambda name: None)
    ran = cli("report", STATION, "-o", tmp_path / "out.html")
    assert (ran.status, ran.err.count("\n"), 'pip install ".[plot]"' in ran.err) == (2, 1, True)


def test_the_page_leads_with_suspect_records_and_events(page):
    faults = "wrong-clock,R01", "clock-step,R02"
    html = page("-", stdin=glonav.simulate(duration=10800, sats=(1, 2), faults=faults).ubx())
    step, suspect = html.index("its clock steps by"), html.index("ns from its records before and after")
    assert step < suspect < html.index("The promises")


def test_an_event_alone_is_not_said_to_be_nothing(page):
    html = page("-", stdin=golden(*made.series(0, 0, 200, 200)))
    assert ("Events: 1" in html, "nothing steps" in html, "Suspect records:" in html) == (True, False, False)


def test_precise_products_give_the_promise_a_measured_figure(page, captures):
    day = captures / "rinex/BRDC00IGS_R_20230010000_01D_MN.rnx.gz"
    assert "3.2 to 8.6 ns rms" in page(day, "--precise", captures / "sp3")


def test_precise_products_add_their_own_section(page, tmp_path):
    """One clock of three is 10 ns off, which is 5.8 ns rms, and all of it is a constant bias."""
    (tmp_path / "precise.sp3").write_bytes(sp3())
    html = page(STATION, "--precise", tmp_path / "precise.sp3")
    assert "in 6 states, a median 2.00 m apart" in html
    assert "0.0 to 5.8 ns rms" in html
    assert 'alt="Errors of each satellite"' in html


def test_a_site_adds_the_sky(page, cli):
    html = cli("report", FIXTURES / "sky.ubx", *SITE, "-o", "-").out
    count = int(re.search(r"(\d+) satellites are above the horizon at 55.75° N", html)[1])
    assert len((FIXTURES / "pseudoranges.csv").read_text().splitlines()) - 1 <= count < 14
    assert 'alt="Sky plot"' in html


def test_without_an_ephemeris_the_sky_is_that_of_the_almanac(page, monkeypatch):
    monkeypatch.setattr("glonav.reporting.sky.png", lambda figure: b"")
    under_the_node, opposite_it = (
        page("-", "--site", site, stdin=golden(made.almanac())) for site in ("0,0,0", "0,180,0")
    )
    assert "1 satellites are above the horizon" in under_the_node
    assert "0 satellites are above the horizon" in opposite_it
