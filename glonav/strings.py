"""Strings one by one, or as columns: decoding and encoding their fields."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from glonav.assembly.superframe import names_no_almanac
from glonav.bits.codec import extract, pack
from glonav.bits.layout import Layout
from glonav.bits.packed import from_ints, to_ints
from glonav.errors import GlonavError
from glonav.files.listing import ByLayout, list_strings
from glonav.files.seams import FileSequence
from glonav.files.sources import Input, expand
from glonav.files.stream import Options
from glonav.framing.batch import BAD, CORRECTED, NO_CHANNEL, NO_TIME, OK, STATUS_NAMES, UNCHECKED, Batch
from glonav.framing.spelling import ADVICE, HEX, digits_of, hex_text, spellings, what_is_wrong
from glonav.layouts.catalogue import BY_LENGTH, FDMA, LEAP_FORMS, ORDINARY, Form
from glonav.navigation import warn_of
from glonav.records.names import message_name, sat_name
from glonav.time.calendar import to_datetime
from glonav.types import Array, Message, Packed

_FDMA_SIGNALS = (None, "L1OF", "L2OF")
_ROWS_AT_ONCE = 4096
# The one FDMA string whose `slot` is its sender, and the one CDMA type whose `slot` is not.
_FDMA_STRING_WITH_SENDER = 4
_CDMA_ALMANAC = 20
_UNKNOWN_FRAME = 0


@dataclass(frozen=True, slots=True, kw_only=True)
class String:
    """One string, checked and decoded.

    `status` is the verdict of the check bits alone: "ok", "corrected" or "bad"; or "unchecked" if it came
    without them. `fields` maps every word's name to its
    value in SI, or to its bits if `raw` was asked for; it is empty for a bad string. `table` names the bit table, and
    `inferred` says that the table was deduced and has no source. `sat`, `signal`, `channel` and `time` (UTC) are None
    where neither the container nor the string tells. `place` is the byte, line or bit in `file`.
    """

    message: Message
    signal: str | None
    sat: str | None
    type: int
    hex: str
    status: Literal["ok", "corrected", "bad", "unchecked"]
    fields: Mapping[str, Any]  # int or float: the word's name tells which, and a type checker cannot
    table: str | None
    inferred: bool
    channel: int | None
    time: datetime | None
    file: str | None
    place: int
    _layout: Layout = field(repr=False, compare=False)
    _value: int = field(repr=False, compare=False)
    _mended: int = field(default=0, repr=False, compare=False)

    def explain(self) -> str:
        """The string bit range by bit range: name, raw bits, value, unit and meaning."""
        from glonav.bits.explain import explain, locate

        if self.status == "bad":
            layout = BY_LENGTH[self._layout.length].layout_of(self.type)
            return f"unchecked: the check bits fail, so any field may be wrong\n{explain(layout, self._value)}"
        table = explain(self._layout, self._value)
        if self._mended:
            return f"repaired: {locate(self._layout, self._value, self._mended)}\n{table}"
        return table


def bits_of(string: String) -> tuple[Layout, int]:
    """A string's table and its bits as one number, for the package. It is no part of the public interface."""
    return string._layout, string._value


def decode_string(
    bits: str | bytes | int, *, raw: bool = False, repair: bool = False, frame: int | None = None
) -> String:
    """Decode one string of any message from hex digits, binary digits, bytes or an integer, padded on either side.

    `raw` leaves each field as its bits. `repair` mends a single-bit error. FDMA strings 14 and 15 have one layout in
    frame 5 and another elsewhere, so they need their `frame`, 1 to 5, unless the bits themselves settle it.
    """
    digits = _digits(bits)
    options = spellings(digits)
    if not options:
        raise GlonavError(f"{what_is_wrong(digits)}, so it is not a string: {ADVICE}")
    if frame not in (None, 1, 2, 3, 4, 5):
        raise GlonavError(f"frame must be from 1 to 5, not {frame}")
    length, value, _, sound, has_check_bits = options[0]
    form = BY_LENGTH[length]
    status = OK if has_check_bits else UNCHECKED
    mended = 0
    if not (sound or form.code.passes(value)):
        status = BAD
        packed = from_ints([value], length)
        if repair and form.code.repair(packed)[0]:
            status = CORRECTED
            (repaired,) = to_ints(packed, length)
            mended = (repaired ^ value).bit_length()
            value = repaired
    number = int(extract(form.other, value, ("type",))["type"])
    if status == BAD:
        return _string(form, form.other, value, number, {}, status)
    layout = _layout_to_decode(form, value, number, frame)
    return _string(form, layout, value, number, extract(layout, value, raw=raw), status, mended=mended)


