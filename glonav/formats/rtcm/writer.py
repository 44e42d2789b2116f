"""Records to RTCM 3 message 1020."""

from collections.abc import Iterator

import numpy as np

from glonav.bits.checks import CRC24, crc
from glonav.bits.codec import pack
from glonav.bits.packed import from_bytes, to_bytes
from glonav.errors import GlonavError, warn
from glonav.formats.rtcm.reader import CHANNEL_OFFSET, PAYLOAD
from glonav.formats.written import Written, kind_name, leave_out
from glonav.layouts.rtcm import MESSAGE_1020
from glonav.records.clocks import in_force
from glonav.records.codes import MessageCode
from glonav.records.groups import cells_at
from glonav.records.kinds import EPHEMERIS, TIME
from glonav.records.names import HIGHEST_CHANNEL
from glonav.records.table import Table, Tables
from glonav.records.words import ACCELERATION, POSITION, VELOCITY
from glonav.time.calendar import DAY, HOUR, MOSCOW, block_and_day, moscow_day
from glonav.types import Array, Floats, Ints

_FRAME_BITS = 8 * (PAYLOAD + 6)
_ZERO_IF_UNKNOWN = ("p", "p1", "p2", "p3", "p4", "l_n", "delta_tau", "e_n", "model")


def write_rtcm(tables: Tables, written: Written) -> Iterator[bytes]:
    """`written` is complete once the bytes have been taken."""
    fdma = Tables({kind: table.view(table["message"] == MessageCode.FDMA) for kind, table in tables.items()})
    for kind, table in tables.items():
        leave_out(written, "CDMA records, which RTCM cannot hold", len(table) - len(fdma[kind]))
        if kind not in (EPHEMERIS, TIME):
            leave_out(written, f"{kind_name(kind)} records, which RTCM cannot hold", len(fdma[kind]))
    ephemerides, times = fdma[EPHEMERIS].view(fdma[EPHEMERIS]["channel"] <= HIGHEST_CHANNEL), fdma[TIME]
    leave_out(
        written,
        "ephemerides with an unknown channel, which RTCM cannot hold",
        len(fdma[EPHEMERIS]) - len(ephemerides),
    )
    if not ephemerides:
        raise GlonavError("RTCM needs a trusted FDMA ephemeris with a known channel, and the input has none")
    carried: set[int] = set()
    for block in ephemerides.blocks():
        rows = in_force(times, "tau_c", block)
        carried.update(rows[rows >= 0].tolist())
        if ((cells_at(times, "l_n", rows) > 0) & ~(block["l_n"] > 0)).any():
            warn("the only tau_c for some ephemerides is from a satellite that flags its own data as invalid")
        unknown = np.isnan(block.stack(_ZERO_IF_UNKNOWN)).any(axis=0) | (
            (rows >= 0) & np.isnan(cells_at(times, "tau_gps", rows))
        )
        leave_out(
            written,
            "ephemerides' unknown minor words, which RTCM can only give as zero",
            (unknown & (block["model"] != 0)).sum(),
        )
        frames = np.zeros((len(block), PAYLOAD + 6), np.uint8)
        frames[:, :3] = 0xD3, 0, PAYLOAD
        frames[:, 3:-3] = to_bytes(pack(MESSAGE_1020, _words(block, times, rows)), MESSAGE_1020.length)
        yield to_bytes(crc(CRC24, _FRAME_BITS).seal(from_bytes(frames)), _FRAME_BITS).tobytes()
    written.records.update({"ephemeris": len(ephemerides)} | ({"time": len(carried)} if carried else {}))
    leave_out(written, "time records that no ephemeris carries", len(times) - len(carried))


def _words(ephemerides: Table, times: Table, rows: Ints) -> dict[str, Array]:
    words = {name: np.nan_to_num(ephemerides[name]) for name in (*_ZERO_IF_UNKNOWN, "c_n")}
    epochs, sent, has_time = ephemerides["epoch"], ephemerides["sent"], rows >= 0
    t_k = np.nan_to_num((sent + MOSCOW) % DAY)
    # N_T is the day of the frame, which at midnight may not be that of t_b.
    n4, n_t = _dates(np.where((t_k > 0) & (np.abs(sent - epochs) <= HOUR), sent, epochs))
    return words | {
        **{name: ephemerides[name] for name in ("slot", "tau", "gamma", *POSITION, *VELOCITY, *ACCELERATION)},
        **{name: np.nan_to_num(cells_at(times, name, rows)) for name in ("tau_c", "tau_gps")},
        "channel_code": ephemerides["channel"] + CHANNEL_OFFSET,
        "has_c_n": ~np.isnan(ephemerides["c_n"]),
        "t_k_hours": t_k // HOUR,
        "t_k_minutes": t_k // 60 % 60,
        "t_k_seconds": t_k % 60 // 30 * 30,
        "b_n": 4 * ((ephemerides["b_n"] >= 4) | ((ephemerides["healthy"] == 0) & (words["l_n"] == 0))),
        "t_b": (epochs + MOSCOW) % DAY,
        "f_t": np.where(np.isnan(ephemerides["f_t"]), 15 * (ephemerides["model"] != 0), ephemerides["f_t"]),
        "n_t": n_t,
        "has_string_5": has_time,
        "n_a": _dates(cells_at(times, "epoch", rows, 0))[1] * has_time,
        "n4": n4 * has_time,
        "l_n_5": words["l_n"] * has_time,
    }


def _dates(labels: Floats) -> Array:
    """N4 and N_T."""
    return np.array([block_and_day(day) for day in moscow_day(labels).astype(np.int64).tolist()]).T
