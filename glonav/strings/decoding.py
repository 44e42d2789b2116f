"""One string to its fields."""

import re
from contextlib import suppress
from typing import Any

import numpy as np

from glonav.assembly.superframe import names_no_almanac
from glonav.bits.codec import extract
from glonav.bits.given import HEX, GivenBits, as_bits, binary_digits, is_bitstring, numbers_in
from glonav.bits.layout import Layout
from glonav.bits.packed import from_ints, to_ints
from glonav.errors import GlonavError
from glonav.framing.batch import BAD, CORRECTED, NO_FRAME, OK, UNCHECKED
from glonav.framing.spelling import ADVICE, Spelling, digits_of, digits_of_bits, spellings, what_is_wrong
from glonav.framing.string import String
from glonav.layouts import fdma
from glonav.layouts.catalogue import BY_LENGTH, FDMA, Form
from glonav.layouts.fdma_timing import LAST_FRAME
from glonav.strings.making import Reception, make_string
from glonav.types import Array

# The prefix 0b is itself two hex digits, so it counts as a prefix only before a whole string of binary digits.
_PREFIX_OR_SEPARATOR = re.compile(r"^0[xX]|^0[bB](?=[01]{77})|[\s_:]")
# The bytes of an FDMA string and of the longest CDMA string, both padded to 32-bit words.
_MOST_FDMA_BYTES = 12
_MOST_BYTES = 52


def decode_string(
    bits: GivenBits | int, *, raw: bool = False, repair: bool = False, frame: int | None = None
) -> String:
    """Decode one string of any message, padded on either side or not at all.

    `bits` is hex or binary digits, bytes, an integer, `bitstring.Bits`, or a list or array of 0 and 1. Where the
    check bits pass with the padding on either side, it is taken to be in front.
    `raw` leaves each field as its bits. `repair` mends a single-bit error. FDMA strings 14 and 15 have one layout in
    frame 5 and another elsewhere, so they need their `frame`, 1 to 5, unless the bits themselves settle it.
    """
    digits = _digits(bits)
    ways = spellings(digits)
    if not ways:
        raise GlonavError(f"{what_is_wrong(digits)}, so it is not a string: {ADVICE}")
    require_frame(frame)
    form = BY_LENGTH[ways[0].length]
    value, reception = _checked(form, ways[0], repair)
    number = int(extract(form.other, value, ("type",))["type"])
    if reception.status == BAD:
        return make_string(form, value, number, None, {}, reception)
    layout = _layout_of(form, value, number, frame)
    words = extract(layout, value, raw=raw)
    return make_string(form, value, number, layout, words, reception)


def require_frame(frame: int | None) -> None:
    """Refuse a number that is no frame of the superframe. None is an unknown frame."""
    if frame is not None and frame not in range(1, LAST_FRAME + 1):
        raise GlonavError(f"frame must be from 1 to {LAST_FRAME}, not {frame!r}")


def _digits(bits: Any) -> str:
    """Give the bare hex or binary digits of a string in any form."""
    if isinstance(bits, str):
        return _bare(bits)
    if isinstance(bits, int | np.integer):
        return digits_of(int(bits))
    if is_bitstring(bits):
        return _digits_of_binary(bits.bin)
    if isinstance(bits, String):
        raise GlonavError("this String is decoded already; to decode it again, give its `bits`")
    numbers = numbers_in(bits)
    if numbers is not None and _are_bits_and_not_bytes(numbers):
        return _digits_of_numbers(numbers)
    holds_no_numbers = isinstance(bits, np.ndarray) and bits.dtype.kind in "OU"  # `bytes` would read its memory
    if not holds_no_numbers:
        with suppress(TypeError, ValueError):
            return bytes(bits).hex()
    raise GlonavError(f"this {type(bits).__name__} holds neither the bits nor the bytes of a string")


def _bare(text: str) -> str:
    """Give digits without their prefix and separators."""
    may_have_0b = text.startswith(("0b", "0B"))
    if HEX.fullmatch(text) and not may_have_0b:
        return text
    return _PREFIX_OR_SEPARATOR.sub("", text.strip())


def _are_bits_and_not_bytes(numbers: Array) -> bool:
    """Whether these numbers are bits. A CDMA string's bytes are not all 0 or 1, since they hold its preamble."""
    if numbers.size > _MOST_BYTES:
        return True
    return numbers.size > _MOST_FDMA_BYTES and bool(np.isin(numbers, (0, 1)).all())


def _digits_of_numbers(numbers: Array) -> str:
    row = numbers.squeeze()
    if row.ndim != 1:
        raise GlonavError(f"this array of the shape {numbers.shape} is not one string; read_strings takes several")
    return _digits_of_binary(binary_digits(as_bits(row)))


def _digits_of_binary(binary: str) -> str:
    digits = digits_of_bits(binary)
    if digits is None:
        raise GlonavError(f"{len(binary)} bits are not a string, which has 85 (FDMA), 250 (L1OC) or 300 (L3OC)")
    return digits


def _checked(form: Form, spelling: Spelling, repair: bool) -> tuple[int, Reception]:
    """Give the bits of a string, repaired if that is asked for and possible, and the verdict of its check bits."""
    value = spelling.value
    if not spelling.has_check_bits:
        return value, Reception(UNCHECKED)
    if spelling.sound or form.code.passes(value):
        return value, Reception(OK)
    packed = from_ints([value], form.length)
    if not repair or not form.code.repair(packed)[0]:
        return value, Reception(BAD)
    (repaired,) = to_ints(packed, form.length)
    changed_bit = repaired ^ value
    return repaired, Reception(CORRECTED, mended=changed_bit.bit_length())


def _layout_of(form: Form, value: int, number: int, frame: int | None) -> Layout:
    """Give the table for a string of type `number`, held in the integer `value`. Its frame may be unknown."""
    if not form.starts_right(value):
        return form.other
    if frame is not None:
        return form.layout_of(number, frame)
    is_string_14 = form is FDMA and number == min(fdma.IN_FRAME_5)
    if is_string_14 and names_no_almanac(from_ints([value], form.length))[0]:
        return form.layout_of(number, LAST_FRAME)
    return form.layout_of(number, NO_FRAME)