def _digits(bits: str | bytes | int) -> str:
    """Give the bare hex or binary digits of a string, without prefix or separators."""
    if isinstance(bits, str):
        digits = bits
    elif isinstance(bits, int | np.integer):
        digits = digits_of(int(bits))
    else:
        digits = bytes(bits).hex()
    # The prefix 0b is itself two hex digits, so it counts as a prefix only before a whole string of binary digits.
    if not HEX.fullmatch(digits) or digits[1:2] in "bB":
        return re.sub(r"^0[xX]|^0[bB](?=[01]{85})|[\s_:]", "", digits.strip())
    return digits


def _layout_to_decode(form: Form, value: int, number: int, frame: int | None) -> Layout:
    """Give the table for a string of type `number`, held in the integer `value`. Its frame may be unknown."""
    if not form.starts_right(value):
        return form.other
    if frame is None and form is FDMA and number == 14 and names_no_almanac(from_ints([value], form.length))[0]:
        frame = 5
    return form.layout_of(number, frame or _UNKNOWN_FRAME)


def encode_string(
    fields: Mapping[str, float | str] | String, message: Message | None = None, *, raw: bool = False
) -> str:
    """The hex digits of the string with these fields: the mirror of `decode_string`.

    Values are SI and are rounded to their least significant bit, or with `raw` are the bits themselves. Fixed, reserved
    and check bits may be left out, and so may `message` if the preamble or idle bit is given.
    A value that does not fit is an error that names its field.
    """
    if isinstance(fields, String):
        if fields.status == "bad":
            raise GlonavError(f"the string {fields.hex} fails its check bits, so it has no fields to encode")
        message = fields.message
        fields = fields.fields
    values: dict[str, ArrayLike] = dict(fields)
    for name, value in fields.items():
        # JSON output gives raw bits that are too wide for a number as hex text.
        if isinstance(value, str) and re.fullmatch(r"0x[0-9A-Fa-f]+", value):
            values[name] = int(value, 16)
    values.pop("check", None)
    form = _form_to_encode(values, message)
    packed = pack(_layout_to_encode(form, values), values, raw=raw)
    if len(packed) != 1:
        raise GlonavError("encode_string takes one value for each field")
    (sealed,) = to_ints(form.code.seal(packed), form.length)
    return hex_text(sealed, form.length)


def _form_to_encode(values: Mapping[str, ArrayLike], message: str | None) -> Form:
    """Give the form of the string with these fields. Its preamble or idle bit stands in for a missing `message`."""
    told = [name for name, form in ORDINARY.items() if values.get(form.lead.name) == form.lead.fixed]
    if message is None and "idle" not in values and not told:
        raise GlonavError("say which message this is: FDMA, L1OC or L3OC")
    if not message:
        message = told[0] if told else "FDMA"
    name = message_name(message)
    if "payload" in values:
        return ORDINARY[name]
    return LEAP_FORMS.get((name, _type_in(values)), ORDINARY[name])


def _layout_to_encode(form: Form, values: Mapping[str, ArrayLike]) -> Layout:
    """Give the table of the string with these fields. Their names tell whether string 14 or 15 is that of frame 5."""
    number = _type_in(values)
    if "payload" in values:
        return form.other
    in_frame_5 = form.layout_of(number, frame=5)
    if all(name in in_frame_5 for name in values):
        return in_frame_5
    return form.layout_of(number)


def _type_in(values: Mapping[str, ArrayLike]) -> int:
    """Give the string's number, from its fields."""
    number = values.get("type")
    if not isinstance(number, int | np.integer):
        raise GlonavError("the fields need a `type`, the string's number, as one whole number")
    return int(number)


def read_strings(
    source: Input, *more: Input, raw: bool = False, repair: bool = False, container: str | None = None
) -> Iterator[String]:
    """Every string of the input in order, repeats and bad ones included. The arguments are those of `read`."""
    sequence = FileSequence(repair)
    for name, listed in list_strings(expand([source, *more]), Options.parse(container, repair), sequence):
        yield from to_strings(name, listed, raw)
    warn_of(sequence.summary())


