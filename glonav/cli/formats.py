"""Rows as a table for people, JSON Lines or CSV."""

import json
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import click

Row = Mapping[str, Any]
format_option = click.option(
    "--format",
    "form",
    type=click.Choice(["table", "jsonl", "csv"], case_sensitive=False),
    default="table",
    help="A table for people (the default), JSON Lines or CSV.",
)


class Column(NamedTuple):
    """A column of fixed width, so that rows can be printed as they come. A negative width aligns left."""

    heading: str
    width: int
    text: Callable[[Row], str]


def text(heading: str, width: int, key: str) -> Column:
    return Column(heading, width, lambda row: "-" if row.get(key) is None else str(row[key]))


def number(heading: str, width: int, key: str, factor: float = 1, decimals: int = 0) -> Column:
    return Column(heading, width, lambda row: scaled(row.get(key), factor, decimals))


def scaled(value: float | None, factor: float, decimals: int) -> str:
    return "-" if value is None else f"{value * factor + 0.0:.{decimals}f}"


def stamp(heading: str, key: str, length: int = 19) -> Column:
    return Column(heading, -length, lambda row: (row.get(key) or "-")[:length].replace("T", " "))


def heading_line(columns: Sequence[Column]) -> str:
    return _line(columns, [column.heading for column in columns])


def table_line(columns: Sequence[Column], row: Row) -> str:
    return _line(columns, [column.text(row) for column in columns])


def _line(columns: Sequence[Column], cells: Sequence[str]) -> str:
    pairs = zip(cells, (column.width for column in columns), strict=True)
    return " ".join(cell.ljust(-width) if width < 0 else cell.rjust(width) for cell, width in pairs).rstrip()


def print_table(columns: Sequence[Column], rows: Iterable[Row]) -> None:
    for index, row in enumerate(rows):
        if index == 0:
            print(heading_line(columns))
        print(table_line(columns, row))


def print_jsonl(rows: Iterable[Row]) -> None:
    sys.stdout.writelines(f"{json.dumps(row)}\n" for row in rows)


def print_csv(keys: Sequence[str], rows: Iterable[Row]) -> None:
    import csv

    writer = csv.writer(sys.stdout, lineterminator="\n")
    rows = iter(rows)
    first = next(rows, None)  # input that is refused must not leave a header behind
    writer.writerow(keys)
    if first is not None:
        writer.writerow([_cell(first.get(key)) for key in keys])
        writer.writerows([_cell(row.get(key)) for key in keys] for row in rows)


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple):
        return ", ".join(value)
    # A spreadsheet would run text that starts like a formula.
    return (
        f"'{value}" if isinstance(value, str) and value.lstrip(" ")[:1] in ("=", "+", "-", "@", "\t", "\r") else value
    )


def print_rows(form: str, columns: Sequence[Column], keys: Sequence[str], rows: Iterable[Row]) -> None:
    if form == "table":
        print_table(columns, rows)
    elif form == "jsonl":
        print_jsonl(rows)
    else:
        print_csv(keys, rows)
