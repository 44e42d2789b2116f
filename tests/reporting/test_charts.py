"""What the charts hold. Each form of a chart that the page's own test does not draw is drawn here."""

import pytest

import glonav
from tests.integrity.made import START, clock, series, table, time_words
from tests.reporting.precise import sp3, station
from tests.support import needs


@pytest.fixture
def charts(monkeypatch):
    """The module, whose charts now give their visible panels."""
    needs.module("matplotlib")
    module = needs.module("glonav.reporting.charts")
    draw = module.png

    def panels_of(figure):
        assert draw(figure).startswith(b"\x89PNG")
        return [axes for axes in figure.axes if axes.get_visible()]

    monkeypatch.setattr(module, "png", panels_of)
    return module


def texts(labels):
    return [label.get_text() for label in labels]


def test_the_time_line_tells_verdicts_apart_and_leaves_out_a_suspect_record_with_a_wild_date(charts):
    step = glonav.Event(kind="clock step", sat="R01", message="FDMA", epoch=START, text="")
    wild = clock(900, slot=3, suspect="wrong")
    records = table(clock(), clock(0.5, healthy=False), clock(slot=2, message="L3OC", suspect="wrong"), wild)
    (axes,) = charts.time_line(records, [step], [])
    assert texts(axes.get_yticklabels()) == ["R01 FDMA", "R02 L3OC"]
    assert texts(axes.get_legend().get_texts()) == ["trusted", "unhealthy", "suspect", "event"]


def test_a_bad_string_is_marked_at_the_time_that_its_place_in_the_input_suggests(charts):
    noon = 19732.5 * 86400
    records = table(clock(12), first=[100], last=[300], sent=[noon], last_sent=[noon + 864])
    (axes,) = charts.time_line(records, [], [(200, "FDMA", 1), (200, "FDMA", 9)])
    assert axes.lines[0].get_xydata().tolist() == [[pytest.approx(19732.505, abs=1e-6), 0]]


def test_clocks_with_one_t_b_each_are_bars(charts):
    (axes,) = charts.clocks(table(clock(ns=2000), clock(slot=2, ns=-3000)))
    assert [bar.get_height() for bar in axes.patches] == pytest.approx([-2, 3])


def test_clocks_with_several_t_b_get_a_panel_each_that_shows_their_change(charts):
    records = [*series(2000, 1990, make=clock), *(clock(slot=slot) for slot in range(2, 8))]
    panels = charts.clocks(table(*records))
    assert (len(panels), panels[0].get_title("left")) == (7, "R01  -2.000 µs")
    assert panels[0].collections[0].get_offsets()[:, 1].tolist() == pytest.approx([0, 10])


def test_time_words_of_two_days_are_shown_by_sender(charts):
    (axes,) = charts.time_words(table(time_words(), time_words(24, slot=None)), {"tau_c": "τc"})
    assert texts(axes.get_xticklabels()) == ["unnamed", "R01"]


def test_time_words_of_three_days_are_shown_over_time(charts):
    (axes,) = charts.time_words(table(time_words(), time_words(48)), {"tau_c": "τc"})
    assert axes.get_xlabel() == "UTC, 2024-01-10 to 2024-01-11"


def test_the_errors_against_precise_products_have_a_bar_for_each_satellite_and_for_all(charts):
    orbit, clocks = charts.precise(glonav.accuracy(station(), sp3()))
    assert texts(clocks.get_xticklabels()) == ["R01", "R02", "R03", "all"]
    assert [bar.get_height() for bar in orbit.containers[0]] == pytest.approx([2] * 4, abs=0.01)
    assert [bar.get_height() for bar in clocks.containers[0]] == pytest.approx([10, 0, 0, 5.77], abs=0.01)
