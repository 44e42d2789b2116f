"""How the rows of `schema.py` are written, and the `Key` that each of them becomes."""

from collections.abc import Callable, Iterator
from dataclasses import MISSING, Field, dataclass, field, fields
from datetime import datetime
from functools import cache
from types import NoneType, UnionType
from typing import Any, NamedTuple, TypeVar, Union, dataclass_transform, get_args, get_origin

from glonav.layouts.catalogue import ORDINARY, layouts_of
from glonav.records.columns import REQUIRED, Cell, Column
from glonav.records.values import OPTIONAL_TRUTH, REAL, TIME, TRUTH, WHOLE, Value, ValueType, Vector

_Record = TypeVar("_Record")
_Getter = TypeVar("_Getter", bound=Callable[..., Value])


class _Row(NamedTuple):
    """What a row of the schema says beside its name, annotation and default. See `key`, `word` and `derived`."""

    unit: str
    meaning: str
    stored_as: ValueType | None = None
    column: str | None = None
    parts: tuple[str, ...] = ()
    every_source_gives: bool = False
    follows_from: tuple[str, ...] = ()
    added: int = 0
    is_word: bool = False


# The row of each getter that `derived` has marked.
_DERIVED: dict[object, _Row] = {}


class Key(NamedTuple):
    """One key of a kind of record: an attribute in Python, a key in JSON, and a column or three in CSV.

    `columns` hold it in a table. A vector has three and any other key has one. A derived key names the keys that it
    `follows_from`, and a table of records does not hold it. `default` is `MISSING` where a record must have the key.
    """

    name: str
    type: ValueType
    unit: str
    meaning: str
    columns: tuple[Column, ...]
    may_be_null: bool
    default: object
    follows_from: tuple[str, ...]
    added: int

    @property
    def is_vector(self) -> bool:
        return len(self.columns) > 1

    @property
    def is_derived(self) -> bool:
        return bool(self.follows_from)

    @property
    def is_required(self) -> bool:
        return self.default is MISSING and not self.is_derived

    def flattened(self) -> list["Key"]:
        """The key as CSV has it: a vector is a key for each of its components."""
        if not self.is_vector:
            return [self]
        return [self._replace(name=column.name, columns=(column,)) for column in self.columns]

    def cells(self, value: Value) -> dict[str, Cell]:
        """The cells that hold a value of this key, by column."""
        if not self.is_vector:
            return {self.columns[0].name: self.type.cell(value)}
        # A vector that is None is None in each component.
        components = value if isinstance(value, tuple) else (value, value, value)
        pairs = zip(self.columns, components, strict=True)
        return {column.name: self.type.cell(component) for column, component in pairs}


def key(
    unit: str,
    meaning: str,
    *,
    default: object = MISSING,
    stored_as: ValueType | None = None,
    column: str | None = None,
    parts: tuple[str, ...] = (),
    every_source_gives: bool = False,
    compare: bool = True,
    added: int = 0,
) -> Any:
    """A row of the schema, to be assigned to an annotated attribute of a record.

    The annotation gives the type of a number, a truth value, a time or a vector; any other is `stored_as` a type of
    `values.py`. The table's column has the key's name, unless `column` gives another. A vector names its `parts`.

    Where a source does not give the key, it is None if the annotation allows that, and else its `default`. With
    `every_source_gives`, or with no default, a table that lacks it raises instead.

    Without `compare`, `==` of records leaves the key out. `added` orders the columns of CSV: a new key gets a number
    above all others, so that it goes at the end.
    """
    row = _Row(unit, meaning, stored_as, column, parts, every_source_gives, added=added)
    return field(default=default, compare=compare, metadata={_Row: row})


def word(unit: str, meaning: str, *, default: object = MISSING, parts: tuple[str, ...] = (), added: int = 0) -> Any:
    """A row of the schema for a key that is a word of the bit tables, under the same name. See `key`."""
    row = _Row(unit, meaning, parts=parts, added=added, is_word=True)
    return field(default=default, metadata={_Row: row})


