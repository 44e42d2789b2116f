"""`simulate`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np

from glonav.errors import GlonavError
from glonav.files.output import PathLike, suffix_of, warn_if_misnamed, write_whole
from glonav.files.sources import Input, Progress
from glonav.formats.text.writer import write_text
from glonav.formats.ubx.writer import write_ubx
from glonav.framing.batch import Batch
from glonav.layouts.catalogue import FDMA, ORDINARY
from glonav.navigation import Navigation, dataset_of, read
from glonav.records.kinds import COMPONENTS, EPHEMERIS
from glonav.records.names import message_name, sat_name, slot_of
from glonav.records.schema import Ephemeris
from glonav.records.sequence import Records
from glonav.simulation import truth
from glonav.simulation.faults import parse_fault, planted
from glonav.simulation.frames import strings
from glonav.simulation.words import Broadcast
from glonav.time.calendar import (
    BLOCK_DAYS,
    DAY,
    day_of,
    day_start,
    label_text,
    quarter_bounds,
    to_datetime,
    to_label,
    utc_text,
)
from glonav.time.leaps import LeapTable, leap_table
from glonav.time.parsing import parse_duration, parse_utc_label
from glonav.types import Duration, Message, Satellites, When

DEFAULT_START, DEFAULT_DURATION = "2024-01-01T12:00:00", 300
LONGEST = 400 * DAY
_LAST_FDMA_SLOT = 31
_STORED_KEYS = {key.name for key in EPHEMERIS.stored_keys}


def simulate(
    source: Input | Navigation | None = None,
    *,
    start: When | None = None,
    duration: Duration | None = None,
    messages: Message | Sequence[Message] = "FDMA",
    sats: Satellites | None = None,
    seed: int = 0,
    bit_error_rate: float = 0.0,
    loss_rate: float = 0.0,
    leap_second: int = 0,
    faults: str | Sequence[str] = (),
) -> Simulation:
    """A valid stream of strings from `start` (UTC) for `duration`. The same arguments give the same bytes.

    The satellites are a nominal 24, or those of `source`, whose span is then the default. `sats` limits who sends.
    Each bit is flipped with probability `bit_error_rate`, and each string lost with `loss_rate`. The leap seconds of
    the table are sent; `leap_second`, +1 or -1, adds one at the end of the quarter in which the stream starts.
    Each of `faults` is "KIND,SAT,START,DURATION", such as "wrong-clock,R05,2024-01-01T13:00,2h". The kinds are
    opposite-satellite, second-satellite, turned-orbit, wrong-clock and wrong-bit, and the lasting clock-step and
    manoeuvre. By default it strikes every satellite, for the half hour in the middle of the stream.
    """
    nav = source if source is None or isinstance(source, Navigation) else read(source, near=start)
    first, last = _span(nav, start, None if duration is None else parse_duration(duration))
    if not (0 <= bit_error_rate <= 1 and 0 <= loss_rate <= 1):
        raise GlonavError("the bit error rate and the loss rate must be from 0 to 1")
    if leap_second not in (-1, 0, 1) or seed < 0:
        raise GlonavError("leap_second must be -1, 0 or 1, and the seed must not be negative")
    leaps = dataset_of(nav).leaps if nav else leap_table()
    if leap_second:
        leaps = LeapTable(leaps.steps | {quarter_bounds(first)[1]: leap_second}, leaps.expires)
    epochs = truth.segment_epochs(first, last)
    model = truth.from_records(nav, epochs, leaps) if nav else truth.nominal(epochs, leaps, np.random.default_rng(seed))
    slots = model.slots if sats is None else sorted({slot_of(sat) for sat in np.atleast_1d(sats).tolist()})
    if absent := [sat_name(slot) for slot in slots if slot not in model.slots]:
        raise GlonavError(f"the constellation has no {', '.join(absent)}")
    names = list(dict.fromkeys(map(message_name, [messages] if isinstance(messages, str) else messages)))
    senders = {
        name: [model.slots.index(slot) for slot in slots if name != "FDMA" or slot <= _LAST_FDMA_SLOT] for name in names
    }
    if not senders or not all(senders.values()):
        raise GlonavError("there is nothing to send: choose a message and a satellite that can send it")
    inputs = dataset_of(nav).paths if nav else []
    truths = planted(model, list(map(parse_fault, [faults] if isinstance(faults, str) else faults)), leaps)
    return Simulation(Broadcast(*truths, leaps), (first, last), senders, (seed, bit_error_rate, loss_rate), inputs)


def _span(nav: Navigation | None, start: When | None, duration: float | None) -> tuple[int, int]:
    if nav and not nav.ephemerides:
        raise GlonavError("the input has no trusted ephemeris to simulate from")
    if nav:
        first, last = (to_label(nav.ephemerides[at].epoch) // truth.SEGMENT * truth.SEGMENT for at in (0, -1))
        first = first if start is None else parse_utc_label(start)
        duration = max(last + truth.SEGMENT - first, DEFAULT_DURATION) if duration is None else duration
    else:
        first = parse_utc_label(DEFAULT_START if start is None else start)
        duration = DEFAULT_DURATION if duration is None else duration
    if not 0 < duration <= LONGEST:
        raise GlonavError(f"the duration must be above 0 and at most 400 days, not {duration:g} s")
    last = first + int(np.ceil(duration))
    if not day_start(day_of(1, 1)) <= first < last <= day_start(day_of(26, BLOCK_DAYS)):
        raise GlonavError("the span must lie within the years 1996 to 2099")
    return first, last


class Simulation:
    """What `simulate` gives. The strings are made as they are written, so a long stream takes little memory."""

    def __init__(
        self,
        broadcast: Broadcast,
        span: tuple[int, int],
        senders: dict[Message, list[int]],
        damage: tuple[int, float, float],
        inputs: Iterable[str],
    ) -> None:
        self._broadcast, self._span, self._senders, self._damage, self._inputs = (
            broadcast,
            span,
            senders,
            damage,
            inputs,
        )

    @cached_property
    def ephemerides(self) -> Records[Ephemeris]:
        """What goes in, rounded as each message rounds it, for every half hour that the span meets.

        Those with a planted fault are `suspect`.
        """
        made = []
        for row, t_b in enumerate(self._broadcast.truth.epochs.tolist()):
            for message, columns in self._senders.items():
                words = {
                    name: values.tolist() for name, values in self._broadcast.satellites(row, message, columns).items()
                }
                for index, column in enumerate(columns):
                    own = {name: values[index] for name, values in words.items()}
                    own |= {
                        name: tuple(own[part] for part in parts)
                        for name, parts in COMPONENTS.items()
                        if parts[0] in own
                    }
                    own["healthy"] = not (
                        own.get("b_n", 0) >= 4 or any(own.get(flag) for flag in ("l_n", "h_j", "l_j"))
                    )
                    own["channel"] = self._broadcast.truth.channels[column] if message == "FDMA" else None
                    kind = self._broadcast.sent.wrong.get((t_b, own["slot"]))
                    own["suspect"] = kind and f"planted: {kind}"
                    fields = {name: value for name, value in own.items() if name in _STORED_KEYS}
                    made.append(Ephemeris(sat=sat_name(own["slot"]), message=message, epoch=to_datetime(t_b), **fields))
        return Records(sorted(made, key=lambda record: (record.epoch, record.sat, record.message)))

    def __repr__(self) -> str:
        return f"<Simulation: {', '.join(self._senders)} from {' to '.join(map(label_text, self._span))}>"

    def text(self) -> bytes:
        """The stream as a text dump."""
        return b"".join(self._text())

    def ubx(self) -> bytes:
        """The stream as a u-blox log, which can hold only FDMA."""
        return b"".join(self._ubx())

    def write(self, path: PathLike) -> None:
        """Write UBX if the name ends in .ubx, else a text dump. An added .gz compresses it."""
        self._write(path, lambda _: None)

    def _write(self, path: PathLike, progress: Progress) -> str:
        """`progress` is told of each half hour. Returns the name of the format."""

        def told(chunks: Iterator[bytes]) -> Iterator[bytes]:
            yield next(chunks)
            for chunk in chunks:
                yield chunk
                progress(1)

        title, chunks = ("UBX", self._ubx()) if suffix_of(path) == ".ubx" else ("a text dump", self._text())
        warn_if_misnamed(path, title)
        write_whole(path, told(chunks), self._inputs)
        return title

    @property
    def _segment_count(self) -> int:
        return len(self._broadcast.truth.epochs)

    def _text(self) -> Iterator[bytes]:
        first, last = (utc_text(to_datetime(label)) for label in self._span)
        yield f"# Synthetic strings from glonav simulate: {first} to {last}, seed {self._damage[0]}.\n".encode()
        yield from map(write_text, self._segments())

    def _ubx(self) -> Iterator[bytes]:
        if list(self._senders) != [FDMA.message]:
            raise GlonavError("UBX holds only FDMA strings: write L1OC and L3OC as a text dump")
        yield b"# Synthetic strings from glonav simulate.\n"
        yield from (write_ubx(batch, self._broadcast.leaps) for (batch,) in self._segments())

    def _segments(self) -> Iterator[list[Batch]]:
        for row in range(self._segment_count):
            batches = (
                b
                for name, columns in self._senders.items()
                for b in strings(self._broadcast, ORDINARY[name], row, columns)
            )
            yield [self._damaged(batch, row) for batch in batches]

    def _damaged(self, batch: Batch, row: int) -> Batch:
        seed, bit_error_rate, loss_rate = self._damage
        random = np.random.default_rng([seed, row, batch.length])
        kept = (batch.utc >= self._span[0]) & (batch.utc < self._span[1])
        batch = batch.take(kept & (random.random(batch.size) >= loss_rate))
        bits = batch.size * batch.length
        rows, offsets = np.divmod(
            random.choice(bits, random.binomial(bits, bit_error_rate), replace=False), batch.length
        )
        np.bitwise_xor.at(batch.packed, (rows, offsets // 64), np.uint64(1) << (63 - offsets % 64).astype(np.uint64))
        return batch
