"""The time line: the half hour that each ephemeris or clock covers, with events and failed checks."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from glonav.framing.summary import Event
from glonav.records.codes import MessageCode
from glonav.records.hearing import NO_PLACE
from glonav.records.names import sat_name, slot_of
from glonav.records.selection import is_suspect, trusted
from glonav.records.table import Table
from glonav.reporting.charts.canvas import BLUE, GREY, RED, YELLOW, full_time_axis, legend_above, panels
from glonav.time.calendar import DAY, HALF_HOUR, to_label
from glonav.types import Array

# The line of the chart for each slot and message, from 0 at the top.
_Lines = dict[tuple[int, int], int]
# The time in days, and the line.
_Mark = tuple[float, int]
# The place in the input, the message and the slot of each string that failed its check.
_BadStrings = Sequence[tuple[int, str, int]]

_QUARTER_HOUR = HALF_HOUR / 2
_BAR_HEIGHT = 0.68  # of a line


def time_line(records: Table, events: Sequence[Event], bad_strings: _BadStrings, width: float) -> Figure:
    """Draw a line for each satellite and message. A suspect record with a wild date is left out."""
    epochs = (trusted(records) or records)["epoch"]
    is_near = (records["epoch"] > epochs.min() - DAY) & (records["epoch"] < epochs.max() + DAY)
    shown = records.view(is_near)
    senders = sorted(set(zip(shown["slot"].tolist(), shown["message"].tolist(), strict=True)))
    lines = {sender: line for line, sender in enumerate(senders)}

    figure, (axes,) = panels(width, height=1.4 + 0.2 * len(lines))
    handles = _draw_bars(axes, shown, lines)
    handles += _draw_marks(axes, _event_marks(events, lines), "event", "D", YELLOW)
    handles += _draw_marks(axes, _bad_string_marks(shown, bad_strings, lines), "failed check bits", "X", "black")
    legend_above(axes, handles, width)

    names = [f"{sat_name(slot)} {MessageCode(message).text}" for slot, message in senders]
    axes.set_yticks(range(len(names)), names, fontsize=8)
    axes.set_ylim(len(lines) - 0.4, -0.6)
    full_time_axis(axes, shown["epoch"].min() - _QUARTER_HOUR, shown["epoch"].max() + _QUARTER_HOUR, width)
    return figure


def _draw_bars(axes: Axes, records: Table, lines: _Lines) -> list[Artist]:
    """Draw the records by their verdict, and give the legend's entries."""
    is_trusted = ~is_suspect(records)
    is_healthy = records["healthy"] != 0
    classes = (
        ("trusted", BLUE, records.view(is_trusted & is_healthy)),
        ("unhealthy", GREY, records.view(is_trusted & ~is_healthy)),
        ("suspect", RED, records.view(~is_trusted)),
    )
    handles: list[Artist] = []
    for name, colour, members in classes:
        if not members:
            continue
        outline = 0.6 if name == "suspect" else 0  # so that a single one shows among months of records
        for (slot, message), line in lines.items():
            is_own = (members["slot"] == slot) & (members["message"] == message)
            if is_own.any():
                spans = _spans(members["epoch"][is_own])
                axes.broken_barh(spans, (line - _BAR_HEIGHT / 2, _BAR_HEIGHT), color=colour, linewidth=outline)
        handles.append(Patch(color=colour, label=name))
    return handles


def _spans(epochs: Array) -> list[tuple[float, float]]:
    """Give the start and the length, in days, of each run of half hours."""
    epochs = np.sort(epochs)
    breaks = np.flatnonzero(np.diff(epochs) > HALF_HOUR) + 1
    spans = []
    for run in np.split(epochs, breaks):
        start = run[0] - _QUARTER_HOUR
        stop = run[-1] + _QUARTER_HOUR
        spans.append((start / DAY, (stop - start) / DAY))
    return spans


def _draw_marks(axes: Axes, marks: list[_Mark], name: str, marker: str, colour: str) -> list[Artist]:
    """Draw the marks, and give their entry for the legend if there are any."""
    if not marks:
        return []
    days, lines = zip(*marks, strict=True)
    return list(axes.plot(days, lines, marker, label=name, color=colour, markeredgecolor="white", markersize=8))


def _event_marks(events: Sequence[Event], lines: _Lines) -> list[_Mark]:
    """An event is marked where the half hour of its record starts."""
    marks = []
    for event in events:
        if event.sat is None:
            continue
        sender = slot_of(event.sat), MessageCode.of(event.message)
        if sender in lines:
            start = to_label(event.epoch) - _QUARTER_HOUR
            marks.append((start / DAY, lines[sender]))
    return marks


def _bad_string_marks(records: Table, bad_strings: _BadStrings, lines: _Lines) -> list[_Mark]:
    """A bad string cannot tell its time, so it is placed between the records around it in the input."""
    places = np.append(records["first"], records["last"])
    labels = np.append(records["sent"], records["last_sent"])
    known = np.flatnonzero((places != NO_PLACE) & ~np.isnan(labels))
    if not known.size:
        return []
    known = known[places[known].argsort()]
    marks = []
    for place, message, slot in bad_strings:
        sender = slot, MessageCode.of(message)
        if sender in lines:
            label = float(np.interp(place, places[known], labels[known]))
            marks.append((label / DAY, lines[sender]))
    return marks
