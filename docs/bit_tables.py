"""Prints bit-tables.md from the layouts: `make docs`."""

from collections.abc import Iterator

from glonav.bits.field import Field
from glonav.bits.layout import Layout
from glonav.bits.printing import coding_text, lsb_text
from glonav.layouts.catalogue import layouts_of
from glonav.layouts.rtcm import MESSAGE_1020

OPENING = """# Bit tables

`make docs` generates this page from the tables in `glonav/layouts/`, which also decode, encode and explain.

Each name is a key of a string's `fields`. The LSB is in the unit of the message's own document; glonav gives SI.
Every signed word is sign-magnitude (SM): a first bit of 1 means negative. U is unsigned.
*Inferred* marks a place that was deduced, and that neither a document nor real bits confirm."""
SECTIONS = {
    "FDMA": "L1OF and L2OF, after the FDMA ICD 5.1. Bit 85 is sent first. Strings 6 to 15 are almanac pairs, "
    "but for strings 14 and 15 of frame 5.",
    "L1OC": "Bit 1 is sent first. Type 10 follows the official timescale description. Types 11 and 12 were recovered "
    "from real bits. Types 0, 50, 60 and any other are given as raw bits.",
    "L3OC": "After the L3 ICD 1.0. Bit 1 is sent first. Types 0, 50, 60 and any other are given as raw bits.",
}


def table(title: str, fields: list[Field], inferred: bool) -> Iterator[str]:
    yield f"\n### {title}{' (inferred)' * inferred}\n"
    yield "| bits | name | coding | LSB | unit | meaning |\n|---|---|---|---|---|---|"
    for field in fields:
        meaning = field.meaning
        if field.codes:
            meaning += ": " + "; ".join(f"{code} = {text}" for code, text in field.codes.items())
        if field.inferred and not inferred:
            meaning += " (*inferred*)"
        yield f"| {field.bits} | `{field.name}` | {coding_text(field)} | {lsb_text(field)} | {field.unit} | {meaning} |"


def section(message: str, layouts: list[Layout]) -> Iterator[str]:
    shared = [field for field in layouts[0].fields if all(field in layout.fields for layout in layouts)]
    yield f"\n## {message}\n\n{SECTIONS[message]}"
    yield from table(f"In every {message} string", shared, False)
    for layout in layouts:
        yield from table(layout.name, [field for field in layout.fields if field not in shared], layout.inferred)


def page() -> str:
    lines = [OPENING, *(line for message in SECTIONS for line in section(message, layouts_of(message)))]
    lines += ["\n## RTCM 3", *table(MESSAGE_1020.name, list(MESSAGE_1020.fields), False)]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(page(), end="")
