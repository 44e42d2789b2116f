"""Records to a file, in the format that its name asks for."""

import os
import re

import numpy as np

from glonav.errors import GlonavError, warn
from glonav.files.dataset import Dataset
from glonav.files.output import PathLike, suffix_of, warn_if_misnamed, write_whole
from glonav.formats.jsonl import write_jsonl
from glonav.formats.rinex.writer import RinexWriter
from glonav.formats.rtcm.writer import fit_message_1020, write_rtcm
from glonav.formats.written import OTHER_SYSTEMS, SUSPECT, UNCONFIRMED, Written, leave_out
from glonav.records.codes import MessageCode
from glonav.records.ill_health import MARKERS_WRITTEN, flags_in, markers_for
from glonav.records.kinds import EPHEMERIS
from glonav.records.table import Tables, concatenate

NEWEST_RINEX = "4.02"
# Any other suffix gives RINEX.
_FORMAT_OF_SUFFIX = {".rtcm3": "rtcm3", ".rtcm": "rtcm3", ".jsonl": "jsonl"}
_TITLES = {"rtcm3": "RTCM 3", "jsonl": "JSON Lines"}
# The names of navigation files of version 2 end in the year and G for GLONASS, or N.
_SUFFIX_OF_VERSION_2 = re.compile(r"\.\d\d[gn]")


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
    if to == "rinex" and not rinex and _SUFFIX_OF_VERSION_2.fullmatch(suffix_of(path)):
        warn(f"{os.fspath(path)} is written as {title}, though its name suggests version 2; --rinex 2.11 writes that")
    return to, title


def write_records(
    path: PathLike, dataset: Dataset, rinex: str | None, to: str | None = None, *, heeds_use: bool = False
) -> Written:
    """Writes a file in the format of `target_of`, and tells what went into it and what was left out.

    JSON Lines gets every record with its verdict, unless it `heeds_use`. The other formats have no place for a verdict,
    and always get the records in use.
    """
    to, title = target_of(path, to, rinex)
    written = Written(format=title)
    is_a_choice = heeds_use and dataset.use != "all"
    only_those_in_use = to != "jsonl" or is_a_choice
    tables = _with_markers(dataset, to) if only_those_in_use else dataset.tables
    if to == "jsonl":
        chunks = write_jsonl(tables.values())
        for kind, table in tables.items():
            written.records[kind.name] = len(table)
    elif to == "rtcm3":
        chunks = write_rtcm(tables, written)
    else:
        version = str(rinex or NEWEST_RINEX)  # a caller may have given a number
        chunks = RinexWriter(tables, version, dataset.leaps, written).chunks()
    write_whole(path, chunks, dataset.paths)
    if only_those_in_use:
        _count_the_unused(dataset, written)
    leave_out(written, OTHER_SYSTEMS, dataset.counts.other_systems)
    return written


def _with_markers(dataset: Dataset, to: str) -> Tables:
    """Gives the records in use, and an ephemeris of zeros for each health flag whose own record will not be written."""
    ephemerides = dataset.used[EPHEMERIS]
    will_be_written = np.ones(len(ephemerides), np.bool_)
    if to == "rtcm3":
        is_flagged = ~ephemerides["healthy"] & (ephemerides["message"] == MessageCode.FDMA)
        will_be_written[is_flagged] = fit_message_1020(ephemerides.view(is_flagged))
    added = markers_for(flags_in(dataset.tables), ephemerides.view(will_be_written))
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
        leave_out(written, SUSPECT, suspect_count)
        leave_out(written, UNCONFIRMED, unused_count - suspect_count)
