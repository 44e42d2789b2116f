"""What the charts hold. Each form of a chart that the page's own test does not draw is drawn here."""

import warnings
from dataclasses import replace
from importlib import import_module

import pytest

import glonav
from glonav.reporting.jumps import jumps
from glonav.reporting.promises.terms import STABILITY
from tests.integrity.made import START, clock, series, table, time_words
from tests.reporting.precise import sp3, station
from tests.support import needs


@pytest.fixture(params=["WIDE", "NARROW"])
def draw(request):
    """Draws a chart, named by its module and function, and gives its visible panels."""
    needs.module("matplotlib")
    canvas = import_module("glonav.reporting.charts.canvas")

    def panels_of(name, *data):
        module, function = name.split(".")
        figure = getattr(import_module(f"glonav.reporting.charts.{module}"), function)(
            *data, getattr(canvas, request.param)
        )
        with warnings.catch_warnings(action="error", category=UserWarning):  # such as of a layout that does not fit
            warnings.simplefilter("ignore", DeprecationWarning)  # an old matplotlib gets these from pyparsing
            assert canvas.png(figure).startswith(b"\x89PNG")
        return [axes for axes in figure.axes if axes.get_visible()]

    return panels_of


def texts(labels):
    return [label.get_text() for label in labels]


def test_the_time_line_tells_verdicts_apart_and_leaves_out_a_suspect_record_with_a_wild_date(draw):
    step = glonav.Event(kind="clock step", sat="R01", message="FDMA", epoch=START, text="")
    wild = clock(900, slot=3, suspect="wrong")
    records = table(clock(), clock(0.5, healthy=False), clock(slot=2, message="L3OC", suspect="wrong"), wild)
    (axes,) = draw("time_line.time_line", records, [step], [])
    assert texts(axes.get_yticklabels()) == ["R01 FDMA", "R02 L3OC"]
    assert texts(axes.get_legend().get_texts()) == ["trusted", "unhealthy", "suspect", "event"]


def test_a_bad_string_is_marked_at_the_time_that_its_place_in_the_input_suggests(draw):
    noon = 19732.5 * 86400
    records = table(clock(12), first=[100], last=[300], sent=[noon], last_sent=[noon + 864])
    (axes,) = draw("time_line.time_line", records, [], [(200, "FDMA", 1), (200, "FDMA", 9)])
    assert axes.lines[0].get_xydata().tolist() == [[pytest.approx(19732.505, abs=1e-6), 0]]


def test_clocks_with_one_t_b_each_are_bars(draw):
    (axes,) = draw("clocks.clocks", table(clock(ns=2000), clock(slot=2, ns=-3000)))
    assert [bar.get_height() for bar in axes.patches] == pytest.approx([-2, 3])


def test_clocks_with_several_t_b_get_a_panel_each_that_shows_their_change(draw):
    records = [*series(2000, 1990, make=clock), *(clock(slot=slot) for slot in range(2, 8))]
    panels = draw("clocks.clocks", table(*records))
    assert (len(panels), panels[0].get_title("left")) == (7, "R01  -2.000 µs")
    assert panels[0].collections[0].get_offsets()[:, 1].tolist() == pytest.approx([0, 10])


def test_time_words_of_two_days_are_shown_by_sender(draw):
    (axes,) = draw("dots.time_words", table(time_words(), time_words(24, slot=None)), {"tau_c": "τc"})
    assert texts(axes.get_xticklabels()) == ["unnamed", "R01"]


def test_time_words_of_three_days_are_shown_over_time(draw):
    (axes,) = draw("dots.time_words", table(time_words(), time_words(48)), {"tau_c": "τc"})
    assert axes.get_xlabel() == "UTC, 2024-01-10 to 2024-01-11"


def test_the_errors_against_precise_products_have_a_bar_for_each_satellite_and_for_all(draw):
    orbit, clocks = draw("by_satellite.errors", glonav.accuracy(station(), sp3()))
    assert texts(clocks.get_xticklabels()) == ["R01", "R02", "R03", "all"]
    assert [bar.get_height() for bar in orbit.containers[0]] == pytest.approx([2] * 4, abs=0.01)
    assert [bar.get_height() for bar in clocks.containers[0]] == pytest.approx([10, 0, 0, 5.77], abs=0.01)


def test_a_clock_that_is_far_off_makes_the_axis_logarithmic(draw):
    rows = glonav.accuracy(station(), sp3())
    for clock_rms, scale in (111e-9, "linear"), (113e-9, "log"):
        _, clocks = draw("by_satellite.errors", [replace(rows[0], clock_rms=clock_rms), *rows[1:]])
        assert clocks.get_yscale() == scale


def test_stability_has_a_bar_for_each_verdict_a_line_at_the_limit_and_a_mark_for_unknown(draw):
    found = ("kept", 2e-14, "", "R01"), ("unknown", None, "", "R02"), ("broken", 3e-10, "", "R03")
    (axes,) = draw("by_satellite.stability", [STABILITY.row(*row) for row in found])
    bars = {bars.get_label(): [(bar.get_center()[0], bar.get_height()) for bar in bars] for bars in axes.containers}
    assert bars == {"kept": [(0, 2e-14)], "broken": [(2, 3e-10)]}
    assert [(text.get_position()[0], text.get_text()) for text in axes.texts] == [(1, "?")]
    assert (axes.lines[0].get_ydata()[0], texts(axes.get_xticklabels())) == (1e-13, ["R01", "R02", "R03"])


def test_a_perfect_clock_can_be_drawn_on_the_logarithmic_axis(draw):
    (axes,) = draw("by_satellite.stability", [STABILITY.row("kept", 0, "", "R01")])
    assert axes.get_ylim()[0] < 1e-13 < axes.get_ylim()[1]


def test_a_jump_that_stands_out_is_named(draw):
    clock_panel, _ = draw("dots.gaps", jumps(table(*series(0, 1, 2, 3), *series(0, 40, slot=2))))
    assert texts(clock_panel.texts) == ["R02"]
