"""Which strings make which record. A set is the strings of one record, with what their frame says about them."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from glonav.assembly.frames import Frames, Joiner, frame_numbers
from glonav.bits.codec import extract, extract_field
from glonav.framing.batch import BAD, CORRECTED, NO_TIME, Batch
from glonav.framing.reader import well_formed
from glonav.framing.words import frame_start, from_t_b, masked
from glonav.layouts import fdma
from glonav.layouts.catalogue import BY_LENGTH, FDMA, ORDINARY, Form
from glonav.records.table import Table
from glonav.time.calendar import DAY, HALF_HOUR, HOUR, MOSCOW, wrap
from glonav.types import Array, Packed

CDMA_SETS = {"clock": (10,), "time": (10, 12), "ephemeris": (10, 11, 12)}


class Assembler:
    """Batches of any message to tables of sets, with kinds such as "FDMA ephemeris" and "L3OC type 20"."""

    def __init__(self, withhold: bool = False) -> None:
        self.joiners = {message: Joiner(form, withhold) for message, form in ORDINARY.items()}

    def feed(self, batch: Batch) -> list[Table]:
        form = BY_LENGTH[batch.length]
        return [*_single_strings(form, batch), *self.join(batch)] if form.by_type else []

    def join(self, batch: Batch) -> list[Table]:
        form = BY_LENGTH[batch.length]
        if (frames := self.joiners[form.message].feed(batch)) is None:
            return []
        makers = _ephemerides, _clocks, _times, _almanacs
        return [sets for make in makers for sets in make(frames)] if form is FDMA else list(_cdma(form, frames))


def _sets(kind: str, batch: Batch, found: Table, strings: Packed, **more: Any) -> Table:
    """`label` is the slot that the container gave, and `utc` its time tag."""
    rows = found["row"]
    places, utc = batch.place[rows], batch.utc[rows]
    sets = Table(kind, len(found), strings=strings, label=batch.slot[rows], first=places, last=places, **more)
    sets["copies"], sets["flagged"] = found["copies"], found["flagged"]
    if (utc != NO_TIME).any():
        sets["utc"] = np.where(utc == NO_TIME, np.nan, utc)
    return sets


def _fdma_strings(frames: Frames, found: Table, numbers: Sequence[int]) -> Packed:
    return masked([fdma.BY_TYPE[n] for n in numbers], [frames.string(n, found) for n in numbers], ["l_n"])


def _ephemerides(frames: Frames) -> Iterator[Table]:
    numbers = 1, 2, 3, 4
    if found := frames.completed(numbers):
        strings = [frames.string(number, found) for number in numbers]
        yield _sets(
            "FDMA ephemeris",
            frames.batch,
            found,
            masked([fdma.BY_TYPE[number] for number in numbers], strings, ["l_n"]),
            corrected=frames.corrected(numbers, found),
            channel=frames.batch.channel[found["row"]],
            p3=extract_field(fdma.STRING_3, strings[2], "p3"),
            **from_t_b(frame_start(fdma.STRING_1, strings[0]), extract_field(fdma.STRING_2, strings[1], "t_b")),
        )


def _clocks(frames: Frames) -> Iterator[Table]:
    """Strings 3 and 4 of the frames that make no ephemeris. `sent` is a Moscow time of day, from t_k or the tag."""
    found = frames.completed((3, 4))
    if found := found.view(~(frames.has(1, found) & frames.has(2, found))):
        utc = frames.batch.utc[found["row"]]
        tagged = np.where(utc == NO_TIME, np.nan, (utc + MOSCOW) % DAY // 30 * 30)
        sent = np.where(frames.has(1, found), _t_k(frames, found), tagged)
        yield _sets(
            "FDMA clock",
            frames.batch,
            found,
            _fdma_strings(frames, found, (2, 3, 4)),
            corrected=frames.corrected((2, 3, 4), found),
            sent=sent,
            last_sent=sent,
            half_hour=sent // HALF_HOUR,
        )


def _t_k(frames: Frames, found: Table) -> Array:
    return np.where(frames.has(1, found), frame_start(fdma.STRING_1, frames.string(1, found)), np.nan)


def _sender(frames: Frames, found: Table) -> dict[str, Array]:
    """What string 4 says of the sender, where it came."""
    words = extract(fdma.STRING_4, frames.string(4, found), ("slot", "model"))
    return {"sender": words["slot"].astype(np.int8), "first_generation": frames.has(4, found) & (words["model"] == 0)}


def _times(frames: Frames) -> Iterator[Table]:
    if found := frames.completed((5,)):
        yield _sets(
            "FDMA time",
            frames.batch,
            found,
            _fdma_strings(frames, found, (5,)),
            corrected=frames.corrected((4, 5), found),
            n_t=extract_field(fdma.STRING_4, frames.string(4, found), "n_t").astype(np.int16),
            sent=_t_k(frames, found),
            **_sender(frames, found),
        )


def _almanacs(frames: Frames) -> Iterator[Table]:
    """Almanacs and the Earth's rotation, which string 5 of their frame dates."""
    count = frames.rows.shape[1]
    every = Table("frames", count, frame=np.arange(count), row=frames.rows[5].clip(max=frames.batch.size - 1))
    day = extract(fdma.STRING_5, frames.string(5, every), ("n_a", "n4"))
    context = _sender(frames, every) | {name: values.astype(np.int16) for name, values in day.items()}
    has_14 = np.flatnonzero(frames.rows[14] < frames.batch.size)
    numbers = np.zeros(count, np.int64)
    numbers[has_14] = frame_numbers(frames, Table("frames", len(has_14), frame=has_14, row=frames.rows[14][has_14]))

    def sets(kind: str, found: Table, strings: Packed, members: Sequence[int]) -> Table:
        known = {name: values[found["frame"]] for name, values in context.items()}
        return _sets(kind, frames.batch, found, strings, corrected=frames.corrected((5, *members), found), **known)

    for pair in ((even, even + 1) for even in range(6, 16, 2)):
        found = frames.completed((5, *pair))
        if pair == (14, 15):
            slots = extract_field(fdma.ALMANAC_EVEN, frames.string(14, found), "slot")
            found = found.view((slots == 5 * numbers[found["frame"]]) & (slots <= 20))
        if found:
            yield sets("FDMA almanac", found, _fdma_strings(frames, found, pair), pair)
    found = frames.completed((5, 14))
    if found := found.view(numbers[found["frame"]] == 5):
        yield sets("FDMA earth", found, masked([fdma.FRAME_5_STRING_14], [frames.string(14, found)]), (14,))


