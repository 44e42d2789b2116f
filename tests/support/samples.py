"""Synthetic strings, and ways to change them."""

from dataclasses import replace
from datetime import UTC, datetime
from functools import cache
from itertools import groupby
from pathlib import Path

import glonav
from glonav.formats.jsonl import write_jsonl
from glonav.records.kinds import KIND_BY_NAME
from glonav.records.objects import table_of

ROOT = Path(__file__).parent.parent.parent
FIXTURES = ROOT / "fixtures"
ALL_MESSAGES, LEAP_SECOND = FIXTURES / "all-messages.txt", FIXTURES / "leap-second.txt"
STATION, NOISY = FIXTURES / "station.ubx", FIXTURES / "noisy.ubx"
MESSAGES = "FDMA", "L1OC", "L3OC"
NOON = "2024-01-01T12:00:00"


@cache
def _strings(message, duration, sats, start, leap_second):
    stream = glonav.simulate(start=start, duration=duration, messages=message, sats=sats, leap_second=leap_second)
    return tuple(glonav.read_strings(stream.text()))


def strings(message="FDMA", duration=30, sats=2, start=NOON, leap_second=0):
    """By default one frame of R02, whose channel is -4."""
    return list(_strings(message, duration, sats, start, leap_second))


def changed(string, raw=False, **fields):
    """With other words, and check bits that fit them."""
    old = glonav.decode_string(string.hex, raw=True).fields if raw else string.fields
    return replace(string, hex=glonav.encode_string({**old, **fields}, string.message, raw=raw), fields=old | fields)


def with_words(listed, number, **fields):
    return [changed(string, **fields) if string.type == number else string for string in listed]


def flipped(string, *bits):
    """With these bits wrong, counted from the last digit's lowest as 1. For FDMA those are the ICD's numbers."""
    value = int(string.hex, 16) ^ sum(1 << bit - 1 for bit in bits)
    return replace(string, hex=f"{value:0{len(string.hex)}X}")


def dump(listed, tagged=True, named=True):
    columns = (([f"{s.time:%Y-%m-%dT%H:%M:%S}Z"] if tagged else []) + [s.sat] * named + [s.hex] for s in listed)
    return "".join(" ".join(line) + "\n" for line in columns).encode()


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def essence(records):
    """What was broadcast, whatever the container knew besides and however often it was heard."""
    besides = {"copies", "frame_time", "t_k", "p3", "channel", "c_n", "confirmed_by"}
    return {
        (record.kind, *(getattr(record, key) for key in KIND_BY_NAME[record.kind].keys if key not in besides))
        for record in records
        if not record.suspect
    }


def orbits(nav):
    return [
        (e.sat, e.message, e.epoch, e.tau, e.gamma, e.position, e.velocity, e.acceleration) for e in nav.ephemerides
    ]


def golden(*records):
    """Input that holds just these records."""
    return b"".join(write_jsonl(table_of(list(group)) for _, group in groupby(records, type)))
