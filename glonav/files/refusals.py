"""What to tell the user of a file that gave nothing: what it holds instead, and what would help."""

from collections import Counter

from glonav.files.detection import trial
from glonav.files.identity import Content, Identity
from glonav.framing.counts import Counts
from glonav.framing.reader import Reader

SWITCH_ON = "switch on RXM-SFRBX (u-blox), GLORawCA (Septentrio), GLORAWFRAME (NovAtel) or lD (Javad)"
_MESSAGES_LISTED = 6
_TABLE_OF_WORDS = "it is a table of decoded words without `schema` and `kind`, which only `check --against` takes"
_WITHOUT_A_READER = {
    Content.EMPTY: "the file is empty",
    Content.JSON_DOCUMENT: (
        "its records are in a JSON array or spread over lines: JSON Lines has one whole record on each line"
    ),
    Content.JSON_TABLE: _TABLE_OF_WORDS,
    Content.CSV_TABLE: _TABLE_OF_WORDS,
    Content.NMEA: f"it holds only NMEA sentences, which carry no navigation strings: {SWITCH_ON}",
    Content.OTHER_BINARY: "it is no receiver log, bit stream or archive that glonav reads",
}


def refusal_of(identity: Identity, head: bytes) -> str:
    """Says why a file gave no string and no record. `identity` is that of its first bytes, `head`."""
    reader = identity.reader
    if identity.content is Content.FOREIGN:
        return f"it holds {identity.name}, which glonav does not read"
    if reader is None:
        return _WITHOUT_A_READER[identity.content]
    if identity.content is Content.OTHER_MESSAGES:
        listed = _commonest(reader.contents(head))
        return f"this {reader.title} log holds {listed} but no GLONASS strings or records: {reader.advice}"
    loss = _first_loss(reader, trial(reader, head))
    if identity.content is Content.HEXDUMP:
        return f"it is a hexdump, but its bytes are no receiver log that glonav reads{loss}"
    if identity.content in (Content.COMMENTS, Content.OTHER_TEXT):
        return f"no GLONASS string in this text{loss}; {reader.advice}"
    if loss and reader.unit == "line":
        return f"read as {reader.title}, it has no sound line{loss}"
    return f"read as {reader.title}, it has no whole string or record{loss}"


def refusal_after_reading(reader: type[Reader], counts: Counts) -> str:
    """Says why a file gave nothing though its reader was known. `counts` are those of that reading."""
    held = "holds"
    if counts.holds:
        held = f"holds {', '.join(sorted(counts.holds))} but"
    return f"read as {reader.title}, it {held} nothing of GLONASS{_first_loss(reader, counts)}: {reader.advice}"


def _first_loss(reader: type[Reader], counts: Counts) -> str:
    """Gives the first loss as an aside, such as " (line 3: damaged line)", or "" if there was none."""
    if not counts.details:
        return ""
    place, cause = counts.details[0]
    return f" ({reader.unit} {place}: {cause})"


def _commonest(names: list[str]) -> str:
    listed = [name for name, _count in Counter(names).most_common()]
    if len(listed) > _MESSAGES_LISTED:
        listed[_MESSAGES_LISTED:] = ["..."]
    return ", ".join(listed)