def read_fields(
    source: Input, *more: Input, raw: bool = False, repair: bool = False, container: str | None = None
) -> dict[str, dict[str, Array]]:
    """The fields of every sound string as arrays, by the name of its table: `["FDMA string 4"]["tau"]`.

    Values are SI, or with `raw` the bits. Each table also has the container's `label` (a slot, or 0) and `place`.
    """
    sequence = FileSequence(repair)
    found: dict[Layout, list[tuple[Packed, Array, Array]]] = {}
    for _, listed in list_strings(expand([source, *more]), Options.parse(container, repair), sequence):
        for batch, tables in listed:
            for layout, rows in tables:
                found.setdefault(layout, []).append((batch.packed.take(rows, 0), batch.slot[rows], batch.place[rows]))
    warn_of(sequence.summary())
    columns = {}
    for layout, parts in found.items():
        packed, labels, places = map(np.concatenate, zip(*parts, strict=True))
        words = extract(layout, np.asfortranarray(packed), raw=raw)
        columns[layout.name] = words | {"label": labels, "place": places}
    return columns


def to_strings(file: str | None, listed: list[tuple[Batch, ByLayout]], raw: bool) -> Iterator[String]:
    """Give the strings of one file's batches in the order of their places in it."""
    from heapq import merge

    return merge(*(_strings_of(file, *item, raw) for item in listed), key=lambda string: string.place)


def _strings_of(file: str | None, whole: Batch, tables: ByLayout, raw: bool) -> Iterator[String]:
    """Give the strings of one batch in order. They are decoded a block at a time, to bound the memory."""
    form = BY_LENGTH[whole.length]
    for at in range(0, whole.size, _ROWS_AT_ONCE):
        batch = whole.take(np.arange(at, min(at + _ROWS_AT_ONCE, whole.size)))
        decoded: dict[int, tuple[Layout, dict[str, float]]] = {}
        for layout, every_row in tables:
            rows = every_row[(every_row >= at) & (every_row < at + _ROWS_AT_ONCE)] - at
            for row, words in zip(rows.tolist(), _fields_of_each(layout, batch.packed[rows], raw), strict=True):
                decoded[row] = layout, words
        types = extract(form.other, batch.packed, ["type"])["type"]
        columns_known = batch.status, batch.slot, batch.signal, batch.channel, batch.utc, batch.mended
        known = (column.tolist() for column in (types, *columns_known))
        rows_known = zip(to_ints(batch.packed, form.length), batch.place.tolist(), *known, strict=True)
        for row, (value, place, number, status, *heard) in enumerate(rows_known):
            layout, words = decoded.get(row, (form.other, {}))
            yield _string(form, layout, value, number, words, status, file, place, *heard)


def _fields_of_each(layout: Layout, packed: Packed, raw: bool) -> list[dict[str, float]]:
    """Give the fields of each string of an array, as plain numbers."""
    columns = extract(layout, packed, raw=raw)
    lists = [column.tolist() for column in columns.values()]
    return [dict(zip(columns, values, strict=True)) for values in zip(*lists, strict=True)]


def _string(
    form: Form,
    layout: Layout,
    value: int,
    number: int,
    words: dict[str, float],
    status: int,
    file: str | None = None,
    place: int = 0,
    slot: int = 0,
    signal: int = 0,
    channel: int = NO_CHANNEL,
    utc: int = NO_TIME,
    mended: int = 0,
) -> String:
    """Build a `String` from its bits and words, and what its container says. A `slot` of 0 means no label."""
    names_sender = number == _FDMA_STRING_WITH_SENDER if form is FDMA else number != _CDMA_ALMANAC
    if not slot and names_sender:
        slot = int(words.get("slot", 0))
    return String(
        message=form.message,
        signal=_FDMA_SIGNALS[signal] if form is FDMA else form.message,
        sat=sat_name(slot) if slot else None,
        type=number,
        hex=hex_text(value, form.length),
        status=STATUS_NAMES[status],
        fields=words,
        table=layout.name if words else None,
        inferred=layout.inferred and bool(words),
        channel=None if channel == NO_CHANNEL else channel,
        time=None if utc == NO_TIME else to_datetime(utc),
        file=file,
        place=place,
        _layout=layout,
        _value=value,
        _mended=mended,
    )
