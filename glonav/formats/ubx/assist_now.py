"""MGA-GLO: the records that u-blox's AssistNow server sends to a receiver.

Each field is a word of the broadcast, so it has our own name for that word. It counts the word's LSB, in two's
complement.
"""

from collections.abc import Iterator

from glonav.formats.fields import MessageTable, raw_fields
from glonav.framing import decoded
from glonav.framing.counts import Counts
from glonav.layouts.catalogue import least_bit
from glonav.records.table import Table
from glonav.types import Array, Bytes, Ints

# Every payload starts with its type.
_START = decoded.message(1, ("type", 0, "u1"))
EPH = decoded.message(
    48,
    ("slot", 2, "u1"),
    ("f_t", 4, "u1"),
    ("b_n", 5, "u1"),
    ("model", 6, "u1"),
    ("channel", 7, "i1"),
    ("position", 8, "3<i4"),
    ("velocity", 20, "3<i4"),
    ("acceleration", 32, "3i1"),
    ("t_b", 35, "u1"),
    ("gamma", 36, "<i2"),
    ("e_n", 38, "u1"),
    ("delta_tau", 39, "i1"),
    ("tau", 40, "<i4"),
)
ALM = decoded.message(
    36,
    ("slot", 2, "u1"),
    ("day_number", 4, "<u2"),
    ("model", 6, "u1"),
    ("healthy", 7, "u1"),
    ("tau_a", 8, "<i2"),
    ("eccentricity", 10, "<u2"),
    ("node_longitude", 12, "<i4"),
    ("delta_i", 16, "<i4"),
    ("t_lambda", 20, "<u4"),
    ("delta_t", 24, "<i4"),
    ("period_rate", 28, "i1"),
    ("channel", 29, "i1"),
    ("perigee", 30, "<i2"),
)
TIMEOFFSET = decoded.message(
    20,
    ("day_number", 2, "<u2"),
    ("tau_c", 4, "<i4"),
    ("tau_gps", 8, "<i4"),
    ("ut1_utc", 12, "<i2"),
    ("ut1_utc_dot", 14, "<i2"),
)
_BY_TYPE = {1: EPH, 2: ALM, 3: TIMEOFFSET}
# These two LSBs are not the broadcast's, and no real file confirms them.
_OWN_LSB = {"tau_c": 2**-27, "tau_gps": 2**-31}


def assist_now(payloads: Bytes, places: Ints, counts: Counts) -> Iterator[Table]:
    """Yield the records in MGA-GLO payloads of one size. A payload whose type has another size holds none."""
    for number, table in _BY_TYPE.items():
        if payloads.shape[1] != table.itemsize:
            continue
        chosen = raw_fields(_START, payloads)["type"] == number
        if not chosen.any():
            continue
        heard = decoded.places_of(places[chosen])
        words = _words(table, payloads[chosen])
        if table is EPH:
            yield decoded.ephemerides(heard, counts, **words)
        elif table is ALM:
            yield decoded.almanacs(heard, counts, **words)
        else:
            yield decoded.times(heard.having(inferred=True), **words)


def _words(table: MessageTable, payloads: Bytes) -> dict[str, Array]:
    """Return the fields of the payloads in SI units."""
    words = {}
    for name, values in decoded.fields_of(table, payloads).items():
        lsb = _OWN_LSB.get(name, least_bit("FDMA", name))
        words[name] = values if lsb is None else values * lsb
    return words
