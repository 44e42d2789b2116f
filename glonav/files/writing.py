"""Records to a file, in the format that its name asks for."""

import os

import numpy as np

from glonav.errors import GlonavError
from glonav.files.dataset import Dataset
from glonav.files.output import PathLike, suffix_of, warn_if_misnamed, write_whole
from glonav.formats.jsonl import write_jsonl
from glonav.formats.rinex.writer import RinexWriter
from glonav.formats.rtcm.writer import write_rtcm
from glonav.formats.written import Written, leave_out

NEWEST_RINEX = "4.02"
_BY_SUFFIX = {".rtcm3": "rtcm3", ".rtcm": "rtcm3", ".jsonl": "jsonl"}
_TITLES = {"rtcm3": "RTCM 3", "jsonl": "JSON Lines"}


def target_of(path: PathLike, to: str | None, rinex: str | None) -> tuple[str, str]:
    """The format that is asked for, or else that the name asks for, and its title."""
    to = to or _BY_SUFFIX.get(suffix_of(path), "rinex")
    if rinex and to != "rinex":
        raise GlonavError(f"{os.fspath(path)}: a RINEX version does not go with a .{to} file")
    title = _TITLES.get(to, f"RINEX {rinex or NEWEST_RINEX}")
    warn_if_misnamed(path, title)
    return to, title


def write_records(path: PathLike, dataset: Dataset, rinex: str | None, to: str | None = None) -> Written:
    tables, used, leaps, inputs = dataset.tables, dataset.used, dataset.leaps, dataset.paths
    to, title = target_of(path, to, rinex)
    written = Written(format=title)
    if to == "jsonl":
        write_whole(path, write_jsonl(tables.values()), inputs)
        written.records.update({kind.name: len(table) for kind, table in tables.items()})
        return written
    if to == "rtcm3":
        write_whole(path, write_rtcm(used, written), inputs)
    else:
        write_whole(path, RinexWriter(used, str(rinex or NEWEST_RINEX), leaps, written).chunks(), inputs)
    for kind, table in tables.items():
        suspect = np.count_nonzero(table["suspect"]) - np.count_nonzero(used[kind]["suspect"])
        leave_out(written, "suspect records", suspect)
        leave_out(written, "records that nothing confirms", len(table) - len(used[kind]) - suspect)
    return written
