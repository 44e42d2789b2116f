"""Another decoder's CSV or JSON as a reference: some of the words, under our names, to the digits that it printed."""

from collections import defaultdict
from decimal import Decimal
from functools import cache
from typing import NamedTuple

import numpy as np

from glonav.errors import InputError
from glonav.files.sources import Source
from glonav.formats.typed_rows import in_quotes, last_digit, printed_number, text_values
from glonav.formats.word_tables import KNOWN_NAMES, rows_of_csv, rows_of_json
from glonav.records.codes import MessageCode
from glonav.records.columns import Cell
from glonav.records.keys import Key
from glonav.records.kinds import ALMANAC, CLOCK, EARTH_ROTATION, EPHEMERIS, KIND_BY_NAME, KINDS, TIME, RecordKind
from glonav.records.objects import cells_of
from glonav.records.table import Table, Tables, values_in
from glonav.records.values import REAL
from glonav.regression.reference import printed, reference_kind
from glonav.regression.reference_file import text_of
from glonav.regression.words import comparable
from glonav.time.calendar import DAY, day_start, moscow_day, nearest_label
from glonav.types import Floats

# A column of nothing but "0" or "0.0" means exactly zero, and shows no rounding.
_DIGIT_OF_PLAIN_ZERO = 0.1


class WordTable(NamedTuple):
    """The records of a table, and the names in it that are none of ours."""

    tables: Tables
    unknown: list[str]


class _Row(NamedTuple):
    """One record of the table: as a table's `cells`, and as the `texts` that it was read from."""

    cells: dict[str, Cell]
    texts: dict[str, str]


def read_word_table(source: Source, is_json: bool, found: Tables) -> WordTable:
    """Reads a table of JSON or CSV. The input, `found`, tells the day and the message where the table does not."""
    rows: defaultdict[RecordKind, list[_Row]] = defaultdict(list)
    names: dict[str, None] = {}
    with text_of(source) as chunks:
        text = b"".join(chunks).decode("utf-8-sig", "replace")
        text_rows = rows_of_json(text) if is_json else rows_of_csv(text)
        for place, texts in text_rows:
            names |= dict.fromkeys(texts)
            try:
                for kind in _kinds_of(texts):
                    rows[kind].append(_Row(_cells(kind, texts, found), texts))
            except InputError as problem:
                raise InputError(f"{place}: {problem}") from None
        if not rows:
            raise InputError("the table has no rows")
    tables = Tables({kind: _table(kind, own) for kind, own in rows.items()})
    return WordTable(tables, [name for name in names if name not in KNOWN_NAMES])


def _kinds_of(texts: dict[str, str]) -> list[RecordKind]:
    """Without a `kind` the words tell, and one row may hold both an ephemeris and tau_c."""
    name = texts.get("kind")
    if name in KIND_BY_NAME:
        return [KIND_BY_NAME[name]]
    if name:
        raise InputError(f"{in_quotes(name)} is no kind of record: expected one of {', '.join(KIND_BY_NAME)}")
    given = {name for name, text in texts.items() if text not in ("", "None")}
    kinds = [kind for kind in KINDS if kind is not CLOCK and given & _telling_words(kind)]
    return kinds or [EPHEMERIS]


@cache
def _telling_words(kind: RecordKind) -> set[str]:
    """Gives the words that only this kind has. Those of a clock are all an ephemeris's too, and count as such."""
    words = set(kind.words)
    for other in KINDS:
        if other not in (kind, CLOCK):
            words -= set(other.words)
    return words


@cache
def _keys_to_read(kind: RecordKind) -> list[Key]:
    return [kind.flat_keys[name] for name in ("sat", "message", "epoch", "suspect", *comparable(kind))]


def _cells(kind: RecordKind, texts: dict[str, str], found: Tables) -> dict[str, Cell]:
    """Gives a row as the cells of a record of this kind. A blank word has none."""
    texts = {"sat": texts.get("slot", "")} | texts
    values = text_values(_keys_to_read(kind), texts)
    cells = cells_of(kind, {name: value for name, value in values.items() if value is not None})
    ours = found[kind] or found[CLOCK]
    if "message" not in cells:
        cells["message"] = values_in(ours["message"])[0] if ours else MessageCode.FDMA
    epoch = cells.get("epoch")
    if not isinstance(epoch, float):
        epoch = _epoch_from_t_b(texts, ours)
    if "slot" not in cells and kind in (EPHEMERIS, CLOCK, ALMANAC):
        raise InputError("it has no `sat`")
    # FDMA's words of the whole system are dated by their day, whatever the epoch of the row that they stand in.
    if kind in (TIME, EARTH_ROTATION) and cells["message"] == MessageCode.FDMA and "kind" not in texts:
        epoch = float(day_start(moscow_day(epoch)))
    cells["epoch"] = epoch
    return cells


def _epoch_from_t_b(texts: dict[str, str], ours: Table) -> float:
    """Gives the instant of a row's t_b on the day that is nearest to the middle of our own records."""
    t_b = text_values([EPHEMERIS.keys["t_b"]], texts).get("t_b")
    if not isinstance(t_b, int) or not ours:
        raise InputError("it has no `epoch` (UTC) or `t_b` (seconds of the Moscow day)")
    if not 0 <= t_b <= DAY:
        raise InputError(f"damaged record: t_b cannot be {t_b}, as it counts the seconds of the Moscow day")
    return float(nearest_label(t_b, ours["epoch"][len(ours) // 2]))


def _table(kind: RecordKind, rows: list[_Row]) -> Table:
    """Gives the rows as a table, with the size of the last printed digit beside each word that any of them has."""
    table = Table.from_rows(reference_kind(kind), [row.cells for row in rows])
    for word in comparable(kind):
        if not any(word in row.cells for row in rows):
            continue
        if kind.flat_keys[word].type is REAL:
            numbers = [printed_number(row.texts[word]) if word in row.cells else Decimal(0) for row in rows]
            table[printed(word)] = _last_digits(numbers)
        else:
            table[printed(word)] = np.zeros(len(rows))
    return table


def _last_digits(numbers: list[Decimal]) -> Floats:
    """Printing drops trailing zeros, so each number is held to the most digits that its column shows."""
    finest = min(map(last_digit, numbers))
    if not any(numbers) and finest >= _DIGIT_OF_PLAIN_ZERO:
        return np.zeros(len(numbers))
    most_digits = max(len(number.as_tuple().digits) for number in numbers)
    sizes = []
    for number in numbers:
        with_most_digits = 10.0 ** (number.adjusted() - most_digits + 1) if number else 0.0
        sizes.append(max(finest, with_most_digits))
    return np.array(sizes)
