"""One string from its hex or binary digits, and back.

The number of digits tells the message. The check bits and the preamble tell on which side the padding is.
"""

import re
from math import ceil
from typing import NamedTuple

from glonav.bits.given import HEX
from glonav.bits.packed import from_ints, to_ints
from glonav.framing.reader import FDMA_HEAD_BITS
from glonav.layouts.catalogue import BY_LENGTH, FDMA, L1OC, L3OC, Form

ADVICE = "a string is 22 hex digits (FDMA), 63 or 64 (L1OC) or 75 or 76 (L3OC), or its bits, bytes or words"
_NOT_HEX = re.compile(r"[^0-9A-Fa-f]")
_SPREADSHEET_NUMBER = re.compile(r"\d[.,]?\d*E\+\d+")
# Digits with more wrong bits in their preamble than this are not taken for a damaged string.
_MOST_PREAMBLE_ERRORS = 2
_LONGEST_QUOTE = 80
_BITS_IN_A_HEX_DIGIT = 4
_FDMA_DATA_BITS = FDMA.length - FDMA.code.width


class Spelling(NamedTuple):
    """One way to read some digits as a string."""

    length: int
    # The bits of the string, the first highest.
    value: int
    # Whether the string is left-aligned, with the padding after it. It is None where there is no padding.
    left: bool | None
    # Whether the padding is zero, and the preamble and the check bits are right.
    sound: bool
    # Whether the digits held check bits. If not, they have been computed.
    has_check_bits: bool = True


class _Alignment(NamedTuple):
    """One way to split a number into the bits of a string and their padding. `left` is that of `Spelling`."""

    left: bool | None
    value: int
    padding: int


def _padded_length(form: Form, unit: int) -> int:
    """Return the bits that a string takes when it is padded to a whole number of `unit` bits."""
    return ceil(form.length / unit) * unit


def _hex_digits(form: Form, unit: int = _BITS_IN_A_HEX_DIGIT) -> int:
    """Return the hex digits that a string takes when it is padded to a whole number of `unit` bits."""
    return _padded_length(form, unit) // _BITS_IN_A_HEX_DIGIT


def _forms_by_hex_digits() -> dict[int, Form]:
    """List the form that each number of hex digits stands for. No two forms share a number."""
    forms = {}
    for form in BY_LENGTH.values():
        forms[_hex_digits(form) - 1] = form  # a number printed without its leading zero
        forms[_hex_digits(form)] = form
        forms[_hex_digits(form, unit=8)] = form
        forms[_hex_digits(form, unit=32)] = form
    return forms


def _forms_by_binary_digits() -> dict[int, Form]:
    """List the form that each number of binary digits stands for."""
    forms = {_padded_length(FDMA, unit=32): FDMA}
    for form in BY_LENGTH.values():
        forms[form.length] = form
        forms[_padded_length(form, unit=8)] = form
    return forms


_BY_HEX_DIGITS = _forms_by_hex_digits()
_BY_BINARY_DIGITS = _forms_by_binary_digits()
_USUAL_CDMA_DIGITS = (_hex_digits(L1OC), _hex_digits(L1OC, unit=8), _hex_digits(L3OC), _hex_digits(L3OC, unit=8))


def spellings(digits: str) -> list[Spelling]:
    """Return the sound ways to read hex or binary digits, the right-aligned one first.

    If none is sound, return the ways to read them as a damaged string, the likeliest first. Digits that can be no
    string give an empty list.
    """
    count = len(digits)
    is_binary = not digits.strip("01")
    if is_binary and count == _FDMA_DATA_BITS:
        return [_with_check_bits_added(int(digits, 2))]
    if is_binary and count in _BY_BINARY_DIGITS:
        return _spellings_of_number(_BY_BINARY_DIGITS[count], int(digits, 2), count)
    if count in _BY_HEX_DIGITS and HEX.fullmatch(digits):
        return _spellings_of_number(_BY_HEX_DIGITS[count], int(digits, 16), _BITS_IN_A_HEX_DIGIT * count)
    return []


def _with_check_bits_added(data_bits: int) -> Spelling:
    """Complete an FDMA string of which only the 77 data bits are given."""
    packed = from_ints([data_bits << FDMA.code.width], FDMA.length)
    [value] = to_ints(FDMA.code.seal(packed), FDMA.length)
    return Spelling(FDMA.length, value, left=None, sound=True, has_check_bits=False)


