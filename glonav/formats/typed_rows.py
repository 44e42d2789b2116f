"""The one reader of records as text: a row of JSON or CSV to typed values, by the keys of the schema.

JSON Lines, CSV, golden files and other decoders' tables all come through here, and so have the same limits.
"""

import json
import math
import re
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from decimal import Decimal
from functools import cache

from glonav.errors import GlonavError, InputError
from glonav.records import values
from glonav.records.columns import Cell
from glonav.records.keys import Key
from glonav.records.kinds import KIND_BY_NAME, RecordKind
from glonav.records.names import sat_name, slot_of
from glonav.records.values import Value, Vector
from glonav.time.calendar import to_datetime
from glonav.time.parsing import parse_readings

# The version of the output. It rises only if a key changes its meaning.
SCHEMA = 1

# The limits are far beyond any word, so that a record with a wrong value is still read and then called suspect.
# A real number may be squared many times over without overflow, and a float64 holds every whole one exactly.
_REAL_LIMIT = 1e30
_WHOLE_LIMIT = 1 << 48
_YEARS = range(1980, 2200)

_LONGEST_QUOTE = 32
_BLANK_CELLS = frozenset(("", "nan", "nat", "none", "null", "na", "n/a", "<na>", "-nan"))
_TRUTH_CELLS = {"true": True, "1": True, "1.0": True, "false": False, "0": False, "0.0": False}
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,3})?", re.ASCII)
# A witness may be of several words, as "another message" is. Commas, quotes or brackets stand between two.
_WITNESS = re.compile(r"\w+(?: \w+)*")


class NewerSchemaError(GlonavError):
    """The row is from a later release, whose keys may mean something else."""


class _BeyondLimitError(ValueError):
    """A number that no record can hold. Its text is for the user, and says what the limit is."""


def is_blank_or_comment(line: str) -> bool:
    """Whether a line holds no row."""
    text = line.lstrip()
    return not text or text.startswith("#")


def is_blank_cell(text: str) -> bool:
    """Whether a cell has no value: it is empty, or spelt such as "NaN" or "null"."""
    return text.lower() in _BLANK_CELLS


def in_quotes(text: str) -> str:
    """Gives a name or a cell as a message quotes it: only the start of a long one."""
    return repr(text[:_LONGEST_QUOTE])


def json_row(line: str) -> dict[str, object]:
    """Gives the object on a line of our JSON Lines. Only its `schema` has been checked."""
    try:
        row = json.loads(line)
    except (json.JSONDecodeError, RecursionError) as problem:
        raise InputError(f"damaged record: it is not JSON ({problem})") from None
    except ValueError:  # Python's own limit on the length of an integer
        raise InputError("damaged record: it has a number of thousands of digits") from None
    return with_known_schema(row)


def with_known_schema(row: object) -> dict[str, object]:
    """Gives a value of JSON as one of our records, or raises an error unless it is an object with a known `schema`."""
    if not isinstance(row, dict):
        raise _without_schema()
    require_known_schema(row.get("schema"))
    return row


def require_known_schema(schema: object) -> None:
    """Raises `NewerSchemaError` for the `schema` of a later release, and `InputError` for one that is no version."""
    if schema is None:
        raise _without_schema()
    if isinstance(schema, bool) or not isinstance(schema, int | float) or not 1 <= schema < _WHOLE_LIMIT:
        raise _wrong_json("schema", schema)
    if schema > SCHEMA:
        raise NewerSchemaError(f"schema {schema} is newer than this release reads ({SCHEMA}); upgrade glonav")


def _without_schema() -> InputError:
    return InputError("damaged record: it has no `schema`, so it is not the output of `glonav decode`")


def _wrong_json(name: str, given: object) -> InputError:
    return InputError(f"damaged record: {name} cannot be {json.dumps(given)[:_LONGEST_QUOTE]}")


