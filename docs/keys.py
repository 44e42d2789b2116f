"""Prints keys.md from the schema, the layouts and the commands' keys: `make docs`."""

from collections.abc import Iterator
from dataclasses import fields
from itertools import groupby

from glonav import Accuracy, Difference, Promise
from glonav.cli import keys
from glonav.records.keys import Key
from glonav.records.kinds import COMMON_KEYS, KINDS, RecordKind
from glonav.regression.conformance.marks import Result
from glonav.regression.origins import origin

OPENING = """# Keys

`make docs` generates this page from the code. It lists what `--format jsonl` and `--format csv` print. Records have the
same names in Python.

Values are SI, in PZ-90, signed as broadcast. A word that was not received is null. CSV splits vectors into `x`, `y`,
`z`, `vx`... and puts a `'` before text that a spreadsheet would run as a formula."""


# A longer list of codes is left to the page of bit tables.
MOST_CODES = 6


def codes_of(kind: RecordKind, key: Key) -> str:
    """The codes of a word as the bit tables give them, in brackets, or no text."""
    lists = {}
    for family, message in ("FDMA", "FDMA"), ("CDMA", "L3OC"):
        place = origin(kind.name, message, key.name)
        if place is None or place.field.name != key.name:
            continue
        codes = place.field.codes or {}
        if 0 < len(codes) <= MOST_CODES:
            lists[family] = "; ".join(f"{code} = {meaning}" for code, meaning in codes.items())
    if len(lists) > 1:
        return f" (FDMA: {lists['FDMA']}. CDMA: {lists['CDMA']})"
    return "".join(f" ({codes})" for codes in lists.values())


def meaning_of(key: Key) -> str:
    """That of a derived key is a docstring, and so starts with a capital and ends with a full stop."""
    if key.is_derived:
        return key.meaning[0].lower() + key.meaning[1:].removesuffix(".")
    return key.meaning


def table(title: str, rows: keys.Keys) -> Iterator[str]:
    yield f"\n{title}\n\n| key | unit | meaning |\n|---|---|---|"
    for (unit, meaning), names in groupby(rows, rows.get):
        yield f"| {', '.join(f'`{name}`' for name in names)} | {unit} | {meaning} |"


def page() -> str:
    common = {key.name: (key.unit, key.meaning) for key in COMMON_KEYS.values()}
    lines = [OPENING, *table("## `decode`: every record", keys.HEADING | common)]
    for kind in KINDS:
        own = [key for key in kind.keys.values() if key.name not in common]
        lines += table(f"### `{kind}`", {key.name: (key.unit, meaning_of(key) + codes_of(kind, key)) for key in own})
    for title, rows in (
        ("`strings`: each string, repeats included", keys.STRINGS),
        ("`time`: each satellite and instant", keys.TIME),
        ("`orbit`: each time and satellite with a state", keys.ORBIT),
        ("`orbit --site` adds", keys.SITE),
        ("`accuracy`: each satellite", {field.name: keys.ACCURACY[field.name] for field in fields(Accuracy)}),
        ("`report`: each promise and satellite", {field.name: keys.PROMISES[field.name] for field in fields(Promise)}),
        ("`check`: each difference", {field.name: keys.CHECK[field.name] for field in fields(Difference)}),
        ("`conform`: each word of each table", {name: keys.CONFORM[name] for name in Result._fields}),
    ):
        lines += table(f"## {title}", rows)
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(page(), end="")
