"""Which string and which bits a word of a record comes from."""

from functools import cache
from typing import NamedTuple

from glonav.bits.field import Field
from glonav.bits.layout import Layout
from glonav.layouts import fdma
from glonav.layouts.catalogue import find_word

_FDMA_STRINGS = {"ephemeris": (1, 2, 3, 4), "clock": (2, 3, 4), "time": (5,), "almanac": (6, 7)}
_CDMA_TYPES = {
    "ephemeris": (10, 11, 12),
    "clock": (10,),
    "time": (10, 12),
    "almanac": (20,),
    "long_term": (31, 32),
    "yaw_turn": (16,),
    "earth_rotation": (25,),
    "ionosphere": (25,),
    "leap_second": (10,),
}
# Words that a record holds in another form than the string does.
FIELD_OF_WORD = {"inclination": "delta_i", "period": "delta_t", "step": "kp", "channel": "h_n"}


class Origin(NamedTuple):
    """A word's place. As text it is such as "FDMA string 4, bits 80-59"."""

    layout: Layout
    field: Field

    def __str__(self) -> str:
        bits = "bit" if self.field.width == 1 else "bits"
        text = f"{self.layout.name}, {bits} {self.field.bits}"
        if self.field.inferred:
            return f"{text} (inferred)"
        return text

    def bit_number(self, weight: int) -> int:
        """Gives the ICD's number for the bit of the word that counts 2^weight."""
        if self.layout.descending:
            return self.field.last + weight
        return self.field.last - weight


@cache
def origin(kind: str, message: str, word: str) -> Origin | None:
    """Gives the place of a word of this kind of record, or None for a key that no string holds."""
    name = _field_name(kind, message, word)
    if message != "FDMA":
        found = find_word(message, name, _CDMA_TYPES[kind])
    elif kind in _FDMA_STRINGS:
        found = find_word(message, name, _FDMA_STRINGS[kind])
    elif name in fdma.FRAME_5_STRING_14:
        found = fdma.FRAME_5_STRING_14, fdma.FRAME_5_STRING_14[name]
    else:
        found = None
    return Origin(*found) if found else None


def _field_name(kind: str, message: str, word: str) -> str:
    if word != "healthy":
        return FIELD_OF_WORD.get(word, word)
    if kind == "almanac":
        return "c_n"
    return "b_n" if message == "FDMA" else "h_j"
