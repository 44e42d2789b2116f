"""Another decoder's table of records: some of the words, under our names, to the digits that it printed."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from glonav.errors import InputError
from glonav.formats.typed_rows import in_quotes, is_blank_cell, text_values
from glonav.formats.word_tables import KNOWN_NAMES
from glonav.records.codes import MessageCode
from glonav.records.columns import Cell
from glonav.records.keys import Key
from glonav.records.kinds import ALMANAC, CLOCK, EPHEMERIS, KIND_BY_NAME, KINDS, RecordKind
from glonav.records.objects import cells_of
from glonav.records.table import Table, Tables, concatenate, values_in
from glonav.records.values import REAL
from glonav.regression.printed import last_digits_of
from glonav.regression.reference_kind import printed, reference_kind
from glonav.regression.text_table import TextTable, refuse_two_satellites
from glonav.regression.words import comparable
from glonav.time.calendar import DAY, nearest_label

# Any row may have these, whatever its kind: they place it, or say what it is.
_OF_EVERY_ROW = ("schema", "kind", "slot", "t_b")


class RecordTable(NamedTuple):
    """The records of a table, and its `unknown` columns: those of no kind, or of another kind than their row."""

    tables: Tables
    unknown: list[str]


class _Row(NamedTuple):
    """One record of the table: as a table's `cells`, and as the `texts` that it was read from."""

    kind: RecordKind
    cells: dict[str, Cell]
    texts: dict[str, str]


class _Input(NamedTuple):
    """What the input tells of a row that does not say: its `message`, and an epoch that it is `near`, if any."""

    message: int
    near: float | None


def read_record_tables(text_tables: Sequence[TextTable], found: Tables) -> RecordTable:
    """Reads tables of records. The input, `found`, tells the day and the message where a table does not."""
    inputs = {kind: _input_for(kind, found) for kind in KINDS}
    parts: defaultdict[RecordKind, list[Table]] = defaultdict(list)
    unknown: dict[str, None] = {}
    for text_table in text_tables:
        by_kind: defaultdict[RecordKind, list[_Row]] = defaultdict(list)
        for records in _records_by_row(text_table, inputs):
            unknown |= dict.fromkeys(_unread_names(records))
            for record in records:
                by_kind[record.kind].append(record)
        for kind, rows in by_kind.items():
            parts[kind].append(_table(kind, rows))
    tables = Tables({kind: concatenate(own) for kind, own in parts.items()})
    return RecordTable(tables, list(unknown))


