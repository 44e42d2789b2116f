"""The reader of binary logs, which hold the packets of one protocol or several, perhaps with text between them.

Every sync word is looked at by itself, not reached through the length before it, so a false length hides nothing.
"""

from collections.abc import Callable

import numpy as np

from glonav.framing.batch import Batch, in_order
from glonav.framing.counts import Counts
from glonav.framing.gaps import Coverage, Gaps, find_gaps
from glonav.framing.protocol import Protocol, rows_at
from glonav.framing.reader import Reader
from glonav.framing.spans import Spans, find_spans, merge_spans, settled_up_to, split_by_protocol
from glonav.records.table import Table
from glonav.types import Bytes, Ints

# Stray bytes at the end of a chunk may start a packet of another protocol, so up to this many wait for the rest.
# The longest packet of RTCM 3 has 1029.
_HELD_BACK = 1100
# Another protocol is sought in this many of a chunk's stray gaps, and in this many bytes of each.
_STRAYS_SAMPLED = 16
_BYTES_SAMPLED = 8 * _HELD_BACK
# This much text is kept from the chunks before, since the mark of a text log may be cut in two.
_TEXT_KEPT = 16
# A chunk of this many bytes comes from a file, so nobody is waiting for its records.
_FILE_CHUNK = 1 << 20
# Packets that can wait are unpacked once there are this many of one size.
_ENOUGH_PACKETS = 8192

# The causes under which lost packets are counted. They are released output, in which a packet is called a frame.
_BAD_CHECKSUM = "frame with a bad checksum"
_FALSE_LENGTH = "frame with a false length"
_CUT_SHORT = "frame cut short"

# A function with the arguments of `_no_guests`. It returns the readers, other than the `known` ones, for which a
# `sample` of the bytes between the packets holds something: readers of text logs if `is_text`, and else of binary ones.
GuestFinder = Callable[[bytes, bool, tuple[type, ...]], list[type[Reader]]]


def _no_guests(sample: bytes, is_text: bool, known: tuple[type, ...]) -> list[type[Reader]]:
    return []


