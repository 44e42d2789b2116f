"""A feed that is given its chunks one by one, on a clock that needs no waiting, and things to give it."""

from dataclasses import replace
from itertools import repeat

import glonav
from glonav.files.stream import Options
from glonav.formats.written import Written
from glonav.live.decoder import TableDecoder
from glonav.live.feed import run_feed
from glonav.live.targets import feed_for
from glonav.records.selection import Selection
from tests.support import wrap
from tests.support.following import Clock
from tests.support.logs import written
from tests.support.rtcm import messages_in
from tests.support.samples import changed, strings, utc

# The t_b of 12:15, 12:45 and 13:15 UTC, as message 1020 counts them.
FIRST, SECOND, THIRD = 61, 63, 65


class Feeding:
    """`today` is what the computer's clock shows. By default that is years after the strings, as in a replay."""

    def __init__(self, monkeypatch, to="rtcm3", *, today="2030-06-01", use="trusted", near=None, rinex=None, **chosen):
        self.clock = Clock(today)
        for module in "rtcm_feed", "present", "window", "watch":
            monkeypatch.setattr(f"glonav.live.{module}.time", self.clock)
        self.said = []
        self.written = Written()
        self._has_ended = False
        self._decoder = TableDecoder("port", Options.parse(None, False, near))
        feed = feed_for(to, rinex, 30, self._decoder, self.written)
        steps = iter(lambda: self._has_ended, True)
        selection = Selection.parse(chosen.get("sats"), chosen.get("start"), None, None)
        self._outputs = run_feed(feed, self._decoder, steps, use, selection, self.said.append)
        next(self._outputs)

    def give(self, *chunks):
        """Gives what comes out."""
        output = b""
        for chunk in chunks:
            self._decoder.feed(chunk)
            output += next(self._outputs)
        return output

    def wait(self, seconds):
        """Gives what comes out after so long. What the feed then says is in `said`."""
        self.give(b"")
        self.clock.sleep(seconds)
        return self.give(*repeat(b"", 2))

    def close(self):
        self._decoder.close()
        output = next(self._outputs)
        self._has_ended = True
        return output + b"".join(self._outputs)

    def sends(self, *chunks):
        return summary_of(self.give(*chunks))

    def repeats(self):
        return summary_of(self.wait(30))


def summary_of(packets):
    """The slot, the t_b and the top bit of B_n of each message 1020."""
    return [(message["slot"], message["t_b"], message["B_n"]) for message in messages_in(packets)]


def frame(slot=2, start="2024-01-01T12:00:00", **words):
    """Strings 1 to 5 as UBX, with some words changed. A repeat has the same t_k, as that of a stored one has.

    The frames of one afternoon are of one simulation, and so agree with each other.
    """
    first = min(start, f"{start[:10]}T12:00:00")
    duration = (utc(start) - utc(first)).seconds + 30
    five = strings(sats=slot, start=first, duration=duration)[-15:-10]
    own_words = [{name: words[name] for name in words if name in string.fields} for string in five]
    return wrap.ubx([changed(string, **own) for string, own in zip(five, own_words, strict=True)])


def without_n4(*slots, start="2024-01-01T12:00:00", **words):
    """A message 1020 for each satellite, with N_T but nothing of string 5."""
    records = [glonav.read(frame(slot, start)).ephemerides[0] for slot in slots]
    return written(glonav.read([replace(record, **words) for record in records]), "out.rtcm3")
