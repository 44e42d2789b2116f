"""Options that several commands share."""

from collections.abc import Callable
from typing import get_args

import click
from click.core import ParameterSource

from glonav.records.kinds import KIND_BY_NAME
from glonav.records.names import MESSAGES
from glonav.time.parsing import parse_duration
from glonav.types import Model, Site, Use

Command = Callable[..., None]


def _split(_context: click.Context, _option: click.Parameter, given: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(part.strip() for parts in given for part in parts.split(","))


# `ParamType` takes a type argument only in later versions of click than the lowest that we allow.
class _Duration(click.ParamType):  # type: ignore[type-arg]
    name = "time"

    def convert(self, value: str | float, param: click.Parameter | None, ctx: click.Context | None) -> float:
        return parse_duration(value)


class _Site(click.ParamType):  # type: ignore[type-arg]
    name = "lat,lon,h"

    def convert(self, value: str, param: click.Parameter | None, ctx: click.Context | None) -> Site:
        try:
            return Site(*map(float, value.split(",")))
        except (TypeError, ValueError):
            self.fail("expected degrees north, degrees east and metres, such as 55.75,37.62,150")


DURATION = _Duration()
force_option = click.option(
    "--force", is_flag=True, help="Replace the output even if it is a log, or holds other data."
)
site_option = click.option("--site", type=_Site(), help="Degrees north and east, and metres above the ellipsoid.")
sat_option = click.option(
    "--sat", "sats", multiple=True, callback=_split, metavar="R05,R06", help="Only these satellites. May be repeated."
)
kind_option = click.option(
    "--kind",
    "kinds",
    multiple=True,
    type=click.Choice(list(KIND_BY_NAME)),
    metavar="KIND",
    help=f"Only this kind: {', '.join(KIND_BY_NAME)}.",
)


def use_option(*choices: Use) -> Callable[[Command], Command]:
    meanings = {"confirmed": "only those that something confirms", "all": "suspect ones too"}
    told = "; ".join(f"{choice}: {meanings[choice]}" for choice in choices if choice in meanings)
    return click.option("--use", type=click.Choice(choices), default=choices[0], help=f"Which records; {told}.")


def was_given(option: str) -> bool:
    """Tells whether the running command was given an option such as "use", though it may have its default value."""
    source = click.get_current_context().get_parameter_source(option)
    return source is not ParameterSource.DEFAULT


def model_options(command: Command) -> Command:
    models = click.Choice(get_args(Model), case_sensitive=False)
    model = click.option("--model", type=models, default="simplified", show_default=True, help="The orbit model.")
    return model(click.option("--message", metavar="|".join(MESSAGES), help="Use only this message.")(command))


def span_options(command: Command) -> Command:
    start = click.option("--start", metavar="DATETIME", help="Only the records from this UTC time on.")
    return start(click.option("--stop", metavar="DATETIME", help="Only those up to this one, included.")(command))


def output_options(metavar: str, what: str) -> Callable[[Command], Command]:
    output = click.option("--output", "-o", required=True, metavar=metavar, help=what)
    return lambda command: output(force_option(command))


def follow_options(command: Command) -> Command:
    streams = "-, a growing file, a serial port or other device, tcp://HOST:PORT or ntrip://HOST/MOUNT"
    rates = click.IntRange(min=1)
    for option in (
        click.option("--reconnect", is_flag=True, help="With --follow, try again when the stream ends or fails."),
        click.option("--baud", type=rates, default=115200, metavar="RATE", show_default=True, help="Of a serial port."),
        click.option("--follow", is_flag=True, help=f"Read as it comes, from {streams}."),
    ):
        command = option(command)
    return command
