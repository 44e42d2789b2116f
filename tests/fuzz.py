"""Coverage-guided fuzzing of one parser: `python -m tests.fuzz TARGET -max_total_time=180`. Needs atheris.

TARGET is a container, `detect` or `archive`. A folder of further seeds may follow it.
Keep what it finds as a small test.

atheris 3.0 never frees the result of an array comparison, so a run of minutes may need `-rss_limit_mb=8000`.
"""

import bz2
import gzip
import lzma
import sys
import warnings
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import atheris

with atheris.instrument_imports(include=["glonav"]):
    from tests.support.logs import logs, written
    from tests.support.packers import tarred, unix_compressed, zipped

import glonav
from glonav.formats.catalogue import CONTAINERS


def seeds(target):
    if target == "archive":
        log = logs()["ubx"][:200]
        compressed = [pack(log) for pack in (gzip.compress, bz2.compress, lzma.compress, unix_compressed)]
        return [*compressed, zipped({"log": log}), tarred({"log": log})]
    if target == "detect":
        return [log[:1500] for log in logs().values()]
    if target not in logs():
        return []
    older = ("2.11", "3.05") if target == "rinex" else ()
    log = logs()[target]
    return [log, log[:600], *(written(glonav.read(log), "out", rinex=version) for version in older)]


def exercise(data, container):
    """Reads, and uses what was read. Only a GlonavError may come of it."""
    nav = glonav.read(data, container=container, near="2024-01-01", repair=len(data) % 2)
    for record in nav.ephemerides[:1]:
        nav.states(record.sat, record.epoch)
        nav.clock(record.sat).correct(record.epoch).gps.iso()
    for name in ("out.jsonl", "out.rnx", "out.rtcm3") if nav.records and container in ("rinex", "jsonl") else ():
        with suppress(glonav.GlonavError):
            written(nav, name)


def main(target, *options):
    def one_input(data):
        with suppress(glonav.GlonavError):
            exercise(data, target if target in CONTAINERS else None)

    warnings.simplefilter("ignore", glonav.GlonavWarning)
    warnings.simplefilter("error", RuntimeWarning)
    with TemporaryDirectory() as corpus:
        for index, seed in enumerate(seeds(target)):
            Path(corpus, str(index)).write_bytes(seed)
        atheris.Setup([sys.argv[0], corpus, "-timeout=20", *options], one_input)
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
