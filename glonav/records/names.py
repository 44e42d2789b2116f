"""The names of satellites and messages."""

import re
from functools import lru_cache
from typing import TypeVar, get_args

import numpy as np

from glonav.errors import GlonavError
from glonav.types import Array, Ints, Message, Satellites

MESSAGES: tuple[Message, ...] = get_args(Message)
# The slot of a row that names no satellite.
NO_SLOT = 0
LAST_SLOT = 63
# Since 2005 the channels in use are -7 to +6, and the ICD allows up to +13. The early satellites used 0 to 24.
LOWEST_CHANNEL = -7
HIGHEST_CHANNEL = 13
HIGHEST_EARLY_CHANNEL = 24
H_N_VALUES = 32
_SATELLITE_NAME = re.compile(r"(?:R|GLO(?:NASS)?|SLOT|SAT|SV|PRN)?[ _:=-]?0*(\d{1,2})", re.IGNORECASE | re.ASCII)

_NAMES = tuple(f"R{slot:02}" for slot in range(LAST_SLOT + 1))
SAT_NAMES = np.array(_NAMES)
# Each slot as a NumPy scalar. That acts as an array of no shape, and makes one satellite's state twice as quick.
_AS_SCALAR: list[Ints] = list(np.arange(LAST_SLOT + 1))
# Slots 1 to 24 are three planes of eight. Those above are spares.
LAST_REGULAR_SLOT = 24
SLOTS_IN_A_PLANE = 8
_FDMA_SIGNALS = ("L1OF", "L2OF")

_Slots = TypeVar("_Slots", int, Array)


def sat_name(slot: int) -> str:
    """The name of a slot, such as "R05" for 5."""
    return _NAMES[slot]


@lru_cache(maxsize=256, typed=True)
def slot_of(sat: str | int) -> int:
    """The slot in "R05", "r5", "GLO05" or 5. Anything else raises `GlonavError`."""
    text = str(sat).strip()
    match = _SATELLITE_NAME.fullmatch(text)
    is_negative = text.startswith("-")  # the pattern would take its sign for the dash of "R-5"
    if not match or is_negative or not 1 <= int(match[1]) <= LAST_SLOT:
        raise GlonavError(f"{sat!r} is not a GLONASS satellite: expected R01 to R{LAST_SLOT}")
    return int(match[1])


def slots_of(sats: Satellites) -> Ints:
    """The slots of one satellite or of many, in the shape in which they were given."""
    if isinstance(sats, str | int):
        return _AS_SCALAR[slot_of(sats)]
    given = np.asarray(sats)
    slots = [slot_of(sat) for sat in given.ravel().tolist()]
    return np.array(slots, np.int64).reshape(given.shape)


def opposite(slots: _Slots) -> _Slots:
    """The slot half a turn away in the same plane, which shares the channel. A spare slot gives `NO_SLOT`."""
    plane = (slots - 1) // SLOTS_IN_A_PLANE
    index = (slots - 1) % SLOTS_IN_A_PLANE
    opposite_index = (index + SLOTS_IN_A_PLANE // 2) % SLOTS_IN_A_PLANE
    opposite_slots = plane * SLOTS_IN_A_PLANE + opposite_index + 1
    is_in_a_plane = (slots >= 1) & (slots <= LAST_REGULAR_SLOT)
    # NO_SLOT is zero. Unlike `np.where`, a product leaves an `int` an `int`.
    found: _Slots = opposite_slots * is_in_a_plane
    return found


def channel_of_h_n(h_n: Array) -> Array:
    """The channel for each H_n of the almanac. Its five bits have 25 to 31 for -7 to -1; any other number stays."""
    is_negative = (h_n > HIGHEST_EARLY_CHANNEL) & (h_n < H_N_VALUES)
    return np.where(is_negative, h_n - H_N_VALUES, h_n)


def message_name(message: str) -> Message:
    """The message that a user means by "l3oc" or "L1OF". Anything else raises `GlonavError`."""
    if message.upper() in _FDMA_SIGNALS:
        return "FDMA"
    for name in MESSAGES:
        if message.upper() == name:
            return name
    raise GlonavError(f"{message!r} is not a message: expected one of {', '.join(MESSAGES)}")
