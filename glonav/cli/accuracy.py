"""`glonav accuracy`."""

from dataclasses import asdict, fields
from typing import Any

import click

from glonav.cli.formats import Column, format_option, number, print_rows
from glonav.cli.inputs import Inputs, refuse_sp3_among, takes_input
from glonav.cli.options import model_options, use_option
from glonav.reporting.accuracy import Accuracy, accuracy
from glonav.reporting.precise import AXES
from glonav.time.engine import GLONASS_ACCURACY
from glonav.types import Use

_COLUMNS = (
    *(Column("sat", -3, lambda row: row["sat"] or "all"), number("states", 6, "states")),
    number("median m", 8, "orbit_median", 1, 2),
    *(
        column
        for axis in AXES
        for column in (number(f"{axis} m", 8, f"{axis}_mean", 1, 2), number("rms", 6, f"{axis}_rms", 1, 2))
    ),
    *(number("clock ns", 9, "clock_rms", 1e9, 2), number("scatter ns", 10, "clock_scatter", 1e9, 2)),
)


@click.command("accuracy")
@takes_input()
@use_option("trusted", "confirmed", "all")
@format_option
@click.option(
    "--against", required=True, multiple=True, metavar="SP3", help="Precise orbits and clocks. May be repeated."
)
@model_options
def command(inputs: Inputs, use: Use, form: str, against: tuple[str, ...], **how: Any) -> None:
    """Measure the broadcast orbits and clocks against precise ones."""
    refuse_sp3_among(inputs, "--against")
    with inputs.reading(use) as nav:
        print_rows(
            form, _COLUMNS, [field.name for field in fields(Accuracy)], map(asdict, accuracy(nav, against, **how))
        )
        if form == "table":
            print("\nbroadcast minus precise: the distance, then each axis's mean and rms, then the clock's rms")
            print(f"promised: {GLONASS_ACCURACY * 1e9:g} ns rms; scatter is without each satellite's constant bias")
