"""`simulate`: from its arguments to a stream."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from glonav.errors import GlonavError
from glonav.files.expanding import Input
from glonav.layouts import fdma
from glonav.navigation import Navigation, dataset_of, read
from glonav.records.names import message_name, sat_name, slots_of
from glonav.simulation.edge import EDGE_DURATION, EDGE_START, EdgeScene
from glonav.simulation.faults import parse_fault, planted
from glonav.simulation.from_records import from_records
from glonav.simulation.nominal import nominal
from glonav.simulation.scene import Scene
from glonav.simulation.stream import Damage, Simulation
from glonav.simulation.truth import SEGMENT, Truth, segment_epochs
from glonav.simulation.words import Broadcast
from glonav.time.calendar import BLOCK_DAYS, DAY, day_of, day_start, quarter_bounds, to_label
from glonav.time.leaps import LeapTable, leap_table
from glonav.time.parsing import parse_duration, parse_utc_label
from glonav.types import Duration, Message, Satellites, When

DEFAULT_START = "2024-01-01T12:00:00"
DEFAULT_DURATION = 300
_LONGEST = 400 * DAY
# The four-year block that ends with 2099.
_LAST_BLOCK = 26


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
    leap_second: int | None = None,
    faults: str | Sequence[str] = (),
    edge: bool = False,
) -> Simulation:
    """A valid stream of strings from `start` (UTC) for `duration`. The same arguments give the same bytes.

    The satellites are a nominal 24, or those of `source`, whose span is then the default. `sats` limits who sends.
    Each bit is flipped with probability `bit_error_rate`, and each string lost with `loss_rate`. The leap seconds of
    the table are sent; `leap_second`, +1 or -1, adds one at the end of the quarter in which the stream starts.
    Each of `faults` is "KIND,SAT,START,DURATION", such as "wrong-clock,R05,2024-01-01T13:00,2h". The kinds are
    opposite-satellite, second-satellite, turned-orbit, wrong-clock and wrong-bit, and the lasting clock-step and
    manoeuvre. By default it strikes every satellite, for the half hour in the middle of the stream.

    With `edge`, every word varies within what is valid. Unless `start` is given, that stream runs for four hours over
    the end of 2023, and has a leap second added there unless `leap_second` is 0.
    """
    if not (0 <= bit_error_rate <= 1 and 0 <= loss_rate <= 1):
        raise GlonavError("the bit error rate and the loss rate must be from 0 to 1")
    if leap_second not in (None, -1, 0, 1) or seed < 0:
        raise GlonavError("leap_second must be -1, 0 or 1, and the seed must not be negative")
    if edge and source is not None:
        raise GlonavError("the edge scene makes up its own words, so it takes no input")
    if edge and start is None:
        start = EDGE_START
        duration = EDGE_DURATION if duration is None else duration
        leap_second = 1 if leap_second is None else leap_second

    nav = source if source is None or isinstance(source, Navigation) else read(source, near=start)
    span = _span(nav, start, duration)
    leaps = _leap_seconds(nav, span.start, leap_second or 0)
    epochs = segment_epochs(span.start, span.stop)
    scene = EdgeScene(seed) if edge else Scene()
    if nav is None:
        truth = scene.constellation(nominal(epochs, leaps, np.random.default_rng(seed)))
        inputs = []
    else:
        truth = from_records(nav, epochs, leaps)
        inputs = dataset_of(nav).paths
    senders = _senders(truth, _as_list(messages), sats)
    truth, sent = planted(truth, [parse_fault(text) for text in _as_list(faults)], leaps)
    damage = Damage(seed, bit_error_rate, loss_rate)
    return Simulation(Broadcast(truth, sent, leaps, scene), span, senders, damage, inputs)


def _as_list(given: str | Sequence[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def _span(nav: Navigation | None, start: When | None, duration: Duration | None) -> range:
    """Gives the UTC labels of the stream. By default they are those of the half hours of the input's ephemerides."""
    first = parse_utc_label(DEFAULT_START if start is None else start)
    seconds: float = DEFAULT_DURATION
    if nav is not None:
        if not nav.ephemerides:
            raise GlonavError("the input has no trusted ephemeris to simulate from")
        if start is None:
            first = _segment_start(to_label(nav.ephemerides[0].epoch))
        end_of_input = _segment_start(to_label(nav.ephemerides[-1].epoch)) + SEGMENT
        seconds = max(end_of_input - first, DEFAULT_DURATION)
    if duration is not None:
        seconds = parse_duration(duration)

    if not 0 < seconds <= _LONGEST:
        raise GlonavError(f"the duration must be above 0 and at most 400 days, not {seconds:g} s")
    span = range(first, first + math.ceil(seconds))
    if span.start < day_start(day_of(1, 1)) or span.stop > day_start(day_of(_LAST_BLOCK, BLOCK_DAYS)):
        raise GlonavError("the span must lie within the years 1996 to 2099")
    return span


def _segment_start(label: int) -> int:
    return label - label % SEGMENT


def _leap_seconds(nav: Navigation | None, start: int, added_step: int) -> LeapTable:
    """Gives the known leap seconds, and perhaps one more at the end of the quarter in which the stream starts."""
    leaps = leap_table() if nav is None else dataset_of(nav).leaps
    if not added_step:
        return leaps
    _, quarter_end = quarter_bounds(start)
    return LeapTable(leaps.steps | {quarter_end: added_step}, leaps.expires)


def _senders(truth: Truth, messages: list[str], sats: Satellites | None) -> dict[Message, list[int]]:
    """Gives for each message the columns of the satellites that send it."""
    slots = truth.slots if sats is None else sorted(set(slots_of(sats).ravel().tolist()))
    absent = [sat_name(slot) for slot in slots if slot not in truth.slots]
    if absent:
        raise GlonavError(f"the constellation has no {', '.join(absent)}")
    senders: dict[Message, list[int]] = {}
    for message in map(message_name, messages):
        able = slots
        if message == "FDMA":
            able = [slot for slot in slots if slot <= fdma.STRING_4["slot"].largest]
        senders[message] = [truth.slots.index(slot) for slot in able]
    if not senders or not all(senders.values()):
        raise GlonavError("there is nothing to send: choose a message and a satellite that can send it")
    return senders
