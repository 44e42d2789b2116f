"""Charts with a dot for each record: the time words, and the gaps between ephemerides."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from glonav.records.codes import MessageCode
from glonav.records.groups import Groups
from glonav.records.names import NO_SLOT, sat_name
from glonav.records.table import Table, values_in
from glonav.reporting.charts.canvas import MESSAGE_COLOURS, full_time_axis, legend_above, name_axis, panels
from glonav.time.calendar import DAY, moscow_day
from glonav.types import Array

_OUTLIERS_NAMED = 5
# From this many dots on, they are drawn small.
_CROWDED = 100


def time_words(times: Table, names: dict[str, str], width: float) -> Figure:
    """Draw a panel for each word of `names`: over the days, or by sender where there are only one or two days."""
    is_over_days = np.ptp(moscow_day(times["epoch"])) > 1
    senders = values_in(times["slot"])
    places = times["epoch"] / DAY if is_over_days else np.searchsorted(senders, times["slot"])
    figure, all_axes = panels(width, 0.7 + 1.6 * len(names), rows=len(names), sharex=True)
    for axes, (word, name) in zip(all_axes, names.items(), strict=True):
        _draw_dots(axes, places, times[word] * 1e9, times["message"])
        axes.set_ylabel(f"{name}, ns")
    _name_the_messages(all_axes[0], times["message"], width)
    if is_over_days:
        full_time_axis(all_axes[-1], times["epoch"].min(), times["epoch"].max(), width)
    else:
        sender_names = ["unnamed" if slot == NO_SLOT else sat_name(slot) for slot in senders]
        name_axis(all_axes[-1], sender_names, width)
    return figure


def gaps(found: Table, width: float) -> Figure:
    """Draw a table of `GAPS` over time."""
    figure, (upper, lower) = panels(width, height=3.8, rows=2, sharex=True)
    days = found["epoch"] / DAY
    for axes, values in (upper, found["clock"] * 1e9), (lower, found["orbit"]):
        _draw_dots(axes, days, values, found["message"])
        _name_the_outliers(axes, days, values, found["slot"])
    upper.set_ylabel("clock, ns")
    lower.set_ylabel("position, m")
    _name_the_messages(upper, found["message"], width)
    full_time_axis(lower, found["epoch"].min(), found["epoch"].max(), width)
    return figure


def _draw_dots(axes: Axes, places: Array, values: Array, messages: Array) -> None:
    size = 30 if len(values) < _CROWDED else 7
    axes.scatter(places, values, s=size, c=np.take(MESSAGE_COLOURS, messages), alpha=0.7, linewidths=0)
    axes.margins(y=0.15)


def _name_the_messages(axes: Axes, messages: Array, width: float) -> None:
    """Give the colours a legend, if there are several."""
    handles = []
    for code in values_in(messages):
        name = MessageCode(code).text
        handles.append(Line2D([], [], marker="o", linestyle="", color=MESSAGE_COLOURS[code], label=name))
    if len(handles) > 1:
        legend_above(axes, handles, width)


def _name_the_outliers(axes: Axes, days: Array, values: Array, slots: Array) -> None:
    """Name the worst dot of each of the few satellites that stand out."""
    sizes = np.abs(values)
    least_size = max(2 * np.median(sizes), sizes.max() / 10)
    worst_of_each = Groups(slots).best(sizes)
    worst_first = worst_of_each[np.argsort(-sizes[worst_of_each])]
    for row in worst_first[:_OUTLIERS_NAMED]:
        if sizes[row] > least_size:
            dot = days[row], values[row]
            axes.annotate(sat_name(slots[row]), dot, (4, 0), textcoords="offset points", va="center", fontsize=8)
