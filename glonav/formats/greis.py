"""Javad GREIS: the strings of lD and ud, which rest on descriptions alone, and the receiver's own NE, NA and NU."""

from collections.abc import Iterator

import numpy as np

from glonav.bits.checks import HAMMING
from glonav.bits.codec import extract_field
from glonav.bits.packed import from_bytes, put_bits
from glonav.framing import decoded
from glonav.framing.batch import L1, L2, NO_TIME, Batch, known_channel, known_slot, make_batch
from glonav.framing.packets import PacketReader
from glonav.framing.protocol import column
from glonav.layouts.catalogue import BY_LENGTH, FDMA
from glonav.records.table import Table
from glonav.time.calendar import DAY, day_of, day_start, valid_date
from glonav.types import Array, Bools, Bytes, Ints

NE = decoded.message(
    88,
    *(
        ("sv", 0, "u1"),
        ("frqNum", 1, "i1"),
        ("dne", 2, "<i2"),
        ("tk", 4, "<i4"),
        ("tb", 8, "<i4"),
        ("health", 12, "u1"),
    ),
    *(
        ("age", 13, "u1"),
        ("flags", 14, "u1"),
        ("r", 15, "3<f8"),
        ("v", 39, "3<f4"),
        ("w", 51, "3<f4"),
        ("tau", 71, "<f4"),
    ),
    *(("gamma", 75, "<f4"), ("fDeltaTauN", 79, "<f4"), ("nFt", 83, "u1"), ("nN4", 84, "u1"), ("flags2", 85, "<u2")),
    ("navType", 87, "u1"),
)
# Its byte 45, which the manual calls N4, is noise in real files.
NA = decoded.message(
    45,
    *(
        ("sv", 0, "u1"),
        ("frqNum", 1, "i1"),
        ("dna", 2, "<i2"),
        ("tlam", 4, "<f4"),
        ("flags", 8, "u1"),
        ("tauN", 9, "<f4"),
    ),
    *(("ecc", 21, "<f4"), ("lambda", 25, "<f4"), ("argPer", 29, "<f4"), ("delT", 33, "<f4"), ("delTdt", 37, "<f4")),
    ("deli", 41, "<f4"),
)
NU = decoded.message(
    24,
    *(("tauSys", 0, "<f8"), ("tauGps", 8, "<f4"), ("B1", 12, "<f4"), ("B2", 16, "<f4"), ("KP", 20, "u1")),
    *(("N4", 21, "u1"), ("Dn", 22, "<i2")),
)
_HEX = np.full(256, -1, np.int32)
_HEX[np.frombuffer(b"0123456789ABCDEF", np.uint8)] = range(16)
_ROTATED = np.array([[(byte << shift | byte >> (8 - shift)) & 0xFF for byte in range(256)] for shift in (2, 4, 6, 0)])
_LD, _UD, _NE, _NA, _NU, _RD = (int.from_bytes(name, "little") for name in (b"lD", b"ud", b"NE", b"NA", b"NU", b"RD"))
# The lengths of each body in all known firmware. lD comes with and without a count of corrections.
_LENGTHS = {_LD: (25, 26), _NE: (80, 88, 103), _NA: (46, 47, 52), _NU: (25, 27), _RD: (6,)}
# The other signals of lD are L3 in an old form, and the P-code, which is another message.
_L1_CA, _L2_CA = 0, 2
_FDMA_DATA, _CDMA_DATA = 13, 12


