"""Streams that are read as they come: the decoder, its window, the sources and the feeds."""

from glonav.live.decoder import Decoder

__all__ = ["Decoder"]
