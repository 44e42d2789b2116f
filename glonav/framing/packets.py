"""Binary logs: the frames of one protocol or several, with text between them.

Every sync word is looked at by itself, not reached through the length before it, so a false length hides nothing.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from glonav.framing.batch import Batch, in_order
from glonav.framing.counts import Counts
from glonav.framing.gaps import Coverage, Gaps
from glonav.framing.protocol import LONGEST_PACKET, Protocol, rows_at
from glonav.framing.reader import Reader
from glonav.records.table import Table
from glonav.types import Array, Bools, Bytes, Ints

# Stray bytes at the end may be the start of another protocol's frame, so this many wait for the rest.
_HELD_BACK = 1100
_STRAYS_SAMPLED = 16
# A chunk of a file is this large, and nobody is waiting for its records.
_FILE_CHUNK = 1 << 20
_ENOUGH_FRAMES = 8192


class _Spans(NamedTuple):
    """Where frames may lie; which are wanted, which tell the time, and which have the size of a wanted one."""

    starts: Ints
    sizes: Array
    wanted: Bools
    timed: Bools
    alike: Bools

    def take(self, rows: slice | Bools) -> "_Spans":
        return _Spans(self.starts[rows], self.sizes[rows], self.wanted[rows], self.timed[rows], self.alike[rows])


class PacketReader(Protocol, Reader):
    """`guests_in` names the other readers for which some bytes between the frames hold something."""

    splits = True

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        self.guests_in: Callable[[bytes, bool, tuple[type, ...]], list[type[Reader]]] = lambda *_: []
        self._protocols: list[Protocol] = [self]
        self._text_readers: list[Reader] = []
        self._coverage, self._recent_text = Coverage(self.position, self.position), b""
        self._waiting: dict[tuple[Protocol, int], list[tuple[Bytes, Ints]]] = {}

    @classmethod
    def contents(cls, data: bytes) -> list[str]:
        reader = cls(Counts())
        return list(map(reader.label, reader.sound_packets(data)))

    def feed(self, data: bytes) -> list[Batch | Table]:
        return self._scan(self.leftover + data, final=False)

    def pause(self) -> list[Batch | Table]:
        return self._finished([], ended=True)

    def close(self) -> list[Batch | Table]:
        return self._scan(self.leftover, final=True)

    def _scan(self, buffer: bytes, final: bool) -> list[Batch | Table]:
        data = np.frombuffer(buffer, np.uint8)
        spans = [_spans(protocol, data) for protocol in self._protocols]
        stop = len(data) if final else min(map(_settled_up_to, self._protocols, spans, [len(data)] * len(spans)))
        spans, gaps = self._gaps(spans, data[:stop])
        if self._finds_guests(buffer, gaps):
            return self._scan(buffer, final)
        if not final and gaps.stops.size and gaps.stops[-1] == stop and gaps.stray[-1]:
            stop = max(int(gaps.begins[-1]), stop - _HELD_BACK)
            spans, gaps = self._gaps(spans, data[:stop])
        found: list[Batch | Table] = []
        ends = _by_protocol(gaps.ends, spans)
        for protocol, own, true_ends in zip(self._protocols, spans, ends, strict=True):
            found += self._read(protocol, own, true_ends, data)
        found += self._read_text(buffer, gaps)
        self.counts.lose(
            "frame with a false length", np.add(gaps.false_lengths, self.position, dtype=np.int64, casting="unsafe")
        )
        self.counts.lose("stretch of stray bytes", gaps.new_strays + self.position)
        self._coverage, self.covered = gaps.after, gaps.after.covered
        self.leftover, self.position = buffer[stop:], self.position + stop
        return self._finished(found, final, may_wait=len(data) >= _FILE_CHUNK)

    def _gaps(self, spans: list[_Spans], data: Bytes) -> tuple[list[_Spans], Gaps]:
        spans = [own.take(slice(own.starts.searchsorted(len(data)))) for own in spans]
        every = (
            spans[0]
            if len(spans) == 1
            else _Spans(*(np.concatenate(c)[_order(spans)] for c in zip(*spans, strict=True)))
        )
        before = self._coverage._replace(covered=self.covered)
        return spans, Gaps(before, self.position, data, every.starts, every.starts + every.sizes, every.wanted)

    def _finds_guests(self, buffer: bytes, gaps: Gaps) -> bool:
        strays = list(zip(gaps.begins[gaps.stray].tolist(), gaps.stops[gaps.stray].tolist(), strict=False))
        longest = sorted(strays, key=lambda span: span[0] - span[1])[:_STRAYS_SAMPLED]
        # A chance sync word in another protocol's frame cuts the stretch short.
        sample = b"".join(buffer[begin : min(stop, begin + 8 * _HELD_BACK) + _HELD_BACK] for begin, stop in longest)
        known = tuple(map(type, self._protocols))
        guests = [guest(self.counts) for guest in self.guests_in(sample, False, known)] if sample else []
        self._protocols += [guest for guest in guests if isinstance(guest, Protocol)]
        return bool(guests)

    def _read_text(self, buffer: bytes, gaps: Gaps) -> Iterator[Batch | Table]:
        """Its strings and records are placed at the chunk's first gap."""
        text = b"".join(map(buffer.__getitem__, map(slice, gaps.begins.tolist(), gaps.stops.tolist())))
        if text and not self._text_readers:
            text, self._recent_text = self._recent_text + text, (self._recent_text + text[-16:])[-16:]
            self._text_readers = [guest(self.counts) for guest in self.guests_in(text, True, ())]
        for reader in self._text_readers if text else ():
            reader.position = max(reader.position, self.position + int(gaps.begins[0]), self.counts.window.start)
            yield from self._noted(reader, reader.feed(text))

    def _read(self, protocol: Protocol, spans: _Spans, true_ends: Ints, data: Bytes) -> Iterator[Batch | Table]:
        ends = spans.starts + spans.sizes
        whole = ends <= len(data)
        self.counts.lose("frame cut short", spans.starts[spans.wanted & ~whole] + self.position)
        if (timed := spans.timed & whole).any():
            protocol.read_time(data, spans.starts[timed], spans.sizes[timed], self.position)
        # Other messages are not checked, but one of this size may be ours with a damaged name.
        for _, frames, places in self._by_size(spans, spans.alike & ~spans.wanted & whole & (true_ends == ends), data):
            self.counts.lose("frame with a bad checksum", places[~protocol.sound(frames)])
        for size, frames, places in self._by_size(spans, spans.wanted & whole, data):
            if protocol.can_wait(size):
                self._waiting.setdefault((protocol, size), []).append((frames, places))
            else:
                yield from self._unpack(protocol, frames, places)

    def _by_size(self, spans: _Spans, chosen: Bools, data: Bytes) -> Iterator[tuple[int, Bytes, Ints]]:
        starts, sizes = (spans.starts, spans.sizes) if chosen.all() else (spans.starts[chosen], spans.sizes[chosen])
        while sizes.size:
            same = sizes == (size := int(sizes[0]))
            own, starts, sizes = (
                (starts, starts[:0], sizes[:0]) if same.all() else (starts[same], starts[~same], sizes[~same])
            )
            yield size, rows_at(data, own, size), own + self.position

    def _unpack(self, protocol: Protocol, frames: Bytes, places: Ints) -> list[Batch | Table]:
        if not (sound := protocol.sound(frames)).all():
            self.counts.lose("frame with a bad checksum", places[~sound])
            frames, places = frames[sound], places[sound]
        return self._noted(protocol, list(protocol.unpack(frames, places))) if len(frames) else []

    def _noted(self, source: Protocol | Reader, found: list[Batch | Table]) -> list[Batch | Table]:
        self.counts.protocols |= {source.title: None} if found else {}
        return found

    def _finished(self, found: list[Batch | Table], ended: bool, may_wait: bool = False) -> list[Batch | Table]:
        """Rare frames of a file are unpacked many chunks' worth at a time, which saves a third on such a log."""
        for key, parts in list(self._waiting.items()):
            if ended or not may_wait or sum(len(places) for _, places in parts) >= _ENOUGH_FRAMES:
                found += self._unpack(key[0], *map(np.concatenate, zip(*self._waiting.pop(key), strict=True)))
        for reader in self._text_readers if ended else ():
            found += self._noted(reader, reader.close())
        return [
            *in_order(item for item in found if isinstance(item, Batch)),
            *(t for t in found if isinstance(t, Table)),
        ]


