"""Records as CSV: the output of `glonav decode --format csv`, also after a spreadsheet has saved it."""

import csv
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from glonav.errors import InputError
from glonav.formats.jsonl import JsonLinesReader, checked_row
from glonav.framing.counts import Counts
from glonav.layouts.catalogue import least_bit
from glonav.records import values
from glonav.records.keys import Key
from glonav.records.kinds import COMMON_KEYS, COMPONENTS, KIND_BY_NAME
from glonav.time.calendar import to_datetime, utc_text
from glonav.time.parsing import parse_readings

SEPARATORS = ",;\t|"
_HEADER = re.compile(rb"(?i)\bschema\W{1,4}kind\b|\bkind\b[^\n{:]*\bschema\b|\bschema\b[^\n{:]*\bkind\b")
_NOTHING = ("", "nan", "nat", "none", "null", "na", "n/a")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?", re.ASCII)
_TRUTH = {"true": True, "1": True, "1.0": True, "false": False, "0": False, "0.0": False}
_ROUNDED = "has lost its last digits, as when a spreadsheet saves what it shows"


class Header:
    def __init__(self, line: str) -> None:
        self._separator = max(SEPARATORS, key=line.count)
        self.names = [re.sub("[ -]", "_", name.lower()) for name in self._split(line.lstrip("# "))]

    def cells(self, line: str) -> dict[str, str]:
        cells = self._split(line)
        if any(cells[len(self.names) :]) or len(cells) < len(self.names) - self.names.count(""):
            raise InputError(f"damaged record: it has {len(cells)} cells, and the header {len(self.names)}")
        return {name: cell for name, cell in zip(self.names, cells, strict=False) if name}

    def _split(self, line: str) -> list[str]:
        if self._separator not in line:
            return line.split()
        try:
            return [cell.strip() for cell in next(csv.reader([line], delimiter=self._separator, skipinitialspace=True))]
        except csv.Error as problem:
            raise InputError(f"damaged record: {problem}") from None


def number_in(text: str) -> Decimal:
    """With its digits as printed. A comma is the decimal mark."""
    plain = text.lower().replace("\u2212", "-").replace(",", ".").replace("d", "e")
    if not _NUMBER.fullmatch(plain):
        raise ValueError
    return Decimal(plain)


def last_digit(number: Decimal) -> float:
    return float(Decimal(1).scaleb(int(number.as_tuple().exponent)))


def value_in(key: Key, text: str) -> Any:
    """A cell as JSON would have it."""
    wanted = key.type
    try:
        if wanted is values.WITNESSES:
            return re.findall(r"\w+", text)
        if text.lower() in _NOTHING:
            return None
        if wanted is values.TIME:
            label, fraction, _ = parse_readings(text.removesuffix(" UTC"), "utc")
            return utc_text(to_datetime(float(label + fraction)))
        if wanted in (values.TRUTH, values.OPTIONAL_TRUTH):
            return _TRUTH[text.lower()]
        return float(number_in(text)) if isinstance(wanted, values.Number) else text.removeprefix("'")
    except (ValueError, KeyError, OverflowError):
        form = "; write it as 2024-01-01T12:15:00Z" * (wanted is values.TIME)
        raise InputError(f"damaged record: {key.name} cannot be {text[:40]!r}{form}") from None


class RecordsCsvReader(JsonLinesReader):
    name, title = "csv", "glonav CSV"
    advice = "only the output of `glonav decode --format csv` is read, with its header"

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        self._header: Header | None = None

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        return bool(_HEADER.search(data[:4096]))

    def row_in(self, line: str) -> dict[str, Any] | None:
        if _HEADER.search(line.encode()):
            self._header = Header(line)
        elif self._header and line.strip(SEPARATORS + ' "'):
            return _row(self._header.cells(line))
        return None


def _row(cells: Mapping[str, str]) -> dict[str, Any]:
    kind = cells.get("kind", "")
    row = checked_row({"kind": kind, "schema": value_in(COMMON_KEYS["copies"], cells.get("schema", ""))})
    flat_keys = KIND_BY_NAME[kind].flat_keys if kind in KIND_BY_NAME else {}
    for key in (key for key in flat_keys if key in cells):
        row[key] = value_in(flat_keys[key], cells[key])
        if isinstance(row[key], float) and (step := least_bit(cells.get("message", ""), key)):
            exact, digit = round(row[key] / step) * step, last_digit(number_in(cells[key]))
            if digit > step and exact != row[key]:
                row["suspect"] = row.get("suspect") or f"{key} {_ROUNDED}"
            elif abs(exact - row[key]) <= 0.501 * digit:
                row[key] = exact
    for name, parts in (item for item in COMPONENTS.items() if item[1][0] in row):
        vector = [row.pop(part, None) for part in parts]
        row[name] = None if vector == [None] * 3 else vector
    return row
