"""Records that a receiver has decoded itself: from the maker's fields to rows that wait for their date.

Each word is rounded to the broadcast's own LSB, so that it can be compared with one from the strings.
"""

from collections.abc import Mapping

import numpy as np

from glonav.framing.counts import Counts
from glonav.layouts import fdma
from glonav.layouts.catalogue import least_bit
from glonav.layouts.codes import FDMA_ACCURACY
from glonav.records import hearing, kinds
from glonav.records.codes import MessageCode, OriginCode
from glonav.records.columns import MANY_ROWS, Kind, optional_number
from glonav.records.names import LAST_SLOT, NO_SLOT
from glonav.records.table import Cells, Table
from glonav.records.words import ACCELERATION, FIRST_GENERATION, POSITION, VELOCITY, is_faulty, without_unsent
from glonav.time.calendar import LAST_BLOCK, day_of, wrap
from glonav.types import Array, Bytes, Floats

# How a receiver's record was heard, before its fields are read.
HEARD = Kind(
    "receiver's message",
    (
        hearing.FIRST,
        hearing.LAST,
        hearing.TIME_TAG,
        kinds.EPHEMERIS["copies"],
        kinds.EPHEMERIS["suspect"],
        kinds.EPHEMERIS["inferred"],
        optional_number("wrapped", "UTC", "the receiver's time, from a week number that wraps at 1024"),
    ),
)
# A receiver gives a `day`; or a `day_number`, whose block `n4` or the time tag tells; or no date at all.
_DATE = (
    optional_number("day", "day", "the Moscow day, counted from 1970"),
    optional_number("day_number", "day", "N_T or N^A, the day of a four-year block"),
    optional_number("n4", "", "the four-year block"),
)
# The kinds of a receiver's undated rows. Each becomes the kind of record that has the same name in `kinds`.
EPHEMERIS = Kind(
    "receiver's ephemeris",
    (
        *kinds.EPHEMERIS,
        *HEARD,
        *_DATE,
        optional_number("t_b", "s", "the epoch, counted from Moscow midnight"),
        hearing.LEAD,
        hearing.LAST_LEAD,
    ),
    rows_kept_live=MANY_ROWS,
)
ALMANAC = Kind(
    "receiver's almanac",
    (
        *kinds.ALMANAC,
        *HEARD,
        *_DATE,
        optional_number("t_lambda", "s", "the time of the first node, counted from Moscow midnight"),
        optional_number("delta_i", "rad", "the inclination less its nominal value"),
        optional_number("delta_t", "s", "the period less its nominal value"),
    ),
    rows_kept_live=MANY_ROWS,
)
TIME = Kind(
    "receiver's time",
    (
        *kinds.TIME,
        *HEARD,
        *_DATE,
        kinds.EARTH_ROTATION["ut1_utc"].as_optional_number(),
        kinds.EARTH_ROTATION["ut1_utc_dot"].as_optional_number(),
        optional_number("kp", "", "the code of the leap second at the end of the quarter"),
    ),
    of_system=True,
)

# The fields of one message by the maker's names, each with a number for every such message in the input.
Fields = Mapping[str, Array]

# The cause under which a record with no valid slot is counted as lost.
UNKNOWN_SATELLITE = "receiver's record of an unknown satellite"

# No field can be this large, and scaling a larger number could overflow.
_LARGEST = 1e15
_ACCURACY_TOLERANCE = 0.01  # m
_EPHEMERIS_WORDS = ("t_b", "tau", "gamma", *POSITION, *VELOCITY, *ACCELERATION)
_ALMANAC_WORDS = (
    "tau_a",
    "node_longitude",
    "inclination",
    "eccentricity",
    "perigee",
    "period",
    "period_rate",
    "t_lambda",
)


def message(size: int, *rows: tuple[str, int, str]) -> np.dtype[np.void]:
    """The NumPy type of a message of `size` bytes. A row has the maker's name, the byte offset and the type."""
    names, offsets, formats = zip(*rows, strict=True)
    return np.dtype({"names": names, "offsets": offsets, "formats": formats, "itemsize": size})


def fields_of(message_type: np.dtype[np.void], bodies: Bytes) -> Fields:
    """Each field of a `message`, from bodies that are rows of bytes. Bytes that a short body lacks are zero.

    All are float64, so that a float32 loses nothing when it is scaled. An absurdly large number is NaN.
    """
    padded = np.zeros((len(bodies), message_type.itemsize), np.uint8)
    padded[:, : bodies.shape[1]] = bodies[:, : message_type.itemsize]
    rows = padded.view(message_type)[:, 0]
    fields = {}
    for name in message_type.names or ():
        with np.errstate(invalid="ignore"):  # a signalling NaN
            values = rows[name].astype(np.float64)
            fields[name] = np.where(np.abs(values) < _LARGEST, values, np.nan)
    return fields


