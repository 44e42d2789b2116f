"""Every format that is read, in the order in which detection tries them."""

from importlib import import_module
from typing import Literal, NamedTuple

from glonav.errors import GlonavError
from glonav.framing.counts import Counts
from glonav.framing.packets import PacketReader
from glonav.framing.reader import Reader


class Format(NamedTuple):
    """One format that can be read.

    `name` is what `--from` takes, and `path` names the reader's class within `glonav.formats`. Every input of the
    format holds the bytes of `mark`; to keep start-up short, detection imports no reader whose mark is absent.
    `mixes` is set for a format that may lie between the packets of a binary log, and says what it is made of.
    """

    name: str
    path: str
    mark: bytes = b""
    mixes: Literal["binary", "text"] | None = None

    @property
    def reader(self) -> type[Reader]:
        """The class of the format's reader, which is imported when it is first asked for."""
        module_name, _, class_name = self.path.rpartition(".")
        module = import_module(f"glonav.formats.{module_name}")
        reader: type[Reader] = getattr(module, class_name)
        return reader


# Those with the surest marks come first, and raw strings before RTCM, which receivers mix in.
FORMATS = (
    Format("npy", "npy.NpyReader", b"\x93NUMPY"),
    Format("ubx", "ubx.reader.UbxReader", b"\xb5\x62", mixes="binary"),
    Format("sbf", "sbf.reader.SbfReader", b"$@", mixes="binary"),
    Format("novatel", "novatel.binary.NovatelReader", b"\xaa\x44", mixes="binary"),
    Format("skytraq", "skytraq.SkytraqReader", b"\xa0\xa1", mixes="binary"),
    Format("hemisphere", "hemisphere.HemisphereReader", b"$BIN", mixes="binary"),
    Format("rinex", "rinex.reader.RinexReader", b"/"),
    Format("jsonl", "jsonl.JsonLinesReader", b'"schema"'),
    Format("novatel-ascii", "novatel.ascii.NovatelAsciiReader", b"GLO", mixes="text"),
    Format("android", "android.AndroidReader", b"769"),
    Format("pocketsdr", "pocketsdr.PocketSdrReader", b"$"),
    Format("rtcm", "rtcm.reader.RtcmReader", b"\xd3", mixes="binary"),
    Format("greis", "greis.reader.GreisReader", b"0", mixes="binary"),
    Format("sbp", "sbp.SbpReader", b"U", mixes="binary"),
    Format("sbp-json", "sbp.SbpJsonReader", b'"msg_type"'),
    Format("nvs", "nvs.NvsReader", b"\x10\xf7\x02"),
    Format("agl", "agl.AglReader", b"."),
    Format("csv", "records_csv.RecordsCsvReader"),
    Format("hex", "hex_text.HexTextReader"),
    Format("text", "text.reader.TextReader"),
    Format("symbols", "symbols.reader.SymbolReader"),
    Format("bits", "bitstream.BitTextReader"),
    Format("packed-bits", "bitstream.BitReader"),
    Format("packed-bits-lsb", "bitstream.ReversedBitReader"),
)
CONTAINERS = {entry.name: entry for entry in FORMATS}


def container_named(name: str) -> type[Reader]:
    """Return the reader of the format that `--from` calls `name`, such as "ubx"."""
    if name not in CONTAINERS:
        raise GlonavError(f"{name!r} is not a container: expected one of {', '.join(CONTAINERS)}")
    return CONTAINERS[name].reader


def guests_in(sample: bytes, is_text: bool, known: tuple[type, ...] = ()) -> list[type[Reader]]:
    """Return the readers, other than the `known` ones, that find something in `sample`.

    The sample is what lies between the packets of a binary log. `is_text` chooses between the formats of text and
    those of packets.
    """
    wanted = "text" if is_text else "binary"
    guests = []
    for entry in FORMATS:
        if entry.mixes != wanted or not _holds(sample, entry.mark):
            continue
        reader = entry.reader
        if reader in known:
            continue
        finds_something = reader.recognises(sample) if is_text else bool(reader.contents(sample))
        if finds_something:
            guests.append(reader)
    return guests


def open_reader(container: type[Reader], counts: Counts, start: int | None = None) -> Reader:
    """Return a reader of the class `container`. One of packets also reads the other formats mixed into its log."""
    reader = container(counts, start)
    if isinstance(reader, PacketReader):
        reader.guests_in = guests_in
    return reader


def _holds(sample: bytes, mark: bytes) -> bool:
    """Return whether `mark` is in `sample`.

    One byte is sought ten times as fast as three. Trying that first saves a tenth of the time on a log full of NMEA.
    """
    return mark[-1:] in sample and mark in sample
