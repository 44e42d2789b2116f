"""Each satellite's clock minus GLONASS time, which is -tau."""

from math import ceil

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from glonav.records.groups import Groups
from glonav.records.names import sat_name
from glonav.records.table import Table, values_in
from glonav.reporting.charts.canvas import BLUE, MESSAGE_COLOURS, WIDE, days_text, name_axis, panels, time_axis
from glonav.time.calendar import DAY


def clocks(records: Table, width: float) -> Figure:
    """Draw a panel for each satellite, or one bar each where none has a second t_b."""
    if Groups(records["slot"], records["message"]).all_alone:
        return _bars(records, width)
    return _panels(records, width)


def _bars(records: Table, width: float) -> Figure:
    slots = values_in(records["slot"])
    offsets = [-records["tau"][records["slot"] == slot][0] for slot in slots]
    figure, (axes,) = panels(width, height=2.6)
    axes.bar(range(len(slots)), np.array(offsets) * 1e6, color=BLUE)
    axes.set_ylabel("µs")
    name_axis(axes, [sat_name(slot) for slot in slots], width)
    return figure


def _panels(records: Table, width: float) -> Figure:
    slots = values_in(records["slot"])
    columns = min(len(slots), 6 if width == WIDE else 2)
    rows = ceil(len(slots) / columns)
    figure, all_axes = panels(width, 0.6 + 1.35 * rows, rows, columns)
    first = records["epoch"].min()
    last = records["epoch"].max()
    for axes, slot in zip(all_axes, slots, strict=False):
        _draw_change(axes, records.view(records["slot"] == slot))
        time_axis(axes, first, last, ticks=4)
    for axes in all_axes[len(slots) :]:
        axes.set_visible(False)
    figure.supylabel("change, ns", fontsize=10)
    figure.supxlabel(days_text(first, last), fontsize=10)
    return figure


def _draw_change(axes: Axes, records: Table) -> None:
    """Draw one satellite's clock less its first value, which goes into the title."""
    offsets = -records["tau"]
    first_offset = offsets[records["epoch"].argmin()]
    colours = np.take(MESSAGE_COLOURS, records["message"])
    axes.scatter(records["epoch"] / DAY, (offsets - first_offset) * 1e9, s=5, c=colours, linewidths=0)
    axes.set_title(f"{sat_name(records['slot'][0])}  {first_offset * 1e6:+.3f} µs", fontsize=9, loc="left")
    axes.tick_params(labelsize=7)
