"""`convert --follow`: what all feeds share, and the way from a decoder through a feed to the output."""

import gzip
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from itertools import chain
from typing import BinaryIO

from glonav.files.output import STANDARD_OUTPUT
from glonav.formats.written import OTHER_SYSTEMS, leave_out
from glonav.live.causes import causes_in, not_chosen
from glonav.live.decoder import TableDecoder
from glonav.live.ledger import Ledger
from glonav.live.screen import Screen, Screened
from glonav.live.sources import Say
from glonav.live.updates import LiveRecord, Updates
from glonav.live.watch import LONGEST_PAUSE_OF_AN_OUTPUT, OutputWatch
from glonav.records.selection import Selection
from glonav.records.table import Tables, concatenate
from glonav.types import Use


class Feed(ABC):
    """Turns records into the bytes of one format as they come. It keeps the account of them in its `ledger`."""

    # The seconds for which it may give nothing though all is well.
    longest_pause: float = LONGEST_PAUSE_OF_AN_OUTPUT

    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger

    @abstractmethod
    def add(self, screened: list[Screened]) -> bytes:
        """Takes the records of one chunk, or none after a short wait. Gives what is to go out now."""

    def close(self) -> bytes:
        """Gives what has waited for the end of the stream."""
        return b""


def run_feed(
    feed: Feed, decoder: TableDecoder, steps: Iterable[object], use: Use, selection: Selection, say: Say
) -> Iterator[bytes]:
    """Gives the output of a feed. Each of the `steps` hands one chunk to the `decoder`, which has had none yet."""
    updates = decoder.window.updates = Updates()
    screen = Screen(use, selection, feed.ledger)
    watch = OutputWatch(decoder.stream, say, longest_pause=feed.longest_pause)
    is_chosen = True
    for _ in steps:
        screened = screen.screen(updates.take())
        output = feed.add(screened)
        yield output
        if screened:
            is_chosen = any(item.is_chosen for item in screened)
        causes = [*feed.ledger.causes(), *not_chosen(is_chosen), *causes_in(decoder)]
        watch.see(bool(output), causes)
    yield feed.close()
    feed.ledger.close()
    leave_out(feed.ledger.written, OTHER_SYSTEMS, decoder.stream.counts.other_systems)


def by_kind(records: Iterable[LiveRecord]) -> Tables:
    """Gives one table for each kind, sorted by epoch and satellite as the writers need it."""
    in_order = sorted(records, key=lambda record: (record.epoch, record.slot))
    tables = Tables()
    for kind in dict.fromkeys(record.kind for record in in_order):
        tables[kind] = concatenate([record.table for record in in_order if record.kind is kind])
    return tables


def write_live(path: str, outputs: Iterable[bytes]) -> None:
    """Sends each output on its way at once. A file is not touched before there is something to write."""
    chunks = filter(None, outputs)
    first = next(chunks, None)
    if first is None:
        return
    with _opened(path) as file:
        for chunk in chain([first], chunks):
            file.write(chunk)
            file.flush()


def _opened(path: str) -> AbstractContextManager[BinaryIO | gzip.GzipFile]:
    if path == STANDARD_OUTPUT:
        return nullcontext(sys.stdout.buffer)
    if path.lower().endswith(".gz"):
        return gzip.open(path, "wb")
    return open(path, "wb")
