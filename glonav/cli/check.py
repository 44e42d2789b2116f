"""`glonav check`."""

import sys
from dataclasses import fields, replace
from typing import Any

import click

from glonav.cli import closed_pipe_is_fine, fail_at_the_end, printable, say
from glonav.cli.counts import print_counts, say_wrapped
from glonav.cli.formats import format_option, print_rows
from glonav.cli.inputs import Inputs, takes_input
from glonav.cli.options import kind_option, sat_option
from glonav.cli.progress import working
from glonav.files.listing import list_strings
from glonav.files.seams import FileSequence
from glonav.formats.word_tables import Subject
from glonav.navigation import dataset_of
from glonav.regression.against_strings import strings_heard
from glonav.regression.compare import compare, compare_strings, update_golden
from glonav.regression.comparison import Comparison, verdict
from glonav.regression.differences import Difference
from glonav.regression.receiver import receiver_against_strings
from glonav.regression.reference_file import Reference, open_reference
from glonav.regression.scope import Scope
from glonav.regression.summary import summary_lines

_KEYS = [field.name for field in fields(Difference)]


@click.command("check")
@takes_input()
@format_option
@click.option("--against", metavar="FILE", help="A golden file, your decoder's CSV or JSON, or any input.")
@click.option("--receiver", is_flag=True, help="Hold the receiver's own records against the log's raw strings.")
@click.option("--update", is_flag=True, help="Write the golden file anew from the input.")
@click.option(
    "--complete", is_flag=True, help="Fail too for a missing or invented record, and an unknown or coarse column."
)
@kind_option
@sat_option
@click.option("--ignore", multiple=True, metavar="WORD", help="Do not compare this word or column. May be repeated.")
@click.option("--tolerance", type=float, default=0, metavar="LSB", help="Allow so many least significant bits.")
def command(
    inputs: Inputs, form: str, against: str | None, receiver: bool, update: bool, complete: bool, **narrowing: Any
) -> None:
    """Compare the input with a golden file or another tool's result."""
    if (against is None) != receiver or (receiver and update):
        raise click.UsageError("give either --against FILE or --receiver")
    if update and any(narrowing.values()):
        raise click.UsageError("--update writes every record, so it takes no --kind, --sat, --ignore or --tolerance")
    narrowing["sats"] = narrowing["sats"] or None
    scope = Scope.parse(complete=complete, **narrowing)
    given = sys.stdin.buffer if against == "-" else against
    if update:
        _update(inputs, given, form)
        return

    if against is None:
        comparison = _check_receiver(inputs, scope, form)
    else:
        with working("comparing"):
            reference = open_reference(given)
        comparison = _check_reference(inputs, reference, scope, form)
    for note in comparison.notes:
        say_wrapped(note)
    say(verdict(comparison))
    if not comparison:
        fail_at_the_end()


def _update(inputs: Inputs, path: object, form: str) -> None:
    with inputs.reading() as nav:
        with working("comparing"):
            changes = update_golden(dataset_of(nav), path)
        if not changes.compared:  # against a new file every record is extra, which tells nothing
            changes = replace(changes, differences=())
        _print(changes.differences, form)
    say(f"wrote {path}: {len(nav.records):,} records, as JSON Lines")


def _check_receiver(inputs: Inputs, scope: Scope, form: str) -> Comparison:
    heard, files = inputs.hear()
    print_counts(files.summary(), None, inputs.verbose)
    comparison = receiver_against_strings(heard, files.counts, inputs.options, scope)
    _print(comparison.differences, form)
    return comparison


def _check_reference(inputs: Inputs, reference: Reference, scope: Scope, form: str) -> Comparison:
    if reference.subject is Subject.STRINGS:
        return _check_strings(inputs, reference, scope, form)
    with inputs.reading() as nav:
        with working("comparing"):
            comparison = compare(dataset_of(nav), reference, scope, inputs.near)
        _print(comparison.differences, form)
    return comparison


def _check_strings(inputs: Inputs, reference: Reference, scope: Scope, form: str) -> Comparison:
    files = FileSequence(inputs.repair)
    with working("comparing"):
        heard = strings_heard(list_strings(inputs.sources(), inputs.options, files))
        comparison = compare_strings(heard, reference, scope, inputs.repair)
    _print(comparison.differences, form)
    print_counts(files.summary(), None, inputs.verbose)
    inputs.require_whole(files.summary())
    return comparison


def _print(differences: tuple[Difference, ...], form: str) -> None:
    with closed_pipe_is_fine():
        if form == "table":
            sys.stdout.writelines(f"{printable(line)}\n" for line in summary_lines(differences))
        else:
            rows = ({key: getattr(difference, key) for key in _KEYS} for difference in differences)
            print_rows(form, (), _KEYS, rows)
