"""Which wrong way to read a word would give all of a program's answers for it, the right ones included."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from glonav.bits.field import SM
from glonav.regression.conformance.marks import Mark, as_number
from glonav.regression.origins import Origin
from glonav.regression.word_bugs import FLOAT_OF_32_BITS, TWOS_COMPLEMENT, UNSIGNED, factor_bug, in_32_bits

_FARTHEST_SHIFT = 8
# The digits that programs print by default, or by habit.
_USUAL_DIGITS = (6, 7, 8, 9, 10, 12)


class _Answer(NamedTuple):
    """A `string`, the `bits` of the word in it, and the `right` value and the program's `value`, both in LSB."""

    string: int
    bits: int
    right: float
    value: float


# Gives the value, in LSB, that a decoder with some bug would read.
_Reading = Callable[[_Answer], float]


def reading_bug(place: Origin, marks: Sequence[Mark]) -> str | None:
    """Names the first bug that fits every number that was given for a word, or gives None."""
    answers = []
    for mark in marks:
        string = int(mark.case.question["hex"], 16)
        right = as_number(mark.expected) / place.field.scale
        value = as_number(mark.answer) / place.field.scale
        if math.isfinite(value):
            answers.append(_Answer(string, _bits_at(place, string), right, value))
    wrong = [answer for answer in answers if not _is_near(answer.value, answer.right)]
    if not wrong:
        return None
    # This is told apart exactly, since within half an LSB of 30 s, a 1 is as good as a zero.
    if all(math.isclose(answer.value * place.field.scale, answer.right) for answer in answers):
        return "fits the bits as a whole number, without their LSB"
    for name, reading in _readings(place, wrong):
        if all(_is_near(answer.value, reading(answer)) for answer in answers):
            return name
    return None


def _is_near(one: float, other: float) -> bool:
    return abs(one - other) < 0.5


def _readings(place: Origin, wrong: list[_Answer]) -> Iterator[tuple[str, _Reading]]:
    """Gives the known bugs, with what each would read. Those that change fewer values come first."""
    yield from _wrong_codings(place)
    yield from _lost_bits(place)
    for shift in range(1, _FARTHEST_SHIFT + 1):
        for way, bits_later in ("late", shift), ("early", -shift):
            count = "one bit" if shift == 1 else f"{shift} bits"
            name = f"fits a word that is read {count} too {way}"
            yield name, partial(_shifted, place, bits_later)
            yield f"{name}, and as two's complement", partial(_in_twos_complement, place, bits_later)

    yield from _too_few_digits(place.field.scale)
    largest = max(wrong, key=lambda answer: abs(answer.right))
    if largest.right and largest.value:
        factor = largest.value / largest.right
        yield factor_bug(factor), lambda answer: factor * answer.right
    offset = largest.value - largest.right
    yield f"fits a constant of {offset * place.field.scale:+.6g} that is added", lambda answer: answer.right + offset
    yield "it is always the same, as if the word were never read", lambda answer: largest.value


def _wrong_codings(place: Origin) -> Iterator[tuple[str, _Reading]]:
    top_bit = 1 << (place.field.width - 1)
    twos_complement = partial(_in_twos_complement, place, 0)

    def with_wrong_minus_zero(answer: _Answer) -> float:
        return -top_bit if answer.bits == top_bit else answer.right

    if place.field.coding == SM:
        yield "fits minus zero taken for the lowest value", with_wrong_minus_zero
        yield TWOS_COMPLEMENT, twos_complement
        yield UNSIGNED, lambda answer: answer.bits
        yield "fits a sign bit that is ignored", lambda answer: abs(answer.right)
    elif place.field.width > 1:
        yield "fits an unsigned word read as signed", twos_complement
        yield "fits an unsigned word read as signed", lambda answer: _signed(answer.bits, top_bit)


def _lost_bits(place: Origin) -> Iterator[tuple[str, _Reading]]:
    magnitude_bits = place.field.largest.bit_length()
    for weight in range(magnitude_bits):
        yield f"fits bit {place.bit_number(weight)} being lost", partial(_without, place, 1 << weight)
    for kept in range(1, magnitude_bits - 1):
        lost = place.field.largest >> kept << kept
        yield f"fits a word that is cut to its lowest {kept} bits", partial(_without, place, lost)
    if place.field.coding != SM and magnitude_bits > 1:
        yield f"fits bit {place.field.first} alone, as a flag", lambda answer: answer.bits >> (magnitude_bits - 1)


def _too_few_digits(lsb: float) -> Iterator[tuple[str, _Reading]]:
    def printed(form: str, answer: _Answer) -> float:
        return float(format(answer.right * lsb, form)) / lsb

    yield FLOAT_OF_32_BITS, lambda answer: in_32_bits(answer.right * lsb) / lsb
    for digits in _USUAL_DIGITS:
        yield f"fits a number printed with %.{digits}g or the like: print 17 digits", partial(printed, f".{digits}g")
        yield f"fits a number printed with %.{digits}f, or a zero: print it with %.17g", partial(printed, f".{digits}f")


def _bits_at(place: Origin, string: int, bits_later: int = 0) -> int:
    """Gives the bits of a word, or those that lie some bits later in the string. Beyond its end they are zero."""
    layout, field = place
    bits_after = layout.length - layout.offset(field) - field.width - bits_later
    aligned = string >> bits_after if bits_after >= 0 else string << -bits_after
    return aligned & ((1 << field.width) - 1)


def _signed(bits: int, sign_bit: int) -> int:
    magnitude = bits & (sign_bit - 1)
    return -magnitude if bits & sign_bit else magnitude


def _value_of(place: Origin, bits: int) -> int:
    if place.field.coding == SM:
        return _signed(bits, place.field.largest + 1)
    return bits


def _without(place: Origin, lost: int, answer: _Answer) -> float:
    return _value_of(place, answer.bits & ~lost)


def _shifted(place: Origin, bits_later: int, answer: _Answer) -> float:
    return _value_of(place, _bits_at(place, answer.string, bits_later))


def _in_twos_complement(place: Origin, bits_later: int, answer: _Answer) -> float:
    bits = _bits_at(place, answer.string, bits_later)
    top_bit = 1 << (place.field.width - 1)
    return bits - 2 * (bits & top_bit)
