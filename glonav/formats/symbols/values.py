"""How software receivers write symbols and prompts: as text, as float32, or in GNSS-SDR's tracking dump."""

import re

import numpy as np

from glonav.formats.symbols.demodulation import STRING_SYMBOLS
from glonav.framing.decoded import message
from glonav.types import Array, Bools

FLOAT32 = np.dtype("<f4")
_TRACKING_UP_TO_0_0_20 = message(
    88,
    ("prompt", 20, "<c8"),
    ("sample", 28, "<u8"),
    ("code_rate", 44, "<f4"),
    ("satellite", 84, "<u4"),
)
_TRACKING_FROM_0_0_21 = message(
    108,
    ("prompt", 20, "<c8"),
    ("sample", 28, "<u8"),
    ("code_rate", 48, "<f4"),
    ("satellite", 92, "<u4"),
)
# The FDMA ranging code has this many chips a second, and a tracking loop stays near that.
_CODE_RATE = 511_000
_CODE_RATE_TOLERANCE = 1000
# A tracking dump is told by the code rate in its first rows, of which more than this share must be near that.
_LEAST_SHARE_IN_LOCK = 0.7
_FEWEST_ROWS = 3
_SAMPLED_ROWS = 50
# The time from row to row changes by no more than this share, unless there is a gap or a new rate.
_STEP_TOLERANCE = 0.25
_SAMPLED_BYTES = 16384

_NUMERALS = b"0123456789+-.eEj(),; \t\r\n[]"
# Besides a title, fewer than this share of the bytes of a text of numbers are something else.
_MOST_OTHER_SHARE = 0.05
_LONGEST_TITLE = 100
_LINE_OF_PROSE = re.compile(rb"(?m)^[^#\n]*[A-Za-z]{3}")
_NEGATIVE_NUMBER = re.compile(rb"(?:^|[\s,;(\[\"])-\d")
_SEPARATORS = re.compile(r"[\s,;()\[\]\"]+")
# GNSS-DSP-tools prints a count, the prompt's I and Q, and six more numbers.
_DSP_TOOLS_COLUMNS = 9

# No correlator gives a value as large as this, or one that is so many times larger than nine in ten of the others.
_TOO_LARGE = 1e30
_LARGEST_RATIO = 1000


def tracking_row_type(head: bytes) -> np.dtype[np.void] | None:
    """Give the type of the rows of a GNSS-SDR tracking dump that starts with these bytes, or None if it is none."""
    for row_type in (_TRACKING_UP_TO_0_0_20, _TRACKING_FROM_0_0_21):
        count = min(len(head) // row_type.itemsize, _SAMPLED_ROWS)
        if count < _FEWEST_ROWS:
            continue
        rates = np.frombuffer(head, row_type, count)["code_rate"]
        is_near = (rates > _CODE_RATE - _CODE_RATE_TOLERANCE) & (rates < _CODE_RATE + _CODE_RATE_TOLERANCE)
        if is_near.mean() > _LEAST_SHARE_IN_LOCK:
            return row_type
    return None


def tracking_breaks(rows: Array, rows_before: Array) -> list[int]:
    """Give the indices of the rows at which a tracking dump changes its satellite or its rate, or skips some time."""
    both = np.concatenate([rows_before, rows])
    steps = np.diff(both["sample"].astype(np.float64))
    is_break = np.zeros(len(both), np.bool_)
    is_break[1:] = both["satellite"][1:] != both["satellite"][:-1]
    step_changes = np.abs(np.diff(steps))
    is_break[2:] |= step_changes > _STEP_TOLERANCE * np.abs(steps[:-1])
    return list(np.flatnonzero(is_break[len(rows_before) :]).tolist())


def is_text(head: bytes) -> bool:
    """Whether a file that starts with these bytes is numbers as text, under a title or none."""
    sample = _with_plain_signs(head[:_SAMPLED_BYTES])
    others = len(sample.translate(None, _NUMERALS))
    allowed = _MOST_OTHER_SHARE * len(sample)
    if sample.isascii():
        allowed += _LONGEST_TITLE
    return others < allowed


def looks_signed(head: bytes) -> bool:
    """Whether a file that starts with these bytes is surely text or float32 of values that swing about zero."""
    sample = head[:_SAMPLED_BYTES]
    if is_text(sample):
        return _is_signed_text(_with_plain_signs(sample))
    return _is_signed_float32(sample)


def numbers_in(line: str) -> list[complex]:
    """Give the values on a line: one, I and Q, those of GNSS-DSP-tools, or a row. Anything else is a ValueError."""
    try:
        return [complex(line)]  # most lines are just that, and are read three times quicker so
    except ValueError:
        pass
    text = line.partition("#")[0].replace("\N{MINUS SIGN}", "-")
    numbers = [complex(token) for token in _SEPARATORS.split(text) if token]
    if len(numbers) == _DSP_TOOLS_COLUMNS:
        starts_with_a_count = numbers[0].real.is_integer() and not numbers[1].real.is_integer()
        if starts_with_a_count:
            numbers = numbers[1:3]
    if len(numbers) == 2:
        i, q = numbers
        return [i + 1j * q]
    return numbers


def are_absurd(values: Array) -> Bools:
    """Tell which values are no numbers, or so large that a single one would drown all the others."""
    with np.errstate(all="ignore"):
        sizes = np.abs(values if values.dtype.kind == "c" else values.astype(np.float64))
        is_absurd = ~(sizes < _TOO_LARGE)  # which NaN is not
        # Every seventh value tells the usual size well enough, and takes in both I and Q where they come in turn.
        sample = sizes[::7]
        sample = np.sort(sample[(sample > 0) & (sample < _TOO_LARGE)])
        if sample.size:
            usual_size = sample[(sample.size - 1) * 9 // 10]
            is_absurd |= sizes > _LARGEST_RATIO * usual_size
    return np.asarray(is_absurd)


def _with_plain_signs(text: bytes) -> bytes:
    return text.replace("\N{NO-BREAK SPACE}".encode(), b" ").replace("\N{MINUS SIGN}".encode(), b"-")


def _is_signed_text(sample: bytes) -> bool:
    """Whether few lines hold prose, and many numbers are negative."""
    most_lines_of_prose = 3 + sample.count(b"\n") // 20  # a title of three lines, and then one line in twenty
    if len(_LINE_OF_PROSE.findall(sample)) > most_lines_of_prose:
        return False
    too_few_negatives = max(40, len(sample) // 200)  # one in 200 bytes, and 40 even in a short text
    return len(_NEGATIVE_NUMBER.findall(sample)) > too_few_negatives


def _is_signed_float32(sample: bytes) -> bool:
    """Whether nearly all values are of a likely size, and both signs are common."""
    values = np.frombuffer(sample, FLOAT32, len(sample) // FLOAT32.itemsize)
    if len(values) <= STRING_SYMBOLS:
        return False
    with np.errstate(invalid="ignore"):
        sizes = np.abs(values)
        is_likely = (sizes == 0) | ((sizes > 1e-9) & (sizes < 1e9))
        negative_share = (values < 0).mean()
    nearly_all_are_likely = is_likely.mean() > 0.99
    both_signs_are_common = 0.1 < negative_share < 0.9
    return bool(nearly_all_are_likely and both_signs_are_common)
