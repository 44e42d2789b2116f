"""Records as CSV: the output of `glonav decode --format csv`, also after a spreadsheet has saved it."""

import re
from collections.abc import Mapping
from functools import cache

from glonav.errors import InputError
from glonav.formats.csv_rows import SEPARATORS, Header, is_empty_row
from glonav.formats.jsonl import JsonLinesReader
from glonav.formats.typed_rows import kind_of, last_digit, printed_number, require_known_schema, text_values
from glonav.framing.counts import Counts
from glonav.layouts.catalogue import least_bit
from glonav.records.keys import Key
from glonav.records.kinds import COMMON_KEYS, KIND_BY_NAME, RecordKind
from glonav.records.values import REAL, Number, Value

# The names `schema` and `kind` in either order, but not as the keys of JSON.
_HEADER = re.compile(rb"(?i)\bschema\W{1,4}kind\b|\bkind\b[^\n{:]*\bschema\b|\bschema\b[^\n{:]*\bkind\b")
_SAMPLED_BYTES = 4096
# The name of a kind with a separator on either side, perhaps in quotes.
_KIND_AS_A_CELL = re.compile(rf'(?:^|[{SEPARATORS}]) *"?(?:{"|".join(KIND_BY_NAME)})"? *(?:[{SEPARATORS}]|$)')
# `schema` is no key of a record, but its cell is read as that of any count.
_SCHEMA_KEY = COMMON_KEYS["copies"]._replace(name="schema")
# Rounding moves a number by half of its last digit at most. The rest allows for the arithmetic.
_HALF_A_DIGIT = 0.501
_ROUNDED = "has lost its last digits, as when a spreadsheet saves what it shows"


class RecordsCsvReader(JsonLinesReader):
    """Reads one record from each row. A header holds until the next, so files may have been joined."""

    name = "csv"
    title = "glonav CSV"
    advice = "only the output of `glonav decode --format csv` is read, with its header"

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        self._header: Header | None = None

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        return bool(_HEADER.search(data[:_SAMPLED_BYTES]))

    def read_row(self, line: str) -> None:
        if self.recognises(line.encode()):
            self._header = Header(line)
            return
        if is_empty_row(line):
            return
        if self._header is None:
            _require_no_record(line)
            return
        cells = self._header.cells(line)
        require_known_schema(text_values([_SCHEMA_KEY], cells).get("schema"))
        kind = kind_of(cells)
        flat = text_values(_keys_to_read(kind), cells)
        _undo_rounding(kind, flat, cells)
        self.add_record(kind, _with_vectors(kind, flat))


def _require_no_record(line: str) -> None:
    """A title may stand in front of the header. A row, which has a cell that names its kind, cannot be read there."""
    if _KIND_AS_A_CELL.search(line):
        raise InputError("record in front of the header")


@cache
def _keys_to_read(kind: RecordKind) -> list[Key]:
    """Gives the stored keys and the derived numbers. Those are not kept, but text in one shows a damaged row."""
    return [key for key in kind.flat_keys.values() if not key.is_derived or isinstance(key.type, Number)]


def _undo_rounding(kind: RecordKind, flat: dict[str, Value], cells: Mapping[str, str]) -> None:
    """Rounds each word in `flat` to its broadcast LSB, where the digits in `cells` tell which value that was.

    Where they are too few to tell, the record is marked as suspect.
    """
    for name, value in list(flat.items()):
        if kind.flat_keys[name].type is not REAL or not isinstance(value, float):
            continue
        lsb = least_bit(cells.get("message", ""), name)
        if lsb is None:
            continue
        broadcast = round(value / lsb) * lsb
        if broadcast == value:
            continue
        digit = last_digit(printed_number(cells[name]))
        if digit > lsb:
            flat["suspect"] = flat.get("suspect") or f"{name} {_ROUNDED}"
        elif abs(broadcast - value) <= _HALF_A_DIGIT * digit:
            flat[name] = broadcast


def _with_vectors(kind: RecordKind, flat: Mapping[str, Value]) -> dict[str, Value]:
    """Gives the stored keys of a record, with the three components of each vector joined."""
    given: dict[str, Value] = {}
    for key in kind.stored_keys:
        if key.name in flat:
            given[key.name] = flat[key.name]
        elif key.is_vector and any(column.name in flat for column in key.columns):
            given[key.name] = _vector(key, flat)
    return given


def _vector(key: Key, flat: Mapping[str, Value]) -> Value:
    x, y, z = (flat.get(column.name) for column in key.columns)
    if isinstance(x, float) and isinstance(y, float) and isinstance(z, float):
        return x, y, z
    if x is None and y is None and z is None:
        return None
    blank = [column.name for column in key.columns if flat.get(column.name) is None]
    raise InputError(f"damaged record: its {key.name} lacks {' and '.join(blank)}")
