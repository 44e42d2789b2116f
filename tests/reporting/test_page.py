import re
from dataclasses import replace

import pytest

import glonav
from tests.integrity import made
from tests.reporting.precise import sp3, sp3_of_clocks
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
    monkeypatch.setattr("glonav.reporting.page.parts.png", lambda figure: b"")
    return drawn_page


def test_the_page_is_self_contained_and_has_every_chart(drawn_page):
    html = drawn_page(ALL_MESSAGES)
    assert set(re.findall(r'(?:src|srcset|href)="(\w+):', html)) == {"data"}
    assert html.count("<img") == html.count("<source media") == 5
    assert html.count("base64,iVBORw0KGgo") == 10  # the signature of PNG
    assert "The capture was read without loss, and no record is suspect." in html
    assert (
        "No promise of the system is shown to be broken.</b> Kept: 1. Unknown, since this input cannot tell: 4." in html
    )
    assert "Unknown. It needs --precise" in html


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
    assert "Satellite clock to GLONASS time, R01: 20.0 ns, where 5.6 ns rms is promised" in html
    assert "unhealthy by their own flag: R02" in html


def test_a_suspect_record_of_any_kind_is_listed(page):
    records = [make(suspect="said the file") for make in (made.clock, made.time_words, made.almanac)]
    html = page("-", stdin=golden(*records, made.earth_rotation(slot=None, suspect="said the file")))
    assert html.count(">said the file</td>") == 4


def test_without_matplotlib_one_line_says_what_to_install(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("glonav.errors.find_spec", lambda name: None)
    ran = cli("report", STATION, "-o", tmp_path / "out.html")
    assert (ran.status, ran.err.count("\n"), 'pip install ".[plot]"' in ran.err) == (2, 1, True)


def test_the_page_leads_with_what_is_broken_and_the_worst_first(page):
    faults = "clock-step,R01", "wrong-clock,R02"
    html = page("-", stdin=glonav.simulate(duration=10800, sats=(1, 2), faults=faults).ubx())
    in_order = "1 of the system&#x27;s 5 promises is broken.", "R02: 80.00 µs", "R01: 3.00 µs", "The capture has", "<h2"
    places = [html.index(text) for text in in_order]
    assert places == sorted(places)
    assert "its clock steps by -3,000 ns, and stays" in html
    assert "ns from its records before and after" in html


def test_the_lead_names_every_satellite_and_promise_that_is_broken(page):
    steps = [record for slot in range(1, 7) for record in made.series(0, 0, *[200 * slot] * 2, slot=slot)]
    html = page("-", stdin=golden(*steps, *(made.time_words(slot=slot, tau_c=2**-9) for slot in (1, 2))))
    assert (
        "2 of the system&#x27;s 5 promises are broken.</b> Kept: 0. Unknown, since this input cannot tell: 3." in html
    )
    assert "<li>Also broken, with smaller values, by R02, R01.</li>" in html
    assert "<li>Offset of GLONASS time from UTC(SU): 1.95 ms, where 1 ms is" in html


def test_an_event_alone_is_not_said_to_be_nothing(page):
    html = page("-", stdin=golden(*made.series(0, 0, 200, 200)))
    assert ("Events: 1" in html, "there is no event" in html, "Suspect records:" in html) == (True, False, False)


def test_precise_clocks_of_three_days_add_the_chart_of_stability(page, tmp_path):
    (tmp_path / "days.sp3").write_bytes(
        sp3_of_clocks(lambda slot, hour: (slot == 1) * 1e-10 * hour**2, range(0, 72, 6))
    )
    html = page("-", "--precise", tmp_path / "days.sp3", stdin=golden(made.ephemeris()))
    assert 'alt="Stability by satellite"' in html
    assert "stability over a day, R01: 9.4e-13, where 1e-13 is promised" in html  # 115.2 ns / (sqrt(2) * 86400 s)


def test_precise_products_add_their_own_section(page, tmp_path):
    """One clock of three is 10 ns off, and all of it is a constant bias."""
    (tmp_path / "precise.sp3").write_bytes(sp3())
    html = page(STATION, "--precise", tmp_path / "precise.sp3")
    assert "in 6 states, a median 2.00 m apart" in html
    assert "0.0 ns without a daily bias" in html
    assert 'alt="Errors of each satellite"' in html


def test_a_site_adds_the_sky(page, cli):
    html = cli("report", FIXTURES / "sky.ubx", *SITE, "-o", "-").out
    count = int(re.search(r"Satellites above the horizon at 55.75° N.*: (\d+)\.", html)[1])
    assert len((FIXTURES / "pseudoranges.csv").read_text().splitlines()) - 1 <= count < 14
    assert 'alt="Sky plot"' in html


def test_without_an_ephemeris_the_sky_is_that_of_the_almanac(page):
    under_the_node, opposite_it = (
        page("-", "--site", site, stdin=golden(made.almanac())) for site in ("0,0,0", "0,180,0")
    )
    assert "Z: 1. A dot" in under_the_node
    assert "Z: 0. A dot" in opposite_it


def test_precise_products_that_meet_no_healthy_record_still_give_a_page(page, tmp_path):
    (tmp_path / "day.sp3").write_bytes(sp3_of_clocks(lambda slot, hour: 0, [0]))
    html = page("-", "--precise", tmp_path / "day.sp3", stdin=golden(made.ephemeris(healthy=False)))
    assert "No satellite has a trusted, healthy state at their epochs." in html
