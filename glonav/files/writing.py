"""Records to a file, in the format that its name asks for."""

import os

import numpy as np

from glonav.errors import GlonavError, warn
from glonav.files.dataset import Dataset
from glonav.files.output import PathLike, suffix_of, warn_if_misnamed, write_whole
from glonav.formats.jsonl import write_jsonl
from glonav.formats.rinex.writer import RinexWriter
from glonav.formats.rtcm.writer import write_rtcm
from glonav.formats.written import Written, leave_out
from glonav.records.ill_health import MARKERS_WRITTEN, flags_in, markers_for
from glonav.records.kinds import EPHEMERIS
from glonav.records.table import Tables, concatenate

NEWEST_RINEX = "4.02"
# Any other suffix gives RINEX.
_FORMAT_OF_SUFFIX = {".rtcm3": "rtcm3", ".rtcm": "rtcm3", ".jsonl": "jsonl"}
_TITLES = {"rtcm3": "RTCM 3", "jsonl": "JSON Lines"}


def target_of(path: PathLike, to: str | None, rinex: str | None) -> tuple[str, str]:
    """Gives the format to write and its title, such as ("rinex", "RINEX 4.02").

    The format is `to`, or else the one that the name asks for. `rinex` is the version, if one was asked for.
    """
    if not to:
        to = _FORMAT_OF_SUFFIX.get(suffix_of(path), "rinex")
    if rinex and to != "rinex":
        raise GlonavError(f"{os.fspath(path)}: a RINEX version does not go with a .{to} file")
    title = _TITLES.get(to, f"RINEX {rinex or NEWEST_RINEX}")
    warn_if_misnamed(path, title)
    return to, title


def write_records(path: PathLike, dataset: Dataset, rinex: str | None, to: str | None = None) -> Written:
    """Writes a file in the format of `target_of`, and tells what went into it and what was left out.

    JSON Lines gets every record with its verdict. The other formats have no place for one, and get those in use.
    """
    to, title = target_of(path, to, rinex)
    written = Written(format=title)
    if to == "jsonl":
        write_whole(path, write_jsonl(dataset.tables.values()), dataset.paths)
        for kind, table in dataset.tables.items():
            written.records[kind.name] = len(table)
        return written

    used = _with_hidden_flags(dataset)
    if to == "rtcm3":
        chunks = write_rtcm(used, written)
    else:
        version = str(rinex or NEWEST_RINEX)  # a caller may have given a number
        chunks = RinexWriter(used, version, dataset.leaps, written).chunks()
    write_whole(path, chunks, dataset.paths)
    _count_the_unused(dataset, written)
    return written


def _with_hidden_flags(dataset: Dataset) -> Tables:
    """Gives the records in use, and an ephemeris of zeros for each health flag whose own record is not among them."""
    ephemerides = dataset.used[EPHEMERIS]
    added = markers_for(flags_in(dataset.tables), ephemerides)
    if not added:
        return dataset.used
    warn(MARKERS_WRITTEN)
    together = concatenate([ephemerides, added])
    order = np.lexsort((together["message"], together["slot"], together["epoch"]))
    return Tables(dataset.used | {EPHEMERIS: together.view(order)})


def _count_the_unused(dataset: Dataset, written: Written) -> None:
    for kind, table in dataset.tables.items():
        used = dataset.used[kind]
        unused_count = len(table) - len(used)
        suspect_count = np.count_nonzero(table["suspect"]) - np.count_nonzero(used["suspect"])
        leave_out(written, "suspect records", suspect_count)
        leave_out(written, "records that nothing confirms", unused_count - suspect_count)
