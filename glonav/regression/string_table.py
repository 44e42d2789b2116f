"""Another decoder's table of single strings: the bits of each, and the words that it has read from them."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from glonav.bits.layout import Layout
from glonav.errors import InputError
from glonav.formats.typed_rows import in_quotes, is_blank_cell
from glonav.formats.word_tables import FIELD_NAMES, TextRow, rows_of_json
from glonav.framing.string import layout_and_value
from glonav.layouts import fdma
from glonav.layouts.catalogue import BY_LENGTH, FDMA
from glonav.layouts.fdma_timing import LAST_FRAME
from glonav.records.names import NO_SLOT, slot_of
from glonav.regression.comparison import Findings
from glonav.regression.text_table import TextTable
from glonav.strings.decoding import decode_string

# `glonav strings` also prints these. They tell where a string is from, and are passed over.
_PASSED_OVER = ("length", "kind", "message", "signal", "table", "inferred", "channel", "time", "file", "place")
_LABELS = ("hex", "sat", "frame", "status", *_PASSED_OVER)
_FRAMES = {str(number): number for number in range(1, LAST_FRAME + 1)}


class Bits(NamedTuple):
    """A string of `length` bits as one number, the first bit highest."""

    length: int
    value: int


class Decoded(NamedTuple):
    """A string of the table. `layout` is None if it fails its check bits, and `slot` is its sender or `NO_SLOT`."""

    bits: Bits
    layout: Layout | None
    slot: int
    is_called_bad: bool = False


class StringGroup(NamedTuple):
    """The distinct rows of one layout: each of the `strings`, and in the same order a table of its `words`."""

    strings: list[Decoded]
    words: TextTable


def read_string_table(
    table: TextTable, layouts_heard: Mapping[Bits, list[Layout]], findings: Findings, repair: bool
) -> list[StringGroup]:
    """Sorts the rows of a table by their layout, and adds its unknown columns to the findings.

    The words in a row's `fields` make a row of their own, since its other columns may repeat some of them.
    """
    table.require("hex")
    decoded: dict[tuple[str | None, ...], Decoded] = {}

    def read(cells: dict[str, str]) -> tuple[Decoded, dict[str, str], dict[str, str]]:
        columns = {name: text for name, text in cells.items() if name not in _LABELS and name != "fields"}
        fields = _fields_in(cells.get("fields", ""))
        labels = cells["hex"], cells.get("sat"), cells.get("frame"), cells.get("status"), *fields
        if labels not in decoded:  # most strings come again in every frame
            decoded[labels] = _decoded(cells, columns | fields, layouts_heard, repair)
        return decoded[labels], columns, fields

    names: dict[str, None] = {}
    # The distinct rows, by their layout and by the part of a row that their words are from.
    groups: defaultdict[tuple[Layout | None, str], dict[object, tuple[Decoded, TextRow]]] = defaultdict(dict)
    for row, (string, columns, fields) in zip(table.rows, table.each(read), strict=True):
        parts = {"columns": columns}
        if fields:
            parts["fields"] = fields
        elif "fields" in table.columns and string.layout is not None:
            parts["blank fields"] = {field.name: "" for field in string.layout.fields if field.is_data}
        for part, words in parts.items():
            names |= dict.fromkeys(words)
            known = {name: text for name, text in words.items() if name in FIELD_NAMES}
            groups[string.layout, part].setdefault((string, *known.items()), (string, TextRow(row.place, known)))
    findings.pass_over("strings", [name for name in table.columns if name in _PASSED_OVER])
    findings.scope.refuse_misspelt_words([*names, *FIELD_NAMES, *_LABELS])
    findings.leave_out_columns(name for name in names if name not in FIELD_NAMES)

    found = []
    for distinct in groups.values():
        strings = [string for string, _ in distinct.values()]
        found.append(StringGroup(strings, TextTable.of(table.name, [row for _, row in distinct.values()])))
    return found


def _fields_in(text: str) -> dict[str, str]:
    """Gives the words in the column `fields`, which holds an object of JSON."""
    if is_blank_cell(text):
        return {}
    rows = list(rows_of_json(text))
    if len(rows) != 1:
        raise InputError(f"fields must be one object of JSON, not {in_quotes(text)}")
    return rows[0].cells


def _decoded(
    cells: dict[str, str], words: dict[str, str], layouts_heard: Mapping[Bits, list[Layout]], repair: bool
) -> Decoded:
    frame_text = cells.get("frame", "").removesuffix(".0")  # pandas makes floats of a column that has a blank
    if not is_blank_cell(frame_text) and frame_text not in _FRAMES:
        raise InputError(f"frame must be from 1 to 5, not {in_quotes(frame_text)}")
    frame = _FRAMES.get(frame_text)
    string = decode_string(cells["hex"], repair=repair, frame=frame)
    layout, value = layout_and_value(string)
    bits = Bits(layout.length, value)
    sat = cells.get("sat", "")
    slot = NO_SLOT if is_blank_cell(sat) else slot_of(sat)
    if string.status == "bad":
        return Decoded(bits, None, slot)

    depends_on_its_frame = BY_LENGTH[bits.length] is FDMA and string.type in fdma.IN_FRAME_5
    if depends_on_its_frame and frame is None:
        layout = _by_its_words(string.type, layouts_heard.get(bits, [layout]), words)
    return Decoded(bits, layout, slot, is_called_bad=cells.get("status") == "bad")


def _by_its_words(number: int, possible: list[Layout], words: dict[str, str]) -> Layout:
    """Gives the layout of a string 14 or 15 that has most of the words given. An unknown frame allows any."""
    if fdma.OTHER in possible:
        possible = [fdma.OTHER, fdma.IN_FRAME_5[number], fdma.BY_TYPE[number]]

    def words_in(layout: Layout) -> int:
        return sum(name in layout for name, text in words.items() if not is_blank_cell(text))

    return max(possible, key=words_in)
