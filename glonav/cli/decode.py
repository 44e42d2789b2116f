"""`glonav decode`."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

import click

from glonav.cli.formats import format_option, print_csv, print_jsonl
from glonav.cli.inputs import Inputs, takes_input
from glonav.cli.options import follow_options, kind_option, sat_option, span_options, use_option
from glonav.cli.record_tables import print_records
from glonav.formats.jsonl import output_rows
from glonav.navigation import dataset_of
from glonav.records.kinds import KIND_BY_NAME, KINDS, RecordKind, csv_keys
from glonav.records.objects import flattened
from glonav.records.selection import Selection, is_in_use
from glonav.records.table import Table
from glonav.types import Use


@click.command("decode")
@takes_input()
@use_option("all", "trusted", "confirmed")
@format_option
@sat_option
@kind_option
@span_options
@follow_options
def command(
    inputs: Inputs,
    use: Use,
    form: str,
    sats: tuple[str, ...],
    kinds: tuple[str, ...],
    start: str | None,
    stop: str | None,
    follow: bool,
    **link: Any,
) -> None:
    """Print the distinct records: ephemerides, time parameters, almanacs..."""
    selection = Selection.parse(sats or None, start, stop, None)
    shown_kinds = [KIND_BY_NAME[name] for name in kinds] or KINDS

    def choose(records: Table) -> Table:
        if records.kind not in shown_kinds:
            return Table(records.kind)
        is_chosen = is_in_use(records, use)
        if sats or start or stop:
            is_chosen &= selection.rows(records)
        return records.view(is_chosen)

    if follow:
        from glonav.cli.follow import LiveInput

        batches = LiveInput(inputs, **link).chosen_batches(choose)
        _print(form, chain.from_iterable(batches), shown_kinds)
    else:
        with inputs.reading() as nav:
            chosen = map(choose, dataset_of(nav).tables.values())
            _print(form, filter(None, chosen), shown_kinds)


def _print(form: str, tables: Iterable[Table], kinds: Iterable[RecordKind]) -> None:
    rows = output_rows(tables)
    if form == "table":
        print_records(rows)
    elif form == "jsonl":
        print_jsonl(rows)
    else:
        print_csv(["schema", "kind", *csv_keys(kinds)], map(flattened, rows))
