"""The report's charts, as PNG."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from glonav.framing.summary import Event
from glonav.records.codes import MessageCode
from glonav.records.groups import Groups
from glonav.records.hearing import NO_PLACE
from glonav.records.names import sat_name, slot_of
from glonav.records.table import Table, values_in
from glonav.reporting.accuracy import AXES, Accuracy
from glonav.reporting.canvas import COLOURS, GREY, RED, panels, png, span_text, time_axis
from glonav.time.calendar import DAY, HALF_HOUR, moscow_day, to_label
from glonav.time.engine import GLONASS_ACCURACY
from glonav.types import Array

_PANELS_IN_A_ROW = 6
_OUTLIERS_NAMED = 5


def time_line(records: Table, events: Sequence[Event], errors: Sequence[tuple[int, str, int]]) -> bytes:
    """The half hour that each ephemeris or clock covers. A suspect one with a wild date is left to the table."""
    suspect = records["suspect"].astype(np.bool_)
    span = records["epoch"] if suspect.all() else records["epoch"][~suspect]
    first, last = span.min() - HALF_HOUR / 2, span.max() + HALF_HOUR / 2
    shown = records.view((records["epoch"] > first - DAY) & (records["epoch"] < last + DAY))
    keys = sorted(set(zip(shown["slot"].tolist(), shown["message"].tolist(), strict=True)))
    lines = {key: line for line, key in enumerate(keys)}
    figure, (axes,) = panels(1, 1.2 + 0.2 * len(lines))
    handles: dict[str, Artist] = {}
    for (slot, message), line in lines.items():
        own = shown.view((shown["slot"] == slot) & (shown["message"] == message))
        wrong, ill = own["suspect"].astype(np.bool_), own["healthy"] == 0
        for name, colour, rows in (
            ("trusted", COLOURS[0], ~wrong & ~ill),
            ("unhealthy", GREY, ~wrong & ill),
            ("suspect", RED, wrong),
        ):
            if rows.any():
                axes.broken_barh(
                    _spans(own["epoch"][rows]), (line - 0.34, 0.68), color=colour, linewidth=0.6 * (name == "suspect")
                )
                handles[name] = Patch(color=colour, label=name)
    places = ((event, (slot_of(event.sat), MessageCode.of(event.message))) for event in events if event.sat)
    happened = [((to_label(event.epoch) - HALF_HOUR / 2) / DAY, lines[key]) for event, key in places if key in lines]
    for name, marks, style in ("event", happened, "D"), ("failed check bits", _error_marks(shown, errors, lines), "X"):
        if marks:
            colour = "#f2b705" if name == "event" else "black"
            days, heights = zip(*marks, strict=True)
            (handles[name],) = axes.plot(
                days, heights, style, label=name, color=colour, markeredgecolor="white", markersize=8
            )
    _legend(axes, list(handles.values()))
    axes.set_yticks(range(len(keys)), [f"{sat_name(slot)} {MessageCode(code).text}" for slot, code in keys], fontsize=8)
    axes.set_ylim(len(lines) - 0.4, -0.6)
    time_axis(axes, min(first, shown["epoch"].min()), max(last, shown["epoch"].max()))
    return png(figure)


def _spans(epochs: Array) -> list[tuple[float, float]]:
    """Start and length in days, with neighbours joined."""
    epochs = np.sort(epochs)
    breaks = np.flatnonzero(np.diff(epochs) > HALF_HOUR)
    starts, ends = epochs[np.append(0, breaks + 1)], epochs[np.append(breaks, -1)]
    return list(zip((starts - HALF_HOUR / 2) / DAY, (ends - starts + HALF_HOUR) / DAY, strict=True))


def _error_marks(
    records: Table, errors: Sequence[tuple[int, str, int]], lines: dict[tuple[int, int], int]
) -> list[tuple[float, int]]:
    """A bad string cannot tell its time, so it is placed between the records around it in the input."""
    places, labels = np.append(records["first"], records["last"]), np.append(records["sent"], records["last_sent"])
    order = np.flatnonzero((places != NO_PLACE) & ~np.isnan(labels))
    order = order[places[order].argsort()]
    known = [
        (place, lines[key]) for place, message, slot in errors if (key := (slot, MessageCode.of(message))) in lines
    ]
    return [(float(np.interp(place, places[order], labels[order])) / DAY, line) for place, line in known if order.size]


def clocks(records: Table) -> bytes:
    """A panel for each satellite, or one bar each where none has a second t_b."""
    slots = values_in(records["slot"])
    if Groups(records["slot"], records["message"]).all_alone:
        figure, (axes,) = panels(1, 2.6)
        axes.bar(
            list(map(sat_name, slots)),
            [-records["tau"][records["slot"] == slot][0] * 1e6 for slot in slots],
            color=COLOURS[0],
        )
        axes.set_ylabel("µs")
        axes.tick_params(axis="x", labelsize=8, rotation=90 * (len(slots) > 27))
        return png(figure)
    columns = min(len(slots), _PANELS_IN_A_ROW)
    rows = -(-len(slots) // columns)
    figure, made = panels(rows, 0.6 + 1.35 * rows, columns)
    span = records["epoch"].min(), records["epoch"].max()
    for axes, slot in zip(made, slots, strict=False):
        own = records.view(records["slot"] == slot)
        start = own["tau"][own["epoch"].argmin()]
        axes.scatter(own["epoch"] / DAY, (start - own["tau"]) * 1e9, 5, np.take(COLOURS, own["message"]), linewidths=0)
        axes.set_title(f"{sat_name(slot)}  {-start * 1e6:+.3f} µs", fontsize=9, loc="left")
        axes.tick_params(labelsize=7)
        time_axis(axes, *span, ticks=4, label=False)
    for axes in made[len(slots) :]:
        axes.set_visible(False)
    figure.supylabel("change, ns", fontsize=10)
    figure.supxlabel(span_text(*span), fontsize=10)
    return png(figure)


def time_words(times: Table, words: dict[str, str]) -> bytes:
    """Over the days, or by sender where there are only one or two."""
    by_day = np.ptp(moscow_day(times["epoch"])) > 1
    figure, made = panels(len(words), 0.7 + 1.6 * len(words), sharex=True)
    senders = values_in(times["slot"])
    for axes, (word, label) in zip(made, words.items(), strict=True):
        places = times["epoch"] / DAY if by_day else np.searchsorted(senders, times["slot"])
        _scatter(axes, places, times[word] * 1e9, times, f"{label}, ns")
    if by_day:
        time_axis(made[-1], times["epoch"].min(), times["epoch"].max())
    else:
        made[-1].set_xticks(
            range(len(senders)), [sat_name(slot) if slot else "unnamed" for slot in senders], fontsize=8
        )
    return png(figure)


def gaps(found: Table) -> bytes:
    figure, made = panels(2, 3.8, sharex=True)
    for axes, values, label in (made[0], found["clock"] * 1e9, "clock, ns"), (made[1], found["orbit"], "position, m"):
        _scatter(axes, found["epoch"] / DAY, values, found, label)
        _name_outliers(axes, found["epoch"] / DAY, values, found["slot"])
    time_axis(made[1], found["epoch"].min(), found["epoch"].max())
    return png(figure)


def precise(figures: Sequence[Accuracy]) -> bytes:
    figure, (orbit, clock) = panels(2, 5.0, sharex=True)
    places = np.arange(len(figures))
    for at, axis in enumerate(AXES):
        orbit.bar(
            places + 0.27 * (at - 1),
            [getattr(row, f"{axis}_rms") for row in figures],
            0.27,
            color=COLOURS[at],
            label=axis,
        )
    for at, (key, name) in enumerate((("clock_rms", "with its constant bias"), ("clock_scatter", "without"))):
        clock.bar(
            places + 0.4 * at - 0.2,
            [(getattr(row, key) or 0) * 1e9 for row in figures],
            0.4,
            color=(GREY, COLOURS[0])[at],
            label=name,
        )
    clock.axhline(GLONASS_ACCURACY * 1e9, color=RED, linewidth=1, label="promised")
    for axes, label in (orbit, "orbit, m rms"), (clock, "clock, ns rms"):
        axes.set_ylabel(label)
        _legend(axes, axes.get_legend_handles_labels()[0])
    clock.set_xticks(places, [row.sat or "all" for row in figures], fontsize=8)
    return png(figure)


def _legend(axes: Axes, handles: Sequence[Artist]) -> None:
    """Draws the legend in one row above the panel."""
    axes.legend(handles=handles, loc="lower right", bbox_to_anchor=(1, 1), frameon=False, ncols=7, fontsize=9)


def _scatter(axes: Axes, places: Array, values: Array, records: Table, label: str) -> None:
    axes.scatter(
        places, values, 30 if len(values) < 100 else 7, np.take(COLOURS, records["message"]), alpha=0.7, linewidths=0
    )
    axes.set_ylabel(label)
    axes.margins(y=0.15)
    if len(messages := values_in(records["message"])) > 1:
        keys = [
            Line2D([], [], marker="o", linestyle="", color=COLOURS[code], label=MessageCode(code).text)
            for code in messages
        ]
        _legend(axes, keys)


def _name_outliers(axes: Axes, days: Array, values: Array, slots: Array) -> None:
    """The worst of each of the few satellites that stand out."""
    sizes = np.abs(values)
    worst = Groups(slots).best(sizes)
    for row in worst[np.argsort(-sizes[worst])[:_OUTLIERS_NAMED]]:
        if sizes[row] > max(2 * np.median(sizes), sizes.max() / 10):
            axes.annotate(
                sat_name(slots[row]),
                (days[row], values[row]),
                (4, 0),
                textcoords="offset points",
                va="center",
                fontsize=8,
            )
