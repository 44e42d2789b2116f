"""Small RINEX files that are put together without our writer, and ways to run the bare reader and writer."""

import math
from datetime import UTC, datetime
from typing import NamedTuple

from glonav.formats.rinex.reader import RinexReader
from glonav.formats.rinex.writer import RinexWriter
from glonav.formats.written import Written
from glonav.framing.counts import Counts
from glonav.records.codes import MessageCode
from glonav.records.kinds import EPHEMERIS
from glonav.records.table import Table, Tables, concatenate
from glonav.time.leaps import leap_table

# The fields after the epoch, in the order and the units of the standard. None is a blank.
FDMA = {
    "bias": -(2**-12),
    "rate": 2**-39,
    "frame_time": 129600,
    "x": 16000.5,
    "vx": 0.25,
    "ax": 2**-29,
    "health": 0,
    "y": 19000.25,
    "vy": -0.125,
    "ay": 2**-30,
    "channel": -4,
    "z": 60.125,
    "vz": -3.5,
    "az": -(2**-28),
    "age": 3,
}
FIFTH_LINE = {"status": 0b01_0_1_1_01_11, "delay": 2**-28, "urai": 2, "health_flags": 0b011}
CDMA = {
    "bias": -(2**-12),
    "rate": 2**-39,
    "drift_rate": 2**-50,
    "x": 16000.5,
    "vx": 0.25,
    "ax": 2**-29,
    "health": 0,
    "y": 19000.25,
    "vy": -0.125,
    "ay": 2**-30,
    "validity": 0,
    "z": 60.125,
    "vz": -3.5,
    "az": -(2**-28),
    "delay": 2**-28,
    "type": 2,
    "sources": 0b01_10,
    "orbit_age": 0.25,
    "clock_age": 0.5,
    "attitude": 1,
    "t_in": 0,
    "tau_1": 0,
    "tau_2": 0,
    "yaw": 0,
    "sn": 0,
    "yaw_rate": 0,
    "yaw_acceleration": 0,
    "top_yaw_rate": 0,
    "pc_x": -0.75,
    "pc_y": 0.5,
    "pc_z": 2,
    "orbit_urai": -3,
    "clock_urai": 4,
    "spare": None,
    "frame_time": 129600,
}
# A Monday, so that 12:00 is second 129600 of the week.
EPOCH = "2024 01 01 12 15 00"
GPS = "G01 2024 01 01 12 00 00 1.000000000000E-04\n" + "     1.000000000000E+00\n" * 7


def label(text):
    """The seconds from 1970 of a time of UTC."""
    return datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp()


T_B = label("2024-01-01 12:15")


def numbers(*values):
    """Fields of 19 columns. Text is taken as it is."""
    texts = [f"{value:.12E}" if isinstance(value, int | float) else value or "" for value in values]
    return "".join(text.rjust(19) for text in texts)


def header(version="3.05", *lines, program="tests", file_type=None):
    """Each of `lines` is a text and a label."""
    file_type = file_type or ("G" if version < "3" else "N")
    first = (f"{version:>9}{file_type:>12}", "RINEX VERSION / TYPE")
    every = [first, (program, "PGM / RUN BY / DATE"), *lines, ("", "END OF HEADER")]
    return "".join(f"{text:<60}{name}\n" for text, name in every)


def fdma(version="3.05", name="R05", epoch=EPOCH, **changes):
    fields = FDMA | FIFTH_LINE if version >= "3.05" else FDMA
    if version < "3":
        return _record(" 5 24  1  1 12 15  0.0", "   ", fields, changes)
    title = f"> EPH {name} FDMA\n" if version >= "4" else ""
    return title + _record(f"{name} {epoch}", "    ", fields, changes)


def cdma(message="L3OC", name="R05", epoch=EPOCH, **changes):
    return f"> EPH {name} {message}\n" + _record(f"{name} {epoch}", "    ", CDMA, changes)


def _record(start, indent, fields, changes):
    assert changes.keys() <= fields.keys()
    values = list((fields | changes).values())
    lines = [start + numbers(*values[:3])]
    lines += [indent + numbers(*values[index : index + 4]) for index in range(3, len(values), 4)]
    return "".join(line.rstrip() + "\n" for line in lines)


class Read(NamedTuple):
    tables: Tables
    counts: Counts

    @property
    def losses(self):
        """The line and the reason of each loss."""
        return self.counts.details

    @property
    def notes(self):
        return list(self.counts.notes)

    def column(self, name, kind=EPHEMERIS):
        """The cells of a column, with None for NaN."""
        return [None if math.isnan(cell) else cell for cell in self.tables[kind][name].tolist()]

    def cells(self, *names, kind=EPHEMERIS):
        """Some cells of the only record of a kind."""
        (row,) = zip(*(self.column(name, kind) for name in names), strict=True)
        return row


def read(*texts, chunk=1 << 20):
    """What the reader makes of a file, before any rule has judged it."""
    data = "".join(texts).encode()
    reader = RinexReader(Counts())
    found = [table for start in range(0, len(data), chunk) for table in reader.feed(data[start : start + chunk])]
    found += reader.close()
    kinds = {table.kind for table in found}
    tables = {kind: concatenate([table for table in found if table.kind is kind]) for kind in kinds}
    return Read(Tables(tables), reader.counts)


def record(kind, message="FDMA", **cells):
    """A table of one record of R05 at `T_B`."""
    return Table(kind, 1, **{"slot": 5, "message": MessageCode[message], "epoch": T_B, **cells})


def ephemeris(message="FDMA", **cells):
    """The clock and the orbit of `FDMA` and `CDMA`, as broadcast."""
    clock = {"tau": 2**-12, "gamma": 2**-39, "beta": 0.0, "healthy": True}
    position = {"x": 16000500.0, "y": 19000250.0, "z": 60125.0}
    velocity = {"vx": 250.0, "vy": -125.0, "vz": -3500.0}
    acceleration = {"ax": 1000 * 2**-29, "ay": 1000 * 2**-30, "az": -1000 * 2**-28}
    return record(EPHEMERIS, message, **(clock | position | velocity | acceleration | cells))


def by_kind(*records):
    kinds = dict.fromkeys(table.kind for table in records)
    return Tables({kind: concatenate([table for table in records if table.kind is kind]) for kind in kinds})


class Wrote(NamedTuple):
    header: list[str]
    body: str
    written: Written


def write(version, *records, continues=False):
    written = Written()
    writer = RinexWriter(by_kind(*records), version, leap_table(), written, continues=continues)
    head, _, body = b"".join(writer.chunks()).decode().rpartition("END OF HEADER\n")
    return Wrote(head.splitlines(), body, written)
