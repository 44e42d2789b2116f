"""The strings in Javad's messages lD (FDMA) and ud (CDMA). Neither has been tested on real data.

Offsets count from the start of the body, and the sizes leave out the checksum.
"""

import math

import numpy as np

from glonav.bits.codec import extract_field
from glonav.bits.packed import from_bytes, put_bits
from glonav.formats.fields import raw_fields
from glonav.formats.greis.records import UNKNOWN_CHANNEL
from glonav.framing import decoded
from glonav.framing.batch import L1, L2, NO_TIME, Batch, channels_of, known_slot, make_batch
from glonav.framing.counts import Counts
from glonav.framing.reader import seal_stripped_strings
from glonav.layouts.catalogue import BY_LENGTH, FDMA, ORDINARY, Form
from glonav.types import Array, Bytes, Ints, Packed

# In some firmware, a count of corrected bits follows these fields.
LD = decoded.message(
    24,
    ("num", 0, "u1"),  # the slot
    ("fcn", 1, "i1"),  # the channel
    ("time", 2, "<u4"),  # s of GLONASS time
    ("type", 6, "u1"),  # the signal
    ("data", 8, "4<u4"),  # the low 25 bits of each are the next 25 of the string
)
_L1_CA = 0
_L2_CA = 2
_BITS_PER_PIECE = 25
_UNKNOWN_TIME = 0xFFFFFFFF
# In ud, the slot, a time, a type and a count come first. Then the string follows, left-aligned in 32-bit pieces.
_UD_STRING_AT = 7
_UD_PIECE = np.dtype("<u4")


def fdma_strings(bodies: Bytes, places: Ints, counts: Counts) -> Batch:
    """Return the strings of the open service in lD bodies of one size."""
    fields = raw_fields(LD, bodies)
    is_open_service = (fields["type"] == _L1_CA) | (fields["type"] == _L2_CA)
    if not is_open_service.all():
        counts.note("lD messages of the P-code and of L3 hold other data, and are not read")
        fields = fields[is_open_service]
        places = places[is_open_service]

    packed = _joined(fields["data"])
    if seal_stripped_strings(packed).any():  # whether receivers pass the check bits on is unconfirmed
        counts.note("some lD strings have no check bits, so only the message's checksum vouches for them")

    seconds = fields["time"].astype(np.int64)
    return make_batch(
        FDMA.length,
        packed,
        place=places,
        slot=known_slot(fields["num"].astype(np.int16)),
        channel=channels_of(fields["fcn"], fillers=UNKNOWN_CHANNEL),
        signal=np.where(fields["type"] == _L1_CA, L1, L2),
        clock=np.where(seconds == _UNKNOWN_TIME, NO_TIME, seconds),
    )


def cdma_strings(bodies: Bytes, places: Ints, counts: Counts) -> list[Batch]:
    """Return the strings in ud bodies of one size, with a batch for each length of string.

    The meaning of the type byte is disputed, so the preamble and the CRC tell which string a body holds. What fails
    every CRC is taken for a bad string of the ordinary length, if it has a preamble.
    """
    piece_count = (bodies.shape[1] - _UD_STRING_AT) // _UD_PIECE.itemsize
    size = piece_count * _UD_PIECE.itemsize
    pieces = bodies[:, _UD_STRING_AT : _UD_STRING_AT + size].view(_UD_PIECE)
    data = pieces.byteswap().view(np.uint8)
    forms = [form for form in BY_LENGTH.values() if form is not FDMA and form.length <= 8 * size]
    # Each attempt is a form, and whether its CRC must be right.
    attempts = [(form, True) for form in forms]
    attempts += [(form, False) for form in forms if form is ORDINARY[form.message]]

    batches = []
    unread = np.ones(len(bodies), np.bool_)
    for form, needs_crc in attempts:
        packed = _first_bits(data, form)
        fits = unread & (extract_field(form.other, packed, "preamble") == form.lead.fixed)
        if needs_crc:
            fits &= form.code.syndromes(packed) == 0
        if fits.any():
            batches.append(make_batch(form.length, packed[fits], place=places[fits]))
            unread &= ~fits
    counts.lose("ud message that is not L1OC or L3OC", places[unread])
    return batches


def _joined(pieces: Array) -> Packed:
    """Return the FDMA strings that lie in the low 25 bits of each row's four numbers."""
    packed = from_bytes(np.zeros((len(pieces), math.ceil(FDMA.length / 8)), np.uint8))
    for index, offset in enumerate(range(0, FDMA.length, _BITS_PER_PIECE)):
        bits = pieces[:, index] % 2**_BITS_PER_PIECE
        width = min(_BITS_PER_PIECE, FDMA.length - offset)
        put_bits(packed, offset, width, bits >> (_BITS_PER_PIECE - width))
    return packed


def _first_bits(data: Bytes, form: Form) -> Packed:
    """Return as many bits from the start of each row as a string of this form has."""
    size = math.ceil(form.length / 8)
    spare_bits = 8 * size - form.length
    rows = data[:, :size].copy()
    rows[:, -1] = (rows[:, -1] >> spare_bits) << spare_bits
    return from_bytes(rows)
