"""The `String` for some bits, their words and what the container says of them."""

from typing import NamedTuple

from glonav.bits.layout import Layout
from glonav.framing.batch import NO_CHANNEL, NO_SLOT, NO_TIME, STATUS_NAMES, Signal
from glonav.framing.spelling import hex_text
from glonav.framing.string import String, names_its_sender
from glonav.layouts.catalogue import FDMA, Form
from glonav.records.names import sat_name
from glonav.time.calendar import to_datetime

_FDMA_SIGNALS: dict[int, str] = {Signal.L1: "L1OF", Signal.L2: "L2OF"}


class Reception(NamedTuple):
    """How a string was received. Each item is a column of `Batch`."""

    status: int
    mended: int = 0
    place: int = 0
    slot: int = NO_SLOT
    signal: int = Signal.UNKNOWN
    channel: int = NO_CHANNEL
    utc: int = NO_TIME


def make_string(
    form: Form,
    value: int,
    number: int,
    layout: Layout | None,
    words: dict[str, float],
    reception: Reception,
    file: str | None = None,
) -> String:
    """Build the string of type `number` whose bits are `value`. A bad one has no `layout` and no `words`."""
    slot = reception.slot
    if slot == NO_SLOT and names_its_sender(form.message, number):
        slot = int(words.get("slot", NO_SLOT))
    sat = None if slot == NO_SLOT else sat_name(slot)
    signal = _FDMA_SIGNALS.get(reception.signal) if form is FDMA else form.message
    channel = None if reception.channel == NO_CHANNEL else reception.channel
    time = None if reception.utc == NO_TIME else to_datetime(reception.utc)
    return String(
        message=form.message,
        signal=signal,
        sat=sat,
        type=number,
        hex=hex_text(value, form.length),
        status=STATUS_NAMES[reception.status],
        fields=words,
        table=layout.name if layout else None,
        inferred=layout.inferred if layout else False,
        channel=channel,
        time=time,
        file=file,
        place=reception.place,
        repaired_bit=_bit_number(form, reception.mended),
    )


def _bit_number(form: Form, mended: int) -> int | None:
    """Give the ICD's number of a repaired bit. A batch counts it from the end, as only FDMA's ICD does."""
    if not mended:
        return None
    if form is FDMA:
        return mended
    return form.length + 1 - mended
