"""`String`: one string as a user is given it, checked and decoded."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Any, Literal

from glonav.bits.layout import Layout
from glonav.bits.packed import to_bitstring
from glonav.framing.spelling import from_hex_text
from glonav.layouts.catalogue import BY_LENGTH, layout_named
from glonav.types import Message

if TYPE_CHECKING:
    from bitstring import Bits

# The one FDMA string whose `slot` is its sender, and the one CDMA type whose `slot` is not.
_FDMA_STRING_WITH_SENDER = 4
_CDMA_ALMANAC = 20


@dataclass(frozen=True, slots=True, kw_only=True)
class String:
    """One string, checked and decoded.

    `status` is the verdict of the check bits alone: "ok", "corrected" or "bad"; or "unchecked" if it came without them.
    `repaired_bit` is the number of the bit that was changed in a corrected string.
    `fields` maps each word's name to its value in SI, or to its bits if `raw` was asked for. A bad string has none.
    `table` names the bit table, and `inferred` says that the table was deduced and has no source.
    `sat`, `signal`, `channel` and `time` (UTC) are None where neither the container nor the string tells.
    `place` is the byte, line or bit in `file`.
    """

    message: Message
    signal: str | None
    sat: str | None
    type: int
    hex: str
    status: Literal["ok", "corrected", "bad", "unchecked"]
    # Each value is an int or a float. The word's name tells which, and a type checker cannot.
    fields: Mapping[str, Any] = field(hash=False)
    table: str | None
    inferred: bool
    channel: int | None
    time: datetime | None
    file: str | None
    place: int
    repaired_bit: int | None = field(default=None, compare=False)

    @property
    def bits(self) -> "Bits":
        """The bits in the order sent, without padding. Check bits that did not come with it have been computed."""
        length, value = from_hex_text(self.hex)
        return to_bitstring(value, length)

    def explain(self) -> str:
        """The string bit range by bit range: name, raw bits, value, unit and meaning."""
        from glonav.bits.explain import explain, locate

        layout, value = layout_and_value(self)
        table = explain(layout, value)
        if self.status == "bad":
            return f"unchecked: the check bits fail, so any field may be wrong\n{table}"
        if self.repaired_bit:
            return f"repaired: {locate(layout, value, self.repaired_bit)}\n{table}"
        return table


def layout_and_value(string: String) -> tuple[Layout, int]:
    """Give a string's table, and its bits as one number. A bad string gets the table of the type that it shows."""
    length, value = from_hex_text(string.hex)
    if string.table is None:
        return BY_LENGTH[length].layout_of(string.type), value
    return layout_named(string.table), value


def names_its_sender(message: Message, number: int) -> bool:
    """Whether a string of this type has the slot of the satellite that sent it."""
    if message == "FDMA":
        return number == _FDMA_STRING_WITH_SENDER
    return number != _CDMA_ALMANAC
