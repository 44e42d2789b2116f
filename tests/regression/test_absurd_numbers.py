"""Absurd numbers in every numeric key of every kind, through each of the four readers of records as text."""

import json
from functools import cache

import pytest

import glonav
from glonav.files.detection import trial
from glonav.formats.jsonl import JsonLinesReader
from glonav.formats.records_csv import RecordsCsvReader
from glonav.formats.word_tables import rows_of_csv, rows_of_json
from glonav.records.kinds import COMPONENTS, KINDS
from glonav.records.table import Tables
from glonav.records.values import COUNT, REAL, WHOLE
from glonav.regression.golden import Golden
from glonav.regression.record_table import read_record_tables
from glonav.regression.text_table import TextTable

BEYOND_EVERY_LIMIT = ["1e308", "-1e308", "1e400", "Infinity", "-Infinity", "9" * 400, "9" * 5000]
# Each of these is beyond the limits of one type of key only.
BEYOND_THE_LIMIT_OF = {REAL: [], WHOLE: ["9" * 20], COUNT: ["9" * 20, "-1"]}


@cache
def sound_cells(kind):
    """A row with 1 for each number. Each cell is spelt as JSON, which CSV takes too."""
    start = {"schema": 1, "kind": kind.name, "sat": "R01", "message": "L3OC", "epoch": "2024-01-01T12:15:00Z"}
    numbers = {name: 1 for name, key in kind.flat_keys.items() if key.type in BEYOND_THE_LIMIT_OF}
    return {name: json.dumps(value) for name, value in (start | numbers).items()}


def as_csv(cells):
    return f"{','.join(cells)}\n{','.join(cells.values())}\n".encode()


def as_json(cells):
    cells = dict(cells)
    for name, components in COMPONENTS.items():
        if components[0] in cells:
            cells[name] = f"[{', '.join(cells.pop(component) for component in components)}]"
    return ("{" + ", ".join(f'"{name}": {text}' for name, text in cells.items()) + "}\n").encode()


def read_records(reader, text):
    counts = trial(reader, text)
    if counts.records != 1:
        raise glonav.InputError(counts.details[0][1])


def read_table(rows):
    read_record_tables([TextTable.of("table", rows)], Tables())


READERS = {
    "JSON Lines": lambda cells: read_records(JsonLinesReader, as_json(cells)),
    "CSV": lambda cells: read_records(RecordsCsvReader, as_csv(cells)),
    "golden file": lambda cells: Golden().read_lines("golden", [as_json(cells)]),
    "table in CSV": lambda cells: read_table(rows_of_csv(as_csv(cells).decode())),
    "table in JSON": lambda cells: read_table(rows_of_json(as_json(cells).decode())),
}


def is_read(reader, key):
    """JSON Lines works out the derived keys itself, and no table is compared on how often it heard a record."""
    if reader == "JSON Lines":
        return not key.is_derived
    return not (reader.startswith("table") and key.type is COUNT)


@pytest.mark.parametrize("kind", KINDS, ids=str)
@pytest.mark.parametrize("reader", READERS)
def test_an_absurd_number_is_called_damage_in_a_short_message(reader, kind):
    read = READERS[reader]
    read(sound_cells(kind))
    for name, key in kind.flat_keys.items():
        if key.type not in BEYOND_THE_LIMIT_OF or not is_read(reader, key):
            continue
        for text in BEYOND_EVERY_LIMIT + BEYOND_THE_LIMIT_OF[key.type]:
            with pytest.raises(glonav.InputError, match=r"damaged record: .{10,90}$"):
                read(sound_cells(kind) | {name: text})


@pytest.mark.parametrize("reader", ["JSON Lines", "CSV", "golden file"])
def test_nan_is_no_value_for_a_word_that_a_record_must_have(reader):
    with pytest.raises(glonav.InputError, match=r"damaged record: tau cannot be (NaN|null)"):
        READERS[reader](sound_cells(KINDS[0]) | {"tau": "NaN"})


@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_a_null_in_any_key_of_a_golden_file_is_read_or_named(kind):
    row = json.loads(as_json(sound_cells(kind)))
    refusals = {}
    for name in kind.keys:
        try:
            Golden().read_lines("golden", [json.dumps(row | {name: None}).encode()])
        except glonav.InputError as problem:
            refusals[name] = str(problem)
    assert refusals == {name: f"line 1: damaged record: {name} cannot be null" for name in refusals}
    assert "epoch" in refusals
