"""`glonav time`."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import click
import numpy as np

from glonav.cli import keys
from glonav.cli.counts import counted, say_wrapped
from glonav.cli.formats import Column, Row, format_option, number, print_rows, print_table, scaled, stamp, text
from glonav.cli.inputs import Inputs, takes_input
from glonav.cli.options import DURATION, sat_option, use_option
from glonav.cli.record_tables import HEALTH
from glonav.errors import GlonavError, OutOfReachError, SetAsideError
from glonav.navigation import Navigation, dataset_of
from glonav.records.clocks import clocks_of
from glonav.records.codes import MessageCode
from glonav.records.ill_health import flags_in
from glonav.records.kinds import CLOCK, EPHEMERIS
from glonav.records.names import MESSAGES, message_name, sat_name, slot_of
from glonav.time.calendar import label_text, to_datetime
from glonav.time.choice import DEFAULT_MAX_AGE, check_max_age
from glonav.time.engine import GLONASS_ACCURACY, GPS_ACCURACY, UTC_ACCURACY, Clock, Correction
from glonav.time.grid import Grid
from glonav.types import Message, Scale, Use

_SCALES = ("satellite", "glonass", "utc", "gps", "ut1")
_KEYS = tuple(keys.TIME)
_TIMES_AT_ONCE = 2048
_TO_THE_MILLISECOND = len("2024-01-01T12:00:00.000")
_PROMISED = (
    f"promised after correction: GLONASS {GLONASS_ACCURACY * 1e9:g} ns rms, "
    f"UTC(SU) {UTC_ACCURACY * 1e6:g} us, GPS {GPS_ACCURACY * 1e9:g} ns rms"
)
_SERIES_COLUMNS = (
    *(text("sat", -3, "sat"), text("msg", -4, "message"), stamp("satellite (Moscow)", "satellite", 23), HEALTH),
    *(stamp("UTC(SU)", "utc", 32), number("to GLONASS us", 13, "satellite_to_glonass", 1e6, 6)),
    number("to GPS ns", 10, "glonass_to_gps", 1e9, 3),
)
_COLUMNS = (
    *(text("sat", -3, "sat"), text("msg", -4, "message"), stamp("t_b (UTC)", "t_b"), HEALTH),
    *(number("to GLONASS us", 13, "satellite_to_glonass", 1e6, 6), number("to UTC ns", 10, "glonass_to_utc", 1e9, 3)),
    *(
        text("of", -7, "tau_c_source"),
        number("to GPS ns", 10, "glonass_to_gps", 1e9, 3),
        text("of", -7, "tau_gps_source"),
    ),
    Column("UT1-UTC s", 9, lambda row: scaled(row["ut1_utc"], 1, 3)),
)


@click.command("time")
@takes_input()
@use_option("trusted", "confirmed")
@format_option
@sat_option
@click.option(
    "--at", "readings", multiple=True, metavar="DATETIME", help="The instant; by default the last t_b. May be repeated."
)
@click.option("--start", metavar="DATETIME", help="The first instant of a series, in place of --at.")
@click.option("--stop", metavar="DATETIME", help="The last instant of the series, included; by default --start.")
@click.option("--step", type=DURATION, default="1s", show_default=True, help="The time between rows.")
@click.option(
    "--scale",
    type=click.Choice(_SCALES[:4], case_sensitive=False),
    default="satellite",
    help="The scale of --at, --start and --stop. The default is the satellite's clock, in Moscow time.",
)
@click.option("--message", metavar="|".join(MESSAGES), help="Use only this message.")
@click.option("--gps-utc", type=int, metavar="SECONDS", help="GPS - UTC, in place of the leap-second table.")
@click.option(
    "--max-age",
    type=DURATION,
    default=DEFAULT_MAX_AGE,
    show_default=True,
    help="How far from its t_b an ephemeris is used.",
)
def command(
    inputs: Inputs,
    use: Use,
    form: str,
    sats: tuple[str, ...],
    readings: tuple[str, ...],
    start: str | None,
    stop: str | None,
    step: float,
    scale: Scale,
    message: Message | None,
    gps_utc: int | None,
    max_age: float,
) -> None:
    """Take a satellite's clock to GLONASS time, UTC(SU) and GPS time."""
    names, message = [sat_name(slot_of(sat)) for sat in sats], message_name(message) if message else None
    check_max_age(max_age)
    if (start and readings) or (stop and not start):
        raise click.UsageError("a series needs --start, and takes the place of --at")
    with inputs.reading(use) as nav:
        last = _last_epochs(nav, message)

        def clock(sat: str, message: Message | None) -> Clock:
            return nav.clock(sat, message, max_age=max_age, gps_utc=gps_utc)

        clocks = {sat: clock(sat, message) for sat in names or sorted({sat for sat, _ in last})}
        if not clocks:
            cause = dataset_of(nav).set_aside([EPHEMERIS, CLOCK], message=message).cause()
            raise GlonavError(f"the input has no trusted {message + ' ' if message else ''}ephemeris or clock{cause}")
        if start:
            grid = Grid(start, stop or start, step, scale, dataset_of(nav).leaps)
            grid.require_at_most(len(clocks))
            print_rows(form, _SERIES_COLUMNS, _KEYS, _series(clocks, grid))
            return
        if readings:
            rows = [row for reading in readings for row in _at(clocks, reading, scale, all_needed=bool(names))]
        else:
            wanted = [(sat, name) for sat in clocks for name in MESSAGES if (sat, name) in last]
            rows = [row for sat, name in wanted for row in _rows(sat, clock(sat, name).correct([last[sat, name]]))]
            _warn_of_later_flags(nav, {key: last[key] for key in wanted})
        if form == "table":
            is_chosen = bool(sats) or len(clocks) == 1
            _print_for_people(rows, in_full=bool(readings) and is_chosen)
        else:
            print_rows(form, _COLUMNS, _KEYS, rows)