def _input_for(kind: RecordKind, found: Tables) -> _Input:
    ours = found[kind] or found[CLOCK] or found[EPHEMERIS]
    if not ours:
        return _Input(MessageCode.FDMA, None)
    return _Input(values_in(ours["message"])[0], float(ours["epoch"][len(ours) // 2]))


def _records_by_row(table: TextTable, inputs: dict[RecordKind, _Input]) -> list[list[_Row]]:
    """Gives the records of each row. One row may hold several, such as an ephemeris and tau_c."""
    of_every_row = _kinds_of_every_row(table)
    beside_named = _kinds_beside_the_named(table)

    def read(texts: dict[str, str]) -> list[_Row]:
        kinds = _named_kinds(texts, beside_named) or of_every_row or _kinds_with(_given_names(texts)) or [EPHEMERIS]
        return [_Row(kind, _cells(kind, texts, inputs[kind]), texts) for kind in kinds]

    return table.each(read)


def _kinds_of_every_row(table: TextTable) -> list[RecordKind]:
    """Gives the kinds of all the columns, so that a blank cell is one of a record, and is compared.

    It gives none for a table that has each kind in rows of its own, and leaves the other kinds' columns blank there.
    """
    of_columns = _kinds_with(table.columns)
    of_rows = [_kinds_with(_given_names(row.cells)) for row in table.rows]
    has_each_kind_alone = all([kind] in of_rows for kind in of_columns)
    if len(of_columns) > 1 and has_each_kind_alone:
        return []
    return of_columns


def _kinds_beside_the_named(table: TextTable) -> list[RecordKind]:
    """Gives the kinds of the whole system that have columns, but no row that names them. Their blanks count too."""
    if "schema" in table.columns:  # our own CSV has the columns of every kind, whatever its rows are
        return []
    named = set(table.texts("kind"))
    return [kind for kind in _kinds_with(table.columns) if kind.of_system and kind.name not in named]


def _named_kinds(texts: dict[str, str], always_beside: list[RecordKind]) -> list[RecordKind]:
    """Gives the kind that a row names, and those of any words of the whole system that stand beside its own."""
    name = texts.get("kind", "")
    if is_blank_cell(name):
        return []
    if name not in KIND_BY_NAME:
        raise InputError(f"{in_quotes(name)} is no kind of record: expected one of {', '.join(KIND_BY_NAME)}")
    named = KIND_BY_NAME[name]
    beside = [kind for kind in _kinds_with(_given_names(texts)) if kind.of_system]
    return list(dict.fromkeys([named, *beside, *always_beside]))


def _given_names(texts: dict[str, str]) -> list[str]:
    return [name for name, text in texts.items() if not is_blank_cell(text)]


def _kinds_with(names: Collection[str]) -> list[RecordKind]:
    """Gives the kinds that any of these words belongs to alone."""
    return [kind for kind in KINDS if not _own_words(kind).isdisjoint(names)]


@cache
def _own_words(kind: RecordKind) -> set[str]:
    """Gives the words that only this kind has. Those of a clock are all an ephemeris's too, and count as such."""
    if kind is CLOCK:
        return set()
    words = set(kind.words)
    for other in KINDS:
        if other not in (kind, CLOCK):
            words -= set(other.words)
    return words


def _unread_names(records: list[_Row]) -> list[str]:
    """Names the cells of a row that none of its records has a key for. A blank word of another kind is none."""
    names = []
    for name, text in records[0].texts.items():
        if name not in KNOWN_NAMES:
            names.append(name)
        elif name not in _OF_EVERY_ROW and not is_blank_cell(text):
            is_read = any(name in record.kind.flat_keys for record in records)
            if not is_read:
                names.append(name)
    return names


@cache
def _keys_to_read(kind: RecordKind) -> list[Key]:
    return [kind.flat_keys[name] for name in ("sat", "message", "epoch", "suspect", *comparable(kind))]


def _cells(kind: RecordKind, texts: dict[str, str], told: _Input) -> dict[str, Cell]:
    """Gives a row as the cells of a record of this kind. A blank word has none."""
    refuse_two_satellites(texts)
    texts = {"sat": texts.get("slot", "")} | texts
    values = text_values(_keys_to_read(kind), texts)
    cells = cells_of(kind, {name: value for name, value in values.items() if value is not None})
    cells.setdefault("message", told.message)
    if "epoch" not in cells:
        cells["epoch"] = _epoch_from_t_b(texts, told.near)
    if "slot" not in cells and kind in (EPHEMERIS, CLOCK, ALMANAC):
        raise InputError("it has no `sat`")
    return cells


def _epoch_from_t_b(texts: dict[str, str], near: float | None) -> float:
    """Gives the instant of a row's t_b on the day that puts it nearest to an epoch."""
    t_b = text_values([EPHEMERIS.keys["t_b"]], texts).get("t_b")
    if not isinstance(t_b, int) or near is None:
        raise InputError("it has no `epoch` (UTC) or `t_b` (seconds of the Moscow day)")
    if not 0 <= t_b <= DAY:
        raise InputError(f"damaged record: t_b cannot be {t_b}, as it counts the seconds of the Moscow day")
    return nearest_label(float(t_b), near)


def _table(kind: RecordKind, rows: list[_Row]) -> Table:
    """Gives the rows as a table, with the size of the last printed digit beside each word that has a column."""
    table = Table.from_rows(reference_kind(kind), [row.cells for row in rows])
    for word in comparable(kind):
        if not any(word in row.texts for row in rows):
            continue
        if not table.has(word):
            table[word] = np.nan  # a derived word would else be worked out, though its column is blank
        key = kind.flat_keys[word]
        if key.type is REAL and not key.is_derived:
            texts = [row.texts[word] if word in row.cells else None for row in rows]
            table[printed(word)] = last_digits_of(texts)
        else:
            table[printed(word)] = np.zeros(len(rows))
    return table
