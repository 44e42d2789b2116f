"""`glonav conform`."""

import json
import sys
from collections.abc import Iterator

import click

from glonav.cli import closed_pipe_is_fine, fail_at_the_end, printable, say
from glonav.cli.formats import Row, format_option, print_rows
from glonav.cli.options import DURATION
from glonav.cli.progress import working
from glonav.regression.conformance.marks import Result
from glonav.regression.conformance.suite import DEFAULT_TIMEOUT, Report, conform
from glonav.regression.conformance.text import closing_lines, report_lines
from glonav.time.calendar import DAY


@click.command("conform", context_settings={"allow_interspersed_args": False})
@click.argument("program", nargs=-1, required=True, metavar="-- COMMAND...")
@format_option
@click.option(
    "--timeout", type=DURATION, default=DEFAULT_TIMEOUT, help=f"For the whole run; by default {DEFAULT_TIMEOUT:g} s."
)
def command(program: tuple[str, ...], form: str, timeout: float) -> None:
    """Test another decoder on every word, and on time and orbit.

    COMMAND is started once, without a shell. It reads one case on each line of standard input, and prints one answer
    for each, both as JSON:

    \b
      {"id": "a", "task": "words", "message": "FDMA", "hex": "0419F51000000040009547", "length": 85}
      {"id": "a", "words": {"tau": 0.00039607658982276917, "slot": 5}}

    It answers {"id": "a", "skipped": true} to what it does not do. docs/conformance.md has the protocol.
    """
    if not 0 < timeout <= DAY:
        raise click.UsageError("--timeout must be above 0, and at most a day")
    with working("testing"):
        report = conform(program, timeout)
    if report.has_failed:
        fail_at_the_end()
    with closed_pipe_is_fine():
        if form == "table":
            sys.stdout.writelines(f"{printable(line)}\n" for line in report_lines(report))
        else:
            print_rows(form, (), Result._fields, _rows(report, form))
    for line in closing_lines(report):
        say(line)


def _rows(report: Report, form: str) -> Iterator[Row]:
    for result in (*report.results, *report.problems):
        row = result._asdict()
        if form == "csv":
            row |= {key: json.dumps(value) for key, value in row.items() if isinstance(value, dict | list)}
        yield row
