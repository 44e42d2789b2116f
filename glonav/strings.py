"""Strings one by one, or as columns: decoding and encoding their fields."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

import numpy as np

from glonav.assembly.frames import names_no_almanac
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
from glonav.layouts import fdma
from glonav.layouts.catalogue import BY_LENGTH, FDMA, LEAP_FORMS, ORDINARY, Form
from glonav.navigation import warn_of
from glonav.records.names import message_name, sat_name
from glonav.time.calendar import to_datetime
from glonav.types import Array, Message

_FDMA_SIGNALS = (None, "L1OF", "L2OF")
_ROWS_AT_ONCE = 4096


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
    fields: Mapping[str, Any]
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
        repair = f"repaired: {locate(self._layout, self._value, self._mended)}\n" if self._mended else ""
        return repair + explain(self._layout, self._value)


def decode_string(
    bits: str | bytes | int, *, raw: bool = False, repair: bool = False, frame: int | None = None
) -> String:
    """Decode one string of any message from hex digits, binary digits, bytes or an integer, padded on either side.

    `raw` leaves each field as its bits. `repair` mends a single-bit error. FDMA strings 14 and 15 have one layout in
    frame 5 and another elsewhere, so they need their `frame`, 1 to 5, unless the bits themselves settle it.
    """
    digits = (
        bits
        if isinstance(bits, str)
        else digits_of(int(bits))
        if isinstance(bits, int | np.integer)
        else bytes(bits).hex()
    )
    if not HEX.fullmatch(digits) or digits[1:2] in "bB":
        digits = re.sub(r"^0[xX]|^0[bB](?=[01]{85})|[\s_:]", "", digits.strip())
    options = spellings(digits)
    if not options:
        raise GlonavError(f"{what_is_wrong(digits)}, so it is not a string: {ADVICE}")
    if frame not in (None, 1, 2, 3, 4, 5):
        raise GlonavError(f"frame must be from 1 to 5, not {frame}")
    length, value, _, sound, has_check_bits = options[0]
    form, status, mended = BY_LENGTH[length], OK if has_check_bits else UNCHECKED, 0
    if not (sound or form.code.passes(value)):
        words = from_ints([value], length)
        status = CORRECTED if repair and form.code.repair(words)[0] else BAD
        mended, value = (to_ints(words, length)[0] ^ value).bit_length(), to_ints(words, length)[0]
    number = extract(form.other, value, ("type",))["type"]
    layout = form.layout_of(number) if form.starts_right(value) else form.other
    if layout is not form.other and form is FDMA and number in fdma.IN_FRAME_5:
        if not frame and number == 14 and names_no_almanac(from_ints([value], length))[0]:
            frame = 5
        layout = form.layout_of(number, frame or 0)
    if status == BAD:
        return _string(form, form.other, value, number, {}, status)
    return _string(form, layout, value, number, extract(layout, value, raw=raw), status, mended=mended)


def encode_string(fields: Mapping[str, Any] | String, message: Message | None = None, *, raw: bool = False) -> str:
    """The hex digits of the string with these fields: the mirror of `decode_string`.

    Values are SI and are rounded to their least significant bit, or with `raw` are the bits themselves. Fixed, reserved
    and check bits may be left out, and so may `message` if the preamble or idle bit is given.
    A value that does not fit is an error that names its field.
    """
    if isinstance(fields, String):
        if fields.status == "bad":
            raise GlonavError(f"the string {fields.hex} fails its check bits, so it has no fields to encode")
        message, fields = fields.message, fields.fields
    values = {
        name: int(value, 16) if isinstance(value, str) and re.fullmatch(r"0x[0-9A-Fa-f]+", value) else value
        for name, value in fields.items()
    }
    values.pop("check", None)
    form, layout = _table_for(values, message)
    words = pack(layout, values, raw=raw)
    if len(words) != 1:
        raise GlonavError("encode_string takes one value for each field")
    return hex_text(to_ints(form.code.seal(words), form.length)[0], form.length)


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
    found: dict[Layout, list[tuple[Array, Array, Array]]] = {}
    for _, listed in list_strings(expand([source, *more]), Options.parse(container, repair), sequence):
        for batch, tables in listed:
            for layout, rows in tables:
                found.setdefault(layout, []).append((batch.packed.take(rows, 0), batch.slot[rows], batch.place[rows]))
    warn_of(sequence.summary())
    columns = {}
    for layout, parts in found.items():
        words, labels, places = map(np.concatenate, zip(*parts, strict=True))
        columns[layout.name] = extract(layout, np.asfortranarray(words), raw=raw) | {"label": labels, "place": places}
    return columns


def to_strings(file: str | None, listed: list[tuple[Batch, ByLayout]], raw: bool) -> Iterator[String]:
    from heapq import merge

    return merge(*(_strings_of(file, *item, raw) for item in listed), key=lambda string: string.place)


def _strings_of(file: str | None, whole: Batch, tables: ByLayout, raw: bool) -> Iterator[String]:
    form = BY_LENGTH[whole.length]
    for at in range(0, whole.size, _ROWS_AT_ONCE):
        batch = whole.take(np.arange(at, min(at + _ROWS_AT_ONCE, whole.size)))
        decoded: dict[int, tuple[Layout, dict[str, Any]]] = {}
        for layout, every_row in tables:
            rows = every_row[(every_row >= at) & (every_row < at + _ROWS_AT_ONCE)] - at
            columns = {name: values.tolist() for name, values in extract(layout, batch.packed[rows], raw=raw).items()}
            fields = (dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True))
            decoded.update((row, (layout, words)) for row, words in zip(rows.tolist(), fields, strict=True))
        types = extract(form.other, batch.packed, ["type"])["type"]
        columns_known = batch.status, batch.slot, batch.signal, batch.channel, batch.utc, batch.mended
        known = (column.tolist() for column in (types, *columns_known))
        rows_known = zip(to_ints(batch.packed, form.length), batch.place.tolist(), *known, strict=True)
        for row, (value, place, number, status, *heard) in enumerate(rows_known):
            layout, words = decoded.get(row, (form.other, {}))
            yield _string(form, layout, value, number, words, status, file, place, *heard)


def _string(
    form: Form,
    layout: Layout,
    value: int,
    number: int,
    words: dict[str, Any],
    status: int,
    file: str | None = None,
    place: int = 0,
    slot: int = 0,
    signal: int = 0,
    channel: int = NO_CHANNEL,
    utc: int = NO_TIME,
    mended: int = 0,
) -> String:
    names_sender = number == 4 if form is FDMA else number != 20
    slot = slot or (words.get("slot", 0) if names_sender else 0)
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


def _table_for(values: Mapping[str, Any], message: str | None) -> tuple[Form, Layout]:
    told = [name for name, form in ORDINARY.items() if values.get(form.lead.name) == form.lead.fixed]
    if message is None and "idle" not in values and not told:
        raise GlonavError("say which message this is: FDMA, L1OC or L3OC")
    name = message_name(message or (told[0] if told else "FDMA"))
    number = values.get("type")
    if not isinstance(number, int | np.integer):
        raise GlonavError("the fields need a `type`, the string's number, as one whole number")
    form = ORDINARY[name] if "payload" in values else LEAP_FORMS.get((name, int(number)), ORDINARY[name])
    if "payload" in values:
        return form, form.other
    layout = form.by_type.get(int(number), form.other)
    in_frame_5 = fdma.IN_FRAME_5.get(int(number)) if form is FDMA else None
    return form, in_frame_5 if in_frame_5 and all(name in in_frame_5 for name in values) else layout
