"""The records that a Septentrio receiver has decoded itself: GLONav, GLOAlm and GLOTime."""

import math
from collections.abc import Iterator

import numpy as np

from glonav.formats.sbf.blocks import (
    CHANNEL_OFFSET,
    GLO_ALM,
    GLO_NAV,
    GLO_TIME,
    OLD_GLO_NAV_SIZE,
    TIME_STAMP,
    UNKNOWN_FREQ_NR,
    Block,
    block_numbers,
    slots_of,
    time_stamps,
)
from glonav.framing import decoded
from glonav.framing.counts import Counts
from glonav.framing.reader import gps_to_utc
from glonav.layouts.codes import P1_MINUTES
from glonav.records.groups import Groups
from glonav.records.table import Table
from glonav.time.calendar import DAY
from glonav.types import Bytes, Ints

# Among fewer blocks, looking for repeats takes longer than it saves.
_MANY_BLOCKS = 2000


def records(blocks: Bytes, places: Ints, counts: Counts) -> Iterator[Table]:
    """Yield the ephemerides, almanacs and time corrections in blocks of one size."""
    gps_times, known = time_stamps(blocks)
    heard = decoded.places_of(places, utc=np.where(known, gps_to_utc(gps_times), np.nan))
    if len(blocks) >= _MANY_BLOCKS:
        blocks, heard = _without_repeats(blocks, heard)

    numbers = block_numbers(blocks)
    is_ephemeris = numbers == Block.GLO_NAV.value
    is_almanac = numbers == Block.GLO_ALM.value
    is_time = numbers == Block.GLO_TIME.value
    if is_ephemeris.any():
        yield _ephemerides(blocks[is_ephemeris], heard.view(is_ephemeris), counts)
    if is_almanac.any():
        yield _almanacs(blocks[is_almanac], heard.view(is_almanac), counts)
    if is_time.any():
        yield _times(blocks[is_time], heard.view(is_time))


def _ephemerides(blocks: Bytes, heard: Table, counts: Counts) -> Table:
    fields = decoded.fields_of(GLO_NAV, blocks)
    has_c = blocks.shape[1] > OLD_GLO_NAV_SIZE
    knows_c = has_c & (fields["C"] <= 1)
    return decoded.ephemerides(
        heard,
        counts,
        slot=slots_of(fields["SVID"]),
        channel=decoded.unless_filler(fields["FreqNr"], UNKNOWN_FREQ_NR) - CHANNEL_OFFSET,
        day_number=fields["N_T"],
        t_b=60 * fields["tb"],
        position=1000 * fields["XYZ"],
        velocity=1000 * fields["dXYZ"],
        acceleration=1000 * fields["ddXYZ"],
        tau=fields["tau"],
        gamma=fields["gamma"],
        delta_tau=fields["dtau"],
        e_n=fields["E"],
        b_n=fields["B"],
        l_n=fields["l"],
        p1=np.searchsorted(P1_MINUTES, fields["P1"]),
        p2=fields["P2"],
        p=fields["P"],
        p4=fields["P4"],
        model=fields["M"],
        f_t=decoded.accuracy_index(fields["F_T"] / 100),
        c_n=np.where(knows_c, fields["C"], np.nan),
    )


def _almanacs(blocks: Bytes, heard: Table, counts: Counts) -> Table:
    fields = decoded.fields_of(GLO_ALM, blocks)
    return decoded.almanacs(
        heard,
        counts,
        slot=slots_of(fields["SVID"]),
        channel=decoded.unless_filler(fields["FreqNr"], UNKNOWN_FREQ_NR) - CHANNEL_OFFSET,
        day_number=fields["N"],
        n4=fields["N_4"],
        node_longitude=np.pi * fields["lambda"],
        delta_i=np.pi * fields["Delta_i"],
        perigee=np.pi * fields["omega"],
        eccentricity=fields["epsilon"],
        t_lambda=fields["t_ln"],
        delta_t=fields["Delta_T"],
        period_rate=fields["dDelta_T"],
        tau_a=fields["tau"],
        healthy=fields["C"] == 1,
        model=fields["M"],
    )


def _times(blocks: Bytes, heard: Table) -> Table:
    fields = decoded.fields_of(GLO_TIME, blocks)
    return decoded.times(
        heard,
        slot=slots_of(fields["SVID"]),
        day_number=fields["N"],
        n4=fields["N_4"],
        kp=fields["KP"],
        tau_c=fields["tau_c"],
        tau_gps=fields["tau_GPS"],
        ut1_utc=fields["B1"],
        ut1_utc_dot=fields["B2"] / DAY,
    )


def _without_repeats(blocks: Bytes, heard: Table) -> tuple[Bytes, Table]:
    """Return the first of the blocks that differ only in their time stamp, and how often and until when each came.

    A receiver repeats its blocks on a timer. Reading each once saves a tenth of the time on a long log.
    """
    contents = blocks[:, TIME_STAMP.itemsize :]
    # `Groups` is quickest with 64-bit columns.
    key_size = np.dtype(np.uint64).itemsize
    padded = np.zeros((len(blocks), key_size * math.ceil(contents.shape[1] / key_size)), np.uint8)
    padded[:, : contents.shape[1]] = contents
    groups = Groups(block_numbers(blocks), np.asfortranarray(padded.view(np.uint64)))

    order = groups.firsts.argsort()
    first_rows = groups.firsts[order]
    heard_once = heard.take(first_rows).having(
        copies=groups.sizes[order],
        last=groups.reduce(np.maximum, heard["last"])[order],
        utc=groups.reduce(np.fmin, heard["utc"])[order],
    )
    return blocks[first_rows], heard_once
