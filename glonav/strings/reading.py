"""All the strings of an input: one by one, or as columns."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import merge
from operator import attrgetter

import numpy as np

from glonav.bits.codec import extract, extract_field
from glonav.bits.layout import Layout
from glonav.bits.packed import to_ints
from glonav.files.expanding import Input, expand
from glonav.files.listing import ByLayout, list_strings
from glonav.files.seams import FileSequence
from glonav.files.stream import Options
from glonav.framing.batch import Batch
from glonav.framing.string import String
from glonav.framing.summary import warn_of
from glonav.layouts.catalogue import BY_LENGTH
from glonav.strings.making import Reception, make_string
from glonav.types import Array, Packed

_ROWS_AT_ONCE = 4096


def read_strings(
    source: Input, *more: Input, raw: bool = False, repair: bool = False, container: str | None = None
) -> Iterator[String]:
    """Every string of the input in order, repeats and bad ones included. The arguments are those of `read`."""
    sources = expand([source, *more])
    sequence = FileSequence(repair)
    for name, listed in list_strings(sources, Options.parse(container, repair), sequence):
        yield from to_strings(name, listed, raw)
    warn_of(sequence.summary())


def read_fields(
    source: Input, *more: Input, raw: bool = False, repair: bool = False, container: str | None = None
) -> dict[str, dict[str, Array]]:
    """The fields of every sound string as arrays, by the name of its table: `["FDMA string 4"]["tau"]`.

    Values are SI, or with `raw` the bits. Each table also has the container's `label` (a slot, or 0) and `place`.
    """
    sources = expand([source, *more])
    sequence = FileSequence(repair)
    parts: defaultdict[Layout, list[tuple[Packed, Array, Array]]] = defaultdict(list)
    for _, listed in list_strings(sources, Options.parse(container, repair), sequence):
        for batch, by_layout in listed:
            for layout, rows in by_layout:
                strings = batch.packed.take(rows, axis=0)
                parts[layout].append((strings, batch.slot[rows], batch.place[rows]))
    warn_of(sequence.summary())

    columns = {}
    for layout, own_parts in parts.items():
        strings, labels, places = map(np.concatenate, zip(*own_parts, strict=True))
        words = extract(layout, np.asfortranarray(strings), raw=raw)
        columns[layout.name] = words | {"label": labels, "place": places}
    return columns


def to_strings(file: str | None, listed: list[tuple[Batch, ByLayout]], raw: bool) -> Iterator[String]:
    """Give the strings of one file's batches in the order of their places in it."""
    of_each_batch = [_strings_of(file, batch, by_layout, raw) for batch, by_layout in listed]
    return merge(*of_each_batch, key=attrgetter("place"))


def _strings_of(file: str | None, batch: Batch, by_layout: ByLayout, raw: bool) -> Iterator[String]:
    """Give the strings of one batch in order. They are decoded a block at a time, to bound the memory."""
    for start in range(0, batch.size, _ROWS_AT_ONCE):
        stop = min(start + _ROWS_AT_ONCE, batch.size)
        block = batch.take(np.arange(start, stop))
        in_block = []
        for layout, rows in by_layout:
            is_inside = (rows >= start) & (rows < stop)
            in_block.append((layout, rows[is_inside] - start))
        yield from _strings_of_block(file, block, in_block, raw)


def _strings_of_block(file: str | None, block: Batch, by_layout: ByLayout, raw: bool) -> Iterator[String]:
    decoded: dict[int, tuple[Layout | None, dict[str, float]]] = {}
    for layout, rows in by_layout:
        words_of_each = _words_of_each(layout, block.packed[rows], raw)
        for row, words in zip(rows.tolist(), words_of_each, strict=True):
            decoded[row] = layout, words

    form = BY_LENGTH[block.length]
    values = to_ints(block.packed, form.length)
    numbers = extract_field(form.other, block.packed, "type").tolist()
    columns = [getattr(block, name).tolist() for name in Reception._fields]
    for row, reception in enumerate(map(Reception, *columns)):
        own_layout, words = decoded.get(row, (None, {}))  # a bad string is not decoded
        yield make_string(form, values[row], numbers[row], own_layout, words, reception, file)


def _words_of_each(layout: Layout, strings: Packed, raw: bool) -> list[dict[str, float]]:
    """Give the fields of each string of an array, as plain numbers."""
    columns = extract(layout, strings, raw=raw)
    lists = [column.tolist() for column in columns.values()]
    return [dict(zip(columns, values, strict=True)) for values in zip(*lists, strict=True)]
