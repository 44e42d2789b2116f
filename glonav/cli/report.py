"""`glonav report`."""

import click

from glonav.cli import say
from glonav.cli.inputs import Inputs, destination, takes_input
from glonav.cli.options import output_options, site_option
from glonav.cli.progress import working
from glonav.errors import require_extra
from glonav.files.output import warn_if_misnamed, write_whole
from glonav.navigation import dataset_of
from glonav.types import Site


@click.command("report")
@takes_input()
@output_options("OUT.html", "The page to write.")
@click.option("--precise", multiple=True, metavar="SP3", help="Measure against these precise orbits. May be repeated.")
@site_option
def command(inputs: Inputs, output: str, force: bool, precise: tuple[str, ...], site: Site | None) -> None:
    """Write a page on the capture's quality and the system's promises."""
    require_extra("matplotlib", "plot", "the report")
    from glonav.reporting.page import render

    path = destination(output, force, [*inputs.paths(), *precise])
    warn_if_misnamed(path, "HTML")
    with inputs.reading() as nav, working("drawing"):
        write_whole(path, [render(dataset_of(nav), precise, site)])
    say(f"wrote {output}, as HTML")
