"""Timing, and the inputs that the benchmarks share."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

import glonav

GLONAV = shutil.which("glonav", path=Path(sys.executable).parent) or "glonav"
MB = 10**6


class Run(NamedTuple):
    seconds: float
    megabytes: float


def captures() -> Path:
    if "GLONAV_CAPTURES" not in os.environ:
        sys.exit("set GLONAV_CAPTURES to the folder of real captures")
    return Path(os.environ["GLONAV_CAPTURES"])


def run(*command, repeats=3) -> Run:
    """The best time of a whole process, and its peak memory as GNU time sees it."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        done = subprocess.run(
            ["time", "-f", "%M", *map(str, command)], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
        )
        seconds = time.perf_counter() - start
        if done.returncode:
            sys.exit(f"{command} failed: {done.stderr[-500:].decode(errors='replace')}")
        runs.append(Run(seconds, int(done.stderr.split()[-1]) * 1024 / MB))
    return Run(min(run.seconds for run in runs), max(run.megabytes for run in runs))


def best(work, repeats=5) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def in_turn(ours, peer, rounds=9) -> tuple[float, float]:
    """The median time of each. They take turns, so that a machine whose speed drifts favours neither."""
    times = [(best(ours, 1), best(peer, 1)) for _ in range(rounds)]
    return median(first for first, _ in times), median(second for _, second in times)


def repeated(data: bytes, size: float, path: Path) -> Path:
    with path.open("wb") as file:
        file.writelines(data for _ in range(max(round(size / len(data)), 1)))
    return path


def simulated(size: float, path: Path) -> Path:
    """All 24 satellites on L1: 385 bytes a second."""
    glonav.simulate(start="2023-12-28T00:00:00", duration=round(size / 385)).write(path)
    return path


def table(*headings: str) -> None:
    print(f"\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}")


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
