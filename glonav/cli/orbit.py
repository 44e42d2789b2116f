"""`glonav orbit`."""

import math
import sys
from collections import Counter
from collections.abc import Iterator
from typing import Any

import click
import numpy as np

from glonav.cli import keys
from glonav.cli.counts import counted, say_wrapped
from glonav.cli.formats import Column, Row, number, print_rows, stamp
from glonav.cli.inputs import Inputs, takes_input
from glonav.cli.options import DURATION, model_options, sat_option, site_option, use_option
from glonav.cli.progress import working
from glonav.errors import GlonavError
from glonav.navigation import Navigation, dataset_of
from glonav.orbit.constants import SPEED_OF_LIGHT
from glonav.orbit.constellation import MODELS
from glonav.orbit.states import States
from glonav.records.kinds import ALMANAC, EPHEMERIS
from glonav.records.names import sat_name, slot_of
from glonav.records.table import Table, values_in
from glonav.time.calendar import label_text, utc_text
from glonav.time.grid import Grid
from glonav.time.instant import as_gps
from glonav.types import Bools, Site, Use

_TIMES_AT_ONCE = 2048
_LONGEST_SP3_STEP, _MOST_SP3_EPOCHS = 1e5, 10**7
_SP3_COMMENTS = (
    "GLONASS broadcast orbits and clocks, from glonav",
    "FDMA gives the phase centre, CDMA the centre of mass",
    "Clocks are against GLONASS time",
    "The periodic relativistic term is taken out",
)
# The states of some times, and which of them are to be shown.
Block = tuple[States, Bools]


@click.command("orbit")
@takes_input()
@use_option("trusted", "confirmed", "all")
@click.option(
    "--format",
    "form",
    type=click.Choice(["table", "jsonl", "csv", "sp3"], case_sensitive=False),
    default="table",
    help="A table for people (the default), JSON Lines, CSV or SP3-c.",
)
@click.option("--start", metavar="DATETIME", help="The first time; by default the first t_b.")
@click.option("--stop", metavar="DATETIME", help="The last time, included; by default --start, or else the last t_b.")
@click.option("--step", type=DURATION, default="15m", show_default=True, help="The time between rows.")
@click.option(
    "--scale",
    type=click.Choice(["utc", "gps", "glonass"], case_sensitive=False),
    default="utc",
    show_default=True,
    help="The scale of all times.",
)
@model_options
@sat_option
@click.option(
    "--max-age", type=DURATION, help="How far from its epoch a record is used: 30m, 4h for long-term, 30d for almanac."
)
@click.option("--unhealthy", is_flag=True, help="Include satellites that call themselves unhealthy.")
@site_option
@click.option("--mask", type=click.FloatRange(-90, 90), metavar="DEG", help="With --site, the lowest elevation shown.")
def command(
    inputs: Inputs,
    use: Use,
    form: str,
    start: str | None,
    stop: str | None,
    step: float,
    scale: str,
    sats: tuple[str, ...],
    site: Site | None,
    mask: float | None,
    **how: Any,
) -> None:
    """Print positions, velocities and clock offsets in PZ-90, or what a site sees."""
    if (mask is not None and not site) or (site and form == "sp3"):
        raise click.UsageError("--mask needs --site, and SP3 has no place for a site")
    with inputs.reading(use) as nav:
        records = _records(nav, how["model"])
        names = [sat_name(slot) for slot in sorted(set(map(slot_of, sats))) or values_in(records["slot"])]
        first, last = (label_text(epoch)[:19] for epoch in records["epoch"][[0, -1]].tolist())
        # The defaults are the same readings on any scale, which is near enough but for Moscow's three hours.
        ends = start or first + "Z" * (scale == "glonass"), stop or start or last + "Z" * (scale == "glonass")
        grid = Grid(ends[0], ends[1], step, scale, dataset_of(nav).leaps)
        grid.require_at_most(len(names))
        left_out: Counter[str] = Counter()
        points: set[str] = set()

        def blocks() -> Iterator[Block]:
            with working("states", grid.size, prints=True) as progress:
                for times in grid.blocks(_TIMES_AT_ONCE):
                    states = nav.states(names, times, **how)
                    shown = ~np.isnan(states.clock)
                    left_out.update(states.status[~shown].tolist())
                    points.update(states.reference_point[shown].tolist())
                    if site and mask is not None:
                        low = states.seen_from(*site).elevation < math.radians(mask)
                        left_out["below the mask"] += int(low.sum())
                        shown &= ~low
                    yield states, shown
                    progress(times.shape[0])
            if not points:
                hint = "; --unhealthy includes those" if left_out["unhealthy"] else ""
                span = f"the epochs run from {first}Z to {last}Z"
                cause = _set_aside_near(nav, names, grid, **how) or f"; {span}"
                raise GlonavError(f"no state for those times ({counted(left_out)}{hint}){cause}")

        if form == "sp3":
            next(block for block in blocks() if block[1].any())  # so that a failure leaves no header behind
            left_out.clear()
            sys.stdout.writelines(f"{line}\n" for line in _sp3(blocks(), names, step, grid.size))
        else:
            rows = (row for block in blocks() for row in _rows(*block, grid.decimals, site))
            print_rows(
                form, _columns(scale, grid.decimals, bool(site)), [*keys.ORBIT, *(keys.SITE if site else ())], rows
            )
        said = [f"{'FDMA' if point == 'phase centre' else 'CDMA'} gives the {point}" for point in sorted(points)]
        say_wrapped("; ".join([*said, *([f"rows left out: {counted(left_out)}"] if left_out.total() else [])]))


