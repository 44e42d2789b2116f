"""What the report's charts share: their look, their time axis, and their PNG."""

import io

from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from glonav.time.calendar import DAY, to_datetime

# By message.
COLOURS = ("#2563a8", "#d98415", "#2e9163", "#7a5aa8")
RED, GREY = "#c62828", "#9aa3b0"
_WIDTH = 10.0
_SHORTEST_MARGIN = 300


def panels(rows: int, height: float, columns: int = 1, *, sharex: bool = False) -> tuple[Figure, list[Axes]]:
    figure = Figure((_WIDTH, height), layout="constrained")
    made = list(figure.subplots(rows, columns, squeeze=False, sharex=sharex).ravel())
    for axes in made:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#e4e7ec")
        axes.set_axisbelow(True)
    return figure, made


def time_axis(axes: Axes, first: float, last: float, *, ticks: int = 9, label: bool = True) -> None:
    """From UTC labels. Values on it are in days."""
    margin = max(0.02 * (last - first), _SHORTEST_MARGIN)
    axes.set_xlim((first - margin) / DAY, (last + margin) / DAY)
    locator = dates.AutoDateLocator(tz="UTC", minticks=2, maxticks=ticks)  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    # Matplotlib would put the last tick's date under the axis, which for one day is the next day's.
    axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, tz="UTC", show_offset=False))  # type: ignore[no-untyped-call]
    if label:
        axes.set_xlabel(span_text(first, last))


def span_text(first: float, last: float) -> str:
    """A day's file often reaches a little into the days around it."""
    slack = (last - first) / 20
    days = dict.fromkeys(f"{to_datetime(float(time)):%Y-%m-%d}" for time in (first + slack, last - slack))
    return f"UTC, {' to '.join(days)}"


def png(figure: Figure) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=130, metadata={"Software": None})
    return file.getvalue()
