"""A short synthetic log in every container."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import glonav
from tests.support import wrap
from tests.support.samples import dump, golden, strings

CHECKSUMMED = "ubx", "sbf", "novatel", "novatel-ascii", "greis", "rtcm"
NAMES = (*CHECKSUMMED, "android", "pocketsdr", "text", "bits", "packed-bits", "rinex", "jsonl")


def written(nav, name, **settings):
    with TemporaryDirectory() as folder:
        nav.write(Path(folder, name), **settings)
        return Path(folder, name).read_bytes()


@cache
def logs():
    """R02, across a change of t_b."""
    fdma, l1oc, l3oc = (strings(message, 60, start="2024-01-01T12:29:30") for message in ("FDMA", "L1OC", "L3OC"))
    every = sorted(fdma + l1oc + l3oc, key=lambda string: string.time)
    nav = glonav.read(dump(every))
    return {
        "ubx": wrap.ubx(fdma),
        "sbf": wrap.sbf(fdma),
        "novatel": wrap.novatel_binary(fdma, "FRAME") + wrap.novatel_binary(fdma, "STRING"),
        "novatel-ascii": wrap.novatel_ascii(fdma, "FRAME") + wrap.novatel_ascii(fdma[:5], "STRING"),
        "greis": wrap.greis(every),
        "rtcm": written(glonav.read(glonav.simulate(duration=30, sats=(1, 2, 3)).ubx()), "out.rtcm3"),
        "android": wrap.android(fdma, raw=True),
        "pocketsdr": wrap.pocketsdr(every, 3),
        "text": dump(every),
        "bits": wrap.bit_text(fdma + l3oc).encode(),
        "packed-bits": wrap.packed(wrap.bit_text(fdma + l1oc)),
        "rinex": written(nav, "out.rnx"),
        "jsonl": golden(*{(record.kind, record.message): record for record in nav.records}.values()),
    }
