"""Finds the packets of a binary log where each is spelt in hex within a line of other text, such as JSON."""

import re

# The sync words of UBX, SBF, NovAtel, RTCM 3, SkyTraq and Hemisphere. Those of GREIS and SBP are too short to tell.
_SYNC = r"b5 ?62|24 ?40|aa ?44|d3 ?0[0-3]|a0 ?a1|24 ?42 ?49 ?4e"
_STARTS_A_PACKET = re.compile(_SYNC, re.IGNORECASE)
# Bytes in hex that stand as a word of their own, or as one word each. No packet has fewer than six.
_RUN = re.compile(
    r"""
    (?<!\w) (?:0x)?
    ( (?:[0-9a-f]{2}){6,}+ | [0-9a-f]{2} (?:[ ][0-9a-f]{2}(?!\w)){5,}+ )
    (?!\w)
    """,
    re.IGNORECASE | re.VERBOSE,
)
# A run with no sync word may be the rest of a packet, or a damaged one. With fewer bytes it is rather a time stamp.
_FEWEST_BYTES_WITHOUT_SYNC = 12
_MANY_DIGITS = re.compile(rf"[0-9a-f]{{{2 * _FEWEST_BYTES_WITHOUT_SYNC}}}", re.IGNORECASE)
# A run that starts with a sync word, for a search in bytes.
_PACKET = re.compile(rf"(?<![0-9a-f])(?:{_SYNC})(?: ?[0-9a-f]{{2}}){{4}}".encode(), re.IGNORECASE)


def packets_in(line: str) -> bytes:
    """Return the bytes of each run of hex that starts as a packet does, or else of the longest run, if any is long."""
    runs = _RUN.findall(line)
    packets = [run for run in runs if _STARTS_A_PACKET.match(run)]
    if packets:
        return bytes.fromhex("".join(packets))
    longest = max(map(bytes.fromhex, runs), key=len, default=b"")
    if len(longest) < _FEWEST_BYTES_WITHOUT_SYNC:
        return b""
    return longest


def has_much_hex(line: str) -> bool:
    """Tell whether a line has so many hex digits in a row that it was meant to hold a packet."""
    return bool(_MANY_DIGITS.search(line))


def start_of_first_line_with_a_packet(text: bytes) -> int | None:
    """Return where the first line starts that seems to hold a packet in hex, or None if there is none."""
    packet = _PACKET.search(text)
    if packet is None:
        return None
    return text.rfind(b"\n", 0, packet.start()) + 1
