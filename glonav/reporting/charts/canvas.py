"""What the charts share: their look, their axes, and their PNG."""

import io
from collections.abc import Sequence

from matplotlib import dates
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from glonav.time.calendar import DAY, to_datetime

# In inches. At these widths, text is about as large as that of the page on a desk and on a phone.
WIDE = 10.0
NARROW = 4.0

BLUE = "#2563a8"
ORANGE = "#d98415"
GREEN = "#2e9163"
PURPLE = "#7a5aa8"
YELLOW = "#f2b705"
RED = "#c62828"
GREY = "#9aa3b0"
GRID_COLOUR = "#e4e7ec"
# In the order of `MessageCode`.
MESSAGE_COLOURS = (BLUE, ORANGE, GREEN, PURPLE)

_DOTS_PER_INCH = {WIDE: 130, NARROW: 200}
_SHORTEST_MARGIN = 300  # s
_NAME_WIDTH = 0.35  # inches, of a satellite's name under an axis


def panels(
    width: float, height: float, rows: int = 1, columns: int = 1, *, sharex: bool = False
) -> tuple[Figure, list[Axes]]:
    """Give a figure of this size in inches, and its panels row by row."""
    figure = Figure((width, height), _DOTS_PER_INCH[width], layout="constrained")
    grid = figure.subplots(rows, columns, squeeze=False, sharex=sharex)
    for axes in grid.flat:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color=GRID_COLOUR)
        axes.set_axisbelow(True)
    return figure, list(grid.flat)


def polar_panel(width: float, height: float) -> tuple[Figure, Axes]:
    """Give a figure with one round panel."""
    figure = Figure((width, height), _DOTS_PER_INCH[width], layout="constrained")
    return figure, figure.add_subplot(projection="polar")


def time_axis(axes: Axes, first: float, last: float, ticks: int) -> None:
    """Make the x axis show UTC between two labels, with at most so many ticks. Values on it are in days."""
    margin = max(0.02 * (last - first), _SHORTEST_MARGIN)
    axes.set_xlim((first - margin) / DAY, (last + margin) / DAY)
    locator = dates.AutoDateLocator(tz="UTC", minticks=2, maxticks=ticks)  # type: ignore[no-untyped-call]
    # Its offset would be the last tick's date, which for one day is the next day's.
    formatter = dates.ConciseDateFormatter(locator, tz="UTC", show_offset=False)  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(formatter)


def full_time_axis(axes: Axes, first: float, last: float, width: float) -> None:
    """Give a panel that is as wide as its figure a time axis, with its dates beneath."""
    time_axis(axes, first, last, ticks=9 if width == WIDE else 5)
    axes.set_xlabel(days_text(first, last))


def days_text(first: float, last: float) -> str:
    """Name the days between two labels. A day's file often reaches a little into those around it."""
    slack = (last - first) / 20
    first_day = to_datetime(float(first + slack)).date()
    last_day = to_datetime(float(last - slack)).date()
    if first_day == last_day:
        return f"UTC, {first_day}"
    return f"UTC, {first_day} to {last_day}"


def name_axis(axes: Axes, names: Sequence[str], width: float) -> None:
    """Put names under the places 0, 1, 2... of the x axis. They stand upright where they would not fit side by side."""
    rotation = 0 if len(names) * _NAME_WIDTH < width - 1 else 90
    axes.set_xticks(range(len(names)), names, fontsize=8, rotation=rotation)


def legend_above(axes: Axes, handles: Sequence[Artist], width: float) -> None:
    """Draw the legend above its panel."""
    columns = len(handles) if width == WIDE else 2
    axes.legend(handles=handles, loc="lower right", bbox_to_anchor=(1, 1), frameon=False, ncols=columns, fontsize=9)


def png(figure: Figure) -> bytes:
    """Give the file of a figure. It is the same for the same figure."""
    file = io.BytesIO()
    figure.savefig(file, format="png", metadata={"Software": None})
    return file.getvalue()
