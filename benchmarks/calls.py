"""Small calls, as positioning code makes one each epoch and a test one for each string."""

import sys
from datetime import timedelta
from pathlib import Path

import numpy as np
import pyrtklib
from common import best, row, table

import glonav
from glonav.bits.checks import HAMMING
from glonav.layouts import fdma

sys.path.append(str(Path(__file__).parent.parent))
from tests.support.peers import geph_of, gtime_of

CALLS = 2000
STRING_4 = "0419F51000000040009547"
WORDS = [
    (field.name, field.last - 1, field.width, field.coding == "sign-magnitude", field.scale)
    for field in fdma.STRING_4.fields
]
CHECKS = [sum((int(column) >> row & 1) << bit for bit, column in enumerate(HAMMING.columns[::-1])) for row in range(8)]


def plain_decode(digits):
    value, fields = int(digits, 16), {}
    if any((value & mask).bit_count() & 1 for mask in CHECKS):
        return fields
    for name, shift, width, signed, scale in WORDS:
        bits = value >> shift & (1 << width) - 1
        fields[name] = (-(bits ^ 1 << width - 1) if signed and bits >> width - 1 else bits) * scale
    return fields


def compare(work, ours, beside, peer):
    ours(), peer()
    times = best(*(lambda call=call: [call() for _ in range(CALLS)] for call in (ours, peer)), rounds=15)
    mine, theirs = (seconds / CALLS * 1e6 for seconds in times)
    row(work, f"{mine:.1f} µs", f"{beside}: {theirs:.1f} µs", f"{mine / theirs:.1f}x the time")


def main():
    assert plain_decode(STRING_4) == glonav.decode_string(STRING_4).fields
    nav = glonav.read(glonav.simulate(duration=7200).ubx())
    records = nav.ephemerides[:8]
    when, sats, ranges = records[0].epoch + timedelta(0, 450), [record.sat for record in records], np.full(8, 21e6)
    time, gephs, out = gtime_of(when), list(map(geph_of, records)), [pyrtklib.Arr1Ddouble(size) for size in (3, 1, 1)]
    table("work", "glonav", "beside", "ratio")
    compare(
        "`decode_string(hex).fields`",
        lambda: glonav.decode_string(STRING_4).fields,
        "shifts and masks",
        lambda: plain_decode(STRING_4),
    )
    compare(
        "`nav.states`, one satellite and `datetime`",
        lambda: nav.states("R01", when),
        "`geph2pos`",
        lambda: pyrtklib.geph2pos(time, gephs[0], *out),
    )
    compare(
        "`nav.transmission`, one epoch of 8",
        lambda: nav.transmission(sats, when, ranges, scale="utc"),
        "8 `geph2pos`",
        lambda: [pyrtklib.geph2pos(time, geph, *out) for geph in gephs],
    )


if __name__ == "__main__":
    main()
