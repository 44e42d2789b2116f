"""One stream until it ends or is interrupted."""

import signal
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from types import FrameType

from glonav.errors import InputError
from glonav.files.archives import packing_of
from glonav.live.connections import Link, connections
from glonav.live.sources import Say
from glonav.live.watch import Watch


def follow(link: Link, watch: Watch, say: Say) -> Iterator[bytes]:
    """Gives the chunks of a stream, and an empty one for each short wait. Ctrl-C or SIGTERM ends it quietly."""
    chunks = connections(link, say)
    has_given = False
    with suppress(KeyboardInterrupt), closing(chunks), _interrupts_between_chunks() as interrupts:
        while not interrupts.has_come:
            interrupts.is_waiting = True
            chunk = next(chunks, None)
            interrupts.is_waiting = False
            if chunk is None:
                break
            if chunk and not has_given:
                _refuse_packed(link.name, chunk)
                has_given = True
            watch.see(chunk)
            yield chunk
    if not has_given:
        raise InputError(f"{link.name}: no data came")


def _refuse_packed(name: str, first_chunk: bytes) -> None:
    packing = packing_of(first_chunk)
    if packing:
        raise InputError(f"{name}: --follow does not unpack {packing.name} data: unpack them into a pipe, as zcat does")


class _Interrupts:
    """Holds back a first Ctrl-C that comes in the middle of decoding, where it would lose what is in hand."""

    def __init__(self) -> None:
        self.is_waiting = False
        self.has_come = False

    def handle(self, _number: int, _frame: FrameType | None) -> None:
        is_second = self.has_come
        self.has_come = True
        if self.is_waiting or is_second:
            raise KeyboardInterrupt


@contextmanager
def _interrupts_between_chunks() -> Iterator[_Interrupts]:
    interrupts = _Interrupts()
    old_handlers = {}
    for number in signal.SIGINT, signal.SIGTERM:
        old_handlers[number] = signal.signal(number, interrupts.handle)
    try:
        yield interrupts
    finally:
        for number, handler in old_handlers.items():
            signal.signal(number, handler)
