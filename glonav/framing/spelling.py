"""One string from its digits: the length tells the message, and check bits and preamble the side of the padding."""

import re
from typing import NamedTuple

from glonav.bits.packed import from_ints, to_ints
from glonav.layouts.catalogue import BY_LENGTH, FDMA, Form

ADVICE = "a string is 22 hex digits (FDMA), 63 or 64 (L1OC) or 75 or 76 (L3OC), or its bits, bytes or words"
HEX = re.compile(r"[0-9A-Fa-f]+")
_PREAMBLE_ERRORS = 2


class Spelling(NamedTuple):
    """One way to read some digits. `left` is None where there is no padding to place."""

    length: int
    value: int
    left: bool | None
    sound: bool
    has_check_bits: bool = True


def _by_digits() -> dict[int, list[Form]]:
    forms: dict[int, list[Form]] = {}
    for form in BY_LENGTH.values():
        # Whole digits, bytes and 32-bit words, and a number printed without its leading zero.
        counts = {-(-form.length // bits) * bits // 4 for bits in (4, 8, 32)} | {-(-form.length // 4) - 1}
        for count in counts:
            forms.setdefault(count, []).append(form)
    return forms


_BY_DIGITS = _by_digits()
_BY_BITS = {count: form for form in BY_LENGTH.values() for count in (form.length, -(-form.length // 8) * 8)} | {
    96: FDMA
}


def spellings(digits: str) -> list[Spelling]:
    """The sound spellings of hex or binary digits or, if there is none, the likely ones. Right-aligned comes first."""
    if len(digits) == FDMA.length - FDMA.code.width and not digits.strip("01"):
        sealed = FDMA.code.seal(from_ints([int(digits, 2) << FDMA.code.width], FDMA.length))
        return [Spelling(FDMA.length, to_ints(sealed, FDMA.length)[0], None, True, has_check_bits=False)]
    if len(digits) in _BY_BITS and not digits.strip("01"):
        forms, width, number = [_BY_BITS[len(digits)]], len(digits), int(digits, 2)
    elif len(digits) in _BY_DIGITS and HEX.fullmatch(digits):
        forms, width, number = _BY_DIGITS[len(digits)], 4 * len(digits), int(digits, 16)
    else:
        return []
    sound, likely = [], []
    for form in forms:
        spare, mask = width - form.length, (1 << form.length) - 1
        for left in (False, True) if spare > 0 else (None,):
            value = number >> spare if left else number & mask
            padded = not (number & (1 << spare) - 1 if left else number >> form.length)
            if padded and form.starts_right(value) and form.code.passes(value) and (spare >= 0 or value):
                sound.append(Spelling(form.length, value, left, True))
            elif spare >= 0 and not sound:
                errors = (value >> form.length - form.lead.width ^ (form.lead.fixed or 0)).bit_count()
                if errors <= _PREAMBLE_ERRORS:
                    likely.append((errors + (not padded), Spelling(form.length, value, left, False)))
    if len(sound) > 1:
        # A right-aligned FDMA string, read from the left, is often the impossible string 0.
        sound = [spelling for spelling in sound if spelling.value >> spelling.length - 5] or sound
    return sound or [spelling for _, spelling in sorted(likely, key=lambda pair: pair[0])]


def digits_of(value: int) -> str:
    """An integer has lost its leading zeros, so it is given as many as make it a sound string, or else a likely one."""
    tried = [digits for count in sorted(_BY_DIGITS) if value >= 0 and len(digits := f"{value:0{count}X}") == count]
    ranks = {digits: options[0].sound for digits in tried if (options := spellings(digits))}
    return max(ranks, key=ranks.__getitem__, default=f"{value:X}")


def hex_text(value: int, length: int) -> str:
    """As the dumps have it: FDMA right-aligned in 22 digits, CDMA left-aligned in whole digits."""
    return f"{value if length == FDMA.length else value << -length % 4:0{-(-length // 4)}X}"


def what_is_wrong(word: str) -> str:
    digits = word.removeprefix("0x")
    if re.fullmatch(r"\d[.,]?\d*E\+\d+", word):
        return f"{word!r} is what a spreadsheet has made of it"
    if odd := re.search(r"[^0-9A-Fa-f]", digits):
        return f"{word[:80]!r} has {odd[0]!r} in it, which is no hex digit"
    if len(digits) in (63, 64, 75, 76):
        return f"{word[:80]!r} has the length of a CDMA string, but not its preamble"
    return f"{word[:80]!r} has {len(digits)} digits"
