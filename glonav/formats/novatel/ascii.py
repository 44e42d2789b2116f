"""Reads the text logs of NovAtel OEM and Unicore.

An ASCII log is `#NAMEA,header;body*` and a CRC, with commas between the fields. An abbreviated log is a line
`<NAME header`, and then the body in lines that start with `<` and a space. Spaces separate its fields, and it has
no CRC.
"""

import re
from collections import defaultdict

import numpy as np

from glonav.formats.novatel import text_fields
from glonav.formats.novatel.logs import ADVICE, RecordLog, crc32
from glonav.formats.novatel.text_fields import RECORD_LOGS, STRING_LOGS, TextLog
from glonav.framing.batch import Batch
from glonav.framing.counts import Counts
from glonav.framing.lines import LineReader
from glonav.records.table import Table

_NAMES = "|".join([*RECORD_LOGS, *STRING_LOGS])
_ASCII_START = re.compile(rf"#GLO(?P<name>{_NAMES})A,", re.IGNORECASE | re.ASCII)
_ASCII_LOG = re.compile(r"#(?P<covered>(?P<header>[^#*;]*);(?P<body>[^#*]*))\*(?P<crc>[0-9A-Fa-f]{8})")
_ABBREVIATED_START = re.compile(rf"<GLO(?P<name>{_NAMES})\s", re.IGNORECASE | re.ASCII)
_ABBREVIATED_BODY = re.compile(r"\s*<\s(?P<fields>.*)")
_EITHER_START = re.compile(rf"[#<]GLO(?:{_NAMES})".encode())
_ANY_LOG = re.compile(
    rb"""
    \#([A-Z][A-Z0-9]{2,30})A, [^;\n\#]{10,200} ;
    | <([A-Z][A-Z0-9]{2,30}) [ ]\w+ [ ]\d+ [ ]\d+\.\d[ ]    # then come the port, the sequence and the idle time
    """,
    re.VERBOSE,
)


class NovatelAsciiReader(LineReader):
    """Finds the GLONASS logs in lines of ASCII and of abbreviated ASCII."""

    name = "novatel-ascii"
    title = "NovAtel ASCII"
    advice = ADVICE

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        # The abbreviated log whose body is not yet whole.
        self._unfinished: TextLog | None = None
        # Whether the line before ended an abbreviated log, because its count said so.
        self._count_was_reached = False
        # The line and the numbers of each record that has not been drained.
        self._records: defaultdict[RecordLog, list[tuple[int, list[float]]]] = defaultdict(list)

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        return bool(_EITHER_START.search(data))

    @classmethod
    def contents(cls, data: bytes) -> list[str]:
        return [(name or abbreviated).decode() for name, abbreviated in _ANY_LOG.findall(data)]

    @classmethod
    def starts_afresh(cls, opening: bytes) -> bool:
        # An abbreviated log must not be left to the seam, which may see too few of its lines.
        first_line = re.split(rb"[\r\n]", opening, maxsplit=1)[0]
        return bool(_ABBREVIATED_START.search(first_line.decode("latin-1")))

    def read_line(self, line: str) -> None:
        if (self._unfinished or self._count_was_reached) and line.strip():
            self._continue_abbreviated(line)
        if "GLO" not in line and "glo" not in line:
            return
        if start := _ABBREVIATED_START.search(line):
            header = line[start.start() :].split()
            self._unfinished = TextLog(start["name"].upper(), self.position, header, body=[])
        for start in _ASCII_START.finditer(line):
            self._read_ascii(start["name"].upper(), _ASCII_LOG.match(line, start.start()))

    def finish(self) -> None:
        if self._unfinished:
            self.counts.lose("frame cut short", [self._unfinished.line])
        self._unfinished = None
        self._count_was_reached = False

    def pause(self) -> list[Batch | Table]:
        if self._unfinished:
            return self.close()
        return super().pause()

    def drain(self) -> list[Batch | Table]:
        found = super().drain()
        for log, records in self._records.items():
            lines, rows = zip(*records, strict=True)
            fields = text_fields.by_name(log.table, np.array(rows, np.float64))
            found.append(log.records(fields, np.array(lines, np.int64), self.counts))
        self._records.clear()
        return found

    def _continue_abbreviated(self, line: str) -> None:
        """Add a line to the abbreviated log before it, and read that log once it is whole."""
        body = _ABBREVIATED_BODY.match(line)
        log = self._unfinished
        if body is None:
            self.finish()
        elif log is None:
            self.counts.lose("damaged line", [self.position], "the log goes on after all that its count announced")
            self.finish()
        else:
            log.body.extend(body["fields"].split())
            if len(log.body) >= text_fields.fields_needed(log):
                self._unfinished = None
                was_read = self._read_log(log)
                self._count_was_reached = was_read and text_fields.has_count(log)

    def _read_ascii(self, name: str, match: re.Match[str] | None) -> None:
        if match is None:
            self.counts.lose("frame cut short", [self.position])
        elif crc32(match["covered"].encode()) != int(match["crc"], 16):
            self.counts.lose("frame with a bad checksum", [self.position])
        else:
            self._read_log(TextLog(name, self.position, match["header"].split(","), match["body"].split(",")))

    def _read_log(self, log: TextLog) -> bool:
        """Keep the strings or records of a log, and return whether it was free of damage.

        Damage is counted here and not raised, since more logs may follow on the same line.
        """
        try:
            if log.name in STRING_LOGS:
                # The sound strings of a log are kept even if another is damaged.
                self.strings += text_fields.strings_in(log)
                text_fields.check_strings(log)
            else:
                for row in text_fields.rows_in(log):
                    self._records[RECORD_LOGS[log.name]].append((log.line, row))
        except ValueError as problem:
            self.lose(problem, self.position)
            return False
        return True
