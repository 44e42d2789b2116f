"""A short synthetic log in every container."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from click.testing import CliRunner

import glonav
from glonav.cli import glonav as command
from tests.support import receivers, wrap
from tests.support.samples import dump, golden, strings

CHECKSUMMED = (
    "ubx",
    "sbf",
    "novatel",
    "novatel-ascii",
    "greis",
    "rtcm",
    "sbp",
    "sbp-json",
    "hex",
    "skytraq",
    "hemisphere",
)
NAMES = (*CHECKSUMMED, "android", "pocketsdr", "text", "bits", "packed-bits", "rinex", "jsonl", "csv", "symbols", "npy")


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
    own = [replace(record, channel=wrap.CHANNEL) for record in nav.ephemerides if record.message == "FDMA"]
    return {
        "ubx": wrap.ubx(fdma),
        "sbf": wrap.sbf(fdma) + receivers.sbf(own[0]),
        "novatel": wrap.novatel_binary(fdma, "FRAME")
        + wrap.novatel_binary(fdma, "STRING")
        + receivers.novatel_binary(own[0]),
        "novatel-ascii": wrap.novatel_ascii(fdma, "FRAME")
        + wrap.novatel_ascii(fdma[:5], "STRING")
        + receivers.novatel_text(own[0]),
        "skytraq": b"".join(wrap.skytraq_time(string.time) + wrap.skytraq([string]) for string in fdma),
        "hemisphere": wrap.hemisphere(fdma),
        "greis": wrap.greis(every),
        "rtcm": written(glonav.read(glonav.simulate(duration=30, sats=(1, 2, 3)).ubx()), "out.rtcm3"),
        "sbp": b"".join(map(receivers.sbp, own * 2)),
        "sbp-json": b"".join(map(receivers.sbp_json, own)),
        "agl": b"".join(map(receivers.agl, (record for record in nav.almanacs if record.message == "FDMA"))),
        "hex": wrap.xxd(wrap.ubx(fdma)),
        "symbols": wrap.symbols(fdma).astype("<f4").tobytes(),
        "npy": wrap.npy([list(wrap.packed(wrap.bits(string))) for string in fdma]),
        "android": wrap.android(fdma, raw=True),
        "pocketsdr": wrap.pocketsdr(every, 3),
        "text": dump(every),
        "bits": wrap.bit_text(fdma + l3oc).encode(),
        "packed-bits": wrap.packed(wrap.bit_text(fdma + l1oc)),
        "rinex": written(nav, "out.rnx"),
        "csv": CliRunner()
        .invoke(command, ["decode", "-", "--format", "csv", "--sat", "R02"], dump(every))
        .stdout_bytes,
        "jsonl": golden(*{(record.kind, record.message): record for record in nav.records}.values()),
    }