def _spans(protocol: Protocol, data: Bytes) -> _Spans:
    starts = protocol.find(data)
    starts = starts[: starts.searchsorted(len(data) - protocol.header, "right")]
    heads = rows_at(data, starts, protocol.header)
    (sizes, wanted), timed = protocol.measure(heads), protocol.tells_time(heads)
    alike = np.zeros(len(starts), np.bool_)
    for size in protocol.usual_sizes:
        alike |= sizes == size
    return _Spans(starts, sizes, wanted, np.zeros_like(wanted) if timed is None else timed, alike)


def _settled_up_to(protocol: Protocol, spans: _Spans, size: int) -> int:
    """The start of the first frame that matters and is not yet whole, or of a header that may not be."""
    late = spans.take(slice(spans.starts.searchsorted(size - LONGEST_PACKET), None))
    cut = late.take(late.starts + late.sizes > size)
    waiting = cut.starts[cut.wanted | cut.timed | cut.alike]
    return int(waiting[0]) if waiting.size else max(size - protocol.header + 1, 0)


def _order(spans: list[_Spans]) -> Ints:
    return np.concatenate([own.starts for own in spans]).argsort(kind="stable")


def _by_protocol(column: Array, spans: list[_Spans]) -> list[Array]:
    """A column of all frames in order, as one for each protocol."""
    if len(spans) == 1:
        return [column]
    return np.split(column[_order(spans).argsort()], np.cumsum([len(own.starts) for own in spans[:-1]]))