def _spellings_of_number(form: Form, number: int, width: int) -> list[Spelling]:
    """Return the `spellings` of a number that was written in `width` bits."""
    length = form.length
    spare = width - length
    if spare < 0:
        # Too few digits may be a string that lost a leading zero, but only its check bits can show that.
        if number != 0 and _is_sound(form, number):
            return [Spelling(length, number, left=None, sound=True)]
        return []

    if spare == 0:
        alignments = [_Alignment(left=None, value=number, padding=0)]
    else:
        front_padding, right_aligned = _split(number, length)
        left_aligned, back_padding = _split(number, spare)
        alignments = [
            _Alignment(left=False, value=right_aligned, padding=front_padding),
            _Alignment(left=True, value=left_aligned, padding=back_padding),
        ]

    sound = []
    for left, value, padding in alignments:
        if padding == 0 and _is_sound(form, value):
            sound.append(Spelling(length, value, left, sound=True))
    if len(sound) > 1 and form is FDMA:
        return _without_string_0(sound)
    return sound or _damaged_spellings(form, alignments)


def _split(number: int, low_bits: int) -> tuple[int, int]:
    """Return the high bits of a number, and its `low_bits` lowest."""
    mask = (1 << low_bits) - 1
    return number >> low_bits, number & mask


def _is_sound(form: Form, value: int) -> bool:
    return form.starts_right(value) and form.code.passes(value)


def _without_string_0(options: list[Spelling]) -> list[Spelling]:
    """Drop the FDMA spellings whose string number is the impossible 0, unless that leaves none.

    A right-aligned string that is read from the left often has that number, and passes the check all the same.
    """
    numbered = [option for option in options if option.value >> (FDMA.length - FDMA_HEAD_BITS) != 0]
    return numbered or options


def _damaged_spellings(form: Form, alignments: list[_Alignment]) -> list[Spelling]:
    """Return the alignments whose preamble or idle bit is nearly right, those with the fewest faults first."""
    faults = {}
    for left, value, padding in alignments:
        lead = value >> (form.length - form.lead.width)
        wrong_bits = (lead ^ (form.lead.fixed or 0)).bit_count()
        if wrong_bits > _MOST_PREAMBLE_ERRORS:
            continue
        spelling = Spelling(form.length, value, left, sound=False)
        faults[spelling] = wrong_bits
        if padding != 0:
            faults[spelling] += 1
    return sorted(faults, key=lambda spelling: faults[spelling])


def digits_of(value: int) -> str:
    """Write an integer in hex, with the leading zeros that make it a sound string, or else a damaged one.

    The fewest zeros that do so are taken. An integer that can be no string gets none.
    """
    bare = f"{value:X}"
    damaged = []
    for count in sorted(_BY_HEX_DIGITS):
        if count < len(bare):
            continue
        digits = bare.zfill(count)
        options = spellings(digits)
        if options and options[0].sound:
            return digits
        if options:
            damaged.append(digits)
    return damaged[0] if damaged else bare


def hex_text(value: int, length: int) -> str:
    """Write a string of `length` bits as dumps have it: FDMA right-aligned in 22 digits, and CDMA left-aligned."""
    count = ceil(length / _BITS_IN_A_HEX_DIGIT)
    if length != FDMA.length:
        value <<= _BITS_IN_A_HEX_DIGIT * count - length
    return f"{value:0{count}X}"


def from_hex_text(text: str) -> tuple[int, int]:
    """Return the length and the value of a string that `hex_text` wrote."""
    length = _BY_HEX_DIGITS[len(text)].length
    value = int(text, 16)
    if length != FDMA.length:
        value >>= _BITS_IN_A_HEX_DIGIT * len(text) - length
    return length, value


def digits_of_bits(binary: str) -> str | None:
    """Return digits that `spellings` takes for these bits, or None if no string has so many, padded or not.

    It would take 22 bits, say, for 22 hex digits.
    """
    if len(binary) == _FDMA_DATA_BITS or len(binary) in _BY_BINARY_DIGITS:
        return binary
    count, rest = divmod(len(binary), _BITS_IN_A_HEX_DIGIT)
    if rest or count not in _BY_HEX_DIGITS or len(binary) < _BY_HEX_DIGITS[count].length:
        return None
    return f"{int(binary, 2):0{count}X}"


def what_is_wrong(text: str) -> str:
    """Say why a piece of text that has no `spellings` is no string."""
    if _SPREADSHEET_NUMBER.fullmatch(text):
        return f"{text!r} is what a spreadsheet has made of it"
    quoted = repr(text[:_LONGEST_QUOTE])
    digits = text.removeprefix("0x")
    if odd := _NOT_HEX.search(digits):
        return f"{quoted} has {odd[0]!r} in it, which is no hex digit"
    is_as_many_bits = len(digits) in _BY_BINARY_DIGITS and not digits.strip("01")
    if len(digits) in _USUAL_CDMA_DIGITS or is_as_many_bits:
        return f"{quoted} has the length of a CDMA string, but not its preamble"
    return f"{quoted} has {len(digits)} digits"