def bits(flags: Array, lowest: int, width: int = 1) -> Floats:
    """The number in `width` bits of each field of flags, from bit `lowest` up. A NaN has no bit set."""
    shifted = np.nan_to_num(flags) // 2**lowest
    return np.asarray(shifted % 2**width)


def unless_filler(values: Array | float, fillers: tuple[int, ...]) -> Floats:
    """The values of a field, with NaN in place of the maker's values for "not known"."""
    return np.where(np.isin(values, fillers), np.nan, values)


def accuracy_index(metres: Array) -> Floats:
    """The F_T that stands for each accuracy in metres, or NaN if none does."""
    sigmas = np.array(list(FDMA_ACCURACY.values()))
    matches = np.abs(metres[:, None] - sigmas) < _ACCURACY_TOLERANCE
    return np.where(matches.any(axis=1), matches.argmax(axis=1), np.nan)


def places_of(places: Array, **columns: Cells) -> Table:
    """The table of how some messages were heard, from their places in the input and further columns of `HEARD`."""
    return Table(HEARD, len(places), first=places, last=places, **columns)


def ephemerides(heard: Table, counts: Counts, *, t_k: Array | None = None, **words: Array | float) -> Table:
    """A receiver's ephemerides, from `places_of` and the words in SI. Damaged ones are counted and left out.

    `t_b` and `t_k` are in seconds of the Moscow day.
    """
    table = _rows(EPHEMERIS, heard, words)
    if not table.has("healthy"):
        table["healthy"] = ~is_faulty(table)
    if t_k is not None:
        lead = wrap(t_k - table["t_b"])
        table = table.having(lead=lead, last_lead=lead)
    table = without_unsent(table, table["model"] == FIRST_GENERATION)
    return _undamaged(table, _EPHEMERIS_WORDS, counts)


def almanacs(heard: Table, counts: Counts, **words: Array | float) -> Table:
    """A receiver's almanacs, from `places_of` and the words in SI. Damaged ones are counted and left out."""
    table = _rows(ALMANAC, heard, words)
    table["inclination"] = fdma.NOMINAL_INCLINATION + table["delta_i"]
    table["period"] = fdma.NOMINAL_PERIOD + table["delta_t"]
    # A slot that the receiver has no almanac for is all zeros.
    is_empty = (table["t_lambda"] == 0) & (table["delta_t"] == 0)
    return _undamaged(table.take(~is_empty), _ALMANAC_WORDS, counts)


def times(heard: Table, **words: Array | float) -> Table:
    """A receiver's words of string 5 and of string 14 of frame 5, from `places_of` and the words in SI."""
    table = _rows(TIME, heard, words)
    # Before it has heard string 5, a receiver has no day.
    is_heard = (table["day_number"] > 0) & ~np.isnan(table["tau_c"])
    return table.take(is_heard)


def _rows(kind: Kind, heard: Table, words: Mapping[str, Array | float]) -> Table:
    """The rows of `heard` as this kind, with the words rounded, checked, and split into components if vectors."""
    table = heard.converted(kind).having(message=MessageCode.FDMA, origin=OriginCode.RECEIVER)
    for name, given in words.items():
        values = _if_possible(name, _as_broadcast(name, np.asarray(given)))
        if name in kinds.COMPONENTS:
            for component, cells in zip(kinds.COMPONENTS[name], values.T, strict=True):
                table[component] = cells
        else:
            table[name] = values
    return table


def _as_broadcast(name: str, values: Array) -> Array:
    """A measured word rounded to its LSB. A count, a code or a t_b stays as it is, so that a wrong one shows."""
    lsb = least_bit("FDMA", name)
    if lsb is None or lsb >= 1:
        return values
    return np.asarray(np.rint(values / lsb) * lsb + 0.0)  # adding zero makes minus zero plain


def _if_possible(name: str, values: Array) -> Array:
    """The values of a word, with "not known" for a slot or a day that there cannot be."""
    if name == "slot":
        is_slot = np.isin(values, np.arange(1, LAST_SLOT + 1))
        return np.where(is_slot, values, NO_SLOT)
    if name == "day":  # a receiver with no time yet counts from week 0
        is_day = (values >= day_of(1, 1)) & (values < day_of(LAST_BLOCK, 1))
        return np.where(is_day, values, np.nan)
    return values


def _undamaged(table: Table, needed: tuple[str, ...], counts: Counts) -> Table:
    """The rows that name a satellite and have all the `needed` words. The others are counted as lost."""
    is_named = table["slot"] != NO_SLOT
    lacks_a_word = np.isnan(table.stack(needed)).any(axis=0)
    counts.lose(UNKNOWN_SATELLITE, table["first"][~is_named])
    counts.lose("receiver's record with a word that is no number", table["first"][is_named & lacks_a_word])
    return table.take(is_named & ~lacks_a_word)
