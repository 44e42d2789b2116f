"""Many lines of a dump at once, where they have the shape of one that was parsed. That is fifty times quicker.

The lines come as the rows of an array of bytes, and the first row is the model. Only rows that are in no way unusual
are read here. The others are left to be parsed one by one, so that each loss and warning is made in one place.
"""

import re
from string import hexdigits

import numpy as np

from glonav.bits.given import HEX
from glonav.bits.packed import from_bytes
from glonav.formats.text.heading import UNKNOWN_SATELLITES, Annotations, is_small_number, slot_of_number
from glonav.formats.text.line import Line
from glonav.formats.text.timestamps import FIRST_YEAR, LAST_YEAR
from glonav.formats.text.tokens import Token
from glonav.framing.batch import NO_CHANNEL, NO_SLOT, NO_TIME, Batch, is_channel, make_batch
from glonav.framing.reader import well_formed
from glonav.layouts.catalogue import BY_LENGTH
from glonav.time.calendar import DAY, HOUR
from glonav.types import Bools, Bytes, Ints, Packed

# The value of each byte as a hex digit, or `_NO_NIBBLE` if it is none.
_NO_NIBBLE = 16
_NIBBLES = bytes(int(chr(byte), 16) if chr(byte) in hexdigits else _NO_NIBBLE for byte in range(256))
_ZERO = np.uint8(ord("0"))
# A string is at most filled up to a whole number of 32-bit pieces.
_MOST_PADDING_BITS = 31

_ISO_TIME = re.compile(rb"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?Z?")
# Like the tag of a single line, a Unix time has ten digits of seconds, and the first is 1 or 2.
_UNIX_DIGITS = 10
_FIRST_UNIX_TIME = 1_000_000_000
_LAST_UNIX_TIME = 2_999_999_999
_UNIX_TIME = re.compile(rb"\d{10}(?:\d{3}|\.\d+)?")
# The days from 1970 to each month of the years that a tag may have, and to the month after the last.
_MONTH_STARTS = np.arange(f"{FIRST_YEAR}-01", f"{LAST_YEAR + 1}-02", dtype="M8[M]").astype("M8[D]").astype(np.int64)

_DIGITS_OF_A_NUMBER = re.compile(r"\d+")
_DIGITS_OF_A_NAME = re.compile(r"\d\d?(?=:?$)")
# The slot that each number of up to three digits stands for.
_SLOTS = np.array([slot_of_number(number) for number in range(1000)])


def have_the_shape(rows: Bytes, model: Line, annotations: Annotations) -> Bools:
    """Tell which rows differ from the model only in their string and in the values of their decimal digits."""
    may_vary = _are_digits(rows[0])
    if annotations.signal:
        may_vary[annotations.signal.start : annotations.signal.end] = False
    for token in (annotations.sat, annotations.channel):
        if token and _holds_a_number(token, annotations):
            may_vary[token.start : token.end] = False  # such as the last digit of "5.0"
            may_vary[_digits_of(token)] = True

    is_compared = np.ones(rows.shape[1], np.bool_)
    is_compared[_string_digits(model)] = False
    # NumPy is much quicker along many long rows than along short ones, so the lines stand as columns.
    characters = np.ascontiguousarray(rows[:, is_compared].T)
    is_as_in_the_model = characters == characters[:, :1]
    fits = np.where(may_vary[is_compared, None], _are_digits(characters), is_as_in_the_model)
    return np.asarray(fits.all(axis=0))


def read_same_shape(rows: Bytes, model: Line, annotations: Annotations, left_aligned: bool | None) -> Batch | None:
    """Give the sound strings in rows of the model's shape, or None if that shape is not read here.

    `left_aligned` is how the dump pads its strings. The place of a string is its row.
    """
    form = BY_LENGTH[model.first_string.length]
    if not _is_one_hex_string(model):
        return None
    times = _times(rows[:, slice(*model.tag.span)])
    if times is None:
        return None
    utc, time_is_usual = times
    packed, is_hex_with_zero_padding = _strings(rows[:, _string_digits(model)], form.length, left_aligned)
    slots, slot_is_usual = _slots(rows, annotations)
    channels, channel_is_usual = _channels(rows, annotations)

    batch = make_batch(
        form.length,
        packed,
        place=np.arange(len(rows)),
        slot=slots,
        channel=channels,
        signal=annotations.signal_code,
        clock=utc,
        utc=utc,
    )
    passes_check = form.code.syndromes(packed) == 0
    is_sound = is_hex_with_zero_padding & passes_check & well_formed(batch, form)
    return batch.take(is_sound & time_is_usual & slot_is_usual & channel_is_usual)


def _string_digits(model: Line) -> slice:
    """Give the columns of the model's string, without a leading "0x"."""
    token = model.bits[0]
    if token.text.startswith(("0x", "0X")):
        return slice(token.start + len("0x"), token.end)
    return slice(token.start, token.end)


