"""The sky plot."""

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from glonav.files.dataset import Dataset
from glonav.navigation import Navigation
from glonav.records.kinds import ALMANAC, EPHEMERIS
from glonav.reporting.canvas import png
from glonav.time.calendar import DAY, HALF_HOUR, label_text
from glonav.types import Model, Site

_STEP = 60
_RINGS = (0, 30, 60)


def sky_plot(dataset: Dataset, site: Site) -> tuple[bytes, str] | None:
    """The picture and what it shows: the first day of the ephemerides or, without any, of the almanac."""
    model: Model = "simplified" if dataset.used[EPHEMERIS] else "almanac"
    if not (records := dataset.used[EPHEMERIS] or dataset.used[ALMANAC]):
        return None
    first = int(records["epoch"][0]) - HALF_HOUR // 2
    labels = np.arange(first, min(records["epoch"][-1] + HALF_HOUR // 2, first + DAY) + 1, _STEP).astype(np.int64)
    states = Navigation(dataset).states(None, labels.astype("M8[s]"), model=model, unhealthy=True)
    seen = states.seen_from(*site)
    from_zenith = np.where(seen.elevation >= 0, 90 - np.degrees(seen.elevation), np.nan)
    visible = np.flatnonzero(~np.isnan(from_zenith).all(axis=1))
    figure = Figure((10, 6), layout="constrained")
    axes = figure.add_subplot(projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
    axes.set_xticks(np.radians([0, 90, 180, 270]), list("NESW"))
    axes.set_yticks([90 - ring for ring in _RINGS], [f"{ring}°" for ring in _RINGS], color="grey", fontsize=8)
    axes.grid(color="#e4e7ec")
    for index, row in enumerate(visible):
        colour, last = colormaps["tab10"](index % 10), np.flatnonzero(~np.isnan(from_zenith[row]))[-1]
        end = seen.azimuth[row, last], from_zenith[row, last]
        axes.plot(seen.azimuth[row], from_zenith[row], color=colour, linewidth=1.2)
        axes.plot(*end, "o", color=colour, markersize=5)
        axes.annotate(states.sat[row, 0], end, xytext=(4, 4), textcoords="offset points", color=colour, fontsize=9)
    axes.set_ylim(0, 90)
    return png(figure), (
        f"{len(visible)} satellites are above the horizon at {site.latitude:g}° N, {site.longitude:g}° E between "
        f"{label_text(first)} and {label_text(int(labels[-1]))}. A dot marks the end of each track."
    )
