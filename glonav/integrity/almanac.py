"""The almanac is uploaded apart from the ephemeris, and is good to a few kilometres for days."""

from collections.abc import Iterator

import numpy as np

from glonav.integrity.agreement import REACH, duration_text, length_text
from glonav.integrity.doubt import Confirmed, Doubt, Finding, Remark, rows_where
from glonav.orbit.almanac import ELEMENTS, almanac_states
from glonav.records.codes import MessageCode, WitnessCode
from glonav.records.groups import cells_at, nearest
from glonav.records.kinds import EPHEMERIS
from glonav.records.selection import clean_copies
from glonav.records.table import Table
from glonav.records.words import POSITION, flagged
from glonav.time.calendar import DAY
from glonav.types import Floats, Ints

_GOOD_FOR = 4 * DAY
# Within the first of each the almanac confirms a record, and beyond the second it contradicts it. Its clock word
# steps by 3.8 us and has no rate.
_METRES, _SECONDS = (10e3, 50e3), (10e-6, 50e-6)
# Two opposite satellites mirror each other to well within this.
_MIRRORED = 1e6


def mirror_image(ephemerides: Table, almanacs: Table) -> Iterator[Doubt]:
    """Strings of two opposite satellites make a fine orbit by itself. A mixture that was heard twice is none."""
    once = ephemerides.view((ephemerides["copies"] == 1) & (ephemerides["message"] == MessageCode.FDMA))
    if once and almanacs:
        told, coarse = once.stack(POSITION), _positions(once, almanacs, nearest(once, almanacs, _GOOD_FOR))
        mirrored = (np.abs(np.abs(told) - np.abs(coarse)) < _MIRRORED).all(axis=0)
        for row in rows_where(once, mirrored & (np.abs(told - coarse) > _MIRRORED).any(axis=0)):
            yield Doubt(
                row, "its position mirrors the almanac's, as when strings of the opposite satellite are mixed in"
            )


def against_almanac(records: Table, almanacs: Table) -> Iterator[Finding]:
    """An almanac may be older than a manoeuvre or a new satellite, so it decides only what nothing else does."""
    if not (almanacs := almanacs.view((almanacs["healthy"] != 0) & ~flagged(almanacs))):
        return
    pages = nearest(records, almanacs, _GOOD_FOR)
    clock = np.abs(records["tau"] - cells_at(almanacs, "tau_a", pages))
    has_orbit = records.kind is EPHEMERIS
    orbit = (
        np.linalg.norm(records.stack(POSITION) - _positions(records, almanacs, pages), axis=0)
        if has_orbit
        else 0 * clock
    )
    agrees = (orbit < _METRES[0]) & (clock < _SECONDS[0])
    yield Confirmed(records, np.flatnonzero(agrees), WitnessCode.ALMANAC)
    if not (contradicted := ((orbit > _METRES[1]) | (clock > _SECONDS[1])) & (records["healthy"] != 0)).any():
        return
    alone = records["confirmed_by"] & (WitnessCode.NEIGHBOURS | WitnessCode.ANOTHER_MESSAGE) == 0
    backed = nearest(records, records.view(agrees), REACH) >= 0
    outvoted = (clean_copies(records) <= 1) & (np.append(clean_copies(almanacs), 0)[pages] > 1)
    told = set()
    for row in rows_where(records, contradicted):
        at = row.index
        size = (
            f"orbit is {length_text(orbit[at])}" if orbit[at] > _METRES[1] else f"clock is {duration_text(clock[at])}"
        )
        if alone[at] and (backed[at] or outvoted[at]):
            yield Doubt(row, f"its {size} from the almanac's")
        elif not backed[at] and (row.slot, pages[at]) not in told:
            told.add((row.slot, pages[at]))
            yield Remark((row,), "disagreement", f"its {size} from the almanac's, and nothing tells which is right")


def _positions(records: Table, almanacs: Table, pages: Ints) -> Floats:
    positions = np.full((3, len(records)), np.nan)
    for rows in np.array_split(known := np.flatnonzero(pages >= 0), len(known) // 8192 + 1):
        chosen = almanacs.view(pages[rows])
        dt = records["epoch"][rows] - chosen["epoch"]
        positions[:, rows] = almanac_states({name: chosen[name] for name in ELEMENTS}, dt)[:3]
    return positions