def kind_of(row: Mapping[str, object]) -> RecordKind:
    """Gives the kind that a row names, or raises `InputError`."""
    name = str(row.get("kind"))
    if name not in KIND_BY_NAME:
        raise InputError(f"record of an unknown kind: {in_quotes(name)}")
    return KIND_BY_NAME[name]


def missing_keys(kind: RecordKind, row: Mapping[str, object]) -> list[str]:
    """Names the keys that every record of this kind has, and that the row lacks."""
    return [name for name in _required_names(kind) if name not in row]


@cache
def _required_names(kind: RecordKind) -> list[str]:
    return [key.name for key in kind.stored_keys if key.is_required]


def record_cells(kind: RecordKind, given: Mapping[str, Value]) -> dict[str, Cell]:
    """Gives the values of a whole record as a table's cells. Raises `InputError` if one is missing or wrongly null."""
    missing = missing_keys(kind, given)
    if missing:
        raise InputError(f"damaged record: it lacks {', '.join(missing)}")
    null_cells = _null_cells(kind)
    cells: dict[str, Cell] = {}
    for name, value in given.items():
        key = kind.keys[name]
        if isinstance(value, (float, int)):  # a number is its own cell, and saying so saves a tenth of the reading
            cells[key.columns[0].name] = value
        elif value is not None:
            cells |= key.cells(value)
        elif name in null_cells:
            cells |= null_cells[name]
        else:
            raise InputError(f"damaged record: {name} cannot be null")
    return cells


@cache
def _null_cells(kind: RecordKind) -> dict[str, dict[str, Cell]]:
    """Gives the cells that stand for null, for each key that may be null.

    A derived number may be null in a reference, and is then a difference.
    """
    null_cells = {}
    for name, key in kind.keys.items():
        is_a_derived_number = key.is_derived and isinstance(key.type, values.Number)
        if key.may_be_null or is_a_derived_number:
            null_cells[name] = key.cells(None)
    return null_cells


def json_values(keys: Iterable[Key], row: Mapping[str, object]) -> dict[str, Value]:
    """Gives the value of each of these keys that a row of JSON has. Raises `InputError` for one that cannot be."""
    found: dict[str, Value] = {}
    for key in keys:
        if key.name not in row:
            continue
        given = row[key.name]
        try:
            found[key.name] = None if given is None else _from_json(key, given)
        except _BeyondLimitError as limit:
            raise InputError(f"{_wrong_json(key.name, given)}; {limit}") from None
        except ValueError:
            raise _wrong_json(key.name, given) from None
    return found


def text_values(keys: Iterable[Key], cells: Mapping[str, str]) -> dict[str, Value]:
    """Gives the value of each of these flat keys that a row of text has. Raises `InputError` for one that cannot be.

    A blank cell is None, also where it is spelt "NaN" or "null".
    """
    found: dict[str, Value] = {}
    for key in keys:
        if key.name not in cells:
            continue
        text = cells[key.name]
        try:
            found[key.name] = _from_text(key, text)
        except _BeyondLimitError as limit:
            raise InputError(f"damaged record: {key.name} cannot be {in_quotes(text)}; {limit}") from None
        except (ValueError, OverflowError):
            advice = "; write it as 2024-01-01T12:15:00Z" if key.type is values.TIME else ""
            raise InputError(f"damaged record: {key.name} cannot be {in_quotes(text)}{advice}") from None
    return found


def printed_number(text: str) -> Decimal:
    """Gives a number with its digits as printed, or raises `ValueError`.

    A comma is the decimal mark, and the exponent may have Fortran's D.
    """
    plain = text.lower().replace("\N{MINUS SIGN}", "-").replace(",", ".").replace("d", "e")
    if not _NUMBER.fullmatch(plain):
        raise ValueError("it is no number")
    return Decimal(plain)


def real_number(name: str, text: str) -> float:
    """Gives the number in a cell of the column `name`, or NaN for a blank. Raises `InputError` for other text."""
    if is_blank_cell(text):
        return math.nan
    try:
        return _real(float(printed_number(text)))
    except ValueError:
        raise InputError(f"{name} cannot be {in_quotes(text)}") from None


