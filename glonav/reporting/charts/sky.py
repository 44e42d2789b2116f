"""The sky plot: the track of each satellite over a site."""

from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from glonav.files.dataset import Dataset
from glonav.navigation import Navigation
from glonav.records.kinds import ALMANAC, EPHEMERIS
from glonav.reporting.charts.canvas import GRID_COLOUR, polar_panel
from glonav.time.calendar import DAY, HALF_HOUR
from glonav.types import Floats, Model, Site

_STEP = 60  # s
_RING_ELEVATIONS = (0, 30, 60)  # degrees
_ZENITH = 90  # degrees
_GREATEST_HEIGHT = 6.0  # inches


class Track(NamedTuple):
    """One satellite's azimuth in radians, and its angle from the zenith in degrees. That is NaN below the horizon."""

    sat: str
    azimuth: Floats
    from_zenith: Floats


class Sky(NamedTuple):
    """The tracks of the satellites that are above the horizon at some time between two UTC labels."""

    tracks: list[Track]
    first: int
    last: int


def sky_over(dataset: Dataset, site: Site) -> Sky | None:
    """Give the first day of the ephemerides or, without any, of the almanac. Without either, give None."""
    model: Model = "simplified" if dataset.used[EPHEMERIS] else "almanac"
    records = dataset.used[EPHEMERIS] or dataset.used[ALMANAC]
    if not records:
        return None
    first = int(records["epoch"][0]) - HALF_HOUR // 2
    last = min(int(records["epoch"][-1]) + HALF_HOUR // 2, first + DAY)
    times = np.arange(first, last + 1, _STEP).astype("M8[s]")
    states = Navigation(dataset).states(None, times, model=model, unhealthy=True)
    seen = states.seen_from(*site)

    tracks = []
    for sat, azimuth, elevation in zip(states.sat[:, 0], seen.azimuth, seen.elevation, strict=True):
        is_up = elevation >= 0
        if is_up.any():
            from_zenith = np.where(is_up, _ZENITH - np.degrees(elevation), np.nan)
            tracks.append(Track(str(sat), azimuth, from_zenith))
    return Sky(tracks, first, last)


def sky_plot(tracks: list[Track], width: float) -> Figure:
    """Draw the tracks with north up and east to the right. A dot marks the end of each."""
    figure, axes = polar_panel(width, min(width, _GREATEST_HEIGHT))
    axes.set(theta_offset=np.pi / 2, theta_direction=-1)
    axes.set_xticks(np.radians([0, 90, 180, 270]), list("NESW"))
    rings = [_ZENITH - elevation for elevation in _RING_ELEVATIONS]
    axes.set_yticks(rings, [f"{elevation}°" for elevation in _RING_ELEVATIONS], color="grey", fontsize=8)
    axes.grid(color=GRID_COLOUR)

    palette = colormaps["tab10"]
    for index, track in enumerate(tracks):
        colour = palette(index % palette.N)
        last_seen = np.flatnonzero(~np.isnan(track.from_zenith))[-1]
        end = track.azimuth[last_seen], track.from_zenith[last_seen]
        axes.plot(track.azimuth, track.from_zenith, color=colour, linewidth=1.2)
        axes.plot(*end, "o", color=colour, markersize=5)
        axes.annotate(track.sat, end, xytext=(4, 4), textcoords="offset points", color=colour, fontsize=9)
    axes.set_ylim(0, _ZENITH)
    return figure
