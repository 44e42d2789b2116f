"""The almanac is uploaded apart from the ephemeris, and is good to a few kilometres for days."""

from collections.abc import Iterator

import numpy as np

from glonav.integrity.agreement import REACH
from glonav.integrity.findings import Confirmed, Doubt, Finding, Remark, duration_text, length_text, rows_where
from glonav.orbit.almanac import ELEMENTS, almanac_states
from glonav.records.codes import MessageCode, WitnessCode
from glonav.records.groups import NO_ROW, cells_at, nearest
from glonav.records.kinds import EPHEMERIS
from glonav.records.selection import clean_copies
from glonav.records.table import Table
from glonav.records.words import POSITION, flagged
from glonav.time.calendar import DAY
from glonav.types import Bools, Floats, Ints

_GOOD_FOR = 4 * DAY
_ORBIT_CONFIRMED_WITHIN = 10e3  # m
_ORBIT_CONTRADICTED_BEYOND = 50e3  # m
# The almanac's clock word steps by 3.8 us, and has no rate.
_CLOCK_CONFIRMED_WITHIN = 10e-6  # s
_CLOCK_CONTRADICTED_BEYOND = 50e-6  # s
# Two opposite satellites mirror each other to well within this.
_MIRRORED_WITHIN = 1e6  # m


def mirror_image(ephemerides: Table, almanacs: Table) -> Iterator[Doubt]:
    """Doubt an FDMA record with no witness, which has the almanac's position but for the sign of a coordinate.

    Strings of two opposite satellites make such a state, and it is a fine orbit by itself.
    """
    is_of_fdma = ephemerides["message"] == MessageCode.FDMA
    alone = ephemerides.view(is_of_fdma & (ephemerides["copies"] == 1) & ~_have_a_witness(ephemerides))
    if not alone or not almanacs:
        return
    positions = alone.stack(POSITION)
    expected = _positions(alone, almanacs, nearest(alone, almanacs, _GOOD_FOR))
    has_the_sizes = (np.abs(np.abs(positions) - np.abs(expected)) < _MIRRORED_WITHIN).all(axis=0)
    has_another_sign = (np.abs(positions - expected) > _MIRRORED_WITHIN).any(axis=0)
    for row in rows_where(alone, has_the_sizes & has_another_sign):
        yield Doubt(row, "its position mirrors the almanac's, as when strings of the opposite satellite are mixed in")


def against_almanac(records: Table, almanacs: Table) -> Iterator[Finding]:
    """Confirm the ephemerides or clocks that the almanac agrees with, and judge the healthy ones that it contradicts.

    An almanac may be older than a manoeuvre or a new satellite. So it condemns only a record that has no other witness,
    and only if another record bears the almanac out, or if the almanac was repeated and the record was not.
    """
    almanacs = _witnesses(almanacs)
    if not almanacs:
        return
    pages = nearest(records, almanacs, _GOOD_FOR)
    clock_gaps = np.abs(records["tau"] - cells_at(almanacs, "tau_a", pages))
    orbit_gaps = _orbit_gaps(records, almanacs, pages) if records.kind is EPHEMERIS else np.zeros(len(records))
    agrees = (orbit_gaps < _ORBIT_CONFIRMED_WITHIN) & (clock_gaps < _CLOCK_CONFIRMED_WITHIN)
    yield Confirmed(records, np.flatnonzero(agrees), WitnessCode.ALMANAC)

    orbit_is_off = orbit_gaps > _ORBIT_CONTRADICTED_BEYOND
    is_contradicted = (orbit_is_off | (clock_gaps > _CLOCK_CONTRADICTED_BEYOND)) & records["healthy"]
    if not is_contradicted.any():
        return
    has_a_witness = _have_a_witness(records)
    almanac_is_borne_out = nearest(records, records.view(agrees), REACH) != NO_ROW
    is_outvoted = (clean_copies(records) <= 1) & (clean_copies(almanacs)[pages] > 1)
    remarked_pages = set()
    for row in rows_where(records, is_contradicted):
        if orbit_is_off[row.index]:
            conflict = f"its orbit is {length_text(orbit_gaps[row.index])} from the almanac's"
        else:
            conflict = f"its clock is {duration_text(clock_gaps[row.index])} from the almanac's"
        if not has_a_witness[row.index] and (almanac_is_borne_out[row.index] or is_outvoted[row.index]):
            yield Doubt(row, conflict)
        elif not almanac_is_borne_out[row.index] and pages[row.index] not in remarked_pages:
            remarked_pages.add(pages[row.index])
            yield Remark((row,), "disagreement", f"{conflict}, and nothing tells which is right")


def almanac_votes(ephemerides: Table, almanacs: Table) -> Ints:
    """For each orbit, return 1 if the almanac confirms it, -1 if the almanac contradicts it, or else 0."""
    votes = np.zeros(len(ephemerides), np.int64)
    almanacs = _witnesses(almanacs)
    if almanacs:
        gaps = _orbit_gaps(ephemerides, almanacs, nearest(ephemerides, almanacs, _GOOD_FOR))
        votes[gaps < _ORBIT_CONFIRMED_WITHIN] = 1
        votes[gaps > _ORBIT_CONTRADICTED_BEYOND] = -1
    return votes


def _have_a_witness(records: Table) -> Bools:
    """Tell which records their neighbours or another message confirm."""
    witnesses = records["confirmed_by"] & (WitnessCode.NEIGHBOURS | WitnessCode.ANOTHER_MESSAGE)
    return np.asarray(witnesses != 0)


def _witnesses(almanacs: Table) -> Table:
    """Return the almanacs that call neither their satellite unhealthy nor themselves invalid."""
    return almanacs.view((almanacs["healthy"] != 0) & ~flagged(almanacs))


def _orbit_gaps(ephemerides: Table, almanacs: Table, pages: Ints) -> Floats:
    misses = ephemerides.stack(POSITION) - _positions(ephemerides, almanacs, pages)
    return np.asarray(np.linalg.norm(misses, axis=0))


def _positions(records: Table, almanacs: Table, pages: Ints) -> Floats:
    """Return the position (3, n) at each record's epoch by its row of the almanacs, or NaN where that is `NO_ROW`."""
    positions = np.full((3, len(records)), np.nan)
    with_a_page = np.flatnonzero(pages != NO_ROW)
    done = 0
    for chosen in almanacs.view(pages[with_a_page]).blocks():
        rows = with_a_page[done : done + len(chosen)]
        elements = {name: chosen[name] for name in ELEMENTS}
        positions[:, rows] = almanac_states(elements, records["epoch"][rows] - chosen["epoch"])[:3]
        done += len(chosen)
    return positions
