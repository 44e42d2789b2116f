"""Septentrio SBF: the strings of GLORawCA, and the receiver's own GLONav, GLOAlm and GLOTime."""

from collections.abc import Iterator

import numpy as np

from glonav.framing import decoded
from glonav.framing.batch import L1, L2, NO_TIME, Batch, known_channel, make_batch
from glonav.framing.packets import PacketReader
from glonav.framing.protocol import LONGEST_PACKET, column, crc16_is_sound, packed_fdma
from glonav.framing.reader import gps_seconds, gps_to_utc
from glonav.layouts.codes import P1_MINUTES
from glonav.records.groups import Groups
from glonav.records.table import Table
from glonav.time.calendar import DAY
from glonav.types import Array, Bools, Bytes, Ints

GLO_NAV = decoded.message(
    100,
    *(("SVID", 14, "u1"), ("FreqNr", 15, "u1"), ("XYZ", 16, "3<f8"), ("dXYZ", 40, "3<f4"), ("ddXYZ", 52, "3<f4")),
    *(("gamma", 64, "<f4"), ("tau", 68, "<f4"), ("dtau", 72, "<f4"), ("P1", 82, "u1"), ("P2", 83, "u1")),
    *(("E", 84, "u1"), ("B", 85, "u1"), ("tb", 86, "<u2"), ("M", 88, "u1"), ("P", 89, "u1"), ("l", 90, "u1")),
    *(("P4", 91, "u1"), ("N_T", 92, "<u2"), ("F_T", 94, "<u2"), ("C", 96, "u1")),
)
GLO_ALM = decoded.message(
    60,
    *(("SVID", 14, "u1"), ("FreqNr", 15, "u1"), ("epsilon", 16, "<f4"), ("Delta_i", 24, "<f4"), ("lambda", 28, "<f4")),
    *(("t_ln", 32, "<f4"), ("omega", 36, "<f4"), ("Delta_T", 40, "<f4"), ("dDelta_T", 44, "<f4"), ("tau", 48, "<f4")),
    *(("C", 53, "u1"), ("N", 54, "<u2"), ("M", 56, "u1"), ("N_4", 57, "u1")),
)
GLO_TIME = decoded.message(
    40,
    *(("SVID", 14, "u1"), ("N_4", 16, "u1"), ("KP", 17, "u1"), ("N", 18, "<u2"), ("tau_GPS", 20, "<f4")),
    *(("tau_c", 24, "<f8"), ("B1", 32, "<f4"), ("B2", 36, "<f4")),
)
_RAW_CA, _NAV, _ALM, _TIME = 4026, 4004, 4005, 4036
# The least size of each block. A later revision only grows at its end.
_SIZES = np.full(1 << 13, LONGEST_PACKET + 1, np.int32)
_SIZES[[_RAW_CA, _NAV, _ALM, _TIME]] = 32, 96, 60, 40
_CHANNEL_OFFSET, _MANY_BLOCKS = 8, 2000
_NAMES = {4027: "MeasEpoch", 4007: "PVTGeodetic", 5891: "GPSNav"}
# SVID 62 is an unknown slot.
_SLOTS = np.zeros(256, np.int16)
_SLOTS[38:62], _SLOTS[63:69] = range(1, 25), range(25, 31)


