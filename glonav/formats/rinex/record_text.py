"""Writes the text of records, many at once. Each function takes a table of the kind `FIELDS`, of one message.

Within this file, the texts of records are rows of characters, which all have the same length.
"""

from collections.abc import Sequence

import numpy as np

from glonav.formats.rinex.epochs import write_epoch
from glonav.formats.rinex.fields import (
    CORRECTIONS,
    EOP_LINES,
    FIELDS_IN_A_LINE,
    ION_LINES,
    STO_SECOND_LINE,
    LineNames,
    ephemeris_lines,
    unit_of,
)
from glonav.formats.rinex.numbers import WIDTH, write_numbers
from glonav.formats.rinex.titles import RecordType, Title, write_name
from glonav.formats.rinex.version import Version
from glonav.records.codes import MessageCode
from glonav.records.kinds import EARTH_ROTATION
from glonav.records.names import LAST_SLOT
from glonav.records.table import Table
from glonav.time.calendar import MOSCOW
from glonav.types import Array, Bytes

_SLOTS = range(LAST_SLOT + 1)
# The three fields that follow the epoch of an STO record: the two time systems, an SBAS, and the UTC.
_STO_LABELS = {"GLUT": ("GLUT", "", "UTC(SU)"), "GLGP": ("GLGP", "", "")}


def ephemeris_texts(fields: Table, message: MessageCode, version: Version) -> list[bytes]:
    """Return the text of each ephemeris."""
    text = _lines(fields, ephemeris_lines(message, version), version)
    name_of_slot = _characters([write_name(slot, version) for slot in _SLOTS])
    text[:, : name_of_slot.shape[1]] = name_of_slot[fields["slot"]]
    if version.has_titles:
        text = _with_titles(RecordType.EPH, message, fields, text)
    return _each_row(text)


def time_texts(fields: Table, message: MessageCode, version: Version) -> list[bytes]:
    """Return for each row of time parameters an STO record of GLUT and one of GLGP, as far as their words are known."""
    epochs = fields["epoch"]
    if message is MessageCode.FDMA:
        epochs = epochs + MOSCOW  # its words belong to a Moscow day, which the file names by its date
    indents = _repeated(" " * version.indent, len(fields))
    stamps = _epochs(epochs, version)

    texts = [b""] * len(fields)
    for name, word in CORRECTIONS.items():
        terms = fields.having(offset=-fields[word], rate=0.0, quadratic=0.0)
        if word == "tau_c":
            terms["rate"] = -np.nan_to_num(fields["tau_c_dot"])
        labels = _repeated(_sto_labels(name), len(fields))
        text = np.hstack([indents, stamps, labels, _lines(terms, (STO_SECOND_LINE,), version)])
        records = _each_row(_with_titles(RecordType.STO, _shared(message), fields, text))
        for row in np.flatnonzero(~np.isnan(fields[word])).tolist():
            texts[row] += records[row]
    return texts


def earth_rotation_texts(fields: Table, message: MessageCode, version: Version) -> list[bytes]:
    """Return the text of each EOP record. A word that is not known is written as zero."""
    fields = fields.having(**{word: np.nan_to_num(fields[word]) for word in EARTH_ROTATION.words})
    text = _lines(fields, EOP_LINES, version)
    return _each_row(_with_titles(RecordType.EOP, _shared(message), fields, text))


def ionosphere_texts(fields: Table, message: MessageCode, version: Version) -> list[bytes]:
    """Return the text of each ION record."""
    text = _lines(fields, ION_LINES, version)
    return _each_row(_with_titles(RecordType.ION, _shared(message), fields, text))


def joined(texts: Sequence[bytes], version: Version) -> bytes:
    """Return the texts of ephemerides as they stand in the file."""
    text = b"".join(texts)
    # Some programs read a blank field at the end of a line as zero, but a missing one as unknown.
    # So trailing blanks are stripped: whole fields at a time, since one by one is slow.
    while b" \n" in text:
        text = text.replace(b" " * WIDTH + b"\n", b"\n")
        text = text.replace(b" \n", b"\n")
    if version.is_2:
        text = text.replace(b"E", b"D")
    return text


def _sto_labels(name: str) -> str:
    """Return the rest of an STO record's line after its epoch. It fills all 80 columns, or Orekit cannot read it."""
    fields = [f" {label}".ljust(WIDTH) for label in _STO_LABELS[name]]
    return "".join(fields) + "\n"


def _shared(message: MessageCode) -> MessageCode:
    """Return the message that the title of an STO, EOP or ION record names. The two of CDMA share one name."""
    if message is MessageCode.FDMA:
        return message
    return MessageCode.LXOC


def _lines(fields: Table, line_names: LineNames, version: Version) -> Bytes:
    """Return these lines of each record, with blank indents."""
    line_length = version.indent + FIELDS_IN_A_LINE * WIDTH + len("\n")
    text = np.full((len(fields), len(line_names), line_length), ord(" "), np.uint8)
    text[:, :, -1] = ord("\n")
    for line, names in enumerate(line_names):
        for index, name in enumerate(names):
            start = version.indent + index * WIDTH
            columns = slice(start, start + WIDTH)
            if name == "epoch":
                text[:, line, columns] = _epochs(fields[name], version)
            else:
                text[:, line, columns] = write_numbers(fields[name] / unit_of(name))
    return text.reshape(len(fields), -1)


def _epochs(labels: Array, version: Version) -> Bytes:
    # Satellites share their epochs, so each is formatted once.
    distinct, index = np.unique(labels, return_inverse=True)
    texts = [write_epoch(label, version) for label in distinct.tolist()]
    return _characters(texts)[index]


def _with_titles(record_type: RecordType, message: MessageCode, fields: Table, text: Bytes) -> Bytes:
    title_of_slot = _characters([Title(record_type, slot, message).line() for slot in _SLOTS])
    return np.hstack([title_of_slot[fields["slot"]], text])


def _repeated(text: str, count: int) -> Bytes:
    return _characters([text]).repeat(count, axis=0)


def _characters(texts: Sequence[str]) -> Bytes:
    """Return texts of one length as rows of characters."""
    return np.array(texts, "S").view(np.uint8).reshape(len(texts), -1)


def _each_row(text: Bytes) -> list[bytes]:
    """Return each row of characters as bytes."""
    rows = np.ascontiguousarray(text).view(f"S{text.shape[1]}")
    return list(rows[:, 0].tolist())
