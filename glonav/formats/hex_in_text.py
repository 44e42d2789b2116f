"""Finds the packets of a binary log where each is spelt in hex within a line of other text, such as JSON."""

import re

# The sync words of UBX, SBF, NovAtel, RTCM 3, SkyTraq and Hemisphere. Those of GREIS and SBP are too short to tell.
_SYNC_WORDS = (
    b"\xb5\x62",
    b"$@",
    b"\xaa\x44",
    b"\xd3\x00",
    b"\xd3\x01",
    b"\xd3\x02",
    b"\xd3\x03",
    b"\xa0\xa1",
    b"$BIN",
)
_BYTE = r"(?:0x)?[0-9a-f]{2}"
_SEPARATOR = r"(?:[ :,]|, )"
# Bytes in hex that stand as a word of their own, or as one word each. No packet has fewer than six.
_RUN = re.compile(
    rf"(?<!\w)(?:(?:0x)?(?:[0-9a-f]{{2}}){{6,}}+|{_BYTE}(?:{_SEPARATOR}{_BYTE}(?!\w)){{5,}}+)(?!\w)", re.IGNORECASE
)
_NO_DIGITS = re.compile(r"0x|[ :,]", re.IGNORECASE)
# A run with no sync word may be the rest of a packet, or a damaged one. With fewer bytes it is rather a time stamp.
_FEWEST_BYTES_WITHOUT_SYNC = 12
# As many as an FDMA string has.
_MANY_DIGITS = re.compile(r"[0-9a-f]{22}", re.IGNORECASE)
_HEX_IN_JSON = re.compile(r'"(\w+)" *: *"((?:[0-9a-f]{2})++)"', re.IGNORECASE)
# The start of a packet, for a quick search in bytes.
_ANY_SYNC = "|".join(sync.hex(" ").replace(" ", "[ :]?") for sync in _SYNC_WORDS)
_PACKET = re.compile(rf"(?<![0-9a-f])(?:{_ANY_SYNC})(?:[ :]?[0-9a-f]{{2}}){{4}}".encode(), re.IGNORECASE)


def packets_in(line: str) -> bytes:
    """Return the bytes of each run of hex that starts as a packet does, or else of the longest run, if any is long."""
    runs = [bytes.fromhex(_NO_DIGITS.sub("", run)) for run in _RUN.findall(line)]
    packets = [run for run in runs if run.startswith(_SYNC_WORDS)]
    if packets:
        return b"".join(packets)
    longest = max(runs, key=len, default=b"")
    if len(longest) < _FEWEST_BYTES_WITHOUT_SYNC:
        return b""
    return longest


def hex_by_key(line: str) -> dict[str, bytes]:
    """Return the bytes of each value in a line of JSON that is hex, however short, by its key."""
    return {key: bytes.fromhex(digits) for key, digits in _HEX_IN_JSON.findall(line)}


def has_much_hex(line: str) -> bool:
    """Tell whether a line has so many hex digits in a row that it was meant to hold a packet or a string."""
    return bool(_MANY_DIGITS.search(line))


def start_of_first_line_with_a_packet(text: bytes) -> int | None:
    """Return where the first line starts that seems to hold a packet in hex, or None if there is none."""
    packet = _PACKET.search(text)
    if packet is None:
        return None
    return text.rfind(b"\n", 0, packet.start()) + 1