def _cdma(form: Form, frames: Frames) -> Iterator[Table]:
    for kind, numbers in CDMA_SETS.items():
        if found := frames.completed(numbers):
            strings = [frames.string(number, found) for number in numbers]
            times = extract(form.by_type[10], strings[0], ("ts", "t_b"))
            lead = wrap(times["ts"] - times["t_b"])
            yield _sets(
                f"{form.message} {kind}",
                frames.batch,
                found,
                masked([form.by_type[number] for number in numbers], strings, ["p1"]),
                corrected=frames.corrected(numbers, found),
                sent=lead,
                last_sent=lead,
            )


def _single_strings(form: Form, batch: Batch) -> Iterator[Table]:
    """The CDMA types that need no other string. `sent` is their Moscow time of day."""
    if form is FDMA:
        return
    types = extract_field(form.other, batch.packed, "type") * ((batch.status != BAD) & well_formed(batch, form))
    for number, layout in form.by_type.items():
        if number not in CDMA_SETS["ephemeris"] and (rows := np.flatnonzero(types == number)).size:
            sent = extract_field(layout, batch.packed[rows], "ts")
            yield _sets(
                f"{form.message} type {number}",
                batch,
                Table("strings", len(rows), row=rows, flagged=False),
                masked([layout], [batch.packed[rows]], ["p1", "p2", "kp", "h_j"]),
                # Type 25 can stay the same for a day, and its ionosphere words are dated by when it was sent.
                corrected=batch.status[rows] == CORRECTED,
                sent=sent,
                hour=sent // HOUR if number == 25 else 0,
            )
