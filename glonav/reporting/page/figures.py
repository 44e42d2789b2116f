"""The sections that show what was broadcast: orbits, clocks, time words, and how well the records agree."""

from collections.abc import Iterator
from math import isnan

import numpy as np

from glonav.files.dataset import Dataset
from glonav.records.table import Table
from glonav.reporting import jumps
from glonav.reporting.accuracy import accuracy_of
from glonav.reporting.charts import by_satellite, dots
from glonav.reporting.charts.clocks import clocks
from glonav.reporting.charts.sky import sky_over, sky_plot
from glonav.reporting.page import html
from glonav.reporting.page.parts import chart, names_of
from glonav.reporting.statistics import rms
from glonav.time.calendar import label_text
from glonav.types import Site

_LARGEST_SHOWN = 5
_TIME_WORDS = {"tau_c": "τc", "tau_gps": "τGPS"}
# Fewer records of time words are shown as a table.
_FEWEST_FOR_A_CHART = 3


def against_precise(errors: Table) -> Iterator[str]:
    """Give the accuracy of each satellite, from a table of `ERRORS`."""
    yield html.heading("Against precise orbits and clocks")
    if not errors:
        yield html.text("No satellite has a trusted, healthy state at their epochs.")
        return
    rows = accuracy_of(errors)
    whole = rows[-1]
    yield html.text(
        f"Broadcast minus precise in {whole.states:,} states, a median {whole.orbit_median:.2f} m apart. "
        "The radial error is mostly the antenna's offset from the centre of mass. "
        "A clock is shown with and without its mean over all days; its verdict allows it a bias for each day."
    )
    yield chart("Errors of each satellite", by_satellite.errors, rows)


def sky(dataset: Dataset, site: Site) -> Iterator[str]:
    """Give the sky plot at a site."""
    yield html.heading("The sky")
    seen = sky_over(dataset, site)
    if seen is None:
        yield html.text("No trusted orbit.")
        return
    where = f"{site.latitude:g}° N, {site.longitude:g}° E"
    when = f"between {label_text(seen.first)} and {label_text(seen.last)}"
    yield html.text(f"Satellites above the horizon at {where} {when}: {len(seen.tracks)}. A dot ends each track.")
    yield chart("Sky plot", sky_plot, seen.tracks)


def clock_offsets(records: Table) -> Iterator[str]:
    """Give each satellite's clock."""
    yield html.heading("Satellite clock minus GLONASS time")
    if records:
        yield chart("Clock offsets", clocks, records)
    else:
        yield html.text("No trusted clock.")


def time_words(times: Table) -> Iterator[str]:
    """Give tau_c and tau_gps, and name one that the input lacks."""
    yield html.heading("τc and τGPS")
    present = {word: name for word, name in _TIME_WORDS.items() if not np.isnan(times[word]).all()}
    absent = [name for word, name in _TIME_WORDS.items() if word not in present]
    if present and len(times) >= _FEWEST_FOR_A_CHART:
        yield chart("τc and τGPS", dots.time_words, times, present)
    elif present:
        yield _time_words_table(times, present)
    if absent:
        yield html.text(f"The input has no trusted {' or '.join(absent)}.")


def _time_words_table(times: Table, names: dict[str, str]) -> str:
    rows = []
    for record in times.rows():
        values = ["-" if isnan(record[word]) else f"{record[word] * 1e9:+.3f}" for word in names]
        rows.append((*names_of(record), *values))
    headings = [f"{name}, ns" for name in names.values()]
    return html.table(("sender", "message", "from", *headings), rows)


def changes_of_t_b(ephemerides: Table) -> Iterator[str]:
    """Give the jumps from each ephemeris to the next."""
    yield html.heading("Jumps at each change of t_b")
    gaps = jumps.jumps(ephemerides)
    if gaps:
        yield from _gaps(gaps, "New minus old ephemeris, midway between them")
    else:
        yield html.text("No healthy satellite was heard across a change.")


def cdma_against_fdma(ephemerides: Table) -> Iterator[str]:
    """Give the gaps between the messages of one satellite."""
    yield html.heading("CDMA against FDMA")
    gaps = jumps.between_messages(ephemerides)
    if gaps:
        yield html.text("CDMA gives the centre of mass and FDMA the phase centre, so 1 to 3 m is expected.")
        yield from _gaps(gaps, "CDMA minus FDMA")
    else:
        yield html.text("No satellite has both at one time.")


def _gaps(gaps: Table, meaning: str) -> Iterator[str]:
    sizes = f"clock {rms(gaps['clock']) * 1e9:.1f} ns rms, position {rms(gaps['orbit']):.2f} m rms"
    yield html.text(f"{meaning}: {sizes}, in {len(gaps):,} pairs.")
    yield chart("Clock and position differences", dots.gaps, gaps)

    by_clock = np.argsort(-np.abs(gaps["clock"]))[:_LARGEST_SHOWN]
    by_orbit = np.argsort(-gaps["orbit"])[:_LARGEST_SHOWN]
    largest = gaps.rows(dict.fromkeys([*by_clock, *by_orbit]))
    rows = [(*names_of(gap), f"{gap.clock * 1e9:+.1f}", f"{gap.orbit:.2f}") for gap in largest]
    yield html.folded("The largest", html.table(("sat", "message", "t_b", "clock, ns", "position, m"), rows))