def _is_one_hex_string(model: Line) -> bool:
    """Whether the model has just one string, as a token of hex digits that has lost none of them."""
    if len(model.bits) > 1 or model.damaged:
        return False
    digits = model.text[_string_digits(model)]
    padding = 4 * len(digits) - model.first_string.length
    return bool(HEX.fullmatch(digits)) and 0 <= padding <= _MOST_PADDING_BITS


def _strings(digits: Bytes, length: int, left_aligned: bool | None) -> tuple[Packed, Bools]:
    """Give the string of `length` bits in each row of hex digits, and whether digits and padding are right."""
    nibbles = np.frombuffer(digits.tobytes().translate(_NIBBLES), np.uint8).reshape(digits.shape)
    high_nibbles = nibbles[..., None] << np.uint8(4)
    bits = np.unpackbits(high_nibbles, axis=-1, count=4).reshape(len(digits), -1)
    if left_aligned:
        strings = bits[:, :length]
        padding = bits[:, length:]
    else:
        strings = bits[:, -length:]
        padding = bits[:, :-length]
    is_hex = nibbles.max(axis=1) < _NO_NIBBLE
    return from_bytes(np.packbits(strings, axis=1)), is_hex & ~padding.any(axis=1)


def _slots(rows: Bytes, annotations: Annotations) -> tuple[Ints, Bools]:
    """Give each row's slot, and whether its number is a satellite's or a usual mark for an unknown one."""
    if annotations.sat is None:
        return np.full(len(rows), NO_SLOT), np.ones(len(rows), np.bool_)
    numbers = _numbers(rows, annotations.sat)
    slots = _SLOTS[np.maximum(numbers, 0)]
    return slots, (slots != NO_SLOT) | np.isin(numbers, UNKNOWN_SATELLITES)


def _channels(rows: Bytes, annotations: Annotations) -> tuple[Ints, Bools]:
    """Give each row's channel, and whether its number, if it has one, is a channel's."""
    if annotations.channel is None or not is_small_number(annotations.channel):
        return np.full(len(rows), NO_CHANNEL), np.ones(len(rows), np.bool_)
    channels = _numbers(rows, annotations.channel)
    channels = np.where(is_channel(channels), channels, NO_CHANNEL)
    return channels, channels != NO_CHANNEL


def _holds_a_number(token: Token, annotations: Annotations) -> bool:
    """Whether the model's satellite or channel has a number. The channel's column may hold any text."""
    return token is annotations.sat or is_small_number(token)


def _digits_of(token: Token) -> slice:
    """Give the columns of the digits that tell the value of a small number, or the slot in a name such as "R005"."""
    pattern = _DIGITS_OF_A_NUMBER if is_small_number(token) else _DIGITS_OF_A_NAME
    match = pattern.search(token.text)
    assert match
    return slice(token.start + match.start(), token.start + match.end())


def _numbers(rows: Bytes, token: Token) -> Ints:
    """Give the number that each row has where the model has this token."""
    numbers = _decimal(rows[:, _digits_of(token)])
    return -numbers if token.text.startswith("-") else numbers


def _times(tags: Bytes) -> tuple[Ints, Bools] | None:
    """Give each row's UTC label and whether it is a usual one, or None if the tags' spelling is not read here."""
    model = tags[0].tobytes()
    if not model:
        return np.full(len(tags), NO_TIME), np.ones(len(tags), np.bool_)
    if _UNIX_TIME.fullmatch(model):
        seconds = _decimal(tags[:, :_UNIX_DIGITS])
        return seconds, (seconds >= _FIRST_UNIX_TIME) & (seconds <= _LAST_UNIX_TIME)
    if _ISO_TIME.fullmatch(model):
        return _iso_times(tags)
    return None


def _iso_times(tags: Bytes) -> tuple[Ints, Bools]:
    """Give the UTC label of each row such as "2023-09-19T14:44:30", and whether it is a usual date and time.

    NumPy's own cast from text to `datetime64` crashes the interpreter when one of many rows is no date.
    """
    year = _decimal(tags[:, 0:4])
    month = _decimal(tags[:, 5:7])
    day = _decimal(tags[:, 8:10])
    hour = _decimal(tags[:, 11:13])
    minute = _decimal(tags[:, 14:16])
    second = _decimal(tags[:, 17:19])

    month_exists = (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (month >= 1) & (month <= 12)
    month_index = np.where(month_exists, 12 * (year - FIRST_YEAR) + month - 1, 0)
    days = _MONTH_STARTS[month_index] + day - 1
    day_exists = (day >= 1) & (days < _MONTH_STARTS[month_index + 1])
    time_exists = (hour < 24) & (minute < 60) & (second < 60)
    labels = days * DAY + hour * HOUR + minute * 60 + second
    return labels, month_exists & day_exists & time_exists


def _are_digits(characters: Bytes) -> Bools:
    return characters - _ZERO < 10  # characters below "0" wrap round to large numbers


def _decimal(digits: Bytes) -> Ints:
    """Give the number that each row of decimal digits spells."""
    numbers = np.zeros(len(digits), np.int64)
    for column in digits.T:
        numbers *= 10
        numbers += column - _ZERO
    return numbers
