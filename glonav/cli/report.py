"""`glonav report`."""

import io
from contextlib import redirect_stdout
from dataclasses import asdict

import click

from glonav.cli import keys, say
from glonav.cli.formats import print_rows
from glonav.cli.inputs import Inputs, destination, refuse_sp3_among, takes_input
from glonav.cli.options import force_option, site_option
from glonav.cli.progress import working
from glonav.errors import require_extra
from glonav.files.expanding import expand
from glonav.files.output import warn_if_misnamed, write_whole
from glonav.files.sources import paths_of
from glonav.navigation import Navigation, dataset_of
from glonav.reporting.precise import read_precise
from glonav.reporting.promises.judging import promises
from glonav.types import Site

_TITLES = {"html": "HTML", "jsonl": "JSON Lines", "csv": "CSV"}


@click.command("report")
@takes_input()
@click.option("--output", "-o", metavar="OUT.html", help="The file to write. Without it, jsonl and csv are printed.")
@force_option
@click.option(
    "--format",
    "form",
    type=click.Choice(list(_TITLES), case_sensitive=False),
    default="html",
    help="The page (the default), or only the verdicts, as JSON Lines or CSV.",
)
@click.option(
    "--precise", multiple=True, metavar="SP3", help="Precise orbits and clocks: a file or a folder. May be repeated."
)
@site_option
def command(
    inputs: Inputs, output: str | None, force: bool, form: str, precise: tuple[str, ...], site: Site | None
) -> None:
    """Judge the system's promises, and write a page on them and on the capture's quality."""
    if form == "html" and output is None:
        raise click.UsageError("the page needs --output; --format jsonl or csv prints the verdicts")
    if form != "html" and site:
        raise click.UsageError("--site adds the sky to the page, and nothing to the verdicts")
    if form == "html":
        require_extra("matplotlib", "plot", "the report")
    refuse_sp3_among(inputs, "--precise")
    input_paths = inputs.paths() + paths_of(expand(precise))
    path = destination("-" if output is None else output, force, input_paths)
    warn_if_misnamed(path, _TITLES[form])
    with inputs.reading() as nav:
        content = _page(nav, precise, site) if form == "html" else _rows(nav, precise, form)
        write_whole(path, [content])
    if output is not None:
        say(f"wrote {output}, as {_TITLES[form]}")


def _page(nav: Navigation, precise: tuple[str, ...], site: Site | None) -> bytes:
    from glonav.reporting.page.whole import render

    dataset = dataset_of(nav)
    states = read_precise(precise, dataset.leaps) if precise else None
    with working("drawing"):
        return render(dataset, states, site)


def _rows(nav: Navigation, precise: tuple[str, ...], form: str) -> bytes:
    rows = map(asdict, promises(nav, precise or None))
    with redirect_stdout(io.StringIO()) as printed:
        print_rows(form, (), list(keys.PROMISES), rows)
    return printed.getvalue().encode()