def derived(
    unit: str, *, follows_from: tuple[str, ...], stored_as: ValueType | None = None, added: int = 0
) -> Callable[[_Getter], _Getter]:
    """Marks the getter of a property as a key that follows from others. Its docstring is its meaning."""

    def mark(getter: _Getter) -> _Getter:
        meaning = getter.__doc__ or ""
        _DERIVED[getter] = _Row(unit, meaning, stored_as, follows_from=follows_from, added=added)
        return getter

    return mark


@dataclass_transform(frozen_default=True, kw_only_default=True, field_specifiers=(key, word))
def record(record_type: type[_Record]) -> type[_Record]:
    """Makes a class of schema rows a frozen dataclass."""
    return dataclass(frozen=True, kw_only=True)(record_type)


def keys_of(record_type: type) -> list[Key]:
    """The keys of a class of records in the order of the output. Raises `TypeError` for a row that cannot work."""
    keys = [_stored_key(attribute) for attribute in fields(record_type)]
    keys += _derived_keys(record_type)
    return sorted(keys, key=lambda found: found.added)


def _stored_key(attribute: Field[Value]) -> Key:
    if _Row not in attribute.metadata:
        raise TypeError(f"{attribute.name} must be declared with key() or word(), which give its unit and meaning")
    row = attribute.metadata[_Row]
    if row.is_word:
        for name in row.parts or (attribute.name,):
            if name not in _broadcast_words():
                raise TypeError(f"{name} is declared as a word, but no bit table has it, so it would always be None")
    return _key(attribute.name, attribute.type, attribute.default, row)


def _derived_keys(record_type: type) -> Iterator[Key]:
    members: dict[str, object] = {}
    for base in reversed(record_type.__mro__):
        members |= vars(base)
    for name, member in members.items():
        if isinstance(member, property) and member.fget in _DERIVED:
            annotation = member.fget.__annotations__["return"]
            yield _key(name, annotation, MISSING, _DERIVED[member.fget])


@cache
def _broadcast_words() -> frozenset[str]:
    layouts = [layout for message in ORDINARY for layout in layouts_of(message)]
    return frozenset(broadcast.name for layout in layouts for broadcast in layout.fields)


def _key(name: str, annotation: object, default: object, row: _Row) -> Key:
    choices = _alternatives(annotation)
    may_be_null = NoneType in choices
    value_type = row.stored_as or _type_of(name, choices[0], may_be_null)
    if (choices[0] == Vector) != bool(row.parts):
        raise TypeError(f"{name}: a vector names its three parts, and no other key does")

    columns = []
    for column_name in row.parts or (row.column or name,):
        column = Column(column_name, value_type.dtype, row.unit, row.meaning, REQUIRED)
        if may_be_null:
            column = column._replace(not_known=value_type.cell(None))
        elif isinstance(default, float | int | str | tuple) and not row.every_source_gives:
            column = column._replace(not_known=value_type.cell(default))
        columns.append(column)
    return Key(
        name, value_type, row.unit, row.meaning, tuple(columns), may_be_null, default, row.follows_from, row.added
    )


def _alternatives(annotation: object) -> tuple[object, ...]:
    """The types that an annotation allows: two for `int | None`, and one for `int`."""
    if get_origin(annotation) in (Union, UnionType):
        return get_args(annotation)
    return (annotation,)


def _type_of(name: str, annotation: object, may_be_null: bool) -> ValueType:
    if annotation in (float, Vector):
        return REAL
    if annotation is int:
        return WHOLE
    if annotation is bool:
        return OPTIONAL_TRUTH if may_be_null else TRUTH
    if annotation is datetime:
        return TIME
    raise TypeError(f"{name}: its annotation does not tell how it is stored, so it needs `stored_as`")