class SbfReader(PacketReader):
    name, title = "sbf", "Septentrio SBF"
    advice = "switch on the GLORawCA block, or GLONav"
    sync, header, usual_sizes = b"$@", 8, (32,)

    def measure(self, heads: Bytes) -> tuple[Array, Bools]:
        sizes = column(heads, 6, "<u2").astype(np.int32)
        sizes *= (sizes % 4 == 0) & (sizes >= 8) & (sizes <= LONGEST_PACKET)
        growth = sizes - _SIZES.take(column(heads, 4, "<u2") & 0x1FFF)
        return sizes, growth.view(np.uint32) <= 32

    def sound(self, frames: Bytes) -> Bools:
        return crc16_is_sound(frames[:, 4:], frames[:, 2:4])

    def can_wait(self, size: int) -> bool:
        return size > 32

    def label(self, frame: bytes) -> str:
        block = int.from_bytes(frame[4:6], "little") & 0x1FFF
        return _NAMES.get(block, f"block {block}")

    def unpack(self, frames: Bytes, places: Ints) -> list[Batch | Table]:
        blocks = column(frames, 4, "<u2") & 0x1FFF
        if (blocks == _RAW_CA).all():
            return [_strings(frames, places)]
        raw = blocks == _RAW_CA
        return [*[_strings(frames[raw], places[raw])] * bool(raw.any()), *self._records(frames[~raw], places[~raw])]

    def _records(self, frames: Bytes, places: Ints) -> Iterator[Table]:
        frames, heard = _once_each(frames, decoded.places_of(places, utc=_utc(frames)))
        blocks = column(frames, 4, "<u2") & 0x1FFF
        for block, table, make in (_NAV, GLO_NAV, self._nav), (_ALM, GLO_ALM, self._alm), (_TIME, GLO_TIME, self._time):
            if (own := blocks == block).any():
                fields = decoded.fields_of(table, frames[own])
                yield make(heard.view(own), fields, _SLOTS[fields["SVID"].astype(np.int64)], frames.shape[1])

    def _nav(self, heard: Table, f: decoded.Fields, slots: Array, size: int) -> Table:
        return decoded.ephemerides(
            heard,
            self.counts,
            slot=slots,
            channel=f["FreqNr"] - _CHANNEL_OFFSET,
            day_number=f["N_T"],
            t_b=60 * f["tb"],
            position=1000 * f["XYZ"],
            velocity=1000 * f["dXYZ"],
            acceleration=1000 * f["ddXYZ"],
            tau=f["tau"],
            gamma=f["gamma"],
            delta_tau=f["dtau"],
            e_n=f["E"],
            b_n=f["B"],
            l_n=f["l"],
            p1=np.searchsorted(P1_MINUTES, f["P1"]),
            p2=f["P2"],
            p=f["P"],
            p4=f["P4"],
            model=f["M"],
            f_t=decoded.accuracy_index(f["F_T"] / 100),
            c_n=np.where((size > 96) & (f["C"] <= 1), f["C"], np.nan),
        )

    def _alm(self, heard: Table, f: decoded.Fields, slots: Array, _: int) -> Table:
        return decoded.almanacs(
            heard,
            self.counts,
            slot=slots,
            channel=f["FreqNr"] - _CHANNEL_OFFSET,
            day_number=f["N"],
            n4=f["N_4"],
            node_longitude=np.pi * f["lambda"],
            delta_i=np.pi * f["Delta_i"],
            perigee=np.pi * f["omega"],
            eccentricity=f["epsilon"],
            t_lambda=f["t_ln"],
            delta_t=f["Delta_T"],
            period_rate=f["dDelta_T"],
            tau_a=f["tau"],
            healthy=f["C"] == 1,
            model=f["M"],
        )

    def _time(self, heard: Table, f: decoded.Fields, slots: Array, _: int) -> Table:
        words = {"tau_c": f["tau_c"], "tau_gps": f["tau_GPS"], "ut1_utc": f["B1"], "ut1_utc_dot": f["B2"] / DAY}
        return decoded.times(heard, slot=slots, day_number=f["N"], n4=f["N_4"], kp=f["KP"], **words)


def _gps_time(frames: Bytes) -> tuple[Ints, Bools]:
    """And whether it is known: all ones mean that the receiver has no time yet."""
    milliseconds, week = column(frames, 8, "<u4").astype(np.int64), column(frames, 12, "<u2").astype(np.int64)
    return gps_seconds(week, (milliseconds + 500) // 1000), (milliseconds <= 604_800_000) & (week < 0xFFFF)


def _utc(frames: Bytes) -> Array:
    seconds, timed = _gps_time(frames)
    return np.where(timed, gps_to_utc(seconds), np.nan)


def _strings(frames: Bytes, places: Ints) -> Batch:
    ends, timed = _gps_time(frames)
    return make_batch(
        85,
        packed_fdma(frames, 20),
        place=places,
        slot=_SLOTS[frames[:, 14]],
        channel=known_channel(frames[:, 18].astype(np.int16) - _CHANNEL_OFFSET),
        signal=np.where(frames[:, 17] & 0x1F < 10, L1, L2),
        clock=np.where(timed, ends - 2, NO_TIME),
        utc=np.where(timed, gps_to_utc(ends - 2), NO_TIME),
    )


def _once_each(frames: Bytes, heard: Table) -> tuple[Bytes, Table]:
    """A receiver repeats its blocks on a timer. Reading each once saves a tenth of the time on a long log."""
    if len(frames) < _MANY_BLOCKS:
        return frames, heard
    words = np.zeros((len(frames), -(-(frames.shape[1] - 12) // 8) * 8), np.uint8)
    words[:, : frames.shape[1] - 12], words[:, :2] = frames[:, 12:], frames[:, 4:6]
    groups = Groups(np.asfortranarray(words.view(np.uint64)))
    order = groups.firsts.argsort()
    counted = {name: groups.reduce(how, heard[name])[order] for name, how in (("last", np.maximum), ("utc", np.fmin))}
    return frames[groups.firsts[order]], heard.take(groups.firsts[order]).having(copies=groups.sizes[order], **counted)
