"""`glonav time`."""

import math
from collections.abc import Iterator
from typing import Any

import click

from glonav.cli.counts import say_wrapped
from glonav.cli.formats import Column, Row, format_option, number, print_rows, print_table, scaled, stamp, text
from glonav.cli.inputs import Inputs, takes_input
from glonav.cli.record_tables import HEALTH
from glonav.errors import GlonavError
from glonav.names import MESSAGES, message_name, sat_name, slot_of
from glonav.navigation import Navigation
from glonav.time.choice import DEFAULT_MAX_AGE, check_max_age
from glonav.time.engine import GLONASS_ACCURACY, GPS_ACCURACY, UTC_ACCURACY, Correction, OutOfReachError

_SCALES = ("satellite", "glonass", "utc", "gps", "ut1")
_NUMBERS = (
    *("satellite_to_glonass", "glonass_to_utc", "glonass_to_gps", "ut1_utc", "gps_utc"),
    *("glonass_accuracy", "utc_accuracy", "gps_accuracy", "tau_c_source", "tau_gps_source", "leap_step"),
)
_KEYS = ("sat", "message", "healthy", "t_b", *_SCALES, *_NUMBERS, "leap_epoch")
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
@format_option
@click.option("--sat", "sats", multiple=True, metavar="R05", help="The satellite; by default all. May be repeated.")
@click.option(
    "--at", "readings", multiple=True, metavar="DATETIME", help="The instant; by default the last t_b. May be repeated."
)
@click.option(
    "--scale",
    type=click.Choice(_SCALES[:4], case_sensitive=False),
    default="satellite",
    help="The scale of --at. The default is the satellite's clock, in Moscow time.",
)
@click.option("--message", metavar="|".join(MESSAGES), help="Use only this message.")
@click.option("--gps-utc", type=int, metavar="SECONDS", help="GPS - UTC, in place of the leap-second table.")
@click.option(
    "--max-age",
    type=float,
    default=DEFAULT_MAX_AGE,
    metavar="SECONDS",
    show_default=True,
    help="How far from its t_b an ephemeris is used.",
)
def command(
    inputs: Inputs,
    form: str,
    sats: tuple[str, ...],
    readings: tuple[str, ...],
    scale: str,
    message: str | None,
    gps_utc: int | None,
    max_age: float,
) -> None:
    """Take a satellite's clock to GLONASS time, UTC(SU) and GPS time."""
    names, message = [sat_name(slot_of(sat)) for sat in sats], message and message_name(message)
    check_max_age(max_age)
    with inputs.reading() as nav:
        settings = {"max_age": max_age, "gps_utc": gps_utc}
        found = (
            _at(nav, names, message, readings, scale, settings) if readings else _latest(nav, names, message, settings)
        )
        rows = list(found)
        if not rows:
            raise GlonavError(f"the input has no trusted {message + ' ' if message else ''}ephemeris")
        if form == "table":
            _print_for_people(rows, bool(readings and sats))
        else:
            print_rows(form, _COLUMNS, _KEYS, rows)


def _latest(nav: Navigation, names: list[str], message: str | None, settings: Any) -> Iterator[Row]:
    last = {(record.sat, record.message): record for record in nav.ephemerides if message in (None, record.message)}
    for sat in names or nav.satellites:
        if names:
            nav.clock(sat, message)  # says why, if there is none
        for name in (name for name in MESSAGES if (sat, name) in last):
            yield _row(sat, nav.clock(sat, name, **settings).correct(last[sat, name].epoch))


def _at(
    nav: Navigation, names: list[str], message: str | None, readings: tuple[str, ...], scale: str, settings: Any
) -> Iterator[Row]:
    everyone = sorted({record.sat for record in nav.ephemerides if message in (None, record.message)})
    clocks = {sat: nav.clock(sat, message, **settings) for sat in names or everyone}
    for reading in readings:
        missed = {}
        for sat, clock in clocks.items():
            try:
                yield _row(sat, clock.correct(reading, scale))
            except OutOfReachError as problem:
                missed[sat] = problem
                if names or len(missed) == len(clocks):
                    raise
        if missed:
            say_wrapped(f"warning: no ephemeris near {reading} for {', '.join(missed)}")


def _row(sat: str, result: Correction) -> Row:
    row = {"sat": sat, "message": result.message, "healthy": result.healthy, "t_b": f"{result.t_b.iso(0)}Z"}
    row |= {scale: getattr(result, scale).iso() for scale in _SCALES} | {
        name: getattr(result, name) for name in _NUMBERS
    }
    row["leap_epoch"] = f"{result.leap_epoch.iso(0)}Z" if result.leap_step else None
    return {
        key: None if value == "NaT" or (isinstance(value, float) and math.isnan(value)) else value
        for key, value in row.items()
    }


def _print_for_people(rows: list[Row], in_full: bool) -> None:
    promises = (
        f"{GLONASS_ACCURACY * 1e9:g} ns rms",
        f"within {UTC_ACCURACY * 1e6:g} us",
        f"{GPS_ACCURACY * 1e9:g} ns rms",
    )
    if in_full:
        print("\n\n".join("\n".join(_in_full(row, promises)) for row in rows))
    else:
        print_table(_COLUMNS, rows)
        print('\nsatellite to GLONASS time, then GLONASS time to UTC(SU) and to GPS time; "of" names the sender')
        gps_utc = " or ".join(sorted({str(row["gps_utc"]) for row in rows}))
        print(f"promised: {', '.join(promises)}; GPS - UTC = {gps_utc} s")
    for step, epoch in sorted({(row["leap_step"], row["leap_epoch"]) for row in rows if row["leap_step"]}):
        print(f"a leap second of {step:+} s is announced, just before {epoch}")


def _in_full(row: Row, promises: tuple[str, str, str]) -> Iterator[str]:
    def line(name: str, scale: str, remark: str) -> str:
        return (
            f"{name:<19}{(row[scale] or 'not received').replace('T', ' '):<33} {remark if row[scale] else ''}".rstrip()
        )

    def offset(key: str) -> str:
        return f"{(row[key] or 0) * 1e9:+14.3f} ns"

    yield f"{row['sat']} {row['message']}, t_b {row['t_b']}, {'healthy' if row['healthy'] else 'UNHEALTHY'}"
    yield line("satellite (Moscow)", "satellite", "")
    yield line("GLONASS (Moscow)", "glonass", f"{offset('satellite_to_glonass')}  {promises[0]}")
    yield line("UTC(SU)", "utc", f"{offset('glonass_to_utc')}  {promises[1]}, from {row['tau_c_source']}")
    yield line("GPS", "gps", f"{offset('glonass_to_gps')}  {promises[2]}, from {row['tau_gps_source']}")
    if row["ut1"]:
        yield f"{'UT1':<19}{row['ut1'][:23].replace('T', ' ')}"
    yield f"GPS - UTC = {row['gps_utc']} s; the offsets of UTC(SU) and GPS are from GLONASS time"