def _last_epochs(nav: Navigation, message: str | None) -> dict[tuple[str, str], datetime]:
    """The last t_b of each satellite and message."""
    clocks = clocks_of(dataset_of(nav).used, message or None)
    clocks = clocks.view(clocks["epoch"].argsort(kind="stable"))
    sats = map(sat_name, clocks["slot"].tolist())
    messages = (MessageCode(code).text for code in clocks["message"].tolist())
    epochs = map(to_datetime, clocks["epoch"].tolist())
    return dict(zip(zip(sats, messages, strict=True), epochs, strict=True))


def _warn_of_later_flags(nav: Navigation, last: dict[tuple[str, str], datetime]) -> None:
    """A satellite may call itself unhealthy after the last t_b that is shown, in a record that is not used."""
    for flag in flags_in(dataset_of(nav).tables).rows():
        key = sat_name(flag.slot), MessageCode(flag.message).text
        if key in last and to_datetime(flag.epoch) > last[key]:
            del last[key]
            say_wrapped(f"warning: {key[0]} calls itself unhealthy at {label_text(flag.epoch)}, in a later record")


def _at(clocks: dict[str, Clock], reading: str, scale: Scale, all_needed: bool) -> Iterator[Row]:
    missed: dict[str, OutOfReachError] = {}
    for sat, clock in clocks.items():
        try:
            yield from _rows(sat, clock.correct([reading], scale))
        except OutOfReachError as problem:
            if all_needed:
                raise
            missed[sat] = problem
    with_a_cause = [problem for problem in missed.values() if isinstance(problem, SetAsideError)]
    if len(missed) == len(clocks):
        raise with_a_cause[0] if with_a_cause else [*missed.values()][-1]
    for cause in with_a_cause:
        say_wrapped(f"warning: {cause}")
    without_a_record = [sat for sat, problem in missed.items() if problem not in with_a_cause]
    if without_a_record:
        say_wrapped(f"warning: no ephemeris near {reading} for {', '.join(without_a_record)}")


def _series(clocks: dict[str, Clock], grid: Grid) -> Iterator[Row]:
    """By time, then satellite."""
    statuses: Counter[str] = Counter()
    for times in grid.blocks(_TIMES_AT_ONCE):
        results = {sat: clock.correct(times, strict=False) for sat, clock in clocks.items()}
        for rows in zip(*(_rows(sat, result) for sat, result in results.items()), strict=True):
            yield from (row for row in rows if row["t_b"])
        statuses.update(status for result in results.values() for status in result.status.tolist())
    if not statuses.pop("ok", 0):
        next(iter(clocks.values())).correct(next(grid.blocks(1)))  # says why
    if statuses:
        say_wrapped(f"rows left out: {counted(statuses)}")


def _rows(sat: str, result: Correction) -> Iterator[Row]:
    def column(key: str) -> list[object]:
        values: Any = sat if key == "sat" else getattr(result, key)
        if key in ("t_b", "leap_epoch"):
            return [None if when == "NaT" else f"{when}Z" for when in values.iso(0).tolist()]
        listed = np.broadcast_to(values.iso() if key in _SCALES else values, result.satellite.shape).tolist()
        known = [None if value == "NaT" or value != value else value for value in listed]
        return [None if value is None else int(value) for value in known] if key in ("gps_utc", "leap_step") else known

    return (dict(zip(_KEYS, row, strict=True)) for row in zip(*map(column, _KEYS), strict=True))


def _print_for_people(rows: list[Row], in_full: bool) -> None:
    if in_full:
        print("\n\n".join("\n".join(_in_full(row)) for row in rows))
    else:
        print_table(_COLUMNS, rows)
        print('\nsatellite to GLONASS time, then GLONASS time to UTC(SU) and to GPS time; "of" names the sender')
        gps_utc = " or ".join(sorted({str(row["gps_utc"]) for row in rows}))
        print(f"GPS - UTC = {gps_utc} s")
    print(_PROMISED)
    for step, epoch in sorted({(row["leap_step"], row["leap_epoch"]) for row in rows if row["leap_step"]}):
        print(f"a leap second of {step:+} s is announced, just before {epoch}")


def _in_full(row: Row) -> Iterator[str]:
    source = "" if row["t_b_source"] == "broadcast" else f" ({row['t_b_source']})"
    health = "healthy" if row["healthy"] else "UNHEALTHY"
    yield f"{row['sat']} {row['message']}, t_b {row['t_b']}{source}, {health}"
    yield _scale_line("satellite (Moscow)", row["satellite"])
    yield _scale_line("GLONASS (Moscow)", row["glonass"], row["satellite_to_glonass"])
    yield _scale_line("UTC(SU)", row["utc"], row["glonass_to_utc"], row["tau_c_source"])
    yield _scale_line("GPS", row["gps"], row["glonass_to_gps"], row["tau_gps_source"])
    if row["ut1"]:
        yield _scale_line("UT1", row["ut1"][:_TO_THE_MILLISECOND])
    yield f"GPS - UTC = {row['gps_utc']} s; the offsets of UTC(SU) and GPS are from GLONASS time"


def _scale_line(name: str, instant: str | None, offset: float | None = None, sender: str | None = None) -> str:
    """The instant on one scale, with the offset in seconds that led there, and the satellite that sent it."""
    if instant is None:
        return f"{name:<19}not received"
    line = f"{name:<19}{instant.replace('T', ' ')}"
    if offset is not None:
        line += f" {offset * 1e9 + 0.0:+14.3f} ns"
    if sender:
        line += f" from {sender}"
    return line
