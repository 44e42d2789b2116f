"""Reads the STO, EOP and ION records of version 4, which are few, one by one."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from glonav.errors import InputError
from glonav.formats.rinex.epochs import split_epoch, week_seconds
from glonav.formats.rinex.fields import CORRECTIONS, EOP_LINES, FIELDS_IN_A_LINE, ION_LINES, unit_of
from glonav.formats.rinex.numbers import INDENT, WIDTH, as_broadcast, read_numbers, without_fillers
from glonav.formats.rinex.ranges import FRAME_TIME
from glonav.formats.rinex.titles import RecordType, Title
from glonav.framing.counts import Counts
from glonav.layouts.catalogue import least_bit
from glonav.records.codes import MessageCode
from glonav.records.kinds import EARTH_ROTATION, IONOSPHERE, TIME, RecordKind, as_records
from glonav.records.table import Table, values_in
from glonav.time.calendar import WEEK, day_start, moscow_day, wrap

# The cells of one record, by the names of their columns.
Cells = dict[str, float]

# The number of lines that follow the title.
LINE_COUNTS = {RecordType.STO: 2, RecordType.EOP: len(EOP_LINES), RecordType.ION: len(ION_LINES)}

_KINDS = {RecordType.STO: TIME, RecordType.EOP: EARTH_ROTATION, RecordType.ION: IONOSPHERE}
# The first field of a line of these records holds no word.
_WORDS_IN_A_LINE = FIELDS_IN_A_LINE - 1


class SystemRecords:
    """The STO, EOP and ION records of a file.

    They wait for its end: an STO record for its other half, and all for the signal that LXOC stands for.
    """

    def __init__(self, counts: Counts) -> None:
        self._counts = counts
        self._rows: defaultdict[RecordKind, list[Cells]] = defaultdict(list)
        # The latest STO record of each title and epoch, while it has only one of its two words.
        self._halves: dict[tuple[Title, float], Cells] = {}
        self._signals_of_slot: defaultdict[float, set[MessageCode]] = defaultdict(set)

    def read(self, title: Title, text: bytes, place: int) -> None:
        """Take the lines that follow a title, and the record's place in the input. Damage raises `InputError`."""
        lines = [line for line in text.decode().split("\n") if line.strip()]
        if len(lines) < LINE_COUNTS[title.record_type]:
            raise InputError(f"record cut short: it has {len(lines)} of its {LINE_COUNTS[title.record_type]} lines")
        if title.record_type is RecordType.STO:
            cells = self._time_offset(lines, title.message)
        elif title.record_type is RecordType.EOP:
            cells = _earth_rotation(lines, title.message)
        else:
            cells = _ionosphere(lines, title.message)
        cells |= {"slot": title.slot, "message": title.message, "first": place}
        if title.record_type is RecordType.STO:
            self._add_half(title, cells)
        else:
            self._rows[_KINDS[title.record_type]].append(cells)

    def note_signal(self, message: MessageCode, ephemerides: Table) -> None:
        """Note that the satellites of these ephemerides send this CDMA message."""
        for slot in values_in(ephemerides["slot"]):
            self._signals_of_slot[slot].add(message)

    def take_tables(self) -> list[Table]:
        """Return the records that were read since the last call. LXOC becomes its satellite's only CDMA message."""
        tables = []
        for kind, rows in self._rows.items():
            for row in rows:
                signals = self._signals_of_slot[row["slot"]]
                if row["message"] == MessageCode.LXOC and len(signals) == 1:
                    (row["message"],) = signals
            tables.append(as_records(kind, Table.from_rows(kind, rows)))
        self._rows.clear()
        return tables

    def _add_half(self, title: Title, cells: Cells) -> None:
        """GLUT and GLGP are two records in the file, and one here. It keeps the frame time of the earlier."""
        key = title, cells["epoch"]
        earlier = self._halves.pop(key, None)
        if earlier is not None and _are_glut_and_glgp(earlier, cells):
            # `earlier` is already among the rows, so it is completed there.
            for name, cell in cells.items():
                earlier.setdefault(name, cell)
            return
        self._halves[key] = cells
        self._rows[TIME].append(cells)

    def _time_offset(self, lines: Sequence[str], message: MessageCode) -> Cells:
        """Return the cells of an STO record. GLONASS broadcasts only GLUT and GLGP, so any other is refused."""
        epoch, rest = split_epoch(lines[0])
        name = rest.strip()[: len("GLUT")].upper()
        if name not in CORRECTIONS:
            raise InputError(f"record of an unknown kind: STO {name!r}")
        word = CORRECTIONS[name]
        frame_time, offset, rate, _ = read_numbers(lines[1], FIELDS_IN_A_LINE, INDENT)
        cells = {"epoch": epoch, word: _word(word, -offset, message)}
        if message is MessageCode.FDMA:
            cells["epoch"] = day_start(moscow_day(epoch))
        if word == "tau_c":
            rate = 0.0 if np.isnan(rate) else rate
            cells["tau_c_dot"] = _word("tau_c_dot", -rate, message)
        cells["sent"] = self._sent(frame_time, epoch)
        return cells

    def _sent(self, frame_time: float, epoch: int) -> float:
        """Return the UTC label nearest to `epoch` that has these seconds of the week, or NaN if they are not known."""
        seconds = float(np.rint(without_fillers(np.array(frame_time))))
        if FRAME_TIME.excludes(seconds):
            self._counts.note("values of frame_time that are outside its range were read as unknown")
            return np.nan
        return epoch + wrap(seconds - week_seconds(epoch), WEEK)


def _are_glut_and_glgp(one: Cells, other: Cells) -> bool:
    """Tell whether one of two STO records has tau_c and the other tau_gps."""
    return ("tau_c" in one) != ("tau_c" in other)


def _earth_rotation(lines: Sequence[str], message: MessageCode) -> Cells:
    epoch, rest = split_epoch(lines[0])
    numbers = read_numbers(rest, _WORDS_IN_A_LINE, indent=0)
    numbers += _after_the_spare_field(lines[1])
    _frame_time, *ut1_words = read_numbers(lines[2], FIELDS_IN_A_LINE, INDENT)
    numbers += ut1_words
    names = [name for line in EOP_LINES for name in line[1:]]
    cells: Cells = {"epoch": epoch}
    for name, number in zip(names, numbers, strict=True):
        cells[name] = _word(name, number * unit_of(name), message)
    return cells


def _ionosphere(lines: Sequence[str], message: MessageCode) -> Cells:
    epoch, rest = split_epoch(lines[0])
    numbers = read_numbers(rest, _WORDS_IN_A_LINE, indent=0)
    cells: Cells = {"epoch": epoch, "sent": epoch}
    for name, number in zip(ION_LINES[0][1:], numbers, strict=True):
        cells[name] = _word(name, number, message)
    return cells


def _after_the_spare_field(line: str) -> list[float]:
    """Return the three numbers that follow a spare field, whether that is blank or not."""
    try:
        _spare, *numbers = read_numbers(line, FIELDS_IN_A_LINE, INDENT)
    except InputError:  # the line has lost its indent, and with it the blank field
        return read_numbers(line, _WORDS_IN_A_LINE, INDENT + WIDTH)
    return numbers


def _word(name: str, value: float, message: MessageCode) -> float:
    """Return a value in SI as it was broadcast. One that is blank raises `InputError`."""
    if np.isnan(value):
        raise InputError(f"damaged record: {name} is blank")
    return float(as_broadcast(np.array(value), least_bit(message.text, name)))
