"""The strings of one half hour, in order of time and satellite."""

from collections.abc import Iterator

import numpy as np

from glonav.bits.codec import pack
from glonav.bits.layout import Layout
from glonav.framing.batch import L1, Batch, make_batch
from glonav.layouts import cdma, fdma
from glonav.layouts.catalogue import FDMA, LEAP_FORMS, Form
from glonav.simulation.truth import SEGMENT
from glonav.simulation.words import Broadcast, Words
from glonav.types import Array, Packed

_FRAMES = SEGMENT // 30
_CYCLE = (10, 11, 12, 20, 25)
_QUIET_SKY = {"c_a": 1.0, "c_f107": 120.0, "c_ap": 10}


def strings(broadcast: Broadcast, form: Form, row: int, columns: list[int]) -> Iterator[Batch]:
    """`utc` is the start of each string, and `place` the same in seconds from the start of the half hour."""
    words = broadcast.calendar(row) | broadcast.satellites(row, form.message, columns)
    start = int(broadcast.truth.epochs[row]) - SEGMENT // 2
    leap = broadcast.leap_at_end(row)
    channels = np.array(broadcast.truth.channels)[columns]

    def batch(length: int, grid: Packed, seconds: Array) -> Batch:
        each = {"slot": np.tile(words["slot"], len(seconds)), "channel": np.tile(channels, len(seconds))}
        place = seconds.repeat(len(columns))
        return make_batch(length, grid.reshape(-1, grid.shape[-1]), place=place, utc=start + place, signal=L1, **each)

    if form is FDMA:
        # The frames start anew after a leap second; a missing second cuts the last string off.
        seconds = np.arange(0, SEGMENT - 2 * (leap < 0), 2)
        yield batch(form.length, _fdma(words, broadcast.almanac(row))[: len(seconds)], seconds)
        return
    seconds = np.arange(0, SEGMENT, int(form.other["ts"].lsb))
    sent = words["t_b"] - SEGMENT // 2 + seconds
    grid = _cdma(form, words, broadcast.almanac(row), sent, leap)
    if not leap:
        yield batch(form.length, grid, seconds)
        return
    yield batch(form.length, grid[:-1], seconds[:-1])
    number = 2 if leap > 0 else 1
    odd = LEAP_FORMS[form.message, number]
    yield batch(odd.length, _sealed(odd, odd.other, words | {"type": number, "ts": sent[-1], "p1": 0}), seconds[-1:])


def _sealed(form: Form, layout: Layout, words: Words) -> Packed:
    """The layout's words from arrays that broadcast to any shape. Those that are not given are zero."""
    names = [
        field.name for field in layout.fields if field.coding in ("unsigned", "sign-magnitude") and field.fixed is None
    ]
    columns = np.broadcast_arrays(*(words.get(name, 0) for name in names))
    packed = pack(layout, {name: column.ravel() for name, column in zip(names, columns, strict=True)})
    return form.code.seal(packed).reshape(*columns[0].shape, -1)


def _fdma(words: Words, almanac: Words) -> Packed:
    t_k = (words["t_b"] - SEGMENT // 2 + 30 * np.arange(_FRAMES))[:, None]
    words = words | {
        "t_k_hours": t_k // 3600,
        "t_k_minutes": t_k // 60 % 60,
        "t_k_seconds": t_k % 60,
        "n_a": words["n_t"],
    }
    words |= {"p2": words["t_b"] // fdma.T_B_STEP % 2, "p3": np.array([[1], [1], [1], [1], [0]])}
    count = len(words["slot"])
    superframe = np.zeros((5, 15, count, 2), np.uint64)
    for number in 2, 3, 4, 5:
        superframe[:, number - 1] = _sealed(FDMA, fdma.BY_TYPE[number], words | {"type": number})
    pages = almanac | {"model": almanac["slot"] * 0 + 1}
    pages["delta_i"] = almanac["inclination"] - fdma.NOMINAL_INCLINATION
    pages["delta_t"] = almanac["period"] - fdma.NOMINAL_PERIOD
    pages["perigee"], pages["node_longitude"] = _angles(almanac)
    by_slot: Words = {}
    for name, values in pages.items():
        by_slot[name] = np.zeros((64, 1))
        by_slot[name][almanac["slot"], 0] = values
    by_slot = {name: values[1:26].reshape(5, 5, 1) for name, values in by_slot.items()} | {"l_n": words["l_n"]}
    numbers = np.arange(6, 16, 2)[:, None]
    superframe[:, 5::2] = _sealed(FDMA, fdma.ALMANAC_EVEN, by_slot | {"type": numbers})
    superframe[:, 6::2] = _sealed(FDMA, fdma.ALMANAC_ODD, by_slot | {"type": numbers + 1})
    for number, layout in fdma.IN_FRAME_5.items():
        superframe[4, number - 1] = _sealed(FDMA, layout, words | {"type": number})
    grid = np.tile(superframe, (_FRAMES // 5, 1, 1, 1))
    grid[:, 0] = _sealed(FDMA, fdma.STRING_1, words | {"type": 1})
    return grid.reshape(-1, count, 2)


def _cdma(form: Form, words: Words, almanac: Words, sent: Array, leap: int) -> Packed:
    cycles = len(sent) // len(_CYCLE)
    subjects = (np.arange(cycles) % len(almanac["slot"]))[:, None]
    pages = almanac | {"delta_i": almanac["inclination"] - cdma.NOMINAL_INCLINATION}
    pages["delta_t"] = almanac["period"] - cdma.NOMINAL_PERIOD
    pages["perigee"], pages["node_longitude"] = _angles(almanac)
    # The field ends at 2.8 degrees from the nominal inclination.
    pages["delta_i"] = pages["delta_i"].clip(-0.049, 0.049)
    pages = {name: values[subjects] for name, values in pages.items()} | {"n_s": len(almanac["slot"]), "model": 2}
    words = words | _QUIET_SKY | {"ps": len(_CYCLE), "n_a": words["n_t"], "n_b": words["n_t"]}
    warning = np.zeros(len(sent), np.int64)
    warning[-2] = leap != 0
    by_type = []
    for index, number in enumerate(_CYCLE):
        service = {"type": number, "ts": sent[index :: len(_CYCLE), None], "a": warning[index :: len(_CYCLE), None]}
        by_type.append(_sealed(form, form.by_type[number], words | service | (pages if number == 20 else {})))
    return np.stack(by_type, axis=1).reshape(len(sent), len(words["slot"]), -1)


def _angles(almanac: Words) -> tuple[Array, Array]:
    """Half a turn itself does not fit the fields."""
    perigee, node = (
        almanac[name].clip(-np.pi * (1 - step), np.pi * (1 - step))
        for name, step in (("perigee", 2**-15), ("node_longitude", 2**-20))
    )
    return perigee, node
