"""Which table and which check code go with a string. Its length tells the message."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from glonav.bits.checks import CRC16, CRC24, HAMMING, CheckCode, crc
from glonav.bits.field import Field
from glonav.bits.layout import Layout
from glonav.layouts import fdma, l1oc, l3oc
from glonav.types import Message


class Form(NamedTuple):
    """Strings of one length. `other` serves the types that have no table, and reads the words common to all."""

    message: Message
    code: CheckCode
    other: Layout
    by_type: Mapping[int, Layout]

    @property
    def length(self) -> int:
        return self.other.length

    @property
    def lead(self) -> Field:
        """The fixed bits that every string starts with: the idle bit or the preamble."""
        return self.other.fields[0]

    def layout_of(self, number: int, frame: int = 1) -> Layout:
        """FDMA strings 14 and 15 have one table in frame 5, another elsewhere, and none in an unknown frame, 0."""
        if self.message == "FDMA" and number in fdma.IN_FRAME_5 and frame in (0, 5):
            return fdma.IN_FRAME_5[number] if frame else self.other
        return self.by_type.get(number, self.other)

    def starts_right(self, value: int) -> bool:
        lead = self.other.fields[0]
        return value >> (self.other.length - lead.width) == lead.fixed


FDMA = Form("FDMA", HAMMING, fdma.OTHER, fdma.BY_TYPE)
L1OC = Form("L1OC", crc(CRC16, 250), l1oc.OTHER, l1oc.BY_TYPE)
L3OC = Form("L3OC", crc(CRC24, 300), l3oc.OTHER, l3oc.BY_TYPE)
ORDINARY: dict[str, Form] = {form.message: form for form in (FDMA, L1OC, L3OC)}
LEAP_FORMS = {
    ("L1OC", 1): Form("L1OC", crc(CRC16, 125), l1oc.SHORT, {}),
    ("L1OC", 2): Form("L1OC", crc(CRC24, 375), l1oc.LONG, {}),
    ("L3OC", 1): Form("L3OC", crc(CRC24, 200), l3oc.SHORT, {}),
    ("L3OC", 2): Form("L3OC", crc(CRC24, 400), l3oc.LONG, {}),
}
BY_LENGTH = {form.length: form for form in (*ORDINARY.values(), *LEAP_FORMS.values())}
_FIRST_COMPONENTS = {"position": "x", "velocity": "vx", "acceleration": "ax", "phase_centre": "dx_pc"}


def layouts_of(message: str) -> list[Layout]:
    """Every table of a message, each once."""
    form = ORDINARY[message]
    leap = [LEAP_FORMS[message, kind].other for kind in (1, 2) if (message, kind) in LEAP_FORMS]
    special = fdma.IN_FRAME_5.values() if form is FDMA else leap
    return list(dict.fromkeys([*form.by_type.values(), *special, form.other]))


@cache
def layout_named(name: str) -> Layout:
    """The table with a name such as "FDMA string 4". Each name starts with that of its message."""
    message, _, _ = name.partition(" ")
    by_name = {layout.name: layout for layout in layouts_of(message)}
    return by_name[name]


def find_word(message: str, name: str, types: tuple[int, ...] | None = None) -> tuple[Layout, Field] | None:
    """The first table of a message, or of the given string types, that holds a word."""
    form = ORDINARY.get(message, L3OC)
    layouts = layouts_of(form.message) if types is None else [form.by_type[t] for t in types if t in form.by_type]
    return next(((layout, layout[name]) for layout in layouts if name in layout), None)


@cache
def least_bit(message: str, name: str) -> float | None:
    """The step, in SI, of a record's word or vector; None where the message has no such word."""
    found = find_word(message, _FIRST_COMPONENTS.get(name, name))
    return found[1].scale if found else None
