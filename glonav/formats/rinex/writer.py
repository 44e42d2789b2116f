"""Records to a RINEX navigation file."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from typing import get_args

import numpy as np

from glonav.errors import GlonavError, warn
from glonav.formats.rinex import fields
from glonav.formats.rinex.numbers import INDENT, LINE, UNKNOWN, WIDTH, write_numbers
from glonav.formats.written import Written, kind_name, leave_out
from glonav.records.codes import MessageCode
from glonav.records.kinds import EARTH_ROTATION, EPHEMERIS, IONOSPHERE, LEAP_SECOND, TIME, YAW_TURN
from glonav.records.table import Table, Tables, values_in
from glonav.records.words import flagged
from glonav.time.calendar import DAY, GPS_EPOCH, HOUR, MOSCOW, WEEK, to_datetime
from glonav.time.leaps import LeapTable
from glonav.types import Array, Bytes, RinexVersion
from glonav.version import __version__

VERSIONS = get_args(RinexVersion)
_YAW_REACH = 2 * HOUR
_NO_FRAME_TIME = 0.9999e9


class RinexWriter:
    """`written` is complete once `chunks` has run. Where it `continues` a file, there is no header."""

    def __init__(
        self, tables: Tables, version: str, leaps: LeapTable, written: Written, *, continues: bool = False
    ) -> None:
        if version not in VERSIONS:
            raise GlonavError(f"RINEX {version} is not written: choose {', '.join(VERSIONS)}")
        self._version, self._leaps, self._written = float(version), leaps, written
        self._continues = continues
        self._start = tables[EPHEMERIS]["epoch"][0] + HOUR if tables[EPHEMERIS] else 0
        self._tables = Tables({kind: self._held(self._vouched_for(table)) for kind, table in tables.items()})
        self._free_turns = np.ones(len(self._tables[YAW_TURN]), np.bool_)
        kinds = (EPHEMERIS, TIME, EARTH_ROTATION, IONOSPHERE) if self._version >= 4 else (EPHEMERIS,)
        self._body = [self._tables[kind] for kind in kinds if self._tables[kind]]
        if not (self._body or continues):
            hint = "; CDMA needs --rinex 4.02" if any("CDMA" in reason for reason in written.left_out) else ""
            raise GlonavError(f"the input has no trusted ephemeris that RINEX {version} can hold{hint}")

    def chunks(self) -> Iterator[bytes]:
        if not self._continues:
            yield "".join(f"{text:<60}{label}\n" for text, label in self._header()).encode()
        for block in (block for table in self._body for block in table.blocks()):
            self._written.records[block.kind.name] += len(block)
            texts = np.empty(len(block), object)
            for message in values_in(block["message"]):
                rows = block["message"] == message
                texts[rows] = self._texts(block.view(rows), MessageCode(message).text)
            text = b"".join(texts.tolist())
            while b" \n" in text:  # some programs read a blank field as zero, but a missing one as unknown
                text = text.replace(b" " * WIDTH + b"\n", b"\n").replace(b" \n", b"\n")
            yield text.replace(b"E", b"D") if self._version < 3 else text
        leave_out(self._written, "yaw turns with no ephemeris within 2 h", self._free_turns.sum())

    def _vouched_for(self, table: Table) -> Table:
        """Only an ephemeris has a place for the sender's flag."""
        if table.kind not in (TIME, IONOSPHERE, EARTH_ROTATION) or not (invalid := flagged(table)).any():
            return table
        is_fdma = table["message"] == MessageCode.FDMA
        replaced = invalid & np.isin(is_fdma, is_fdma[~invalid])
        leave_out(self._written, "records that their sender flags as invalid", replaced.sum())
        if (invalid & ~replaced).any():
            warn(f"the only {kind_name(table.kind)} records are from satellites that flag their own data as invalid")
        return table.view(~replaced)

    def _held(self, table: Table) -> Table:
        """The rows that this version has a place for, in its body or its header."""
        held = (table["message"] == MessageCode.FDMA) | (self._version >= 4)
        leave_out(self._written, f"CDMA records, which RINEX {self._version:.2f} cannot hold", (~held).sum())
        table, reason = table.view(held), f"{kind_name(table.kind)} records, which RINEX cannot hold"
        held = np.full(len(table), table.kind in (EPHEMERIS, TIME, IONOSPHERE, YAW_TURN))
        if table.kind is TIME and table and self._version < 4:
            # A reader takes it for the words of the file's first day.
            nearest = np.lexsort((-table["copies"], np.abs(table["epoch"] + DAY // 2 - self._start)))[0]
            held = (np.arange(len(table)) == nearest) & (not self._continues)
            reason = "time records beyond the one that the header holds"
        elif table.kind is EARTH_ROTATION:
            held = table["message"] != MessageCode.FDMA
        elif table.kind is LEAP_SECOND:
            held = (np.abs(table["step"]) > 0) & (self._version >= 3)
        leave_out(self._written, reason, (~held).sum())
        return table.view(held)

    def _header(self) -> Iterator[tuple[str, str]]:
        kind = "G: GLONASS NAV DATA" if self._version < 3 else "N: GNSS NAV DATA    R: GLONASS"
        yield f"{self._version:9.2f}{'':11}{kind}", "RINEX VERSION / TYPE"
        yield f"{'glonav ' + __version__:<40}{datetime.now(UTC):%Y%m%d %H%M%S} UTC", "PGM / RUN BY / DATE"
        for time in self._tables[TIME].rows() if self._version < 4 else ():
            self._written.records["time"] += 1
            day = to_datetime(time.epoch + MOSCOW)
            for name, value in ("GLUT", time.tau_c), ("GLGP", time.tau_gps):
                if not np.isnan(value) and self._version >= 3:
                    yield f"{name} {0.0 - value:17.10E}{0:16.9E} {0:6} {0:4}", "TIME SYSTEM CORR"
            if self._version < 3 and not np.isnan(time.tau_c):
                offset = f"{0.0 - time.tau_c:19.12E}".replace("E", "D")
                yield f"{day.year:6}{day.month:6}{day.day:6}   {offset}", "CORR TO SYSTEM TIME"
            if self._version < 3:
                leave_out(self._written, "values of tau_gps, which RINEX 2.11 cannot hold", not np.isnan(time.tau_gps))
        yield self._leap_seconds(), "LEAP SECONDS"
        yield "", "END OF HEADER"

    def _leap_seconds(self) -> str:
        first, last = int(self._body[0]["epoch"][0]), int(self._body[0]["epoch"][-1])
        self._leaps.warn_if_expired(last)
        now, steps = self._leaps.gps_utc(first), self._leaps.steps
        # The leap second that is announced or falls within the file, else the last one.
        horizon = max([last, *self._tables[LEAP_SECOND]["epoch"][:1]])
        leap = next((epoch for epoch in steps if first < epoch <= horizon), max(e for e in steps if e <= first))
        if self._version < 3 or leap <= GPS_EPOCH:
            return f"{now:6}"
        week, day = divmod((leap - GPS_EPOCH) // DAY - 1, 7)
        return f"{now:6}{self._leaps.gps_utc(leap):6}{week:6}{day + 1:6}"

    def _texts(self, records: Table, message: str) -> list[bytes]:
        """Each of some records of one kind and message."""
        seconds = np.nan_to_num(
            fields.week_seconds(records["sent"]) % (DAY if self._version < 3 else WEEK), nan=_NO_FRAME_TIME
        )
        words, shared = (
            records.converted(fields.FIELDS).having(frame_time=seconds),
            "FDMA" if message == "FDMA" else "LXOC",
        )
        if records.kind is TIME:
            return _time_offsets(words, shared)
        if records.kind is IONOSPHERE:
            return _titled("ION", shared, words, _lines(words, fields.ION_LINES))
        if records.kind is EARTH_ROTATION:
            zeros = {name: np.nan_to_num(words[name]) for name in EARTH_ROTATION.words}
            return _titled("EOP", shared, words, _lines(words.having(**zeros), fields.EOP_LINES))
        if message == "FDMA":
            lines = _lines(self._fdma(words), fields.FDMA_LINES[: 4 + (self._version >= 3.05)], self._version < 3)
        else:
            lines = _lines(self._cdma(words), fields.CDMA_LINES)
        names = np.array([f"{slot:2}" if self._version < 3 else f"R{slot:02}" for slot in range(64)], "S")
        lines[:, : names.itemsize] = _bytes_of(names[words["slot"]])
        return _titled("EPH", message, words, lines) if self._version >= 4 else _rows_of(lines)

    def _fdma(self, words: Table) -> Table:
        has_flags = self._version >= 3.05
        # Before 3.05 there is no place for l_n, and an unhealthy satellite must not pass for healthy.
        words["faulty"] = (words["healthy"] == 0) & ~(has_flags & (words["l_n"] > 0) & ~(words["b_n"] >= 4))
        blank = "channels that are unknown and left blank; some programs read that as 0"
        leave_out(self._written, blank, np.isnan(words["channel"]).sum())
        if not has_flags:
            minor = "values of delta_tau, F_T and flags, which need RINEX 3.05"
            leave_out(self._written, minor, (~np.isnan(words["delta_tau"])).sum())
        for name in "p", "p4", "l_n":  # what the first generation does not send is zero in the file
            words[name] = np.where((words["model"] == 0) & np.isnan(words[name]), 0, words[name])
        return words.having(
            status_flags=sum(words[name] * 2**shift for name, shift, _ in fields.STATUS_FLAGS),
            health_flags=words["l_n"] * fields.L_N + np.nan_to_num(fields.HAS_C_N + words["c_n"] * fields.C_N),
            delta_tau=np.nan_to_num(words["delta_tau"], nan=UNKNOWN),
            f_t=np.nan_to_num(words["f_t"], nan=15),
        )

    def _cdma(self, words: Table) -> Table:
        """Each yaw turn goes into the first ephemeris that is near it."""
        turns, taken = self._tables[YAW_TURN], np.full(len(words), -1)
        for row in words.rows() if turns else ():
            gaps = np.abs(turns["epoch"] - row.epoch)
            near = np.flatnonzero(self._free_turns & (turns["slot"] == row.slot) & (gaps <= _YAW_REACH))
            if near.size:
                taken[row.index] = turn = near[np.lexsort((gaps[near], turns["message"][near] != row.message))[0]]
                self._free_turns[turn] = False
                self._written.records["yaw_turn"] += 1
        turns = turns.converted(fields.FIELDS).having(t_in=turns["epoch"] % DAY)
        return words.having(
            **{name: np.append(turns[name], 0)[taken] for name in (*YAW_TURN.words, "t_in")},
            origins=4 * words["r_e"] + words["r_t"],
            h_j=np.where(np.isnan(words["h_j"]), words["healthy"] == 0, words["h_j"]),
        )


def _lines(words: Table, layout: Sequence[Sequence[str]], version_2: bool = False) -> Bytes:
    """The text of each record as one row, with room for the satellite's name in front."""
    text = np.full((len(words), len(layout), LINE + 1), ord(" "), np.uint8)
    text[..., -1] = ord("\n")
    for line, names in enumerate(layout):
        for start, name in zip(range(INDENT, LINE, WIDTH), names, strict=True):
            values = words[name] / np.float64(fields.UNITS.get(name, 1))
            text[:, line, start : start + WIDTH] = (
                _stamps(values, version_2) if name == "epoch" else write_numbers(values)
            )
    return text[..., version_2:].reshape(len(words), -1)


def _stamps(epochs: Array, version_2: bool) -> Bytes:
    distinct, index = np.unique(epochs, return_inverse=True)
    form = "{0:%y}{0.month:3}{0.day:3}{0.hour:3}{0.minute:3}{0.second:5.1f}" if version_2 else "{0:%Y %m %d %H %M %S}"
    return _bytes_of(np.array([form.format(to_datetime(epoch)) for epoch in distinct.tolist()], "S"))[index]


def _time_offsets(words: Table, message: str) -> list[bytes]:
    # FDMA's words belong to a Moscow day, which the file names by its date.
    words["epoch"] = words["epoch"] + MOSCOW * (message == "FDMA")
    texts = [b""] * len(words)
    for word, name in ("tau_c", f"{'GLUT':<38}UTC(SU)"), ("tau_gps", "GLGP"):
        rate = -np.nan_to_num(words["tau_c_dot"]) if word == "tau_c" else 0.0
        offsets = words.having(offset=-words[word], rate=rate, zero=0.0)
        label = np.tile(np.frombuffer(f" {name}\n".encode(), np.uint8), (len(words), 1))
        start = _lines(offsets, [("epoch", *["spare"] * 3)])[:, : INDENT + WIDTH]
        lines = np.hstack([start, label, _lines(offsets, [("frame_time", "offset", "rate", "zero")])])
        given = zip(texts, _titled("STO", message, words, lines), np.isnan(words[word]).tolist(), strict=True)
        texts = [before + text * (not absent) for before, text, absent in given]
    return texts


def _titled(kind: str, message: str, words: Table, lines: Bytes) -> list[bytes]:
    titles = np.array([f"> {kind} {f'R{slot:02}' if slot else 'R  '} {message}\n" for slot in range(64)], "S")
    return _rows_of(np.hstack([_bytes_of(titles[words["slot"]]), lines]))


def _bytes_of(texts: Array) -> Bytes:
    return texts.view(np.uint8).reshape(len(texts), -1)


def _rows_of(text: Bytes) -> list[bytes]:
    return list(np.ascontiguousarray(text).view(f"S{text.shape[1]}")[:, 0].tolist())
