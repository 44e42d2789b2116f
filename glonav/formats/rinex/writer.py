"""Writes records as a RINEX navigation file."""

from collections.abc import Iterable, Iterator
from typing import get_args

import numpy as np

from glonav.errors import GlonavError
from glonav.formats.rinex import header_text, record_text
from glonav.formats.rinex.ephemeris_words import cdma_fields, fdma_fields
from glonav.formats.rinex.epochs import write_frame_times
from glonav.formats.rinex.fields import FIELDS, ORIGINS, STATUS_FLAGS
from glonav.formats.rinex.held import held_records
from glonav.formats.rinex.numbers import UNKNOWN_FRAME_TIME
from glonav.formats.rinex.turns import YawTurns
from glonav.formats.rinex.version import Version
from glonav.formats.written import Written, leave_out
from glonav.records.codes import MessageCode
from glonav.records.kinds import EARTH_ROTATION, EPHEMERIS, IONOSPHERE, LEAP_SECOND, TIME, YAW_TURN
from glonav.records.table import Table, Tables, values_in
from glonav.time.leaps import LeapTable
from glonav.types import Bools, RinexVersion

VERSIONS = get_args(RinexVersion)
# The kinds of the STO, EOP and ION records of version 4.
SYSTEM_KINDS = (TIME, EARTH_ROTATION, IONOSPHERE)

# The words that each field of flags holds.
_FDMA_FLAGS = {"status_flags": tuple(STATUS_FLAGS), "health_flags": ("l_n", "c_n")}
_CDMA_FLAGS = {"origins": tuple(ORIGINS)}
_WORDS_OF_THE_FIFTH_LINE = ("delta_tau", "f_t", *_FDMA_FLAGS["status_flags"], *_FDMA_FLAGS["health_flags"])


class RinexWriter:
    """The writer of one file, in a version such as "3.05". Where it `continues` a file, it writes no header.

    It counts in `written` what goes in and what is left out. The counts are complete once `chunks` has run.
    """

    def __init__(
        self, tables: Tables, version: str, leaps: LeapTable, written: Written, *, continues: bool = False
    ) -> None:
        if version not in VERSIONS:
            raise GlonavError(f"RINEX {version} is not written: choose {', '.join(VERSIONS)}")
        self._version = Version(float(version))
        self._leaps = leaps
        self._written = written
        self._has_header = not continues
        self._tables = held_records(tables, self._version, written, has_header=self._has_header)
        self._turns = YawTurns(self._tables[YAW_TURN])

        kinds = [EPHEMERIS]
        if self._version.has_titles:
            kinds += SYSTEM_KINDS
        self._body = [self._tables[kind] for kind in kinds if self._tables[kind]]
        if self._has_header and not self._body:
            raise GlonavError(self._why_there_is_no_body())

    def chunks(self) -> Iterator[bytes]:
        """Give the file piece by piece, so that a long one is never held whole."""
        if self._has_header:
            yield self._header()
        for table in self._body:
            for block in table.blocks():
                self._written.records[table.kind.name] += len(block)
                yield self._text_of(block)
        if self._turns.placed:
            self._written.records[YAW_TURN.name] += self._turns.placed
        leave_out(self._written, "yaw turns with no ephemeris within 2 h", self._turns.unplaced)

    def _why_there_is_no_body(self) -> str:
        message = f"the input has no trusted ephemeris that RINEX {self._version} can hold"
        if any("CDMA" in reason for reason in self._written.left_out):
            message += "; CDMA needs --rinex 4.02"
        return message

    def _header(self) -> bytes:
        lines = header_text.opening_lines(self._version)
        if not self._version.has_titles:
            for time in self._tables[TIME].rows():
                self._written.records[TIME.name] += 1
                lines += header_text.correction_lines(time, self._version, self._written)
        lines.append(self._leap_seconds_line())
        lines.append(header_text.closing_line())
        return "".join(lines).encode()

    def _leap_seconds_line(self) -> str:
        """Return the line that names the leap second that falls within the file or is announced in it, if any."""
        epochs = self._body[0]["epoch"]
        first = int(epochs[0])
        last = int(epochs[-1])
        self._leaps.warn_if_expired(last)
        horizon = last
        notices = self._tables[LEAP_SECOND]
        if notices:
            horizon = max(last, notices["epoch"][0])
        return header_text.leap_seconds_line(self._leaps, first, horizon, self._version)

    def _text_of(self, records: Table) -> bytes:
        """Return the text of records of one kind, in their order."""
        texts = np.empty(len(records), object)
        for message in values_in(records["message"]):
            rows = records["message"] == message
            texts[rows] = self._texts_of_one_message(records.view(rows), MessageCode(message))
        if records.kind is EPHEMERIS:
            return record_text.joined(texts.tolist(), self._version)
        return b"".join(texts.tolist())

    def _texts_of_one_message(self, records: Table, message: MessageCode) -> list[bytes]:
        fields = records.converted(FIELDS)
        frame_times = write_frame_times(records["sent"], self._version)
        fields["frame_time"] = np.nan_to_num(frame_times, nan=UNKNOWN_FRAME_TIME)
        if records.kind is TIME:
            return record_text.time_texts(fields, message, self._version)
        if records.kind is EARTH_ROTATION:
            return record_text.earth_rotation_texts(fields, message, self._version)
        if records.kind is IONOSPHERE:
            return record_text.ionosphere_texts(fields, message, self._version)
        if message is MessageCode.FDMA:
            self._count_what_fdma_loses(fields)
            fields = fdma_fields(fields, self._version)
        else:
            fields = self._turns.put_into(cdma_fields(fields))
        self._count_blanked_flags(fields, message)
        return record_text.ephemeris_texts(fields, message, self._version)

    def _count_what_fdma_loses(self, words: Table) -> None:
        if self._version.has_titles:
            reason = "channels that are unknown and left blank; some programs read that as 0"
        else:
            reason = "channels that are unknown and written as 1e9; use --rinex 4.02 if RTKLIB must read them"
        leave_out(self._written, reason, np.isnan(words["channel"]).sum())
        if not self._version.has_fifth_line:
            reason = "values of delta_tau, F_T and flags, which need RINEX 3.05"
            leave_out(self._written, reason, _knows_any(words, _WORDS_OF_THE_FIFTH_LINE).sum())

    def _count_blanked_flags(self, fields: Table, message: MessageCode) -> None:
        """Count the ephemerides that lose a known flag, as a field of flags is blank if any of them is unknown."""
        if not self._version.has_fifth_line:
            return
        fields_of_flags = _FDMA_FLAGS if message is MessageCode.FDMA else _CDMA_FLAGS
        loses_a_flag = np.zeros(len(fields), np.bool_)
        for field, words in fields_of_flags.items():
            loses_a_flag |= np.isnan(fields[field]) & _knows_any(fields, words)
        leave_out(self._written, "ephemerides' flags that share a field with an unknown one", loses_a_flag.sum())


def _knows_any(records: Table, words: Iterable[str]) -> Bools:
    """Tell for which records at least one of these words is known."""
    is_known = ~np.isnan(records.stack(words))
    return np.asarray(is_known.any(axis=0))