class PacketReader(Protocol, Reader):
    """The reader of one `Protocol`.

    Other protocols and text logs that lie between its packets are called guests. It reads those too, once
    `guests_in` has been set to a function that finds them.
    """

    splits = True

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        self.guests_in: GuestFinder = _no_guests
        self._protocols: list[Protocol] = [self]
        self._text_readers: list[Reader] = []
        self._recent_text = b""
        self._coverage = Coverage(covered=self.position, last_start=self.position)
        # For each protocol and size, the packets that are still to be unpacked, with their places.
        self._waiting: dict[tuple[Protocol, int], list[tuple[Bytes, Ints]]] = {}

    @classmethod
    def contents(cls, data: bytes) -> list[str]:
        reader = cls(Counts())
        return [reader.label(packet) for packet in reader.sound_packets(data)]

    def feed(self, data: bytes) -> list[Batch | Table]:
        buffer = self.leftover + data
        found = self._scan(buffer, is_last=False)
        is_from_a_file = len(buffer) >= _FILE_CHUNK
        found += self._unpack_waiting(at_least=_ENOUGH_PACKETS if is_from_a_file else 0)
        return _sorted(found)

    def pause(self) -> list[Batch | Table]:
        return _sorted(self._flush())

    def close(self) -> list[Batch | Table]:
        found = self._scan(self.leftover, is_last=True)
        found += self._flush()
        return _sorted(found)

    def _scan(self, buffer: bytes, is_last: bool) -> list[Batch | Table]:
        """Read the part of `buffer` that later bytes cannot change, and keep the rest in `leftover`."""
        data = np.frombuffer(buffer, np.uint8)
        spans = [find_spans(protocol, data) for protocol in self._protocols]
        stop = len(data)
        if not is_last:
            for protocol, own in zip(self._protocols, spans, strict=True):
                stop = min(stop, settled_up_to(protocol, own, len(data)))
        spans, gaps = self._gaps_before(stop, data, spans)

        if guests := self._new_protocols(buffer, gaps):
            self._protocols += guests
            return self._scan(buffer, is_last)

        ends_in_stray_bytes = gaps.stops.size and gaps.stops[-1] == stop and gaps.is_stray[-1]
        if ends_in_stray_bytes and not is_last:
            stop = max(int(gaps.begins[-1]), stop - _HELD_BACK)
            spans, gaps = self._gaps_before(stop, data, spans)

        found = []
        true_ends = split_by_protocol(gaps.true_ends, spans)
        for protocol, own, own_ends in zip(self._protocols, spans, true_ends, strict=True):
            found += self._read_packets(protocol, data, own, own_ends)
        found += self._read_text(buffer, gaps)
        self.counts.lose(_FALSE_LENGTH, gaps.false_lengths + self.position)
        self.counts.lose("stretch of stray bytes", gaps.new_strays + self.position)

        self._coverage = gaps.after
        self.covered = gaps.after.covered
        self.leftover = buffer[stop:]
        self.position += stop
        return found

    def _gaps_before(self, stop: int, data: Bytes, spans: list[Spans]) -> tuple[list[Spans], Gaps]:
        """Return each protocol's spans that start before the offset `stop`, and the gaps that they leave up to it."""
        spans = [own.starting_before(stop) for own in spans]
        merged = merge_spans(spans)
        # The seam between two files sets `covered` from outside.
        before = self._coverage._replace(covered=self.covered)
        gaps = find_gaps(before, self.position, data[:stop], merged.starts, merged.ends, merged.wanted)
        return spans, gaps

    def _new_protocols(self, buffer: bytes, gaps: Gaps) -> list[Protocol]:
        """Return a reader for each protocol, not yet known, that has packets in the longest stray gaps."""
        begins = gaps.begins[gaps.is_stray]
        if begins.size == 0:
            return []
        lengths = gaps.stops[gaps.is_stray] - begins
        longest_first = np.argsort(-lengths, kind="stable")
        pieces = []
        for gap in longest_first[:_STRAYS_SAMPLED]:
            # The piece goes on after the gap, since a chance sync word in a guest's packet cuts the gap short.
            length = min(lengths[gap], _BYTES_SAMPLED) + _HELD_BACK
            pieces.append(buffer[begins[gap] : begins[gap] + length])
        known = tuple(type(protocol) for protocol in self._protocols)
        is_text = False
        guests = [guest(self.counts) for guest in self.guests_in(b"".join(pieces), is_text, known)]
        return [guest for guest in guests if isinstance(guest, Protocol)]

    def _read_text(self, buffer: bytes, gaps: Gaps) -> list[Batch | Table]:
        """Feed what lies in the gaps to the readers of text logs. Its places count on from the chunk's first gap."""
        if gaps.begins.size == 0:
            return []
        bounds = zip(gaps.begins.tolist(), gaps.stops.tolist(), strict=True)
        text = b"".join([buffer[begin:stop] for begin, stop in bounds])
        if not self._text_readers:
            text = self._recent_text + text
            self._recent_text = text[-_TEXT_KEPT:]
            is_text = True
            self._text_readers = [guest(self.counts) for guest in self.guests_in(text, is_text, ())]
        first_gap = self.position + int(gaps.begins[0])
        found = []
        for reader in self._text_readers:
            reader.position = max(reader.position, first_gap, self.counts.window.start)
            found += self._credited_to(reader, reader.feed(text))
        return found

    def _read_packets(self, protocol: Protocol, data: Bytes, spans: Spans, true_ends: Ints) -> list[Batch | Table]:
        """Read the spans of one protocol, and count those that are lost."""
        claimed_ends = spans.ends
        is_whole = claimed_ends <= len(data)
        self.counts.lose(_CUT_SHORT, spans.starts[spans.wanted & ~is_whole] + self.position)

        tells_time = spans.tells_time & is_whole
        if tells_time.any():
            protocol.read_time(data, spans.starts[tells_time], spans.sizes[tells_time], self.position)

        # Unwanted packets are not checked, but one of the usual size may be a wanted one with a damaged name.
        looks_wanted = spans.has_usual_size & ~spans.wanted
        stands_alone = true_ends == claimed_ends
        for size, starts in spans.by_size(looks_wanted & stands_alone & is_whole):
            is_sound = protocol.sound(rows_at(data, starts, size))
            self.counts.lose(_BAD_CHECKSUM, starts[~is_sound] + self.position)

        found = []
        for size, starts in spans.by_size(spans.wanted & is_whole):
            packets = rows_at(data, starts, size)
            places = starts + self.position
            if protocol.can_wait(size):
                self._waiting.setdefault((protocol, size), []).append((packets, places))
            else:
                found += self._unpack(protocol, packets, places)
        return found

    def _unpack(self, protocol: Protocol, packets: Bytes, places: Ints) -> list[Batch | Table]:
        """Return what the sound ones among wanted packets of one size hold, and count the others as lost."""
        is_sound = protocol.sound(packets)
        if not is_sound.all():
            self.counts.lose(_BAD_CHECKSUM, places[~is_sound])
            packets = packets[is_sound]
            places = places[is_sound]
        if len(packets) == 0:
            return []
        return self._credited_to(protocol, list(protocol.unpack(packets, places)))

    def _unpack_waiting(self, at_least: int) -> list[Batch | Table]:
        """Unpack the waiting packets of each size of which there are `at_least` so many.

        Unpacking the rare packets of many chunks together saves a third of the time on a log that has them.
        """
        found = []
        for (protocol, size), parts in list(self._waiting.items()):
            count = sum(len(places) for _, places in parts)
            if count < at_least:
                continue
            del self._waiting[protocol, size]
            all_packets = np.concatenate([packets for packets, _ in parts])
            all_places = np.concatenate([places for _, places in parts])
            found += self._unpack(protocol, all_packets, all_places)
        return found

    def _flush(self) -> list[Batch | Table]:
        """Return all that has been held back for later chunks, other than `leftover`."""
        found = self._unpack_waiting(at_least=0)
        for reader in self._text_readers:
            found += self._credited_to(reader, reader.close())
        return found

    def _credited_to(self, source: Protocol | Reader, found: list[Batch | Table]) -> list[Batch | Table]:
        """Return `found`, and list its source among the log's protocols if there is anything in it."""
        if found:
            self.counts.protocols[source.title] = None
        return found


def _sorted(found: list[Batch | Table]) -> list[Batch | Table]:
    """Return one batch for each length of string, sorted by place, and then the tables."""
    batches = [item for item in found if isinstance(item, Batch)]
    tables = [item for item in found if isinstance(item, Table)]
    return [*in_order(batches), *tables]
