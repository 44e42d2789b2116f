"""Bars by satellite, from precise products: the errors of the broadcast, and the stability of each clock."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from glonav.reporting.accuracy import Accuracy
from glonav.reporting.charts.canvas import BLUE, GREEN, GREY, ORANGE, RED, legend_above, name_axis, panels
from glonav.reporting.precise import AXES
from glonav.reporting.promises.terms import CLOCK_ACCURACY, STABILITY, Promise
from glonav.types import Floats

# The bars of one satellite take this share of its place.
_GROUP_WIDTH = 0.8
# A clock that is so many times its limit would flatten all other bars, unless the axis is logarithmic.
_FAR_OUT = 20
_LOWEST_DEVIATION = 1e-15


def errors(rows: Sequence[Accuracy], width: float) -> Figure:
    """Draw the rms errors of orbits and clocks."""
    figure, (orbit, clock) = panels(width, height=5.0, rows=2, sharex=True)
    by_axis = {axis: _column(rows, f"{axis}_rms") for axis in AXES}
    _draw_groups(orbit, by_axis, (BLUE, ORANGE, GREEN))
    orbit.set_ylabel("orbit, m rms")

    with_bias = _column(rows, "clock_rms") * 1e9
    without_bias = _column(rows, "clock_scatter") * 1e9
    limit = CLOCK_ACCURACY.limit * 1e9
    _draw_groups(clock, {"with its mean": with_bias, "without its mean": without_bias}, (GREY, BLUE))
    _draw_limit(clock, limit)
    if (with_bias > _FAR_OUT * limit).any():
        clock.set_yscale("log")
    clock.set_ylabel("clock, ns rms")

    for axes in orbit, clock:
        handles, _ = axes.get_legend_handles_labels()
        legend_above(axes, handles, width)
    name_axis(clock, [row.sat or "all" for row in rows], width)
    return figure


def stability(rows: Sequence[Promise], width: float) -> Figure:
    """Draw each satellite's Allan deviation. One that is unknown has a question mark for its bar."""
    figure, (axes,) = panels(width, height=3.0)
    deviations = _column(rows, "value")
    verdicts = np.array([row.verdict for row in rows])
    for verdict, colour in ("kept", BLUE), ("broken", RED):
        places = np.flatnonzero(verdicts == verdict)
        if places.size:
            axes.bar(places, deviations[places], color=colour, label=verdict)
    for place in np.flatnonzero(verdicts == "unknown").tolist():
        axes.text(place, _LOWEST_DEVIATION, "?", ha="center", va="bottom")
    _draw_limit(axes, STABILITY.limit)
    axes.set_yscale("log")
    axes.set_ylim(bottom=_LOWEST_DEVIATION)
    axes.set_ylabel("Allan deviation at 1 day")
    handles, _ = axes.get_legend_handles_labels()
    legend_above(axes, handles, width)
    name_axis(axes, [str(row.sat) for row in rows], width)
    axes.set_xlim(-1, len(rows))
    return figure


def _column(rows: Sequence[Accuracy] | Sequence[Promise], name: str) -> Floats:
    """Give one number of each row. None becomes NaN, which has no bar."""
    return np.array([getattr(row, name) for row in rows], np.float64)


def _draw_groups(axes: Axes, heights: dict[str, Floats], colours: Sequence[str]) -> None:
    """Draw several series of bars side by side."""
    bar_width = _GROUP_WIDTH / len(heights)
    for index, (name, values) in enumerate(heights.items()):
        left_edges = np.arange(len(values)) - _GROUP_WIDTH / 2 + index * bar_width
        axes.bar(left_edges, values, bar_width, align="edge", color=colours[index], label=name)


def _draw_limit(axes: Axes, limit: float) -> None:
    axes.axhline(limit, color="black", linewidth=1, linestyle="--", label="promised")
