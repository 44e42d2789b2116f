"""The spans of a chunk that may be packets, going by their headers alone. No checksum is tested here."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from glonav.framing.protocol import LONGEST_PACKET, Protocol, rows_at
from glonav.types import Array, Bools, Bytes, Ints


class Spans(NamedTuple):
    """What the header at each sync word claims, as columns in the order of `starts`."""

    # The offset in the chunk, and the size in bytes. The size is 0 if it can be no packet.
    starts: Ints
    sizes: Array
    # Whether it holds strings or records that we read.
    wanted: Bools
    # Whether it holds the receiver's time.
    tells_time: Bools
    # Whether it has the size of a packet with strings.
    has_usual_size: Bools

    @property
    def ends(self) -> Ints:
        """The offset after the last byte of each span, which may lie beyond the chunk."""
        return np.asarray(self.starts + self.sizes)

    def take(self, rows: slice | Array) -> "Spans":
        """Return the spans that a slice, a mask or an array of row numbers picks."""
        return Spans._make(values[rows] for values in self)

    def starting_before(self, offset: int) -> "Spans":
        """Return the spans that start before this offset."""
        count = self.starts.searchsorted(offset)
        return self.take(slice(count))

    def by_size(self, chosen: Bools) -> Iterator[tuple[int, Ints]]:
        """Yield each size among the `chosen` spans, in the order of first appearance, with the starts of that size."""
        starts = self.starts
        sizes = self.sizes
        if not chosen.all():
            starts = starts[chosen]
            sizes = sizes[chosen]
        while sizes.size:
            size = int(sizes[0])
            same = sizes == size
            if same.all():
                yield size, starts
                return
            yield size, starts[same]
            starts = starts[~same]
            sizes = sizes[~same]


def find_spans(protocol: Protocol, data: Bytes) -> Spans:
    """Measure every header of one protocol that lies whole in a chunk."""
    starts = protocol.find(data)
    whole_headers = starts.searchsorted(len(data) - protocol.header, "right")
    starts = starts[:whole_headers]
    heads = rows_at(data, starts, protocol.header)
    sizes, wanted = protocol.measure(heads)
    tells_time = protocol.tells_time(heads)
    if tells_time is None:
        tells_time = np.zeros(len(starts), np.bool_)
    has_usual_size = np.zeros(len(starts), np.bool_)
    for size in protocol.usual_sizes:
        has_usual_size |= sizes == size
    return Spans(starts, sizes, wanted, tells_time, has_usual_size)


def settled_up_to(protocol: Protocol, spans: Spans, chunk_size: int) -> int:
    """Return the offset from which the bytes of a chunk must wait for the next.

    That is the start of the first unfinished packet that we would look into, or else of a header that may be cut.
    """
    first_late = spans.starts.searchsorted(chunk_size - LONGEST_PACKET)
    late = spans.take(slice(first_late, None))
    is_unfinished = late.ends > chunk_size
    matters = late.wanted | late.tells_time | late.has_usual_size
    waiting = late.starts[is_unfinished & matters]
    if waiting.size:
        return int(waiting[0])
    return max(chunk_size - protocol.header + 1, 0)


def merge_spans(of_each_protocol: list[Spans]) -> Spans:
    """Merge the spans of several protocols into the order of their starts."""
    if len(of_each_protocol) == 1:
        return of_each_protocol[0]
    parts_of_each_column = zip(*of_each_protocol, strict=True)
    joined = Spans._make(np.concatenate(parts) for parts in parts_of_each_column)
    return joined.take(_merged_order(of_each_protocol))


def split_by_protocol(values: Array, of_each_protocol: list[Spans]) -> list[Array]:
    """Undo `merge_spans` for a column that has one value for each merged span."""
    if len(of_each_protocol) == 1:
        return [values]
    unmerged = np.empty_like(values)
    unmerged[_merged_order(of_each_protocol)] = values
    counts = [len(spans.starts) for spans in of_each_protocol]
    return np.split(unmerged, np.cumsum(counts[:-1]))


def _merged_order(of_each_protocol: list[Spans]) -> Ints:
    """Return the order that sorts the spans of all protocols, put end to end, by their starts."""
    starts = np.concatenate([spans.starts for spans in of_each_protocol])
    return starts.argsort(kind="stable")