def _records(nav: Navigation, model: str) -> Table:
    records = dataset_of(nav).used[ALMANAC if model == "almanac" else EPHEMERIS]
    if not records or (model == "long-term" and not nav.long_term_models):
        needs = {"almanac": "almanac", "long-term": "long-term model (CDMA types 31 and 32)"}
        cause = "" if records else dataset_of(nav).set_aside([records.kind]).cause()
        raise GlonavError(f"the input has no trusted {needs.get(model, 'ephemeris')}{cause}")
    return records


def _set_aside_near(
    nav: Navigation, names: list[str], grid: Grid, model: str, message: str | None, max_age: float | None, **_: object
) -> str:
    """Names a record that would have given a state if it were in use, or gives ""."""
    kind = ALMANAC if model == "almanac" else EPHEMERIS
    reach = MODELS[model] if max_age is None else max_age
    first, last = grid.labels
    cause = dataset_of(nav).set_aside([kind], list(map(slot_of, names)), message).cause(first - reach, last + reach)
    if not cause:
        return ""
    return f": no {kind} is in use there{cause}"


def _rows(states: States, shown: Bools, decimals: int, site: Site | None) -> Iterator[Row]:
    when, who = np.nonzero(shown.T)
    numbers = np.dstack([states.position, states.velocity, states.clock, states.drift])[who, when].tolist()
    stamps = states.time.iso(decimals).tolist() if len(when) else []
    seen = states.seen_from(*site).columns() if site else {}
    sightings = {key: seen[key].reshape(shown.shape)[who, when].tolist() for key in keys.SITE if site}
    extras = (values[who, when].tolist() for values in (states.status, states.reference_point, states.record))
    for row, (at, values, status, point, record) in enumerate(zip(when.tolist(), numbers, *extras, strict=True)):
        rest = status, record.message, point, record.channel, utc_text(record.epoch)
        sighting = {key: None if math.isnan(column[row]) else column[row] for key, column in sightings.items()}
        yield dict(zip(keys.ORBIT, (stamps[at], record.sat, *values, *rest), strict=True), **sighting)


def _sp3(blocks: Iterator[Block], sats: list[str], step: float, epochs: int) -> Iterator[str]:
    from glonav.formats.sp3 import write_epoch, write_header

    if step >= _LONGEST_SP3_STEP or epochs >= _MOST_SP3_EPOCHS:
        raise GlonavError(f"SP3 holds steps under {_LONGEST_SP3_STEP:,.0f} s, and under {_MOST_SP3_EPOCHS:,} epochs")
    for index, (states, _) in enumerate(blocks):
        times = as_gps(states.time).iso(8).tolist()
        yield from () if index else write_header(sats, times[0], step, epochs, _SP3_COMMENTS)
        # A reader of SP3 adds the relativistic term, which the broadcast clock already holds.
        clocks = states.clock + 2 * (states.position * states.velocity).sum(axis=-1) / SPEED_OF_LIGHT**2
        for at, time in enumerate(times):
            yield from write_epoch(time, sats, states.position[:, at], clocks[:, at])
    yield "EOF"


def _columns(scale: str, decimals: int, from_a_site: bool) -> tuple[Column, ...]:
    start = (
        stamp(f"time ({scale.upper()})", "time", 23 if decimals else 19),
        Column("sat", -4, lambda row: row["sat"] + "!" * (row["status"] != "ok")),
    )
    if from_a_site:
        return (
            *start,
            *(number(f"{key[:2]} deg", 7, key, math.degrees(1), 2) for key in ("azimuth", "elevation")),
            *(number("range km", 10, "range", 1e-3, 3), number("rate m/s", 8, "range_rate", 1, 2)),
            *(number(f"{name} Hz", 7, f"doppler_{name.lower()}") for name in ("L1OF", "L2OF", "L1OC", "L3OC")),
        )
    return (
        *start,
        *(number(f"{axis} m", 11 if decimals else 12, axis, 1, 1 if decimals else 2) for axis in "xyz"),
        *(number(f"v{axis} m/s", 7, f"v{axis}", 1, 1) for axis in "xyz"),
        number("clock us", 10, "clock", 1e6, 4),
    )
