"""Lines of a dump that have the same shape as one that has been read, many at a time. That is fifty times quicker."""

import re

import numpy as np

from glonav.bits.packed import from_bytes
from glonav.formats.text.heading import LAST_NMEA, NMEA_OFFSET, SIGNALS, Fields
from glonav.formats.text.line import Line, Word
from glonav.framing.batch import NO_CHANNEL, NO_TIME, Batch, known_channel, make_batch
from glonav.framing.reader import well_formed
from glonav.framing.spelling import HEX
from glonav.layouts.catalogue import BY_LENGTH
from glonav.records.names import LAST_SLOT
from glonav.types import Array, Bools, Bytes

_NIBBLES = bytes(int(chr(byte), 16) if chr(byte) in "0123456789abcdefABCDEF" else 16 for byte in range(256))
_ISO = re.compile(rb"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?Z?")
_UNIX = re.compile(rb"\d{10}(?:\d{3}|\.\d+)?")
_ZERO = np.uint8(ord("0"))


def alike(rows: Bytes, model: Line, fields: Fields) -> Bools:
    """Which rows differ from the first only in the digits of their numbers and their string."""
    free = rows[0] - _ZERO < 10
    free[slice(*fields.signal.span) if fields.signal else slice(0)] = False
    checked = np.ones(len(free), np.bool_)
    checked[model.bits[0].start + _prefix(model) : model.bits[0].span[1]] = False
    head = np.ascontiguousarray(rows[:, checked].T)
    return np.asarray(np.where(free[checked, None], head - _ZERO < 10, head == head[:, :1]).all(axis=0))


def read_alike(rows: Bytes, model: Line, fields: Fields, left: bool | None) -> Batch | None:
    """The sound strings that are padded on the dump's usual side. `place` is the row. The first row is the model."""
    form, digits = BY_LENGTH[model.strings[0][0].length], model.bits[0].text[_prefix(model) :]
    spare, utc = 4 * len(digits) - form.length, _times(rows[:, slice(*model.tag.span)])
    if len(model.bits) > 1 or model.damaged or not HEX.fullmatch(digits) or not 0 <= spare < 32 or utc is None:
        return None
    text = rows[:, model.bits[0].start + _prefix(model) : model.bits[0].span[1]]
    nibbles = np.frombuffer(text.tobytes().translate(_NIBBLES), np.uint8).reshape(len(rows), -1)
    bits = np.unpackbits(nibbles[..., None] << np.uint8(4), axis=-1, count=4).reshape(len(rows), -1)
    padding, string = (bits[:, form.length :], bits[:, : form.length]) if left else (bits[:, :spare], bits[:, spare:])
    words, numbers = from_bytes(np.packbits(string, axis=1)), _numbers(rows, fields.sat)
    batch = make_batch(
        form.length,
        words,
        place=np.arange(len(rows)),
        slot=np.where(
            numbers > NMEA_OFFSET, (numbers - NMEA_OFFSET) * (numbers <= LAST_NMEA), numbers * (numbers <= LAST_SLOT)
        ).clip(0),
        channel=known_channel(_numbers(rows, fields.channel)) if fields.channel else NO_CHANNEL,
        signal=SIGNALS[fields.signal.text.upper()] if fields.signal else 0,
        clock=utc,
        utc=utc,
    )
    return batch.take(
        (nibbles.max(axis=1) < 16) & (form.code.syndromes(words) == 0) & well_formed(batch, form) & ~padding.any(axis=1)
    )


def _prefix(model: Line) -> int:
    return 2 * model.bits[0].text.startswith(("0x", "0X"))


def _numbers(rows: Bytes, word: Word | None) -> Array:
    match = re.search(r"(^-)?(\d+)", word.text) if word else None
    if not (word and match):
        return np.zeros(len(rows), np.int64)
    return _decimal(rows[:, word.start + match.start(2) : word.start + match.end(2)]) * (-1 if match[1] else 1)


def _decimal(digits: Bytes) -> Array:
    return np.asarray((digits - _ZERO).astype(np.int64) @ 10 ** np.arange(digits.shape[1])[::-1])


def _times(tags: Bytes) -> Array | None:
    if not tags.size:
        return np.array(NO_TIME)
    if _UNIX.fullmatch(tags[0].tobytes()):
        return _decimal(tags[:, :10])
    try:
        is_iso = _ISO.fullmatch(tags[0].tobytes())
        return np.ascontiguousarray(tags[:, :19]).view("S19")[:, 0].astype("M8[s]").view(np.int64) if is_iso else None
    except ValueError:  # second 60, or no date at all
        return None