class GreisReader(PacketReader):
    name, title = "greis", "Javad GREIS"
    advice = "switch on the lD message (FDMA) or ud (CDMA), or NE"
    sync, header, usual_sizes = b"0", 5, (30, 31)

    weak = True

    def find(self, data: Bytes) -> Ints:
        # There is no sync word: two printable characters and three hex digits.
        printable, digit = data - np.uint8(48) < 79, (data - np.uint8(48) < 10) | (data - np.uint8(65) < 6)
        return np.flatnonzero(printable[:-4] & printable[1:-3] & digit[2:-2] & digit[3:-1] & digit[4:])

    def measure(self, heads: Bytes) -> tuple[Array, Bools]:
        body = _HEX[heads[:, 2]] << 8 | _HEX[heads[:, 3]] << 4 | _HEX[heads[:, 4]]
        kinds = column(heads, 0, "<u2")
        wanted = (kinds == _UD) & (body >= 24) & (body <= 72)
        for kind, lengths in _LENGTHS.items():
            rows = np.flatnonzero(kinds == kind)
            wanted[rows] = (body[rows, None] == lengths).any(axis=1)
        return body + 5, wanted

    def sound(self, frames: Bytes) -> Bools:
        turns = np.arange(frames.shape[1] - 1)[::-1] % 4
        return np.asarray(np.bitwise_xor.reduce(_ROTATED[turns, frames[:, :-1]], axis=1) == frames[:, -1])

    def label(self, frame: bytes) -> str:
        return frame[:2].decode()

    def unpack(self, frames: Bytes, places: Ints) -> list[Batch | Table]:
        kinds, found = column(frames, 0, "<u2"), list[Batch | Table]()
        for kind in sorted(set(kinds.tolist())):
            own, at = frames[kinds == kind], places[kinds == kind]
            if kind == _LD:
                open_service = (own[:, 11] == _L1_CA) | (own[:, 11] == _L2_CA)
                if not open_service.all():
                    self.counts.note("lD messages of the P-code and of L3 hold other data, and are not read")
                found.append(self._fdma(own[open_service], at[open_service]))
            else:
                found += self._cdma(own, at) if kind == _UD else self._records(kind, own[:, 5:-1], at)
        return found

    def _records(self, kind: int, bodies: Bytes, places: Ints) -> Iterator[Table]:
        heard = decoded.places_of(places)
        if kind == _RD:
            year, month, day = column(bodies, 0, "<u2").astype(np.int64), bodies[:, 2], bodies[:, 3].astype(np.int64)
            days = ((year - 1970) * 12 + month - 1).astype("M8[M]").astype("M8[D]").astype(np.int64) + day - 1
            self.counts.note_time(np.where((year >= 1996) & (year < 2100), (days + 0.5) * DAY, np.nan), places)
        elif kind == _NU:
            f = decoded.fields_of(NU, bodies)
            words = {"tau_c": f["tauSys"], "tau_gps": f["tauGps"], "ut1_utc": f["B1"], "ut1_utc_dot": f["B2"] / DAY}
            yield decoded.times(heard, day_number=f["Dn"], n4=f["N4"], kp=f["KP"], **words)
        elif kind == _NA:
            f = decoded.fields_of(NA, bodies)
            yield decoded.almanacs(
                heard,
                self.counts,
                slot=f["sv"],
                channel=f["frqNum"],
                day_number=f["dna"],
                t_lambda=f["tlam"],
                node_longitude=np.pi * f["lambda"],
                perigee=np.pi * f["argPer"],
                delta_i=np.pi * f["deli"],
                tau_a=f["tauN"],
                eccentricity=f["ecc"],
                delta_t=f["delT"],
                period_rate=f["delTdt"],
                healthy=decoded.bits(f["flags"], 0),
                model=decoded.bits(f["flags"], 1),
            )
        else:
            yield self._ephemerides(decoded.fields_of(NE, bodies), heard, is_old=bodies.shape[1] < 87)

    def _ephemerides(self, f: decoded.Fields, heard: Table, is_old: bool) -> Table:
        bits, health, flags, more = decoded.bits, f["health"], f["flags"], f["flags2"]
        doubts = np.where(bits(health, 1, 2) > 0, np.array("the receiver itself doubts it", object), np.array(None))
        doubts[f["navType"] > 0] = "the receiver took it from another signal than FDMA"
        days = day_of(f["nN4"].astype(np.int64), f["dne"].astype(np.int64))
        self.counts.note_time(
            np.where(valid_date(f["nN4"], f["dne"]), day_start(days) + f["tb"] % DAY, np.nan), heard["first"]
        )
        later = {"delta_tau": f["fDeltaTauN"], "f_t": f["nFt"], "n4": f["nN4"], "model": bits(more, 4, 2)}
        later |= {"l_n": np.maximum(bits(more, 0), bits(more, 6)), "p": bits(more, 1, 2), "p4": bits(more, 3)}
        return decoded.ephemerides(
            heard.having(suspect=doubts),
            self.counts,
            slot=f["sv"],
            channel=f["frqNum"],
            day_number=f["dne"],
            t_b=f["tb"],
            t_k=f["tk"],
            position=1000 * f["r"],
            velocity=1000 * f["v"],
            acceleration=1000 * f["w"],
            e_n=f["age"],
            tau=f["tau"],
            gamma=f["gamma"],
            p1=bits(flags, 0, 2),
            p2=bits(flags, 2),
            p3=bits(flags, 3),
            b_n=4 * bits(health, 0) + bits(flags, 4, 2),
            c_n=np.where(bits(health, 4), bits(health, 3), np.nan),
            **({} if is_old else later),
        )

    def _fdma(self, frames: Bytes, places: Ints) -> Batch:
        words = np.zeros((len(frames), 2), np.uint64)
        for index in range(4):
            bits = column(frames, _FDMA_DATA + 4 * index, "<u4") & 0x1FFFFFF
            put_bits(words, 25 * index, *((25, bits) if index < 3 else (10, bits >> 15)))
        # Whether receivers pass the check bits on is unconfirmed, and a zero check byte can also be genuine.
        stripped = (extract_field(FDMA.other, words, "check") == 0) & (HAMMING.syndromes(words) != 0)
        if stripped.any():
            words[stripped] = HAMMING.seal(words[stripped])
            self.counts.note("some lD strings have no check bits, so only the message's checksum vouches for them")
        seconds = column(frames, 7, "<u4").astype(np.int64)
        return make_batch(
            85,
            words,
            place=places,
            slot=known_slot(frames[:, 5]),
            channel=known_channel(frames[:, 6].astype(np.int8).astype(np.int16)),
            signal=np.where(frames[:, 11] == _L1_CA, L1, L2),
            clock=np.where(seconds < 0xFFFFFFFF, seconds, NO_TIME),
        )

    def _cdma(self, frames: Bytes, places: Ints) -> list[Batch]:
        count = (frames.shape[1] - _CDMA_DATA - 1) // 4
        data = frames[:, _CDMA_DATA : _CDMA_DATA + 4 * count].copy().view("<u4").astype(">u4").view(np.uint8)
        # The meaning of the type byte is disputed, so preamble and CRC tell the string; bad ones come last.
        forms = [form for form in BY_LENGTH.values() if form is not FDMA and form.length <= 32 * count]
        batches, left = [], np.ones(len(frames), np.bool_)
        for form, strict in [(form, True) for form in forms] + [(form, False) for form in forms if form.by_type]:
            words = from_bytes(data[:, : (form.length + 7) // 8])
            words[:, -1] &= ~np.uint64((1 << -form.length % 64) - 1)
            rows = left & (extract_field(form.other, words, "preamble") == form.lead.fixed)
            rows &= (form.code.syndromes(words) == 0) | (not strict)
            left &= ~rows
            if rows.any():
                batches.append(make_batch(form.length, words[rows], place=places[rows]))
        self.counts.lose("ud message that is not L1OC or L3OC", places[left])
        return batches
