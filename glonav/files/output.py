"""Output files: written whole or not at all, and never over an input."""

import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress

from glonav.errors import GlonavError, warn

PathLike = str | os.PathLike[str]
STANDARD_OUTPUT = "/dev/stdout"
# What a reader expects of a file whose suffix matches the pattern.
_SUFFIXES = {
    "RINEX": r"rnx|nav|gnav|\d\d[gnp]",
    "RINEX observations": r"obs|crx|\d\d[od]",
    "RTCM": "rtcm[23]?|rtc",
    "UBX": "ubx",
    "SBF": "sbf",
    "GREIS": "jps",
    "SBP": "sbp",
    "a NovAtel log": "gps|nov",
    "an almanac": "agl|alm",
    "SP3": "sp3|eph",
    "RINEX clocks": "clk",
    "CSV": "csv|tsv",
    "JSON": "json|jsonl|ndjson",
    "HTML": "html?",
    "a NumPy array": "np[yz]",
    "a picture": "png|jpe?g|svg|pdf",
    "a spreadsheet": "xlsx?|ods",
    "an archive": "zip|bz2|xz|z|zst|7z|tar",
}


def refuse_input(path: PathLike, inputs: Iterable[PathLike]) -> None:
    """Raises `GlonavError` if `path` is one of the `inputs`, under whatever name."""
    if not os.path.exists(path):
        return
    for source in inputs:
        if os.path.isfile(source) and os.path.samefile(path, source):
            raise GlonavError(f"{os.fspath(path)}: this is an input, and is never written over; choose another name")


def suffix_of(path: PathLike) -> str:
    """Gives the suffix that names the format, in lower case: ".rnx" for "DAY.RNX.gz"."""
    uncompressed = os.fspath(path).lower().removesuffix(".gz")
    _, suffix = os.path.splitext(uncompressed)
    return suffix


def warn_if_misnamed(path: PathLike, title: str) -> None:
    """Warns if the suffix of `path` suggests another format than `title`, such as "RINEX 4.02", which is written."""
    suffix = suffix_of(path).removeprefix(".")
    for suggested, pattern in _SUFFIXES.items():
        if re.fullmatch(pattern, suffix) and not title.startswith(suggested):
            warn(f"{os.fspath(path)} is written as {title}, though its name suggests {suggested}")


def write_whole(path: PathLike, chunks: Iterable[bytes], inputs: Iterable[PathLike] = ()) -> None:
    """Writes the chunks to `path`, which must be none of the `inputs`. A name that ends in .gz is compressed.

    If anything fails, a file that was there stays as it was.
    """
    refuse_input(path, inputs)
    name = os.fspath(path)
    if name.lower().endswith(".gz"):
        chunks = _gzipped(chunks)
    if path == STANDARD_OUTPUT:
        sys.stdout.buffer.writelines(chunks)
        return
    try:
        if os.path.exists(name) and not os.path.isfile(name):
            # A device or a pipe cannot be replaced, and has nothing to lose.
            with open(name, "wb") as device:
                device.writelines(chunks)
        else:
            _replace(os.path.realpath(name), chunks)
    except BrokenPipeError:
        raise  # the reader has had enough, which is no error
    except OSError as problem:
        raise GlonavError(f"{name}: cannot write: {problem.strerror or problem}") from None


def _replace(target: str, chunks: Iterable[bytes]) -> None:
    """Writes a scratch file beside the target, and gives it the target's permissions and then its name."""
    scratch = os.path.join(os.path.dirname(target), f".glonav-{os.urandom(6).hex()}.part")
    try:
        with open(scratch, "xb") as file:
            file.writelines(chunks)
        with suppress(FileNotFoundError):
            os.chmod(scratch, os.stat(target).st_mode)
        os.replace(scratch, target)
    finally:
        with suppress(OSError):
            os.remove(scratch)


def _gzipped(chunks: Iterable[bytes]) -> Iterator[bytes]:
    import zlib

    with_gzip_header = 16
    compressor = zlib.compressobj(wbits=zlib.MAX_WBITS + with_gzip_header)
    for chunk in chunks:
        yield compressor.compress(chunk)
    yield compressor.flush()
