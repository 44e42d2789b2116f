"""One stream over as many connections as it takes."""

import time
from contextlib import closing
from typing import NamedTuple

from glonav.errors import GlonavError, InputError
from glonav.live.sources import STANDARD_INPUT, WAIT, BrokenOffError, Chunks, NotNowError, Say, chunks_from

# In seconds. The pause doubles with each attempt that brings nothing.
FIRST_PAUSE = 1
LONGEST_PAUSE = 60
# With --reconnect, a network connection that brings nothing for longer than so many seconds is taken for dead.
LONGEST_SILENCE = 180


class Link(NamedTuple):
    """How to reach a stream. `address` may hold a password, so messages call the stream by its `name`."""

    address: str
    name: str
    baud: int
    reconnect: bool

    @property
    def is_a_caster(self) -> bool:
        return self.address.lower().startswith(("ntrip://", "ntrips://"))


def connections(link: Link, say: Say) -> Chunks:
    """Gives the chunks of a stream, and an empty one for each short wait.

    A stream that fails or is refused before its first byte is an error. On request it is tried again, unless the
    refusal would just be repeated, as that of a wrong password would.
    """
    reconnect = link.reconnect and link.address != STANDARD_INPUT
    minds_silence = reconnect and "://" in link.address
    pause = FIRST_PAUSE
    has_given = False
    while True:
        why_it_ended = ""
        last_heard = time.monotonic()
        try:
            with closing(_connect(link, say)) as chunks:
                for chunk in chunks:
                    if chunk:
                        has_given = True
                        pause = FIRST_PAUSE
                        last_heard = time.monotonic()
                    yield chunk
                    if minds_silence and time.monotonic() - last_heard > LONGEST_SILENCE:
                        raise BrokenOffError(f"nothing has come for {LONGEST_SILENCE} s")
        except BrokenOffError as end:
            why_it_ended = str(end)
        except OSError as failure:
            why_it_ended = str(failure.strerror or failure)
            if not reconnect and not has_given:
                raise InputError(f"{link.name}: {why_it_ended}") from None
        except GlonavError as refusal:
            why_it_ended = str(refusal)
            may_pass = has_given or isinstance(refusal, NotNowError)
            if not may_pass:
                raise GlonavError(f"{link.name}: {why_it_ended}") from None
            if not reconnect:
                raise GlonavError(f"{link.name}: {why_it_ended}; --reconnect would try again") from None

        if not reconnect:
            if why_it_ended:
                say(f"{link.name}: ended: {why_it_ended}; --reconnect would try again")
            return
        say(f"{link.name}: {why_it_ended or 'it ended'}; trying again in {pause} s")
        yield from _wait(pause)
        pause = min(2 * pause, LONGEST_PAUSE)


def _connect(link: Link, say: Say) -> Chunks:
    if link.is_a_caster:
        from glonav.live.ntrip import from_caster  # it loads ssl

        return from_caster(link.address, warn=lambda text: say(f"warning: {link.name}: {text}"))
    return chunks_from(link.address, link.baud, say)


def _wait(seconds: float) -> Chunks:
    """Gives empty chunks for so long, so that a feed goes on repeating what it has."""
    for _ in range(round(seconds / WAIT)):
        time.sleep(WAIT)
        yield b""
