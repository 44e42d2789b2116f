"""Carrier frequencies."""

from glonav.errors import GlonavError

# The frequency of channel 0 and the spacing of the channels, in Hz.
_CARRIERS = {
    "L1OF": (1602e6, 562.5e3),
    "L2OF": (1246e6, 437.5e3),
    "L1OC": (1600.995e6, 0.0),
    "L2OC": (1248.06e6, 0.0),
    "L3OC": (1202.025e6, 0.0),
}
SIGNALS = tuple(_CARRIERS)
_SHORT_NAMES = {"L1": "L1OF", "L2": "L2OF", "L3": "L3OC"}


def carrier(signal: str) -> tuple[float, float]:
    """A signal's frequency on channel 0 and the spacing of its channels, in Hz. A CDMA signal has no spacing."""
    name = _SHORT_NAMES.get(signal.upper(), signal.upper())
    if name not in _CARRIERS:
        raise GlonavError(f"{signal!r} is not a signal: expected one of {', '.join(_CARRIERS)}")
    return _CARRIERS[name]


def carrier_frequency(signal: str, channel: int | None = None) -> float:
    """The carrier of "L1OF", "L2OF", "L1OC", "L2OC" or "L3OC", in Hz. The FDMA signals need the `channel`."""
    base, spacing = carrier(signal)
    if spacing and channel not in range(-7, 14):
        raise GlonavError(f"the carrier of {signal} needs a channel from -7 to 13, not {channel}")
    return base + spacing * (channel or 0)
