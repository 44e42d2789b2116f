"""`glonav simulate`."""

from typing import Any

import click

from glonav.cli import say
from glonav.cli.counts import print_counts
from glonav.cli.inputs import Inputs, destination, takes_input
from glonav.cli.options import output_options, sat_option
from glonav.cli.progress import working
from glonav.navigation import dataset_of
from glonav.records.names import MESSAGES, message_name
from glonav.simulation.faults import KINDS
from glonav.simulation.simulate import DEFAULT_DURATION, DEFAULT_START, simulate
from glonav.simulation.stream import half_hour_count, write_with_progress
from glonav.time.parsing import parse_utc_label


@click.command("simulate")
@takes_input(required=False)
@output_options("OUT", "A text dump, or UBX if it ends in .ubx.")
@click.option("--start", metavar="DATETIME", help=f"UTC; by default that of the input, or {DEFAULT_START}.")
@click.option("--stop", metavar="DATETIME", help="UTC; in place of --duration.")
@click.option(
    "--duration", metavar="TIME", help=f"Such as 150, 30m, 72h or 7d; by default the input's, or {DEFAULT_DURATION} s."
)
@click.option(
    "--message",
    "messages",
    multiple=True,
    metavar="|".join((*MESSAGES, "all")),
    help="By default FDMA. May be repeated.",
)
@sat_option
@click.option(
    "--seed", type=click.IntRange(min=0), default=0, metavar="N", help="Sets the constellation and the damage."
)
@click.option("--bit-error-rate", type=float, default=0.0, metavar="P", help="The chance that a bit is flipped.")
@click.option("--loss-rate", type=float, default=0.0, metavar="P", help="The chance that a string is lost.")
@click.option(
    "--leap-second",
    type=click.IntRange(-1, 1),
    metavar="+1|-1|0",
    help="Add one at the end of the first quarter.",
)
@click.option(
    "--fault",
    "faults",
    multiple=True,
    metavar="KIND,SAT,START,TIME",
    help=f"Plant one of {', '.join(KINDS)}. May be repeated.",
)
@click.option(
    "--edge", is_flag=True, help="Vary every word within what is valid; by default for 4 h, with an added leap second."
)
def command(
    inputs: Inputs,
    output: str,
    force: bool,
    start: str | None,
    stop: str | None,
    duration: str | None,
    messages: tuple[str, ...],
    sats: tuple[str, ...],
    **settings: Any,
) -> None:
    """Write a valid stream of strings, from a nominal constellation or from FILES."""
    if stop and (duration or not start):
        raise click.UsageError("--stop needs --start, and takes the place of --duration")
    length = parse_utc_label(stop) - parse_utc_label(start) if stop and start else duration or None
    path = destination(output, force, inputs.paths())
    inputs.near = inputs.near or start
    nav = inputs.read() if inputs.files else None
    if nav:
        print_counts(nav.summary, dataset_of(nav).tables.values(), inputs.verbose)
    chosen = MESSAGES if "all" in map(str.lower, messages) else tuple(map(message_name, messages)) or MESSAGES[:1]
    with working("modelling"):
        stream = simulate(nav, start=start, duration=length, messages=chosen, sats=sats or None, **settings)
    with working("writing", half_hour_count(stream), prints=output == "-") as progress:
        title = write_with_progress(stream, path, progress)
    say(f"wrote {output}, as {title}")
