"""`glonav strings`."""

import json
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import nullcontext
from typing import Any

import click

from glonav.cli import closed_pipe_is_fine, keys
from glonav.cli.counts import WIDTH, print_counts
from glonav.cli.formats import Column, Row, format_option, print_csv, print_jsonl, print_table, text
from glonav.cli.inputs import Inputs, takes_input
from glonav.cli.options import follow_options, sat_option
from glonav.cli.progress import reading_bar
from glonav.files.listing import list_strings
from glonav.files.seams import FileSequence
from glonav.framing.string import String
from glonav.records.names import sat_name, slot_of
from glonav.strings.reading import to_strings
from glonav.time.calendar import utc_text

_CLOCK_WORDS = {
    "tau": (1e6, ".5f", "us"),
    "gamma": (1e12, ".3f", "ps/s"),
    "beta": (1e18, ".1f", "as/s2"),
    "tau_c": (1e9, ".3f", "ns"),
    "tau_c_dot": (1e15, ".2f", "fs/s"),
    "tau_gps": (1e9, ".3f", "ns"),
}
_KEYS = tuple(key for key in keys.STRINGS if key not in ("kind", "fields"))
# Many JSON readers hold every number in a double.
_WIDEST_NUMBER = 1 << 53


@click.command("strings")
@takes_input()
@format_option
@sat_option
@click.option("--raw", is_flag=True, help="Give each field as its bits, unsigned and unscaled.")
@click.option("--explain", is_flag=True, help="Show each string bit range by bit range.")
@follow_options
def command(
    inputs: Inputs, form: str, sats: tuple[str, ...], raw: bool, explain: bool, follow: bool, **link: Any
) -> None:
    """List every string in input order, with its check and its fields."""
    if explain and form != "table":
        raise click.UsageError("--explain is a table; the other formats already give every field")
    files = FileSequence(inputs.repair)
    names = {sat_name(slot_of(sat)) for sat in sats}

    def is_chosen(string: String) -> bool:
        return not names or string.sat in names

    def show(strings: Iterator[String]) -> None:
        _print(strings, form, raw, explain)
        sys.stdout.flush()

    if follow:
        from glonav.cli.follow import live_strings

        show(live_strings(inputs, files, is_chosen, raw, **link))
    else:
        sources = inputs.sources()
        with reading_bar(sources, prints=True) as progress:
            listing = list_strings(sources, inputs.options, files, progress)
            found = (string for name, listed in listing for string in to_strings(name, listed, raw))
            with closed_pipe_is_fine() if inputs.strict else nullcontext():
                show(filter(is_chosen, found))
            deque(listing, maxlen=0)  # behind a closed pipe, --strict still needs its verdict
    print_counts(summary := files.summary(), None, inputs.verbose)
    inputs.require_whole(summary)


def _print(strings: Iterator[String], form: str, raw: bool, explain: bool) -> None:
    if explain:
        for string in strings:
            heading = f"{string.sat or '-'} {string.signal or string.message} {string.status}"
            print(heading, string.hex, sep=" " if len(heading + string.hex) < WIDTH else "\n")
            print(string.explain(), end="\n\n")
    elif form == "table":
        start = text("sat", -3, "sat"), Column("signal", -6, lambda row: row["signal"] or row["message"])
        content = Column("bits and clock words", -1, lambda row: _content(row, raw))
        print_table((*start, text("type", 4, "type"), text("status", -9, "status"), content), map(_row, strings))
    elif form == "jsonl":
        print_jsonl(map(_row, strings))
    else:
        rows = ({**row["fields"], **row, "fields": json.dumps(row["fields"])} for row in map(_row, strings))
        print_csv(("kind", *_KEYS, *_CLOCK_WORDS, "fields"), rows)


def _row(string: String) -> dict[str, Any]:
    fields = {name: hex(value) if value >= _WIDEST_NUMBER else value for name, value in string.fields.items()}
    row = {"kind": "string", **{key: getattr(string, key) for key in _KEYS}, "fields": fields}
    return row | {"time": string.time and utc_text(string.time)}


def _content(row: Row, raw: bool) -> str:
    words = [row["hex"][at : at + 64] for at in range(0, len(row["hex"]), 64)] if len(row["hex"]) > 74 else [row["hex"]]
    for name, (factor, digits, unit) in _CLOCK_WORDS.items():
        if name in row["fields"]:
            value = row["fields"][name]
            words.append(f"{name} {value}" if raw else f"{name} {value * factor + 0.0:{digits}} {unit}")
    lines = [""]
    for word in words + ["(inferred)"] * row["inferred"]:
        if len(lines[-1]) + len(word) + 2 > 74 and lines[-1]:
            lines.append("")
        lines[-1] += "  " * bool(lines[-1]) + word
    return f"\n{'':26}".join(lines)
