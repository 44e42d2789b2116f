"""The numbers of GLONASS records to tables of records."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from glonav.errors import InputError
from glonav.formats.rinex import fields
from glonav.formats.rinex.numbers import INDENT, WIDTH, as_broadcast, known, read_numbers, split_epoch
from glonav.layouts.catalogue import least_bit
from glonav.records.codes import MessageCode
from glonav.records.kinds import EPHEMERIS, YAW_TURN, as_records
from glonav.records.table import Table
from glonav.records.words import CLOCK_AND_ORBIT, lsb_of, without_unsent
from glonav.time.calendar import MOSCOW, WEEK, day_start, moscow_day, wrap
from glonav.types import Array, Floats

_LONGEST_LEAD = 7200
_YAW_WORDS = YAW_TURN.words
# A record without one of these is damaged.
NEEDED = {"FDMA": (*(word for word in CLOCK_AND_ORBIT if word != "beta"), "faulty"), "CDMA": CLOCK_AND_ORBIT}


def with_fields(records: Table, numbers: Floats, lines: Sequence[Sequence[str]]) -> Table:
    """`numbers` is (record, line, field). Each word is in SI, and as broadcast where only the rounding differs."""
    table = records.having()
    for name, values in zip(
        (name for line in lines for name in line), numbers.reshape(len(numbers), -1).T, strict=False
    ):
        values = values if name in (*CLOCK_AND_ORBIT, "epoch") else known(values)
        if name not in ("epoch", "spare") and np.isnan(values).all():
            continue
        step = least_bit(MessageCode(records["message"][0]).text, name)
        table[name] = as_broadcast(values * fields.UNITS.get(name, 1), step)
    return table


def fdma_ephemerides(words: Table) -> Table:
    faulty, channel, f_t = np.rint(words["faulty"]) != 0, np.rint(words["channel"]), np.rint(words["f_t"])
    channel -= 256 * (channel > 128)  # written from an unsigned byte
    words = words.having(
        channel=np.where((channel >= -7) & (channel <= 24), channel, np.nan),
        b_n=4 * faulty,
        e_n=np.rint(words["e_n"]),
        healthy=~faulty,
        **_frame_times(words["frame_time"], words["epoch"]),
    )
    if words.has("f_t"):
        words["f_t"] = np.where((f_t >= 0) & (f_t < 15), f_t, np.nan)
    if words.has("health_flags"):
        flags = np.rint(words["health_flags"])
        words["l_n"], words["c_n"] = (
            flags // fields.L_N % 2,
            np.where(flags // fields.HAS_C_N % 2 == 1, flags % 2, np.nan),
        )
        words["healthy"] = ~faulty & (words["l_n"] != 1)
    for name, shift, width in fields.STATUS_FLAGS if words.has("status_flags") else ():
        words[name] = np.rint(words["status_flags"]) // 2**shift % 2**width
    return as_records(EPHEMERIS, without_unsent(words, words["model"] == 0))


def cdma_ephemerides(words: Table) -> Iterator[Table]:
    """And their yaw turns."""
    whole = {name: np.rint(words[name]) for name in ("h_j", "l_j", "model", "e_e", "e_t", "p2", "f_e", "f_t")}
    centre, origins = words.stack(("dx_pc", "dy_pc", "dz_pc")), np.rint(words["origins"])
    # The specification's own example has the time one field early.
    seconds = np.where(np.isnan(words["frame_time"]), words["spare"], words["frame_time"])
    yield as_records(
        EPHEMERIS,
        words.having(**whole, **_frame_times(seconds, words["epoch"])),
        **dict(zip(("dx_pc", "dy_pc", "dz_pc"), centre + 0 * centre.sum(axis=0), strict=True)),
        healthy=~(np.abs(whole["h_j"]) > 0) & ~(np.abs(whole["l_j"]) > 0),
        r_e=origins // 4,
        r_t=origins % 4,
    )
    turns = words.having(**{name: np.nan_to_num(words[name]) for name in (*_YAW_WORDS, "t_in")}, l_j=np.nan)
    step = lsb_of(turns, "t_in")
    starts = turns["epoch"] + wrap(np.rint(turns["t_in"] / step) * step - turns["epoch"])
    yield as_records(YAW_TURN, turns, epoch=starts, sn=np.rint(turns["sn"])).take(
        np.flatnonzero(turns.stack(_YAW_WORDS).any(axis=0))
    )


def _frame_times(seconds: Array, epochs: Array) -> dict[str, Floats]:
    """Writers give seconds of the UTC week, of the UTC day or of the Moscow day."""
    utc, moscow = (wrap(np.rint(seconds) - zone - epochs) for zone in (0, MOSCOW))
    lead = np.where(np.abs(utc) < _LONGEST_LEAD, utc, np.where(np.abs(moscow) < _LONGEST_LEAD // 2, moscow, np.nan))
    return dict.fromkeys(("sent", "last_sent"), epochs + lead)


def time_offset(message: int, lines: Sequence[str]) -> dict[str, Any] | None:
    """The cells of an STO record, if it is GLUT or GLGP."""
    epoch, rest = split_epoch(lines[0])
    name = {"GLUT": "tau_c", "GLGP": "tau_gps"}.get(rest.strip()[:4].upper())
    if name is None:
        return None
    sent, offset, rate, _ = read_numbers(_line(lines, 1), 4, INDENT)
    cells = {
        "epoch": day_start(moscow_day(epoch)) if message == MessageCode.FDMA else epoch,
        name: _word(-offset, message, name),
    }
    if name == "tau_c":
        cells["tau_c_dot"] = _word(-np.nan_to_num(rate), message, "tau_c_dot")
    return cells | {"sent": epoch + wrap(np.rint(known(np.array(sent))) - fields.week_seconds(epoch), WEEK)}


def earth_rotation(message: int, lines: Sequence[str]) -> dict[str, Any]:
    epoch, rest = split_epoch(lines[0])
    numbers = read_numbers(rest, 3, 0) + _last_three(_line(lines, 1)) + _last_three(_line(lines, 2))
    words = zip((name for line in fields.EOP_LINES for name in line[1:]), numbers, strict=True)
    return {"epoch": epoch} | {name: _word(number * fields.UNITS[name], message, name) for name, number in words}


def ionosphere(message: int, lines: Sequence[str]) -> dict[str, Any]:
    epoch, rest = split_epoch(lines[0])
    words = zip(fields.ION_LINES[0][1:], read_numbers(rest, 3, 0), strict=True)
    return {"epoch": epoch, "sent": epoch} | {name: _word(number, message, name) for name, number in words}


def _line(lines: Sequence[str], index: int) -> str:
    if index >= len(lines):
        raise InputError(f"record cut short: it has only {len(lines)} lines")
    return lines[index]


def _last_three(line: str) -> list[float]:
    try:
        return read_numbers(line, 3, INDENT + WIDTH)
    except InputError:
        return read_numbers(line, 4, INDENT)[1:]


def _word(value: float, message: int, name: str) -> float:
    if np.isnan(value):
        raise InputError(f"damaged record: {name} is blank")
    return float(as_broadcast(np.array(value), least_bit(MessageCode(message).text, name)))
