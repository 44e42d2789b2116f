"""Every format that is read, in the order in which detection tries them."""

from importlib import import_module
from typing import Literal, NamedTuple

from glonav.errors import GlonavError
from glonav.framing.counts import Counts
from glonav.framing.packets import PacketReader
from glonav.framing.reader import Reader


class Format(NamedTuple):
    """`name` is what `--from` takes. To keep start-up short, only data that hold `mark` load the reader."""

    name: str
    path: str
    mark: bytes = b""
    # Whether it may lie between the frames of another binary protocol.
    mixes: Literal["binary", "text"] | None = None

    @property
    def reader(self) -> type[Reader]:
        module, _, name = self.path.rpartition(".")
        reader: type[Reader] = getattr(import_module(f"glonav.formats.{module}"), name)
        return reader


# Those with the surest marks come first, and raw strings before RTCM, which receivers mix in.
FORMATS = (
    Format("npy", "npy.NpyReader", b"\x93NUMPY"),
    Format("ubx", "ubx.reader.UbxReader", b"\xb5\x62", "binary"),
    Format("sbf", "sbf.reader.SbfReader", b"$@", "binary"),
    Format("novatel", "novatel.binary.NovatelReader", b"\xaa\x44", "binary"),
    Format("rinex", "rinex.reader.RinexReader", b"/"),
    Format("jsonl", "jsonl.JsonLinesReader", b'"schema"'),
    Format("novatel-ascii", "novatel.ascii.NovatelAsciiReader", b"GLO", "text"),
    Format("android", "android.AndroidReader", b"769"),
    Format("pocketsdr", "pocketsdr.PocketSdrReader", b"$"),
    Format("rtcm", "rtcm.reader.RtcmReader", b"\xd3", "binary"),
    Format("greis", "greis.reader.GreisReader", b"0", "binary"),
    Format("sbp", "sbp.SbpReader", b"U", "binary"),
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
    if name not in CONTAINERS:
        raise GlonavError(f"{name!r} is not a container: expected one of {', '.join(CONTAINERS)}")
    return CONTAINERS[name].reader


def guests_in(sample: bytes, is_text: bool, known: tuple[type, ...] = ()) -> list[type[Reader]]:
    """The readers, other than the `known` ones, for what lies between the frames of a binary log."""
    mixing = (entry for entry in FORMATS if entry.mixes == ("text" if is_text else "binary"))
    # One byte is sought ten times as fast as three, which is a tenth of the time on a log that is full of NMEA.
    marked = (entry.reader for entry in mixing if entry.mark[-1:] in sample and entry.mark in sample)
    readers = (reader for reader in marked if reader not in known)
    return [reader for reader in readers if (reader.recognises(sample) if is_text else reader.contents(sample))]


def open_reader(container: type[Reader], counts: Counts, start: int | None = None) -> Reader:
    """One that also reads the other protocols in its log."""
    reader = container(counts, start)
    if isinstance(reader, PacketReader):
        reader.guests_in = guests_in
    return reader
