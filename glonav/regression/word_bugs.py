"""Which known bug would turn one value of a word into another. Either value may be the wrong one."""

import math
from collections.abc import Iterable

import numpy as np

from glonav.bits.field import SM
from glonav.bits.layout import Layout
from glonav.formats.ubx.packet import CHANNEL_OFFSET
from glonav.layouts import fdma
from glonav.records.names import H_N_VALUES
from glonav.regression.origins import Origin

TWOS_COMPLEMENT = "fits sign-magnitude read as two's complement"
UNSIGNED = "fits a signed word read as unsigned"
FLIPPED_SIGN = "fits a flipped sign"
ONE_BIT_SHIFT = "fits a one-bit shift"
KILOMETRES = "fits a factor of 1000, as between km and m"
SEMICIRCLES = "fits a factor of pi, as between semicircles and radians"
FLOAT_OF_32_BITS = "fits a float of 32 bits, which is too short for it"
READ_AS_AN_ALMANAC = "fits string 14 or 15 of frame 5 read as an almanac"
FAILED_CHECK_IGNORED = "fits a decoder that does not test the check bits, or repairs the wrong bit"

# In LSB: how far a value in SI may be from its whole number of bits, if it was printed in full.
_FINEST_SLACK = 0.01
_FACTOR_SLACK = 1e-6
_LARGEST_FACTOR = 1e100
# Among smaller values a shift or a factor would fit by chance, and so would a lost top bit in a narrower word.
_SMALLEST_TELLING_VALUE = 4
_NARROWEST_TELLING_WORD = 10
_CHANNEL_OFFSETS: dict[float, str] = {
    CHANNEL_OFFSET: "fits the channel + 7, as u-blox and RTCM send it",
    CHANNEL_OFFSET + 1: "fits the channel + 8, as Septentrio sends it",
    H_N_VALUES: "fits H_n taken for the channel, where 25 to 31 mean -7 to -1",
}


def word_bug(place: Origin, one: float, other: float, rounding: float = 0.0) -> str | None:
    """Names a bug that fits two values of a word in SI, or gives None. Printing may have moved one by `rounding`."""
    lsb = place.field.scale
    small, large = sorted((one / lsb, other / lsb), key=abs)
    slack = max(_FINEST_SLACK, rounding / lsb)
    bug = _by_value(place, small, large, slack)
    is_in_whole_bits = abs(small - round(small)) <= _FINEST_SLACK and abs(large - round(large)) <= _FINEST_SLACK
    if bug is None and is_in_whole_bits:
        bug = _by_bits(place, round(small), round(large))
    if bug is None and (in_32_bits(one) == other or in_32_bits(other) == one):
        bug = FLOAT_OF_32_BITS
    return bug or _by_scale(small, large, slack)


def in_32_bits(value: float) -> float:
    """Gives a value as a C `float` would hold it."""
    return float(np.float32(value))


def channel_bug(one: float, other: float) -> str | None:
    """Names a bug that fits two values of a channel, or gives None."""
    return _CHANNEL_OFFSETS.get(abs(one - other))


def almanac_words_in(layout: Layout, names: Iterable[str]) -> list[str]:
    """Gives those of some names that an FDMA almanac has, and that a layout of frame 5 lacks."""
    of_an_almanac = [name for name in names if name in fdma.ALMANAC_EVEN or name in fdma.ALMANAC_ODD]
    return [name for name in of_an_almanac if name not in layout]


def factor_bug(factor: float) -> str:
    """Names the bug of a value that is `factor` times the right one."""
    if math.isclose(factor, -1, rel_tol=_FACTOR_SLACK):
        return FLIPPED_SIGN
    if 1 / _LARGEST_FACTOR < factor < _LARGEST_FACTOR:
        for known, bug in (1000, KILOMETRES), (math.pi, SEMICIRCLES):
            if math.isclose(max(factor, 1 / factor), known, rel_tol=_FACTOR_SLACK):
                return bug
        exponent = round(math.log2(factor))
        if math.isclose(factor, 2.0**exponent, rel_tol=_FACTOR_SLACK):
            return f"fits a wrong scale, by a factor of 2^{exponent}"
    return f"fits a wrong scale, by a factor of {factor:.6g}"


def _by_value(place: Origin, small: float, large: float, slack: float) -> str | None:
    """Tries the bugs of sign and unit. `small` and `large` are in LSB, and so is the `slack` of printing."""
    if small and _is_multiple(small, large, 1000, slack):
        return KILOMETRES
    if abs(small) >= 0.5 and abs(large + small) < max(0.5, slack):
        return FLIPPED_SIGN
    # A magnitude m with the sign bit set is m - sign_bit in two's complement, and m + sign_bit as an unsigned number.
    sign_bit = place.field.largest + 1
    if place.field.coding == SM and abs(abs(small + large) - sign_bit) <= slack:
        return TWOS_COMPLEMENT if small * large >= 0 else UNSIGNED
    return None


def _is_multiple(small: float, large: float, factor: float, slack: float) -> bool:
    """Whether one value is `factor` times the other, if either may be the one that printing has moved."""
    allowed = _FACTOR_SLACK * abs(large)
    if slack > _FINEST_SLACK:
        allowed = min(slack * factor, abs(large) / 100)
    return abs(large - factor * small) <= allowed


def _by_bits(place: Origin, small: int, large: int) -> str | None:
    """Tries one wrong bit, and a word that is read one bit early or late. `small` and `large` are in LSB."""
    width = place.field.width
    one = _as_bits(small, width)
    other = _as_bits(large, width)
    is_telling = abs(small) >= _SMALLEST_TELLING_VALUE
    if is_telling and abs(large - 2 * small) <= 1:
        return ONE_BIT_SHIFT

    wrong_bits = one ^ other
    if wrong_bits.bit_count() == 1 and max(one, other).bit_length() <= width:
        return f"only bit {place.bit_number(wrong_bits.bit_length() - 1)} differs"

    if is_telling and width >= _NARROWEST_TELLING_WORD:
        # A shift pushes one end out of the word, and brings an unknown bit in at the other.
        without_top_bit = (1 << (width - 1)) - 1
        if one & without_top_bit == other >> 1 or other & without_top_bit == one >> 1:
            return ONE_BIT_SHIFT
    return None


def _as_bits(value: int, width: int) -> int:
    """Gives a value in LSB as the bits of a sign-magnitude word."""
    if value < 0:
        return -value | 1 << (width - 1)
    return value


def _by_scale(small: float, large: float, slack: float) -> str | None:
    """Tries a wrong power of two, semicircles, and a word that is not read at all."""
    if abs(large) < _SMALLEST_TELLING_VALUE:
        return None
    if abs(small) < _FINEST_SLACK * _FACTOR_SLACK:
        return "one side has zero, as if it never read the word"
    if _is_multiple(small, large, math.pi, slack):
        return SEMICIRCLES
    exponent = round(math.log2(abs(large / small)))
    if exponent == 0 or not _is_multiple(small, large, 2.0**exponent, slack):
        return None
    if exponent == 1:
        return f"{ONE_BIT_SHIFT} (a factor of 2)"
    return factor_bug(2.0**exponent)