def last_digit(number: Decimal) -> float:
    """Gives the size of a number's last printed digit: 0.01 for 1.50, and 100 for 1.5e3."""
    return float(f"1e{number.as_tuple().exponent}")


def _from_json(key: Key, given: object) -> Value:
    """Gives a value of JSON, other than null, as a record has it. Raises `ValueError` unless it suits the key."""
    if key.type is values.WHOLE:
        return _whole(given)
    if key.type is values.REAL:
        return _vector(given) if key.is_vector else _real(given)
    if key.type is values.COUNT:
        return _count(given)
    if key.type in (values.TRUTH, values.OPTIONAL_TRUTH) and isinstance(given, bool):
        return given
    if key.type is values.WITNESSES and isinstance(given, list) and all(isinstance(name, str) for name in given):
        return tuple(given)
    if not isinstance(given, str):
        raise ValueError("it is of another type")
    if key.type is values.TIME:
        return _time(datetime.fromisoformat(given))
    return _named(key, given)


def _from_text(key: Key, text: str) -> Value:
    """Gives a cell of text as a record has it. Raises `ValueError` unless it suits the key."""
    if key.type is values.WITNESSES:
        return tuple(_WITNESS.findall(text))
    if is_blank_cell(text):
        return None
    if key.type is values.REAL:
        return _real(float(printed_number(text)))
    if key.type is values.WHOLE:
        return _whole(float(printed_number(text)))
    if key.type is values.COUNT:
        return _count(float(printed_number(text)))
    if key.type in (values.TRUTH, values.OPTIONAL_TRUTH) and text.lower() in _TRUTH_CELLS:
        return _TRUTH_CELLS[text.lower()]
    if key.type is values.TIME:
        label, fraction, _ = parse_readings(text.removesuffix(" UTC"), "utc")
        return _time(to_datetime(float(label + fraction)))
    # Our CSV has an apostrophe before text that a spreadsheet would run as a formula.
    return _named(key, text.removeprefix("'"))


def _real(given: object) -> float:
    # `type`, since `isinstance` takes true for 1.
    if type(given) is not float and type(given) is not int:
        raise ValueError("it is no number")
    if abs(given) < _REAL_LIMIT:
        return float(given)
    if isinstance(given, float) and math.isnan(given):
        raise ValueError("it is NaN")
    raise _BeyondLimitError("its size must be under 1e30")


def _vector(given: object) -> Vector:
    if not isinstance(given, list):
        raise ValueError("it is no vector")
    x, y, z = given
    return _real(x), _real(y), _real(z)


def _whole(given: object) -> int:
    """Takes 5.0 too, since pandas makes floats of a column that has a null."""
    if type(given) is int and abs(given) < _WHOLE_LIMIT:
        return given
    number = _real(given)
    if not number.is_integer() or abs(number) >= _WHOLE_LIMIT:
        raise _BeyondLimitError("it must be a whole number below 2^48")
    return int(number)


def _count(given: object) -> int:
    count = _whole(given)
    if count < 0:
        raise _BeyondLimitError("a count cannot be negative")
    return count


def _time(when: datetime) -> datetime:
    if when.tzinfo is None or when.year not in _YEARS:
        raise ValueError("it has no zone, or is of an impossible year")
    return when.astimezone(UTC)


def _named(key: Key, text: str) -> str | None:
    """Gives the value of a key that is free text, a satellite or a code. Raises `ValueError` for an unknown code.

    Only an unknown `origin` is None, since a later release may add one without a new schema.
    """
    if key.type is values.TEXT:
        return text
    if key.type is values.SATELLITE:
        return sat_name(slot_of(text))
    if isinstance(key.type, values.Coded) and text in key.type:
        return text
    if key.name == "origin":
        return None
    raise ValueError("it is none of the key's values")
