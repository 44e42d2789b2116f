"""The receiver's time, from the UBX messages that give it. It dates the strings, since RXM-SFRBX has no date."""

from collections.abc import Callable
from datetime import UTC, datetime

import numpy as np

from glonav.formats.fields import raw_fields
from glonav.formats.ubx.packet import (
    RAWX,
    SOL,
    SOL_TOW_SET,
    SOL_WEEK_SET,
    TIMEGAL,
    TIMEGPS,
    TOW_VALID,
    WEEK_VALID,
    MessageId,
)
from glonav.framing import decoded
from glonav.framing.batch import NO_TIME
from glonav.framing.reader import plausible_gps_seconds
from glonav.time.calendar import GPS_EPOCH, WEEK, to_label
from glonav.types import Array, Bools, Bytes, Ints

# The start of MGA-INI-TIME_UTC, which comes first in a file of AssistNow.
INI_TIME_UTC = decoded.message(
    16,
    ("type", 0, "u1"),
    ("year", 4, "<u2"),
    ("month", 6, "u1"),
    ("day", 7, "u1"),
    ("hour", 8, "u1"),
    ("minute", 9, "u1"),
    ("second", 10, "u1"),
)
_TIME_UTC_TYPE = 0x10
# Every message that gives the time has it within this many bytes of payload, and is at least as long.
TIME_SIZE = 16
# The GPS week in which Galileo's count starts.
_GALILEO_WEEK_0 = 1024


def gives_time(messages: Array) -> Bools:
    """Return which of the message ids are those of a message that gives the time."""
    found = np.zeros(len(messages), np.bool_)
    for message in _READERS:
        found |= messages == message.value
    return found


def receiver_times(messages: Array, payloads: Bytes) -> Ints:
    """Return the time that each message gives, in whole seconds since 1970, or `NO_TIME` if it gives none.

    The times are only good for dating: most are GPS time, but those of MGA-INI are UTC.
    """
    times = np.full(len(messages), NO_TIME)
    for message, read in _READERS.items():
        rows = np.flatnonzero(messages == message.value)
        if rows.size:
            times[rows] = read(payloads.take(rows, axis=0))
    return times


def _from_rawx(payloads: Bytes) -> Ints:
    fields = raw_fields(RAWX, payloads)
    return plausible_gps_seconds(fields["week"], fields["rcvTow"])


def _from_timegps(payloads: Bytes) -> Ints:
    fields = raw_fields(TIMEGPS, payloads)
    times = plausible_gps_seconds(fields["week"], fields["iTOW"] / 1000)
    return np.where(_is_valid(fields["valid"]), times, NO_TIME)


def _from_sol(payloads: Bytes) -> Ints:
    fields = raw_fields(SOL, payloads)
    times = plausible_gps_seconds(fields["week"], fields["iTOW"] / 1000)
    both = SOL_WEEK_SET | SOL_TOW_SET
    return np.where((fields["flags"] & both) == both, times, NO_TIME)


def _from_timegal(payloads: Bytes) -> Ints:
    fields = raw_fields(TIMEGAL, payloads)
    weeks = fields["galWno"].astype(np.int64) + _GALILEO_WEEK_0
    times = plausible_gps_seconds(weeks, fields["iTOW"] / 1000)
    return np.where(_is_valid(fields["valid"]), times, NO_TIME)


def _from_mga_ini(payloads: Bytes) -> Ints:
    labels = np.full(len(payloads), GPS_EPOCH)
    for row, fields in enumerate(raw_fields(INI_TIME_UTC, payloads).tolist()):
        message_type, year, month, day, hour, minute, second = fields
        if message_type != _TIME_UTC_TYPE:
            continue
        try:
            labels[row] = to_label(datetime(year, month, day, hour, minute, second, tzinfo=UTC))
        except ValueError:
            continue  # No such date: it stays in week 0, which is no time.
    weeks, seconds = np.divmod(labels - GPS_EPOCH, WEEK)
    return plausible_gps_seconds(weeks, seconds)


def _is_valid(flags: Array) -> Bools:
    both = TOW_VALID | WEEK_VALID
    return np.asarray((flags & both) == both)


_READERS: dict[MessageId, Callable[[Bytes], Ints]] = {
    MessageId.RXM_RAWX: _from_rawx,
    MessageId.NAV_TIMEGPS: _from_timegps,
    MessageId.NAV_SOL: _from_sol,
    MessageId.NAV_TIMEGAL: _from_timegal,
    MessageId.MGA_INI: _from_mga_ini,
}
