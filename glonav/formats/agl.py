"""The almanac files of the Information and Analysis Centre, .agl: three lines of numbers for each satellite."""

import re
from datetime import date

import numpy as np

from glonav.errors import InputError
from glonav.framing import decoded
from glonav.framing.batch import Batch
from glonav.framing.counts import Counts
from glonav.framing.lines import LineReader
from glonav.records.table import Table

# The first line only says when it was received. tau_c and tau_gps are always zero, and so not given.
SECOND_LINE = ("slot", "channel", "healthy", "day", "month", "year", "t_lambda", "tau_c", "tau_gps", "tau_a")
THIRD_LINE = ("node_longitude", "delta_i", "perigee", "eccentricity", "delta_t", "period_rate")
_SEMICIRCLES = THIRD_LINE[:3]
_SECOND = re.compile(rb"(?m)^\W*\d\d?(?:[^\w.]+\d\d?){4}[^\w.]+(?:19|20)\d\d[^\w.]+\d?\.\d+[EeDd]")
_NUMBER = re.compile(r"[+-]?\d*\.\d+E[+-]\d\d|[+-]?\d{1,5}(?![.\d])")


class AglReader(LineReader):
    name, title, splits, has_check_bits = "agl", "IAC almanac", False, False
    advice = "each satellite needs three lines, of 4, 10 and 6 numbers"

    def __init__(self, counts: Counts, start: int | None = None) -> None:
        super().__init__(counts, start)
        self._open: dict[str, float] | None = None
        self._rows: list[dict[str, float]] = []

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        return bool(_SECOND.search(data[:2048].replace(b"\r", b"\n")))

    def read_line(self, line: str) -> None:
        line = line.upper().replace("D", "E").replace("\u2212", "-")
        numbers = list(map(float, _NUMBER.findall(line)))
        if not line.strip():
            return
        is_clean = not _NUMBER.sub("", line).strip(' \t,;"') and all(abs(number) < 1e6 for number in numbers)
        if self._open and is_clean and len(numbers) == len(THIRD_LINE):
            self._rows.append(self._open | dict(zip(THIRD_LINE, numbers, strict=True)))
            self._open = None
            return
        self.finish()
        if is_clean and len(numbers) == len(SECOND_LINE):
            words = dict(zip(SECOND_LINE, numbers, strict=True))
            day = date(*(int(words.pop(part)) for part in ("year", "month", "day"))) - date(1970, 1, 1)
            self._open = words | {"day": day.days, "place": self.position}
        elif not (is_clean and len(numbers) == 4):
            raise InputError("damaged line: it is not 4, 10 or 6 numbers in their turn")

    def finish(self) -> None:
        if self._open:
            self.counts.lose("record cut short", [int(self._open["place"])])
        self._open = None

    def drain(self) -> list[Batch | Table]:
        rows, self._rows = self._rows, []
        if not rows:
            return []
        columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
        names = (name for name in columns if name not in ("place", "tau_c", "tau_gps"))
        words = {name: columns[name] * (np.pi if name in _SEMICIRCLES else 1.0) for name in names}
        return [
            decoded.almanacs(
                decoded.places_of(columns["place"]), self.counts, **words | {"healthy": columns["healthy"] == 1}
            )
        ]
