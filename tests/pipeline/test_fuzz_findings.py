"""Inputs that once gave a traceback, cut down to their cause."""

from contextlib import suppress

import glonav
from tests.support.logs import written


def exercise(data, container):
    """Reads, and uses what was read. Only a GlonavError may come of it."""
    nav = glonav.read(data, container=container, near="2024-01-01", repair=len(data) % 2)
    for record in nav.ephemerides[:1]:
        nav.states(record.sat, record.epoch)
        nav.clock(record.sat).correct(record.epoch).gps.iso()
    for name in ("out.jsonl", "out.rnx", "out.rtcm3") if nav.records and container in ("rinex", "jsonl") else ():
        with suppress(glonav.GlonavError):
            written(nav, name)
    return nav
