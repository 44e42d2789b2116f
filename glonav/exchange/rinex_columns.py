"""FDMA records of RINEX 3 and 4 that keep every column, read many at a time. Anything odd is left to the lines."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import repeat
from typing import Any

import numpy as np

from glonav.arrays import Bytes, Floats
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


_SHAPES = bytes.maketrans(b"123456789 -e", b"000000000++E")
_PLACE_VALUES = np.array(
    [[0, 10**12, 0, *(10**power for power in range(11, -1, -1)), 0, 0, 0, 0], [0] * 17 + [10, 1]], np.int64
)
_TENS = np.array([float(10**power) for power in range(23)])


def tidy_records(block: bytes, at: int, version: float) -> tuple[list[bytes], list[int], int]:
    """Those that follow one another from `at`, each from the satellite's name on; the lines of each; and their end."""
    pattern = next((pattern for lowest, pattern in _TIDY_RECORD.items() if version >= lowest), None)
    records = []
    while pattern and (match := pattern.match(block, at)):
        records.append(match["record"])
        at = match.end()
    fewest = 5 if version >= 4 else 4
    return records, [fewest + (size > 4 * _LINE) for size in map(len, records)], at


def read_tidy(records: Sequence[bytes], places: Sequence[int]) -> list[Draft]:
    """Raises ValueError unless every record is sound."""
    text = b"".join([record[:-1].ljust(5 * _LINE) for record in records]).replace(b"D", b"E")
    lines = np.frombuffer(text, np.uint8).reshape(-1, 5, _LINE)
    fields = lines[:, :, 4:-1].reshape(-1, 5, 4, WIDTH)
    wanted = fields[:, _PLACES[:, 0], _PLACES[:, 1]]
    numbers = _numbers(np.ascontiguousarray(wanted).reshape(-1, WIDTH)).reshape(len(lines), -1)
    if not (np.abs(numbers) < 1e30).all() or (wanted[..., -1] <= ord(" ")).any():
        raise ValueError("a field is cut or out of range")
    values, steps = numbers[:, :-1] * _UNITS, np.array([least_bit("FDMA", name) for name in _WORDS])
    exact = np.rint(values / steps) * steps
    tau, gamma, *parts = (np.where(np.abs(exact - values) <= ROUNDING * np.abs(values), exact, values) + 0.0).T.tolist()
    vectors = (zip(*parts[at : at + 3], strict=True) for at in (0, 3, 6))
    minor = _cells(np.hstack([fields[:, 1:4, 3], fields[:, 4]]).reshape(len(lines), -1))
    words = [
        {**rest, "tau": t, "gamma": g, "position": p, "velocity": v, "acceleration": a}
        for rest, t, g, p, v, a in zip(map(_minor_words, minor), tau, gamma, *vectors, strict=True)
    ]
    sats = map(bytes.decode, _cells(lines[:, 0, :3]))
    epochs = list(map(_epoch, _cells(lines[:, 0, 3:23])))
    drafts = list(map(Draft, repeat(Ephemeris), sats, repeat("FDMA"), epochs, words))
    for draft, sent, place in zip(drafts, map(_sent, numbers[:, -1].tolist(), epochs), places, strict=True):
        draft.sent, draft.first, draft.last = sent, place, place
    return drafts


def _cells(rows: Bytes) -> list[bytes]:
    return list(np.ascontiguousarray(rows).view(f"V{rows.shape[1]}").ravel().tolist())


def _numbers(fields: Bytes) -> Floats:
    """From the digits where a field is written as -1.234567890123E-04, which is several times quicker."""
    usual = fields.tobytes().translate(_SHAPES)
    regular = np.frombuffer(usual, f"S{WIDTH}") == b"+0.000000000000E+00"
    digits, power = (np.einsum("nw,w->n", fields & np.uint8(15), values) for values in _PLACE_VALUES)
    shift = 12 - np.where(fields[:, 16] == ord("-"), -power, power)
    # Within these the power of ten is exact, so that the quotient is rounded as float() rounds.
    regular &= (fields[:, 16] != ord(" ")) & (shift >= 0) & (shift < len(_TENS))
    numbers = np.where(fields[:, 0] == ord("-"), -digits, digits) / _TENS[np.where(regular, shift, 0)]
    numbers[~regular] = fields[~regular].view(f"S{WIDTH}")[:, 0].astype(np.float64)
    return np.asarray(numbers)


# Satellites share their epochs and frame times, and the minor words seldom change.
_sent = lru_cache(maxsize=1024)(time_near)


@lru_cache(maxsize=1024)
def _epoch(text: bytes) -> int:
    return split_epoch(text.decode())[0]


@lru_cache(maxsize=1024)
def _minor_words(text: bytes) -> dict[str, Any]:
    return fdma_words(read_numbers(text.decode(), 7, 0))
