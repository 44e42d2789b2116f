"""A simulated stream: its strings with their damage, its files, and the ephemerides that went in."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from glonav.bits.packed import PIECE_BITS
from glonav.errors import GlonavError
from glonav.files.output import PathLike, suffix_of, warn_if_misnamed, write_whole
from glonav.files.sources import Progress
from glonav.formats.text.writer import write_text
from glonav.formats.ubx.writer import write_notice, write_ubx
from glonav.framing.batch import Batch
from glonav.layouts.catalogue import FDMA, ORDINARY
from glonav.records.kinds import EPHEMERIS
from glonav.records.names import sat_name
from glonav.records.schema import Ephemeris
from glonav.records.sequence import Records
from glonav.records.words import FAULTY_FROM
from glonav.simulation.frames import strings
from glonav.simulation.scene import Words
from glonav.simulation.words import Broadcast
from glonav.time.calendar import label_text, to_datetime
from glonav.types import Message

# Every file starts with this, in a comment or in a message of its protocol.
_LABEL = "Synthetic strings from glonav simulate"


class Damage(NamedTuple):
    """The chances that a bit is flipped and that a string is lost, and the seed that settles which are."""

    seed: int
    bit_error_rate: float
    loss_rate: float


class Simulation:
    """What `simulate` gives. The strings are made as they are written, so a long stream takes little memory."""

    def __init__(
        self,
        broadcast: Broadcast,
        span: range,
        senders: dict[Message, list[int]],
        damage: Damage,
        inputs: Iterable[str],
    ) -> None:
        self._broadcast = broadcast
        self._span = span
        self._senders = senders
        self._damage = damage
        self._inputs = inputs
        self._rows = range(len(broadcast.truth.epochs))

    @cached_property
    def ephemerides(self) -> Records[Ephemeris]:
        """What goes in, rounded as each message rounds it, for every half hour that the span meets.

        Those with a planted fault are `suspect`.
        """
        made = []
        for row in self._rows:
            for message, columns in self._senders.items():
                words = self._broadcast.ephemerides(row, message, columns)
                for index, column in enumerate(columns):
                    own = {name: values[index].item() for name, values in words.items()}
                    made.append(self._record(row, column, message, own))
        return Records(sorted(made, key=lambda record: (record.epoch, record.sat, record.message)))

    def __repr__(self) -> str:
        return f"<Simulation: {', '.join(self._senders)} from {self._span_text()}>"

    def text(self) -> bytes:
        """The stream as a text dump."""
        return b"".join(self._text())

    def ubx(self) -> bytes:
        """The stream as a u-blox log, which can hold only FDMA."""
        return b"".join(self._ubx())

    def write(self, path: PathLike) -> None:
        """Write UBX if the name ends in .ubx, else a text dump. An added .gz compresses it."""
        write_with_progress(self, path, lambda _: None)

    def _record(self, row: int, column: int, message: Message, words: Words) -> Ephemeris:
        keys: Words = {}
        for key in EPHEMERIS.stored_keys:
            names = [part.name for part in key.flattened()]
            if names[0] in words:
                keys[key.name] = tuple(words[name] for name in names) if key.is_vector else words[key.name]
        keys["healthy"] = all(words.get(flag, 0) < lowest for flag, lowest in FAULTY_FROM.items())
        if message == "FDMA":
            keys["channel"] = self._broadcast.truth.channels[column]
        t_b = self._broadcast.t_b(row)
        fault = self._broadcast.sent.wrong.get((t_b, words["slot"]))
        if fault:
            keys["suspect"] = f"planted: {fault}"
        return Ephemeris(sat=sat_name(words["slot"]), message=message, epoch=to_datetime(t_b), **keys)

    def _span_text(self) -> str:
        return f"{label_text(self._span.start)} to {label_text(self._span.stop)}"

    def _text(self) -> Iterator[bytes]:
        """Gives the label, and then a chunk for each half hour."""
        yield f"# {_LABEL}: {self._span_text()}, seed {self._damage.seed}.\n".encode()
        for row in self._rows:
            yield write_text(self._batches(row))

    def _ubx(self) -> Iterator[bytes]:
        """Gives the label, and then a chunk for each half hour."""
        if list(self._senders) != [FDMA.message]:
            raise GlonavError("UBX holds only FDMA strings: write L1OC and L3OC as a text dump")
        yield write_notice(f"{_LABEL}.")
        for row in self._rows:
            (batch,) = self._batches(row)
            yield write_ubx(batch, self._broadcast.leaps)

    def _batches(self, row: int) -> list[Batch]:
        batches = []
        for message, columns in self._senders.items():
            for batch in strings(self._broadcast, ORDINARY[message], row, columns):
                batches.append(self._as_received(batch, row))
        return batches

    def _as_received(self, batch: Batch, row: int) -> Batch:
        """Gives the strings that lie within the span and are not lost, with their wrong bits."""
        random = np.random.default_rng([self._damage.seed, row, batch.length])
        is_in_the_span = (batch.utc >= self._span.start) & (batch.utc < self._span.stop)
        is_lost = random.random(batch.size) < self._damage.loss_rate
        batch = batch.take(is_in_the_span & ~is_lost)

        bit_count = batch.size * batch.length
        error_count = random.binomial(bit_count, self._damage.bit_error_rate)
        wrong_bits = random.choice(bit_count, error_count, replace=False)
        rows, offsets = np.divmod(wrong_bits, batch.length)
        pieces, offsets_in_piece = np.divmod(offsets, PIECE_BITS)
        masks = np.uint64(1) << (PIECE_BITS - 1 - offsets_in_piece).astype(np.uint64)
        np.bitwise_xor.at(batch.packed, (rows, pieces), masks)
        return batch


def half_hour_count(stream: Simulation) -> int:
    """Counts the steps of `write_with_progress`. Neither is part of the public interface."""
    return len(stream._rows)


def write_with_progress(stream: Simulation, path: PathLike, progress: Progress) -> str:
    """Writes a stream as `Simulation.write` does, tells `progress` of each half hour, and names the format."""
    is_ubx = suffix_of(path) == ".ubx"
    title = "UBX" if is_ubx else "a text dump"
    chunks = stream._ubx() if is_ubx else stream._text()

    def with_progress() -> Iterator[bytes]:
        yield next(chunks)  # the label
        for chunk in chunks:
            yield chunk
            progress(1)

    warn_if_misnamed(path, title)
    write_whole(path, with_progress(), stream._inputs)
    return title
