"""`glonav check`."""

import sys
from dataclasses import asdict, fields

import click

from glonav.cli import say
from glonav.cli.formats import format_option, print_rows
from glonav.cli.inputs import Inputs, takes_input
from glonav.regression.compare import check
from glonav.regression.differences import Difference, verdict


@click.command("check")
@takes_input()
@format_option
@click.option(
    "--against", required=True, metavar="FILE", help="A golden file from `decode --format jsonl`, or any input."
)
@click.option("--update", is_flag=True, help="Write the golden file anew from the input.")
def command(inputs: Inputs, form: str, against: str, update: bool) -> None:
    """Compare the input with a golden file or another tool's result."""
    with inputs.reading() as nav:
        comparison = check(nav, sys.stdin.buffer if against == "-" else against, update=update, near=inputs.near)
        shown = [difference for difference in comparison.differences if not update or comparison.compared]
        if form == "table":
            sys.stdout.writelines(f"{difference}\n" for difference in shown)
        else:
            print_rows(form, (), [field.name for field in fields(Difference)], map(asdict, shown))
    say(f"wrote {against}: {len(nav.records):,} records" if update else verdict(comparison))
    if not (comparison or update):
        sys.exit(1)
