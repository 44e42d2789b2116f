"""Fields to the hex digits of their string."""

import re
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from glonav.bits.codec import pack
from glonav.bits.layout import Layout
from glonav.bits.packed import to_ints
from glonav.errors import GlonavError
from glonav.framing.spelling import hex_text
from glonav.framing.string import String
from glonav.layouts.catalogue import LEAP_FORMS, ORDINARY, Form
from glonav.layouts.fdma_timing import LAST_FRAME
from glonav.records.names import message_name
from glonav.types import Message

# JSON output gives raw bits that are too wide for a number as hex text.
_WIDE_BITS = re.compile(r"0x[0-9A-Fa-f]+")


def encode_string(
    fields: Mapping[str, float | str] | String, message: Message | None = None, *, raw: bool = False
) -> str:
    """The hex digits of the string with these fields: the mirror of `decode_string`.

    Values are SI and are rounded to their least significant bit, or with `raw` are the bits themselves. Fixed, reserved
    and check bits may be left out, and so may `message` if the preamble or idle bit is given.
    A value that does not fit is an error that names its field.
    """
    if isinstance(fields, String):
        if fields.status == "bad":
            raise GlonavError(f"the string {fields.hex} fails its check bits, so it has no fields to encode")
        message = fields.message
        fields = fields.fields
    values: dict[str, ArrayLike] = dict(fields)
    for name, value in fields.items():
        if isinstance(value, str) and _WIDE_BITS.fullmatch(value):
            values[name] = int(value, 16)
    values.pop("check", None)
    form = _form_of(values, message)
    layout = _layout_of(form, values)
    packed = pack(layout, values, raw=raw)
    if len(packed) != 1:
        raise GlonavError("encode_string takes one value for each field")
    (sealed,) = to_ints(form.code.seal(packed), form.length)
    return hex_text(sealed, form.length)


def _form_of(values: Mapping[str, ArrayLike], message: str | None) -> Form:
    """Give the form of the string with these fields. Those of a leap second are shorter or longer than the rest."""
    name = message_name(message) if message else _message_of(values)
    if "payload" in values:
        return ORDINARY[name]
    return LEAP_FORMS.get((name, _type_in(values)), ORDINARY[name])


def _message_of(values: Mapping[str, ArrayLike]) -> Message:
    """Tell the message by the idle bit or the preamble among the fields."""
    if "idle" in values:
        return "FDMA"
    for form in ORDINARY.values():
        if values.get(form.lead.name) == form.lead.fixed:
            return form.message
    raise GlonavError("say which message this is: FDMA, L1OC or L3OC")


def _layout_of(form: Form, values: Mapping[str, ArrayLike]) -> Layout:
    """Give the table of the string with these fields. Their names tell whether string 14 or 15 is that of frame 5."""
    number = _type_in(values)
    if "payload" in values:
        return form.other
    in_frame_5 = form.layout_of(number, LAST_FRAME)
    if all(name in in_frame_5 for name in values):
        return in_frame_5
    return form.layout_of(number)


def _type_in(values: Mapping[str, ArrayLike]) -> int:
    """Give the string's number, from its fields."""
    number = values.get("type")
    if not isinstance(number, int | np.integer):
        raise GlonavError("the fields need a `type`, the string's number, as one whole number")
    return int(number)
