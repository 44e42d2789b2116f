"""Whether a file that an output would replace is more than an earlier output."""

import re
from contextlib import closing, suppress

from glonav.errors import InputError
from glonav.files.archives import members
from glonav.files.detection import detect
from glonav.files.sources import Source
from glonav.files.text import Transcoder
from glonav.formats.catalogue import FORMATS

_HEAD = 1 << 18
_OURS = re.compile(rb'(?i)# Synthetic strings from glonav|<!doctype html|\{"schema"|schema,kind,')
_OTHER_SYSTEM = re.compile(rb"(?m)^(?:[GECJIS][ \d]\d \d{4} |> EPH [GECJIS])")
_NMEA = re.compile(rb"\$[GBP][A-Z]{3,5},")
# Message 1020 with its frame is this long.
_START_OF_1020, _SIZE_OF_1020 = b"\xd3\x00\x2d\x3f", 51


def what_would_be_lost(path: str) -> str | None:
    with closing(members(Source(path, path))) as found:
        name, chunks = next(found, ("", iter(())))
        if name != path:
            return "an archive"
        with suppress(InputError):
            data = next(chunks, b"")
            if b"RINEX VERS" in data[:200]:
                return _of_rinex(data) or next(filter(None, map(_other_systems, chunks)), None)
            return _of_other(data[:_HEAD])
    return "a file that cannot be read"


def _of_rinex(data: bytes) -> str | None:
    title = data[20:60].upper()
    if not title.startswith((b"N", b"G")):
        return "a RINEX file of observations or other measurements"
    if title.startswith(b"N") and data[:9].strip().startswith(b"2"):
        return "a RINEX file of GPS"
    return _other_systems(data)


def _other_systems(data: bytes) -> str | None:
    return "a RINEX file with other systems' data" if _OTHER_SYSTEM.search(data) else None


def _of_other(data: bytes) -> str | None:
    if not data.strip() or _OURS.match(data) or _is_our_rtcm(data):
        return None
    text = Transcoder().feed(data, True)
    if container := detect(text, ended=True, at_the_start=True):
        return None if container.name in ("jsonl", "csv") else f"a log ({container.title})"
    for reader in (entry.reader for entry in FORMATS):
        if reader.contents(data):
            return f"a log ({reader.title})"
    if _NMEA.search(text):
        return "a log (NMEA)"
    if text.startswith((b"#aP", b"#cP", b"#dP", b"#cV", b"#dV")):
        return "a file of precise orbits"
    return "binary data that glonav did not write" if b"\0" in text else None


def _is_our_rtcm(data: bytes) -> bool:
    """Nothing but message 1020, and none of them twice. A stream repeats itself."""
    frames = [data[at : at + _SIZE_OF_1020] for at in range(0, len(data) - len(_START_OF_1020), _SIZE_OF_1020)]
    return (
        bool(frames) and all(frame.startswith(_START_OF_1020) for frame in frames) and len(set(frames)) == len(frames)
    )
