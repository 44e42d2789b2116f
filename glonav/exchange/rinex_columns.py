"""FDMA records of RINEX 3 and 4 that keep every column, read many at a time. Anything odd is left to the lines."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from glonav.drafts import Draft
from glonav.exchange.rinex_numbers import ROUNDING, WIDTH, read_numbers
from glonav.exchange.rinex_records import fdma_words, split_epoch, time_near
from glonav.layouts.catalogue import least_bit
from glonav.records import Ephemeris

_FOUR_LINES = rb"[^\n]{77}\n    [^\n]{76}\n    [^\n]{76}\n    [^\n]{76}\n"
_SAT, _FIFTH_LINE = rb"R(?!00)[0-5]\d", rb"(?:    [^\n]{0,76}\n)?"
# By the lowest version that has the form. Each must be followed by the start of another record.
_TIDY_RECORD = {
    4: re.compile(rb"> EPH (%b) FDMA *\n(?P<record>\1%b%b)(?=>)" % (_SAT, _FOUR_LINES, _FIFTH_LINE)),
    3.05: re.compile(rb"(?P<record>%b%b%b)(?=[A-Z]\d\d )" % (_SAT, _FOUR_LINES, _FIFTH_LINE)),
    3: re.compile(rb"(?P<record>%b%b)(?=[A-Z]\d\d )" % (_SAT, _FOUR_LINES)),
}
_LINE = 81
_WORDS = ("tau", "gamma", *["position"] * 3, *["velocity"] * 3, *["acceleration"] * 3)
_UNITS = np.array([-1, 1, *[1000] * 9])
# (line, field) of the words above, and of the frame time.
_PLACES = np.array([(0, 1), (0, 2), *((line, field) for field in range(3) for line in (1, 2, 3)), (0, 3)])


def tidy_records(block: bytes, at: int, version: float) -> Iterator[tuple[bytes, int, int]]:
    """Those that follow one another from `at`: the text from the satellite's name on, the lines taken, and the end."""
    pattern = next((pattern for lowest, pattern in _TIDY_RECORD.items() if version >= lowest), None)
    while pattern and (match := pattern.match(block, at)):
        record, at = match["record"], match.end()
        yield record, 4 + (version >= 4) + (len(record) > 4 * _LINE), at


def read_tidy(records: Sequence[bytes], places: Sequence[int]) -> list[Draft]:
    """Raises ValueError unless every record is sound."""
    text = b"".join([record[:-1].ljust(5 * _LINE) for record in records]).replace(b"D", b"E")
    lines = np.frombuffer(text, np.uint8).reshape(-1, 5, _LINE)
    fields = lines[:, :, 4:-1].reshape(-1, 5, 4, WIDTH)
    wanted = fields[:, _PLACES[:, 0], _PLACES[:, 1]]
    numbers = np.ascontiguousarray(wanted).view(f"S{WIDTH}")[..., 0].astype(np.float64)
    if not (np.abs(numbers) < 1e30).all() or (wanted[..., -1] <= ord(" ")).any():
        raise ValueError("a field is cut or out of range")
    values, steps = numbers[:, :-1] * _UNITS, np.array([least_bit("FDMA", name) for name in _WORDS])
    exact = np.rint(values / steps) * steps
    tau, gamma, *parts = (np.where(np.abs(exact - values) <= ROUNDING * np.abs(values), exact, values) + 0.0).T.tolist()
    vectors = (zip(*parts[at : at + 3], strict=True) for at in (0, 3, 6))
    minor = np.hstack([fields[:, 1:4, 3], fields[:, 4]]).reshape(len(lines), -1).view(f"V{7 * WIDTH}").ravel().tolist()
    drafts = []
    for record, place, sent, rest, *words in zip(
        records, places, numbers[:, -1].tolist(), minor, tau, gamma, *vectors, strict=True
    ):
        epoch, own = _epoch(record[3:23]), _minor_words(rest).copy()
        own["tau"], own["gamma"], own["position"], own["velocity"], own["acceleration"] = words
        draft = Draft(Ephemeris, record[:3].decode(), "FDMA", epoch, own)
        draft.sent, draft.first, draft.last = _sent(sent, epoch), place, place
        drafts.append(draft)
    return drafts


# Satellites share their epochs and frame times, and the minor words seldom change.
_sent = lru_cache(maxsize=1024)(time_near)


@lru_cache(maxsize=1024)
def _epoch(text: bytes) -> int:
    return split_epoch(text.decode())[0]


@lru_cache(maxsize=1024)
def _minor_words(text: bytes) -> dict[str, Any]:
    return fdma_words(read_numbers(text.decode(), 7, 0))
